//! Algorithm 1 of Katib (2020), with the recursion on an explicit stack.

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::spectrum::Spectrum;
use crate::search::model::FixedRoutes;

/// An open call of the recursion.
struct Call {
    /// The position of its demand in LFF's order.
    position: usize,
    /// The makespan with that demand placed.
    makespan: i64,
}

/// Tries first fit on each permutation, depth first from LFF's, which the incumbent already holds.
pub(crate) fn search(fixed: &FixedRoutes, incumbent: &Incumbent, budget: &mut Budget) {
    let order = fixed.widest_first();
    let mut spectrum = Spectrum::new(fixed.widths.iter().copied(), fixed.users.len());
    let mut starts = vec![0; order.len()];
    let mut fulfilled = vec![false; order.len()];
    let mut stack: Vec<Call> = Vec::new();
    let mut next = 0;

    // Lines 3 to 5: the incumbent is settled when the makespan meets the load bound.
    while !incumbent.settled() && !budget.stopped() {
        let makespan = stack.last().map_or(0, |call| call.makespan);
        if stack.len() == order.len() {
            // Line 2: a complete permutation. The text keeps the best one; the pseudo-code does not.
            incumbent.offer_starts(makespan, &starts);
        }
        // Lines 8 and 9: the next demand that is not fulfilled.
        let candidate = (next..order.len()).find(|&position| !fulfilled[position]);
        let mut steps = 20 + candidate.unwrap_or(order.len()) - next;
        match candidate {
            // The saturation cut. Placing more demands never lowers a makespan, so a branch that
            // has reached the best one holds nothing better.
            Some(position) if makespan <= incumbent.highest_target() => {
                let d = order[position] as usize;
                let route = &fixed.routes[d];
                let width = fixed.widths[d];
                starts[d] = spectrum.lowest_fit(route, width, 0, &mut steps);
                next = position + 1;
                if starts[d] + width <= incumbent.highest_target() {
                    // Lines 10 to 12: allocate, mark and go deeper.
                    spectrum.occupy(route, starts[d], width);
                    fulfilled[position] = true;
                    stack.push(Call { position, makespan: makespan.max(starts[d] + width) });
                    next = 0;
                }
            }
            _ => {
                // Lines 13 and 14: roll back. With nothing to roll back, no permutation is left.
                let Some(Call { position, .. }) = stack.pop() else {
                    incumbent.refute(incumbent.highest_target());
                    return;
                };
                let d = order[position] as usize;
                spectrum.release(&fixed.routes[d], starts[d], fixed.widths[d]);
                fulfilled[position] = false;
                next = position + 1;
            }
        }
        budget.spend(steps);
    }
}
