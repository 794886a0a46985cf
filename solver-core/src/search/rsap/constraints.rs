//! The fixed data of a search by `rsap`: links, cliques, rank inequalities and symmetries.

use crate::Rule;
use crate::search::bounds::ranks::{Counted, heavy_ranks};
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::ConflictGraph;
use crate::search::engine::reason::Reason;
use crate::search::model::{FixedRoutes, Lists, symmetry};
use solver_check::internal::Rules;
use solver_inputs::Random;
use std::collections::HashSet;
use std::sync::Arc;

/// Each inequality is gone through at each step.
const MAX_INEQUALITIES: usize = 6;
/// A search of more demands is seldom exhausted.
const MAX_EXHAUSTIBLE_DEMANDS: usize = 64;

/// What a descent reads. It changes only between descents.
#[derive(Clone)]
pub(crate) struct Constraints {
    /// The demands, on links that are the real ones and heavy cliques.
    pub fixed: FixedRoutes,
    pub graph: Arc<ConflictGraph>,
    /// For each demand, the next of its twins.
    pub next_twin: Vec<Option<u32>>,
    /// The demand that is kept in the lower half of the band.
    pub anchor: Option<usize>,
    /// Those beyond cliques, highest first. They name the real links.
    pub inequalities: Vec<Counted>,
    pub mask_words: usize,
    route_masks: Vec<u64>,
}

impl Constraints {
    pub fn new(
        fixed: &FixedRoutes,
        graph: Arc<ConflictGraph>,
        cliques: &[Vec<u32>],
        rules: Rules,
        budget: &mut Budget,
    ) -> Self {
        let mut links: Vec<&[u32]> = fixed.users.iter().chain(cliques.iter().map(Vec::as_slice)).collect();
        let mut seen = HashSet::new();
        links.retain(|&users| seen.insert(users));
        // A link whose demands all lie in one clique adds nothing to that clique.
        let inside = |users: &[u32], clique: &[u32]| {
            users.len() < clique.len() && users.iter().all(|d| clique.binary_search(d).is_ok())
        };
        links.retain(|users| !cliques.iter().any(|clique| inside(users, clique)));

        let next_twin =
            if rules.has(Rule::Twins) { symmetry::next_twins(fixed, &graph) } else { vec![None; fixed.len()] };
        // The mirror rule halves a refutation, but can hide the allocations that are easiest to find.
        let is_mirrored = rules.has(Rule::Mirror) && fixed.len() <= MAX_EXHAUSTIBLE_DEMANDS;
        let anchor = if is_mirrored { symmetry::mirror_anchor(fixed, &graph) } else { None };
        budget.spend(2_000 + 200 * fixed.len());
        let mut constraints = Self {
            fixed: fixed.with_users(links.into_iter().collect()),
            graph,
            next_twin,
            anchor,
            inequalities: Vec::new(),
            mask_words: 0,
            route_masks: Vec::new(),
        };
        constraints.index_routes();
        constraints
    }

    fn index_routes(&mut self) {
        self.mask_words = self.fixed.users.len().div_ceil(64);
        self.route_masks = vec![0; self.mask_words * self.fixed.len()];
        for (d, route) in self.fixed.routes.iter().enumerate() {
            for &link in route {
                self.route_masks[d * self.mask_words + link as usize / 64] |= 1 << (link % 64);
            }
        }
    }

    /// Makes `clique` link number `link`, in place of an old one or after the last.
    pub fn set_link(&mut self, link: usize, clique: &[u32]) {
        let old = &self.fixed.users;
        let users: Lists =
            (0..old.len().max(link + 1)).map(|index| if index == link { clique } else { &old[index] }).collect();
        self.fixed = self.fixed.with_users(users);
        self.index_routes();
    }

    /// Adds the rank inequalities that may cut, unless that rule is off. They come from the real links of `fixed`.
    pub fn with_inequalities(
        mut self,
        fixed: &FixedRoutes,
        rules: Rules,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Self {
        if rules.has(Rule::Crowds) {
            self.inequalities = heavy_ranks(fixed, &self.graph, random, budget);
            let bound = self.bound();
            // One that is far from full seldom cuts, and slows each step.
            self.inequalities.retain(|counted| 10 * counted.height >= 9 * bound);
            self.inequalities.truncate(MAX_INEQUALITIES);
        }
        self
    }

    /// The height that the fullest link, clique or inequality needs.
    pub fn bound(&self) -> i64 {
        self.inequalities.iter().map(|counted| counted.height).fold(self.fixed.load_bound(), i64::max)
    }

    /// What shows [`bound`](Self::bound).
    pub fn reason(&self) -> Reason {
        match self.inequalities.first() {
            Some(highest) if highest.height > self.fixed.load_bound() => Reason::rank(highest.inequality.clone()),
            _ => Reason::clique(
                self.fixed.busiest_links().first().map_or(Vec::new(), |&link| self.fixed.users[link].to_vec()),
            ),
        }
    }

    /// Whether it is small enough to be exhausted. Such a search is tuned to refute, and a larger
    /// one to find an allocation.
    pub fn is_small(&self) -> bool {
        self.fixed.len() <= MAX_EXHAUSTIBLE_DEMANDS
    }

    pub fn route_mask(&self, d: usize) -> &[u64] {
        &self.route_masks[d * self.mask_words..][..self.mask_words]
    }
}
