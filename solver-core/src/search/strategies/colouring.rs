//! Works out the fractional colouring bound, once. Searches cannot count, so they are slow to refute what it does.

use crate::search::bounds::colouring::Colouring;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::Strategy;
use crate::search::model::FixedRoutes;
use std::ops::ControlFlow;

pub(crate) enum ColouringBound<'a> {
    Waiting(&'a FixedRoutes),
    Running(Box<Colouring<'a>>),
    Done,
}

impl Strategy for ColouringBound<'_> {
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
