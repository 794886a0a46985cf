//! Converts between an instance's slots and costs, and the units in which the searches work.

use super::option::Span;
use super::symmetry::{common_factor, greatest_common_divisor};
use crate::{Instance, MAX_SLOTS, Objective, Window};

/// Each width takes its guard on top, which adds one guard to any makespan. It is then divided by the common factor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    unit: u64,
    guard: u64,
    /// The common factor of the costs, where those are values or prices.
    pub cost_unit: u64,
}

impl Scale {
    pub fn of(instance: &Instance) -> Self {
        let demands = instance.demands();
        let cost_unit = match instance.objective() {
            Objective::Blocked => {
                greatest_common_divisor((0..demands.len()).filter(|&d| instance.may_block(d)).map(|d| demands[d].value))
            }
            Objective::Moves => {
                greatest_common_divisor(demands.iter().filter(|demand| demand.now.is_some()).map(|demand| demand.value))
            }
            Objective::Cost => greatest_common_divisor(demands.iter().flat_map(|demand| demand.prices())),
            _ => 1,
        };
        Self { unit: common_factor(instance), guard: instance.guard_slots(), cost_unit }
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

    /// Where a width in units must lie, so that the demand's own slots lie in `window`.
    pub fn span(self, window: Option<Window>, band: i64) -> Span {
        window.map_or(Span::ALL, |window| {
            Span::new(self.start_within(window.start), self.height_within(window.end()), band)
        })
    }

    pub fn cost(self, cost: u64) -> i64 {
        (cost / self.cost_unit) as i64
    }

    pub fn start_in_slots(self, start: i64) -> u64 {
        start as u64 * self.unit
    }
}
