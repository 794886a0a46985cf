//! The lines of a proof file. `docs/checker.md` defines them.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::weighted::{Span, Weighted};
use crate::error::Result;
use crate::instance::Home;
use crate::{Certificate, Demand, Instance, MAX_SLOTS, Name, Objective, Window};
use flate2::bufread::MultiGzDecoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::{BufRead, BufReader, Read};

/// The newest version. Version 1 is for instances of versions 1 and 2, and version 2 for those up to
/// version 3. Version 3 adds the lines `orders` and `window`.
pub(crate) const VERSION: u64 = 3;
const MAX_LINE_BYTES: u64 = 16 << 20;

/// The first line.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    /// The version of the format.
    pub proof: u64,
    /// It names the instance, for a clear message. No bound rests on it.
    pub instance: String,
    /// What is proved of the makespan: the instance does not fit this many slots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u64>,
    /// What is proved of any other objective: no allocation costs this much or less.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
    /// The free demands that list their paths.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub listed: Vec<Name>,
}

impl Header {
    /// That of a proof that no allocation costs `refuted` or less.
    pub fn new(instance: &Instance, refuted: u64, listed: Vec<Name>) -> Self {
        let is_makespan = instance.objective() == Objective::Makespan;
        Self {
            proof: oldest_version(instance, &listed),
            instance: digest(instance),
            capacity: is_makespan.then_some(refuted),
            cost: (!is_makespan).then_some(refuted),
            listed,
        }
    }

    /// The same header, in the version that has the lines `orders` and `window`.
    #[must_use]
    pub fn in_version_3(&self) -> Self {
        Self { proof: VERSION, ..self.clone() }
    }

    /// Whether it may be followed by the lines `orders` and `window`.
    pub fn is_of_version_3(&self) -> bool {
        self.proof >= 3
    }

    /// The cost that it refutes, if it is the header of a proof for `instance`.
    pub fn refuted(&self, instance: &Instance) -> Checked<u64> {
        if self.instance != digest(instance) {
            return Err(Unconfirmed::false_step("it is the proof of another instance"));
        }
        let refuted = if instance.objective() == Objective::Makespan { self.capacity } else { self.cost };
        let has_version = self.proof >= oldest_version(instance, &self.listed);
        let refuted = refuted.filter(|&refuted| has_version && refuted <= MAX_SLOTS);
        refuted
            .ok_or_else(|| Unconfirmed::false_step("its version, its capacity or its cost is missing or out of range"))
    }

    /// The case that its tree starts from.
    pub fn root<'a>(&self, instance: &'a Instance, allowance: &Allowance) -> Checked<Case<'a>> {
        if self.proof == 1 {
            return Ok(Case::whole(instance, None));
        }
        let mut case = Case::whole(instance, self.capacity.filter(|_| instance.objective() == Objective::Makespan));
        case.drop_unusable_routes(allowance)?;
        case.list_paths(&instance.indices_of(&self.listed)?, allowance)?;
        Ok(case)
    }
}

fn oldest_version(instance: &Instance, listed: &[Name]) -> u64 {
    match instance.version() {
        ..3 if listed.is_empty() => 1,
        ..4 => 2,
        _ => 3,
    }
}

/// Each later line that is no step of a clause proof.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum ProofLine {
    /// Two cases follow: this, and its opposite.
    Split {
        demand: Name,
        link: Name,
        uses: bool,
    },
    /// Likewise, on whether a demand is blocked.
    Block {
        demand: Name,
        blocked: bool,
    },
    /// Likewise, on whether a demand has at least so many slots.
    Width {
        demand: Name,
        slots: u64,
        at_least: bool,
    },
    /// Likewise, on whether the window that a demand takes lies within a span.
    Window {
        demand: Name,
        span: Span,
        inside: bool,
    },
    Weights(Vec<Weighted>),
    /// A certificate for these demands, on the links that they are sure to use.
    Count {
        demands: Vec<Name>,
        certificate: Certificate,
    },
    /// A clause proof follows: for these demands on the links that they are sure to use, or else for the whole instance.
    Clauses(Option<Vec<Name>>),
    /// These demands fit in no order, on the links that they are sure to use.
    Orders(Vec<Name>),
}

/// The SHA-256 of all that decides the optimum.
fn digest(instance: &Instance) -> String {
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
    if instance.version() >= 3 {
        hash.update(keys_of_version_3(instance).to_string());
    }
    if instance.version() >= 4 {
        hash.update(keys_of_version_4(instance).to_string());
    }
    format!("{:x}", hash.finalize())
}

fn keys_of_version_3(instance: &Instance) -> serde_json::Value {
    let conditions = instance.conditions();
    let occupied: Vec<_> =
        conditions.occupied.iter().map(|range| (range.link.as_str(), range.start, range.slots)).collect();
    let mut demands = Vec::new();
    for (d, demand) in instance.demands().iter().enumerate() {
        let modes: Vec<_> = demand.modes.iter().map(|mode| (mode.slots, mode.reach_metres())).collect();
        let costs: Vec<u64> =
            (0..instance.candidates(d).len()).map(|index| instance.candidate_cost(d, index)).collect();
        demands.push((demand.start, demand.value, demand.required, modes, costs));
    }
    let lengths = instance.topology().map_or(&[][..], |topology| &topology.metres);
    serde_json::json!([conditions.band, conditions.objective, occupied, lengths, demands])
}

fn keys_of_version_4(instance: &Instance) -> serde_json::Value {
    let pair = |window: Option<Window>| window.map(|window| [window.start, window.slots]);
    let of_demand = |(d, demand): (usize, &Demand)| {
        let routes =
            Vec::from_iter((0..instance.candidates(d).len()).map(|index| pair(instance.candidate_window(d, index))));
        let modes = Vec::from_iter(demand.each_mode().map(|mode| (pair(mode.within), mode.cost)));
        let names = |home: &Home| Vec::from_iter(home.links.iter().map(|&link| instance.links()[link].as_str()));
        let home = instance.home(d).map(|home| (pair(Some(home.window)), names(home)));
        serde_json::json!([routes, modes, demand.now.is_some(), home])
    };
    instance.demands().iter().enumerate().map(of_demand).collect()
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
