//! The moves of the ejection search.

use super::costs::Costs;
use super::schedule::{Bystanders, MAX_SLIDING, Schedule};
use super::tuning::Tuning;
use super::worth::Worth;
use crate::search::engine::budget::Budget;
use crate::search::model::{Allocation, Demand, Goal, Model, RouteOption};
use crate::search::relaxation::Duals;
use solver_inputs::Random;

/// The share of a rise that is left after as many moves as there are demands.
const DECAY: f32 = 0.7;
/// A demand with more options than this tries only those that it took last, and now and then another.
const MAX_OPTIONS_TRIED: usize = 9;
const OPTIONS_KEPT: usize = 4;
/// The weights of a reduced cost, which take turns. The best one differs from instance to instance by a factor of 30.
const STEERINGS: [f32; 4] = [12.0, 100.0, 3.0, 40.0];
const ROUNDS_OF_A_STEERING: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// What its cheapest option is worth.
    base: f32,
    /// What lifting it out costs.
    pub price: f32,
    /// What that costs on top while it is at home, since it must then move.
    at_home: f32,
    /// The number of the last option on which it was met, so that it is paid for only once.
    met_on: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Bid {
    price: f32,
    pub start: i32,
}

const NO_BID: Bid = Bid { price: f32::INFINITY, start: 0 };

/// From each node to one target. Each is empty until it is needed.
#[derive(Clone, Default)]
pub(super) struct Distances {
    pub worth: Vec<u64>,
    pub metres: Vec<u64>,
}

pub(crate) struct Walk<'a> {
    pub(super) model: &'a Model,
    pub(super) random: Random,
    /// For each demand, the options to try. Where those are not all, they are the ones that it took last, latest first.
    pools: Vec<Vec<RouteOption>>,
    /// For each node, once they are needed.
    pub(super) distances: Vec<Distances>,
    pub(super) worth: Worth,
    pub(super) tuning: Tuning,
    pub(super) schedule: Schedule,
    costs: Costs,
    out: Vec<u32>,
    pub(super) standings: Vec<Standing>,
    options_tried: u32,
    moves: usize,
    /// For each start, how its price differs from that of the start below.
    changes: Vec<f32>,
}

fn tries_all_options(demand: &Demand) -> bool {
    demand.free.is_none() && demand.options.len() <= MAX_OPTIONS_TRIED
}

impl<'a> Walk<'a> {
    pub fn new(model: &'a Model, tuning: Tuning, seed: u64) -> Self {
        Self {
            model,
            random: Random::new(seed),
            pools: Vec::new(),
            distances: Vec::new(),
            worth: Worth::default(),
            tuning,
            schedule: Schedule::default(),
            costs: Costs::default(),
            out: Vec::new(),
            standings: Vec::new(),
            options_tried: 0,
            moves: 0,

            changes: Vec::new(),
        }
    }

    /// Starts from `allocation`, with demands left out until the rest is within `value`.
    pub fn load(&mut self, allocation: Allocation, value: i64, duals: &Duals, budget: &mut Budget) {
        let model = self.model;
        let worth = Worth::new(self.model, duals, self.tuning);
        if worth.of_links != self.worth.of_links {
            self.distances = vec![Distances::default(); model.network.node_count()];
        }
        self.worth = worth;
        if self.pools.is_empty() {
            let served = |demand: &'a Demand| demand.options.iter().filter(|option| !option.is_blocked());
            self.pools =
                model.demands.iter().map(|demand| served(demand).take(MAX_OPTIONS_TRIED).cloned().collect()).collect();
        }
        let standing = |pool: &Vec<RouteOption>| {
            let base = pool.iter().map(|option| self.worth.of(option)).fold(f32::MAX, f32::min);

            Standing { base, price: base, at_home: 0.0, met_on: self.options_tried }
        };
        self.standings = self.pools.iter().map(standing).collect();

        for (d, option) in allocation.options.iter().enumerate() {
            self.note_option(d, option);
        }
        let least_cost = |(demand, taken): (&Demand, &RouteOption)| {
            demand.options.iter().map(|option| option.cost).fold(taken.cost, i64::min)
        };
        let target = model.target(value);
        self.costs = Costs::new(
            model.demands.iter().zip(&allocation.options).map(least_cost).collect(),
            &allocation,
            target.cost,
        );
        (self.schedule, self.out) =
            Schedule::new(allocation, model.link_count, target.height as i32, model.len() <= MAX_SLIDING, budget);
        for &d in &self.out {
            self.costs.remove(d);
        }
        self.settle_costs(budget);
    }

    /// Goes on as it is, with a target that costs `amount` less.
    pub fn lower_cost(&mut self, amount: i64, budget: &mut Budget) {
        self.costs.lower_target(amount);
        self.settle_costs(budget);
    }

    /// Whether no move can bring it within its value.
    pub fn is_hopeless(&self) -> bool {
        self.costs.is_hopeless()
    }

    /// The demands that are left out.
    pub fn out(&self) -> &[u32] {
        &self.out
    }

    pub fn width_out(&self) -> i64 {
        self.out.iter().map(|&d| self.schedule.options[d as usize].width).sum()
    }

    /// In it, each demand that is left out starts at the height, where they may overlap.
    pub fn allocation(&self) -> Allocation {
        let mut allocation = self.schedule.allocation();
        for &d in &self.out {
            allocation.starts[d as usize] = self.schedule.height.into();
        }
        allocation
    }

    fn steering(&self) -> f32 {
        STEERINGS[self.moves / (ROUNDS_OF_A_STEERING * self.standings.len()) % STEERINGS.len()]
    }

    fn note_option(&mut self, d: usize, option: &RouteOption) {
        let standing = &mut self.standings[d];
        standing.at_home = if option.is_home { standing.base } else { 0.0 };
    }

    fn price_of_freeing(&self, d: u32) -> f32 {
        self.standings[d as usize].price + (-self.worth.regrets[d as usize]).max(0.0)
    }

    /// Lifts out demands until the others cost no more than the target.
    fn settle_costs(&mut self, budget: &mut Budget) {
        while self.costs.overdraft() > 0 {
            budget.spend(4 * self.costs.spender_count());
            let price = |d: u32| self.price_of_freeing(d);
            let Some((d, _)) = self.costs.cheapest_to_free(self.costs.overdraft(), price) else { return };
            self.costs.remove(d);
            self.schedule.lift(d, budget);
            self.out.push(d);
        }
    }

    /// The best start for `d` on `option`, unless its toll alone is `to_beat` or more.
    fn bid(&mut self, d: usize, option: &RouteOption, to_beat: Bid, budget: &mut Budget) -> Bid {
        let Some(shortfall) = self.costs.shortfall(d, option).filter(|_| option.fits(self.schedule.height.into()))
        else {
            return NO_BID;
        };
        let mut toll = self.worth.toll(d, option, self.steering());
        if toll >= to_beat.price {
            return NO_BID;
        }
        if shortfall > 0 {
            budget.spend(4 * self.costs.spender_count());
            let freeing = self.costs.cheapest_to_free(shortfall, |other| self.price_of_freeing(other));
            toll += freeing.map_or(f32::INFINITY, |(_, price)| price);
        }
        if option.is_blocked() {
            return Bid { price: toll + self.worth.regrets[d].max(0.0), start: 0 };
        }
        let start_count = self.schedule.height - option.width as i32 + 1;
        self.price_starts(option, start_count, budget);
        let mut best = NO_BID;
        let mut price = toll;
        let mut noise = self.random.bits() as u32 | 1;
        // The noise only breaks ties.
        let grain = toll * 1e-12;

        let mut summed_to = 0;
        for interval in option.starts.intervals().iter().take_while(|interval| interval.first < start_count.into()) {
            let first = interval.first as usize;
            let end = (interval.last + 1).min(start_count.into()) as usize;
            price += self.changes[summed_to..first].iter().sum::<f32>();
            for (change, start) in self.changes[first..end].iter().zip(first as i32..) {
                // Where nothing slides, a start in the middle of a gap would cut it in two.
                if *change == 0.0 && !self.schedule.slides && start > first as i32 {
                    continue;
                }
                price += change;
                noise = noise.wrapping_mul(0x9e37_79b9);
                let noisy = price + grain * noise as f32;
                if noisy < best.price {
                    best = Bid { price: noisy, start };
                }
            }
            summed_to = end;
        }
        best
    }

    /// Fills `changes` from the demands that would be in the way of `option`.
    fn price_starts(&mut self, option: &RouteOption, start_count: i32, budget: &mut Budget) {
        self.changes.clear();
        self.changes.resize(start_count as usize + 1, 0.0);
        self.options_tried = self.options_tried.wrapping_add(1);
        for &link in option.links.iter() {
            for &other in &self.schedule.users[link as usize] {
                let span = self.schedule.spans[other as usize];
                let standing = &mut self.standings[other as usize];
                let from = (span.latest_start(self.schedule.height) - option.width as i32 + 1).max(0);
                let to = span.earliest_end().min(start_count);
                let price = if standing.met_on == self.options_tried { 0.0 } else { standing.price + standing.at_home };
                standing.met_on = self.options_tried;
                self.changes[from.min(to) as usize] += price;
                self.changes[to as usize] -= price;
            }
            budget.spend(5 + 2 * self.schedule.users[link as usize].len());
        }
        budget.spend(40 + start_count as usize);
    }

    /// Now and then, an option of `d` beyond its pool: any that it lists, or a new path.
    fn fresh_option(&mut self, d: usize, best: Bid, budget: &mut Budget) -> Option<RouteOption> {
        let demand = &self.model.demands[d];
        let Some(free) = &demand.free else {
            // They are listed cheapest and shortest first.
            let skewed = self.random.unit() * self.random.unit();
            return Some(demand.options[(skewed * demand.options.len() as f64) as usize].clone());
        };
        self.fresh_path(free, best, budget)
    }

    /// Places one of the demands that are left out, of which there must be some.
    pub fn make_move(&mut self, budget: &mut Budget) {
        let draws = (0..self.tuning.draws).map(|_| self.random.index(self.out.len()));
        let price_at = |&at: &usize| self.standings[self.out[at] as usize].price;
        let at = draws.max_by(|a, b| price_at(a).total_cmp(&price_at(b))).unwrap_or(0);
        let d = self.out[at] as usize;
        let model = self.model;
        let demand = &model.demands[d];
        let mut pool = std::mem::take(&mut self.pools[d]);
        let mut best = NO_BID;
        let mut best_index = 0;
        for (index, option) in pool.iter().enumerate() {
            let bid = self.bid(d, option, best, budget);
            if bid.price < best.price {
                best = bid;
                best_index = index;
            }
        }
        if !tries_all_options(demand) {
            let fresh = self.fresh_option(d, best, budget);
            if let Some(option) = fresh.filter(|option| !option.is_blocked() && !pool.contains(option)) {
                let bid = self.bid(d, &option, best, budget);
                if bid.price < best.price {
                    best = bid;
                    best_index = pool.len();
                }
                pool.push(option);
            }
            pool[..=best_index].rotate_right(1);
            pool.truncate(OPTIONS_KEPT);
            best_index = 0;
        }
        let mut option = pool[best_index].clone();
        self.pools[d] = pool;
        if let Some(blocked) = demand.blocked() {
            let bid = self.bid(d, blocked, best, budget);
            if bid.price < best.price {
                best = bid;
                option = blocked.clone();
            }
        }
        budget.spend(50);
        if best.price < f32::INFINITY {
            self.out.swap_remove(at);
            self.place(d as u32, option, best.start, budget);
        }
    }

    fn place(&mut self, d: u32, option: RouteOption, start: i32, budget: &mut Budget) {
        let bystanders = if self.moves.is_multiple_of(2) { Bystanders::GoOver } else { Bystanders::GoUnder };
        let first_lifted = self.out.len();
        self.note_option(d as usize, &option);
        self.schedule.place(d, option, start, bystanders, &mut self.out, budget);
        if self.model.goal != Goal::Height {
            for &lifted in &self.out[first_lifted..] {
                self.costs.remove(lifted);
            }
            // It is paid for by the others, and does not push itself out again.
            let price = std::mem::replace(&mut self.standings[d as usize].price, f32::MAX);
            self.costs.add(d, &self.schedule.options[d as usize]);
            self.settle_costs(budget);
            self.standings[d as usize].price = price;
        }

        let standing = &mut self.standings[d as usize];
        standing.price += self.tuning.rise * standing.base;
        self.moves += 1;
        if self.moves.is_multiple_of(self.standings.len()) {
            for Standing { base, price, .. } in &mut self.standings {
                *price = *base + (*price - *base) * DECAY;
            }
        }
    }
}
