//! Decides which target height an RSAP search asks about, and posts its answers.

use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::meter::Meter;
use crate::search::engine::worker::{Strategy, fading};
use crate::search::rsap::{Layout, Rsap, Verdict};
use std::sync::Arc;

/// Steps that a target between the bounds gets before an easier one is tried.
const PATIENCE: u64 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// At the bound, where most optima are and pruning is strongest.
    Bound,
    /// Halfway to the best allocation, then closer and closer to it.
    Between,
}

pub(crate) struct Probe {
    layout: Arc<Layout>,
    aim: Aim,
    random: Random,
    search: Option<Rsap>,
    spent: u64,
}

impl Probe {
    pub fn new(layout: Arc<Layout>, aim: Aim, seed: u64) -> Self {
        Self { layout, aim, random: Random::new(seed), search: None, spent: 0 }
    }

    fn next_target(&mut self, board: &Board) -> i64 {
        let (lowest, highest) = (board.lowest_target(), board.highest_target());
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

impl Strategy for Probe {
    fn handicap(&self, steps: u64) -> u64 {
        fading(steps)
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        let target = self.next_target(board);
        self.search.take_if(|search| search.target() != target);
        let search = self.search.get_or_insert_with(|| {
            self.spent = 0;
            Rsap::new(self.layout.clone(), board.options.rules, target, self.random.bits())
        });
        let before = meter.work();
        match search.run(meter, end) {
            Verdict::Fits(starts) => board.offer(&self.layout.problem, &starts),
            Verdict::Refuted => {
                let (bound, reason) = search.refutation();
                board.raise_bound(bound, reason);
            }
            Verdict::Undecided => return self.spent += meter.work() - before,
        }
        self.search = None;
    }
}
