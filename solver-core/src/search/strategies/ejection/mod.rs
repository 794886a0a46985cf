//! Ejection search: keeps an allocation within a target that leaves some demands out.
//!
//! A move puts one of those where the demands in its way have the least price, and lifts them out.
//! A price rises each time its demand is placed, so the demands that are hard to place come to stay.
//! When none is left out, the target falls. It proves nothing.

mod costs;
mod paths;
mod schedule;

mod worth;

use crate::random::Random;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Strategy;
use crate::search::model::{Demand, Goal, Model, RouteOption};
use crate::search::shared::Shared;
use costs::Costs;
use paths::Distances;
use schedule::{Bystanders, Schedule};

use worth::Worth;

/// A move looks at each start, so a higher band is left to other strategies.
const MAX_HEIGHT: i64 = 1 << 15;

/// Up to this many demands, those in the way may slide. That makes better moves, but dearer ones.
const MAX_SLIDING: usize = 1_500;

/// The share of a rise that is left after as many moves as there are demands.
const DECAY: f32 = 0.7;
/// The share of an option's own worth that a move pays for it, which keeps routes short.
const TOLL: f32 = 0.35;

/// A demand with more options than this tries only those that it took last, and now and then another.
const MAX_OPTIONS_TRIED: usize = 9;
const OPTIONS_KEPT: usize = 4;

struct Tuning {
    /// What each placement adds to a price, as a share of its base.
    rise: f32,
    /// Of so many demands that are out, the dearest moves next.
    draws: usize,
}

impl Tuning {
    fn of(model: &Model) -> Self {
        let has_one_width = model.demands.windows(2).all(|pair| pair[0].narrowest() == pair[1].narrowest());
        match model.goal {
            Goal::Cost(_) => UNDER_A_COST,
            Goal::Height if !model.has_choices() => ON_FIXED_ROUTES,
            Goal::Height if has_one_width => OF_ONE_WIDTH,
            Goal::Height => OF_SEVERAL_WIDTHS,
        }
    }
}

/// A faster rise makes the search forget what packs well.
const ON_FIXED_ROUTES: Tuning = Tuning { rise: 0.07, draws: 2 };
const OF_ONE_WIDTH: Tuning = Tuning { rise: 0.13, draws: 1 };
/// A wide demand must change its route before the narrow ones fit, and only high prices make it.
const OF_SEVERAL_WIDTHS: Tuning = Tuning { rise: 0.6, draws: 3 };
/// Under a cost, high prices would drown the regrets.
const UNDER_A_COST: Tuning = Tuning { rise: 0.25, draws: 1 };

#[derive(Clone, Copy)]
struct Standing {
    /// What its cheapest option is worth.
    base: f32,
    /// What lifting it out costs.
    price: f32,
    /// The number of the last option on which it was met, so that it is paid for only once.
    met_on: u32,
}

#[derive(Clone, Copy)]
struct Bid {
    price: f32,
    start: i32,
}

const NO_BID: Bid = Bid { price: f32::INFINITY, start: 0 };

pub(crate) struct Ejection<'a> {
    shared: &'a Shared<'a>,
    model: &'a Model,
    random: Random,
    /// For each demand, the options to try. Where those are not all, they are the ones that it took last, latest first.
    pools: Vec<Vec<RouteOption>>,
    /// For each node, once they are needed.
    distances: Vec<Distances>,

    worth: Worth,
    tuning: Tuning,
    /// With the value that it is within. `None` until its first turn, and during a turn.
    schedule: Option<(Schedule, i64)>,
    costs: Costs,
    out: Vec<u32>,
    standings: Vec<Standing>,
    options_tried: u32,

    moves: usize,
    /// For each start, how its price differs from that of the start below.
    changes: Vec<f32>,
}

fn tries_all_options(demand: &Demand) -> bool {
    demand.free.is_none() && demand.options.len() <= MAX_OPTIONS_TRIED
}

impl<'a> Ejection<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self {
            shared,
            model: shared.model,
            random: Random::new(seed),
            pools: Vec::new(),
            distances: Vec::new(),

            worth: Worth::default(),
            tuning: Tuning::of(shared.model),
            schedule: None,
            costs: Costs::default(),
            out: Vec::new(),
            standings: Vec::new(),
            options_tried: 0,
            moves: 0,
            changes: Vec::new(),
        }
    }

    /// Starts from the incumbent, with demands left out until the rest is within `value`.
    fn load(&mut self, value: i64, incumbent: &Incumbent, budget: &mut Budget) -> Schedule {
        let (model, best) = (self.model, incumbent.best());
        let (allocation, reason) = (best.allocation.clone(), best.reason.clone());
        drop(best);
        let duals = self.shared.root().map_or_else(|| worth::duals_in(&reason), |root| root.duals.clone());
        let worth = Worth::new(model, &duals);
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
            Standing { base, price: base, met_on: self.options_tried }
        };
        self.standings = self.pools.iter().map(standing).collect();

        let least_cost = |(demand, taken): (&Demand, &RouteOption)| {
            demand.options.iter().map(|option| option.cost).fold(taken.cost, i64::min)
        };
        let target = model.target(value);
        self.costs = Costs::new(
            model.demands.iter().zip(&allocation.options).map(least_cost).collect(),
            &allocation,
            target.cost,
        );
        let (mut schedule, out) =
            Schedule::new(allocation, model.link_count, target.height as i32, model.len() <= MAX_SLIDING, budget);
        for &d in &out {
            self.costs.remove(d);
        }
        self.out = out;
        self.settle_costs(&mut schedule, budget);
        schedule
    }

    fn price_of_freeing(&self, d: u32) -> f32 {
        self.standings[d as usize].price + (-self.worth.regrets[d as usize]).max(0.0)
    }

    /// Lifts out demands until the others cost no more than the target.
    fn settle_costs(&mut self, schedule: &mut Schedule, budget: &mut Budget) {
        while self.costs.overdraft() > 0 {
            budget.spend(4 * self.costs.spender_count());
            let price = |d: u32| self.price_of_freeing(d);
            let Some((d, _)) = self.costs.cheapest_to_free(self.costs.overdraft(), price) else { return };
            self.costs.remove(d);
            schedule.lift(d, budget);
            self.out.push(d);
        }
    }

    /// The best start for `d` on `option`.
    fn bid(&mut self, schedule: &Schedule, d: usize, option: &RouteOption, budget: &mut Budget) -> Bid {
        let Some(shortfall) = self.costs.shortfall(d, option).filter(|_| option.fits(schedule.height.into())) else {
            return NO_BID;
        };
        let mut toll = TOLL * self.worth.of(option);
        if shortfall > 0 {
            budget.spend(4 * self.costs.spender_count());
            let freeing = self.costs.cheapest_to_free(shortfall, |other| self.price_of_freeing(other));
            toll += freeing.map_or(f32::INFINITY, |(_, price)| price);
        }
        if option.is_blocked() {
            return Bid { price: toll + self.worth.regrets[d].max(0.0), start: 0 };
        }
        let start_count = schedule.height - option.width as i32 + 1;
        self.price_starts(schedule, option, start_count, budget);
        let (mut best, mut price, mut noise) = (NO_BID, toll, self.random.bits() as u32 | 1);
        // The noise only breaks ties.
        let grain = toll * 1e-12;

        let mut summed_to = 0;
        for window in option.starts.windows().iter().take_while(|window| window.first < start_count.into()) {
            let (first, end) = (window.first as usize, (window.last + 1).min(start_count.into()) as usize);
            price += self.changes[summed_to..first].iter().sum::<f32>();
            for (change, start) in self.changes[first..end].iter().zip(first as i32..) {
                // Where nothing slides, a start in the middle of a gap would cut it in two.
                if *change == 0.0 && !schedule.slides && start > first as i32 {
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
    fn price_starts(&mut self, schedule: &Schedule, option: &RouteOption, start_count: i32, budget: &mut Budget) {
        self.changes.clear();
        self.changes.resize(start_count as usize + 1, 0.0);
        self.options_tried = self.options_tried.wrapping_add(1);
        for &link in option.links.iter() {
            for &other in &schedule.users[link as usize] {
                let (span, standing) = (schedule.spans[other as usize], &mut self.standings[other as usize]);
                let from = (span.latest_start(schedule.height) - option.width as i32 + 1).max(0);
                let to = span.earliest_end().min(start_count);
                let price = if standing.met_on == self.options_tried { 0.0 } else { standing.price };
                standing.met_on = self.options_tried;
                self.changes[from.min(to) as usize] += price;
                self.changes[to as usize] -= price;
            }
            budget.spend(5 + 2 * schedule.users[link as usize].len());
        }
        budget.spend(40 + start_count as usize);
    }

    /// Now and then, an option of `d` beyond its pool: any that it lists, or a new path.
    fn fresh_option(&mut self, schedule: &Schedule, d: usize, best: Bid, budget: &mut Budget) -> Option<RouteOption> {
        let demand = &self.model.demands[d];
        let Some(free) = &demand.free else {
            // They are listed cheapest and shortest first.
            let skewed = self.random.unit() * self.random.unit();
            return Some(demand.options[(skewed * demand.options.len() as f64) as usize].clone());
        };
        self.fresh_path(schedule, free, best, budget)
    }

    fn make_move(&mut self, schedule: &mut Schedule, budget: &mut Budget) {
        let draws = (0..self.tuning.draws).map(|_| self.random.index(self.out.len()));
        let price_at = |&at: &usize| self.standings[self.out[at] as usize].price;
        let at = draws.max_by(|a, b| price_at(a).total_cmp(&price_at(b))).unwrap_or(0);
        let (d, model) = (self.out[at] as usize, self.model);
        let (demand, mut pool) = (&model.demands[d], std::mem::take(&mut self.pools[d]));
        let (mut best, mut best_index) = (NO_BID, 0);
        for (index, option) in pool.iter().enumerate() {
            let bid = self.bid(schedule, d, option, budget);
            if bid.price < best.price {
                best = bid;
                best_index = index;
            }
        }
        if !tries_all_options(demand) {
            let fresh = self.fresh_option(schedule, d, best, budget);
            if let Some(option) = fresh.filter(|option| !option.is_blocked() && !pool.contains(option)) {
                let bid = self.bid(schedule, d, &option, budget);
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
            let bid = self.bid(schedule, d, blocked, budget);
            if bid.price < best.price {
                best = bid;
                option = blocked.clone();
            }
        }
        budget.spend(50);
        if best.price < f32::INFINITY {
            self.out.swap_remove(at);
            self.place(schedule, d as u32, option, best.start, budget);
        }
    }

    fn place(&mut self, schedule: &mut Schedule, d: u32, option: RouteOption, start: i32, budget: &mut Budget) {
        let bystanders = if self.moves.is_multiple_of(2) { Bystanders::GoOver } else { Bystanders::GoUnder };
        let first_lifted = self.out.len();
        schedule.place(d, option, start, bystanders, &mut self.out, budget);
        if self.model.goal != Goal::Height {
            for &lifted in &self.out[first_lifted..] {
                self.costs.remove(lifted);
            }
            // It is paid for by the others, and does not push itself out again.
            let price = std::mem::replace(&mut self.standings[d as usize].price, f32::MAX);
            self.costs.add(d, &schedule.options[d as usize]);
            self.settle_costs(schedule, budget);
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

impl Strategy for Ejection<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let value = incumbent.highest_target();
        if value < incumbent.bound() || self.model.target(value).height > MAX_HEIGHT {
            return;
        }
        let mut schedule = match self.schedule.take() {
            Some((schedule, within)) if within == value => schedule,
            _ => self.load(value, incumbent, budget),
        };
        if !self.costs.is_hopeless() {
            while !self.out.is_empty() && budget.within(end) {
                self.make_move(&mut schedule, budget);
            }
            if self.out.is_empty() {
                incumbent.offer(schedule.allocation());
            }
        }
        self.schedule = Some((schedule, value));
    }
}
