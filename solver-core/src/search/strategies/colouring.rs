//! Works out the fractional colouring bound, once. Searches cannot count, so they are slow to refute what it does.

use crate::search::bounds::colouring::Colouring;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::Searcher;
use crate::search::model::FixedRoutes;
use std::ops::ControlFlow;

pub(crate) enum ColouringBound<'a> {
    Waiting(&'a FixedRoutes),
    Running(Box<Colouring<'a>>),
    Done,
}

impl Searcher for ColouringBound<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        match self {
            Self::Waiting(fixed) => *self = Self::Running(Box::new(Colouring::new(fixed, budget))),
            Self::Running(colouring) => {
                let ControlFlow::Break(found) = colouring.run(incumbent.lowest_target(), budget, end) else { return };
                if let Some(counted) = found {
                    incumbent.raise_bound(counted.height, Reason::rank(counted.inequality));
                }
                *self = Self::Done;
            }
            Self::Done => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{instance, least_cost, run, with_fixed_routes};
    use serde_json::json;

    fn bound_of(instance: &crate::Instance) -> u64 {
        let bound = run(instance, |run| {
            let fixed = run.shared.model.fixed_routes();
            run.incumbent.raise_bound(fixed.load_bound(), Reason::Given);
            run.work(ColouringBound::Waiting(&fixed), 3_000_000);
            run.bound().unwrap()
        });
        bound.unwrap()
    }

    #[test]
    fn it_sees_that_a_slot_serves_two_demands_of_a_five_cycle() {
        let demands = Vec::from_iter((0..10).map(|d| json!({"slots": 1, "links": [d % 5, (d + 1) % 5]})));
        assert_eq!(bound_of(&instance(json!({"demands": demands}))), 5);
    }

    #[test]
    fn it_is_never_above_the_optimum() {
        for instance in (0..100).map(with_fixed_routes) {
            assert!(Some(bound_of(&instance)) <= least_cost(&instance), "{:?}", instance.name());
        }
    }
}
