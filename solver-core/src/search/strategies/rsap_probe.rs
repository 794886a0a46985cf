//! Decides which target height a search by `rsap` asks about, and posts its answers.

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::{Aim, Searcher};
use crate::search::rsap::{Constraints, Rsap, Verdict};
use solver_inputs::Random;
use std::sync::Arc;

/// Steps that a target between the bounds gets before an easier one is tried.
const PATIENCE: u64 = 2_000_000;

/// Between the bounds it asks for the height halfway to the incumbent, and then closer and closer to that.
pub(crate) struct Probe {
    constraints: Arc<Constraints>,
    aim: Aim,
    random: Random,
    search: Option<Rsap>,
    spent: u64,
}

impl Probe {
    pub fn new(constraints: Arc<Constraints>, aim: Aim, seed: u64) -> Self {
        Self { constraints, aim, random: Random::new(seed), search: None, spent: 0 }
    }

    fn next_target(&mut self, incumbent: &Incumbent) -> i64 {
        let lowest = incumbent.lowest_target();
        let highest = incumbent.highest_target();
        let current = self.search.as_ref().map(Rsap::target).filter(|target| (lowest..=highest).contains(target));
        match current {
            _ if self.aim == Aim::Bound => lowest,
            None => (lowest + highest + 1) / 2,
            // The highest target is kept for good: it alone is sure to end in an answer that helps.
            Some(target) if self.spent < PATIENCE || target == highest => target,
            Some(target) => (target + highest + 1) / 2,
        }
    }
}

impl Searcher for Probe {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let target = self.next_target(incumbent);
        self.search.take_if(|search| search.target() != target);
        let search = self.search.get_or_insert_with(|| {
            self.spent = 0;
            Rsap::new(self.constraints.clone(), incumbent.settings.rules, target, self.random.bits())
        });
        let before = budget.work();
        match search.run(budget, end) {
            Verdict::Fits(starts) => incumbent.offer_starts(self.constraints.fixed.height(&starts), &starts),
            Verdict::Refuted => {
                let (bound, reason) = search.refutation();
                incumbent.raise_bound(bound, reason);
            }
            Verdict::Undecided => {
                self.spent += budget.work() - before;
                return;
            }
        }
        self.search = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::engine::graph::ConflictGraph;
    use crate::search::testing::{assert_is_exact, with_fixed_routes};

    #[test]
    fn it_is_exact_by_itself_at_either_aim() {
        for aim in [Aim::Bound, Aim::Between] {
            assert_is_exact(with_fixed_routes, |run| {
                let budget = &mut Budget::unlimited();
                let fixed = run.shared.model.fixed_routes();
                let graph = Arc::new(ConflictGraph::new(&fixed, budget));
                let constraints = Constraints::new(&fixed, graph, &[], run.incumbent.settings.rules, budget);
                run.work(Probe::new(Arc::new(constraints), aim, 0), u64::MAX);
            });
        }
    }
}
