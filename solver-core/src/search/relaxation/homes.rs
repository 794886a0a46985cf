//! The relaxation where demands have homes.
//!
//! At first a demand that leaves its home pays and vanishes. Only one that mostly leaves becomes *active*: it gets
//! columns for its starts, and a row for each home that it could displace.

use super::displacement::clashes_of;
use super::program::Column;
use super::{Feasibility, Relaxation, Share};
use crate::search::engine::budget::Budget;
use crate::search::model::{Model, RouteOption};

/// A demand becomes active once this much of it is not at home. The many that leave by less would only slow each run.
const SHARE_THAT_ACTIVATES: f64 = 0.3;
/// The runs of the gradient method on one case: at least, at most, and at most where its bound is over the target.
const LEAST_RUNS: usize = 2;
const MOST_RUNS: usize = 10;
const MOST_RUNS_WHILE_OVER: usize = 50;
/// It gives a case up if the bound would not reach the target in so many runs that each gain as much as the last.
const RUNS_AHEAD: f64 = 3.0;

impl Relaxation<'_> {
    pub(super) fn solve_roughly(&mut self, budget: &mut Budget, end: u64) -> Feasibility {
        while budget.within(end) {
            let before = self.excess();
            let gradient = self.program.gradient.as_mut().expect("this grain has the gradient method");
            budget.spend(gradient.run(&self.program.simplex) + self.program.simplex.take_work());
            let cost = gradient.cost;
            self.steps += 1;
            let excess = self.excess();
            let is_over = excess > self.program.least_sure_excess();
            if is_over
                && let Some(feasibility @ (Feasibility::Refuted(_) | Feasibility::Paused)) =
                    self.at_the_optimum(false, budget)
            {
                return feasibility;
            }
            // The cost of the shares and the bound close in on the optimum from either side, but not steadily.
            let of_shares = self.program.beyond_target(cost);
            let highest_likely =
                (of_shares + (of_shares - excess).abs() / 2.0).max(excess + RUNS_AHEAD * (excess - before).abs());
            let is_in_doubt = self.steps < LEAST_RUNS || highest_likely >= 0.0;
            if !is_in_doubt || self.steps >= if is_over { MOST_RUNS_WHILE_OVER } else { MOST_RUNS } {
                self.steps = 0;
                return Feasibility::Open;
            }
        }
        Feasibility::Paused
    }

    /// The shares that take slots: all but those of the demands that have vanished.
    pub fn placed_shares(&self) -> Vec<Share<'_>> {
        let mut shares = self.shares();
        shares.retain(|share| self.program.gradient.is_none() || share.option.is_home || self.is_active[share.demand]);
        shares
    }

    /// Returns whether any demand has become active.
    pub fn activate_those_that_leave(&mut self, budget: &mut Budget) -> bool {
        let model = self.model;
        let mut away = vec![0.0; model.len()];
        for share in self.shares().iter().filter(|share| !share.option.is_home && !self.is_active[share.demand]) {
            away[share.demand] += share.share;
        }
        budget.spend(30 * model.len());
        let leaving = Vec::from_iter((0..model.len()).filter(|&d| away[d] >= SHARE_THAT_ACTIVATES));
        for &d in &leaving {
            self.is_active[d] = true;
            for row in clashes_of(model, d) {
                budget.spend(self.program.add_row(row));
            }
            for option in model.demands[d].options.iter().filter(|option| !option.is_home) {
                for start in starts_that_displace_least(model, d, option) {
                    let column = Column { demand: d, option: option.clone(), start };
                    if !self.program.has_column(&column) {
                        self.program.add_column(column);
                    }
                    budget.spend(2_000);
                }
            }
            self.update_columns(d);
        }
        !leaving.is_empty()
    }
}

/// The starts of `option` at which demand `d` displaces some homes and not, at a start nearby, only a part of those.
fn starts_that_displace_least(model: &Model, d: usize, option: &RouteOption) -> Vec<i64> {
    let homes = Vec::from_iter(model.homes().filter(|&(other, home)| other != d && option.links.meets(&home.links)));
    let resting = homes.iter().map(|(_, home)| option.starts.next_from(home.window.from + home.width));
    let mut starts: Vec<i64> = resting.chain(option.starts.intervals().iter().map(|interval| interval.first)).collect();
    starts.retain(|start| start + option.width <= model.band);
    starts.sort_unstable();
    starts.dedup();
    // Each of these starts has left a home behind. It is no worse than the one below, unless it has come to another.
    let meets_more = |lower: i64, start: i64| {
        homes.iter().any(|(_, home)| (lower..start).contains(&(home.window.from - option.width)))
    };
    let is_needed = |&at: &usize| starts.get(at + 1).is_none_or(|&next| meets_more(starts[at], next));
    (0..starts.len()).filter(is_needed).map(|at| starts[at]).collect()
}
