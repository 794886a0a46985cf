//! The versions of the instance file. Only the formats know of them; all else asks an instance for what it has.

use crate::error::Result;
use crate::instance::has_values_or_lengths;
use crate::{Error, Instance};

/// The newest version of the instance file. [`Instance::version`] says what each holds.
pub const INSTANCE_VERSION: u64 = 3;

/// What a version allows that the one before does not.
pub(super) fn novelty(version: u64) -> &'static str {
    if version == 2 {
        "a choice of routes"
    } else {
        "a band, occupied slots, pins, lengths, modes, values or an objective"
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
    /// The oldest version of the file format that can hold it: 1 for fixed routes, 2 for a choice of routes, and 3
    /// for a band, occupied slots, pins, modes, values or another objective.
    pub fn version(&self) -> u64 {
        if !self.is_basic() || has_values_or_lengths(self.demands(), self.conditions()) {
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
