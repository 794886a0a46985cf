//! Branch, price and cut over the routes. A case splits on whether one demand uses one link.
//!
//! Each split covers all choices, and a case is closed only by weights, or by the search for fixed
//! routes on links that the case makes sure. So a closed tree refutes its target, and a tree that
//! goes on decides each link of each demand in the end.

mod rows;
mod splits;

use super::balance::balance;
use super::case::Decision;
use super::relaxation::{Relaxation, Verdict};
use super::shared::{Advice, Shared, Trial};
use super::weights::Weights;
use crate::Rule;
use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::menu::Route;
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Reason, Row};
use crate::search::engine::worker::Strategy;
use crate::search::rsap::luby;
use crate::search::strategies::cores;
use crate::search::strategies::probe::Aim;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Steps that the first try at one choice of routes gets.
const FIRST_PATIENCE: u64 = 3_000_000;
/// Up to this many demands, the simplex method is quick from any start.
pub(super) const FEW_DEMANDS: usize = 500;
/// The splits in the shortest run between two restarts.
const RESTART_UNIT: u64 = 100;

/// A closed tree, with each split before its two cases: the decision as it is, then its opposite.
pub(crate) enum Step {
    Split(Decision),
    Weights(Vec<(Row, u32)>),
    /// These demands do not fit on the links that they are sure to use.
    Core(Vec<u32>),
}

struct Level {
    decision: Decision,
    /// Once the first case is closed, the levels on which that rests.
    first_case: Option<BTreeSet<usize>>,
    /// Where its split is in the record.
    recorded_at: usize,
}

pub(super) struct Tree<'a> {
    shared: &'a Shared<'a>,
    aim: Aim,
    random: Random,
    relaxation: Option<Relaxation<'a>>,
    levels: Vec<Level>,
    rounds: usize,
    patience: u64,
    restarts: u64,
    splits_left: u64,
    pub record: Option<Vec<Step>>,
}

impl<'a> Tree<'a> {
    pub fn new(shared: &'a Shared<'a>, aim: Aim, seed: u64) -> Self {
        let (random, levels) = (Random::new(seed), Vec::new());
        Self {
            shared,
            aim,
            random,
            relaxation: None,
            levels,
            rounds: 0,
            patience: FIRST_PATIENCE,
            restarts: 0,
            splits_left: 0,
            record: None,
        }
    }

    /// Works on the present case: adds rows to it, splits it or closes it.
    fn step(&mut self, relaxation: &mut Relaxation, board: &Board, meter: &mut Meter, end: u64) {
        match relaxation.solve(self.levels.is_empty(), meter, end) {
            Verdict::Paused => {}
            Verdict::Refuted(weights) => {
                if self.levels.is_empty() {
                    board.raise_bound(weights.bound(), Reason::Weights(weights.rows.clone()));
                }
                let rests_on = self.levels_behind(&weights, relaxation, meter);
                self.close(Step::Weights(weights.rows), rests_on, relaxation, board);
            }
            Verdict::Open => {
                if self.levels.is_empty() {
                    let shares = relaxation.shares().into_iter().map(|(d, (route, share))| (d, route.clone(), share));
                    let weights =
                        relaxation.weights().filter(|row| row.1 > 0.0).map(|(row, weight)| (row.clone(), weight));
                    self.shared.learned().advice =
                        Some(Arc::new(Advice { shares: shares.collect(), weights: weights.collect() }));
                }
                let rows = self.broken_rows(relaxation, board, meter);
                if self.add_rows(rows, relaxation, meter) {
                    self.rounds += 1;
                } else if let Some(decision) = self.most_telling_split(relaxation, meter) {
                    self.split(decision, relaxation);
                } else {
                    self.try_whole_routes(relaxation, board, meter);
                }
            }
        }
    }

    fn abandon(&mut self, relaxation: &mut Relaxation) {
        self.levels.drain(..).rev().for_each(|level| relaxation.decide(level.decision, false));
    }

    fn split(&mut self, decision: Decision, relaxation: &mut Relaxation) {
        self.levels.push(Level { decision, first_case: None, recorded_at: self.record.as_ref().map_or(0, Vec::len) });
        self.record.iter_mut().for_each(|record| record.push(Step::Split(decision)));
        relaxation.decide(decision, true);
        (self.rounds, self.splits_left) = (0, self.splits_left.saturating_sub(1));
    }

    /// The solution has one route for each demand. If those do not fit, it closes the case in which a core keeps its own.
    fn try_whole_routes(&mut self, relaxation: &mut Relaxation, board: &Board, meter: &mut Meter) {
        let (menu, target) = (self.shared.menu, relaxation.target);
        let routes: Vec<Route> = relaxation.shares().into_iter().map(|(_, (route, _))| route.clone()).collect();
        let began = meter.work();
        let (reason, stack) =
            match self.shared.try_routes(&routes, target, self.patience, self.random.bits(), board, meter) {
                Trial::Fits => return,
                Trial::Undecided => {
                    // The tree at the bound must settle these routes. The other restarts, and may find easier ones.
                    (self.patience, self.splits_left) = (self.patience.saturating_add(self.patience / 2), 0);
                    return;
                }
                Trial::Refuted { reason, stack } => (reason, stack),
            };
        if self.rounds < 2 * rows::ROUNDS[0]
            && self.add_rows(stack.into_iter().map(Row::plain).collect(), relaxation, meter)
        {
            return self.rounds += 1;
        }
        let problem = menu.routed(&routes);
        let mut core = match reason {
            Reason::Load => problem.users[problem.busiest_links()[0]].to_vec(),
            Reason::Clique(members) => members,
            Reason::Crowd { crowd, .. } => crowd.members,
            _ => {
                let steps = FIRST_PATIENCE + 20 * (meter.work() - began);
                let core = meter.for_at_most(steps, |meter| cores::smallest(&problem, target, board.options, meter));
                core.unwrap_or_else(|| problem.input_order())
            }
        };
        core.dedup();
        // The last split is undone first, and the narrowest demand is the likeliest to move.
        core.sort_by_key(|&d| -routes[d as usize].width);
        for d in core.iter().map(|&d| d as usize) {
            while let Some(decision) = relaxation.restrictions[d].towards(menu, d, &routes[d]) {
                self.split(decision, relaxation);
            }
        }
        let rests_on = (0..self.levels.len()).filter(|&at| core.contains(&self.levels[at].decision.demand)).collect();
        self.close(Step::Core(core), rests_on, relaxation, board);
    }

    /// The levels without which `weights` would not refute the case, as far as one pass from the last shows.
    fn levels_behind(&self, weights: &Weights, relaxation: &Relaxation, meter: &mut Meter) -> BTreeSet<usize> {
        let (mut restrictions, mut prices) = (relaxation.restrictions.clone(), weights.prices.clone());
        let mut pricing = weights.pricing(self.shared.menu);
        let mut needed = |&at: &usize| {
            let (decision, d) = (self.levels[at].decision, self.levels[at].decision.demand as usize);
            restrictions[d].remove(decision);
            let before = std::mem::replace(&mut prices[d], pricing.cheapest(d, &restrictions[d], meter).unwrap_or(0.0));
            meter.spend(prices.len());
            let needed = prices[d] < before && !weights.refute(relaxation.target, prices.iter().sum());
            if needed {
                prices[d] = before;
                restrictions[d].add(decision);
            }
            needed
        };
        (0..self.levels.len()).rev().filter(&mut needed).collect()
    }

    /// Goes on to the next open case. What does not rest on a split closes both of its cases.
    fn close(&mut self, leaf: Step, mut rests_on: BTreeSet<usize>, relaxation: &mut Relaxation, board: &Board) {
        let mut closed_from = self.record.as_ref().map_or(0, Vec::len);
        self.record.iter_mut().zip([leaf]).for_each(|(record, leaf)| record.push(leaf));
        self.rounds = 0;
        while let Some(mut level) = self.levels.pop() {
            relaxation.decide(level.decision, false);
            let needed = rests_on.remove(&self.levels.len()) || !board.options.rules.has(Rule::Backjump);
            match level.first_case.take() {
                _ if !needed => {
                    self.record.iter_mut().for_each(|record| drop(record.drain(level.recorded_at..closed_from)))
                }
                Some(first_case) => rests_on.extend(first_case),
                None => {
                    (level.decision, level.first_case) = (level.decision.opposite(), Some(rests_on));
                    relaxation.decide(level.decision, true);
                    return self.levels.push(level);
                }
            }
            closed_from = level.recorded_at;
        }
        board.refute(relaxation.target);
    }
}

impl Strategy for Tree<'_> {
    /// On a large problem, nearly all that the tree will show comes from its first relaxation.
    fn handicap(&self, _steps: u64) -> u64 {
        if self.shared.menu.len() > FEW_DEMANDS && self.shared.learned().advice.is_some() { 6 } else { 1 }
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        // Until the other tree has solved the relaxation, this one would only do the same.
        if self.aim == Aim::Between && self.shared.learned().advice.is_none() {
            return;
        }
        let mut relaxation = self.relaxation.take().unwrap_or_else(|| {
            let mut start = board.best().routes.clone();
            if start.len() > FEW_DEMANDS {
                balance(self.shared.menu, &mut start, board, meter);
                // Level routes are a far better start for local search than first fit's.
                self.shared.try_routes(&start, board.lowest_target(), FIRST_PATIENCE, board.seed, board, meter);
            }
            Relaxation::new(self.shared.menu, &start, board.lowest_target(), meter)
        });
        let useful = board.lowest_target()..=board.highest_target();
        let mut target = relaxation.target;
        if self.aim == Aim::Bound {
            target = *useful.start();
        } else if self.splits_left == 0 || !useful.contains(&target) {
            self.restarts += 1;
            self.splits_left = RESTART_UNIT * luby(self.restarts);
            target = useful.start() + self.random.below((useful.end() - useful.start()).max(0) as u64 + 1) as i64;
            self.abandon(&mut relaxation);
        }
        if relaxation.target != target {
            self.abandon(&mut relaxation);
            let rows = relaxation.rows.iter().filter(|row| row.skip == 0).cloned().collect();
            relaxation.set_rows(rows, target, meter);
            self.rounds = 0;
        }
        while meter.within(end)
            && (board.bound()..board.height()).contains(&target)
            && (self.aim == Aim::Bound || self.splits_left > 0)
        {
            self.step(&mut relaxation, board, meter, end);
        }
        self.relaxation = Some(relaxation);
    }
}
