//! Ejection search: keeps an allocation within a target that leaves some demands out.
//!
//! A move puts one of those where the demands in its way have the least price, and lifts them out.
//! A price rises each time its demand is placed, so the demands that are hard to place come to stay.
//! When none is left out, the target falls. It proves nothing.

mod plan;

use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::network::UNREACHED;
use crate::search::engine::reason::{Reason, Stack};
use crate::search::engine::worker::Strategy;
use plan::Plan;

/// A move looks at each start, so a higher band is left to other strategies.
const MAX_HEIGHT: i64 = 1 << 15;
/// The most entries in the tables of hops, which guide the search for paths.
const MAX_HOPS_KEPT: usize = 1 << 22;
/// Up to this many demands, those in the way may slide. That makes better moves, but dearer ones.
const MAX_SLIDING: usize = 1_500;
/// What each placement adds to a price, as a share of its base.
const RISE: f32 = 0.1;
/// The share of a rise that is left after as many moves as there are demands.
const DECAY: f32 = 0.7;
/// The share of a route's own worth that a move pays for it.
const TOLL: f32 = 0.5;
/// In a search for a path a demand is paid for on each link that it blocks, so at only this share of its price.
const SHARE_FOR_EACH_LINK: f32 = 0.35;
const PATHS_KEPT: usize = 4;

pub(crate) struct Ejection<'a> {
    menu: &'a Menu,
    random: Random,
    /// For each demand, the routes to try. A free demand's are those that it took last, the latest first.
    pools: Vec<Vec<Route>>,
    /// For each node, the hops to it from each other one, once they are needed.
    hops: Vec<Vec<u32>>,
    /// What one slot of each link is worth.
    worth: Vec<f32>,
    plan: Option<Plan>,
    out: Vec<u32>,
    /// For each demand: what its cheapest route is worth, its price, and the last route on which it was met.
    bases: Vec<f32>,
    prices: Vec<(f32, u32)>,
    routes_tried: u32,
    moves: usize,
    /// For each start, how its price differs from that of the start below.
    changes: Vec<f32>,
}

impl<'a> Ejection<'a> {
    pub fn new(menu: &'a Menu, seed: u64) -> Self {
        Self {
            menu,
            random: Random::new(seed),
            pools: Vec::new(),
            hops: vec![Vec::new(); menu.network.exits.len()],
            worth: Vec::new(),
            plan: None,
            out: Vec::new(),
            bases: Vec::new(),
            prices: Vec::new(),
            routes_tried: 0,
            moves: 0,
            changes: Vec::new(),
        }
    }

    fn worth_of(&self, route: &Route) -> f32 {
        route.width as f32 * route.links.iter().map(|&link| self.worth[link as usize]).sum::<f32>()
    }

    /// Starts from the board's allocation, with the demands that end above the target left out.
    fn load(&mut self, board: &Board, meter: &mut Meter) -> Plan {
        let (best, menu) = (board.best(), self.menu);
        let (target, starts, reason, mut routes) =
            (board.highest_target(), best.starts.clone(), best.reason.clone(), best.routes.clone());
        drop(best);
        self.worth = vec![1.0; menu.link_count];
        if routes.is_empty() {
            routes = menu.routes.iter().map(|routes| routes[0].clone()).collect();
            let problem = menu.routed(&routes);
            let highest = problem.load_bound() as f32;
            // The 16th power: nearly all that matters is on the links that are nearly full.
            let fullness = |&load: &i64| (0..4).fold(load as f32 / highest, |share, _| share * share);
            self.worth = problem.loads.iter().map(|load| 0.05 + fullness(load)).collect();
        } else if let Reason::Weights(rows) = reason {
            let heaviest = rows.iter().map(|row| row.1).fold(1, u32::max) as f32;
            for (row, weight) in rows {
                if let Stack::Link(link) = row.stack {
                    self.worth[link as usize] += 2.0 * weight as f32 / heaviest;
                }
            }
        }
        if self.pools.is_empty() {
            self.pools.clone_from(&menu.routes);
        }
        self.bases = self
            .pools
            .iter()
            .map(|pool| pool.iter().map(|route| self.worth_of(route)).fold(f32::MAX, f32::min))
            .collect();
        self.prices = self.bases.iter().map(|&base| (base, self.routes_tried)).collect();
        let slides = routes.len() <= MAX_SLIDING;
        let plan;
        (plan, self.out) = Plan::new(routes, &starts, menu.link_count, target as i32, slides, meter);
        plan
    }

    /// The price of the best start on `route`, and that start.
    fn best_start(&mut self, plan: &Plan, route: &Route, meter: &mut Meter) -> (f32, i32) {
        let (width, starts) = (route.width as i32, plan.height - route.width as i32 + 1);
        if route.width > plan.height.into() {
            return (f32::INFINITY, 0);
        }
        self.changes.clear();
        self.changes.resize(starts as usize + 1, 0.0);
        self.routes_tried = self.routes_tried.wrapping_add(1);
        for &link in &route.links[..] {
            for &other in &plan.users[link as usize] {
                let (span, (price, met)) = (plan.spans[other as usize], &mut self.prices[other as usize]);
                let (from, to) = ((span.latest_start(plan.height) - width + 1).max(0), span.earliest_end().min(starts));
                let price = if std::mem::replace(met, self.routes_tried) == self.routes_tried { 0.0 } else { *price };
                self.changes[from.min(to) as usize] += price;
                self.changes[to as usize] -= price;
            }
            meter.spend(5 + 2 * plan.users[link as usize].len());
        }
        meter.spend(40 + starts as usize);
        let toll = TOLL * self.worth_of(route);
        let (mut best, mut price, mut noise) = ((f32::INFINITY, 0), toll, self.random.bits() as u32 | 1);
        let grain = toll * 1e-12;
        for (change, start) in self.changes.iter().zip(0..starts) {
            (price, noise) = (price + change, noise.wrapping_mul(0x9e37_79b9));
            // The noise only breaks ties.
            let noisy = price + grain * noise as f32;
            best = if noisy < best.0 { (noisy, start) } else { best };
        }
        best
    }

    /// The cheapest path for the free demand `d` at `start`.
    fn fresh_route(&mut self, plan: &Plan, d: usize, start: i32, meter: &mut Meter) -> Option<Route> {
        let (network, ends, width) = (&self.menu.network, self.menu.ends[d]?, self.menu.routes[d][0].width);
        if self.hops[ends[1] as usize].is_empty() && self.hops.len().pow(2) <= MAX_HOPS_KEPT {
            self.hops[ends[1] as usize] = network.hops_to(ends[1], meter);
        }
        let (hops, per_link) = (&self.hops[ends[1] as usize], TOLL * width as f32);
        let toll = |link: u32| {
            let in_the_way = plan.in_the_way(link, start, start + width as i32);
            Some(
                per_link * self.worth[link as usize]
                    + SHARE_FOR_EACH_LINK * in_the_way.map(|other| self.prices[other as usize].0).sum::<f32>(),
            )
        };
        let at_least = |node: u32| {
            hops.get(node as usize).filter(|&&hops| hops != UNREACHED).map_or(0.0, |&hops| per_link * hops as f32)
        };
        network.cheapest(ends, toll, at_least, meter).map(|links| Route::new(width, links))
    }

    fn make_move(&mut self, plan: &mut Plan, meter: &mut Meter) {
        let d = self.out.swap_remove(self.random.index(self.out.len())) as usize;
        let mut pool = std::mem::take(&mut self.pools[d]);
        let mut best = (f32::INFINITY, 0, 0);
        for (index, route) in pool.iter().enumerate() {
            let (price, start) = self.best_start(plan, route, meter);
            best = if price < best.0 { (price, start, index) } else { best };
        }
        if self.menu.ends[d].is_some() {
            // Each second move also looks for a new path: at the best start so far, or at any.
            let any = self.random.below((i64::from(plan.height) - pool[0].width + 1) as u64) as i32;
            let fresh =
                [best.1, any].get(self.random.index(4)).and_then(|&start| self.fresh_route(plan, d, start, meter));
            if let Some(route) = fresh.filter(|route| !pool.contains(route)) {
                let (price, start) = self.best_start(plan, &route, meter);
                best = if price < best.0 { (price, start, pool.len()) } else { best };
                pool.push(route);
            }
            pool[..=best.2].rotate_right(1);
            pool.truncate(PATHS_KEPT);
            best.2 = 0;
        }
        plan.place(d as u32, pool[best.2].clone(), best.1, self.moves.is_multiple_of(2), &mut self.out, meter);
        self.pools[d] = pool;
        self.prices[d].0 += RISE * self.bases[d];
        self.moves += 1;
        if self.moves.is_multiple_of(self.bases.len()) {
            self.prices
                .iter_mut()
                .zip(&self.bases)
                .for_each(|((price, _), base)| *price = base + (*price - base) * DECAY);
        }
    }
}

impl Strategy for Ejection<'_> {
    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        // Under the bound, some demand may have no route that is narrow enough.
        if !(board.bound()..=MAX_HEIGHT).contains(&board.highest_target()) {
            return;
        }
        let current = self.plan.take().filter(|plan| i64::from(plan.height) <= board.highest_target());
        let mut plan = current.unwrap_or_else(|| self.load(board, meter));
        while !self.out.is_empty() && meter.within(end) && i64::from(plan.height) >= board.bound() {
            self.make_move(&mut plan, meter);
        }
        if self.out.is_empty() {
            let starts: Vec<i64> =
                plan.spans[..plan.routes.len()].iter().map(|span| span.earliest_start().into()).collect();
            board.offer_routed(&plan.routes, &starts);
        }
        self.plan = Some(plan);
    }
}
