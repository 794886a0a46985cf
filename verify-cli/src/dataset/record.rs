//! One line of a dataset.

use crate::cross_check::{Agreement, Bounds};
use crate::input::Recipe;
use serde::{Deserialize, Serialize};
use solver_core::{Instance, ResultFile};
use solver_inputs::Map;

/// A kind of instance to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Filter {
    /// LFF is above the optimum.
    LffAboveOptimum,
    /// The optimum is above the [fractional load bound](solver_core::fractional_load_bound), which for fixed routes
    /// in an empty band is the load bound.
    AboveLoadBound,
}

/// Everything that decides a dataset's records. Shards and threads are not part of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub count: u64,
    pub seed: u64,
    pub generate: Recipe,
    pub only: Vec<Filter>,
    pub time_limit: f64,
    pub cross_check: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub proofs: bool,
}

impl Settings {
    /// The lowest version of the format that holds such records, so that older releases open what they can.
    pub fn version(&self, instance: &Instance) -> u64 {
        instance.version().max(if self.generate.is_of_version_1() && !self.proofs { 1 } else { 2 })
    }

    /// The first setting that differs, as words, if one does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        use serde_json::{Value, json};
        fn first(path: &str, a: &Value, b: &Value) -> Option<String> {
            match (a, b) {
                _ if a == b => None,
                (Value::Object(fields), Value::Object(others)) => {
                    fields.keys().chain(others.keys()).find_map(|key| first(&format!("{path}.{key}"), &a[key], &b[key]))
                }
                _ => Some(format!("{path} is {a}, not {b}")),
            }
        }
        (self != other).then(|| first("options", &json!(self), &json!(other))).flatten()
    }
}

#[derive(Serialize)]
pub struct IlpVerdict {
    pub verdict: Agreement,
    pub ilp: Option<Bounds>,
    pub reason: Option<String>,
}

/// A record as it is written.
#[derive(Serialize)]
pub struct Record<'a> {
    pub version: u64,
    pub program: &'a str,
    pub index: u64,
    /// `generate` makes the instance again from this seed.
    pub seed: u64,
    /// Instances that the filters refused before this one.
    pub passed_over: u64,
    pub options: &'a Settings,
    /// LFF's cost, if it finds an allocation.
    pub lff: Option<u64>,
    pub fractional_load_bound: u64,
    /// Under `blocked`, the value of the demands that fit nowhere even alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_alone: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cross_check: Option<IlpVerdict>,
    /// All of it, with the links that the instance does not use.
    pub network: Option<&'a Map>,
    pub instance: &'a Instance,
    pub result: ResultFile<'a>,
    /// The proof file in Base64.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<String>,
}

/// A record as it is read back, without its instance and allocation.
#[derive(Deserialize)]
pub struct Header {
    pub index: u64,
    pub seed: u64,
    pub passed_over: u64,
    pub options: Settings,
    pub lff: Option<u64>,
    /// Older records have none.
    pub fractional_load_bound: Option<u64>,
    pub blocked_alone: Option<u64>,
    pub cross_check: Option<StoredVerdict>,
    pub instance: StoredInstance,
    pub result: StoredResult,
    pub proof: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
pub struct StoredVerdict {
    pub verdict: Agreement,
}

#[derive(Deserialize)]
pub struct StoredInstance {
    #[serde(default)]
    pub version: u64,
    pub name: String,
    pub demands: Vec<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
pub struct StoredResult {
    pub status: String,
    pub makespan: Option<u64>,
    cost: Option<u64>,
    pub lower_bound: u64,
    pub load_bound: u64,
    pub seconds: f64,
    pub certificate: solver_core::Certificate,
}

impl StoredResult {
    pub fn cost(&self) -> Option<u64> {
        self.cost.or(self.makespan)
    }
}

impl Header {
    pub fn is_above_fractional_load_bound(&self) -> bool {
        match self.fractional_load_bound {
            Some(bound) => self.result.lower_bound > bound,
            None => !self.result.certificate.counts_load_only(),
        }
    }
}
