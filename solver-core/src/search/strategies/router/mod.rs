//! Route, then assign: finds short routes that keep each link and each learned inequality within a height, and
//! hands them to the search for fixed routes. It proves nothing.

mod pool;
mod rerouting;
mod routing;

pub(crate) use rerouting::Rerouting;

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::{Aim, Searcher, luby};
use crate::search::shared::Shared;
use routing::RouteSearch;
use solver_inputs::Random;

/// The steps of the shortest attempt, for each pair of demands: enough for some descents of RSAP.
const STEPS_PER_PAIR: u64 = 500;

pub(crate) struct Router<'a> {
    shared: &'a Shared<'a>,
    aim: Aim,
    random: Random,
    routing: RouteSearch<'a>,
    attempts: u64,
}

impl<'a> Router<'a> {
    pub fn new(shared: &'a Shared<'a>, aim: Aim, seed: u64) -> Self {
        Self { shared, aim, random: Random::new(seed), routing: RouteSearch::new(shared, !seed), attempts: 0 }
    }
}

impl Searcher for Router<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let Some(root) = self.shared.root() else { return };
        self.routing.catch_up(root, budget);
        let mut height = incumbent.lowest_target();
        let highest = incumbent.highest_target();
        if self.aim == Aim::Between {
            height += self.random.below((highest - height).max(0) as u64 + 1) as i64;
        }
        self.attempts += 1;
        let pairs = (self.shared.model.len().min(3_000).pow(2) as u64).max(1_000);
        let steps = luby(self.attempts) * STEPS_PER_PAIR * pairs;
        self.routing.begin_anew(height, budget);
        if let Some(options) = self.routing.finish(budget, budget.work() + steps) {
            self.shared.try_options(&options, height, steps, self.random.bits(), incumbent, budget);
        }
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
            run.work(Router::new(run.shared, Aim::Bound, 0), 3_000_000);
        });
    }
}
