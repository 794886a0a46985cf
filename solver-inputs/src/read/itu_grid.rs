//! Slots on the flexible grid of ITU-T G.694.1. A centre is 193.1 THz + n · 6.25 GHz, and a width is m · 12.5 GHz.

use super::Hints;
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};

const ANCHOR_THZ: f64 = 193.1;
const STEPS_IN_A_THZ: f64 = 160.0;
const DEFAULT_START_THZ: f64 = 191.3;

/// Where the slots lie, and what tables call them.
#[derive(Clone, Copy, Debug)]
pub struct ItuGrid {
    /// The n of the lower edge of slot 0.
    origin: i64,
    /// The number that a table gives slot 0.
    pub count_from: u64,
}

impl ItuGrid {
    /// The grid that the user has stated, or else the usual one.
    pub fn new(hints: &Hints) -> Result<Self> {
        let thz = hints.grid_start.unwrap_or(DEFAULT_START_THZ);
        let steps = (thz - ANCHOR_THZ) * STEPS_IN_A_THZ;
        if !(100.0..=300.0).contains(&thz) || (steps - steps.round()).abs() > 1e-6 {
            return Err(Error::Settings(message!(
                "{} is {thz}, but it must be from 100 to 300 THz, and a whole number of steps of 0.00625 from {ANCHOR_THZ}",
                setting("grid-start")
            )));
        }
        match hints.count_from.unwrap_or(0) {
            count_from @ ..=1 => Ok(Self { origin: steps.round() as i64, count_from }),
            other => {
                Err(Error::Settings(message!("{} is {other}, but slots count from 0 or 1", setting("count-from"))))
            }
        }
    }

    /// The n of a lightpath's centre.
    pub fn n(self, start: u64, slots: u64) -> i64 {
        self.origin.saturating_add_unsigned(start.saturating_mul(2).saturating_add(slots))
    }

    /// The frequency of the centre `n`.
    pub fn centre_thz(n: i64) -> f64 {
        // The sum is exact, so the quotient prints with no more digits than it has.
        ((ANCHOR_THZ * STEPS_IN_A_THZ).round() + n as f64) / STEPS_IN_A_THZ
    }

    /// The slot at which a lightpath with this centre and width starts, if that is one.
    pub(super) fn start(self, n: f64, slots: u64) -> Option<u64> {
        solver_check::internal::whole_float((n - slots as f64 - self.origin as f64) / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_slots_from_slot_7_have_their_centre_at_191_4125_thz() {
        let grid = ItuGrid::new(&Hints::default()).unwrap();
        assert_eq!((grid.n(7, 4), ItuGrid::centre_thz(-270)), (-270, 191.4125));
        assert_eq!([-270.0, -269.0, -290.0].map(|n| grid.start(n, 4)), [Some(7), None, None]);
        let from = |thz| ItuGrid::new(&Hints { grid_start: Some(thz), ..Hints::default() }).map(|grid| grid.n(0, 1));
        assert_eq!(from(193.1).unwrap(), 1);
        assert!(from(191.301).is_err() && from(f64::NAN).is_err());
    }
}
