//! The cheap steps on one thread, each taken only if those before it have not settled the incumbent.

use crate::search::bounds::cliques::heavy_cliques;
use crate::search::bounds::ranks::heavy_ranks;
use crate::search::bounds::sketch::Sketch;
use crate::search::bounds::triples::heavy_triples;
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::{Aim, Searcher};
use crate::search::model::FixedRoutes;
use crate::search::relaxation::Grain;
use crate::search::rsap::{Constraints, Rsap, Verdict};
use crate::search::shared::Shared;
use crate::search::strategies::reorder::Reorder;
use crate::search::tree::Tree;
use crate::{Rule, Strategy};
use solver_inputs::Random;
use std::sync::Arc;

/// Steps, for each pair of demands, of the first try at the bound: enough for a few descents.
const FIRST_TRY_STEPS: u64 = 20;
/// The moves of each walk for cliques. A longer one seldom finds more.
const CLIQUE_MOVES: usize = 200;
/// The cliques that guide local search where conflicts are too many to list.
const LARGE_CLIQUES: usize = 8;
/// The tree is stopped this often to see whether it has finished its root.
const ROOT_TURN: u64 = 10_000;

#[derive(Default)]
pub(super) struct Findings {
    pub cliques: Vec<Vec<u32>>,
    /// `None` where conflicts are too many to list, or where the run was over first.
    pub constraints: Option<Arc<Constraints>>,
}

/// Raises the bound by rank inequalities, with no search.
pub(crate) fn count(fixed: &FixedRoutes, incumbent: &Incumbent, budget: &mut Budget) {
    on_fixed_routes(fixed, incumbent, false, &mut Random::new(incumbent.settings.seed), budget);
}

/// Finds the bounds. With `may_allocate`, it also tries whether an allocation meets them at once.
pub(super) fn on_fixed_routes(
    fixed: &FixedRoutes,
    incumbent: &Incumbent,
    may_allocate: bool,
    random: &mut Random,
    budget: &mut Budget,
) -> Findings {
    let mut warm_up = WarmUp { fixed, incumbent, random, budget, findings: Findings::default() };
    let is_small = fixed.len() <= MAX_GRAPH_DEMANDS;
    if incumbent.settings.rules.has(Rule::Cliques) && !warm_up.is_over() {
        let (above, count) =
            if is_small { (incumbent.bound(), 1) } else { (incumbent.bound() * 9 / 10, LARGE_CLIQUES) };
        let triples = heavy_triples(fixed, above, count, warm_up.budget);
        warm_up.take_cliques(triples);
    }
    if is_small {
        warm_up.with_conflict_graph(may_allocate && incumbent.settings.rules.allow(Strategy::Rsap));
    } else {
        warm_up.with_sketches(may_allocate && incumbent.settings.rules.allow(Strategy::Reorder));
    }
    warm_up.findings
}

/// Raises the bound by the weights at the root of the tree, with no search.
pub(super) fn on_choices(shared: &Shared, incumbent: &Incumbent, budget: &mut Budget) {
    let mut tree = Tree::new(shared, Aim::Bound, Grain::Loads, incumbent.settings.seed);
    while shared.root().is_none() && !incumbent.settled() && !budget.stopped() {
        tree.advance(incumbent, budget, budget.work() + ROOT_TURN);
    }
}

struct WarmUp<'a, 'b> {
    fixed: &'a FixedRoutes,
    incumbent: &'a Incumbent<'a>,
    random: &'a mut Random,
    budget: &'a mut Budget<'b>,
    findings: Findings,
}

impl WarmUp<'_, '_> {
    fn is_over(&mut self) -> bool {
        self.incumbent.settled() || self.budget.stopped()
    }

    fn take_cliques(&mut self, cliques: Vec<Vec<u32>>) {
        if let Some(heaviest) = cliques.first() {
            self.incumbent.raise_bound(self.fixed.weight(heaviest), Reason::clique(heaviest.clone()));
        }
        self.findings.cliques = cliques;
    }

    fn with_conflict_graph(&mut self, may_allocate: bool) {
        if self.is_over() {
            return;
        }
        let fixed = self.fixed;
        let incumbent = self.incumbent;
        let rules = self.incumbent.settings.rules;
        let graph = Arc::new(ConflictGraph::new(fixed, self.budget));
        if may_allocate {
            let constraints =
                Arc::new(Constraints::new(fixed, graph.clone(), &self.findings.cliques, rules, self.budget));
            let end = self.budget.work() + FIRST_TRY_STEPS * fixed.len().pow(2) as u64;
            let mut search = Rsap::new(constraints, rules, incumbent.lowest_target(), self.random.bits());
            // A refutation is not posted yet: a clique may show the same, and anyone can check a clique.
            if let Verdict::Fits(starts) = search.run(self.budget, end) {
                incumbent.offer_starts(fixed.height(&starts), &starts);
            }
        }
        if self.is_over() {
            return;
        }
        let cliques = heavy_cliques(fixed, &graph, rules, CLIQUE_MOVES.min(fixed.len()), self.random, self.budget);
        self.take_cliques(cliques);
        let constraints = Constraints::new(fixed, graph, &self.findings.cliques, rules, self.budget);
        let constraints = constraints.with_inequalities(fixed, rules, self.random, self.budget);
        if let Some(highest) = constraints.inequalities.first() {
            incumbent.raise_bound(highest.height, Reason::rank(highest.inequality.clone()));
        }
        self.findings.constraints = Some(Arc::new(constraints));
    }

    fn with_sketches(&mut self, may_allocate: bool) {
        // One try at the allocation first: most large instances lack that, and not a better bound.
        if may_allocate && !self.is_over() {
            Reorder::new(self.fixed, &self.findings.cliques, self.random.bits()).advance(
                self.incumbent,
                self.budget,
                u64::MAX,
            );
        }
        let rules = self.incumbent.settings.rules;
        for max_groups in [MAX_GRAPH_DEMANDS / 4, MAX_GRAPH_DEMANDS] {
            if self.is_over() {
                return;
            }
            let sketch = Sketch::new(self.fixed, max_groups, self.budget);
            let graph = ConflictGraph::new(&sketch.fixed, self.budget);
            let cliques = heavy_cliques(&sketch.fixed, &graph, rules, CLIQUE_MOVES, self.random, self.budget);
            self.take_cliques(cliques.iter().take(LARGE_CLIQUES).map(|clique| sketch.demands_of(clique)).collect());
            if rules.has(Rule::Crowds)
                && !self.incumbent.settled()
                && let Some(highest) = heavy_ranks(&sketch.fixed, &graph, self.random, self.budget).first()
            {
                self.incumbent.raise_bound(highest.height, sketch.reason_of(&highest.inequality));
            }
        }
    }
}
