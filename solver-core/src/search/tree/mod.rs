//! Branch, price and cut over the options. A case splits on one property of one demand's option.
//!
//! Each split covers all choices, and a case is closed only by weights, or by the search for fixed
//! routes on links that the case makes sure. So a closed tree refutes its target, and a tree that
//! goes on decides each demand's option in the end.

mod branch;
mod leaf;
mod rows;
mod splits;

pub(crate) use branch::TreeNode;

use crate::Rule;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::{Aim, Searcher, luby};
use crate::search::model::{Demand, Goal, MANY_DEMANDS, Model, Span};
use crate::search::relaxation::balance::balance;
use crate::search::relaxation::{Decision, Feasibility, Grain, Relaxation, Weights};
use crate::search::shared::{RootSolution, Shared};
use branch::{Branch, Closing};
use solver_inputs::Random;
use std::sync::Arc;

/// Steps that the first try at one choice of options gets. Most that fit at all do so sooner.
const FIRST_PATIENCE: u64 = 3_000_000;

/// The splits in the shortest run between two restarts: about two dives.
const RESTART_UNIT: u64 = 100;
/// The tree at the bound asks for this part of the gap at once. One value at a time would take too many trees
/// where values are fine.
const PARTS_OF_A_COST_GAP: i64 = 4;
const PARTS_OF_A_HEIGHT_GAP: i64 = 64;
/// On a large model, nearly all that the tree will show comes from its first relaxation.
const HANDICAP_AFTER_LARGE_ROOT: u64 = 12;
const HANDICAP_AMONG_MANY_FREE_DEMANDS: u64 = 36;
const MAX_HANDICAP_WHEN_STUCK: u64 = 6;

pub(crate) struct Tree<'a> {
    shared: &'a Shared<'a>,
    model: &'a Model,
    aim: Aim,
    grain: Grain,
    /// All slots, and the spans that windows make.
    spans: Vec<Span>,
    has_choice_of_width: bool,
    random: Random,
    /// `None` until its first turn, and during a turn.
    relaxation: Option<Relaxation<'a>>,
    /// The value that it asks for. It may fall while the tree is open, since a closed case then stays closed.
    target: i64,
    branch: Branch,
    /// Rounds of new rows in the present case.
    rounds: usize,
    /// For each demand, how many of the recent closed cases rested on it.
    blames: Vec<f64>,
    patience: u64,
    restarts: u64,
    splits_left: u64,
    /// Whether it has nothing more to give.
    is_done: bool,
}

impl<'a> Tree<'a> {
    pub fn new(shared: &'a Shared<'a>, aim: Aim, grain: Grain, seed: u64) -> Self {
        Self {
            shared,
            model: shared.model,
            aim,
            grain,
            spans: [Span::ALL].into_iter().chain(shared.model.spans()).collect(),
            has_choice_of_width: shared.model.demands.iter().any(Demand::has_choice_of_width),
            random: Random::new(seed),
            relaxation: None,
            target: -1,
            branch: Branch::default(),
            rounds: 0,
            blames: vec![0.0; shared.model.len()],
            patience: FIRST_PATIENCE,
            restarts: 0,
            splits_left: 0,
            is_done: false,
        }
    }

    /// Makes it keep its splits and closed cases.
    pub fn recording(mut self) -> Self {
        self.branch.record = Some(Vec::new());
        self
    }

    /// The record, once the root is closed.
    pub fn take_record(&mut self) -> Option<Vec<TreeNode>> {
        self.branch.record.take_if(|_| self.branch.is_closed)
    }

    fn first_relaxation(&mut self, incumbent: &Incumbent, budget: &mut Budget) -> Relaxation<'a> {
        let mut options = incumbent.best().allocation.options.clone();
        let model = self.model;
        let is_large = model.len() > MANY_DEMANDS && model.goal == Goal::Height && model.has_options_to_choose();
        let is_balanced = is_large && self.aim == Aim::Bound;
        if is_balanced {
            balance(model, &mut options, incumbent, budget);
            // Level routes are a far better start for local search than first fit's.
            self.shared.try_options(
                &options,
                incumbent.lowest_target(),
                FIRST_PATIENCE,
                self.random.bits(),
                incumbent,
                budget,
            );
        }
        // The rows are scaled for this target, which is nearer to those to come than a first bound is.
        let target = model.target(incumbent.highest_target());
        let mut relaxation = Relaxation::new(model, self.grain, target, &options, self.random.bits(), budget);
        if is_balanced {
            relaxation.start_from(&options);
        }
        relaxation
    }

    /// Begins a new tree if the target calls for one, or else lowers the target to what still helps.
    fn aim_at(&mut self, relaxation: &mut Relaxation, incumbent: &Incumbent) {
        let lowest = incumbent.lowest_target();
        let highest = incumbent.highest_target();
        let is_run_over = self.aim == Aim::Between && self.splits_left == 0;
        // The first allocations under moves are poor, and so are the first targets. At the root a new one loses nothing.
        let may_aim_anew =
            self.grain == Grain::Homes && self.branch.is_at_root() && !self.branch.is_closed && self.aim == Aim::Bound;
        if self.target < lowest || is_run_over || may_aim_anew {
            self.branch.abandon(relaxation);
            self.rounds = 0;
            self.restarts += 1;
            self.splits_left = RESTART_UNIT * luby(self.restarts);
            let gap = (highest - lowest).max(0);
            self.target = lowest
                + match (self.aim, self.model.goal) {
                    (Aim::Between, _) => self.random.below(gap as u64 + 1) as i64,
                    (Aim::Bound, Goal::Height) => gap / PARTS_OF_A_HEIGHT_GAP,
                    (Aim::Bound, Goal::Cost(_)) => gap / PARTS_OF_A_COST_GAP,
                };
        }
        self.target = self.target.min(highest);
        if relaxation.target() != self.model.target(self.target) {
            relaxation.set_target(self.model.target(self.target));
        }
    }

    /// Works on the present case: adds rows to it, splits it or closes it.
    fn step(&mut self, relaxation: &mut Relaxation, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let is_root = self.branch.is_at_root();
        match relaxation.solve(is_root, budget, end) {
            Feasibility::Paused => {}
            Feasibility::Refuted(mut weights) => {
                if is_root {
                    weights = self.post_bound(weights, relaxation, incumbent, budget);
                }
                let closing = Closing::by_weights(weights, &self.branch, self.model, relaxation, budget);
                self.close(closing, relaxation, incumbent);
            }
            Feasibility::Open => {
                if is_root {
                    self.share_root(relaxation, incumbent, budget);
                }
                if self.add_broken_rows(relaxation, incumbent, budget) {
                    self.rounds += 1;
                    return;
                }
                if self.grain == Grain::Homes {
                    self.round_shares(relaxation, incumbent, budget);
                }
                if !self.model.has_options_to_choose() && self.branch.record.is_none() {
                    // There is nothing to split, and the other strategies are at work on the one case.
                    self.is_done = self.target == incumbent.lowest_target();
                    self.target = incumbent.lowest_target();
                } else if let Some(decision) = self.most_telling_split(relaxation, budget) {
                    self.split(decision, relaxation);
                } else {
                    self.try_whole_options(relaxation, incumbent, budget);
                }
            }
        }
    }

    /// Posts the bound that weights at the root show. Returns them as they were posted.
    fn post_bound(
        &self,
        mut weights: Weights,
        relaxation: &Relaxation,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> Weights {
        // Weights that pass over the options above the target say nothing of a higher one.
        let highest = self.model.target(incumbent.highest_target()).height;
        if weights.within.is_some_and(|within| within < highest)
            && let Some(wider) =
                Weights::new(self.model, weights.rows.clone(), Some(highest), &relaxation.restrictions, budget)
            && wider.bound(self.model) >= weights.bound(self.model)
        {
            weights = wider;
        }
        if weights.bound(self.model) > incumbent.bound() && !weights.rows.is_empty() {
            weights = weights.simplified(&relaxation.duals(), self.model, budget);
        }
        incumbent.raise_bound(weights.bound(self.model), weights.reason());
        weights
    }

    fn share_root(&self, relaxation: &Relaxation, incumbent: &Incumbent, budget: &mut Budget) {
        if self.target > incumbent.bound()
            && incumbent.settings.capacity.is_none()
            && let Some(weights) = relaxation.weights(budget)
        {
            self.post_bound(weights, relaxation, incumbent, budget);
        }
        if self.grain == Grain::Loads {
            let options = relaxation.shares().into_iter().map(|share| (share.demand, share.option.clone())).collect();
            self.shared.learned().root = Some(Arc::new(RootSolution { options, duals: relaxation.duals() }));
        }
    }

    fn split(&mut self, decision: Decision, relaxation: &mut Relaxation) {
        let snapshot = Arc::new(relaxation.save());
        self.branch.split(decision, snapshot, relaxation);
        self.rounds = 0;
        self.splits_left = self.splits_left.saturating_sub(1);
    }

    fn close(&mut self, closing: Closing, relaxation: &mut Relaxation, incumbent: &Incumbent) {
        self.rounds = 0;
        self.take_note_of_blame(&closing);
        self.branch.close(closing, incumbent.settings.rules.has(Rule::Backjump), relaxation);
        if self.branch.is_closed {
            incumbent.refute(self.target);
        }
    }
}

impl Searcher for Tree<'_> {
    fn handicap(&self) -> u64 {
        if self.model.len() <= MANY_DEMANDS || self.shared.root().is_none() {
            // Options that have stayed undecided for long seldom get settled.
            (self.patience / FIRST_PATIENCE).min(MAX_HANDICAP_WHEN_STUCK)
        } else if self.model.has_many_free_demands() {
            HANDICAP_AMONG_MANY_FREE_DEMANDS
        } else {
            HANDICAP_AFTER_LARGE_ROOT
        }
    }

    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        // Until the first tree has solved the relaxation, another would only do the same.
        let is_first = self.grain == Grain::Homes || (self.aim == Aim::Bound && self.grain == Grain::Loads);
        if self.is_done || (!is_first && self.branch.record.is_none() && self.shared.root().is_none()) {
            return;
        }
        let mut relaxation = self.relaxation.take().unwrap_or_else(|| self.first_relaxation(incumbent, budget));
        // A recording tree goes on to its own refutation, whatever else has shown the same.
        let is_recording = self.branch.record.is_some();
        while budget.within(end) && !self.is_done {
            let has_answer = if is_recording {
                self.branch.is_closed || incumbent.value() <= incumbent.lowest_target()
            } else {
                incumbent.settled()
            };
            if has_answer {
                break;
            }
            self.aim_at(&mut relaxation, incumbent);
            self.step(&mut relaxation, incumbent, budget, end);
        }
        self.relaxation = Some(relaxation);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_is_exact, in_a_band, instance, run, with_choices, with_homes};
    use serde_json::json;

    #[test]
    fn it_is_exact_by_itself_wherever_there_is_a_choice() {
        for draw in [with_choices, in_a_band] {
            assert_is_exact(draw, |run| {
                let model = run.shared.model;
                if model.has_options_to_choose() {
                    run.work(Tree::new(run.shared, Aim::Bound, Grain::Loads, 0), u64::MAX);
                } else {
                    (run.shared.search)(model, run.incumbent, crate::Method::Rsap, &mut Budget::unlimited());
                }
            });
        }
    }

    #[test]
    fn the_tree_on_homes_is_exact_by_itself() {
        assert_is_exact(with_homes, |run| {
            let grain = if run.shared.model.has_homes() { Grain::Homes } else { Grain::Loads };
            run.work(Tree::new(run.shared, Aim::Bound, grain, 0), u64::MAX);
        });
    }

    #[test]
    fn the_tree_on_single_slots_sees_what_loads_cannot() {
        // The two links have two free slots each, and only one in common.
        let demand = json!({"slots": 1, "links": ["x", "y"]});
        let occupied = json!([{"link": "x", "start": 0, "slots": 1}, {"link": "y", "start": 2, "slots": 1}]);
        let instance =
            instance(json!({"band": 3, "objective": "blocked", "occupied": occupied, "demands": [demand, demand]}));
        run(&instance, |run| {
            run.solve_root();
            run.work(Tree::new(run.shared, Aim::Bound, Grain::Slots, 0), 1_000_000);
            assert_eq!(run.bound(), Some(1));
            assert!(matches!(run.incumbent.best().reason, crate::search::engine::reason::Reason::Weights { .. }));
        })
        .unwrap();
    }

    #[test]
    fn a_record_has_one_more_closed_case_than_splits() {
        // The widths sum to twice the band, but no part of them fills it.
        let either = |slots| json!({"routes": [{"slots": slots, "links": ["x"]}, {"slots": slots, "links": ["y"]}]});
        let instance = instance(json!({"band": 22, "demands": ([13, 11, 10, 6, 4].map(either))}));
        run(&instance, |run| {
            let budget = &mut Budget::unlimited();
            let mut tree = Tree::new(run.shared, Aim::Bound, Grain::Loads, 0).recording();
            run.incumbent.refute(21);
            tree.advance(run.incumbent, budget, u64::MAX);
            let record = tree.take_record().unwrap();
            let splits = record.iter().filter(|node| matches!(node, TreeNode::Split(_))).count();
            assert!(splits > 0 && record.len() == 2 * splits + 1, "{splits} of {}", record.len());
        })
        .unwrap();
    }
}
