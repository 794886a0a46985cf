//! Beam search on the permutation: fills the band from the bottom, and keeps the prefixes that waste least.
//!
//! Waste costs most on the links with least slack. After each round, the demands that ended high
//! earn more for being placed, and the links that ended highest charge more. It proves nothing.

use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::{Searcher, luby};
use crate::search::model::FixedRoutes;
use solver_inputs::Random;

/// The rounds in the shortest run between two restarts, and the most prefixes that it keeps.
const RUN_UNIT: u64 = 60;
const WIDTH_UNIT: u64 = 24;
/// The most that one round adds to a reward, as a share of the demand's area, and to a charge.
const REWARD_RISE: f64 = 0.02;
const CHARGE_RISE: f64 = 0.05;
/// However far it trails, it keeps a little time, since the gap may close.
const MAX_HANDICAP: f64 = 1_000.0;

#[derive(Clone, Copy)]
struct LinkState {
    /// The first slot above its demands.
    top: i64,
    /// The width of those still to come.
    to_come: i64,
}

/// A prefix as a step from a shorter one.
struct Placed {
    shorter: usize,
    demand: u32,
}

#[derive(Default)]
struct Prefix {
    links: Vec<LinkState>,
    placed: Vec<bool>,
    /// A hash of the demands in it.
    set: u64,
    cost: f64,
    /// Its last entry in the history.
    last: usize,
}

/// A prefix, and one more demand.
struct Extension {
    cost: f64,
    set: u64,
    prefix: u32,
    demand: u32,
    start: i64,
}

pub(crate) struct Beam<'a> {
    fixed: &'a FixedRoutes,
    random: Random,
    /// For each demand, its part in a hash, and what placing it earns.
    keys: Vec<u64>,
    rewards: Vec<f64>,
    /// For each link, what its waste costs.
    charges: Vec<f64>,
    runs: u64,
    rounds: u64,
    prefixes: Vec<Prefix>,
    spare: Vec<Prefix>,
    extensions: Vec<Extension>,
    /// Each prefix of this round.
    history: Vec<Placed>,
    length: usize,
    /// Its best height, and how many times as far from the target that is as the incumbent's.
    lowest: i64,
    lag: f64,
    /// The target of this round, and how far above it the best allocation is.
    target: i64,
    gap: f64,
}

impl<'a> Beam<'a> {
    pub fn new(fixed: &'a FixedRoutes, seed: u64) -> Self {
        Self {
            fixed,
            random: Random::new(seed),
            keys: Vec::new(),
            rewards: Vec::new(),
            charges: Vec::new(),
            runs: 0,
            rounds: 0,
            prefixes: Vec::new(),
            spare: Vec::new(),
            extensions: Vec::new(),
            history: Vec::new(),
            length: 0,
            lowest: i64::MAX,
            lag: 1.0,
            target: 0,
            gap: 0.0,
        }
    }

    fn begin_round(&mut self, incumbent: &Incumbent) {
        let fixed = self.fixed;
        if self.runs == 0 || self.rounds == RUN_UNIT * luby(self.runs) {
            self.runs += 1;
            self.rounds = 0;
            self.keys = fixed.widths.iter().map(|_| self.random.bits()).collect();
            self.rewards = vec![0.0; fixed.len()];
            self.charges = vec![1.0; fixed.loads.len()];
        }
        self.rounds += 1;
        self.target = incumbent.lowest_target();
        self.gap = (incumbent.value() - self.target).min(self.target / 10).max(2) as f64;
        let links = fixed.loads.iter().map(|&load| LinkState { top: 0, to_come: load }).collect();
        self.prefixes = vec![Prefix { links, placed: vec![false; fixed.len()], ..Prefix::default() }];
        self.history = vec![Placed { shorter: 0, demand: 0 }];
    }

    /// What a link costs that will end at `height` or above.
    fn charge(&self, link: usize, height: i64) -> f64 {
        let near = ((height - self.target) as f64 + self.gap).max(0.0);
        self.charges[link] * (height as f64 + near * near / self.gap)
    }

    /// Lists each demand that may come next on a prefix's lowest link.
    fn branch(&mut self, index: usize, budget: &mut Budget) {
        let fixed = self.fixed;
        let prefix = &self.prefixes[index];
        let open = prefix.links.iter().zip(0..).filter(|(link, _)| link.to_come > 0);
        let Some((_, lowest)) = open.min_by_key(|(link, _)| (link.top, -link.to_come)) else { return };
        budget.spend(30 + 2 * prefix.links.len() + 2 * fixed.users[lowest].len());
        for &demand in fixed.users[lowest].iter().filter(|&&d| !prefix.placed[d as usize]) {
            let d = demand as usize;
            let route = &fixed.routes[demand as usize];
            let start =
                fixed.starts(d).next_from(route.iter().map(|&link| prefix.links[link as usize].top).fold(0, i64::max));
            let waste = |&link: &u32| {
                let LinkState { top, to_come } = prefix.links[link as usize];
                self.charge(link as usize, start + to_come) - self.charge(link as usize, top + to_come)
            };
            let cost = prefix.cost - self.rewards[d] + route.iter().map(waste).sum::<f64>();
            self.extensions.push(Extension {
                cost,
                set: prefix.set ^ self.keys[d],
                prefix: index as u32,
                demand,
                start,
            });
            budget.spend(25 + 5 * route.len());
        }
    }

    /// Makes each prefix one demand longer. Of those with the same demands, only the cheapest stays.
    fn extend(&mut self, budget: &mut Budget) {
        for index in 0..self.prefixes.len() {
            self.branch(index, budget);
        }
        let width = (2 + self.rounds).min(WIDTH_UNIT * luby(self.runs)) as usize;
        let cheaper = |a: &Extension, b: &Extension| a.cost.total_cmp(&b.cost).then(a.set.cmp(&b.set));
        if self.extensions.len() > 3 * width {
            self.extensions.select_nth_unstable_by(3 * width, cheaper);
            self.extensions.truncate(3 * width);
        }
        self.extensions.sort_by(cheaper);
        let mut longer: Vec<Prefix> = Vec::with_capacity(width);
        for Extension { cost, set, prefix, demand, start } in self.extensions.drain(..) {
            if longer.len() == width || longer.iter().any(|other| other.set == set) {
                continue;
            }
            let shorter = &self.prefixes[prefix as usize];
            let d = demand as usize;
            let mut next = Prefix { set, cost, last: self.history.len(), ..self.spare.pop().unwrap_or_default() };
            next.links.clone_from(&shorter.links);
            next.placed.clone_from(&shorter.placed);
            next.placed[d] = true;
            for &link in &self.fixed.routes[d] {
                next.links[link as usize].top = start + self.fixed.widths[d];
                next.links[link as usize].to_come -= self.fixed.widths[d];
            }
            self.history.push(Placed { shorter: shorter.last, demand });
            budget.spend(150 + next.links.len() + next.placed.len() / 16);
            longer.push(next);
        }
        self.spare.append(&mut self.prefixes);
        self.prefixes = longer;
    }

    fn end_round(&mut self, incumbent: &Incumbent, budget: &mut Budget) {
        let fixed = self.fixed;
        let height = |prefix: &Prefix| prefix.links.iter().map(|link| link.top).max();
        let Some(best) = self.prefixes.iter().min_by_key(|prefix| height(prefix)) else { return };
        let entries = std::iter::successors(Some(best.last), |&entry| Some(self.history[entry].shorter));
        let mut order: Vec<u32> = entries.take(fixed.len()).map(|entry| self.history[entry].demand).collect();
        order.reverse();
        let mut first_fit = FirstFit::for_fixed(fixed);
        let height = first_fit.run(fixed, &order, budget);
        incumbent.offer_starts(height, &first_fit.starts);
        self.lowest = self.lowest.min(height);
        self.lag = ((self.lowest - self.target) as f64 / (incumbent.value() - self.target).max(1) as f64).max(1.0);

        let mean_links = fixed.routes.iter().map(<[u32]>::len).sum::<usize>() as f64 / fixed.len() as f64;
        for (d, reward) in self.rewards.iter_mut().enumerate() {
            let width = fixed.widths[d] as f64;
            let links = fixed.routes[d].len() as f64;
            let lateness = (2.0 * (first_fit.starts[d] as f64 + width) / height as f64 - 1.0).max(0.0);
            *reward += REWARD_RISE * self.random.unit() * lateness * width * links * links / mean_links;
        }
        for (charge, link) in self.charges.iter_mut().zip(&best.links) {
            if link.top >= incumbent.value() {
                *charge *= 1.0 + CHARGE_RISE;
            }
        }
        let mean = self.charges.iter().sum::<f64>() / self.charges.len() as f64;
        for charge in &mut self.charges {
            *charge /= mean;
        }
    }
}

impl Searcher for Beam<'_> {
    /// It leads on rings, and soon falls far behind on most meshes.
    fn handicap(&self) -> u64 {
        (self.lag * self.lag).min(MAX_HANDICAP) as u64
    }

    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        while budget.within(end) {
            if self.length == 0 {
                self.begin_round(incumbent);
            }
            self.extend(budget);
            self.length = (self.length + 1) % self.fixed.len();
            if self.length == 0 {
                self.end_round(incumbent, budget);
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, with_fixed_routes};

    #[test]
    fn it_finds_most_optima_by_itself() {
        assert_finds_optima(80, with_fixed_routes, |run| {
            run.work(Beam::new(&run.shared.model.fixed_routes(), 0), 1_000_000)
        });
    }
}
