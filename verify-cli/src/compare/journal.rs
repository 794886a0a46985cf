//! What a comparison writes as it goes, so that even a kill keeps the finished instances.

use super::report::Setup;
use super::runs::Row;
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
/// The set-up on its first line, and then an entry on each.
const JOURNAL_FILE: &str = ".journal.jsonl";

#[derive(Serialize, Deserialize)]
struct Entry {
    instance_sha256: String,
    rows: Vec<Row>,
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
        let (path, setup, mut earlier) = (folder.join(JOURNAL_FILE), json!(setup), VecDeque::<Entry>::new());
        for line in resume.then(|| Lines::open(&path)).transpose()?.into_iter().flatten() {
            match line? {
                line if !line.complete => {}
                line if line.number > 1 => earlier.push_back(line.record()?),
                line => {
                    let stored: Value = line.record()?;
                    let keys = ["program", "inputs", "methods", "commands", "time_limit", "threads", "seed"];
                    if let Some(key) = keys.into_iter().find(|&key| stored[key] != setup[key]) {
                        bail!(
                            "{}: it was begun with other options: {key} is {}, not {}",
                            folder.display(),
                            stored[key],
                            setup[key]
                        );
                    }
                }
            }
        }
        // Both files are written again, which drops a torn line and the rows of an unfinished instance.
        let lines = [setup].into_iter().chain(earlier.iter().map(|entry| json!(entry)));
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
    pub fn append(&mut self, instance: &Instance, rows: &[Row], whole: bool) -> Result<()> {
        if whole {
            let entry = json!(Entry { instance_sha256: sha256(&serde_json::to_string(instance)?), rows: rows.into() });
            self.journal
                .write_all(format!("{entry}\n").as_bytes())
                .with_context(|| cannot_write(&self.folder.join(JOURNAL_FILE)))?;
        }
        self.csv
            .write_all(&csv_text(rows.iter().map(Row::csv_cells))?)
            .with_context(|| cannot_write(&self.folder.join(ROWS_FILE)))
    }
}

fn csv_text(mut rows: impl Iterator<Item = [String; Row::COLUMNS.len()]>) -> Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| csv.write_record(row))?;
    Ok(csv.into_inner()?)
}
