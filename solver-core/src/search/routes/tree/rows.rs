//! Cuts: which rows a case's relaxation gains and loses.

use super::Tree;
use crate::search::engine::board::Board;
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Row, Stack};
use crate::search::routes::cuts::{LEAST_EXCESS, Share, broken_rounding, excess, overfull_stacks};
use crate::search::routes::relaxation::{MAX_ROWS, Relaxation};

/// Rounds of new rows, for the whole tree and for each case.
pub(super) const ROUNDS: [usize; 2] = [50, 3];
/// Below the root, one case in so many looks for broken rows, and one look in so many for new cliques.
const CASES_PER_LOOK: u64 = 5;
const LOOKS_PER_SEARCH: u64 = 10;
/// Rows beyond the links, above which those without weight are dropped.
const SPARE_ROWS: usize = 40;

impl Tree<'_> {
    /// Rows that the solution breaks. Each kind is looked for only if the cheaper ones give none.
    pub(super) fn broken_rows(&mut self, relaxation: &Relaxation, board: &Board, meter: &mut Meter) -> Vec<Row> {
        let (menu, target, whole) = (self.shared.menu, relaxation.target, self.levels.is_empty());
        if self.rounds >= ROUNDS[usize::from(!whole)] || (!whole && self.random.below(CASES_PER_LOOK) > 0) {
            return Vec::new();
        }
        let shares: Vec<Share> = relaxation.shares().into_iter().map(|share| share.1).collect();
        let mut stacks: Vec<(Stack, Vec<Share>)> =
            (0..menu.link_count as u32).map(|link| (Stack::Link(link), Vec::new())).collect();
        shares.iter().for_each(|&share| share.0.links.iter().for_each(|&link| stacks[link as usize].1.push(share)));
        let learned = self.shared.learned().stacks.clone();
        meter.spend((60 + 20 * learned.len()) * shares.len());
        for stack in learned {
            let users = shares.iter().map(|&(route, share)| (route, share * stack.count(&route.links) as f64));
            stacks.push((stack.clone(), users.filter(|user| user.1 > 0.0).collect()));
        }
        let plain = stacks.iter().map(|(stack, users)| (Row::plain(stack.clone()), users));
        let mut rows: Vec<Row> =
            plain.filter(|(row, users)| excess(row, users, target) > LEAST_EXCESS).map(|row| row.0).collect();
        if rows.is_empty() && (whole || self.random.below(LOOKS_PER_SEARCH) == 0) {
            let found = overfull_stacks(menu, &shares, target, board.options.rules, &mut self.random, meter);
            found.iter().for_each(|stack| self.shared.learn(stack));
            rows.extend(found.into_iter().map(Row::plain));
        }
        if rows.is_empty() && whole {
            // Rounding cuts nothing off where each user is whole.
            let split =
                stacks.iter().filter(|(_, users)| users.iter().any(|user| (user.1 - user.1.round()).abs() > 1e-6));
            rows.extend(split.filter_map(|(stack, users)| broken_rounding(stack, users, target, meter)));
        }
        rows
    }

    /// Returns whether any of `rows` was new.
    pub(super) fn add_rows(&mut self, mut new: Vec<Row>, relaxation: &mut Relaxation, meter: &mut Meter) -> bool {
        new.retain(|row| !relaxation.rows.contains(row));
        new.dedup();
        new.truncate(MAX_ROWS / 8);
        if new.is_empty() {
            return false;
        }
        let most = (self.shared.menu.link_count + SPARE_ROWS).min(MAX_ROWS - new.len());
        let crowded = relaxation.rows.len() > most;
        let lasting =
            |row: &Row| matches!(row.stack, Stack::Link(_)) && row.skip == 0 && most > self.shared.menu.link_count;
        let kept = relaxation.weights().filter(|&(row, weight)| !crowded || weight > 0.0 || lasting(row));
        let rows = kept.map(|row| row.0.clone()).take(MAX_ROWS - new.len()).chain(new).collect();
        relaxation.set_rows(rows, relaxation.target, meter);
        true
    }
}
