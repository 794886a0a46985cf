//! A step of the dual method: it mends one broken limit, for the least rise in cost.

use super::basis::{Entering, Leaving, NOWHERE, Phase};
use super::{DUAL_TOLERANCE, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, Simplex, Step};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Of the worst rows, and of the worst shares, so many are weighed by their steepness.
const CANDIDATES_OF_EACH_KIND: usize = 2;

/// A variable that is out of its range.
#[derive(Clone, Copy)]
struct Breach {
    leaving: Leaving,
    value: f64,
}

/// A way for the duals to move, along which each other basic column keeps the price of its key.
struct Direction {
    /// Each row whose dual moves, and how fast.
    rows: Vec<(usize, f64)>,
    /// How fast the bound rises.
    slope: f64,
}

/// Where, along a direction, a column comes to cost what its key does, or a dual falls to 0.
#[derive(Clone, Copy)]
struct Breakpoint {
    entering: Entering,
    gap: f64,
    rate: f64,
}

impl Breakpoint {
    /// The tolerance makes the larger pivot win a tie. The bits of a float from 0 on sort as it does.
    fn rank(self) -> u64 {
        ((self.gap.max(0.0) + DUAL_TOLERANCE) / self.rate).to_bits()
    }
}

impl Simplex {
    /// `None` if no limit is broken.
    pub(super) fn dual_step(&mut self) -> Option<Step> {
        let breach = self.steepest_breach()?;
        let leaving = match breach.leaving {
            Leaving::KeyOf(group) => Leaving::Basic(self.demote_key(group)),
            other => other,
        };
        let direction = self.direction(Breach { leaving, ..breach });
        if self.basis.phase == Phase::Primal {
            self.reprice();
        }
        self.find_rates(&direction);
        let Some(Breakpoint { entering, gap, rate }) = self.longest_move(&direction) else {
            self.ray = Some(direction.rows);
            self.recompute_values();
            return Some(Step::Infeasible);
        };
        // A column that was too cheap all along has its cost shifted, until the primal method takes over.
        if let Entering::Column(column) = entering {
            self.basis.prices[column] -= gap.min(0.0);
        }
        let length = gap.max(0.0) / rate;
        for (price, rate) in self.basis.prices.iter_mut().zip(&self.rates) {
            *price += length * rate;
        }
        for (row, rate) in direction.rows {
            self.basis.duals[row] += length * rate;
        }
        if self.pivot(entering, leaving) {
            return Some(Step::Moved);
        }
        self.reset();
        Some(Step::Stuck)
    }

    fn reprice(&mut self) {
        for (price, column) in self.basis.prices.iter_mut().zip(&self.columns) {
            *price = column.cost;
        }
        for &row in &self.basis.tight {
            let entries = &self.rows[row as usize].entries;
            let dual = self.basis.duals[row as usize];
            for &(column, entry) in entries {
                self.basis.prices[column as usize] += dual * entry;
            }
            self.work += entries.len();
        }
        self.basis.phase = Phase::Dual;
    }

    /// Of the worst breaches, the one along whose direction the bound rises most steeply.
    fn steepest_breach(&mut self) -> Option<Breach> {
        let basis = &self.basis;
        let mut rows = Vec::new();
        let mut shares = Vec::new();
        let note = |worst: &mut Vec<Breach>, leaving: Leaving, value: f64, allowed: bool| {
            if value < -PRIMAL_TOLERANCE || (!allowed && value > PRIMAL_TOLERANCE) {
                worst
                    .insert(worst.partition_point(|other| other.value.abs() >= value.abs()), Breach { leaving, value });
                worst.truncate(CANDIDATES_OF_EACH_KIND);
            }
        };
        for (row, &slack) in basis.slacks.iter().enumerate() {
            note(&mut rows, Leaving::Slack(row), slack, true);
        }
        for (place, (&column, &share)) in basis.basics.iter().zip(&basis.shares).enumerate() {
            note(&mut shares, Leaving::Basic(place), share, self.allowed[column as usize]);
        }
        for (group, sum) in self.sums_by_group(&basis.shares) {
            note(&mut shares, Leaving::KeyOf(group), 1.0 - sum, self.allowed[basis.keys[group] as usize]);
        }
        self.work += 100 + basis.slacks.len() + 15 * basis.basics.len();
        rows.append(&mut shares);
        if rows.len() < 2 {
            return rows.pop();
        }
        let mut steepest = (f64::MIN, rows[0]);
        for breach in rows {
            let Direction { rows, slope } = self.direction(breach);
            let steepness = slope * slope / rows.iter().map(|(_, rate)| rate * rate).sum::<f64>();
            if steepness > steepest.0 {
                steepest = (steepness, breach);
            }
        }
        Some(steepest.1)
    }

    fn direction(&mut self, Breach { leaving, value }: Breach) -> Direction {
        let basics = &self.basis.basics;
        let inverse = &self.basis.inverse;
        let sign = -value.signum();
        let factors: Vec<f64> = match leaving {
            Leaving::Basic(place) => (0..basics.len()).map(|other| if other == place { sign } else { 0.0 }).collect(),
            Leaving::Slack(row) => self.row_over_basics(row).into_iter().map(|entry| -entry).collect(),
            Leaving::KeyOf(group) => {
                let factor = |&column: &u32| if self.columns[column as usize].group == group { -sign } else { 0.0 };
                basics.iter().map(factor).collect()
            }
        };
        self.work += 60 + basics.len() * (12 + factors.iter().filter(|&&factor| factor != 0.0).count() / 3);
        let rates = inverse.combined(factors.into_iter());
        let mut rows: Vec<(usize, f64)> = self.basis.tight.iter().map(|&row| row as usize).zip(rates).collect();
        rows.retain(|(_, rate)| rate.abs() > 1e-12);
        if let Leaving::Slack(row) = leaving {
            rows.push((row, 1.0));
        }
        Direction { rows, slope: value.abs() }
    }

    /// Sets how fast the price of each column rises.
    fn find_rates(&mut self, direction: &Direction) {
        self.rates.clear();
        self.rates.resize(self.columns.len(), 0.0);
        for &(row, rate) in &direction.rows {
            let entries = &self.rows[row].entries;
            for &(column, entry) in entries {
                self.rates[column as usize] += rate * entry;
            }
            self.work += 4 + entries.len() * 2 / 3;
        }
    }

    /// The first column of `group` to come down to the price of its key.
    fn first_breakpoint(&self, group: usize) -> Option<Breakpoint> {
        let key = self.basis.keys[group] as usize;
        let prices = &self.basis.prices;
        let mut first = None;
        let mut least_ratio = f64::INFINITY;
        for column in self.columns_of(group) {
            let rate = self.rates[key] - self.rates[column];
            if rate > PIVOT_TOLERANCE && self.allowed[column] && self.basis.column_places[column] == NOWHERE {
                let gap = prices[column] - prices[key];
                if gap.max(0.0) + DUAL_TOLERANCE < least_ratio * rate {
                    least_ratio = (gap.max(0.0) + DUAL_TOLERANCE) / rate;
                    first = Some(Breakpoint { entering: Entering::Column(column), gap, rate });
                }
            }
        }
        first
    }

    /// The ratio test, with long steps: while the bound still rises, a group that has no basic columns just changes
    /// its key. `None` if the bound rises without end.
    fn longest_move(&mut self, direction: &Direction) -> Option<Breakpoint> {
        let mut stops = Vec::new();
        let mut passable = Vec::new();
        for &(row, rate) in direction.rows.iter().filter(|&&(_, rate)| rate < -PIVOT_TOLERANCE) {
            let entering = Entering::Slack(self.basis.row_places[row] as usize);
            stops.push(Breakpoint { entering, gap: self.basis.duals[row], rate: -rate });
        }
        for group in 0..self.groups.len() {
            match self.first_breakpoint(group) {
                Some(point) if self.basis.basic_counts[group] > 0 => stops.push(point),
                Some(point) => passable.push(Reverse((point.rank(), group))),
                None => {}
            }
        }
        self.work += 100 + 4 * self.groups.len() + 3 * self.columns.len() + 8 * passable.len();
        let stop = stops.into_iter().min_by_key(|point| point.rank());
        let last_rank = stop.map_or(u64::MAX, Breakpoint::rank);
        passable.retain(|&Reverse((rank, _))| rank < last_rank);

        let mut passable = BinaryHeap::from(passable);
        let mut slope = direction.slope;
        while let Some(Reverse((_, group))) = passable.pop() {
            let point = self.first_breakpoint(group)?;
            slope -= point.rate;
            let Entering::Column(column) = point.entering else { unreachable!("a group's breakpoint is a column") };
            if slope <= PRIMAL_TOLERANCE {
                return Some(point);
            }
            self.switch_key(column);
            self.work += 40 + 6 * self.groups[group].len();
            if let Some(next) = self.first_breakpoint(group).filter(|next| next.rank() < last_rank) {
                passable.push(Reverse((next.rank(), group)));
            }
        }
        stop
    }
}
