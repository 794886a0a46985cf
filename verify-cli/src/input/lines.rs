//! Reads a dataset, or any file of JSON lines, line by line.

use super::Input;
use super::source::{is_stdin, open};
use crate::{Audit, Auditing};
use anyhow::{Context, Result, anyhow, ensure};
use flate2::bufread::MultiGzDecoder;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;
use solver_check::internal::setting;
use solver_check::{Message, message};
use solver_core::{Claim, Instance, MAX_FILE_BYTES, Text};
use solver_inputs::Map;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

/// The newest version of a dataset's records.
const NEWEST: f64 = 4.0;

fn cannot_read(place: &str, error: std::io::Error) -> anyhow::Error {
    let advice = message!("if a compressed dataset is cut short, `dataset` mends it with {}", setting("resume").on());
    anyhow::Error::new(error).context(message!("{place}: cannot read; {}", advice))
}

pub fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

pub fn is_dataset(path: &Path) -> bool {
    let path = if is_gzipped(path) { path.with_extension("") } else { path.into() };
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("jsonl") || ending.eq_ignore_ascii_case("ndjson"))
}

pub struct Line {
    /// The file and the line, for messages.
    pub place: String,

    /// Where the next line starts.
    pub end: u64,
    /// Whether it has its line break.
    pub complete: bool,
    pub bytes: Vec<u8>,
}

/// Which record of a dataset an instance is from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// What `--record` picks it by.
    pub index: u64,
    pub seed: Option<u64>,
}

#[derive(Deserialize)]
struct Parts<'a> {
    #[serde(borrow)]
    seed: Option<&'a RawValue>,
    version: Option<f64>,
    index: Option<f64>,
    proof: Option<String>,
    #[serde(borrow)]
    instance: Option<&'a RawValue>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    #[serde(borrow)]
    options: Option<&'a RawValue>,
    #[serde(borrow)]
    network: Option<&'a RawValue>,
}

impl Line {
    fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        serde_json::from_slice(&self.bytes).map_err(|error| {
            let torn = if self.complete {
                Message::default()
            } else {
                message!("; the line is cut short, which `dataset` mends with {}", setting("resume").on())
            };
            anyhow!(message!(
                "{}: not a dataset record: {}{}",
                self.place.as_str(),
                error.to_string().replace(" at line 1 column ", " at column "),
                torn
            ))
        })
    }

    fn parts(&self) -> Result<Parts<'_>> {
        let parts: Parts = self.parse()?;
        // A line that is itself an instance has that format's version.
        let version = parts.version.filter(|_| parts.instance.is_some()).unwrap_or(NEWEST);
        ensure!(
            version <= NEWEST,
            "{}: version {version} is newer than this release reads ({NEWEST}): upgrade",
            self.place
        );
        Ok(parts)
    }

    /// The record as a `T`, where `8.0` counts as a whole number.
    pub fn record<T: DeserializeOwned>(&self) -> Result<T> {
        self.parts()?;
        self.parse().or_else(|error| serde_json::from_value(with_whole_numbers(self.parse()?)).map_err(|_| error))
    }

    /// Whether it has a provenance, which a line that someone else wrote does not.
    pub fn has_options(&self) -> Result<bool> {
        Ok(self.parts()?.options.is_some())
    }

    /// The line's `instance`, or the line itself if it is one.
    pub fn instance(&self, newest: u64) -> Result<Instance> {
        let instance = match self.parts()?.instance {
            Some(instance) => Instance::from_json_up_to(instance.get(), newest),
            None => Instance::from_json_up_to(&String::from_utf8_lossy(&self.bytes), newest),
        };
        instance.with_context(|| format!("{}: instance", self.place))
    }

    /// The whole network, if it is a record that holds one.
    pub fn map(&self) -> Result<Option<Map>> {
        let parts = self.parts()?;
        let text = parts.network.filter(|_| parts.instance.is_some());
        text.map(|text| serde_json::from_str(text.get()))
            .transpose()
            .with_context(|| format!("{}: network", self.place))
    }

    /// The line's `result`, or the line itself if it is one.
    pub fn claim(&self) -> Result<Claim> {
        let parts = self.parts()?;
        ensure!(parts.result.is_some() || parts.instance.is_none(), "{}: the record has no result", self.place);
        let text = parts.result.map_or_else(|| String::from_utf8_lossy(&self.bytes), |result| result.get().into());
        let again = |error| {
            Claim::from_json(&with_whole_numbers(serde_json::from_str(&text).unwrap_or_default()).to_string())
                .map_err(|_| error)
        };
        Claim::from_json(&text).or_else(again).with_context(|| format!("{}: result", self.place))
    }

    /// Audits `claim` together with the record's proof, if it holds one.
    pub fn audit(&self, instance: &Instance, claim: &Claim, auditing: &Auditing) -> Result<Audit> {
        let proof = self.proof()?;
        let mut bytes = proof.as_deref();
        let file = bytes.as_mut().map(|bytes| bytes as &mut dyn Read);
        Audit::run(instance, claim, file, auditing).with_context(|| self.place.clone())
    }

    /// Which record it is, if it stands at `position` among the lines, counted from 0.
    pub fn origin(&self, position: u64) -> Origin {
        let parts = self.parts().ok();
        let index = parts.as_ref().and_then(|parts| parts.index).map_or(position, |index| index as u64);
        let seed = parts.and_then(|parts| parts.seed?.get().trim_end_matches(".0").parse().ok());
        Origin { index, seed }
    }

    /// The proof file that the record holds, if it does.
    pub fn proof(&self) -> Result<Option<Vec<u8>>> {
        let decode = |text| base64::Engine::decode(&base64::prelude::BASE64_STANDARD, text);
        self.parts()?
            .proof
            .map(decode)
            .transpose()
            .with_context(|| format!("{}: the proof is not in Base64", self.place))
    }
}

/// Data frames write whole numbers as floats.
fn with_whole_numbers(value: Value) -> Value {
    const EXACT: f64 = (1_u64 << 53) as f64;
    match value {
        Value::Array(items) => items.into_iter().map(with_whole_numbers).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, value)| (key, with_whole_numbers(value))).collect(),
        other => other
            .as_f64()
            .filter(|number| number.fract() == 0.0 && (0.0..EXACT).contains(number))
            .map_or(other, |whole| (whole as u64).into()),
    }
}

/// The lines that are not blank. It ends after an error.
pub struct Lines {
    reader: Option<Box<dyn BufRead + Send>>,
    label: String,
    number: u64,
    offset: u64,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let source: Box<dyn Read + Send> =
            if is_stdin(path) { Box::new(std::io::stdin()) } else { Box::new(open(path)?) };
        Self::new(source, Input::Path(path.into()).label())
    }

    /// The record whose `index` is `wanted`. A line without one has its position, counted from 0.
    pub fn pick(self, wanted: u64) -> Result<Line> {
        let label = self.label.clone();
        for (line, position) in self.zip(0..) {
            let line = line?;
            if line.parts()?.index.map_or(position, |index| index as u64) == wanted {
                return Ok(line);
            }
        }
        Err(anyhow!("{label}: there is no record {wanted}; they count from 0"))
    }

    pub fn new(source: impl Read + Send + 'static, label: String) -> Result<Self> {
        let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::with_capacity(1 << 16, source));
        if reader.fill_buf().with_context(|| format!("{label}: cannot read"))?.starts_with(&[0x1f]) {
            reader = Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(reader)));
        }
        let mut offset = 0;
        match reader.fill_buf().map_err(|error| cannot_read(&label, error))? {
            [0xef, 0xbb, 0xbf, ..] => offset = 3,
            // UTF-16 cannot be split at bytes, so it is decoded whole.
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..] => {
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
                .map_err(|error| cannot_read(&place, error))? as u64;
            Text::check_size(length).with_context(|| place.clone())?;
            self.offset += length;
            let complete = bytes.ends_with(b"\n");
            bytes.truncate(bytes.trim_ascii_end().len());
            if length == 0 || !bytes.is_empty() {
                return Ok((length > 0).then_some(Line { place, end: self.offset, complete, bytes }));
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
