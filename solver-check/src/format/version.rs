//! The versions of the instance file. Only the formats know of them; all else asks an instance for what it has.

use crate::error::Result;
use crate::instance::has_values_or_lengths;
use crate::{Demand, Error, Instance, Objective};

/// The newest version of the instance file. [`Instance::version`] says what each holds.
pub const INSTANCE_VERSION: u64 = 4;

/// What a version allows that the one before does not.
pub(super) fn novelty(version: u64) -> &'static str {
    match version {
        2 => "a choice of routes",
        3 => "a band, occupied slots, pins, lengths, modes, values or an objective",
        _ => "within, cost, now, or the objectives cost and moves",
    }
}

/// The version in which a file is read, if it states this one and the caller understands up to `newest`.
pub(super) fn accepted(stated: Option<u64>, newest: u64) -> Result<u64> {
    match stated.unwrap_or(newest) {
        0 => Err(Error::input("version", "versions start at 1")),
        known if known <= newest => Ok(known),
        later @ ..=INSTANCE_VERSION => Err(Error::input(
            "version",
            format!("version {later} allows {}, and is newer than this program reads ({newest})", novelty(later)),
        )),
        newer => Err(Error::newer_version(newer, INSTANCE_VERSION)),
    }
}

impl Instance {
    /// The oldest version of the file format that can hold it: 1 for fixed routes, 2 for a choice of routes, 3 for a
    /// band, occupied slots, pins, modes, values or another objective, and 4 for windows, prices and moves.
    pub fn version(&self) -> u64 {
        let has_key_of_4 = |demand: &Demand| demand.now.is_some() || demand.prices().next().is_some();
        if matches!(self.objective(), Objective::Cost | Objective::Moves)
            || self.has_windows()
            || self.demands().iter().any(has_key_of_4)
        {
            4
        } else if !self.is_basic() || has_values_or_lengths(self.demands(), self.conditions()) {
            3
        } else if self.has_choices() {
            2
        } else {
            1
        }
    }

    /// Whether its results have the keys `objective`, `cost` and `blocked`.
    #[doc(hidden)]
    pub fn results_state_cost(&self) -> bool {
        self.version() >= 3
    }
}
