//! Local search for short routes that keep each link and each learned inequality within a height.

use super::pool::{PricedRoute, RoutePool};
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{Rounding, Row};
use crate::search::model::RouteOption;
use crate::search::shared::{RootSolution, Shared};
use solver_inputs::Random;
use std::sync::Arc;

/// A route costs its slots times its links, and up to this share more, so that attempts differ.
const NOISE: f64 = 0.3;
/// On top comes its price at the relaxation's duals, times up to this.
const MOST_STEERING: f64 = 1.5;
/// What one unit too much costs at first, the most by which that rises at once, and where the attempt is given up.
const FIRST_PENALTY: f64 = 0.1;
const MOST_RISE: f64 = 0.6;
const LAST_PENALTY: f64 = 1e30;
/// The row that was hardest to relieve starts with this much more penalty. The last attempt has this part in that.
const PENALTY_OF_STRAIN: f64 = 2.0;
const PART_OF_THE_LAST_ATTEMPT: f64 = 0.2;
/// A route that a demand is driven off costs as much as this many more links.
const LINKS_OF_A_DETOUR: f64 = 10.0;

struct Move {
    route: usize,
    /// By how much it lowers cost and penalties.
    gain: f64,
}

pub(super) struct RouteSearch<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    root: Option<Arc<RootSolution>>,
    pool: RoutePool<'a>,
    chosen: Vec<usize>,
    /// For each row: the demands that may use it, its load beyond the limit, and what one unit too much on it costs.
    users: Vec<Vec<u32>>,
    overloads: Vec<i64>,
    penalties: Vec<f64>,
    /// For each row, how hard it was to relieve of late, from 0 to 1.
    strains: Vec<f64>,
}

impl<'a> RouteSearch<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self {
            shared,
            random: Random::new(seed),
            root: None,
            pool: RoutePool::empty(shared.model),
            chosen: Vec::new(),
            users: Vec::new(),
            overloads: Vec::new(),
            penalties: Vec::new(),
            strains: Vec::new(),
        }
    }

    /// Takes in what has been learned since the last attempt.
    pub fn catch_up(&mut self, root: Arc<RootSolution>, budget: &mut Budget) {
        if self.root.is_none() {
            self.pool.fill(&mut self.random, budget);
        }
        let new = self.shared.learned().inequalities[self.pool.learned.len()..].to_vec();
        self.pool.learn(new, budget);
        if !self.root.as_ref().is_some_and(|known| Arc::ptr_eq(known, &root)) {
            self.pool.follow(&root, budget);
            self.root = Some(root);
        }
    }

    /// Begins an attempt with each demand on its cheapest route.
    pub fn begin_anew(&mut self, height: i64, budget: &mut Budget) {
        self.draw_costs();
        let cheapest = |own: &Vec<PricedRoute>| (0..own.len()).min_by(|&a, &b| own[a].cost.total_cmp(&own[b].cost));
        self.chosen = self.pool.of_demands.iter().filter_map(cheapest).collect();
        self.load_rows(height, budget);
    }

    /// Begins an attempt with the demands on `options`.
    pub fn begin_at(&mut self, options: &[RouteOption], height: i64, budget: &mut Budget) {
        self.chosen = options.iter().enumerate().map(|(d, option)| self.pool.number_of(d, option)).collect();
        self.draw_costs();
        self.load_rows(height, budget);
    }

    /// Moves `d` to its best other route, and makes it slow to come back in this attempt.
    pub fn drive_off(&mut self, d: usize, budget: &mut Budget) {
        let PricedRoute { option, cost, .. } = &mut self.pool.of_demands[d][self.chosen[d]];
        *cost += LINKS_OF_A_DETOUR * option.width as f64;
        let best = self.best_move(d, budget);
        self.choose(d, best.route);
    }

    /// Routes within the attempt's height, if it finds them before the budget reaches `end`.
    pub fn finish(&mut self, budget: &mut Budget, end: u64) -> Option<Vec<RouteOption>> {
        let is_within = self.relieve_rows(budget, end);
        let highest = self.penalties.iter().copied().fold(FIRST_PENALTY, f64::max);
        for (strain, penalty) in self.strains.iter_mut().zip(&self.penalties) {
            *strain += PART_OF_THE_LAST_ATTEMPT * (penalty / highest - *strain);
        }
        if !is_within {
            return None;
        }
        self.shorten_routes(budget);
        Some((0..self.chosen.len()).map(|d| self.present(d).option.clone()).collect())
    }

    fn draw_costs(&mut self) {
        let steering = MOST_STEERING * self.random.unit();
        for PricedRoute { option, price, cost, .. } in self.pool.of_demands.iter_mut().flatten() {
            *cost = option.width as f64 * option.links.len() as f64 * (1.0 + NOISE * self.random.unit())
                + steering * *price;
        }
    }

    fn load_rows(&mut self, height: i64, budget: &mut Budget) {
        let model = self.shared.model;
        let of_links =
            (0..model.link_count as u32).map(|link| Row::link(link).limit(model.target(height), &model.closures));
        let of_learned = self.pool.learned.iter().map(|learned| learned.limit(Rounding::NONE, height, &model.closures));
        self.overloads = of_links.chain(of_learned).map(|limit| -limit).collect();
        for d in 0..self.chosen.len() {
            self.shift_load(d, 1);
        }
        self.users = self.pool.users();
        self.strains.resize(self.overloads.len(), 0.0);
        self.penalties = self.strains.iter().map(|strain| FIRST_PENALTY + PENALTY_OF_STRAIN * strain).collect();
        budget.spend(40 * self.pool.count());
    }

    fn present(&self, d: usize) -> &PricedRoute {
        &self.pool.of_demands[d][self.chosen[d]]
    }

    fn shift_load(&mut self, d: usize, sign: i64) {
        let PricedRoute { option, rows, .. } = &self.pool.of_demands[d][self.chosen[d]];
        for &row in rows {
            self.overloads[row as usize] += sign * option.width;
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
        for (index, PricedRoute { option, rows, cost, .. }) in self.pool.of_demands[d].iter().enumerate() {
            let penalty = |&row: &u32| {
                let over = (self.overloads[row as usize] + option.width).clamp(0, option.width);
                over as f64 * self.penalties[row as usize]
            };
            budget.spend(10 + 3 * rows.len());
            let total = cost + rows.iter().map(penalty).sum::<f64>();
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
            let overfull: Vec<usize> = (0..self.overloads.len()).filter(|&row| self.overloads[row] > 0).collect();
            budget.spend(50 + self.overloads.len());
            let Some(&row) = overfull.get(self.random.index(overfull.len())) else { return true };
            let mut best: Option<(usize, Move)> = None;
            for at in 0..self.users[row].len() {
                let d = self.users[row][at] as usize;
                budget.spend(8);
                if self.present(d).rows.contains(&(row as u32)) {
                    let own = self.best_move(d, budget);
                    if own.gain > best.as_ref().map_or(0.0, |(_, best)| best.gain) {
                        best = Some((d, own));
                    }
                }
            }
            match best {
                Some((d, best)) => self.choose(d, best.route),
                None if self.penalties[row] < LAST_PENALTY => {
                    self.penalties[row] *= 1.0 + MOST_RISE * self.random.unit()
                }
                None => return false,
            }
        }
        false
    }

    /// Takes each cheaper route that overfills nothing.
    fn shorten_routes(&mut self, budget: &mut Budget) {
        self.penalties.fill(LAST_PENALTY);
        for d in 0..self.chosen.len() {
            let best = self.best_move(d, budget);
            if best.gain > 1e-9 {
                self.choose(d, best.route);
            }
        }
    }
}
