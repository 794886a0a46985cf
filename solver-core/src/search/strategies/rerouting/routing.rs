//! Local search for routes that keep each link, each learned inequality and the cost within a target. It avoids filling a
//! link that need not be full. An attempt is one such search, from its own first routes and with its own noise.

use super::gauge::Gauge;
use super::pool::{PricedRoute, RoutePool};
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::Row;
use crate::search::model::{RouteOption, Target};
use crate::search::shared::{RootSolution, Shared};
use solver_inputs::Random;
use std::sync::Arc;

/// A route is charged its slots times its links, and up to this share more, so that attempts differ.
const NOISE: f64 = 0.3;
/// On top comes its price at the relaxation's duals, times one of these. Near the bound only the relaxation's own options
/// will do, which takes a high one. Further from it, a low one leaves more room on the links.
const STEERINGS: [f64; 5] = [10.0, 100.0, 300.0, 1_000.0, 3_000.0];
/// The most by which a penalty rises at once, as a share of itself.
const MOST_RISE: f64 = 2.0;
/// Far higher penalties would drown the prices. So once one is this many times the steering, all fall to this share.
const HIGHEST_PENALTY: f64 = 3.0;
const SHARE_AFTER_EASING: f64 = 0.03;
/// No saving pays for a slot too much at this penalty.
const FORBIDDING_PENALTY: f64 = 1e30;
/// A move is the best among this many of the demands that may use an overfull row.
const USERS_TRIED: usize = 40;
const SWEEPS_TO_LEVEL: usize = 2;
/// A route that a demand is driven off is charged as much as this many more links.
const LINKS_OF_A_DETOUR: f64 = 10.0;

struct Move {
    route: usize,
    /// By how much it lowers the charges.
    gain: f64,
}

pub(super) struct RouteSearch<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    root: Option<Arc<RootSolution>>,
    pool: RoutePool<'a>,
    chosen: Vec<usize>,
    steering: f64,
    /// For each row: how full it is, and the demands that may use it.
    gauges: Vec<Gauge>,
    users: Vec<Vec<u32>>,
}

impl<'a> RouteSearch<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self {
            shared,
            random: Random::new(seed),
            root: None,
            pool: RoutePool::empty(shared.model),
            chosen: Vec::new(),
            steering: 0.0,
            gauges: Vec::new(),
            users: Vec::new(),
        }
    }

    /// Takes in what has been learned since the last attempt.
    pub fn catch_up(&mut self, root: Arc<RootSolution>, budget: &mut Budget) {
        if self.root.is_none() {
            self.pool.fill(&mut self.random, budget);
        }
        let new = self.shared.learned().inequalities[self.pool.learned_count..].to_vec();
        self.pool.learn(new, budget);
        if !self.root.as_ref().is_some_and(|known| Arc::ptr_eq(known, &root)) {
            self.pool.follow(&root, budget);
            self.root = Some(root);
        }
    }

    /// Begins an attempt with each demand on the route for which it is charged least.
    pub fn begin_anew(&mut self, target: Target, budget: &mut Budget) {
        self.draw_charges();
        let cheapest = |own: &Vec<PricedRoute>| (0..own.len()).min_by(|&a, &b| own[a].charge.total_cmp(&own[b].charge));
        self.chosen = self.pool.of_demands.iter().filter_map(cheapest).collect();
        self.load_rows(target, budget);
    }

    /// Begins an attempt with the demands on `options`.
    pub fn begin_at(&mut self, options: &[RouteOption], target: Target, budget: &mut Budget) {
        self.chosen = options.iter().enumerate().map(|(d, option)| self.pool.number_of(d, option)).collect();
        self.draw_charges();
        self.load_rows(target, budget);
    }

    /// Moves demands off crowded rows while the penalties are still low. Later, the full rows leave them little choice.
    pub fn level(&mut self, budget: &mut Budget) {
        for _ in 0..SWEEPS_TO_LEVEL {
            self.take_each_gain(budget);
        }
    }

    /// Moves `d` to its best other route, and makes it slow to come back in this attempt.
    pub fn drive_off(&mut self, d: usize, budget: &mut Budget) {
        let PricedRoute { option, charge, .. } = &mut self.pool.of_demands[d][self.chosen[d]];
        *charge += LINKS_OF_A_DETOUR * option.width as f64;
        let best = self.best_move(d, budget);
        self.choose(d, best.route);
    }

    /// Routes within the attempt's target, if it finds them before the budget reaches `end`.
    pub fn finish(&mut self, budget: &mut Budget, end: u64) -> Option<Vec<RouteOption>> {
        if !self.relieve_rows(budget, end) {
            return None;
        }
        for gauge in &mut self.gauges {
            gauge.penalty = FORBIDDING_PENALTY;
        }
        self.take_each_gain(budget);
        Some((0..self.chosen.len()).map(|d| self.present(d).option.clone()).collect())
    }

    fn draw_charges(&mut self) {
        self.steering = STEERINGS[self.random.index(STEERINGS.len())];
        for PricedRoute { option, price, charge, .. } in self.pool.of_demands.iter_mut().flatten() {
            let area = option.width as f64 * option.links.len() as f64;
            *charge = area * (1.0 + NOISE * self.random.unit()) + self.steering * *price;
        }
    }

    fn load_rows(&mut self, target: Target, budget: &mut Budget) {
        let empty_gauge = |row: &Row| {
            let limit = row.limit(target, &self.shared.model.closures);
            if *row == Row::Cost { Gauge::of_cost(limit, self.pool.slots_per_cost) } else { Gauge::of_slots(limit) }
        };
        self.gauges = self.pool.rows.iter().map(empty_gauge).collect();
        for d in 0..self.chosen.len() {
            self.shift_load(d, 1);
        }
        self.users = self.pool.users();
        budget.spend(40 * self.pool.count());
    }

    fn present(&self, d: usize) -> &PricedRoute {
        &self.pool.of_demands[d][self.chosen[d]]
    }

    fn shift_load(&mut self, d: usize, sign: i64) {
        for &(row, load) in &self.pool.of_demands[d][self.chosen[d]].loads {
            self.gauges[row as usize].overload += sign * load;
        }
    }

    fn choose(&mut self, d: usize, route: usize) {
        self.shift_load(d, -1);
        self.chosen[d] = route;
        self.shift_load(d, 1);
    }

    /// To the best other route of `d`.
    fn best_move(&mut self, d: usize, budget: &mut Budget) -> Move {
        self.shift_load(d, -1);
        let mut present = 0.0;
        let mut lowest = f64::INFINITY;
        let mut best = self.chosen[d];
        for (index, PricedRoute { loads, charge, .. }) in self.pool.of_demands[d].iter().enumerate() {
            budget.spend(10 + 4 * loads.len());
            let total = charge + loads.iter().map(|&(row, load)| self.gauges[row as usize].charge(load)).sum::<f64>();
            if index == self.chosen[d] {
                present = total;
            } else if total < lowest {
                lowest = total;
                best = index;
            }
        }
        self.shift_load(d, 1);
        Move { route: best, gain: present - lowest }
    }

    /// Moves demands off overfull rows, whose penalties rise while none can move. Returns whether none is left.
    fn relieve_rows(&mut self, budget: &mut Budget, end: u64) -> bool {
        while budget.within(end) {
            let overfull: Vec<usize> = (0..self.gauges.len()).filter(|&row| self.gauges[row].overload > 0).collect();
            budget.spend(50 + self.gauges.len());
            let Some(&row) = overfull.get(self.random.index(overfull.len())) else { return true };
            match self.best_move_on(row, budget) {
                Some((d, best)) => self.choose(d, best.route),
                None => self.raise_penalty(row),
            }
        }
        false
    }

    /// The demand that gains most by moving, of some that load `row`.
    fn best_move_on(&mut self, row: usize, budget: &mut Budget) -> Option<(usize, Move)> {
        let count = self.users[row].len();
        let first = self.random.index(count);
        let mut best: Option<(usize, Move)> = None;
        for at in first..first + count.min(USERS_TRIED) {
            let d = self.users[row][at % count] as usize;
            budget.spend(8);
            if self.present(d).loads_row(row) {
                let own = self.best_move(d, budget);
                if own.gain > best.as_ref().map_or(0.0, |(_, best)| best.gain) {
                    best = Some((d, own));
                }
            }
        }
        best
    }

    fn raise_penalty(&mut self, row: usize) {
        self.gauges[row].penalty *= 1.0 + MOST_RISE * self.random.unit();
        if self.gauges[row].penalty > HIGHEST_PENALTY * self.steering {
            for gauge in &mut self.gauges {
                gauge.ease(SHARE_AFTER_EASING);
            }
        }
    }

    /// Moves each demand in turn to the route for which it is charged least.
    fn take_each_gain(&mut self, budget: &mut Budget) {
        let count = self.chosen.len();
        let first = self.random.index(count);
        for d in (first..count).chain(0..first) {
            let best = self.best_move(d, budget);
            if best.gain > 1e-9 {
                self.choose(d, best.route);
            }
        }
    }
}
