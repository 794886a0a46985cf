//! Route, then assign: finds short routes that keep each link and each learned inequality within a height, and
//! hands them to the search for fixed routes. It proves nothing.

use crate::random::Random;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::inequality::{RankInequality, Row};
use crate::search::engine::strategy::{Aim, Strategy, luby};
use crate::search::model::RouteOption;
use crate::search::shared::{RootSolution, Shared};
use std::sync::Arc;

/// The most routes of one demand. More slow each move, and are seldom taken.
const MAX_ROUTES: usize = 24;
/// A route costs its slots times its links, and up to this share more, so that attempts differ.
const NOISE: f64 = 0.5;
/// On top comes its price at the relaxation's duals, times up to this.
const MOST_STEERING: f64 = 8.0;
/// What one unit too much costs at first, the most by which that rises at once, and where the attempt is given up.
const FIRST_PENALTY: f64 = 0.1;
const MOST_RISE: f64 = 0.2;
const LAST_PENALTY: f64 = 1e30;
/// The steps of the shortest attempt, for each pair of demands: enough for some descents of RSAP.
const STEPS_PER_PAIR: u64 = 500;

struct Candidate {
    option: RouteOption,
    /// Its links, and then the learned inequalities, numbered after the links, each as often as it counts there.
    rows: Vec<u32>,
    /// What it pays at the relaxation's duals.
    price: f64,
    cost: f64,
}

struct Move {
    candidate: usize,
    /// By how much it lowers cost and penalties.
    gain: f64,
}

pub(crate) struct Router<'a> {
    shared: &'a Shared<'a>,
    aim: Aim,
    random: Random,
    root: Option<Arc<RootSolution>>,
    learned: Vec<RankInequality>,
    candidates: Vec<Vec<Candidate>>,
    chosen: Vec<usize>,
    /// For each row: the demands that may use it, its load beyond the limit, and what one unit too much on it costs.
    users: Vec<Vec<u32>>,
    overloads: Vec<i64>,
    penalties: Vec<f64>,
    attempts: u64,
}

impl<'a> Router<'a> {
    pub fn new(shared: &'a Shared<'a>, aim: Aim, seed: u64) -> Self {
        Self {
            shared,
            aim,
            random: Random::new(seed),
            root: None,
            learned: Vec::new(),
            candidates: Vec::new(),
            chosen: Vec::new(),
            users: Vec::new(),
            overloads: Vec::new(),
            penalties: Vec::new(),
            attempts: 0,
        }
    }

    fn candidate(&self, option: &RouteOption) -> Candidate {
        let mut rows = option.links.to_vec();
        rows.extend(rows_among(&self.learned, self.shared.model.link_count, option));
        Candidate { option: option.clone(), rows, price: 0.0, cost: 0.0 }
    }

    /// Takes in what has been learned since the last attempt.
    fn catch_up(&mut self, root: Arc<RootSolution>, budget: &mut Budget) {
        let model = self.shared.model;
        if self.candidates.is_empty() {
            let own = |options: &[RouteOption]| {
                options.iter().take(MAX_ROUTES).map(|option| self.candidate(option)).collect()
            };
            self.candidates = model.demands.iter().map(|demand| own(&demand.options)).collect();
        }
        let new = self.shared.learned().inequalities[self.learned.len()..].to_vec();
        let count = self.candidates.iter().map(Vec::len).sum::<usize>();
        for Candidate { option, rows, .. } in self.candidates.iter_mut().flatten() {
            rows.extend(rows_among(&new, model.link_count + self.learned.len(), option));
        }
        budget.spend(count * (40 + 20 * new.len()));
        self.learned.extend(new);
        if !self.root.as_ref().is_some_and(|known| Arc::ptr_eq(known, &root)) {
            self.follow(&root);
            budget.spend(count * (20 + 5 * root.duals.0.len()));
            self.root = Some(root);
        }
        self.users = vec![Vec::new(); model.link_count + self.learned.len()];
        for (candidates, d) in self.candidates.iter().zip(0..).filter(|(candidates, _)| candidates.len() > 1) {
            for &row in candidates.iter().flat_map(|candidate| &candidate.rows) {
                if self.users[row as usize].last() != Some(&d) {
                    self.users[row as usize].push(d);
                }
            }
        }
    }

    /// Takes in the routes and the duals of the relaxation.
    fn follow(&mut self, root: &RootSolution) {
        for (d, option) in &root.options {
            if !self.candidates[*d].iter().any(|candidate| candidate.option == *option) {
                let candidate = self.candidate(option);
                self.candidates[*d].truncate(MAX_ROUTES - 1);
                self.candidates[*d].push(candidate);
            }
        }
        let heaviest = root.duals.heaviest();
        for Candidate { option, price, .. } in self.candidates.iter_mut().flatten() {
            *price = root.duals.0.iter().map(|(row, dual)| dual / heaviest * row.load(option, 0) as f64).sum();
        }
    }

    fn shift_load(&mut self, d: usize, sign: i64) {
        let Candidate { option, rows, .. } = &self.candidates[d][self.chosen[d]];
        for &row in rows {
            self.overloads[row as usize] += sign * option.width;
        }
    }

    fn choose(&mut self, d: usize, candidate: usize) {
        self.shift_load(d, -1);
        self.chosen[d] = candidate;
        self.shift_load(d, 1);
    }

    /// To the best other route of `d`.
    fn best_move(&mut self, d: usize, budget: &mut Budget) -> Move {
        self.shift_load(d, -1);
        let (mut present, mut lowest, mut best) = (0.0, f64::INFINITY, self.chosen[d]);
        for (index, Candidate { option, rows, cost, .. }) in self.candidates[d].iter().enumerate() {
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
        Move { candidate: best, gain: present - lowest }
    }

    /// Draws new costs, and puts each demand on its cheapest route.
    fn begin_attempt(&mut self, height: i64) {
        let model = self.shared.model;
        let steering = MOST_STEERING * self.random.unit();
        for Candidate { option, price, cost, .. } in self.candidates.iter_mut().flatten() {
            *cost = option.width as f64 * option.links.len() as f64 * (1.0 + NOISE * self.random.unit())
                + steering * *price;
        }
        let cheapest = |own: &Vec<Candidate>| (0..own.len()).min_by(|&a, &b| own[a].cost.total_cmp(&own[b].cost));
        self.chosen = self.candidates.iter().filter_map(cheapest).collect();
        let of_links =
            (0..model.link_count as u32).map(|link| Row::link(link).limit(model.target(height), &model.closures));
        self.overloads =
            of_links.chain(self.learned.iter().map(|learned| learned.rank * height)).map(|limit| -limit).collect();
        self.penalties = vec![FIRST_PENALTY; self.overloads.len()];
        for d in 0..self.chosen.len() {
            self.shift_load(d, 1);
        }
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
                if self.candidates[d][self.chosen[d]].rows.contains(&(row as u32)) {
                    let own = self.best_move(d, budget);
                    if own.gain > best.as_ref().map_or(0.0, |(_, best)| best.gain) {
                        best = Some((d, own));
                    }
                }
            }
            match best {
                Some((d, best)) => self.choose(d, best.candidate),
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
                self.choose(d, best.candidate);
            }
        }
    }
}

/// The numbers of the `inequalities` in which `option` counts, if the first has number `first`.
fn rows_among(inequalities: &[RankInequality], first: usize, option: &RouteOption) -> impl Iterator<Item = u32> {
    let numbered = inequalities.iter().zip(first as u32..);
    numbered.flat_map(|(inequality, row)| std::iter::repeat_n(row, inequality.count(&option.links) as usize))
}

impl Strategy for Router<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let Some(root) = self.shared.root() else { return };
        self.catch_up(root, budget);
        let (mut height, highest) = (incumbent.lowest_target(), incumbent.highest_target());
        if self.aim == Aim::Between {
            height += self.random.below((highest - height).max(0) as u64 + 1) as i64;
        }
        self.attempts += 1;
        let pairs = (self.candidates.len().min(3_000).pow(2) as u64).max(1_000);
        let steps = luby(self.attempts) * STEPS_PER_PAIR * pairs;
        self.begin_attempt(height);
        if self.relieve_rows(budget, budget.work() + steps) {
            self.shorten_routes(budget);
            let options =
                Vec::from_iter(self.candidates.iter().zip(&self.chosen).map(|(own, &at)| own[at].option.clone()));
            self.shared.try_options(&options, height, steps, self.random.bits(), incumbent, budget);
        }
    }
}
