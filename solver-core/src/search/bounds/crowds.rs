//! Crowds (rank inequalities): sets of demands of which only a few can use the same slot.
//!
//! On a ring of five links, demands of two links each form no large clique, yet no three of them
//! are free of conflict. Each slot then serves at most two, so they need half their total width.

use super::odd_sets::odd_set_crowd;
use crate::random::Random;
use crate::search::engine::graph::{ConflictGraph, set_bits};
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::reason::Crowd;
use std::cmp::Reverse;

/// Up to this many demands, the bits of a mask, crowds are also built greedily from nothing.
const FEW_DEMANDS: usize = 64;
const MAX_LANES: i64 = 4;
const TRIES: usize = 16;

/// Adds to a crowd of two lanes each of the `candidates`, in turn, that leaves room for one member only.
fn grown(crowd: Crowd, candidates: &[u32], problem: &Problem, graph: &ConflictGraph, meter: &mut Meter) -> Crowd {
    let mut members = crowd.members.clone();
    let mut strangers = Vec::new();
    for &d in candidates {
        if meter.stopped() {
            break;
        }
        strangers.clear();
        strangers
            .extend(members.iter().map(|&member| member as usize).filter(|&other| !graph.conflict(d as usize, other)));
        // No demand conflicts with itself, so a member that takes both lanes fails this too.
        let one_at_a_time =
            || strangers.iter().enumerate().all(|(at, &a)| strangers[..at].iter().all(|&b| graph.conflict(a, b)));
        if !strangers.contains(&(d as usize)) && one_at_a_time() {
            members.push(d);
        }
        meter.spend(3 * members.len() + 8 * strangers.len());
    }
    let larger = Crowd::new(problem, members, 2);
    // The odd set is the shorter certificate, if it shows as much.
    Crowd { odd_set: crowd.odd_set.filter(|_| larger.bound == crowd.bound), ..larger }
}

/// Crowds that need much height, highest first.
pub(crate) fn heavy_crowds(
    problem: &Problem,
    graph: &ConflictGraph,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<Crowd> {
    let worthwhile = problem.load_bound() * 3 / 4;
    let mut crowds = Vec::new();
    for lanes in 2..=MAX_LANES {
        let tries = if lanes == 2 { 2 * TRIES } else { TRIES / 4 };
        for _ in 0..tries {
            if meter.stopped() {
                break;
            }
            crowds.extend(
                odd_set_crowd(problem, lanes, random, meter)
                    .filter(|crowd| crowd.bound > worthwhile && !crowds.iter().any(|known| crowd.same_members(known))),
            );
        }
    }
    let widest_first = problem.widest_first();
    let grow = |crowd: Crowd| if crowd.lanes == 2 { grown(crowd, &widest_first, problem, graph, meter) } else { crowd };
    let mut crowds: Vec<Crowd> = crowds.into_iter().map(grow).collect();
    if problem.len() <= FEW_DEMANDS {
        crowds.extend(greedy_crowds(problem, graph, random, meter));
    }
    crowds.sort_by(|a, b| b.cmp(a));
    crowds.dedup_by(|a, b| a.same_members(b));
    crowds
}

fn greedy_crowds(problem: &Problem, graph: &ConflictGraph, random: &mut Random, meter: &mut Meter) -> Vec<Crowd> {
    let count = problem.len();
    let strangers_of =
        |a: usize| (0..count).filter(|&b| a != b && !graph.conflict(a, b)).fold(0, |mask, b| mask | 1 << b);
    let strangers: Vec<u64> = (0..count).map(strangers_of).collect();
    let mut crowds = Vec::new();
    let mut order = problem.input_order();
    for lanes in (2..=MAX_LANES).flat_map(|lanes| [lanes; TRIES]) {
        // Wide demands that conflict with many come first, with noise.
        let merit = |d: usize| problem.widths[d] as f64 / f64::from(1 + strangers[d].count_ones());
        order.sort_by_cached_key(|&d| Reverse((merit(d as usize) * (0.3 + random.unit())).to_bits()));
        let (mut set, mut steps) = (0_u64, 40 * count);
        for &d in &order {
            if !can_share_a_slot(&strangers, set & strangers[d as usize], lanes as u32, &mut steps) {
                set |= 1 << d;
            }
        }
        meter.spend(steps);
        crowds.push(Crowd::new(problem, set_bits(&[set]).collect(), lanes));
    }
    crowds
}

/// Whether `size` demands of `set` are free of conflict among themselves. The answer is exact.
fn can_share_a_slot(strangers: &[u64], mut set: u64, size: u32, steps: &mut usize) -> bool {
    while size > 0 && set.count_ones() >= size {
        let d = set.trailing_zeros() as usize;
        set &= set - 1;
        *steps += 3;
        if can_share_a_slot(strangers, set & strangers[d], size - 1, steps) {
            return true;
        }
    }
    size == 0
}
