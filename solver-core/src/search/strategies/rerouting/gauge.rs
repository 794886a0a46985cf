//! How full one row is in a routing, and what it charges for more load.

/// What one slot too much costs at first.
const FIRST_PENALTY: f64 = 0.1;
/// A row charges for the last part of its limit too, since a routing is hard to pack if many links are nearly full. The
/// charge for a slot grows from nothing, at this share under the limit, to the given price at the limit.
const CROWDED_SHARE: f64 = 0.35;
const PRICE_OF_THE_LAST_SLOT: f64 = 5.0;

pub(super) struct Gauge {
    /// Its load beyond its limit. It is negative while there is room.
    pub overload: i64,
    /// What one slot too much costs.
    pub penalty: f64,
    /// How many slots one unit of its load stands for.
    slots_per_unit: f64,
    /// How far under the limit it begins to be crowded.
    margin: f64,
}

impl Gauge {
    pub fn of_slots(limit: i64) -> Self {
        Self { overload: -limit, penalty: FIRST_PENALTY, slots_per_unit: 1.0, margin: CROWDED_SHARE * limit as f64 }
    }

    /// A routing that costs less than its limit is no easier to pack, so this row is never crowded.
    pub fn of_cost(limit: i64, slots_per_unit: f64) -> Self {
        Self { slots_per_unit, margin: 0.0, ..Self::of_slots(limit) }
    }

    pub fn ease(&mut self, share: f64) {
        self.penalty = (self.penalty * share).max(FIRST_PENALTY);
    }

    /// What it charges for `load` on top of what it has.
    pub fn charge(&self, load: i64) -> f64 {
        let after = self.overload + load;
        if after as f64 <= -self.margin {
            return 0.0;
        }
        let too_much = after.clamp(0, load) as f64 * self.slots_per_unit;
        too_much * self.penalty + PRICE_OF_THE_LAST_SLOT * (self.crowding(after) - self.crowding(self.overload))
    }

    /// The slots above the margin, each counted by how near it is to the limit.
    fn crowding(&self, overload: i64) -> f64 {
        if self.margin == 0.0 {
            return 0.0;
        }
        let within = (overload.min(0) as f64 + self.margin).max(0.0);
        within * within / (2.0 * self.margin) + overload.max(0) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_costs_more_the_fuller_its_row_is() {
        let charge_at = |load: i64| Gauge { overload: load - 100, ..Gauge::of_slots(100) }.charge(1);
        assert_eq!(charge_at(50), 0.0);
        assert!([50, 70, 90, 99, 100].map(charge_at).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn a_cost_is_free_up_to_its_limit() {
        let gauge = Gauge::of_cost(100, 0.5);
        assert_eq!([gauge.charge(100), gauge.charge(104)], [0.0, 2.0 * FIRST_PENALTY]);
    }
}
