//! Local search for heavy cliques: sets of demands that conflict in pairs.
//!
//! No two members may overlap, so a clique bounds the makespan exactly as a link does.

use super::triples::heavy_triples;
use crate::Rule;
use crate::options::Rules;
use crate::random::Random;
use crate::search::engine::graph::ConflictGraph;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use std::cmp::Reverse;

const SEEDS_OF_EACH_KIND: usize = 12;
const MAX_CLIQUES: usize = 48;

/// Maximal cliques, heaviest first, each ascending. `moves` is the effort spent on each seed.
pub(crate) fn heavy_cliques(
    problem: &Problem,
    graph: &ConflictGraph,
    rules: Rules,
    moves: usize,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<Vec<u32>> {
    if !rules.has(Rule::Cliques) {
        return Vec::new();
    }
    let worthwhile = problem.load_bound() * 3 / 4;
    let links = problem.busiest_links().into_iter().filter(|&link| problem.loads[link] > worthwhile);
    let mut seeds = heavy_triples(problem, worthwhile, SEEDS_OF_EACH_KIND, meter);
    seeds.extend(links.take(SEEDS_OF_EACH_KIND).map(|link| problem.users[link].to_vec()));

    let mut cliques = Vec::new();
    for seed in seeds {
        if meter.stopped() {
            break;
        }
        cliques.extend(Walk::new(&problem.widths, graph, &seed, meter).run(moves, random, meter));
    }
    cliques.sort_by_cached_key(|clique| (Reverse(problem.weight(clique)), clique.clone()));
    cliques.dedup();
    // A clique that is far from full seldom cuts, and slows each step.
    let heaviest = cliques.first().map_or(0, |clique| problem.weight(clique));
    cliques.retain(|clique| 5 * problem.weight(clique) >= 4 * heaviest);
    cliques.truncate(MAX_CLIQUES);
    cliques
}

/// Tabu search. A move adds a demand and drops the members that do not conflict with it.
pub(crate) struct Walk<'a> {
    widths: &'a [i64],
    graph: &'a ConflictGraph,
    members: Vec<u32>,
    weight: i64,
    /// For each demand, the weight of the members that conflict with it.
    support: Vec<i64>,
    /// The move from which each demand may be added; never, for a member.
    free_from: Vec<usize>,
}

impl<'a> Walk<'a> {
    /// Starts from the clique `seed`.
    pub fn new(widths: &'a [i64], graph: &'a ConflictGraph, seed: &[u32], meter: &mut Meter) -> Self {
        let mut walk = Self {
            widths,
            graph,
            members: Vec::new(),
            weight: 0,
            support: vec![0; widths.len()],
            free_from: vec![0; widths.len()],
        };
        seed.iter().for_each(|&d| walk.add(d as usize, meter));
        walk
    }

    /// The seed grown until it is maximal, and the heaviest clique after that.
    pub fn run(&mut self, moves: usize, random: &mut Random, meter: &mut Meter) -> [Vec<u32>; 2] {
        while let Some(d) =
            self.best_move(0, random, meter).filter(|&d| self.graph.conflicts_with_all(d, &self.members))
        {
            self.add(d, meter);
        }
        let grown = self.members.clone();
        let mut best = (self.weight, grown.clone());
        for step in 0..moves {
            let Some(d) = self.best_move(step, random, meter).filter(|_| !meter.stopped()) else { break };
            while let Some(at) = self.members.iter().position(|&member| !self.graph.conflict(d, member as usize)) {
                let dropped = self.members.swap_remove(at) as usize;
                self.shift_weight(dropped, -self.widths[dropped], meter);
                self.free_from[dropped] = step + 5 + random.index(8);
            }
            self.add(d, meter);
            if self.weight > best.0 {
                best = (self.weight, self.members.clone());
            }
        }
        [grown, best.1].map(|mut clique| {
            // Bounds rest on this, and it costs little beside the walk.
            assert!((0..clique.len()).all(|at| self.graph.conflicts_with_all(clique[at] as usize, &clique[..at])));
            clique.sort_unstable();
            clique
        })
    }

    /// The demand that leaves the heaviest clique; ties fall to a random starting point.
    fn best_move(&self, step: usize, random: &mut Random, meter: &mut Meter) -> Option<usize> {
        let (count, first) = (self.widths.len(), random.index(self.widths.len()));
        meter.spend(count);
        (first..count)
            .chain(0..first)
            .filter(|&d| self.free_from[d] <= step)
            .max_by_key(|&d| self.support[d] + self.widths[d])
    }

    fn add(&mut self, d: usize, meter: &mut Meter) {
        self.members.push(d as u32);
        self.free_from[d] = usize::MAX;
        self.shift_weight(d, self.widths[d], meter);
    }

    fn shift_weight(&mut self, d: usize, change: i64, meter: &mut Meter) {
        self.weight += change;
        self.graph.neighbours[d].iter().for_each(|&other| self.support[other as usize] += change);
        meter.spend(self.graph.neighbours[d].len());
    }
}

#[test]
fn a_walk_over_weights_of_0_still_gives_cliques() {
    // A path of three demands: the first and the last share no link.
    let problem = Problem::new(vec![1; 3], [&[0, 1][..], &[1, 2]].into_iter().collect());
    let meter = &mut Meter::unlimited();
    let graph = ConflictGraph::new(&problem, meter);
    let [grown, _] = Walk::new(&[0, 5, 5], &graph, &[0, 1], meter).run(0, &mut Random::new(0), meter);
    assert_eq!(grown, [0, 1]);
}
