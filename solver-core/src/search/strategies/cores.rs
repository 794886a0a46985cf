//! Cores: parts of the demands that alone do not fit a target.
//!
//! Any allocation of the whole holds one of each part, so a refuted part refutes the whole.

use crate::search::bounds::cliques::heavy_cliques;
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::FixedRoutes;
use crate::search::rsap::{Constraints, Rsap, Verdict};
use solver_check::internal::Rules;
use solver_inputs::Random;
use std::sync::Arc;

/// The steps that a part gets before it is cut back. They grow by half each time, so that each core is refuted in the end.
const FIRST_PATIENCE: u64 = 5_000_000;
/// A part grows by one demand at a time, and one more for each so many that it has. Each narrow demand that a core
/// does not need multiplies the work of refuting it.
const DEMANDS_PER_NEWCOMER: usize = 20;
/// A part of about this size is refuted within seconds, if it can be. The larger parts get, the less time they get.
const PROMISING_SIZE: f64 = 25.0;
const MAX_HANDICAP: u64 = 10;

fn search_of(
    fixed: &FixedRoutes,
    part: &[u32],
    target: i64,
    rules: Rules,
    random: &mut Random,
    budget: &mut Budget,
) -> Rsap {
    let part = fixed.restricted_to(part);
    let graph = Arc::new(ConflictGraph::new(&part, budget));
    let cliques = heavy_cliques(&part, &graph, rules, 0, random, budget);
    let constraints =
        Constraints::new(&part, graph, &cliques, rules, budget).with_inequalities(&part, rules, random, budget);
    Rsap::new(Arc::new(constraints), rules, target, random.bits())
}

/// Solves a part exactly and first-fits the rest around it. Demands that end too high join the
/// part, until it is refuted or everything fits.
pub(crate) struct Growth<'a> {
    fixed: &'a FixedRoutes,
    first_fit: FirstFit,
    rules: Rules,
    random: Random,
    target: i64,
    part: Vec<u32>,
    search: Option<Rsap>,
    spent: u64,
    patience: u64,
    /// The size of the last part that was too hard.
    hard_size: Option<usize>,
}

impl<'a> Growth<'a> {
    pub fn new(fixed: &'a FixedRoutes, rules: Rules, seed: u64) -> Self {
        let first_fit = FirstFit::for_fixed(fixed);
        let random = Random::new(seed);
        Self {
            fixed,
            first_fit,
            rules,
            random,
            target: 0,
            part: Vec::new(),
            search: None,
            spent: 0,
            patience: FIRST_PATIENCE,
            hard_size: None,
        }
    }

    fn run(&mut self, target: i64, budget: &mut Budget, end: u64) -> Verdict {
        if self.target != target {
            self.target = target;
            self.search = None;
        }
        while budget.within(end) {
            let before = budget.work();
            let search = self
                .search
                .get_or_insert_with(|| search_of(self.fixed, &self.part, target, self.rules, &mut self.random, budget));
            match search.run(budget, end) {
                Verdict::Refuted => return Verdict::Refuted,
                Verdict::Fits(starts) => {
                    if self.extend(&starts, budget) {
                        return Verdict::Fits(self.first_fit.starts.clone());
                    }
                    self.search = None;
                    self.spent = 0;
                }
                Verdict::Undecided => self.spent += budget.work() - before,
            }
            if self.spent > self.patience || self.part.len() > MAX_GRAPH_DEMANDS {
                self.prune();
            }
        }
        Verdict::Undecided
    }

    /// Cuts a part that is too hard back to the demands that failed most, to grow it again with
    /// more patience. Wide demands are in many failures anyway, so theirs count for less.
    fn prune(&mut self) {
        self.hard_size = Some(self.part.len());
        let failures = self.search.as_ref().map_or(&[][..], Rsap::failures);
        let blame = |(count, &d): (&f64, &u32)| (count / (self.fixed.widths[d as usize] as f64).sqrt(), d);
        let mut ranked: Vec<(f64, u32)> = failures.iter().zip(&self.part).map(blame).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        self.part = ranked.iter().take(ranked.len() * 3 / 5).map(|&(_, d)| d).collect();
        self.search = None;
        self.spent = 0;
        self.patience = self.patience.saturating_add(self.patience / 2);
    }

    /// Returns whether the rest fits around the part; if not, the part grows.
    fn extend(&mut self, part_starts: &[i64], budget: &mut Budget) -> bool {
        let fixed = self.fixed;
        // The part goes first, lowest first; the rest follows, widest first with noise.
        let noisy = |&width: &i64| (true, -((width as f64 * (1024.0 + 512.0 * self.random.unit())) as i64));
        let mut rank: Vec<(bool, i64)> = fixed.widths.iter().map(noisy).collect();
        for (&d, &start) in self.part.iter().zip(part_starts) {
            rank[d as usize] = (false, start);
        }
        let mut order = fixed.input_order();
        order.sort_by_key(|&d| rank[d as usize]);
        budget.spend(60 * order.len());
        let height = self.first_fit.run(fixed, &order, budget);
        let too_high = |d: &&u32| self.first_fit.starts[**d as usize] + fixed.widths[**d as usize] > self.target;
        let before = self.part.len();
        self.part.extend(order[before..].iter().filter(too_high).take(1 + before / DEMANDS_PER_NEWCOMER));
        height <= self.target
    }
}

impl Searcher for Growth<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let target = incumbent.lowest_target();
        match self.run(target, budget, end) {
            Verdict::Fits(starts) => incumbent.offer_starts(self.fixed.height(&starts), &starts),
            Verdict::Refuted => {
                let (bound, reason) = self.search.as_ref().expect("a search has refuted the part").refutation();
                incumbent.raise_bound(bound, reason.renumbered(&self.part, &self.fixed.links_of(&self.part)));
            }
            Verdict::Undecided => {}
        }
    }

    fn handicap(&self) -> u64 {
        let excess = self.hard_size.map_or(f64::INFINITY, |size| size as f64 / PROMISING_SIZE);
        ((excess * excess * excess * excess) as u64).clamp(1, MAX_HANDICAP)
    }
}

/// A small core for `target`, ascending: grown until refuted, then thinned, narrowest first.
pub(crate) fn smallest(
    fixed: &FixedRoutes,
    target: i64,
    rules: Rules,
    seed: u64,
    budget: &mut Budget,
) -> Option<Vec<u32>> {
    let began = budget.work();
    let mut growth = Growth::new(fixed, rules, seed);
    let Verdict::Refuted = growth.run(target, budget, u64::MAX) else { return None };
    let Growth { part: mut core, mut random, .. } = growth;
    let patience = FIRST_PATIENCE + 2 * (budget.work() - began);
    core.sort_by_key(|&d| fixed.widths[d as usize]);
    let mut needed = 0;
    while needed < core.len() && !budget.stopped() {
        let d = core.remove(needed);
        let end = budget.work() + patience;
        let verdict = search_of(fixed, &core, target, rules, &mut random, budget).run(budget, end);
        if !matches!(verdict, Verdict::Refuted) {
            core.insert(needed, d);
            needed += 1;
        }
    }
    core.sort_unstable();
    Some(core)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_is_exact, instance, model_of, with_fixed_routes};
    use serde_json::json;

    #[test]
    fn it_is_exact_by_itself() {
        assert_is_exact(with_fixed_routes, |run| {
            run.work(Growth::new(&run.shared.model.fixed_routes(), Rules::default(), 0), u64::MAX);
        });
    }

    #[test]
    fn the_smallest_core_has_only_the_demands_that_it_needs() {
        let routes = [json!(["x"]), json!(["x", "y"]), json!(["w"]), json!(["y", "z"]), json!(["z", "x"])];
        let demands = Vec::from_iter(
            routes.iter().zip([1, 3, 4, 3, 3]).map(|(links, slots)| json!({"slots": slots, "links": links})),
        );
        let fixed = model_of(&instance(json!({"demands": demands}))).fixed_routes();
        let core = |target| smallest(&fixed, target, Rules::default(), 0, &mut Budget::unlimited());
        assert_eq!([core(8), core(9)], [Some(vec![1, 3, 4]), None]);
    }
}
