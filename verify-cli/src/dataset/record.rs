//! One line of a dataset.

use crate::cross_check::{Agreement, Bounds};
use crate::recipe::Recipe;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use solver_core::{Instance, ResultFile};

pub const VERSION: u64 = 1;
pub const PROGRAM: &str = concat!("slotproof ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Filter {
    /// LFF is above the optimum
    LffAboveOptimum,
    /// The optimum is above the load bound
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
}

impl Settings {
    /// The first setting that differs, as words, if one does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        use serde_json::{Value, json};
        fn first(path: &str, a: &Value, b: &Value) -> Option<String> {
            match (a, b) {
                _ if a == b => None,
                (Value::Object(fields), Value::Object(others)) if fields.keys().eq(others.keys()) => {
                    fields.iter().find_map(|(key, value)| first(&format!("{path}.{key}"), value, &others[key]))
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
    pub lff: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cross_check: Option<IlpVerdict>,
    pub instance: &'a Instance,
    pub result: ResultFile<'a>,
}

/// A record as it is read back, without its instance and allocation.
#[derive(Deserialize)]
pub struct Header {
    pub index: u64,
    pub seed: u64,
    pub passed_over: u64,
    pub options: Settings,
    pub lff: u64,
    pub cross_check: Option<StoredVerdict>,
    pub instance: StoredInstance,
    pub result: StoredResult,
}

#[derive(Deserialize)]
pub struct StoredVerdict {
    pub verdict: Agreement,
}

#[derive(Deserialize)]
pub struct StoredInstance {
    pub name: String,
    pub demands: Vec<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
pub struct StoredResult {
    pub status: String,
    pub makespan: u64,
    pub lower_bound: u64,
    pub load_bound: u64,
    pub seconds: f64,
    pub certificate: solver_core::Certificate,
}
