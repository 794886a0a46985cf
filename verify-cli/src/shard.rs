//! One part of a dataset or a comparison, and joining the parts.

use crate::exit::Exit;
use crate::{Observer, compare, dataset};
use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use solver_core::Options;
use std::path::PathBuf;

/// The items whose index leaves one remainder. It parses from `I/N`, with I counted from 0 or from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) remainder: u64,
    pub(crate) count: u64,
}

/// The whole.
impl Default for Shard {
    fn default() -> Self {
        Self { remainder: 0, count: 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>())) {
            Some((Ok(index), Ok(count))) if count > 0 && index <= count => Ok(Self { remainder: index % count, count }),
            _ => Err("I/N is needed, with I from 0 to N-1 or from 1 to N".into()),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(Shard { remainder, count }: Shard) -> Self {
        format!("{remainder}/{count}")
    }
}

impl Shard {
    pub(crate) fn holds(self, index: u64) -> bool {
        index % self.count == self.remainder
    }

    /// How many of so many items it holds.
    pub(crate) fn len(self, items: u64) -> u64 {
        items.saturating_sub(self.remainder).div_ceil(self.count)
    }

    pub(crate) fn index(self, position: u64) -> u64 {
        position.saturating_mul(self.count).saturating_add(self.remainder)
    }
}

/// The shards of a dataset, which are files, or of a comparison, which are folders, and where their whole goes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Merging {
    /// Each shard, in any order.
    pub shards: Vec<PathBuf>,
    /// The file or folder to write. It appears only if the shards are whole.
    pub out: PathBuf,
    /// For a dataset: where one flat row for each record goes.
    pub csv: Option<PathBuf>,
    /// Overwrites what is there.
    pub force: bool,
}

impl Merging {
    /// Joins the shards, and returns a summary. It refuses shards that are missing, repeated or unlike.
    pub fn run(&self, options: &Options, observer: &dyn Observer) -> Result<String> {
        Ok(self.run_to_exit(options, observer)?.0)
    }

    pub(crate) fn is_of_comparisons(&self) -> bool {
        self.shards.iter().any(|shard| shard.is_dir())
    }

    pub(crate) fn run_to_exit(&self, options: &Options, observer: &dyn Observer) -> Result<(String, Exit)> {
        if self.is_of_comparisons() {
            ensure!(self.csv.is_none(), "--csv is for a dataset: a comparison has its rows in results.csv");
            let report = compare::merge(&self.shards, &self.out, self.force, observer)?;
            for warning in report.warnings() {
                observer.note(&warning);
            }
            return Ok((report.text(), report.exit()));
        }
        let summary = dataset::merge(&self.shards, &self.out, self.csv.as_deref(), self.force, options, observer)?;
        Ok((summary.to_string(), summary.exit()))
    }
}
