//! The simplex method for one shape of linear program: each group mixes its columns, with shares that sum to 1,
//! so that each row keeps its limit and the cost is least.
//!
//! The searches need its duals, rows and columns that come later, and counted steps, which no pure-Rust LP crate
//! offers. No bound rests on its arithmetic: it only proposes weights, which are then tested in integers.
//!
//! It uses nothing else in this crate, so that the tests of `solver-ilp` can set it against HiGHS.

mod basis;
mod dual;
mod gradient;
mod inverse;
mod pivots;
mod primal;

pub(crate) use basis::Basis;
pub(crate) use gradient::Gradient;

/// A smaller pivot would make the basis nearly singular.
const PIVOT_TOLERANCE: f64 = 1e-7;
/// A reduced cost or a dual this far under 0 still counts as 0.
const DUAL_TOLERANCE: f64 = 1e-9;
/// A share or a slack this far under 0 still counts as 0.
const PRIMAL_TOLERANCE: f64 = 1e-8;
/// The inverse gathers rounding errors, so it is built anew after this many pivots, and more for a larger one.
const PIVOTS_BETWEEN_REFRESHES: usize = 400;
/// The most tight rows. The inverse takes 8 bytes for each pair of them.
const MAX_TIGHT_ROWS: usize = 2_000;

/// What a step came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Moved,
    Optimal,
    /// No mix keeps the limits. The duals now show why, with no regard to cost.
    Infeasible,
    /// Rounding errors or the size of the basis allow no step.
    Stuck,
}

struct Column {
    group: usize,
    cost: f64,
    /// Each row in which it is, ascending, with its entry there.
    entries: Vec<(u32, f64)>,
}

impl Column {
    fn entry(&self, row: usize) -> f64 {
        self.entries.binary_search_by_key(&(row as u32), |&(row, _)| row).map_or(0.0, |at| self.entries[at].1)
    }

    fn dot(&self, by_row: &[f64]) -> f64 {
        self.entries.iter().map(|&(row, entry)| by_row[row as usize] * entry).sum()
    }

    fn add_to(&self, by_row: &mut [f64], factor: f64) {
        for &(row, entry) in &self.entries {
            by_row[row as usize] += factor * entry;
        }
    }
}

struct Row {
    limit: f64,
    /// Each column that is in it, with its entry.
    entries: Vec<(u32, f64)>,
}

#[derive(Default)]
pub(crate) struct Simplex {
    columns: Vec<Column>,
    allowed: Vec<bool>,
    rows: Vec<Row>,
    /// For each group, its columns.
    groups: Vec<Vec<u32>>,
    basis: Basis,
    limit_changes: u64,
    /// The groups in which a column has been forbidden since the last step.
    restricted: Vec<usize>,
    /// After [`Step::Infeasible`], a weight for each row.
    ray: Option<Vec<(usize, f64)>>,
    /// The group at which the primal method goes on looking for a column.
    next_group: usize,
    /// For each column, room for the dual method's rates.
    rates: Vec<f64>,
    /// Steps of about a nanosecond, since they were last taken out.
    work: usize,
}

impl Simplex {
    pub fn new(groups: usize) -> Self {
        Self { groups: vec![Vec::new(); groups], ..Self::default() }
    }

    /// Adds a column, and returns its number. Each group needs one that is allowed before a step is taken.
    pub fn add_column(&mut self, group: usize, cost: f64, mut entries: Vec<(u32, f64)>) -> usize {
        let column = self.columns.len();
        entries.sort_unstable_by_key(|&(row, _)| row);
        for &(row, entry) in &entries {
            self.rows[row as usize].entries.push((column as u32, entry));
        }
        self.work += 60 + 10 * entries.len();
        self.columns.push(Column { group, cost, entries });
        self.allowed.push(true);
        self.groups[group].push(column as u32);
        column
    }

    /// Adds a row with entries for some columns, and returns its number.
    pub fn add_row(&mut self, limit: f64, entries: Vec<(u32, f64)>) -> usize {
        let row = self.rows.len();
        for &(column, entry) in &entries {
            self.columns[column as usize].entries.push((row as u32, entry));
        }
        self.work += 40 + 10 * entries.len();
        self.rows.push(Row { limit, entries });
        row
    }

    pub fn set_limit(&mut self, row: usize, limit: f64) {
        self.rows[row].limit = limit;
        self.limit_changes += 1;
    }

    /// A column that is not allowed gets no share.
    pub fn allow(&mut self, column: usize, allowed: bool) {
        if self.allowed[column] && !allowed {
            self.restricted.push(self.columns[column].group);
        }
        self.allowed[column] = allowed;
    }

    pub fn is_allowed(&self, column: usize) -> bool {
        self.allowed[column]
    }

    /// A column of `group` that is in the basis, and so is as cheap as any at the optimum.
    pub fn key(&self, group: usize) -> usize {
        self.basis.keys[group] as usize
    }

    pub fn columns_of(&self, group: usize) -> impl Iterator<Item = usize> {
        self.groups[group].iter().map(|&column| column as usize)
    }

    /// The basis, to come back to.
    pub fn save(&mut self) -> Basis {
        self.work += self.basis.copying_work();
        self.basis.clone()
    }

    /// Goes back to a saved basis. The program may have changed since.
    pub fn restore(&mut self, saved: &Basis) {
        self.work += saved.copying_work();
        self.basis.clone_from(saved);
        self.restricted.clear();
        self.restricted.extend(0..self.groups.len());
        self.ray = None;
    }

    /// Makes these columns, one of each group, the first basis. Without this it is the cheapest of each.
    pub fn start_from(&mut self, keys: Vec<u32>) {
        self.basis = Basis::of_keys(keys);
    }

    /// Starts anew, with each group on its key alone. That basis is never singular.
    pub fn reset(&mut self) {
        self.basis = Basis::of_keys(std::mem::take(&mut self.basis.keys));
        self.catch_up();
    }

    /// Takes one step of the dual method while some limit is broken, and else one of the primal method.
    pub fn step(&mut self) -> Step {
        self.ray = None;
        self.catch_up();
        if self.basis.pivots > PIVOTS_BETWEEN_REFRESHES + 4 * self.basis.tight.len() && !self.refresh() {
            self.reset();
        }
        if self.basis.tight.len() >= MAX_TIGHT_ROWS {
            return Step::Stuck;
        }
        self.move_forbidden_keys();
        self.dual_step().unwrap_or_else(|| self.primal_step())
    }

    /// The steps that it has taken since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The cost of the present shares. During the dual method it rises towards the optimum.
    pub fn objective(&self) -> f64 {
        let cost = |column: u32| self.columns[column as usize].cost;
        let Basis { keys, basics, shares, .. } = &self.basis;
        let of_basics =
            basics.iter().zip(shares).map(|(&column, share)| share * (cost(column) - cost(self.key_of(column))));
        keys.iter().map(|&key| cost(key)).sum::<f64>() + of_basics.sum::<f64>()
    }

    /// Each row that has a positive dual, with it.
    pub fn duals(&self) -> Vec<(usize, f64)> {
        let of_tight = || self.basis.tight.iter().map(|&row| (row as usize, self.basis.duals[row as usize])).collect();
        let mut duals = self.ray.clone().unwrap_or_else(of_tight);
        duals.retain(|&(_, dual)| dual > 0.0);
        duals
    }

    /// Each column of the basis with its share: by group, and the largest share first. Some may be 0.
    pub fn shares(&self) -> Vec<(usize, f64)> {
        let Basis { keys, basics, shares, .. } = &self.basis;
        let mut members: Vec<(usize, f64)> =
            basics.iter().zip(shares).map(|(&column, &share)| (column as usize, share)).collect();
        members.sort_unstable_by_key(|&(column, _)| (self.columns[column].group, column));
        let mut all = Vec::with_capacity(keys.len() + basics.len());
        let mut members = members.into_iter().peekable();
        for (group, &key) in keys.iter().enumerate() {
            let first = all.len();
            all.push((key as usize, 1.0));
            while let Some((column, share)) = members.next_if(|&(column, _)| self.columns[column].group == group) {
                all[first].1 -= share;
                all.push((column, share));
            }
            all[first..].sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        all
    }

    /// Whether the inverse and the values still fit the program, within `tolerance`.
    pub fn is_consistent(&self, tolerance: f64) -> bool {
        let mut slacks: Vec<f64> = self.rows.iter().map(|row| row.limit).collect();
        for (column, share) in self.shares() {
            self.columns[column].add_to(&mut slacks, -share);
        }
        slacks.iter().zip(&self.basis.slacks).all(|(slack, kept)| (slack - kept).abs() <= tolerance)
    }

    fn key_of(&self, column: u32) -> u32 {
        self.basis.keys[self.columns[column as usize].group]
    }
}
