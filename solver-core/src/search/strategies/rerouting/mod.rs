//! Local search over routings, each of which is judged by how nearly the ejection search can pack it.
//!
//! A routing is one option for each demand. Where many links are nearly full, few routings keep the loads and the cost within
//! a target, and few of those can be packed. A search that changes options and starts in one move seldom has such a routing.
//!
//! It works in runs. A run draws a value to aim at, and begins with a routing in which few links are nearly full. Then it
//! changes a few routes at a time, for as long as little is left out. Each try to pack a routing is one turn, which cannot
//! pause. It proves nothing.

mod gauge;
mod packing;
mod pool;
mod routing;

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::{RouteOption, Target};
use crate::search::shared::{Shared, Trial};
use crate::search::strategies::ejection::MAX_HEIGHT;
use packing::{Effort, Packing, pack};
use routing::RouteSearch;
use solver_inputs::Random;

/// Steps for each demand: to find a routing, and to see whether a clique refutes it.
const ROUTING_STEPS: u64 = 20_000;
const CHECKING_STEPS: u64 = 3_000;
/// This share of the runs begins at the routes of the best allocation, and the others at the cheapest routes.
const SHARE_NEAR_THE_INCUMBENT: f64 = 0.3;
/// So many runs begin with only a quick try to pack. Those settle most instances, in less time than one thorough try takes.
const QUICK_RUNS: u64 = 4;
/// A run ends after this many tries without a gain, divided by the square of the least width that it has left out.
const PATIENCE: i64 = 400;
/// On average, a packing is kept if it leaves at most this much more width out than the last.
const MEAN_TOLERANCE: f64 = 2.0;
/// Where it finds no routing there may be none, which only the tree can show. So its steps then count for more.
const FAILURES_PER_HANDICAP: u64 = 3;
const MAX_HANDICAP: u64 = 16;

struct Run {
    /// The value that it aims at.
    value: i64,
    packing: Packing,
    least_width_out: i64,
    tries_without_gain: i64,
}

impl Run {
    fn is_worth_going_on(&self, incumbent: &Incumbent) -> bool {
        let patience = PATIENCE / self.least_width_out.saturating_mul(self.least_width_out);
        (incumbent.lowest_target()..=incumbent.highest_target()).contains(&self.value)
            && self.tries_without_gain < patience
    }

    /// Goes on from `packing`, unless that leaves far more out.
    fn consider(&mut self, packing: Packing, random: &mut Random) {
        if packing.width_out < self.least_width_out {
            self.least_width_out = packing.width_out;
            self.tries_without_gain = 0;
        }
        // The square gives a long tail, and unlike a logarithm it rounds alike on each platform.
        let chance = random.unit();
        let tolerance = 3.0 * MEAN_TOLERANCE * chance * chance;
        if (packing.width_out - self.packing.width_out) as f64 <= tolerance {
            self.packing = packing;
        }
    }
}

pub(crate) struct Rerouting<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    routing: RouteSearch<'a>,
    run: Option<Run>,
    /// The runs that have come as far as a packing.
    runs: u64,
    /// The runs in a row that have found no routing to begin with.
    failures: u64,
}

impl<'a> Rerouting<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self {
            shared,
            random: Random::new(seed),
            routing: RouteSearch::new(shared, !seed),
            run: None,
            runs: 0,
            failures: 0,
        }
    }

    /// Any value that would help, and more often a modest one.
    fn draw_value(&mut self, incumbent: &Incumbent) -> i64 {
        let highest = incumbent.highest_target();
        let count = (highest - incumbent.lowest_target()).max(0) + 1;
        let chance = self.random.unit();
        highest - (count as f64 * chance * chance.sqrt()) as i64
    }

    /// `None` if it finds no routing, or has no need to go on from it.
    fn begin_run(&mut self, incumbent: &Incumbent, budget: &mut Budget) -> Option<Run> {
        let value = self.draw_value(incumbent);
        let target = self.shared.model.target(value);
        let best = incumbent.best().allocation.clone();
        // Options that a tree could neither fit nor refute are within its rows, which is hard to reach otherwise.
        let undecided = self.shared.learned().undecided.take();
        match undecided {
            Some(options) => self.routing.begin_at(&options, target, budget),
            None if self.random.unit() < SHARE_NEAR_THE_INCUMBENT => {
                self.routing.begin_at(&best.options, target, budget)
            }
            None => self.routing.begin_anew(target, budget),
        }
        self.routing.level(budget);
        let options = self.finish_routing(budget);
        self.failures = if options.is_some() { 0 } else { self.failures + 1 };
        let options = options.filter(|options| self.is_worth_packing(options, target, incumbent, budget))?;
        self.runs += 1;
        let effort = if self.runs <= QUICK_RUNS { Effort::QUICK } else { Effort::THOROUGH };
        let packing = pack(self.shared.model, options, &best, target.height, effort, self.random.bits(), budget);
        Some(Run { value, least_width_out: packing.width_out, tries_without_gain: 0, packing })
    }

    /// Packs a routing near that of `run`.
    fn try_a_neighbour(&mut self, run: &mut Run, incumbent: &Incumbent, budget: &mut Budget) {
        run.tries_without_gain += 1;
        let target = self.shared.model.target(run.value);
        let last = &run.packing.allocation;
        self.routing.begin_at(&last.options, target, budget);
        self.routing.drive_off(run.packing.demand_to_move(&mut self.random), budget);
        let Some(options) = self.finish_routing(budget) else { return };
        if options != last.options && self.is_worth_packing(&options, target, incumbent, budget) {
            let packing =
                pack(self.shared.model, options, last, target.height, Effort::QUICK, self.random.bits(), budget);
            run.consider(packing, &mut self.random);
        }
    }

    fn finish_routing(&mut self, budget: &mut Budget) -> Option<Vec<RouteOption>> {
        let end = budget.work() + ROUTING_STEPS * self.shared.model.len() as u64;
        self.routing.finish(budget, end)
    }

    /// Whether a short exact search leaves `options` undecided. If it fits them, they are offered. A clique that refutes them
    /// becomes a row for later routings.
    fn is_worth_packing(
        &mut self,
        options: &[RouteOption],
        target: Target,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> bool {
        let steps = CHECKING_STEPS * options.len() as u64;
        let trial = self.shared.try_options(options, target.height, steps, self.random.bits(), incumbent, budget);
        matches!(trial, Trial::Undecided)
    }
}

impl Searcher for Rerouting<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let highest = incumbent.highest_target();
        if highest < incumbent.bound() || self.shared.model.target(highest).height > MAX_HEIGHT {
            return;
        }
        let Some(root) = self.shared.root() else { return };
        self.routing.catch_up(root, budget);
        self.run = match self.run.take().filter(|run| run.is_worth_going_on(incumbent)) {
            Some(mut run) => {
                self.try_a_neighbour(&mut run, incumbent, budget);
                Some(run)
            }
            None => self.begin_run(incumbent, budget),
        };
        if let Some(run) = self.run.take_if(|run| run.packing.width_out == 0) {
            incumbent.offer(run.packing.allocation);
        }
    }

    fn handicap(&self) -> u64 {
        (1 + self.failures / FAILURES_PER_HANDICAP).min(MAX_HANDICAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, in_a_band, with_choices};

    #[test]
    fn it_finds_most_optima_once_the_relaxation_is_solved() {
        for draw in [with_choices, in_a_band] {
            assert_finds_optima(80, draw, |run| {
                run.solve_root();
                run.work(Rerouting::new(run.shared, 0), 3_000_000);
            });
        }
    }
}
