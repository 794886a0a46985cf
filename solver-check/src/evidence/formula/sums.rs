//! The clauses that keep the cost within a limit: a counter over the sums that the demands so far can reach.
//!
//! A route's *extra* is its cost less that of its demand's cheapest.

use super::demand::Variables;
use super::literal::{Literal, SizeCounter, TRUE, Take};
use std::collections::{BTreeMap, BTreeSet};

/// A demand that has a route with an extra.
struct Stage {
    /// Each such extra, and that its route is taken.
    extras: Vec<(i64, Literal)>,
    /// For each sum within the limit, that some of the extras taken so far add up to it.
    reached: BTreeMap<i64, Literal>,
}

pub(super) struct Sums {
    /// What the demands cost without any extra.
    least: i64,
    limit: i64,
    stages: Vec<Stage>,
}

impl Sums {
    pub fn new(demands: &[Variables], limit: i64, counter: &mut SizeCounter) -> Option<Self> {
        let least = demands.iter().map(Variables::least_cost).sum();
        let mut stages = Vec::new();
        let mut sums = BTreeSet::from([0]);
        for own in demands {
            let cheapest = own.least_cost();
            let extras = own.route_costs().map(|(cost, taken)| (cost - cheapest, taken));
            let extras: Vec<(i64, Literal)> = extras.filter(|&(extra, _)| extra > 0).collect();
            if extras.is_empty() {
                continue;
            }
            counter.expect_clauses(sums.len() as u64 * (extras.len() as u64 + 1))?;
            for sum in sums.clone() {
                sums.extend(extras.iter().map(|(extra, _)| sum + extra).filter(|sum| least + sum <= limit));
            }
            let reached = sums.iter().map(|&sum| (sum, if sum == 0 { TRUE } else { counter.fresh() })).collect();
            stages.push(Stage { extras, reached });
        }
        Some(Self { least, limit, stages })
    }

    pub fn clauses(&self, add: &mut impl Take) -> Option<()> {
        if self.least > self.limit {
            return add(&[]);
        }
        let mut before = &BTreeMap::from([(0, TRUE)]);
        for Stage { extras, reached } in &self.stages {
            for (sum, &had) in before {
                add(&[-had, reached[sum]])?;
                for &(extra, taken) in extras {
                    add(&[-had, -taken, reached.get(&(sum + extra)).copied().unwrap_or(-TRUE)])?;
                }
            }
            before = reached;
        }
        Some(())
    }

    pub fn lower_clauses(&self, limit: i64, add: &mut impl Take) -> Option<()> {
        let Some(last) = self.stages.last().filter(|_| self.least <= limit) else {
            return if self.least > limit { add(&[]) } else { Some(()) };
        };
        last.reached.range(limit - self.least + 1..).try_for_each(|(_, &reached)| add(&[-reached]))
    }
}
