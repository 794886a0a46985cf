//! A basis with generalised upper bounding: each group has a *key* column that takes what its
//! others leave, so there is one entry for each row, however many groups there are.

use crate::search::engine::meter::Meter;

pub(crate) struct Column {
    pub entries: Vec<(u32, f64)>,
    pub allowed: bool,
}

impl Column {
    pub fn dot(&self, row_values: &[f64]) -> f64 {
        self.entries.iter().map(|&(row, entry)| row_values[row as usize] * entry).sum()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variable {
    Excess,
    Slack(usize),
    /// A group, and one of its columns.
    Share(usize, usize),
}

#[derive(Clone, Default)]
pub(crate) struct Basis {
    pub(super) keys: Vec<usize>,
    pub(super) variables: Vec<Variable>,
    pub(super) values: Vec<f64>,
    /// Column by column.
    inverse: Vec<f64>,
    pub(super) excess_at: usize,
    /// For each row, its dual. They sum to 1.
    pub(super) weights: Vec<f64>,
}

impl Basis {
    /// The basis of slacks.
    fn new(groups: &[Vec<Column>], limits: &[f64], keys: Vec<usize>, meter: &mut Meter) -> Self {
        let (rows, mut values) = (limits.len(), limits.to_vec());
        for (columns, &key) in groups.iter().zip(&keys) {
            columns[key].entries.iter().for_each(|&(row, entry)| values[row as usize] -= entry);
        }
        let mut inverse = vec![0.0; rows * rows];
        inverse.iter_mut().step_by(rows + 1).for_each(|entry| *entry = 1.0);
        meter.spend(rows * rows / 4 + 8 * groups.len());
        Self { keys, variables: (0..rows).map(Variable::Slack).collect(), values, inverse, ..Self::default() }
    }

    /// The solution in which each group takes its key. There is at least one row.
    pub(super) fn of_keys(groups: &[Vec<Column>], limits: &[f64], keys: Vec<usize>, meter: &mut Meter) -> Self {
        let mut basis = Self::new(groups, limits, keys, meter);
        basis.excess_at = (0..limits.len()).min_by(|&a, &b| basis.values[a].total_cmp(&basis.values[b])).unwrap_or(0);
        basis.pivot(basis.excess_at, Variable::Excess, &vec![-1.0; limits.len()], meter);
        basis
    }

    /// The same basis built again, without the rounding errors of many pivots.
    pub(super) fn refreshed(&self, groups: &[Vec<Column>], limits: &[f64], meter: &mut Meter) -> Self {
        let mut open: Vec<usize> =
            (0..limits.len()).filter(|&row| !self.variables.contains(&Variable::Slack(row))).collect();
        let mut fresh = Self::new(groups, limits, self.keys.clone(), meter);
        let shares = self.variables.iter().filter(|variable| matches!(variable, Variable::Share(..)));
        // The excess is in each row, so with it last the inverse stays sparse for longer.
        for &variable in shares.chain([&Variable::Excess]) {
            let rates = fresh.rates(groups, variable, meter);
            let largest = (0..open.len()).max_by(|&a, &b| rates[open[a]].abs().total_cmp(&rates[open[b]].abs()));
            fresh.excess_at = open.swap_remove(largest.expect("the basis has a row for each variable"));
            fresh.pivot(fresh.excess_at, variable, &rates, meter);
        }
        fresh
    }

    pub(super) fn inverse_row(&self, at: usize) -> impl Iterator<Item = f64> {
        self.inverse.iter().skip(at).step_by(self.variables.len()).copied()
    }

    /// The group and the place of each share, by group.
    pub(super) fn shares(&self) -> Vec<(usize, usize)> {
        let share = |(at, variable): (usize, &Variable)| {
            if let Variable::Share(group, _) = variable { Some((*group, at)) } else { None }
        };
        let mut shares: Vec<_> = self.variables.iter().enumerate().filter_map(share).collect();
        shares.sort_unstable();
        shares
    }

    /// How fast each entry falls as `entering` rises.
    pub(super) fn rates(&self, groups: &[Vec<Column>], entering: Variable, meter: &mut Meter) -> Vec<f64> {
        let rows = self.variables.len();
        let mut rates = vec![0.0; rows];
        let mut add = |row: usize, factor: f64| {
            rates.iter_mut().zip(&self.inverse[row * rows..]).for_each(|(rate, entry)| *rate += factor * entry);
            meter.spend(4 + rows / 3);
        };
        match entering {
            Variable::Share(group, column) => {
                for (column, sign) in [(column, 1.0), (self.keys[group], -1.0)] {
                    groups[group][column].entries.iter().for_each(|&(row, entry)| add(row as usize, sign * entry));
                }
            }
            Variable::Slack(row) => add(row, 1.0),
            Variable::Excess => (0..rows).for_each(|row| add(row, -1.0)),
        }
        rates
    }

    pub(super) fn pivot(&mut self, at: usize, entering: Variable, rates: &[f64], meter: &mut Meter) {
        let rows = rates.len();
        for column in self.inverse.chunks_exact_mut(rows).chain([&mut self.values[..]]) {
            let factor = column[at] / rates[at];
            if factor.abs() > 1e-14 {
                column.iter_mut().zip(rates).for_each(|(entry, rate)| *entry -= factor * rate);
                meter.spend(4 + rows / 3);
            }
            column[at] = factor;
        }
        if let Variable::Slack(row) = entering {
            self.inverse[row * rows..][..rows].fill(0.0);
            self.inverse[row * rows + at] = 1.0;
        }
        self.variables[at] = entering;
        self.weights = self.inverse_row(self.excess_at).map(|entry| -entry).collect();
        meter.spend(200 + 10 * rows);
    }

    /// Trades the key of `group` for one of its shares, if it has any, and returns where the old key now is.
    pub(super) fn demote_key(&mut self, group: usize) -> Option<usize> {
        let members: Vec<usize> =
            self.shares().into_iter().filter(|share| share.0 == group).map(|share| share.1).collect();
        let &at = members.first()?;
        let Variable::Share(_, heir) = &mut self.variables[at] else { return None };
        std::mem::swap(heir, &mut self.keys[group]);
        let sum = |column: &[f64]| members.iter().map(|&member| column[member]).sum::<f64>();
        self.inverse.chunks_exact_mut(self.variables.len()).for_each(|column| column[at] = -sum(column));
        self.values[at] = 1.0 - sum(&self.values);
        Some(at)
    }

    /// Moves the whole of a group that has no shares to `column`.
    pub(super) fn move_key(&mut self, groups: &[Vec<Column>], group: usize, column: usize, meter: &mut Meter) {
        let rates = self.rates(groups, Variable::Share(group, column), meter);
        self.values.iter_mut().zip(rates).for_each(|(value, rate)| *value -= rate);
        self.keys[group] = column;
    }
}
