//! Appends records to a dataset file, and takes up one that was cut short.

use super::lines::Lines;
use super::record::Settings;
use super::summary::Summary;
use anyhow::{Context, Result, bail, ensure};
use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The records whose index leaves `remainder` when divided by `count`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    remainder: u64,
    count: u64,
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

impl Shard {
    pub fn len(self, records: u64) -> u64 {
        records.saturating_sub(self.remainder).div_ceil(self.count)
    }

    pub fn index(self, position: u64) -> u64 {
        position.saturating_mul(self.count).saturating_add(self.remainder)
    }
}

pub struct Writer {
    path: PathBuf,
    file: File,
    pub summary: Summary,
}

impl Writer {
    /// Opens or creates the file and changes nothing in it yet.
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options()
            .append(true)
            .create(true)
            .open(path)
            .with_context(|| format!("{}: cannot write", path.display()))?;
        // Some cluster file systems have no locks; only a lock that is held is a reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("{}: another run is writing it", path.display());
        }
        Ok(Self { path: path.into(), file, summary: Summary::default() })
    }

    fn failed(&self) -> String {
        format!("{}: cannot write; once that is mended, --resume goes on", self.path.display())
    }

    pub fn truncate(&mut self, length: u64) -> Result<()> {
        if self.file.metadata()?.len() > length {
            self.file.set_len(length).with_context(|| self.failed())
        } else {
            Ok(())
        }
    }

    /// Counts the records that are there, which must be of this very run, and cuts off a torn last line.
    pub fn resume(&mut self, settings: &Settings, shard: Shard) -> Result<()> {
        const RECORD_START: &[u8] = b"{\"version\":";
        let mut end = 0;
        for line in Lines::open(&self.path)? {
            let line = line?;
            let ours = self.summary.records > 0 || line.bytes.iter().zip(RECORD_START).all(|(a, b)| a == b);
            let header = match line.header() {
                // A whole file of JSON that only lacks its line break is someone else's, and must not be cut.
                Err(_)
                    if !line.complete
                        && ours
                        && serde_json::from_slice::<serde::de::IgnoredAny>(&line.bytes).is_err() =>
                {
                    break;
                }
                header => header?,
            };
            if let Some(difference) = header.options.difference(settings) {
                bail!("{}: it was made with other options: {difference}", line.place);
            }
            let expected = shard.index(self.summary.records);
            ensure!(
                header.index == expected,
                "{}: record {} is here, not {expected}: is it another --shard?",
                line.place,
                header.index
            );
            if line.complete {
                self.summary.add(&header);
                end = line.end;
            }
        }
        let mut first = [0];
        let plain =
            std::io::Read::read(&mut File::open(&self.path)?, &mut first)? == 0 || !matches!(first, [0xfe | 0xff]);
        ensure!(plain, "{}: it has been saved as UTF-16; save it as UTF-8 to resume it", self.path.display());
        self.truncate(end)
    }

    /// Each record goes to the system at once, so a kill loses none that was finished in order.
    pub fn append(&mut self, mut line: Vec<u8>) -> Result<()> {
        self.summary.add(&serde_json::from_slice(&line)?);
        line.push(b'\n');
        self.file.write_all(&line).with_context(|| self.failed())
    }

    /// A network file system may report a full disk only now.
    pub fn finish(&self) -> Result<()> {
        if self.file.metadata()?.is_file() { self.file.sync_all().with_context(|| self.failed()) } else { Ok(()) }
    }
}
