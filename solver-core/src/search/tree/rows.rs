//! Cuts: which rows a case's relaxation gains.

use super::Tree;
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::inequality::{Rounding, Row};
use crate::search::relaxation::cuts::{LEAST_EXCESS, Usage, overfull_inequalities, overfull_slots};
use crate::search::relaxation::{Grain, Relaxation};

/// Rounds of cuts. Those at the root serve the whole tree, and later rounds gain less and less.
const ROUNDS_AT_THE_ROOT: usize = 50;
const ROUNDS_IN_A_CASE: usize = 3;
/// Below the root, one case in so many looks for broken rows, and one look in so many for new cliques.
/// A look costs as much as several cases.
const CASES_PER_LOOK: u64 = 12;
const LOOKS_PER_SEARCH: u64 = 10;
/// The most cuts. Each makes the columns longer.
const MAX_CUTS: usize = 600;

/// Shares that are only near the optimum overfill most slots a little.
const LEAST_EXCESS_OF_ROUGH_SHARES: f64 = 0.05;

impl Tree<'_> {
    /// Returns whether the relaxation has gained a row.
    pub(super) fn add_broken_rows(
        &mut self,
        relaxation: &mut Relaxation,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> bool {
        // The rows of slots are no mere cuts: they are the relaxation, and are only added as they are needed.
        if self.grain == Grain::Homes && relaxation.activate_those_that_leave(budget) {
            return true;
        }
        if self.grain != Grain::Loads {
            let least_excess = if self.grain == Grain::Homes { LEAST_EXCESS_OF_ROUGH_SHARES } else { LEAST_EXCESS };
            let rows = overfull_slots(self.model, &relaxation.placed_shares(), least_excess, budget);
            return relaxation.add_rows(rows, budget);
        }
        let is_due = if self.branch.is_at_root() {
            self.rounds < ROUNDS_AT_THE_ROOT
        } else {
            self.rounds < ROUNDS_IN_A_CASE && self.random.below(CASES_PER_LOOK) == 0
        };
        if !is_due || relaxation.rows().len() > self.model.link_count * self.spans.len() + MAX_CUTS {
            return false;
        }
        let rows = self.broken_rows(relaxation, incumbent, budget);
        relaxation.add_rows(rows, budget)
    }

    /// Each kind is looked for only if the cheaper ones give none.
    fn broken_rows(&mut self, relaxation: &Relaxation, incumbent: &Incumbent, budget: &mut Budget) -> Vec<Row> {
        let model = self.model;
        let target = relaxation.target();
        let is_root = self.branch.is_at_root();
        let shares = relaxation.shares();
        let mut usages: Vec<Usage> =
            self.shared.learned().inequalities.iter().map(|learned| Usage::of(learned, &shares)).collect();
        budget.spend((60 + 10 * usages.len()) * shares.len());
        let broken = usages.iter().filter_map(|usage| usage.broken_row(Rounding::NONE, model, target));
        let mut rows: Vec<Row> = broken.map(|(row, _)| row).collect();
        if rows.is_empty() && (is_root || self.random.below(LOOKS_PER_SEARCH) == 0) {
            let rules = incumbent.settings.rules;
            for &span in &self.spans {
                for found in overfull_inequalities(model, &shares, span, target.height, rules, &mut self.random, budget)
                {
                    self.shared.learn(&found);
                    rows.push(Row::Load(found, Rounding::NONE));
                }
            }
        }
        if rows.is_empty() {
            usages.extend(Usage::of_links(model, &shares));
            rows.extend(usages.iter().filter_map(|usage| usage.broken_rounding(model, target, budget)));
        }
        rows
    }
}
