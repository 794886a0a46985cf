//! Local search for heavy cliques: sets of demands that conflict in pairs.
//!
//! No two members may overlap, so a clique bounds the makespan exactly as a link does.

use super::triples::heavy_triples;
use crate::Rule;
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::ConflictGraph;
use crate::search::model::FixedRoutes;
use solver_check::internal::Rules;
use solver_inputs::Random;
use std::cmp::Reverse;

/// The heaviest triples, and the busiest links, from which a walk starts. More seldom lead to another clique.
const SEEDS_OF_EACH_KIND: usize = 12;
/// Each clique that is kept acts as a link, and slows each step of `rsap`.
const MAX_CLIQUES: usize = 48;

/// Maximal cliques, heaviest first, each ascending. `moves` is the effort spent on each seed.
pub(crate) fn heavy_cliques(
    fixed: &FixedRoutes,
    graph: &ConflictGraph,
    rules: Rules,
    moves: usize,
    random: &mut Random,
    budget: &mut Budget,
) -> Vec<Vec<u32>> {
    if !rules.has(Rule::Cliques) {
        return Vec::new();
    }
    let worthwhile = fixed.load_bound() * 3 / 4;
    let links = fixed.busiest_links().into_iter().filter(|&link| fixed.loads[link] > worthwhile);
    let mut seeds = heavy_triples(fixed, worthwhile, SEEDS_OF_EACH_KIND, budget);
    seeds.extend(links.take(SEEDS_OF_EACH_KIND).map(|link| fixed.users[link].to_vec()));

    let mut cliques = Vec::new();
    for seed in seeds {
        if budget.stopped() {
            break;
        }
        let Found { grown, heaviest } = TabuSearch::new(&fixed.widths, graph, &seed, budget).run(moves, random, budget);
        cliques.extend([grown, heaviest]);
    }
    cliques.sort_by_cached_key(|clique| (Reverse(fixed.weight(clique)), clique.clone()));
    cliques.dedup();
    // A clique that is far from full seldom cuts, and slows each step.
    let heaviest = cliques.first().map_or(0, |clique| fixed.weight(clique));
    cliques.retain(|clique| 5 * fixed.weight(clique) >= 4 * heaviest);
    cliques.truncate(MAX_CLIQUES);
    cliques
}

/// Two cliques, each ascending.
pub(crate) struct Found {
    /// The seed, grown until it is maximal.
    pub grown: Vec<u32>,
    pub heaviest: Vec<u32>,
}

/// Tabu search. A move adds a demand and drops the members that do not conflict with it.
pub(crate) struct TabuSearch<'a> {
    widths: &'a [i64],
    graph: &'a ConflictGraph,
    members: Vec<u32>,
    weight: i64,
    /// For each demand, the weight of the members that conflict with it.
    support: Vec<i64>,
    /// The move from which each demand may be added; never, for a member.
    free_from: Vec<usize>,
}

impl<'a> TabuSearch<'a> {
    /// Starts from the clique `seed`.
    pub fn new(widths: &'a [i64], graph: &'a ConflictGraph, seed: &[u32], budget: &mut Budget) -> Self {
        let mut walk = Self {
            widths,
            graph,
            members: Vec::new(),
            weight: 0,
            support: vec![0; widths.len()],
            free_from: vec![0; widths.len()],
        };
        for &d in seed {
            walk.add(d as usize, budget);
        }
        walk
    }

    pub fn run(&mut self, moves: usize, random: &mut Random, budget: &mut Budget) -> Found {
        while let Some(d) =
            self.best_move(0, random, budget).filter(|&d| self.graph.conflicts_with_all(d, &self.members))
        {
            self.add(d, budget);
        }
        let grown = self.members.clone();
        let mut heaviest = grown.clone();
        let mut highest_weight = self.weight;
        for step in 0..moves {
            let Some(d) = self.best_move(step, random, budget).filter(|_| !budget.stopped()) else { break };
            while let Some(at) = self.members.iter().position(|&member| !self.graph.conflict(d, member as usize)) {
                let dropped = self.members.swap_remove(at) as usize;
                self.shift_weight(dropped, -self.widths[dropped], budget);
                self.free_from[dropped] = step + 5 + random.index(8);
            }
            self.add(d, budget);
            if self.weight > highest_weight {
                highest_weight = self.weight;
                heaviest.clone_from(&self.members);
            }
        }
        Found { grown: self.checked(grown), heaviest: self.checked(heaviest) }
    }

    fn checked(&self, mut clique: Vec<u32>) -> Vec<u32> {
        // Bounds rest on this, and it costs little beside the walk.
        assert!((0..clique.len()).all(|at| self.graph.conflicts_with_all(clique[at] as usize, &clique[..at])));
        clique.sort_unstable();
        clique
    }

    /// The demand that leaves the heaviest clique; ties fall to a random starting point.
    fn best_move(&self, step: usize, random: &mut Random, budget: &mut Budget) -> Option<usize> {
        let count = self.widths.len();
        let first = random.index(self.widths.len());
        budget.spend(count);
        (first..count)
            .chain(0..first)
            .filter(|&d| self.free_from[d] <= step)
            .max_by_key(|&d| self.support[d] + self.widths[d])
    }

    fn add(&mut self, d: usize, budget: &mut Budget) {
        self.members.push(d as u32);
        self.free_from[d] = usize::MAX;
        self.shift_weight(d, self.widths[d], budget);
    }

    fn shift_weight(&mut self, d: usize, change: i64, budget: &mut Budget) {
        self.weight += change;
        for &other in &self.graph.neighbours[d] {
            self.support[other as usize] += change;
        }
        budget.spend(self.graph.neighbours[d].len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_over_weights_of_0_still_gives_cliques() {
        // A path of three demands: the first and the last share no link.
        let fixed = FixedRoutes::of_users(vec![1; 3], [&[0, 1][..], &[1, 2]].into_iter().collect());
        let budget = &mut Budget::unlimited();
        let graph = ConflictGraph::new(&fixed, budget);
        let found = TabuSearch::new(&[0, 5, 5], &graph, &[0, 1], budget).run(0, &mut Random::new(0), budget);
        assert_eq!(found.grown, [0, 1]);
    }
}
