//! The search of the method `rsap`: a complete search for an allocation within a target height.

mod brancher;
mod constraints;
mod descent;
mod nogoods;
mod separation;

pub(crate) use constraints::Constraints;

use crate::Rule;
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::{FirstFit, lowest_first};
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::luby;
use brancher::Brancher;
use descent::Descent;
use separation::Separation;
use solver_check::internal::Rules;
use std::sync::Arc;

/// Most searches end within these restarts, too soon for learned cliques to pay.
const RESTARTS_WITHOUT_SEPARATION: u64 = 2;

struct RestartPolicy {
    /// The failures in the shortest run between two restarts.
    restart_unit: u64,
    /// Nogoods are forgotten at this many premises.
    max_premises: usize,
}

/// An allocation is found early in a run or not at all, and few nogoods keep each step quick.
const TO_FIND: RestartPolicy = RestartPolicy { restart_unit: 60, max_premises: 10_000 };
/// A refutation must not do the same work twice.
const TO_REFUTE: RestartPolicy = RestartPolicy { restart_unit: 300, max_premises: 1_000_000 };

pub(crate) enum Verdict {
    Fits(Vec<i64>),
    Refuted,
    Undecided,
}

/// A search that can be paused and taken up again.
pub(crate) struct Rsap {
    descent: Descent,
    brancher: Brancher,
    separation: Option<Separation>,
    policy: RestartPolicy,
    restarts: u64,
    failures_left: u64,
}

impl Rsap {
    pub fn new(constraints: Arc<Constraints>, rules: Rules, target: i64, seed: u64) -> Self {
        Self {
            brancher: Brancher::new(&constraints.fixed, seed),
            separation: rules.has(Rule::Cliques).then(|| Separation::new(constraints.fixed.users.len(), !seed)),
            policy: if constraints.is_small() { TO_REFUTE } else { TO_FIND },
            descent: Descent::new(constraints, rules, target),
            restarts: 0,
            failures_left: 0,
        }
    }

    pub fn target(&self) -> i64 {
        self.descent.target
    }

    /// The bound that a refutation has shown. If a rank inequality shows it too, that is the reason.
    pub fn refutation(&self) -> (i64, Reason) {
        let constraints = &self.descent.constraints;
        if constraints.bound() > self.target() {
            (constraints.bound(), constraints.reason())
        } else {
            (self.target() + 1, Reason::Search)
        }
    }

    /// For each demand, its part in the recent failures.
    pub fn failures(&self) -> &[f64] {
        &self.brancher.demand_failures
    }

    /// Searches until the budget reaches `end`.
    pub fn run(&mut self, budget: &mut Budget, end: u64) -> Verdict {
        if self.descent.constraints.bound() > self.target() {
            return Verdict::Refuted;
        }
        while budget.within(end) {
            if !self.descent.propagate() {
                self.count_failure();
                if !self.descent.backtrack() {
                    return Verdict::Refuted;
                }
            } else if self.failures_left == 0 {
                self.restart(budget);
            } else if let Some(d) = self.brancher.next(&mut self.descent) {
                self.descent.place(d);
            } else {
                return Verdict::Fits(self.first_fit_of_permutation(budget));
            }
            budget.spend(20 + std::mem::take(&mut self.descent.steps));
        }
        Verdict::Undecided
    }

    fn count_failure(&mut self) {
        self.brancher.failed(&self.descent);
        if let Some(separation) = &mut self.separation {
            separation.failed(&self.descent);
        }
        self.failures_left = self.failures_left.saturating_sub(1);
        if self.descent.nogoods.size() > self.policy.max_premises {
            self.descent.nogoods.clear();
        }
    }

    fn restart(&mut self, budget: &mut Budget) {
        self.restarts += 1;
        self.failures_left = self.policy.restart_unit * luby(self.restarts);
        let mut learned = None;
        if let Some(separation) = &mut self.separation
            && self.restarts > RESTARTS_WITHOUT_SEPARATION
            && let Some(clique) = separation.missed_clique(&self.descent, budget)
        {
            learned = Some((clique, separation.make_room()));
        }
        self.descent.restart();
        if let Some((clique, link)) = learned {
            self.brancher.reset_link(link);
            self.descent.set_link(link, &clique);
        }
        self.brancher.restart(&self.descent);
    }

    /// First fit in order of the floors puts no demand above its floor, and may put some lower.
    fn first_fit_of_permutation(&self, budget: &mut Budget) -> Vec<i64> {
        let fixed = &self.descent.constraints.fixed;
        let mut first_fit = FirstFit::for_fixed(fixed);
        first_fit.run(fixed, &lowest_first(&self.descent.floors), &mut Budget::unlimited());
        budget.spend(100 * fixed.len());
        first_fit.starts
    }
}
