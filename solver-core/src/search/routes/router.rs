//! Route, then assign: finds short routes that keep each link and learned stack within a target, and
//! hands them to the search for fixed routes. It proves nothing.

use super::shared::{Advice, Shared};
use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::menu::Route;
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::Stack;
use crate::search::engine::worker::Strategy;
use crate::search::rsap::luby;
use crate::search::strategies::probe::Aim;
use std::sync::Arc;

/// The most routes of a free demand.
const MAX_PATHS: usize = 24;
/// A route costs its slots times its links, and up to this share more.
const NOISE: f64 = 0.5;
/// On top comes its price at the relaxation's weights, times up to this.
const MOST_STEERING: f64 = 8.0;
/// The most by which a penalty rises at once, as a share of it.
const MOST_RISE: f64 = 0.2;
/// The steps of the shortest attempt, for each pair of demands.
const STEPS_PER_PAIR: u64 = 500;

struct Candidate {
    route: Route,
    /// Its links, and then the learned stacks, numbered after the links, once for each lane that it takes.
    stacks: Vec<u32>,
    /// What it pays at the relaxation's weights.
    price: f64,
    cost: f64,
}

pub(super) struct Router<'a> {
    shared: &'a Shared<'a>,
    aim: Aim,
    random: Random,
    advice: Option<Arc<Advice>>,
    learned: Vec<Stack>,
    candidates: Vec<Vec<Candidate>>,
    chosen: Vec<usize>,
    /// For each stack: the demands that may use it, its load beyond the limit, and what one unit too much on it costs.
    users: Vec<Vec<u32>>,
    loads: Vec<i64>,
    penalties: Vec<f64>,
    attempts: u64,
}

impl<'a> Router<'a> {
    pub fn new(shared: &'a Shared<'a>, aim: Aim, seed: u64) -> Self {
        Self {
            shared,
            aim,
            random: Random::new(seed),
            advice: None,
            learned: Vec::new(),
            candidates: Vec::new(),
            chosen: Vec::new(),
            users: Vec::new(),
            loads: Vec::new(),
            penalties: Vec::new(),
            attempts: 0,
        }
    }

    /// Takes in what has been learned since the last attempt.
    fn catch_up(&mut self, meter: &mut Meter) -> Option<()> {
        let (menu, learned) = (self.shared.menu, self.shared.learned());
        let (advice, new) = (learned.advice.clone()?, learned.stacks[self.learned.len()..].to_vec());
        drop(learned);
        let lanes = |route: &Route, stacks: &[Stack], first: usize| -> Vec<u32> {
            let numbered = stacks.iter().zip((menu.link_count + first) as u32..);
            numbered
                .flat_map(|(stack, number)| std::iter::repeat_n(number, stack.count(&route.links) as usize))
                .collect()
        };
        let candidate = |route: &Route, stacks: &[Stack]| Candidate {
            route: route.clone(),
            stacks: [&route.links[..], &lanes(route, stacks, 0)].concat(),
            price: 0.0,
            cost: 0.0,
        };
        if self.candidates.is_empty() {
            self.candidates =
                menu.routes.iter().map(|routes| routes.iter().map(|route| candidate(route, &[])).collect()).collect();
        }
        let count = self.candidates.iter().map(Vec::len).sum::<usize>();
        for Candidate { route, stacks, .. } in self.candidates.iter_mut().flatten() {
            stacks.extend(lanes(route, &new, self.learned.len()));
        }
        meter.spend(30 * count * new.len());
        self.learned.extend(new);
        if !self.advice.as_ref().is_some_and(|known| Arc::ptr_eq(known, &advice)) {
            for (d, route, _) in &advice.shares {
                let known = &mut self.candidates[*d];
                if !known.iter().any(|candidate| candidate.route == *route) {
                    known.truncate(MAX_PATHS - 1);
                    known.push(candidate(route, &self.learned));
                }
            }
            let heaviest = advice.weights.iter().map(|row| row.1).fold(f64::MIN_POSITIVE, f64::max);
            for Candidate { route, price, .. } in self.candidates.iter_mut().flatten() {
                *price = advice.weights.iter().map(|(row, weight)| weight / heaviest * row.load(route) as f64).sum();
            }
            meter.spend(count * (20 + 5 * advice.weights.len()));
            self.advice = Some(advice);
        }
        self.users = vec![Vec::new(); menu.link_count + self.learned.len()];
        for (candidates, d) in self.candidates.iter().zip(0..).filter(|(candidates, _)| candidates.len() > 1) {
            for &stack in candidates.iter().flat_map(|candidate| &candidate.stacks) {
                let users = &mut self.users[stack as usize];
                users.extend((users.last() != Some(&d)).then_some(d));
            }
        }
        meter.spend(40 * count);
        Some(())
    }

    fn shift_load(&mut self, d: usize, sign: i64) {
        let Candidate { route, stacks, .. } = &self.candidates[d][self.chosen[d]];
        stacks.iter().for_each(|&stack| self.loads[stack as usize] += sign * route.width);
    }

    fn choose(&mut self, d: usize, index: usize) {
        self.shift_load(d, -1);
        self.chosen[d] = index;
        self.shift_load(d, 1);
    }

    /// The best other route of `d`, and by how much it lowers cost and penalties.
    fn best_move(&mut self, d: usize, meter: &mut Meter) -> (f64, usize) {
        self.shift_load(d, -1);
        let total = |Candidate { route, stacks, cost, .. }: &Candidate| {
            let over = |&stack: &u32| {
                let over = (self.loads[stack as usize] + route.width).clamp(0, route.width);
                over as f64 * self.penalties[stack as usize]
            };
            meter.spend(10 + 3 * stacks.len());
            cost + stacks.iter().map(over).sum::<f64>()
        };
        let (mut present, mut best) = (0.0, (f64::INFINITY, self.chosen[d]));
        for (index, total) in self.candidates[d].iter().map(total).enumerate() {
            if index == self.chosen[d] {
                present = total;
            } else if total < best.0 {
                best = (total, index);
            }
        }
        self.shift_load(d, 1);
        (present - best.0, best.1)
    }

    /// From the cheapest routes, it moves demands off overfull stacks, whose penalties rise while none can move.
    fn find_routes(&mut self, target: i64, meter: &mut Meter, end: u64) -> Option<Vec<Route>> {
        let steer = MOST_STEERING * self.random.unit();
        for Candidate { route, price, cost, .. } in self.candidates.iter_mut().flatten() {
            *cost =
                (route.width * route.links.len() as i64) as f64 * (1.0 + NOISE * self.random.unit()) + steer * *price;
        }
        let cheapest = |candidates: &Vec<Candidate>| {
            (0..candidates.len()).min_by(|&a, &b| candidates[a].cost.total_cmp(&candidates[b].cost))
        };
        self.chosen = self.candidates.iter().filter_map(cheapest).collect();
        let lanes = std::iter::repeat_n(1, self.shared.menu.link_count).chain(self.learned.iter().map(Stack::lanes));
        (self.loads, self.penalties) = (lanes.map(|lanes| -lanes * target).collect(), vec![0.1; self.users.len()]);
        (0..self.chosen.len()).for_each(|d| self.shift_load(d, 1));
        while meter.within(end) {
            let overfull: Vec<usize> = (0..self.loads.len()).filter(|&stack| self.loads[stack] > 0).collect();
            meter.spend(50 + self.loads.len());
            let Some(&stack) = overfull.get(self.random.index(overfull.len())) else {
                self.penalties.fill(1e30);
                for d in 0..self.chosen.len() {
                    if let (1e-9.., index) = self.best_move(d, meter) {
                        self.choose(d, index);
                    }
                }
                return Some(
                    self.candidates.iter().zip(&self.chosen).map(|(all, &index)| all[index].route.clone()).collect(),
                );
            };
            let mut best = (0.0, None);
            for at in 0..self.users[stack].len() {
                let d = self.users[stack][at] as usize;
                meter.spend(8);
                if self.candidates[d][self.chosen[d]].stacks.contains(&(stack as u32)) {
                    let (gain, index) = self.best_move(d, meter);
                    best = if gain > best.0 { (gain, Some((d, index))) } else { best };
                }
            }
            match best.1 {
                Some((d, index)) => self.choose(d, index),
                None if self.penalties[stack] < 1e30 => self.penalties[stack] *= 1.0 + MOST_RISE * self.random.unit(),
                None => return None,
            }
        }
        None
    }
}

impl Strategy for Router<'_> {
    fn advance(&mut self, board: &Board, meter: &mut Meter, _end: u64) {
        if self.catch_up(meter).is_none() {
            return;
        }
        let (lowest, highest) = (board.lowest_target(), board.highest_target());
        let target = lowest
            + if self.aim == Aim::Bound { 0 } else { self.random.below((highest - lowest).max(0) as u64 + 1) as i64 };
        self.attempts += 1;
        let steps = luby(self.attempts) * STEPS_PER_PAIR * (self.candidates.len().min(3_000).pow(2) as u64).max(1_000);
        let end = meter.work() + steps;
        if let Some(routes) = self.find_routes(target, meter, end) {
            self.shared.try_routes(&routes, target, steps, self.random.bits(), board, meter);
        }
    }
}
