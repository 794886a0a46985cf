//! Joins the shards of a dataset or a comparison.

use crate::exit::Exit;
use crate::{Observer, compare, dataset};
use anyhow::{Result, ensure};
use serde::Deserialize;
use solver_check::internal::setting;
use solver_check::message;
use solver_core::Options;
use std::path::PathBuf;

/// The settings for joining shards. The shards of a dataset are files, and the shards of a comparison are folders.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Merging {
    /// Each shard, in any order.
    pub shards: Vec<PathBuf>,
    /// The file or folder to write. It is created only if all shards are there and finished.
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
            ensure!(
                self.csv.is_none(),
                message!("{} is for a dataset: a comparison has its rows in results.csv", setting("csv"))
            );
            let report = compare::merge(&self.shards, &self.out, self.force, observer)?;
            for warning in report.warnings() {
                observer.note(&warning);
            }
            return Ok((report.text(), report.exit()));
        }
        let summary = dataset::merge(&self.shards, &self.out, self.csv.as_deref(), self.force, options, observer)?;
        for warning in summary.warnings() {
            observer.tell(&warning);
        }
        Ok((summary.to_string(), summary.exit()))
    }
}
