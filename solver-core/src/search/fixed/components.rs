//! Demands that no chain of shared links joins do not constrain each other, so the optimum is
//! the highest of the components' optima.

use super::portfolio;
use crate::Method;
use crate::search::engine::board::Board;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use petgraph::unionfind::UnionFind;
use std::collections::BinaryHeap;

const FIRST_TURN: u64 = 1_000_000;

/// Works on the highest component until none is above the bound. While several are, each turn
/// is limited, so that one hard component does not leave the others at their first allocation.
pub(crate) fn search(problem: &Problem, board: &Board, method: Method, meter: &mut Meter) {
    if board.settled() {
        return;
    }
    let components = components(problem);
    if components.len() == 1 {
        return portfolio::search(problem, board, method, meter);
    }
    let mut starts = board.best().starts.clone();
    let height_of =
        |demands: &Vec<u32>| demands.iter().map(|&d| starts[d as usize] + problem.widths[d as usize]).fold(0, i64::max);
    let mut queue: BinaryHeap<_> = components.iter().map(|demands| (height_of(demands), FIRST_TURN, demands)).collect();
    while let Some((height, turn, demands)) = queue.pop() {
        if height <= board.lowest_target() || board.settled() || meter.stopped() {
            break;
        }
        let height_elsewhere = queue.peek().map_or(0, |next| next.0);
        let part = problem.restricted_to(demands);
        let part_board = board.for_part(&part, demands.iter().map(|&d| starts[d as usize]).collect(), height_elsewhere);
        meter.for_at_most(if height_elsewhere > board.lowest_target() { turn } else { u64::MAX }, |meter| {
            meter.spend(10_000);
            portfolio::search(&part, &part_board, method, meter);
        });

        let best = part_board.best();
        demands.iter().zip(&best.starts).for_each(|(&d, &start)| starts[d as usize] = start);
        board.raise_bound(part_board.bound(), best.reason.in_whole(problem, demands));
        queue.push((part_board.height(), turn.saturating_mul(4), demands));
    }
    board.offer(problem, &starts);
}

fn components(problem: &Problem) -> Vec<Vec<u32>> {
    let mut joined = UnionFind::new(problem.users.len());
    for route in problem.routes.iter() {
        for &link in &route[1..] {
            joined.union(route[0], link);
        }
    }
    let mut components = vec![Vec::new(); problem.users.len()];
    for (d, route) in problem.routes.iter().enumerate() {
        components[joined.find_mut(route[0]) as usize].push(d as u32);
    }
    components.retain(|demands| !demands.is_empty());
    components
}
