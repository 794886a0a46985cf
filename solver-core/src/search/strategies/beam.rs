//! Beam search on the permutation: fills the band from the bottom, and keeps the prefixes that waste least.
//!
//! Waste costs most on the links with least slack. After each round, the demands that ended high
//! earn more for being placed, and the links that ended highest charge more. It proves nothing.

use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::worker::Strategy;
use crate::search::rsap::luby;

/// The rounds in the shortest run between two restarts, and the most prefixes that it keeps.
const RUN_UNIT: u64 = 60;
const WIDTH_UNIT: u64 = 24;
/// The most that one round adds to a reward, as a share of the demand's area, and to a charge.
const REWARD_RISE: f64 = 0.02;
const CHARGE_RISE: f64 = 0.05;
const MAX_HANDICAP: f64 = 1_000.0;

#[derive(Default)]
struct Prefix {
    /// For each link, the first slot above its demands, and the width of those still to come.
    links: Vec<(i64, i64)>,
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
    problem: &'a Problem,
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
    /// For each prefix of this round: the entry of the one that it extends, and its last demand.
    history: Vec<(usize, u32)>,
    length: usize,
    /// Its best height, and how many times as far from the target that is as the board's.
    lowest: i64,
    lag: f64,
    /// The target of this round, and how far above it the best allocation is.
    aim: (i64, f64),
}

impl<'a> Beam<'a> {
    pub fn new(problem: &'a Problem, seed: u64) -> Self {
        Self {
            problem,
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
            aim: (0, 0.0),
        }
    }

    fn begin_round(&mut self, board: &Board) {
        let problem = self.problem;
        if self.runs == 0 || self.rounds == RUN_UNIT * luby(self.runs) {
            (self.runs, self.rounds) = (self.runs + 1, 0);
            self.keys = problem.widths.iter().map(|_| self.random.bits()).collect();
            (self.rewards, self.charges) = (vec![0.0; problem.len()], vec![1.0; problem.loads.len()]);
        }
        self.rounds += 1;
        let target = board.lowest_target();
        self.aim = (target, (board.height() - target).min(target / 10).max(2) as f64);
        let links = problem.loads.iter().map(|&load| (0, load)).collect();
        self.prefixes = vec![Prefix { links, placed: vec![false; problem.len()], ..Prefix::default() }];
        self.history = vec![(0, 0)];
    }

    /// What a link costs that will end at `height` or above.
    fn charge(&self, link: usize, height: i64) -> f64 {
        let (target, gap) = self.aim;
        let near = ((height - target) as f64 + gap).max(0.0);
        self.charges[link] * (height as f64 + near * near / gap)
    }

    /// Lists each demand that may come next on a prefix's lowest link.
    fn branch(&mut self, index: usize, meter: &mut Meter) {
        let (problem, prefix) = (self.problem, &self.prefixes[index]);
        let open = prefix.links.iter().zip(0..).filter(|((_, to_come), _)| *to_come > 0);
        let Some((_, lowest)) = open.min_by_key(|((top, to_come), _)| (*top, -to_come)) else { return };
        meter.spend(30 + 2 * prefix.links.len() + 2 * problem.users[lowest].len());
        for &demand in problem.users[lowest].iter().filter(|&&d| !prefix.placed[d as usize]) {
            let (d, route) = (demand as usize, &problem.routes[demand as usize]);
            let start = route.iter().map(|&link| prefix.links[link as usize].0).fold(0, i64::max);
            let waste = |&link: &u32| {
                let (top, to_come) = prefix.links[link as usize];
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
            meter.spend(25 + 5 * route.len());
        }
    }

    /// Makes each prefix one demand longer. Of those with the same demands, only the cheapest stays.
    fn extend(&mut self, meter: &mut Meter) {
        (0..self.prefixes.len()).for_each(|index| self.branch(index, meter));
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
            let (shorter, d) = (&self.prefixes[prefix as usize], demand as usize);
            let mut next = Prefix { set, cost, last: self.history.len(), ..self.spare.pop().unwrap_or_default() };
            next.links.clone_from(&shorter.links);
            next.placed.clone_from(&shorter.placed);
            next.placed[d] = true;
            for &link in &self.problem.routes[d] {
                let (top, to_come) = &mut next.links[link as usize];
                (*top, *to_come) = (start + self.problem.widths[d], *to_come - self.problem.widths[d]);
            }
            self.history.push((shorter.last, demand));
            meter.spend(150 + next.links.len() + next.placed.len() / 16);
            longer.push(next);
        }
        self.spare.append(&mut self.prefixes);
        self.prefixes = longer;
    }

    fn end_round(&mut self, board: &Board, meter: &mut Meter) {
        let problem = self.problem;
        let height = |prefix: &Prefix| prefix.links.iter().map(|link| link.0).max();
        let Some(best) = self.prefixes.iter().min_by_key(|prefix| height(prefix)) else { return };
        let entries = std::iter::successors(Some(best.last), |&entry| Some(self.history[entry].0));
        let mut order: Vec<u32> = entries.take(problem.len()).map(|entry| self.history[entry].1).collect();
        order.reverse();
        let mut first_fit = FirstFit::new(problem);
        let height = first_fit.run(&order, meter);
        board.offer(problem, &first_fit.starts);
        self.lowest = self.lowest.min(height);
        self.lag = ((self.lowest - self.aim.0) as f64 / (board.height() - self.aim.0).max(1) as f64).max(1.0);

        let mean_links = problem.routes.iter().map(<[u32]>::len).sum::<usize>() as f64 / problem.len() as f64;
        for (d, reward) in self.rewards.iter_mut().enumerate() {
            let (width, links) = (problem.widths[d] as f64, problem.routes[d].len() as f64);
            let lateness = (2.0 * (first_fit.starts[d] as f64 + width) / height as f64 - 1.0).max(0.0);
            *reward += REWARD_RISE * self.random.unit() * lateness * width * links * links / mean_links;
        }
        for (charge, link) in self.charges.iter_mut().zip(&best.links) {
            *charge *= if link.0 >= board.height() { 1.0 + CHARGE_RISE } else { 1.0 };
        }
        let mean = self.charges.iter().sum::<f64>() / self.charges.len() as f64;
        self.charges.iter_mut().for_each(|charge| *charge /= mean);
    }
}

impl Strategy for Beam<'_> {
    fn wait(&self) -> u64 {
        100_000_000
    }

    /// It leads on rings, and soon falls far behind on most meshes.
    fn handicap(&self, _steps: u64) -> u64 {
        (self.lag * self.lag).min(MAX_HANDICAP) as u64
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        while meter.within(end) {
            if self.length == 0 {
                self.begin_round(board);
            }
            self.extend(meter);
            self.length = (self.length + 1) % self.problem.len();
            if self.length == 0 {
                return self.end_round(board, meter);
            }
        }
    }
}
