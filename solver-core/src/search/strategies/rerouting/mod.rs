//! Local search over routings, each of which is judged by how nearly the ejection search can pack it.
//!
//! Where many links are nearly full, few routings keep the loads within the height, and few of those can be packed.
//! A search that changes routes and starts in one move is seldom among the first, and so misses the second.

mod pool;
mod routing;

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::{Allocation, RouteOption};
use crate::search::relaxation::Duals;
use crate::search::shared::{Shared, Trial};
use crate::search::strategies::ejection::{MAX_HEIGHT, Tuning, Walk};
use routing::RouteSearch;
use solver_inputs::Random;

/// Steps for each demand: to find a routing, to see whether a clique refutes it, and for the shortest try to pack it.
const ROUTING_STEPS: u64 = 15_000;
const CHECKING_STEPS: u64 = 3_000;
const PACKING_STEPS: u64 = 20_000;
/// A try that leaves less than this width out is made longer, up to so many times. Most successes come from those.
const PROMISING_WIDTH: f64 = 8.0;
const MOST_PROLONGING: f64 = 10.0;
/// On average, a partial is kept if it leaves at most this much more width out than the last.
const MEAN_TOLERANCE: f64 = 2.0;
/// Where it finds no routing there may be none, which only the tree can show. So its steps then count for more.
const FAILURES_PER_HANDICAP: u64 = 3;
const MAX_HANDICAP: u64 = 16;

/// An allocation within a height that leaves some demands out.
struct PartialAllocation {
    height: i64,
    allocation: Allocation,
    out: Vec<u32>,
    width_out: i64,
}

impl PartialAllocation {
    fn of(walk: &Walk, height: i64) -> Self {
        Self { height, allocation: walk.allocation(), out: walk.out().to_vec(), width_out: walk.width_out() }
    }
}

pub(crate) struct Rerouting<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    routing: RouteSearch<'a>,
    partial: Option<PartialAllocation>,
    /// The searches for a routing that have failed in a row.
    failures: u64,
}

impl<'a> Rerouting<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self { shared, random: Random::new(seed), routing: RouteSearch::new(shared, !seed), partial: None, failures: 0 }
    }

    /// A routing within `height`: near one that a tree has left undecided, near the partial's, or else any.
    fn next_routing(&mut self, height: i64, incumbent: &Incumbent, budget: &mut Budget) -> Option<Vec<RouteOption>> {
        let end = budget.work() + ROUTING_STEPS * self.shared.model.len() as u64;
        let undecided = self.shared.learned().undecided.take();
        match (undecided, &self.partial) {
            (Some(options), _) => self.routing.begin_at(&options, height, budget),
            (None, Some(partial)) => {
                self.routing.begin_at(&partial.allocation.options, height, budget);
                self.routing.drive_off(demand_to_move(partial, &mut self.random), budget);
            }
            (None, None) if self.failures.is_multiple_of(2) => {
                let options = incumbent.best().allocation.options.clone();
                self.routing.begin_at(&options, height, budget);
            }
            (None, None) => self.routing.begin_anew(height, budget),
        }
        let options = self.routing.finish(budget, end);
        self.failures = if options.is_some() { 0 } else { self.failures + 1 };
        options
    }

    /// The best partial that the ejection search finds on `options`. It starts with the others where `last` has them.
    fn pack(
        &mut self,
        options: Vec<RouteOption>,
        last: &Allocation,
        height: i64,
        budget: &mut Budget,
    ) -> PartialAllocation {
        let model = self.shared.model.with_only(options.iter().cloned(), height);
        let start = |d: usize| if options[d] == last.options[d] { last.starts[d] } else { height };
        let starts = (0..model.len()).map(start).collect();
        budget.spend(500 * model.len());
        let mut walk = Walk::new(&model, Tuning::FOR_SHORT_TRIES, self.random.bits());
        walk.load(Allocation { options, starts }, height, &Duals::default(), budget);

        let mut best = PartialAllocation::of(&walk, height);
        let began = budget.work();
        let end_after = |best: &PartialAllocation| {
            let promise = PROMISING_WIDTH / best.width_out as f64;
            let shortest = (PACKING_STEPS * model.len() as u64) as f64;
            began + (shortest * (promise * promise).clamp(1.0, MOST_PROLONGING)) as u64
        };
        while best.width_out > 0 && budget.within(end_after(&best)) {
            walk.make_move(budget);
            if walk.width_out() < best.width_out {
                best = PartialAllocation::of(&walk, height);
            }
        }
        best
    }

    fn accepts(&mut self, partial: &PartialAllocation) -> bool {
        // The square gives a long tail, and unlike a logarithm it rounds alike on each platform.
        let chance = self.random.unit();
        let tolerance = 3.0 * MEAN_TOLERANCE * chance * chance;
        self.partial.as_ref().is_none_or(|last| (partial.width_out - last.width_out) as f64 <= tolerance)
    }
}

/// The wider of two demands. Half of the time they are on a link of one that is left out.
fn demand_to_move(
    PartialAllocation { allocation: Allocation { options, .. }, out, .. }: &PartialAllocation,
    random: &mut Random,
) -> usize {
    let mut among: Vec<usize> = (0..options.len()).collect();
    if random.below(2) == 0 {
        let links = &options[out[random.index(out.len())] as usize].links;
        let link = links[random.index(links.len())];
        among.retain(|&d| options[d].links.has(link));
    }
    let [first, second] = [(); 2].map(|()| among[random.index(among.len())]);
    if options[first].width >= options[second].width { first } else { second }
}

impl Searcher for Rerouting<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let height = incumbent.highest_target();
        let Some(root) = self.shared.root().filter(|_| (incumbent.bound()..=MAX_HEIGHT).contains(&height)) else {
            return;
        };
        self.routing.catch_up(root, budget);
        self.partial.take_if(|partial| partial.height != height);

        let Some(options) = self.next_routing(height, incumbent, budget) else { return };
        if self.partial.as_ref().is_some_and(|partial| partial.allocation.options == options) {
            return;
        }
        let steps = CHECKING_STEPS * options.len() as u64;
        let seed = self.random.bits();
        let Trial::Undecided = self.shared.try_options(&options, height, steps, seed, incumbent, budget) else {
            return;
        };
        let last = match &self.partial {
            Some(partial) => partial.allocation.clone(),
            None => incumbent.best().allocation.clone(),
        };
        let partial = self.pack(options, &last, height, budget);
        if partial.out.is_empty() {
            incumbent.offer(partial.allocation);
        } else if self.accepts(&partial) {
            self.partial = Some(partial);
        }
    }

    fn handicap(&self) -> u64 {
        if self.partial.is_some() { 1 } else { (1 + self.failures / FAILURES_PER_HANDICAP).min(MAX_HANDICAP) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, with_choices};

    #[test]
    fn it_finds_most_optima_once_the_relaxation_is_solved() {
        assert_finds_optima(80, with_choices, |run| {
            run.solve_root();
            run.work(Rerouting::new(run.shared, 0), 3_000_000);
        });
    }
}
