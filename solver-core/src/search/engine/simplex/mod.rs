//! The simplex method for one shape of linear program: each group mixes its columns, with shares
//! that sum to 1, so that the highest excess of any row over its limit is least.
//!
//! The searches need its duals, columns that come and go, and counted steps, which no pure-Rust LP
//! crate offers. No bound rests on its arithmetic: it only proposes weights, which are then tested.

mod basis;

pub(crate) use basis::Column;

use super::meter::Meter;
use basis::{Basis, Variable};

const PIVOT_TOLERANCE: f64 = 1e-7;
const TOLERANCE: f64 = 1e-9;
/// A value this far out of its range is put back by a dual step.
const INFEASIBLE: f64 = 1e-7;
/// Limits differ by up to this, which keeps ties from stalling the method.
const JITTER: f64 = 1e-6;
const STEPS_BETWEEN_REFRESHES: usize = 2_000;
/// Entries that are priced before the best column so far is taken.
const PRICING_BLOCK: usize = 1_500;

/// A variable of the basis that may leave it.
#[derive(Clone, Copy)]
enum Leaving {
    At(usize),
    KeyOf(usize),
}

#[derive(Default)]
pub(crate) struct Simplex {
    /// Each group must have a column that is allowed.
    pub groups: Vec<Vec<Column>>,
    /// The groups that have a column which is not allowed, and perhaps others.
    pub restricted: Vec<usize>,
    pub basis: Basis,
    limits: Vec<f64>,
    next_group: usize,
    steps: usize,
}

impl Simplex {
    /// Starts from the solution in which each group takes its entry in `keys`. There is at least one row.
    pub fn start(&mut self, mut limits: Vec<f64>, keys: Vec<usize>, meter: &mut Meter) {
        limits.iter_mut().zip(1..).for_each(|(limit, row)| *limit += JITTER * (f64::from(row) * 0.618_034).fract());
        (self.basis, self.limits) = (Basis::of_keys(&self.groups, &limits, keys, meter), limits);
    }

    pub fn excess(&self) -> f64 {
        self.basis.values[self.basis.excess_at]
    }

    pub fn weights(&self) -> &[f64] {
        &self.basis.weights
    }

    /// Whether a column of this price would improve on those that `group` has now.
    pub fn would_improve(&self, group: usize, price: f64) -> bool {
        price < self.groups[group][self.basis.keys[group]].dot(self.weights()) - 2.0 * TOLERANCE
    }

    /// Each group, column and share of the solution, by group, and the largest share first.
    pub fn shares(&self) -> Vec<(usize, usize, f64)> {
        let mut shares: Vec<_> = self.basis.keys.iter().enumerate().map(|(group, &key)| (group, key, 1.0)).collect();
        for (&variable, &value) in self.basis.variables.iter().zip(&self.basis.values) {
            if let Variable::Share(group, column) = variable {
                shares[group].2 -= value;
                shares.push((group, column, value));
            }
        }
        shares.sort_by(|a, b| a.0.cmp(&b.0).then(b.2.total_cmp(&a.2)));
        // Whatever rounding has done, each group keeps a column.
        shares.dedup_by(|later, first| later.0 == first.0 && later.2 < 1e-6);
        shares
    }

    /// Takes one step, or returns `false` if the solution is optimal.
    pub fn step(&mut self, meter: &mut Meter) -> bool {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_REFRESHES) {
            self.basis = self.basis.refreshed(&self.groups, &self.limits, meter);
        }
        self.move_forbidden_key(meter).or_else(|| self.dual_step(meter)).or_else(|| self.primal_step(meter)).is_some()
    }

    /// Each variable that may leave: its value, its entry in `rates`, and whether it is allowed.
    fn candidates(&self, rates: &[f64]) -> Vec<(Leaving, f64, f64, bool)> {
        let Basis { keys, variables, values, excess_at, .. } = &self.basis;
        let basic = |at: usize| {
            let forbidden =
                matches!(variables[at], Variable::Share(group, column) if !self.groups[group][column].allowed);
            (Leaving::At(at), values[at], rates[at], !forbidden)
        };
        let key = |shares: &[(usize, usize)]| {
            let (group, sum) = (shares[0].0, |all: &[f64]| shares.iter().map(|share| all[share.1]).sum::<f64>());
            (Leaving::KeyOf(group), 1.0 - sum(values), -sum(rates), self.groups[group][keys[group]].allowed)
        };
        let basics = (0..variables.len()).filter(|at| at != excess_at).map(basic);
        basics.chain(self.basis.shares().chunk_by(|a, b| a.0 == b.0).map(key)).collect()
    }

    /// Takes out a value that is negative, or above 0 and not allowed, for the least rise in the excess.
    fn dual_step(&mut self, meter: &mut Meter) -> Option<()> {
        let wrong = |&(_, value, _, allowed): &(Leaving, f64, f64, bool)| if allowed { -value } else { value.abs() };
        let worst = self.candidates(&self.basis.values).into_iter().max_by(|a, b| wrong(a).total_cmp(&wrong(b)));
        let at = match worst.filter(|worst| wrong(worst) > INFEASIBLE)?.0 {
            Leaving::At(at) => at,
            Leaving::KeyOf(group) => self.basis.demote_key(group)?,
        };
        let (sign, weights) = (self.basis.values[at].signum(), self.weights());
        let row: Vec<f64> = self.basis.inverse_row(at).map(|entry| sign * entry).collect();
        let mut best = (f64::INFINITY, None);
        let mut consider = |variable: Variable, rate: f64, cost: &dyn Fn() -> f64| {
            // The tolerance makes the larger pivot win a tie.
            let ratio = if rate > PIVOT_TOLERANCE { (cost().max(0.0) + TOLERANCE) / rate } else { f64::INFINITY };
            if ratio < best.0 && !self.basis.variables.contains(&variable) {
                best = (ratio, Some(variable));
            }
        };
        row.iter().enumerate().for_each(|(slack, &rate)| consider(Variable::Slack(slack), rate, &|| weights[slack]));
        for (group, (columns, &key)) in self.groups.iter().zip(&self.basis.keys).enumerate() {
            let key_rate = columns[key].dot(&row);
            for (index, column) in columns.iter().enumerate().filter(|&(index, column)| column.allowed && index != key)
            {
                let cost = || column.dot(weights) - columns[key].dot(weights);
                consider(Variable::Share(group, index), column.dot(&row) - key_rate, &cost);
            }
            meter.spend(12 * columns.len());
        }
        let entering = best.1?;
        let rates = self.basis.rates(&self.groups, entering, meter);
        self.basis.pivot(at, entering, &rates, meter);
        Some(())
    }

    /// Moves a group whose key is not allowed to its cheapest column that is, unless the key has shares beside it.
    fn move_forbidden_key(&mut self, meter: &mut Meter) -> Option<()> {
        let Basis { keys, variables, weights, .. } = &self.basis;
        let whole = |group: &usize| {
            !variables.iter().any(|variable| matches!(variable, Variable::Share(own, _) if own == group))
        };
        let group =
            self.restricted.iter().copied().filter(|&group| !self.groups[group][keys[group]].allowed).find(whole)?;
        let allowed = self.groups[group].iter().enumerate().filter(|column| column.1.allowed);
        let (cheapest, _) = allowed.min_by(|a, b| a.1.dot(weights).total_cmp(&b.1.dot(weights)))?;
        self.basis.move_key(&self.groups, group, cheapest, meter);
        Some(())
    }

    fn primal_step(&mut self, meter: &mut Meter) -> Option<()> {
        let entering = self.entering(meter)?;
        let mut rates = self.basis.rates(&self.groups, entering, meter);
        let mut candidates = self.candidates(&rates);
        if let Variable::Share(group, _) = entering {
            match candidates.iter_mut().find(|candidate| matches!(candidate.0, Leaving::KeyOf(own) if own == group)) {
                Some(key) => key.2 += 1.0,
                None => candidates.push((Leaving::KeyOf(group), 1.0, 1.0, true)),
            }
        }
        // A variable that is not allowed may not rise either.
        let falling = candidates
            .iter()
            .map(|&(leaving, value, rate, allowed)| (leaving, value.max(0.0), if allowed { rate } else { rate.abs() }));
        let falling = falling.filter(|candidate| candidate.2 > PIVOT_TOLERANCE);
        // Harris's test: of the steps that are as short as any, within a tolerance, the one with the largest pivot.
        let longest = falling.clone().map(|(_, value, rate)| (value + TOLERANCE) / rate).fold(f64::MAX, f64::min);
        let short = falling.filter(|&(_, value, rate)| value <= longest * rate);
        let at = match short.max_by(|a, b| a.2.total_cmp(&b.2))?.0 {
            Leaving::At(at) => at,
            Leaving::KeyOf(group) => match (self.basis.demote_key(group), entering) {
                (Some(at), _) => {
                    rates = self.basis.rates(&self.groups, entering, meter);
                    at
                }
                (None, Variable::Share(_, column)) => {
                    self.basis.move_key(&self.groups, group, column, meter);
                    return Some(());
                }
                (None, _) => return None,
            },
        };
        self.basis.pivot(at, entering, &rates, meter);
        Some(())
    }

    /// The variable whose rise lowers the excess most, of those that were looked at.
    fn entering(&mut self, meter: &mut Meter) -> Option<Variable> {
        let weights = &self.basis.weights;
        let lightest = (0..weights.len()).min_by(|&a, &b| weights[a].total_cmp(&weights[b]))?;
        if weights[lightest] < -TOLERANCE {
            return Some(Variable::Slack(lightest));
        }
        let (mut best, mut most, mut priced) = (None, TOLERANCE, 0);
        for _ in 0..self.groups.len() {
            let group = self.next_group % self.groups.len();
            self.next_group = group + 1;
            let (columns, key) = (&self.groups[group], self.basis.keys[group]);
            let key_price = if columns.len() > 1 { columns[key].dot(weights) } else { 0.0 };
            priced += 4;
            for (index, column) in columns.iter().enumerate() {
                if column.allowed && index != key {
                    let gain = key_price - column.dot(weights);
                    priced += 2 + column.entries.len();
                    if gain > most && !self.basis.variables.contains(&Variable::Share(group, index)) {
                        (best, most) = (Some(Variable::Share(group, index)), gain);
                    }
                }
            }
            if best.is_some() && priced > PRICING_BLOCK {
                break;
            }
        }
        meter.spend(2 * priced);
        best
    }
}
