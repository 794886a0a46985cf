//! Converts between an instance's slots and costs, and the units in which the searches work.

use super::symmetry::{common_factor, greatest_common_divisor};
use crate::{Instance, MAX_SLOTS};

/// Each width takes its guard on top, which adds one guard to any makespan. It is then divided by the common factor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    unit: u64,
    guard: u64,
    /// The common factor of the values of the demands that may be blocked.
    pub cost_unit: u64,
}

impl Scale {
    pub fn of(instance: &Instance) -> Self {
        let demands = instance.demands();
        let values = (0..demands.len()).filter(|&d| instance.may_block(d)).map(|d| demands[d].value);
        Self {
            unit: common_factor(instance),
            guard: instance.guard_slots(),
            cost_unit: greatest_common_divisor(values),
        }
    }

    /// A width in units, or the greatest height whose makespan is within `slots`.
    pub fn height_within(self, slots: u64) -> i64 {
        ((slots.min(MAX_SLOTS) + self.guard) / self.unit) as i64
    }

    /// The slots of a width, or the makespan of a height.
    pub fn slots(self, height: i64) -> u64 {
        (height as u64).saturating_mul(self.unit).saturating_sub(self.guard)
    }

    /// The highest start in units that is not above `slot`.
    pub fn start_within(self, slot: u64) -> i64 {
        (slot.min(MAX_SLOTS) / self.unit) as i64
    }

    pub fn start_in_slots(self, start: i64) -> u64 {
        start as u64 * self.unit
    }
}
