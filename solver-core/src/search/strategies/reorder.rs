//! Local search on the permutation: demands that first fit leaves too high move earlier.
//!
//! It needs no conflict graph, so it serves at any size. It proves nothing.

use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::worker::{Strategy, fading};

const NOISE: f64 = 0.1;
/// The most by which one round raises a priority, as a share of it.
const BOOST: f64 = 0.5;
const MIN_PRIORITY: f64 = 1e-100;

pub(crate) struct Reorder<'a> {
    problem: &'a Problem,
    first_fit: FirstFit<'a>,
    priorities: Vec<f64>,
    order: Vec<u32>,
    random: Random,
}

impl<'a> Reorder<'a> {
    pub fn new(problem: &'a Problem, cliques: &[Vec<u32>], seed: u64) -> Self {
        let mut random = Random::new(seed);
        let stacks = || problem.users.iter().chain(cliques.iter().map(Vec::as_slice));
        let highest = stacks().map(|stack| problem.weight(stack)).fold(1, i64::max);
        let mut priorities = vec![0.0; problem.len()];
        for stack in stacks() {
            let fullness = problem.weight(stack) as f64 / highest as f64;
            let price = fullness * fullness * fullness * fullness;
            stack.iter().for_each(|&d| priorities[d as usize] += price);
        }
        priorities
            .iter_mut()
            .zip(&problem.widths)
            .for_each(|(priority, &width)| *priority *= width as f64 * (1.0 + NOISE * random.unit()));
        Self { problem, first_fit: FirstFit::new(problem), priorities, order: problem.input_order(), random }
    }
}

impl Strategy for Reorder<'_> {
    fn handicap(&self, steps: u64) -> u64 {
        fading(steps)
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, _end: u64) {
        self.order.sort_by(|&a, &b| self.priorities[b as usize].total_cmp(&self.priorities[a as usize]));
        meter.spend(40 * self.order.len());
        self.first_fit.run(&self.order, meter);
        board.offer(self.problem, &self.first_fit.starts);
        let target = board.lowest_target();
        for (d, priority) in self.priorities.iter_mut().enumerate() {
            if self.first_fit.starts[d] + self.problem.widths[d] > target {
                *priority *= 1.0 + BOOST * self.random.unit();
            }
        }
        // Only the order counts, and without this the highest would overflow in a long run.
        let highest = self.priorities.iter().fold(f64::MIN_POSITIVE, |highest, &other| highest.max(other));
        self.priorities.iter_mut().for_each(|priority| *priority = (*priority / highest).max(MIN_PRIORITY));
    }
}
