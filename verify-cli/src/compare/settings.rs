//! What a comparison is asked to do.

use super::runs::Contender;
use crate::Shard;
use std::path::PathBuf;

/// The settings of a comparison.
#[derive(serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Comparing {
    /// The methods, in the order in which they run.
    #[serde(skip)]
    pub contenders: Vec<Contender>,
    /// What the report calls the instances.
    pub inputs: Vec<String>,
    /// The shift of the geometric mean, in seconds.
    pub shift: f64,
    /// The folder for the tables, the charts and the report.
    pub out: Option<PathBuf>,
    /// Overwrites earlier results in that folder.
    pub force: bool,
    /// Keeps the instances that an earlier run into that folder has finished.
    pub resume: bool,
    /// Runs only this part of the instances, each with all methods, for [`Merging`](crate::Merging) to join.
    pub shard: Option<Shard>,
    /// Whether the instances are those of the paper's experiment.
    #[serde(skip)]
    pub(crate) paper: bool,
}

impl Default for Comparing {
    fn default() -> Self {
        Self {
            contenders: Vec::new(),
            inputs: Vec::new(),
            shift: 0.01,
            out: None,
            force: false,
            resume: false,
            shard: None,
            paper: false,
        }
    }
}
