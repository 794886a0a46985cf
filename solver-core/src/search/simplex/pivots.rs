//! Keeps the basis in step with the program: its pivots, and building it anew.

use super::basis::{Basis, Entering, Leaving, NOWHERE, Phase};
use super::inverse::Inverse;
use super::{PIVOT_TOLERANCE, Simplex};

impl Simplex {
    /// Brings the basis up to the rows, columns and limits of the program.
    pub(super) fn catch_up(&mut self) {
        if self.basis.keys.is_empty() {
            let cost = |&column: &u32| {
                if self.allowed[column as usize] { self.columns[column as usize].cost } else { f64::MAX }
            };
            let cheapest = |columns: &Vec<u32>| columns.iter().copied().min_by(|a, b| cost(a).total_cmp(&cost(b)));
            self.basis.keys =
                self.groups.iter().map(|columns| cheapest(columns).expect("each group has a column")).collect();
        }
        let basis = &mut self.basis;
        if basis.basic_counts.is_empty() {
            basis.basic_counts = vec![0; self.groups.len()];
            self.restricted = (0..self.groups.len()).collect();
        }
        basis.row_places.resize(self.rows.len(), NOWHERE);
        basis.column_places.resize(self.columns.len(), NOWHERE);
        basis.duals.resize(self.rows.len(), 0.0);
        for column in &self.columns[basis.prices.len()..] {
            basis.prices.push(column.cost + column.dot(&basis.duals));
        }
        if basis.key_slacks.len() < self.rows.len() || basis.limit_changes != self.limit_changes {
            basis.limit_changes = self.limit_changes;
            self.recompute_key_slacks();
            self.recompute_values();
        }
    }

    fn recompute_key_slacks(&mut self) {
        self.basis.key_slacks = self.rows.iter().map(|row| row.limit).collect();
        for &key in &self.basis.keys {
            let column = &self.columns[key as usize];
            column.add_to(&mut self.basis.key_slacks, -1.0);
            self.work += 4 + column.entries.len();
        }
    }

    pub(super) fn recompute_values(&mut self) {
        let left: Vec<f64> = self.basis.tight.iter().map(|&row| self.basis.key_slacks[row as usize]).collect();
        let shares = self.basis.inverse.times(&left);
        let mut slacks = std::mem::take(&mut self.basis.slacks);
        slacks.clone_from(&self.basis.key_slacks);
        self.subtract_basics(&mut slacks, &shares);
        for &row in &self.basis.tight {
            slacks[row as usize] = 0.0;
        }
        self.work += 60 + left.len().pow(2) / 3 + slacks.len() / 4;
        self.basis.shares = shares;
        self.basis.slacks = slacks;
    }

    /// Takes from each row what the basic columns add to it at these shares, in place of their keys.
    pub(super) fn subtract_basics(&mut self, by_row: &mut [f64], shares: &[f64]) {
        for (&column, &share) in self.basis.basics.iter().zip(shares).filter(|(_, share)| share.abs() > 1e-14) {
            let own = &self.columns[column as usize];
            let key = &self.columns[self.key_of(column) as usize];
            own.add_to(by_row, -share);
            key.add_to(by_row, share);
            self.work += 8 + own.entries.len() + key.entries.len();
        }
    }

    /// Works out the duals at which each basic column costs what its key does.
    pub(super) fn recompute_duals(&mut self) {
        let cost = |column: u32| self.columns[column as usize].cost;
        let savings = self.basis.basics.iter().map(|&column| cost(self.key_of(column)) - cost(column));
        let duals = self.basis.inverse.combined(savings);
        self.work += 40 + duals.len().pow(2) / 3;
        for (&row, dual) in self.basis.tight.iter().zip(duals) {
            self.basis.duals[row as usize] = dual;
        }
        self.basis.phase = Phase::Primal;
    }

    /// Builds the inverse anew. Returns `false` if the basis is singular.
    pub(super) fn refresh(&mut self) -> bool {
        let matrix = self.basis.tight.iter().map(|&row| self.row_over_basics(row as usize)).collect();
        let size = self.basis.tight.len();
        self.work += size.pow(2) * (30 + size / 4);
        let Some(inverse) = Inverse::of(matrix, PIVOT_TOLERANCE / 100.0) else { return false };
        self.basis.inverse = inverse;
        self.basis.pivots = 0;
        self.recompute_key_slacks();
        self.recompute_values();
        true
    }

    /// For each basic column, its entry in `row` less that of its key.
    pub(super) fn row_over_basics(&self, row: usize) -> Vec<f64> {
        let entry = |column: u32| self.columns[column as usize].entry(row);
        self.basis.basics.iter().map(|&column| entry(column) - entry(self.key_of(column))).collect()
    }

    /// How fast each basic share falls as `entering` rises.
    pub(super) fn image_of(&mut self, entering: Entering) -> Vec<f64> {
        let mut entries = Vec::new();
        match entering {
            Entering::Slack(place) => entries.push((place, 1.0)),
            Entering::Column(column) => {
                for (column, sign) in [(column, 1.0), (self.key_of(column as u32) as usize, -1.0)] {
                    for &(row, entry) in &self.columns[column].entries {
                        let place = self.basis.row_places[row as usize];
                        if place != NOWHERE {
                            entries.push((place as usize, sign * entry));
                        }
                    }
                }
            }
        }
        self.work += 80 + entries.len() * self.basis.tight.len();
        self.basis.inverse.times_sparse(&entries)
    }

    /// Makes `column` the key of its group, which has no basic columns. The values are then out of date.
    pub(super) fn switch_key(&mut self, column: usize) {
        let new = &self.columns[column];
        let old = &self.columns[std::mem::replace(&mut self.basis.keys[new.group], column as u32) as usize];
        old.add_to(&mut self.basis.key_slacks, 1.0);
        new.add_to(&mut self.basis.key_slacks, -1.0);
        self.work += 20 + old.entries.len() + new.entries.len();
    }

    /// Trades the key of `group` for its basic column with the largest share, and returns where the old key now is.
    pub(super) fn demote_key(&mut self, group: usize) -> usize {
        let in_group = |&column: &u32| self.columns[column as usize].group == group;
        let Basis { basics, shares, .. } = &self.basis;
        let places = || (0..basics.len()).filter(|&place| in_group(&basics[place]));
        let place = places().max_by(|&a, &b| shares[a].total_cmp(&shares[b])).expect("the group has a basic column");
        let key_share = 1.0 - places().map(|place| shares[place]).sum::<f64>();
        let row = self.basis.inverse.combined(basics.iter().map(|column| if in_group(column) { -1.0 } else { 0.0 }));
        let heir = basics[place] as usize;
        let old_key = self.basis.keys[group];
        self.basis.inverse.set_row(place, &row);
        self.switch_key(heir);
        self.basis.basics[place] = old_key;
        self.basis.shares[place] = key_share;
        self.basis.column_places[heir] = NOWHERE;
        self.basis.column_places[old_key as usize] = place as u32;
        place
    }

    /// Each group whose key is forbidden, and that has no basic column, takes its cheapest that is allowed.
    pub(super) fn move_forbidden_keys(&mut self) {
        let mut moved = false;
        while let Some(group) = self.restricted.pop() {
            if self.allowed[self.basis.keys[group] as usize] || self.basis.basic_counts[group] > 0 {
                continue;
            }
            let price = |&column: &usize| self.columns[column].cost + self.columns[column].dot(&self.basis.duals);
            let allowed = self.columns_of(group).filter(|&column| self.allowed[column]);
            let cheapest = allowed.min_by(|a, b| price(a).total_cmp(&price(b)));
            self.switch_key(cheapest.expect("each group has a column that is allowed"));
            moved = true;
        }
        if moved {
            self.recompute_values();
        }
    }

    /// Exchanges two variables, of which `leaving` is no key. Returns `false`, with nothing changed, if the pivot is
    /// so small that the basis would be singular.
    pub(super) fn pivot(&mut self, entering: Entering, leaving: Leaving) -> bool {
        let image = self.image_of(entering);
        match (entering, leaving) {
            (_, Leaving::KeyOf(_)) => unreachable!("a key is demoted before it leaves"),
            (_, Leaving::Basic(place)) if image[place].abs() < PIVOT_TOLERANCE / 10.0 => return false,
            (Entering::Column(column), Leaving::Basic(place)) => {
                self.basis.inverse.replace_column(place, &image);
                self.drop_basic(place);
                self.basis.basics[place] = column as u32;
                self.note_basic(place);
            }
            (Entering::Slack(row_place), Leaving::Basic(place)) => {
                self.basis.inverse.shrink(place, row_place);
                self.drop_basic(place);
                self.basis.basics.swap_remove(place);
                if let Some(&moved) = self.basis.basics.get(place) {
                    self.basis.column_places[moved as usize] = place as u32;
                }
                self.loosen(row_place);
                self.basis.tight.swap_remove(row_place);
                if let Some(&moved) = self.basis.tight.get(row_place) {
                    self.basis.row_places[moved as usize] = row_place as u32;
                }
            }
            (_, Leaving::Slack(row)) => {
                if !self.tighten(row, entering, &image) {
                    return false;
                }
            }
        }
        self.basis.pivots += 1;
        self.work += 100 + image.len().pow(2) / 3;
        self.recompute_values();
        true
    }

    /// The pivot in which `row` becomes tight.
    fn tighten(&mut self, row: usize, entering: Entering, image: &[f64]) -> bool {
        let entries = self.row_over_basics(row);
        let own = match entering {
            Entering::Column(column) => {
                self.columns[column].entry(row) - self.columns[self.key_of(column as u32) as usize].entry(row)
            }
            Entering::Slack(_) => 0.0,
        };
        let pivot = own - entries.iter().zip(image).map(|(entry, rate)| entry * rate).sum::<f64>();
        if pivot.abs() < PIVOT_TOLERANCE / 10.0 {
            return false;
        }
        let row_image = self.basis.inverse.combined(entries.into_iter());
        self.work += 20 * image.len();
        match entering {
            Entering::Column(column) => {
                self.basis.inverse.grow(image, &row_image, pivot);
                self.basis.row_places[row] = self.basis.tight.len() as u32;
                self.basis.tight.push(row as u32);
                self.basis.basics.push(column as u32);
                self.note_basic(self.basis.basics.len() - 1);
            }
            Entering::Slack(place) => {
                self.basis.inverse.replace_row(place, &row_image);
                self.loosen(place);
                self.basis.tight[place] = row as u32;
                self.basis.row_places[row] = place as u32;
            }
        }
        true
    }

    fn note_basic(&mut self, place: usize) {
        let column = self.basis.basics[place] as usize;
        self.basis.column_places[column] = place as u32;
        self.basis.basic_counts[self.columns[column].group] += 1;
    }

    fn drop_basic(&mut self, place: usize) {
        let column = self.basis.basics[place] as usize;
        let group = self.columns[column].group;
        self.basis.column_places[column] = NOWHERE;
        self.basis.basic_counts[group] -= 1;
        // Its key may be a forbidden one that had no share.
        self.restricted.push(group);
    }

    fn loosen(&mut self, place: usize) {
        let row = self.basis.tight[place] as usize;
        self.basis.row_places[row] = NOWHERE;
        self.basis.duals[row] = 0.0;
    }

    /// For each group that has basic columns, the sum of their entries in `values`.
    pub(super) fn sums_by_group(&self, values: &[f64]) -> Vec<(usize, f64)> {
        let group_of = |&column: &u32| self.columns[column as usize].group;
        let mut sums: Vec<(usize, f64)> = self.basis.basics.iter().map(group_of).zip(values.iter().copied()).collect();
        sums.sort_by_key(|&(group, _)| group);
        sums.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                first.1 += later.1;
            }
            same
        });
        sums
    }
}
