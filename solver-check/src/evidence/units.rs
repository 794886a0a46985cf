//! The units in which evidence counts.

use super::weighted::Span;
use crate::{Instance, Objective, Window};

/// A demand's *size* is its width plus the guard, divided by the greatest factor that all those sums share with
/// each other, with the pins, with the ends of the occupied ranges, and with the starts of the windows and the homes.
///
/// Pushing each demand down until it rests on something makes each start a multiple of that factor. So an
/// instance fits a capacity exactly when its sizes, with no guards, fit that capacity's *height*.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    unit: u64,
    guard: u64,
    /// Each cost is a multiple of this.
    pub cost: u64,
}

fn common_factor(numbers: impl Iterator<Item = u64>) -> u64 {
    let mut factor = 0;
    for mut rest in numbers {
        while rest > 0 {
            let remainder = factor % rest;
            factor = rest;
            rest = remainder;
        }
    }
    factor.max(1)
}

impl Units {
    pub fn of(instance: &Instance) -> Self {
        let guard = instance.guard_slots();
        let demands = instance.demands();
        let sizes = demands.iter().flat_map(|demand| demand.widths()).map(|slots| slots + guard);
        let pins = demands.iter().filter_map(|demand| demand.start);
        let ends = instance.conditions().occupied.iter().map(|range| range.end());
        let cost = match instance.objective() {
            Objective::Blocked => {
                common_factor((0..demands.len()).filter(|&d| instance.may_block(d)).map(|d| demands[d].value))
            }
            Objective::Moves => {
                common_factor(demands.iter().filter(|demand| demand.now.is_some()).map(|demand| demand.value))
            }
            Objective::Cost => common_factor(demands.iter().flat_map(|demand| demand.prices())),
            _ => 1,
        };
        Self { unit: common_factor(sizes.chain(pins).chain(ends).chain(instance.window_starts())), guard, cost }
    }

    /// The size of a width, or the height of a capacity.
    pub fn size(self, slots: u64) -> u64 {
        (slots + self.guard) / self.unit
    }

    pub fn start(self, slot: u64) -> u64 {
        slot / self.unit
    }

    /// Where a size must lie, so that its width lies in `window`.
    pub fn span(self, window: Option<Window>) -> Span {
        window.map_or(Span::ALL, |window| Span::new(self.start(window.start), Some(self.size(window.end()))))
    }

    /// The fewest slots whose height is `height`.
    pub fn slots(self, height: u64) -> u64 {
        height.saturating_mul(self.unit).saturating_sub(self.guard)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fixed, instance, with};
    use serde_json::json;

    #[test]
    fn the_unit_divides_each_width_with_its_guard_each_pin_and_the_end_of_each_range() {
        let unit = |keys| Units::of(&instance(with(fixed(&[(11, "x"), (23, "x")]), keys))).unit;
        assert_eq!(unit(json!({})), 1);
        let one = |objective, key: &str, value| json!({"objective": objective, "demands": [{"slots": 12, "links": ["x"], key: value}]});
        assert_eq!(unit(one("makespan", "within", json!({"start": 8, "slots": 13}))), 4);
        assert_eq!(unit(one("moves", "now", json!({"start": 9}))), 3);
        assert_eq!(unit(one("makespan", "now", json!({"start": 9}))), 12);
        assert_eq!(unit(json!({"guard_slots": 1})), 12);
        assert_eq!(unit(json!({"guard_slots": 1, "occupied": [{"link": "x", "start": 1, "slots": 7}]})), 4);
        assert_eq!(unit(json!({"demands": [{"slots": 6, "links": ["x"], "start": 9}]})), 3);
    }

    #[test]
    fn a_height_stands_for_the_fewest_slots_that_have_it() {
        let units = Units::of(&instance(with(fixed(&[(3, "x")]), json!({"guard_slots": 1}))));
        assert_eq!([6, 7, 10].map(|slots| units.size(slots)), [1, 2, 2]);
        assert_eq!((units.slots(2), units.start(8)), (7, 2));
    }
}
