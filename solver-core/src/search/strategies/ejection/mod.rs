//! Ejection search: keeps an allocation within a target that leaves some demands out.
//!
//! A move puts one of those where the demands in its way have the least price, and lifts them out.
//! A price rises each time its demand is placed, so the demands that are hard to place come to stay.
//! When none is left out, the target falls. It proves nothing.

mod costs;
mod schedule;

use crate::random::Random;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::inequality::Row;
use crate::search::engine::reason::{Reason, WeightedRow};
use crate::search::engine::strategy::Strategy;
use crate::search::model::network::{PathQuery, UNREACHED};
use crate::search::model::{Demand, Freedom, Goal, Model, RouteOption};
use costs::Costs;
use schedule::{Bystanders, Schedule};

/// A move looks at each start, so a higher band is left to other strategies.
const MAX_HEIGHT: i64 = 1 << 15;
/// The most entries in the tables of distances, which guide the search for paths.
const MAX_DISTANCES_KEPT: usize = 1 << 22;
/// Up to this many demands, those in the way may slide. That makes better moves, but dearer ones.
const MAX_SLIDING: usize = 1_500;
/// What each placement adds to a price, as a share of its base. More makes the search forget what packs well.
const RISE: f32 = 0.1;
/// The share of a rise that is left after as many moves as there are demands.
const DECAY: f32 = 0.7;
/// The share of an option's own worth that a move pays for it, which keeps routes short.
const TOLL: f32 = 0.5;
/// In a search for a path a demand is paid for on each link that it blocks, so at only this share of its price.
const SHARE_FOR_EACH_LINK: f32 = 0.35;
/// A demand with more options than this tries only those that it took last, and now and then another.
const MAX_OPTIONS_TRIED: usize = 9;
const OPTIONS_KEPT: usize = 4;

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

/// From each node to one target.
#[derive(Clone, Default)]
struct Distances {
    hops: Vec<u64>,
    metres: Vec<u64>,
}

pub(crate) struct Ejection<'a> {
    model: &'a Model,
    random: Random,
    /// For each demand, the options to try. Where those are not all, they are the ones that it took last, latest first.
    pools: Vec<Vec<RouteOption>>,
    /// For each node, once they are needed.
    distances: Vec<Distances>,
    /// What one slot of each link is worth, and one unit of cost.
    worth: Vec<f32>,
    worth_of_cost: f32,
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
    pub fn new(model: &'a Model, seed: u64) -> Self {
        Self {
            model,
            random: Random::new(seed),
            pools: Vec::new(),
            distances: Vec::new(),
            worth: Vec::new(),
            worth_of_cost: 0.0,
            schedule: None,
            costs: Costs::default(),
            out: Vec::new(),
            standings: Vec::new(),
            options_tried: 0,
            moves: 0,
            changes: Vec::new(),
        }
    }

    fn worth_of(&self, option: &RouteOption) -> f32 {
        let of_links = option.links.iter().map(|&link| self.worth[link as usize]).sum::<f32>();
        option.width as f32 * of_links + self.worth_of_cost * option.cost as f32
    }

    /// Links are worth most where they are scarce: by their load where routes are fixed, and else by the bound's weights.
    fn appraise(&mut self, reason: &Reason) {
        self.worth = vec![1.0; self.model.link_count];
        self.worth_of_cost = 0.0;
        if !self.model.has_choices() {
            let fixed = self.model.fixed_routes();
            let highest = fixed.load_bound() as f32;
            // The 16th power: nearly all that matters is on the links that are nearly full.
            let fullness = |&load: &i64| (0..4).fold(load as f32 / highest, |share, _| share * share);
            self.worth = fixed.loads.iter().map(|load| 0.05 + fullness(load)).collect();
        } else if let Reason::Weights { rows, .. } = reason {
            let of_links = || rows.iter().filter(|weighted| matches!(weighted.row, Row::Load(..)));
            let heaviest = of_links().map(|weighted| weighted.weight).fold(1, u32::max) as f32;
            for WeightedRow { row, weight } in of_links() {
                if let Some(link) = row.only_link() {
                    self.worth[link as usize] += 2.0 * *weight as f32 / heaviest;
                }
            }
        }
    }

    /// Starts from the incumbent, with demands left out until the rest is within `value`.
    fn load(&mut self, value: i64, incumbent: &Incumbent, budget: &mut Budget) -> Schedule {
        let (model, best) = (self.model, incumbent.best());
        let (allocation, reason) = (best.allocation.clone(), best.reason.clone());
        drop(best);
        self.appraise(&reason);
        if self.pools.is_empty() {
            let served = |demand: &'a Demand| demand.options.iter().filter(|option| !option.is_blocked());
            self.pools =
                model.demands.iter().map(|demand| served(demand).take(MAX_OPTIONS_TRIED).cloned().collect()).collect();
            self.distances = vec![Distances::default(); model.network.node_count()];
        }
        let standing = |pool: &Vec<RouteOption>| {
            let base = pool.iter().map(|option| self.worth_of(option)).fold(f32::MAX, f32::min);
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

    /// Lifts out demands until the others cost no more than the target.
    fn settle_costs(&mut self, schedule: &mut Schedule, budget: &mut Budget) {
        while self.costs.overdraft() > 0 {
            budget.spend(4 * self.costs.spender_count());
            let price = |d: u32| self.standings[d as usize].price;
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
        let mut toll = TOLL * self.worth_of(option);
        if shortfall > 0 {
            budget.spend(4 * self.costs.spender_count());
            let freeing = self.costs.cheapest_to_free(shortfall, |other| self.standings[other as usize].price);
            toll += freeing.map_or(f32::INFINITY, |(_, price)| price);
        }
        if option.is_blocked() {
            return Bid { price: toll, start: 0 };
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
        // Each second move looks for a path: at the best start so far, or at any.
        let start = match self.random.below(4) {
            0 => best.start,
            1 => self.random.below((i64::from(schedule.height) - free.modes[0].width + 1).max(1) as u64) as i32,
            _ => return None,
        };
        self.cheap_path(schedule, d, free, start, budget)
    }

    fn cheap_path(
        &mut self,
        schedule: &Schedule,
        d: usize,
        free: &Freedom,
        start: i32,
        budget: &mut Budget,
    ) -> Option<RouteOption> {
        let (model, network) = (self.model, &self.model.network);
        if network.node_count().pow(2) > MAX_DISTANCES_KEPT {
            self.distances.fill(Distances::default());
        }
        let distances = &mut self.distances[free.target as usize];
        if distances.hops.is_empty() {
            distances.hops = network.hops_to(free.target, budget);
        }
        if distances.metres.is_empty() && free.has_reach() {
            distances.metres = network.metres_to(free.target, budget);
        }
        // Mostly the narrowest mode that reaches at all, and sometimes the next.
        let shortest = distances.metres.get(free.source as usize).copied().unwrap_or(0);
        let narrowest = free.modes.iter().position(|mode| mode.reaches(shortest))?;
        let is_widened = free.modes.len() > 1 && self.random.below(4) == 0;
        let mode = free.modes[(narrowest + usize::from(is_widened)).min(free.modes.len() - 1)];
        let (per_link, has_closures) = (TOLL * mode.width as f32, !model.closures.is_empty());
        let toll = |link: u32| {
            if has_closures && !model.closures.is_open(link, start.into(), mode.width) {
                return None;
            }
            let in_the_way = schedule.in_the_way(link, start, start + mode.width as i32);
            let lifting: f32 = in_the_way.map(|other| self.standings[other as usize].price).sum();
            let cost = TOLL * self.worth_of_cost * model.link_cost(link, mode) as f32;
            Some(per_link * self.worth[link as usize] + cost + SHARE_FOR_EACH_LINK * lifting)
        };
        let at_least = |node: u32| match distances.hops[node as usize] {
            UNREACHED => 0.0,
            hops => per_link * hops as f32,
        };
        let query = PathQuery {
            source: free.source,
            target: free.target,
            reach: mode.reach.map(|reach| (reach, &distances.metres[..])),
        };
        let path = network.cheap_path(query, toll, at_least, budget)?;
        model.path_option(free, path).filter(|option| !self.pools[d].contains(option))
    }

    fn make_move(&mut self, schedule: &mut Schedule, budget: &mut Budget) {
        let at = self.random.index(self.out.len());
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
        standing.price += RISE * standing.base;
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
