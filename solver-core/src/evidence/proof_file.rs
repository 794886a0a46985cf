//! The lines of a proof file. `docs/evidence.md` defines them.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::weights::Weighted;
use crate::error::Result;
use crate::{Certificate, Instance, Name};
use flate2::bufread::MultiGzDecoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::{BufRead, BufReader, Read};

pub(crate) const VERSION: u64 = 1;
const MAX_LINE_BYTES: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    /// The version of the format.
    pub proof: u64,
    /// It names the instance, for a clear message. No bound rests on it.
    pub instance: String,
    /// What is proved: the instance does not fit this many slots.
    pub capacity: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Entry {
    /// Two cases follow: this, and its opposite.
    Split {
        demand: Name,
        link: Name,
        uses: bool,
    },
    Weights(Vec<Weighted>),
    /// A certificate for these demands, on the links that they are sure to use.
    Count {
        demands: Vec<Name>,
        certificate: Certificate,
    },
    /// A clause proof follows: for these demands on the links that they are sure to use, or else for the whole instance.
    Clauses(Option<Vec<Name>>),
}

/// The SHA-256 of all that decides the optimum.
pub(crate) fn digest(instance: &Instance) -> String {
    let texts = |names: &[Name]| serde_json::json!(names.iter().map(Name::as_str).collect::<Vec<_>>());
    let mut hash = Sha256::new_with_prefix(instance.guard_slots().to_string());
    for demand in instance.demands() {
        let routes: Vec<_> = demand.routes.iter().map(|route| (route.slots, texts(&route.links))).collect();
        let ends =
            [&demand.source, &demand.target].map(|end| end.as_ref().filter(|_| demand.is_free()).map(Name::as_str));
        hash.update(
            serde_json::json!([demand.id.as_str(), demand.slots, texts(&demand.links), routes, ends]).to_string(),
        );
    }
    if let Some(topology) = instance.topology() {
        hash.update(serde_json::json!([topology.directed, texts(topology.links.as_flattened())]).to_string());
    }
    format!("{:x}", hash.finalize())
}

/// Reads a proof file, gzipped or not, one line at a time.
pub(super) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    pub number: usize,
    pub line: String,
}

impl<'a> Lines<'a> {
    pub fn new(file: impl Read + 'a) -> Result<Self> {
        let mut file = BufReader::new(file);
        let gzipped = file.fill_buf()?.starts_with(&[0x1f]);
        let reader: Box<dyn BufRead> =
            if gzipped { Box::new(BufReader::new(MultiGzDecoder::new(file))) } else { Box::new(file) };
        Ok(Self { reader, number: 0, line: String::new() })
    }

    /// Returns whether there was another line.
    pub fn advance(&mut self, allowance: &Allowance) -> Checked<bool> {
        self.line.clear();
        self.number += 1;
        let read = self.reader.by_ref().take(MAX_LINE_BYTES).read_line(&mut self.line);
        let length =
            read.map_err(|error| Unconfirmed::false_step(format!("the file is damaged or cut off: {error}")))?;
        allowance.spend(100 + 20 * length)?;
        if length == 0 || self.line.ends_with('\n') {
            Ok(length > 0)
        } else if length as u64 == MAX_LINE_BYTES {
            Err(Unconfirmed::beyond_limit(format!("the line is longer than {} MiB", MAX_LINE_BYTES >> 20)))
        } else {
            Err(Unconfirmed::false_step("the line is cut off"))
        }
    }

    pub fn next_line(&mut self, allowance: &Allowance) -> Checked<&str> {
        if self.advance(allowance)? {
            Ok(&self.line)
        } else {
            Err(Unconfirmed::false_step("the file ends before the proof does"))
        }
    }

    pub fn next_json<T: DeserializeOwned>(&mut self, allowance: &Allowance) -> Checked<T> {
        serde_json::from_str(self.next_line(allowance)?)
            .map_err(|error| Unconfirmed::false_step(format!("this is no line of a proof: {error}")))
    }
}
