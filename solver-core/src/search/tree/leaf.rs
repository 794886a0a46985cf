//! A case whose solution has one option for each demand.

use super::branch::Closing;
use super::{FIRST_PATIENCE, Tree};
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::{Placement, allocate};
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::inequality::{Rounding, Row};
use crate::search::engine::make_room::make_room;
use crate::search::engine::reason::WeightedRow;
use crate::search::model::{FixedRoutes, Goal, RouteOption};
use crate::search::relaxation::Share;

use crate::search::relaxation::{Decision, Relaxation, Weights};
use crate::search::shared::{Trial, served};
use crate::search::strategies::cores;
use std::cmp::Reverse;
use std::sync::Arc;

/// A case that has had this many rounds of new rows is closed by a core instead, so that it is sure to end.
const MAX_ROUNDS: usize = 100;
/// Finding a small core may take this many times the steps of the refutation.
const CORE_EFFORT: u64 = 20;

impl Tree<'_> {
    /// Puts the demands at the starts that have most of their shares, as far as those are free, and the others by first fit.
    pub(super) fn round_shares(&self, relaxation: &Relaxation, incumbent: &Incumbent, budget: &mut Budget) {
        let mut shares = relaxation.placed_shares();
        shares.sort_by(|a, b| b.share.total_cmp(&a.share));
        budget.spend(300 * shares.len());
        let placement =
            |share: &Share| Placement { demand: share.demand, option: share.option.clone(), start: share.start };
        let allocation =
            allocate(self.model, shares.iter().map(placement).collect(), &self.model.input_order(), budget);
        incumbent.offer(make_room(self.model, allocation, budget));
    }

    /// If the options do not fit, it closes the case in which a core of them keeps its own.
    pub(super) fn try_whole_options(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) {
        let shares = relaxation.shares();
        let target = relaxation.target();
        let options: Vec<RouteOption> =
            shares.chunk_by(|a, b| a.demand == b.demand).map(|own| own[0].option.clone()).collect();
        let cost: i64 = options.iter().map(|option| option.cost).sum();
        if cost > target.cost {
            self.rule_out_by_cost(&options, relaxation, incumbent, budget);
            return;
        }
        let began = budget.work();
        match self.shared.try_options(&options, target.height, self.patience, self.random.bits(), incumbent, budget) {
            Trial::Fits => {}
            Trial::Undecided => {
                self.shared.learned().undecided = Some(options);
                // The tree at the bound must settle these options, but can first close all that is cheaper.
                // The other tree restarts, and may find easier ones.
                let under_them = if self.model.goal == Goal::Height { self.target } else { cost } - 1;
                if under_them >= incumbent.lowest_target() && self.aim == super::Aim::Bound {
                    self.target = under_them;
                } else {
                    self.patience = self.patience.saturating_add(self.patience / 2);
                }
                self.splits_left = 0;
            }
            Trial::Refuted { core, inequality } => {
                let rows = Vec::from_iter(inequality.map(|inequality| Row::Load(inequality, Rounding::NONE)));
                if self.rounds < MAX_ROUNDS && relaxation.add_rows(rows, budget) {
                    self.rounds += 1;
                    return;
                }
                let steps = FIRST_PATIENCE + CORE_EFFORT * (budget.work() - began);
                let core = core.unwrap_or_else(|| self.small_core(&options, target.height, steps, incumbent, budget));
                self.rule_out_by_core(core, &options, relaxation, incumbent);
            }
        }
    }

    fn small_core(
        &self,
        options: &[RouteOption],
        height: i64,
        steps: u64,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> Vec<u32> {
        let served = served(options);
        let settings = incumbent.settings;
        let fixed = FixedRoutes::of(served.iter().map(|&d| &options[d as usize]), self.model.link_count);
        let core =
            budget.for_at_most(steps, |budget| cores::smallest(&fixed, height, settings.rules, settings.seed, budget));
        core.map_or(served.clone(), |core| core.into_iter().map(|at| served[at as usize]).collect())
    }

    fn rule_out_by_core(
        &mut self,
        mut core: Vec<u32>,
        options: &[RouteOption],
        relaxation: &mut Relaxation,
        incumbent: &Incumbent,
    ) {
        // The last split is undone first, and the narrowest demand is the likeliest to move.
        core.sort_by_key(|&d| Reverse(options[d as usize].width));
        let snapshot = Arc::new(relaxation.save());
        for d in core.iter().map(|&d| d as usize) {
            while let Some(property) = relaxation.restrictions[d].next_towards(self.model, d, &options[d], false) {
                self.branch.split(Decision::as_in(&options[d], d, property), snapshot.clone(), relaxation);
                self.splits_left = self.splits_left.saturating_sub(1);
            }
        }
        self.close(Closing::by_core(core, &self.branch), relaxation, incumbent);
    }

    /// Only rounding errors let options that cost too much get this far. Once the case leaves no demand a cheaper
    /// one, their costs alone close it.
    fn rule_out_by_cost(
        &mut self,
        options: &[RouteOption],
        relaxation: &mut Relaxation,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) {
        let rows = vec![WeightedRow { row: Row::Cost, weight: 1 }];
        let Some(weights) = Weights::new(self.model, rows, relaxation.within(), &relaxation.restrictions, budget)
        else {
            return;
        };
        if weights.refute(self.model, relaxation.target()) {
            let closing = Closing::by_weights(weights, &self.branch, self.model, relaxation, budget);
            self.close(closing, relaxation, incumbent);
            return;
        }
        let saving = |&d: &usize| i128::from(options[d].cost) - weights.prices[d];
        let d = (0..options.len()).max_by_key(saving).expect("a cost comes from some demand");
        let property = relaxation.restrictions[d].next_towards(self.model, d, &options[d], true);
        self.split(Decision::as_in(&options[d], d, property.expect("it has a cheaper option")), relaxation);
    }
}
