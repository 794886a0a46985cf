//! Writes a dataset file, and takes up one that was cut short.

use super::label::Records;
use super::record::{Header, Settings};
use super::summary::{Summary, check_csv, is_summary, write_csv};
use crate::exit::Exit;
use crate::files::{Destination, cannot_write, check_free, write_with};
use crate::input::{Line, Lines, is_gzipped};
use crate::observer::message_of;
use crate::{Observer, Shard};
use anyhow::{Context, Result, anyhow, bail, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use solver_check::internal::setting;
use solver_check::{Message, message};
use solver_core::Options;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Where a dataset goes.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Writing {
    /// The file, which is compressed if its name ends in `.gz`.
    pub out: PathBuf,
    /// Where one flat row for each record goes.
    pub csv: Option<PathBuf>,
    /// The part to write.
    pub shard: Shard,
    /// Goes on with the file if it exists.
    pub resume: bool,
    /// Overwrites the files if they exist.
    pub force: bool,
}

impl Writing {
    /// Writes the records until an interrupt, and returns a summary of those in the file.
    pub fn run(&self, records: &Records, options: &Options, observer: &dyn Observer) -> Result<String> {
        ensure!(
            !(self.resume && self.force),
            message!("give {} or {}, not both", setting("resume").on(), setting("force").on())
        );
        Ok(self.run_to_exit(records, options, observer)?.0.to_string())
    }

    pub(crate) fn run_to_exit(
        &self,
        records: &Records,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<(Summary, Exit)> {
        let hint = |error: anyhow::Error| {
            if self.out.is_file() {
                anyhow!(message!("{}, and {} goes on with it", message_of(&error), setting("resume").on()))
            } else {
                error
            }
        };
        // Records are appended, so a file that is there needs no room beside it.
        if !(self.out.is_file() && (self.force || self.resume)) {
            check_free(&self.out, false).map_err(hint)?;
        }
        if let Some(csv) = &self.csv {
            check_csv(csv, &self.out, self.force || (self.resume && is_summary(csv)))?;
        }
        let mut writer = Writer::open(&self.out)?;
        if !writer.is_file {
            ensure!(
                !self.resume,
                message!(
                    "{}: it is no file, so {} cannot read it back",
                    self.out.display().to_string(),
                    setting("resume").on()
                )
            );
        } else if self.resume {
            writer.resume(&records.settings, self.shard)?;
        } else {
            writer.truncate(0)?;
        }

        let done = writer.summary.records;
        let total = self.shard.len(records.settings.count);
        observer.begin(done, Some(total));
        records.make((done..total).map(|position| self.shard.index(position)), options, |line| {
            writer.append(&line).map(|()| observer.advance())
        })?;
        writer.finish()?;
        let summary = writer.summary;
        let mut exit = Exit::Done;
        if summary.records < total {
            observer.tell(&message!(
                "interrupted after {} of {total} records; {} goes on from there",
                summary.records.to_string(),
                setting("resume").on()
            ));
            exit = Exit::Undecided;
        } else if let Some(csv) = &self.csv {
            write_csv(&self.out, csv)?;
        }
        for warning in summary.warnings() {
            observer.tell(&warning);
        }
        exit = exit.max(summary.exit());
        Ok((summary, exit))
    }
}

/// A record with its line break. A compressed one is a gzip member of its own, so that the file is whole after each.
pub(super) fn stored(record: &[u8], compressed: bool) -> io::Result<Vec<u8>> {
    let line = [record, b"\n"].concat();
    if !compressed {
        return Ok(line);
    }
    let mut member = GzEncoder::new(Vec::new(), Compression::default());
    member.write_all(&line).and_then(|()| member.finish())
}

struct Writer {
    path: PathBuf,
    file: File,
    /// Otherwise it is a stream, which is only added to.
    is_file: bool,
    compressed: bool,
    summary: Summary,
}

impl Writer {
    /// Opens or creates the file and changes nothing in it yet.
    fn open(path: &Path) -> Result<Self> {
        let destination = Destination::of(path).with_context(|| cannot_write(path))?;
        let file = destination.append().with_context(|| cannot_write(path))?;
        let is_file = destination.is_file();
        // Some cluster file systems have no locks; only a lock that is held is a reason to stop.
        if is_file && let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("{}: another run is writing it", path.display());
        }
        Ok(Self { path: path.into(), file, is_file, compressed: is_gzipped(path), summary: Summary::default() })
    }

    fn failed(&self) -> Message {
        message!("{}; once that is mended, {} goes on", cannot_write(&self.path), setting("resume").on())
    }

    fn truncate(&mut self, length: u64) -> Result<()> {
        if self.file.metadata()?.len() > length {
            self.file.set_len(length).with_context(|| self.failed())
        } else {
            Ok(())
        }
    }

    /// Counts the records that are there, which must be of this very run, and cuts off a torn last one.
    fn resume(&mut self, settings: &Settings, shard: Shard) -> Result<()> {
        let mut start = Vec::new();
        File::open(&self.path)?.take(1).read_to_end(&mut start)?;
        ensure!(
            !matches!(start[..], [0xfe | 0xff]),
            "{}: it has been saved as UTF-16; save it as UTF-8 to resume it",
            self.path.display()
        );
        // The first release wrote plain text under any name.
        self.compressed = start.first().map_or(self.compressed, |&byte| byte == 0x1f);
        let mut end = 0;
        let mut torn = false;
        let is_cut_off = |error: &anyhow::Error| {
            error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::UnexpectedEof)
        };
        let lines = Lines::open(&self.path).map_or_else(
            |error| Box::new([Err(error)].into_iter()) as Box<dyn Iterator<Item = _>>,
            |lines| Box::new(lines),
        );
        for line in lines {
            torn = line.as_ref().map_or_else(is_cut_off, |line| !line.complete);
            match line {
                Err(_) if torn => {}
                line => end = self.count(&line?, settings, shard)?.unwrap_or(end),
            }
        }
        match (self.compressed, torn) {
            (false, _) => self.truncate(end),
            (true, false) => Ok(()),
            // Compressed text cannot be cut at a record, so those that are whole are written again.
            (true, true) => {
                let mut whole = Lines::open(&self.path).into_iter().flatten().take(self.summary.records as usize);
                write_with(&self.path, |file| {
                    whole.try_for_each(|line| {
                        file.write_all(&stored(&line?.bytes, true)?).with_context(|| self.failed())
                    })
                })?;
                self.file = Self::open(&self.path)?.file;
                Ok(())
            }
        }
    }

    /// Counts one line, and returns where it ends, unless it is torn.
    fn count(&mut self, line: &Line, settings: &Settings, shard: Shard) -> Result<Option<u64>> {
        const RECORD_START: &[u8] = b"{\"version\":";
        let ours = self.summary.records > 0 || line.bytes.iter().zip(RECORD_START).all(|(a, b)| a == b);
        let header: Header = match line.record() {
            // A whole file of JSON that only lacks its line break is someone else's, and must not be cut.
            Err(_)
                if !line.complete && ours && serde_json::from_slice::<serde::de::IgnoredAny>(&line.bytes).is_err() =>
            {
                return Ok(None);
            }
            header => header?,
        };
        if let Some(difference) = header.options.difference(settings) {
            bail!("{}: it was made with other options: {difference}", line.place);
        }
        let expected = shard.index(self.summary.records);
        ensure!(
            header.index == expected,
            message!(
                "{}: record {} is here, not {expected}: is it another {}?",
                line.place.as_str(),
                header.index.to_string(),
                setting("shard")
            )
        );
        if !line.complete {
            return Ok(None);
        }
        self.summary.add(&header);
        Ok(Some(line.end))
    }

    /// Each record goes to the system at once, so a kill loses none that was finished in order.
    fn append(&mut self, record: &str) -> Result<()> {
        self.summary.add(&serde_json::from_str(record)?);
        self.file.write_all(&stored(record.as_bytes(), self.compressed)?).with_context(|| self.failed())
    }

    /// A network file system may report a full disk only now.
    fn finish(&self) -> Result<()> {
        if self.is_file { self.file.sync_all().with_context(|| self.failed()) } else { Ok(()) }
    }
}
