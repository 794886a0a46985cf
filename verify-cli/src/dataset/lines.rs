//! Reads a dataset line by line.

use super::record::{Header, VERSION};
use crate::input;
use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::value::RawValue;
use solver_core::{Claim, Instance, MAX_FILE_BYTES, Text};
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

pub fn is_dataset(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("jsonl") || ending.eq_ignore_ascii_case("ndjson"))
}

pub struct Line {
    /// The file and the line, for messages.
    pub place: String,
    pub number: u64,
    /// Where the next line starts.
    pub end: u64,
    /// Whether it has its line break.
    pub complete: bool,
    pub bytes: Vec<u8>,
}

#[derive(Deserialize)]
struct Parts<'a> {
    version: Option<u64>,
    #[serde(borrow)]
    instance: Option<&'a RawValue>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    #[serde(borrow)]
    options: Option<&'a RawValue>,
}

impl Line {
    fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        serde_json::from_slice(&self.bytes).map_err(|error| {
            let torn = if self.complete { "" } else { "; the line is cut short, which `dataset --resume` mends" };
            anyhow!(
                "{}: not a dataset record: {}{torn}",
                self.place,
                error.to_string().replace(" at line 1 column ", " at column ")
            )
        })
    }

    fn parts(&self) -> Result<Parts<'_>> {
        let parts: Parts = self.parse()?;
        let version = parts.version.unwrap_or(VERSION);
        ensure!(
            version <= VERSION,
            "{}: version {version} is newer than this release reads ({VERSION}): upgrade",
            self.place
        );
        Ok(parts)
    }

    pub fn header(&self) -> Result<Header> {
        self.parts()?;
        self.parse()
    }

    /// `None` for a line that someone else wrote, with no provenance.
    pub fn header_if_any(&self) -> Result<Option<Header>> {
        self.parts()?.options.map(|_| self.parse()).transpose()
    }

    /// The line's `instance`, or the line itself if it is one.
    pub fn instance(&self) -> Result<Instance> {
        let instance = match self.parts()?.instance {
            Some(instance) => Instance::from_json(instance.get()),
            None => Instance::from_json(&String::from_utf8_lossy(&self.bytes)),
        };
        instance.with_context(|| format!("{}: instance", self.place))
    }

    pub fn claim(&self) -> Result<Claim> {
        let result = self.parts()?.result.with_context(|| format!("{}: the record has no result", self.place))?;
        Claim::from_json(result.get()).with_context(|| format!("{}: result", self.place))
    }
}

/// The lines that are not blank. It ends after an error.
pub struct Lines {
    reader: Option<Box<dyn BufRead>>,
    label: String,
    number: u64,
    offset: u64,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let label = input::label(path);
        let source: Box<dyn Read> =
            if input::is_stdin(path) { Box::new(std::io::stdin()) } else { Box::new(input::open(path)?) };
        let mut reader: Box<dyn BufRead> = Box::new(BufReader::with_capacity(1 << 16, source));
        let mut offset = 0;
        match reader.fill_buf().with_context(|| format!("{label}: cannot read"))? {
            [0xef, 0xbb, 0xbf, ..] => offset = 3,
            // UTF-16 cannot be split at bytes, so it is decoded whole; gzip gets its message there too.
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..] | [0x1f, 0x8b, ..] => {
                reader = Box::new(Cursor::new(Text::read(reader).with_context(|| label.clone())?.content));
            }
            _ => {}
        }
        reader.consume(offset);
        Ok(Self { reader: Some(reader), label, number: 0, offset: offset as u64 })
    }

    fn read(&mut self, reader: &mut dyn BufRead) -> Result<Option<Line>> {
        loop {
            let mut bytes = Vec::new();
            self.number += 1;
            let place = format!("{}: line {}", self.label, self.number);
            let length = reader
                .take(MAX_FILE_BYTES + 1)
                .read_until(b'\n', &mut bytes)
                .with_context(|| format!("{place}: cannot read"))? as u64;
            Text::check_size(length).with_context(|| place.clone())?;
            self.offset += length;
            let complete = bytes.ends_with(b"\n");
            bytes.truncate(bytes.trim_ascii_end().len());
            if length == 0 || !bytes.is_empty() {
                return Ok((length > 0).then_some(Line {
                    place,
                    number: self.number,
                    end: self.offset,
                    complete,
                    bytes,
                }));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        let mut reader = self.reader.take()?;
        let line = self.read(&mut reader).transpose();
        self.reader = matches!(line, Some(Ok(_))).then_some(reader);
        line
    }
}
