//! Clique separation: learns cliques from failed descents.
//!
//! Any clique may act as a link, so none loses an optimum.

use super::descent::Descent;
use crate::search::bounds::cliques::TabuSearch;
use crate::search::engine::budget::Budget;
use solver_inputs::Random;

/// The most learned cliques at a time. Each slows each step.
const MAX_CLIQUES: usize = 48;
/// A missed clique is close to a link, so a short walk finds it.
const MOVES: usize = 25;
/// The cuts that a new clique is credited with, so that it has time to show its worth.
const HEAD_START: f64 = 20.0;
/// The share of a clique's cuts that outlives the learning of another.
const DECAY: f64 = 0.97;

pub(super) struct Separation {
    /// Learned cliques are the links from this one on.
    first_link: usize,
    /// For each learned clique, its recent cuts.
    cuts: Vec<f64>,
    random: Random,
}

impl Separation {
    pub fn new(first_link: usize, seed: u64) -> Self {
        Self { first_link, cuts: Vec::new(), random: Random::new(seed) }
    }

    pub fn failed(&mut self, descent: &Descent) {
        if let Some(position) = descent.failed_link.and_then(|link| link.checked_sub(self.first_link)) {
            self.cuts[position] += 1.0;
        }
    }

    /// A new maximal clique whose members' parts above some slot do not fit there, though each link's do.
    pub fn missed_clique(&mut self, descent: &Descent, budget: &mut Budget) -> Option<Vec<u32>> {
        let fixed = &descent.constraints.fixed;
        let graph = &descent.constraints.graph;
        let random = &mut self.random;
        let reached = (0..fixed.len()).filter(|&d| descent.open_widths[d] > 0).map(|d| descent.floors[d]).min()?;
        let slot = random.below(reached as u64) as i64;
        let parts: Vec<i64> = (0..fixed.len()).map(|d| descent.part_above(d, slot)).collect();
        let load_above = |demands: &[u32]| demands.iter().map(|&d| parts[d as usize]).sum::<i64>();
        let seed =
            (0..3).map(|_| &fixed.users[random.index(fixed.users.len())]).max_by_key(|users| load_above(users))?;
        let found = TabuSearch::new(&parts, graph, seed, budget).run(MOVES, random, budget).heaviest;
        if load_above(&found) <= descent.target - slot {
            return None;
        }
        let grown = TabuSearch::new(&fixed.widths, graph, &found, budget).run(0, random, budget).grown;
        Some(grown).filter(|grown| !fixed.users.iter().any(|known| known == grown))
    }

    /// The link that a new clique becomes: a new one, or that of the clique which cut least.
    pub fn make_room(&mut self) -> usize {
        for cuts in &mut self.cuts {
            *cuts *= DECAY;
        }
        if self.cuts.len() < MAX_CLIQUES {
            self.cuts.push(0.0);
        }
        let position = (0..self.cuts.len()).rev().min_by(|&a, &b| self.cuts[a].total_cmp(&self.cuts[b])).unwrap_or(0);
        self.cuts[position] = HEAD_START;
        self.first_link + position
    }
}
