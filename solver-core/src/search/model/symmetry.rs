//! The rules that hold for some instances only, each with what it needs. No search decides that for itself.
//!
//! The checker's formula decides the same questions on its own, in `solver-check`.

use super::FixedRoutes;
use crate::Instance;
use crate::search::engine::graph::ConflictGraph;
use std::cmp::Reverse;

/// The number by which all widths and starts may be divided.
///
/// A demand that is pushed down rests on the edge of the band or of its window, on another demand, on a pin or on
/// occupied slots, and one that stays is not pushed. So it needs to divide each width with its guard, each pin, the end
/// of each occupied range, and the start of each window and each home.
pub(super) fn common_factor(instance: &Instance) -> u64 {
    let demands = instance.demands();
    let guard = instance.guard_slots();
    let widths = demands.iter().flat_map(|demand| demand.widths()).map(|slots| slots + guard);
    let pins = demands.iter().filter_map(|demand| demand.start);
    let ends = instance.conditions().occupied.iter().map(|range| range.end());
    greatest_common_divisor(widths.chain(pins).chain(ends).chain(instance.window_starts()))
}

pub(super) fn greatest_common_divisor(numbers: impl Iterator<Item = u64>) -> u64 {
    let mut divisor = 0;
    for mut number in numbers {
        while number > 0 {
            let remainder = divisor % number;
            divisor = number;
            number = remainder;
        }
        if divisor == 1 {
            break;
        }
    }
    divisor.max(1)
}

/// For each demand, the next of its twins. Twins can trade places in any allocation, so they may stay in order.
///
/// It needs fixed routes with equal widths, equal conflicts, and equal starts to choose from.
pub(crate) fn next_twins(fixed: &FixedRoutes, graph: &ConflictGraph) -> Vec<Option<u32>> {
    let kind = |d: u32| (fixed.widths[d as usize], graph.circle(d as usize), fixed.starts(d as usize));
    let mut order = fixed.input_order();
    order.sort_by_key(|&d| kind(d));
    let mut next = vec![None; fixed.len()];
    for pair in order.windows(2).filter(|pair| kind(pair[0]) == kind(pair[1])) {
        next[pair[0] as usize] = Some(pair[1]);
    }
    next
}

/// A demand that may be kept in the lower half of the band, since an allocation upside down is one too.
///
/// It needs each demand to be free to take any start: closed slots and windows do not turn over. Twins rank
/// alike, so this is the first of its twins: the one that their order keeps lowest. So both rules hold at once.
pub(crate) fn mirror_anchor(fixed: &FixedRoutes, graph: &ConflictGraph) -> Option<usize> {
    if fixed.has_closed_starts() {
        return None;
    }
    (0..fixed.len()).max_by_key(|&d| (fixed.widths[d], fixed.weight(&graph.neighbours[d]), Reverse(d)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::engine::budget::Budget;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    #[test]
    fn closed_slots_part_twins_and_forbid_the_mirror() {
        let symmetries = |occupied: serde_json::Value| {
            let demands =
                json!([{"slots": 1, "links": ["x", "y"]}, {"slots": 2, "links": ["x"]}, {"slots": 1, "links": ["x"]}]);
            let fixed = model_of(&instance(json!({"occupied": occupied, "demands": demands}))).fixed_routes();
            let graph = ConflictGraph::new(&fixed, &mut Budget::unlimited());
            (next_twins(&fixed, &graph), mirror_anchor(&fixed, &graph))
        };
        assert_eq!(symmetries(json!([])), (vec![Some(2), None, None], Some(1)));
        assert_eq!(symmetries(json!([{"link": "y", "start": 0, "slots": 1}])), (vec![None; 3], None));
    }
}
