//! Local search on the permutation: demands that first fit leaves too high move earlier.
//!
//! It needs no conflict graph, so it serves at any size. It proves nothing.

use super::board::Board;
use super::first_fit::FirstFit;
use super::knob;
use super::meter::Meter;
use super::portfolio::Strategy;
use super::problem::Problem;
use crate::random::Random;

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
            let price = (problem.weight(stack) as f64 / highest as f64).powf(knob("RT", 4.0));
            stack.iter().for_each(|&d| priorities[d as usize] += price);
        }
        let (rw, rn) = (knob("RW", 1.0), knob("RN", 0.1));
        priorities
            .iter_mut()
            .zip(&problem.widths)
            .for_each(|(priority, &width)| *priority *= (width as f64).powf(rw) * (1.0 + rn * random.unit()));
        Self { problem, first_fit: FirstFit::new(problem), priorities, order: problem.input_order(), random }
    }
}

impl Strategy for Reorder<'_> {
    fn advance(&mut self, board: &Board, meter: &mut Meter, _end: u64) {
        self.order.sort_by(|&a, &b| self.priorities[b as usize].total_cmp(&self.priorities[a as usize]));
        meter.spend(40 * self.order.len());
        self.first_fit.run(&self.order, meter);
        board.offer(self.problem, &self.first_fit.starts);
        let target = board.lowest_target();
        let boost = knob("RB", 0.5);
        for (d, priority) in self.priorities.iter_mut().enumerate() {
            if self.first_fit.starts[d] + self.problem.widths[d] > target {
                *priority *= 1.0 + boost * self.random.unit();
            }
        }
    }
}
