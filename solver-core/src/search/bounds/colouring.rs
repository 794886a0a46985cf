//! The fractional colouring bound: the best crowd, when a demand may count any number of times.
//!
//! Each slot serves a set of demands that are free of conflict. A linear program mixes such sets to
//! cover each width, and if the target is too low for that, its duals are the counts.

use crate::random::Random;
use crate::search::engine::graph::ConflictGraph;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::reason::Crowd;
use crate::search::engine::simplex::{Column, Simplex};
use std::cmp::Reverse;
use std::ops::ControlFlow;

/// The program has a row for each demand, and is slow with more than this.
pub(crate) const MAX_DEMANDS: usize = 200;
/// The highest counts to try, in turn.
const SCALES: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 60.0, 840.0];
/// The checker goes through each set of members that are free of conflict, and allows several times this many.
const MAX_SETS: u64 = 8_000_000;

pub(crate) struct Colouring<'a> {
    problem: &'a Problem,
    graph: ConflictGraph,
    /// Each row asks that a demand's share of the sets is its share of this height.
    height: f64,
    simplex: Simplex,
    random: Random,
}

impl<'a> Colouring<'a> {
    pub fn new(problem: &'a Problem, meter: &mut Meter) -> Self {
        let (graph, height) = (ConflictGraph::new(problem, meter), problem.load_bound() as f64);
        let mut this = Self { problem, graph, height, simplex: Simplex::default(), random: Random::new(0) };
        this.simplex.groups = vec![Vec::new()];
        problem.input_order().into_iter().for_each(|d| this.add_set(vec![d], meter));
        this.simplex.start(vec![-1.0; problem.len()], vec![0], meter);
        this
    }

    /// Adds a column for `set`, filled up at random with wide and long demands first.
    fn add_set(&mut self, mut set: Vec<u32>, meter: &mut Meter) {
        let (problem, mut order) = (self.problem, self.problem.input_order());
        let area = |d: u32| problem.widths[d as usize] as f64 * problem.routes[d as usize].len() as f64;
        order.sort_by_cached_key(|&d| Reverse((area(d) * self.random.unit()).to_bits()));
        for d in order {
            if set.iter().all(|&member| member != d && !self.graph.conflict(d as usize, member as usize)) {
                set.push(d);
            }
        }
        meter.spend(60 * problem.len());
        let entries = set.into_iter().map(|d| (d, -self.height / problem.widths[d as usize] as f64)).collect();
        self.simplex.groups[0].push(Column { entries, allowed: true });
    }

    /// Works until the meter reaches `end`, and ends with a crowd that needs more than `target`, or with none.
    pub fn run(&mut self, target: i64, meter: &mut Meter, end: u64) -> ControlFlow<Option<Crowd>> {
        while meter.within(end) {
            if (1.0 - self.simplex.excess()) * target as f64 >= self.height {
                return ControlFlow::Break(None);
            } else if !self.simplex.step(meter) {
                let duals = self
                    .simplex
                    .weights()
                    .iter()
                    .zip(&self.problem.widths)
                    .map(|(weight, &width)| weight / width as f64);
                let duals: Vec<f64> = duals.collect();
                let (weight, set) = Members::new(&duals, &self.graph, meter).heaviest(meter);
                if !self.simplex.would_improve(0, -weight * self.height) {
                    return ControlFlow::Break(self.crowd(&duals, meter).filter(|crowd| crowd.bound > target));
                }
                self.add_set(set, meter);
            }
        }
        ControlFlow::Continue(())
    }

    /// The best crowd whose counts are `duals` as small whole numbers.
    fn crowd(&self, duals: &[f64], meter: &mut Meter) -> Option<Crowd> {
        let highest = duals.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let at_scale = |scale: f64| {
            let counts: Vec<f64> = duals.iter().map(|dual| (dual / highest * scale).round()).collect();
            let members = Members::new(&counts, &self.graph, meter);
            let listed = members.demands.iter().flat_map(|&d| std::iter::repeat_n(d, counts[d as usize] as usize));
            let crowd = Crowd::new(self.problem, listed.collect(), members.heaviest(meter).0.max(1.0) as i64);
            // A search that was stopped may have missed the heaviest set.
            (!meter.stopped()).then_some((crowd, members))
        };
        let (crowd, members) = SCALES.into_iter().filter_map(at_scale).min_by_key(|found| Reverse(found.0.bound))?;
        members.has_few_sets(members.all(), &mut { MAX_SETS }).then_some(crowd)
    }
}

/// The demands with the highest counts, highest first, as the bits of a mask.
struct Members {
    demands: Vec<u32>,
    counts: Vec<f64>,
    /// For each, those that it does not conflict with.
    strangers: Vec<u128>,
}

impl Members {
    fn new(counts: &[f64], graph: &ConflictGraph, meter: &mut Meter) -> Self {
        let mut demands: Vec<u32> = (0..counts.len() as u32).filter(|&d| counts[d as usize] > 1e-12).collect();
        demands.sort_by(|&a, &b| counts[b as usize].total_cmp(&counts[a as usize]));
        demands.truncate(u128::BITS as usize);
        let strangers_of = |&a: &u32| {
            let apart = demands.iter().enumerate().filter(|&(_, &b)| a != b && !graph.conflict(a as usize, b as usize));
            apart.map(|(bit, _)| 1 << bit).sum::<u128>()
        };
        meter.spend(3 * demands.len().pow(2));
        Self {
            counts: demands.iter().map(|&d| counts[d as usize]).collect(),
            strangers: demands.iter().map(strangers_of).collect(),
            demands,
        }
    }

    fn all(&self) -> u128 {
        (0..self.demands.len()).map(|bit| 1 << bit).sum()
    }

    /// The highest count of a set that is free of conflict, and that set.
    fn heaviest(&self, meter: &mut Meter) -> (f64, Vec<u32>) {
        let (mut best, mut stack) = ((0.0, 0), vec![(0.0, 0_u128, self.all())]);
        while let Some((count, set, open)) = stack.pop().filter(|_| !meter.stopped()) {
            best = if count > best.0 { (count, set) } else { best };
            meter.spend(10 + 3 * open.count_ones() as usize);
            if open != 0 && count + self.at_most(open) > best.0 {
                let first = open.trailing_zeros() as usize;
                stack.push((count, set, open & (open - 1)));
                stack.push((count + self.counts[first], set | 1 << first, open & self.strangers[first]));
            }
        }
        (best.0, self.demands.iter().enumerate().filter(|(bit, _)| best.1 >> bit & 1 == 1).map(|(_, &d)| d).collect())
    }

    /// Cuts `open` into cliques. A set that is free of conflict has at most the first of each.
    fn at_most(&self, mut open: u128) -> f64 {
        let mut total = 0.0;
        while open != 0 {
            total += self.counts[open.trailing_zeros() as usize];
            let mut clique = open;
            while clique != 0 {
                let member = clique.trailing_zeros() as usize;
                open &= !(1 << member);
                clique &= open & !self.strangers[member];
            }
        }
        total
    }

    fn has_few_sets(&self, mut open: u128, allowed: &mut u64) -> bool {
        while open != 0 && *allowed > 0 {
            let member = open.trailing_zeros() as usize;
            (open, *allowed) = (open & (open - 1), *allowed - 1);
            self.has_few_sets(open & self.strangers[member], allowed);
        }
        *allowed > 0
    }
}
