//! Rank inequalities beyond cliques: sets of demands of which only a few can use the same slot.
//!
//! On a ring of five links, demands of two links each form no large clique, yet no three of them
//! are free of conflict. Each slot then serves at most two, so they need half their total width.

use super::odd_sets::heavy_odd_set;
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::{ConflictGraph, set_bits};
use crate::search::engine::inequality::RankInequality;
use crate::search::model::FixedRoutes;
use solver_inputs::Random;
use std::cmp::Reverse;

/// Up to this many demands, the bits of a mask, inequalities are also built greedily from nothing.
const MAX_GREEDY_DEMANDS: usize = 64;
/// A higher rank seldom beats the cliques.
const MAX_RANK: i64 = 4;
/// The tries at an odd set for each rank. Those of five links are by far the likeliest to count.
const ODD_SET_TRIES: [(i64, usize); 3] = [(2, 32), (3, 4), (4, 4)];
const GREEDY_TRIES: usize = 16;

/// An inequality as it stands on fixed routes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Counted {
    /// The height that its members need.
    pub height: i64,
    /// Ascending, and each as often as it counts.
    pub members: Vec<u32>,
    /// The shortest form that shows this height.
    pub inequality: RankInequality,
}

impl Counted {
    pub fn new(inequality: RankInequality, fixed: &FixedRoutes) -> Self {
        let members = inequality.demands(fixed);
        let area: u128 = members.iter().map(|&d| fixed.widths[d as usize] as u128).sum();
        Self { height: area.div_ceil(inequality.rank as u128) as i64, members, inequality }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.members == other.members && self.inequality.rank == other.inequality.rank
    }

    /// Adds to an inequality of rank 2 each of the `candidates`, in turn, that leaves room for one member only.
    fn grown(self, candidates: &[u32], fixed: &FixedRoutes, graph: &ConflictGraph, budget: &mut Budget) -> Self {
        let mut members = self.members;
        let mut strangers = Vec::new();
        for &d in candidates {
            if budget.stopped() {
                break;
            }
            strangers.clear();
            strangers.extend(
                members.iter().map(|&member| member as usize).filter(|&other| !graph.conflict(d as usize, other)),
            );
            // No demand conflicts with itself, so a member that counts twice fails this too.
            let one_at_a_time =
                || strangers.iter().enumerate().all(|(at, &a)| strangers[..at].iter().all(|&b| graph.conflict(a, b)));
            if !strangers.contains(&(d as usize)) && one_at_a_time() {
                members.push(d);
            }
            budget.spend(3 * members.len() + 8 * strangers.len());
        }
        let larger = Self::new(RankInequality::of_demands(members, 2), fixed);
        if larger.height == self.height { Self { inequality: self.inequality, ..larger } } else { larger }
    }
}

/// Inequalities that need much height, highest first.
pub(crate) fn heavy_ranks(
    fixed: &FixedRoutes,
    graph: &ConflictGraph,
    random: &mut Random,
    budget: &mut Budget,
) -> Vec<Counted> {
    let worthwhile = fixed.load_bound() * 3 / 4;
    let mut odd_sets: Vec<Counted> = Vec::new();
    for rank in ODD_SET_TRIES.into_iter().flat_map(|(rank, tries)| std::iter::repeat_n(rank, tries)) {
        if budget.stopped() {
            break;
        }
        let Some(odd_set) = heavy_odd_set(fixed, rank, random, budget) else { continue };
        let odd_set = Counted::new(odd_set, fixed);
        if odd_set.height > worthwhile && !odd_sets.iter().any(|known| odd_set.is_same_as(known)) {
            odd_sets.push(odd_set);
        }
    }
    let widest_first = fixed.widest_first();
    let mut found = Vec::new();
    for odd_set in odd_sets {
        found.push(if odd_set.inequality.rank == 2 {
            odd_set.grown(&widest_first, fixed, graph, budget)
        } else {
            odd_set
        });
    }
    if fixed.len() <= MAX_GREEDY_DEMANDS {
        found.extend(greedy_ranks(fixed, graph, random, budget));
    }
    // Of equals, an odd set comes first: it is the shorter certificate.
    found.sort_by(|a, b| (b.height, &b.members).cmp(&(a.height, &a.members)).then(a.inequality.cmp(&b.inequality)));
    found.dedup_by(|a, b| a.is_same_as(b));
    found
}

fn greedy_ranks(fixed: &FixedRoutes, graph: &ConflictGraph, random: &mut Random, budget: &mut Budget) -> Vec<Counted> {
    let count = fixed.len();
    let strangers_of =
        |a: usize| (0..count).filter(|&b| a != b && !graph.conflict(a, b)).fold(0, |mask, b| mask | 1 << b);
    let strangers: Vec<u64> = (0..count).map(strangers_of).collect();
    let mut found = Vec::new();
    let mut order = fixed.input_order();
    for rank in (2..=MAX_RANK).flat_map(|rank| [rank; GREEDY_TRIES]) {
        // Wide demands that conflict with many come first, with noise.
        let merit = |d: usize| fixed.widths[d] as f64 / f64::from(1 + strangers[d].count_ones());
        order.sort_by_cached_key(|&d| Reverse((merit(d as usize) * (0.3 + random.unit())).to_bits()));
        let mut set = 0_u64;
        let mut steps = 40 * count;
        for &d in &order {
            if !can_share_a_slot(&strangers, set & strangers[d as usize], rank as u32, &mut steps) {
                set |= 1 << d;
            }
        }
        budget.spend(steps);
        found.push(Counted::new(RankInequality::of_demands(set_bits(&[set]).collect(), rank), fixed));
    }
    found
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
