//! What the strategies for routes learn, and how they try one choice of routes.

use super::cuts::{clique_around, odd_set_of};
use crate::Method;
use crate::search::engine::board::Board;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Reason, Row, Stack};
use crate::search::fixed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_STACKS: usize = 2_000;

#[derive(Default)]
pub(super) struct Learned {
    /// Cliques and odd sets that some routes overfilled. The list only grows.
    pub stacks: Vec<Stack>,
    pub advice: Option<Arc<Advice>>,
}

/// A solution of the relaxation, and the weights that led to its target.
pub(super) struct Advice {
    pub shares: Vec<(usize, Route, f64)>,
    pub weights: Vec<(Row, f64)>,
}

pub(super) struct Shared<'a> {
    pub menu: &'a Menu,
    pub method: Method,
    pub learned: Mutex<Learned>,
}

pub(super) enum Trial {
    Fits,
    Refuted { reason: Reason, stack: Option<Stack> },
    Undecided,
}

impl Shared<'_> {
    pub fn learned(&self) -> MutexGuard<'_, Learned> {
        self.learned.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn learn(&self, stack: &Stack) {
        let stacks = &mut self.learned().stacks;
        if stacks.len() < MAX_STACKS && !stacks.contains(stack) {
            stacks.push(stack.clone());
        }
    }

    /// Gives the search for fixed routes up to `steps` steps to fit `routes` within `target`.
    pub fn try_routes(
        &self,
        routes: &[Route],
        target: i64,
        steps: u64,
        seed: u64,
        board: &Board,
        meter: &mut Meter,
    ) -> Trial {
        let problem = self.menu.routed(routes);
        meter.spend(2_000 + 100 * routes.len());
        let mut first_fit = FirstFit::new(&problem);
        first_fit.run(&problem.widest_first(), meter);
        let aside = board.aside(&problem, first_fit.into_starts(), target, seed);
        meter.for_at_most(steps, |meter| fixed::search(&problem, &aside, self.method, meter));
        let best = aside.best();
        board.offer_routed(routes, &best.starts);
        if aside.bound() <= target {
            return if aside.height() <= target { Trial::Fits } else { Trial::Undecided };
        }
        let stack = match &best.reason {
            Reason::Clique(members) => clique_around(self.menu, members.iter().map(|&d| &routes[d as usize]), meter),
            Reason::Crowd { crowd, .. } => odd_set_of(crowd),
            _ => None,
        };
        stack.iter().for_each(|stack| self.learn(stack));
        Trial::Refuted { reason: best.reason.clone(), stack }
    }
}
