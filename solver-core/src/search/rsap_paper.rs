//! Algorithm 1 of Katib (2020), with the recursion on an explicit stack.

use crate::search::engine::board::Board;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::spectrum::Spectrum;

/// Tries first fit on each permutation, depth first from LFF's, which the board already holds.
pub(crate) fn search(problem: &Problem, board: &Board, meter: &mut Meter) {
    let order = problem.widest_first();
    let mut spectrum = Spectrum::new(problem, board.height());
    let mut starts = vec![0; order.len()];
    let mut fulfilled = vec![false; order.len()];
    // One entry for each open call: the position in `order` of its demand, and the makespan so far.
    let mut stack: Vec<(usize, i64)> = Vec::new();
    let mut next = 0;

    // Lines 3 to 5: the board is settled when the makespan meets the load bound.
    while !board.settled() && !meter.stopped() {
        let makespan = stack.last().map_or(0, |call| call.1);
        if stack.len() == order.len() {
            // Line 2: a complete permutation. The text keeps the best one; the pseudo-code does not.
            board.offer(problem, &starts);
        }
        // Lines 8 and 9: the next demand that is not fulfilled.
        let candidate = (next..order.len()).find(|&position| !fulfilled[position]);
        let mut steps = 20 + candidate.unwrap_or(order.len()) - next;
        match candidate {
            // The saturation cut. Placing more demands never lowers a makespan, so a branch that
            // has reached the best one holds nothing better.
            Some(position) if makespan <= board.highest_target() => {
                let d = order[position] as usize;
                let (route, width) = (&problem.routes[d], problem.widths[d]);
                starts[d] = spectrum.lowest_fit(route, width, &mut steps);
                next = position + 1;
                if starts[d] + width <= board.highest_target() {
                    // Lines 10 to 12: allocate, mark and go deeper.
                    spectrum.occupy(route, starts[d], width);
                    fulfilled[position] = true;
                    stack.push((position, makespan.max(starts[d] + width)));
                    next = 0;
                }
            }
            _ => {
                // Lines 13 and 14: roll back. With nothing to roll back, no permutation is left.
                let Some((position, _)) = stack.pop() else {
                    return board.refute(board.highest_target());
                };
                let d = order[position] as usize;
                spectrum.release(&problem.routes[d], starts[d], problem.widths[d]);
                fulfilled[position] = false;
                next = position + 1;
            }
        }
        meter.spend(steps);
    }
}
