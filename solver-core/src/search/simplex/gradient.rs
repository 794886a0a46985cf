//! A first-order method for the same programs, where each entry and each limit is 1.
//!
//! The programs of the fewest moves have thousands of tight rows, and nearly each pivot among them gains nothing. This
//! method comes close to their optimum in a few hundred passes over the entries, and close is enough for a bound
//! that is a small whole number. It is the primal-dual hybrid gradient with diagonal steps (Pock and Chambolle, 2011),
//! reflected and drawn back to its first point (Lu and Yang, 2024). It keeps only its point: the program is the simplex method's.

use super::Simplex;

/// The passes in one run. The next run begins where this one has ended.
const PASSES: usize = 50;
/// A run looks only at the columns that have a share, or cost at most this much more than their group's cheapest.
const NEAR_PRICE: f32 = 0.3;
/// It looks only at the rows that have a dual, or would be broken if each of those columns had at least this share.
const LIKELY_SHARE: f32 = 0.05;
/// A smaller share or dual is taken for noise.
const LEAST_SHARE: f32 = 0.003;
const LEAST_DUAL: f32 = 1e-5;

#[derive(Clone, Default)]
pub(crate) struct Gradient {
    /// For each column, and for each row. The shares of a group sum to 1, but may break rows a little.
    shares: Vec<f32>,
    duals: Vec<f32>,
    /// For each group, its cheapest column at these duals.
    cheapest: Vec<usize>,
    /// What the duals show, and what the shares cost. The two come together at the optimum.
    pub bound: f64,
    pub cost: f64,
}

/// The columns and rows that one run looks at, numbered anew.
#[derive(Default)]
struct WorkingSet {
    /// Their numbers in the program.
    columns: Vec<usize>,
    rows: Vec<usize>,
    /// Where each group's columns end.
    group_ends: Vec<usize>,
    /// The rows of all columns end to end, and where each column's end.
    entries: Vec<u32>,
    entry_ends: Vec<usize>,
    costs: Vec<f32>,
    /// The length of a step of each share and of each dual: one over the number of its entries.
    share_steps: Vec<f32>,
    dual_steps: Vec<f32>,
}

/// The consecutive parts of `items` that end at `ends`.
fn parts<'a, T>(items: &'a [T], ends: &'a [usize]) -> impl Iterator<Item = &'a [T]> {
    ends.iter().scan(0, |from, &to| Some(&items[std::mem::replace(from, to)..to]))
}

impl Gradient {
    /// Takes one run, and returns the steps that it took.
    pub fn run(&mut self, program: &Simplex) -> usize {
        self.shares.resize(program.columns.len(), 0.0);
        self.duals.resize(program.rows.len(), 0.0);
        let set = self.working_set(program);
        let first_shares = Vec::from_iter(set.columns.iter().map(|&column| self.shares[column]));
        let first_duals = Vec::from_iter(set.rows.iter().map(|&row| self.duals[row]));
        let (shares, duals) = set.iterate(&first_shares, &first_duals);
        self.cost = shares.iter().zip(&set.costs).map(|(share, cost)| f64::from(share * cost)).sum();
        self.shares.fill(0.0);
        for (&column, share) in set.columns.iter().zip(shares) {
            self.shares[column] = share;
        }
        for (&row, dual) in set.rows.iter().zip(duals) {
            self.duals[row] = dual;
        }
        self.bound = -self.duals.iter().map(|&dual| f64::from(dual)).sum::<f64>();
        self.cheapest.clear();
        for group in 0..program.groups.len() {
            let cheapest = self.prices(program, group).min_by(|(_, a), (_, b)| a.total_cmp(b));
            let (column, price) = cheapest.expect("each group has a column that is allowed");
            self.bound += f64::from(price);
            self.cheapest.push(column);
        }
        PASSES * (set.entries.len() + 12 * set.columns.len() + set.rows.len()) + 50 * program.columns.len()
    }

    /// Each column of `group` that is allowed, with its cost and its duals.
    fn prices(&self, program: &Simplex, group: usize) -> impl Iterator<Item = (usize, f32)> {
        program.columns_of(group).filter(|&number| program.allowed[number]).map(|number| {
            let column = &program.columns[number];
            (number, column.cost as f32 + column.entries.iter().map(|&(row, _)| self.duals[row as usize]).sum::<f32>())
        })
    }

    fn working_set(&self, program: &Simplex) -> WorkingSet {
        let mut set = WorkingSet::default();
        let mut loads = vec![0.0; program.rows.len()];
        for group in 0..program.groups.len() {
            let prices = Vec::from_iter(self.prices(program, group));
            let near = prices.iter().map(|&(_, price)| price).fold(f32::MAX, f32::min) + NEAR_PRICE;
            for &(column, _) in prices.iter().filter(|&&(column, price)| price <= near || self.shares[column] > 0.0) {
                set.columns.push(column);
                for &(row, _) in &program.columns[column].entries {
                    loads[row as usize] += self.shares[column].max(LIKELY_SHARE);
                }
            }
            set.group_ends.push(set.columns.len());
        }
        set.rows = (0..loads.len()).filter(|&row| self.duals[row] > 0.0 || loads[row] > 1.0).collect();
        let mut places = vec![None; loads.len()];
        for (&row, place) in set.rows.iter().zip(0..) {
            places[row] = Some(place);
        }
        let mut counts = vec![0.0_f32; set.rows.len()];
        for column in set.columns.iter().map(|&number| &program.columns[number]) {
            let before = set.entries.len();
            set.entries.extend(column.entries.iter().filter_map(|&(row, _)| places[row as usize]));
            for &row in &set.entries[before..] {
                counts[row as usize] += 1.0;
            }
            set.entry_ends.push(set.entries.len());
            set.costs.push(column.cost as f32);
            set.share_steps.push(1.0 / (set.entries.len() - before).max(1) as f32);
        }
        set.dual_steps = counts.into_iter().map(|count| 1.0 / count.max(1.0)).collect();
        set
    }

    pub fn cheapest(&self, group: usize) -> usize {
        self.cheapest[group]
    }

    /// Each row that has a positive dual, with it.
    pub fn duals(&self) -> Vec<(usize, f64)> {
        self.duals
            .iter()
            .enumerate()
            .filter(|&(_, &dual)| dual > LEAST_DUAL)
            .map(|(row, &dual)| (row, dual.into()))
            .collect()
    }

    /// The columns that have a share, with it: by group, and the largest share first. Each group has one.
    pub fn shares(&self, program: &Simplex) -> Vec<(usize, f64)> {
        let mut all = Vec::new();
        for group in 0..program.groups.len() {
            let first = all.len();
            all.extend(
                program.columns_of(group).filter_map(|column| Some((column, f64::from(*self.shares.get(column)?)))),
            );
            all[first..].sort_by(|(_, a), (_, b)| b.total_cmp(a));
            let counting = all[first..].partition_point(|&(_, share)| share > LEAST_SHARE.into());
            all.truncate(first + counting.max(1));
        }
        all
    }

    pub fn bytes(&self) -> usize {
        4 * (self.shares.len() + self.duals.len()) + 8 * self.cheapest.len()
    }
}

impl WorkingSet {
    /// The shares and the duals after one run from these.
    fn iterate(&self, first_shares: &[f32], first_duals: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let mut shares = first_shares.to_vec();
        let mut duals = first_duals.to_vec();
        let mut next_shares = shares.clone();
        let mut next_duals = duals.clone();
        let mut loads = duals.clone();
        for pass in 0..PASSES {
            for (at, rows) in parts(&self.entries, &self.entry_ends).enumerate() {
                let price = self.costs[at] + rows.iter().map(|&row| duals[row as usize]).sum::<f32>();
                next_shares[at] = shares[at] - self.share_steps[at] * price;
            }
            let mut from = 0;
            for &to in &self.group_ends {
                project(&mut next_shares[from..to], &self.share_steps[from..to]);
                from = to;
            }
            let pull = 1.0 / (pass as f32 + 2.0);
            loads.fill(0.0);
            for (at, rows) in parts(&self.entries, &self.entry_ends).enumerate() {
                let reflected = 2.0 * next_shares[at] - shares[at];
                for &row in rows {
                    loads[row as usize] += reflected;
                }
                shares[at] = reflected + pull * (first_shares[at] - reflected);
            }
            for row in 0..duals.len() {
                next_duals[row] = (duals[row] + self.dual_steps[row] * (loads[row] - 1.0)).max(0.0);
                let reflected = 2.0 * next_duals[row] - duals[row];
                duals[row] = reflected + pull * (first_duals[row] - reflected);
            }
        }
        (next_shares, next_duals)
    }
}

/// Lowers each value by the same multiple of its step, but not under 0, until they sum to 1. This is Michelot's method.
fn project(values: &mut [f32], steps: &[f32]) {
    let mut level = values.iter().zip(steps).map(|(value, step)| (value - 1.0) / step).fold(f32::MIN, f32::max);
    for _ in 1..values.len() {
        let mut sum = 0.0;
        let mut step_sum = 0.0;
        for (&value, &step) in values.iter().zip(steps).filter(|&(&value, &step)| value > level * step) {
            sum += value;
            step_sum += step;
        }
        let higher = (sum - 1.0) / step_sum;
        if higher <= level + 1e-6 {
            break;
        }
        level = higher;
    }
    for (value, step) in values.iter_mut().zip(steps) {
        *value = (*value - level * step).max(0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::super::Step;
    use super::*;

    #[test]
    fn it_comes_close_to_the_optimum_of_the_simplex_method() {
        // Each of five groups takes two rows of a cycle, or pays.
        let mut program = Simplex::new(5);
        for _ in 0..5 {
            program.add_row(1.0, Vec::new());
        }
        for group in 0..5 {
            program.add_column(group as usize, 0.0, vec![(group, 1.0), ((group + 1) % 5, 1.0)]);
            program.add_column(group as usize, 1.0 + 0.1 * f64::from(group), Vec::new());
        }
        let mut gradient = Gradient::default();
        for _ in 0..10 {
            gradient.run(&program);
        }
        while program.step() == Step::Moved {}
        for figure in [gradient.bound, gradient.cost] {
            assert!((figure - program.objective()).abs() < 0.01, "{figure} {}", program.objective());
        }
    }
}
