//! What a comparison writes as it goes, so that even a kill keeps the finished instances.

use super::runs::Row;
use super::setup::Setup;
use crate::files::{cannot_write, write_file};
use crate::input::{Lines, sha256};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use solver_core::Instance;
use std::collections::VecDeque;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

pub const ROWS_FILE: &str = "results.csv";
/// The set-up on its first line, then an entry on each, and an end if it is a shard that has finished.
const JOURNAL_FILE: &str = ".journal.jsonl";

#[derive(Serialize, Deserialize)]
pub struct Entry {
    instance_sha256: String,
    /// Among the instances of all shards. Older journals have none.
    #[serde(default)]
    pub position: u64,
    pub rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub struct End {
    /// Of the instances of all shards.
    pub instances_sha256: String,
    pub unreadable: Vec<String>,
    pub paper: bool,
}

/// A journal as it is read back.
pub struct Stored {
    pub setup: Setup,
    pub entries: Vec<Entry>,
    pub end: Option<End>,
}

impl Stored {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(JOURNAL_FILE);
        let mut lines = Lines::open(&path)?;
        let first = lines.next().with_context(|| format!("{}: it is empty", path.display()))?;
        let mut stored = Self { setup: first?.record()?, entries: Vec::new(), end: None };
        for line in lines {
            match line? {
                line if !line.complete => {}
                line if line.record::<Value>()?.get("rows").is_some() => stored.entries.push(line.record()?),
                line => stored.end = Some(line.record()?),
            }
        }
        Ok(stored)
    }
}

pub struct Journal {
    folder: PathBuf,
    earlier: VecDeque<Entry>,
    journal: File,
    csv: File,
}

impl Journal {
    pub fn is_in(folder: &Path) -> bool {
        folder.join(JOURNAL_FILE).is_file()
    }

    pub fn open(folder: &Path, setup: &Setup, resume: bool) -> Result<Self> {
        if !resume {
            return Self::create(folder, setup, VecDeque::new());
        }
        let stored = Stored::read(folder)?;
        if let Some(difference) = stored.setup.difference(setup, &[]) {
            bail!("{}: it was begun with other options: {difference}", folder.display());
        }
        Self::create(folder, setup, stored.entries.into())
    }

    /// Writes both files anew, which drops a torn line and the rows of an unfinished instance.
    pub fn create(folder: &Path, setup: &Setup, earlier: VecDeque<Entry>) -> Result<Self> {
        let lines = [json!(setup)].into_iter().chain(earlier.iter().map(|entry| json!(entry)));
        let rows = earlier.iter().flat_map(|entry| &entry.rows).map(Row::csv_cells);
        let start = |name: &str, content: Vec<u8>| {
            let path = folder.join(name);
            write_file(&path, content)
                .and_then(|()| File::options().append(true).open(&path).with_context(|| cannot_write(&path)))
        };
        let journal = start(JOURNAL_FILE, lines.map(|line| format!("{line}\n")).collect::<String>().into())?;
        let csv = start(ROWS_FILE, csv_text([Row::COLUMNS.map(String::from)].into_iter().chain(rows))?)?;
        Ok(Self { folder: folder.into(), earlier, journal, csv })
    }

    /// The instances of an earlier run that have not been met yet.
    pub fn finished(&self) -> u64 {
        self.earlier.len() as u64
    }

    /// The rows of the next instance, if an earlier run has finished it.
    pub fn earlier(&mut self, label: &str, instance: &Instance) -> Result<Option<Vec<Row>>> {
        let Some(entry) = self.earlier.pop_front() else { return Ok(None) };
        let same = entry.instance_sha256 == sha256(&serde_json::to_string(instance)?);
        ensure!(same, "{label}: it is not the instance that the run in {} had at this place", self.folder.display());
        Ok(Some(entry.rows))
    }

    /// Rows that are not `whole` are kept, but run again by a resumed run.
    pub fn append(&mut self, instance: &Instance, position: u64, rows: &[Row], whole: bool) -> Result<()> {
        if whole {
            let instance_sha256 = sha256(&serde_json::to_string(instance)?);
            self.add_line(&json!(Entry { instance_sha256, position, rows: rows.into() }))?;
        }
        self.csv
            .write_all(&csv_text(rows.iter().map(Row::csv_cells))?)
            .with_context(|| cannot_write(&self.folder.join(ROWS_FILE)))
    }

    pub fn finish(&mut self, end: &End) -> Result<()> {
        self.add_line(&json!(end))
    }

    fn add_line(&mut self, line: &Value) -> Result<()> {
        self.journal
            .write_all(format!("{line}\n").as_bytes())
            .with_context(|| cannot_write(&self.folder.join(JOURNAL_FILE)))
    }
}

fn csv_text(mut rows: impl Iterator<Item = [String; Row::COLUMNS.len()]>) -> Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| csv.write_record(row))?;
    Ok(csv.into_inner()?)
}
