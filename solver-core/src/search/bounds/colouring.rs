//! The fractional colouring bound: the best rank inequality, when a demand may count any number of times.
//!
//! Each slot serves a set of demands that are free of conflict. A linear program mixes such sets to
//! cover each width, and if the target is too low for that, its duals are the counts.

use super::ranks::Counted;
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::ConflictGraph;
use crate::search::engine::inequality::RankInequality;
use crate::search::model::FixedRoutes;
use crate::search::simplex::{Simplex, Step};
use solver_inputs::Random;
use std::cmp::Reverse;
use std::ops::ControlFlow;

/// The program has a row for each demand, and is slow with more than this.
pub(crate) const MAX_DEMANDS: usize = 200;
/// The highest counts to try, in turn.
const SCALES: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 60.0, 840.0];
/// The checker goes through each set of members that are free of conflict, and this many take it a second.
const MAX_SETS: u64 = 8_000_000;
/// The groups of the program: the sets, and the share of each width that they leave uncovered.
const SETS: usize = 0;
const SHORTFALL: usize = 1;

pub(crate) struct Colouring<'a> {
    fixed: &'a FixedRoutes,
    graph: ConflictGraph,
    /// Each row asks that a demand's share of the sets is its share of this height.
    height: f64,
    simplex: Simplex,
    random: Random,
}

impl<'a> Colouring<'a> {
    pub fn new(fixed: &'a FixedRoutes, budget: &mut Budget) -> Self {
        let graph = ConflictGraph::new(fixed, budget);
        let height = fixed.load_bound() as f64;
        let mut this = Self { fixed, graph, height, simplex: Simplex::new(2), random: Random::new(0) };
        for _ in 0..fixed.len() {
            // Limits that differ a little keep ties from stalling the method.
            this.simplex.add_row(-1.0 + 1e-6 * this.random.unit(), Vec::new());
        }
        this.simplex.add_column(SHORTFALL, 0.0, Vec::new());
        this.simplex.add_column(SHORTFALL, 1.0, fixed.input_order().into_iter().map(|d| (d, -1.0)).collect());
        for d in fixed.input_order() {
            this.add_set(vec![d], budget);
        }
        this
    }

    /// Adds a column for `set`, filled up at random with wide and long demands first.
    fn add_set(&mut self, mut set: Vec<u32>, budget: &mut Budget) {
        let fixed = self.fixed;
        let mut order = self.fixed.input_order();
        let area = |d: u32| fixed.widths[d as usize] as f64 * fixed.routes[d as usize].len() as f64;
        order.sort_by_cached_key(|&d| Reverse((area(d) * self.random.unit()).to_bits()));
        for d in order {
            if set.iter().all(|&member| member != d && !self.graph.conflict(d as usize, member as usize)) {
                set.push(d);
            }
        }
        budget.spend(60 * fixed.len());
        let entries = set.into_iter().map(|d| (d, -self.height / fixed.widths[d as usize] as f64)).collect();
        self.simplex.add_column(SETS, 0.0, entries);
    }

    /// Works until the budget reaches `end`, and ends with an inequality that needs more than `target`, or with none.
    pub fn run(&mut self, target: i64, budget: &mut Budget, end: u64) -> ControlFlow<Option<Counted>> {
        while budget.within(end) {
            let step = self.simplex.step();
            budget.spend(self.simplex.take_work());
            match step {
                Step::Moved => continue,
                Step::Infeasible | Step::Stuck => return ControlFlow::Break(None),
                Step::Optimal => {}
            }
            let covered = 1.0 - self.simplex.objective();
            if covered * target as f64 >= self.height * (1.0 - 2e-6) {
                return ControlFlow::Break(None);
            }
            let mut counts = vec![0.0; self.fixed.len()];
            let mut dual_sum = 0.0;
            for (d, dual) in self.simplex.duals() {
                counts[d] = dual / self.fixed.widths[d] as f64;
                dual_sum += dual;
            }
            let heaviest = CountedSet::new(&counts, &self.graph, budget).heaviest(budget);
            if heaviest.count * self.height <= covered * dual_sum + 2e-6 {
                return ControlFlow::Break(self.inequality(&counts, budget).filter(|found| found.height > target));
            }
            self.add_set(heaviest.demands, budget);
        }
        ControlFlow::Continue(())
    }

    /// The best inequality whose counts are `duals` as small whole numbers.
    fn inequality(&self, duals: &[f64], budget: &mut Budget) -> Option<Counted> {
        let highest = duals.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut at_each_scale = Vec::new();
        for scale in SCALES {
            let counts: Vec<f64> = duals.iter().map(|dual| (dual / highest * scale).round()).collect();
            let members = CountedSet::new(&counts, &self.graph, budget);
            let listed = members.demands.iter().flat_map(|&d| std::iter::repeat_n(d, counts[d as usize] as usize));
            let rank = members.heaviest(budget).count.max(1.0) as i64;
            // A search that was stopped may have missed the heaviest set.
            if !budget.stopped() {
                at_each_scale
                    .push((Counted::new(RankInequality::of_demands(listed.collect(), rank), self.fixed), members));
            }
        }
        let (best, members) = at_each_scale.into_iter().min_by_key(|(found, _)| Reverse(found.height))?;
        let mut allowed = MAX_SETS;
        members.has_few_sets(members.all(), &mut allowed).then_some(best)
    }
}

/// Demands that are free of conflict, and what they count for together.
struct Heaviest {
    demands: Vec<u32>,
    count: f64,
}

/// The demands with the highest counts, highest first, as the bits of a mask.
struct CountedSet {
    demands: Vec<u32>,
    counts: Vec<f64>,
    /// For each, those that it does not conflict with.
    strangers: Vec<u128>,
}

impl CountedSet {
    fn new(counts: &[f64], graph: &ConflictGraph, budget: &mut Budget) -> Self {
        let mut demands: Vec<u32> = (0..counts.len() as u32).filter(|&d| counts[d as usize] > 1e-12).collect();
        demands.sort_by(|&a, &b| counts[b as usize].total_cmp(&counts[a as usize]));
        demands.truncate(u128::BITS as usize);
        let strangers_of = |&a: &u32| {
            let apart = demands.iter().enumerate().filter(|&(_, &b)| a != b && !graph.conflict(a as usize, b as usize));
            apart.map(|(bit, _)| 1 << bit).sum::<u128>()
        };
        budget.spend(3 * demands.len().pow(2));
        Self {
            counts: demands.iter().map(|&d| counts[d as usize]).collect(),
            strangers: demands.iter().map(strangers_of).collect(),
            demands,
        }
    }

    fn all(&self) -> u128 {
        (0..self.demands.len()).map(|bit| 1 << bit).sum()
    }

    fn heaviest(&self, budget: &mut Budget) -> Heaviest {
        let mut best_count = 0.0;
        let mut best_set = 0;
        let mut stack = vec![(0.0, 0_u128, self.all())];
        while let Some((count, set, open)) = stack.pop().filter(|_| !budget.stopped()) {
            if count > best_count {
                best_count = count;
                best_set = set;
            }
            budget.spend(10 + 3 * open.count_ones() as usize);
            if open != 0 && count + self.at_most(open) > best_count {
                let first = open.trailing_zeros() as usize;
                stack.push((count, set, open & (open - 1)));
                stack.push((count + self.counts[first], set | 1 << first, open & self.strangers[first]));
            }
        }
        let in_set = self.demands.iter().enumerate().filter(|(bit, _)| best_set >> bit & 1 == 1);
        Heaviest { demands: in_set.map(|(_, &d)| d).collect(), count: best_count }
    }

    /// Cuts `open` into cliques. A set that is free of conflict has at most the first of each.
    fn at_most(&self, mut open: u128) -> f64 {
        let mut total = 0.0;
        while open != 0 {
            total += self.counts[open.trailing_zeros() as usize];
            let mut clique = open;
            while clique != 0 {
                let member = clique.trailing_zeros() as usize;
                open &= !(1 << member);
                clique &= open & !self.strangers[member];
            }
        }
        total
    }

    fn has_few_sets(&self, mut open: u128, allowed: &mut u64) -> bool {
        while open != 0 && *allowed > 0 {
            let member = open.trailing_zeros() as usize;
            open &= open - 1;
            *allowed -= 1;
            self.has_few_sets(open & self.strangers[member], allowed);
        }
        *allowed > 0
    }
}
