//! A step of the primal method: it brings in a column that lowers the cost, and keeps each limit.

use super::basis::{Entering, Leaving, NOWHERE, Phase};
use super::{DUAL_TOLERANCE, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, Simplex, Step};

/// Entries that are priced before the best column so far is taken. Pricing all would cost more than it saves in steps.
const PRICING_BLOCK: usize = 1_500;

/// A variable that falls as another enters.
struct Falling {
    leaving: Leaving,
    value: f64,
    rate: f64,
}

impl Simplex {
    pub(super) fn primal_step(&mut self) -> Step {
        if self.basis.phase == Phase::Dual {
            self.recompute_duals();
        }
        let Some(entering) = self.entering() else { return Step::Optimal };
        let image = self.image_of(entering);
        let mut slack_rates = vec![0.0; self.rows.len()];
        if let Entering::Column(column) = entering {
            self.columns[column].add_to(&mut slack_rates, 1.0);
            self.columns[self.key_of(column as u32) as usize].add_to(&mut slack_rates, -1.0);
        }
        self.subtract_basics(&mut slack_rates, &image);
        let Some(leaving) = self.first_to_reach_0(entering, &image, &slack_rates) else { return Step::Stuck };
        let leaving = match (leaving, entering) {
            (Leaving::KeyOf(group), Entering::Column(column)) if self.basis.basic_counts[group] == 0 => {
                self.switch_key(column);
                for (share, rate) in self.basis.shares.iter_mut().zip(image) {
                    *share -= rate;
                }
                for (slack, rate) in self.basis.slacks.iter_mut().zip(slack_rates) {
                    *slack -= rate;
                }
                for &row in &self.basis.tight {
                    self.basis.slacks[row as usize] = 0.0;
                }
                return Step::Moved;
            }
            (Leaving::KeyOf(group), _) => Leaving::Basic(self.demote_key(group)),
            (other, _) => other,
        };
        if !self.pivot(entering, leaving) {
            return Step::Stuck;
        }
        self.recompute_duals();
        Step::Moved
    }

    /// The variable whose rise lowers the cost most, of those that were looked at.
    fn entering(&mut self) -> Option<Entering> {
        let basis = &self.basis;
        let dual_at = |place: usize| basis.duals[basis.tight[place] as usize];
        let lowest = (0..basis.tight.len()).min_by(|&a, &b| dual_at(a).total_cmp(&dual_at(b)));
        if let Some(place) = lowest.filter(|&place| dual_at(place) < -DUAL_TOLERANCE) {
            return Some(Entering::Slack(place));
        }
        let mut best = None;
        let mut most = 10.0 * DUAL_TOLERANCE;
        let mut priced = 0;
        for _ in 0..self.groups.len() {
            let group = self.next_group % self.groups.len();
            self.next_group = group + 1;
            priced += 4;
            if self.groups[group].len() == 1 {
                continue;
            }
            let price = |column: usize| self.columns[column].cost + self.columns[column].dot(&basis.duals);
            let key = basis.keys[group] as usize;
            let key_price = price(key);
            for column in self.columns_of(group) {
                if self.allowed[column] && column != key && basis.column_places[column] == NOWHERE {
                    let gain = key_price - price(column);
                    priced += 2 + self.columns[column].entries.len();
                    if gain > most {
                        most = gain;
                        best = Some(Entering::Column(column));
                    }
                }
            }
            if best.is_some() && priced > PRICING_BLOCK {
                break;
            }
        }
        self.work += 2 * priced;
        best
    }

    /// Harris's ratio test: of the steps that are as short as any, within a tolerance, the one with the largest pivot.
    fn first_to_reach_0(&mut self, entering: Entering, image: &[f64], slack_rates: &[f64]) -> Option<Leaving> {
        let basis = &self.basis;
        let mut falling = Vec::new();
        // A column that is not allowed may not rise either.
        let mut note = |leaving: Leaving, value: f64, rate: f64, allowed: bool| {
            let rate = if allowed { rate } else { rate.abs() };
            if rate > PIVOT_TOLERANCE {
                falling.push(Falling { leaving, value: value.max(0.0), rate });
            }
        };
        for (row, &rate) in slack_rates.iter().enumerate().filter(|&(row, _)| basis.row_places[row] == NOWHERE) {
            note(Leaving::Slack(row), basis.slacks[row], rate, true);
        }
        for (place, &column) in basis.basics.iter().enumerate() {
            note(Leaving::Basic(place), basis.shares[place], image[place], self.allowed[column as usize]);
        }
        let own_group = if let Entering::Column(column) = entering { Some(self.columns[column].group) } else { None };
        for ((group, shares), (_, rates)) in
            self.sums_by_group(&basis.shares).into_iter().zip(self.sums_by_group(image))
        {
            let own = if own_group == Some(group) { 1.0 } else { 0.0 };
            note(Leaving::KeyOf(group), 1.0 - shares, own - rates, self.allowed[basis.keys[group] as usize]);
        }
        if let Some(group) = own_group.filter(|&group| basis.basic_counts[group] == 0) {
            note(Leaving::KeyOf(group), 1.0, 1.0, true);
        }
        self.work += 200 + 3 * slack_rates.len() + 35 * image.len();
        let longest =
            falling.iter().map(|one| (one.value + PRIMAL_TOLERANCE / 2.0) / one.rate).fold(f64::MAX, f64::min);
        let short = falling.iter().filter(|one| one.value <= longest * one.rate);
        short.max_by(|a, b| a.rate.total_cmp(&b.rate)).map(|one| one.leaving)
    }
}
