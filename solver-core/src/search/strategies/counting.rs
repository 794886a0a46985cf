//! Works out the fractional colouring bound, once. Searches cannot count, so they are slow to refute what it does.

use crate::search::bounds::colouring::Colouring;
use crate::search::engine::board::Board;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::reason::Reason;
use crate::search::engine::worker::Strategy;
use std::ops::ControlFlow;

pub(crate) enum Counting<'a> {
    Waiting(&'a Problem),
    Running(Box<Colouring<'a>>),
    Done,
}

impl Strategy for Counting<'_> {
    fn wait(&self) -> u64 {
        20_000_000
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        match self {
            Self::Waiting(problem) => *self = Self::Running(Box::new(Colouring::new(problem, meter))),
            Self::Running(colouring) => {
                if let ControlFlow::Break(crowd) = colouring.run(board.lowest_target(), meter, end) {
                    crowd
                        .into_iter()
                        .for_each(|crowd| board.raise_bound(crowd.bound, Reason::Crowd { crowd, links: Vec::new() }));
                    *self = Self::Done;
                }
            }
            Self::Done => {}
        }
    }
}
