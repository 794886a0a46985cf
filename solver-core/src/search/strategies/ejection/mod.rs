//! Ejection search: keeps an allocation within a target that leaves some demands out.
//!
//! A move puts one of those where the demands in its way have the least price, and lifts them out.
//! A price rises each time its demand is placed, so the demands that are hard to place come to stay.
//! When none is left out, the target falls. It proves nothing.

mod costs;
mod paths;
mod schedule;
mod tuning;
mod walk;
mod worth;

pub(super) use schedule::MAX_SLIDING;
pub(super) use tuning::Tuning;
pub(super) use walk::Walk;

use crate::Objective;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::Goal;
use crate::search::shared::Shared;

/// A move looks at each start, so a higher band is left to other strategies.
pub(super) const MAX_HEIGHT: i64 = 1 << 15;

pub(crate) struct Ejection<'a> {
    shared: &'a Shared<'a>,
    walk: Walk<'a>,
    /// The value that the walk is within. `None` until its first turn.
    within: Option<i64>,
    /// What the last allocation that it has found costs.
    last_cost: Option<i64>,
    /// Whether it has the duals of the relaxation.
    has_root: bool,
}

impl<'a> Ejection<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self::tuned(shared, Tuning::of(shared.model), seed)
    }

    pub(super) fn tuned(shared: &'a Shared<'a>, tuning: Tuning, seed: u64) -> Self {
        Self { shared, walk: Walk::new(shared.model, tuning, seed), within: None, last_cost: None, has_root: false }
    }

    fn start_from_the_incumbent(&mut self, value: i64, incumbent: &Incumbent, budget: &mut Budget) {
        let allocation = incumbent.best().allocation.clone();
        self.walk.load(allocation, value, &self.shared.duals(incumbent), budget);
        self.has_root = self.shared.root().is_some();
    }

    /// Blocking falls in many small steps, and each new start would forget the prices that the walk has learned. Under the
    /// other objectives, a new start helps it out of a dead end.
    fn may_go_on(&self, incumbent: &Incumbent) -> bool {
        self.shared.model.goal == Goal::Cost(Objective::Blocked)
            && self.has_root
            && self.last_cost == Some(incumbent.value())
    }
}

impl Searcher for Ejection<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let value = incumbent.highest_target();
        if value < incumbent.bound() || self.shared.model.target(value).height > MAX_HEIGHT {
            return;
        }
        match self.within.replace(value) {
            Some(within) if within == value => {}
            Some(within) if self.may_go_on(incumbent) => self.walk.lower_cost(within - value, budget),
            _ => self.start_from_the_incumbent(value, incumbent, budget),
        }
        if self.walk.is_hopeless() {
            return;
        }
        while !self.walk.out().is_empty() && budget.within(end) {
            self.walk.make_move(budget);
        }
        if self.walk.out().is_empty() {
            let allocation = self.walk.allocation();
            self.last_cost = Some(allocation.cost());
            incumbent.offer(allocation);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, in_a_band, with_choices, with_fixed_routes};

    #[test]
    fn it_finds_most_optima_of_fixed_routes_by_itself() {
        assert_finds_optima(90, with_fixed_routes, |run| run.work(Ejection::new(run.shared, 0), 3_000_000));
    }

    #[test]
    fn it_finds_most_optima_of_a_choice_of_routes_by_itself() {
        assert_finds_optima(90, with_choices, |run| run.work(Ejection::new(run.shared, 0), 3_000_000));
    }

    #[test]
    fn it_finds_most_optima_in_a_band_by_itself() {
        assert_finds_optima(80, in_a_band, |run| run.work(Ejection::new(run.shared, 0), 3_000_000));
    }
}
