//! The fixed data of an RSAP search: links, cliques, crowds and symmetries.

use crate::Rule;
use crate::options::Rules;
use crate::random::Random;
use crate::search::bounds::crowds::heavy_crowds;
use crate::search::engine::graph::ConflictGraph;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::{Lists, Problem};
use crate::search::engine::reason::{Crowd, Reason};
use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

const MAX_CROWDS: usize = 6;
const FEW_DEMANDS: usize = 64;

/// What a descent reads. It changes only between descents.
#[derive(Clone)]
pub(crate) struct Layout {
    /// The demands, on links that are the real ones and heavy cliques.
    pub problem: Problem,
    pub graph: Arc<ConflictGraph>,
    /// For each demand, the next one with the same width and the same conflicts.
    pub next_twin: Vec<Option<u32>>,
    /// The demand that is kept in the lower half of the band.
    pub anchor: Option<usize>,
    pub crowds: Vec<Crowd>,
    pub mask_words: usize,
    route_masks: Vec<u64>,
}

impl Layout {
    pub fn new(
        problem: &Problem,
        graph: Arc<ConflictGraph>,
        cliques: &[Vec<u32>],
        rules: Rules,
        meter: &mut Meter,
    ) -> Self {
        let mut stacks: Vec<&[u32]> = problem.users.iter().chain(cliques.iter().map(Vec::as_slice)).collect();
        let mut seen = HashSet::new();
        stacks.retain(|&stack| seen.insert(stack));
        // A link whose demands all lie in one clique adds nothing to that clique.
        let inside = |stack: &[u32], clique: &[u32]| {
            stack.len() < clique.len() && stack.iter().all(|d| clique.binary_search(d).is_ok())
        };
        stacks.retain(|stack| !cliques.iter().any(|clique| inside(stack, clique)));

        let mut next_twin = vec![None; problem.len()];
        if rules.has(Rule::Twins) {
            let kind = |d: u32| (problem.widths[d as usize], graph.circle(d as usize));
            let mut order = problem.input_order();
            order.sort_by_key(|&d| kind(d));
            for pair in order.windows(2).filter(|pair| kind(pair[0]) == kind(pair[1])) {
                next_twin[pair[0] as usize] = Some(pair[1]);
            }
        }
        meter.spend(2_000 + 200 * problem.len());
        let problem = Problem::new(problem.widths.clone(), stacks.into_iter().collect());
        let mut layout = Self {
            problem,
            graph,
            next_twin,
            anchor: None,
            crowds: Vec::new(),
            mask_words: 0,
            route_masks: Vec::new(),
        };
        layout.index_routes();
        layout.anchor = (rules.has(Rule::Mirror) && layout.is_small()).then(|| layout.most_constrained()).flatten();
        layout
    }

    /// Twins rank alike, so this is the first of its twins: the one that their order keeps lowest.
    fn most_constrained(&self) -> Option<usize> {
        let rank = |&d: &usize| (self.problem.widths[d], self.problem.weight(&self.graph.neighbours[d]), Reverse(d));
        (0..self.problem.len()).max_by_key(rank)
    }

    fn index_routes(&mut self) {
        self.mask_words = self.problem.users.len().div_ceil(64);
        self.route_masks = vec![0; self.mask_words * self.problem.len()];
        for (d, route) in self.problem.routes.iter().enumerate() {
            route
                .iter()
                .for_each(|&link| self.route_masks[d * self.mask_words + link as usize / 64] |= 1 << (link % 64));
        }
    }

    /// Makes `clique` link number `link`, in place of an old one or after the last.
    pub fn set_link(&mut self, link: usize, clique: &[u32]) {
        let old = &self.problem.users;
        let users: Lists =
            (0..old.len().max(link + 1)).map(|index| if index == link { clique } else { &old[index] }).collect();
        self.problem = Problem::new(std::mem::take(&mut self.problem.widths), users);
        self.index_routes();
    }

    /// Adds the crowds that may cut, unless that rule is off. They come from `problem`'s real links.
    pub fn with_crowds(mut self, problem: &Problem, rules: Rules, random: &mut Random, meter: &mut Meter) -> Self {
        if rules.has(Rule::Crowds) {
            self.crowds = heavy_crowds(problem, &self.graph, random, meter);
            let bound = self.bound();
            // A crowd that is far from full seldom cuts, and slows each step.
            self.crowds.retain(|crowd| 10 * crowd.bound >= 9 * bound);
            self.crowds.truncate(MAX_CROWDS);
        }
        self
    }

    /// The height that the fullest link, clique or crowd needs.
    pub fn bound(&self) -> i64 {
        self.crowds.iter().map(|crowd| crowd.bound).fold(self.problem.load_bound(), i64::max)
    }

    /// What shows [`bound`](Self::bound).
    pub fn reason(&self) -> Reason {
        match self.crowds.first().filter(|crowd| crowd.bound > self.problem.load_bound()) {
            Some(crowd) => Reason::Crowd { crowd: crowd.clone(), links: Vec::new() },
            None => Reason::Clique(
                self.problem.busiest_links().first().map_or(Vec::new(), |&link| self.problem.users[link].to_vec()),
            ),
        }
    }

    /// Whether it is small enough to be exhausted. Such a search is tuned to refute, and a larger
    /// one to find an allocation.
    pub fn is_small(&self) -> bool {
        self.problem.len() <= FEW_DEMANDS
    }

    pub fn route_mask(&self, d: usize) -> &[u64] {
        &self.route_masks[d * self.mask_words..][..self.mask_words]
    }
}
