//! The linear program of a relaxation: which row and which column of the simplex method stands for what.

use super::weights::Duals;
use crate::search::engine::inequality::Row;
use crate::search::model::{Goal, Model, RouteOption, Target};
use crate::search::simplex::{Basis, Gradient, Simplex};
use solver_inputs::Random;

/// Each option costs about this much more, by the slots that it takes on all its links. That keeps ties from
/// stalling the dual method, and makes the solution take short routes where it can.
const TIE_BREAK: f64 = 1e-6;
/// The most that all tie-breaks together may add to a value, so that they hide no refutation.
const MOST_TIE_BREAKING: f64 = 0.01;
/// Where the height is minimised, each row may be exceeded by a share of its limit within this range, at a cost.
const EXCESSES: [f64; 2] = [-1.0, 3.0];

pub(crate) struct Column {
    pub demand: usize,
    pub option: RouteOption,
    /// It matters only to the rows of slots and of clashes.
    pub start: i64,
}

/// A solution to come back to.
pub(crate) enum Snapshot {
    Basis(Box<Basis>),
    Point(Gradient),
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Basis(basis) => basis.bytes(),
            Self::Point(gradient) => gradient.bytes(),
        }
    }
}

pub(super) struct Program<'a> {
    model: &'a Model,
    pub simplex: Simplex,
    /// If there is one, it solves the program in place of the simplex method.
    pub gradient: Option<Gradient>,
    pub target: Target,
    pub rows: Vec<Row>,
    /// For each row, the number by which its loads are divided.
    scales: Vec<f64>,
    /// For each link its rows, and last the other rows.
    rows_on: Vec<Vec<u32>>,
    /// For each demand, the clashes that it is in.
    clashes_of: Vec<Vec<u32>>,
    /// The first columns are those of the excess, and stand for no option.
    pub columns: Vec<Column>,
    columns_on: Vec<Vec<u32>>,
    /// What one unit of the simplex method's objective is: a cost, or a share of the height.
    unit: f64,
    tie_break: f64,
    random: Random,
}

impl<'a> Program<'a> {
    pub fn new(model: &'a Model, target: Target, seed: u64) -> Self {
        let count = model.len() as f64;
        let options = || model.demands.iter().flat_map(|demand| &demand.options);
        let mean =
            |amount: fn(&RouteOption) -> f64| (options().map(amount).sum::<f64>() / options().count() as f64).max(1.0);
        let (unit, one_value) = match model.goal {
            Goal::Height => (1.0 / count, count / target.height.max(1) as f64),
            Goal::Cost(_) => {
                let dearest =
                    model.demands.iter().filter_map(|demand| demand.options.iter().map(|option| option.cost).max());
                let unit = (dearest.sum::<i64>() as f64 / count).max(1.0);
                (unit, 1.0 / unit)
            }
        };
        let mut this = Self {
            model,
            simplex: Simplex::new(model.len() + 1),
            gradient: None,
            target,
            rows: Vec::new(),
            scales: Vec::new(),
            rows_on: vec![Vec::new(); model.link_count + 1],
            clashes_of: vec![Vec::new(); model.len()],
            columns: Vec::new(),
            columns_on: vec![Vec::new(); model.link_count],
            unit,
            tie_break: TIE_BREAK.min(MOST_TIE_BREAKING * one_value / count) / mean(area),
            random: Random::new(seed),
        };
        // With many free demands, settling each tie takes the primal method far longer than the bound does.
        if model.goal == Goal::Height && model.has_many_free_demands() {
            this.tie_break = 0.0;
        }
        for excess in this.excesses() {
            this.simplex.add_column(model.len(), excess / unit, Vec::new());
            this.columns.push(Column { demand: model.len(), option: RouteOption::default(), start: 0 });
        }
        this
    }

    fn excesses(&self) -> &'static [f64] {
        if self.model.goal == Goal::Height { &EXCESSES } else { &[0.0] }
    }

    /// The first column of an option.
    pub fn first_column(&self) -> usize {
        self.excesses().len()
    }

    /// Starts the primal method from these options, with the most excess that is allowed.
    pub fn start_from(&mut self, options: &[RouteOption]) {
        let column_of = |(d, option): (usize, &RouteOption)| {
            self.simplex.columns_of(d).find(|&number| self.columns[number].option == *option)
        };
        let keys = options.iter().enumerate().map(column_of).chain([Some(self.first_column() - 1)]);
        if let Some(keys) = keys.map(|key| Some(key? as u32)).collect() {
            self.simplex.start_from(keys);
        }
    }

    pub fn add_column(&mut self, column: Column) -> usize {
        let option = &column.option;
        let number = self.columns.len();
        let places = option.links.iter().map(|&link| link as usize).chain([self.model.link_count]);
        let mut entries = Vec::new();
        for &row in places.flat_map(|place| &self.rows_on[place]).chain(&self.clashes_of[column.demand]) {
            let load = self.rows[row as usize].load(column.demand, option, column.start);
            if load > 0 {
                entries.push((row, load as f64 / self.scales[row as usize]));
            }
        }
        for &link in option.links.iter() {
            self.columns_on[link as usize].push(number as u32);
        }
        let tie_break = self.tie_break * (area(option) + 1.0) * (1.0 + 0.3 * self.random.unit());
        let cost = if self.model.goal == Goal::Height { 0.0 } else { option.cost as f64 / self.unit };
        self.simplex.add_column(column.demand, cost + tie_break, entries);
        self.columns.push(column);
        number
    }

    /// Returns the steps that it took.
    pub fn add_row(&mut self, row: Row) -> usize {
        let limit = row.limit(self.target, &self.model.closures) as f64;
        let scale = limit.max(1.0);
        let columns: Vec<u32> = match (&row, row.only_link()) {
            (_, Some(link)) => self.columns_on[link as usize].clone(),
            (&Row::Clash { demand, stays, .. }, _) => [demand, stays]
                .iter()
                .flat_map(|&d| self.simplex.columns_of(d as usize))
                .map(|number| number as u32)
                .collect(),
            _ => (self.first_column() as u32..self.columns.len() as u32).collect(),
        };
        let of_excess = (0..).zip(self.excesses()).map(|(column, excess)| (column, -excess * limit / scale));
        let of_options = columns.iter().map(|&number| {
            let Column { demand, option, start } = &self.columns[number as usize];
            (number, row.load(*demand, option, *start) as f64 / scale)
        });
        let number = self
            .simplex
            .add_row(limit / scale, of_excess.chain(of_options).filter(|&(_, entry)| entry != 0.0).collect());
        let steps = columns.len() * if row.only_link().is_none() { 30 } else { 6 };
        match row {
            Row::Clash { demand, stays, .. } => {
                self.clashes_of[demand as usize].push(number as u32);
                self.clashes_of[stays as usize].push(number as u32);
            }
            _ => self.rows_on[row.only_link().map_or(self.model.link_count, |link| link as usize)].push(number as u32),
        }
        self.rows.push(row);
        self.scales.push(scale);
        steps
    }

    pub fn has_column(&self, column: &Column) -> bool {
        let is_same = |known: &Column| known.start == column.start && known.option == column.option;
        self.simplex.columns_of(column.demand).any(|number| is_same(&self.columns[number]))
    }

    /// It knows of no clash: those are added once for each demand.
    pub fn has_row(&self, row: &Row) -> bool {
        let place = row.only_link().map_or(self.model.link_count, |link| link as usize);
        self.rows_on[place].iter().any(|&known| self.rows[known as usize] == *row)
    }

    pub fn set_target(&mut self, target: Target) {
        if target.height != self.target.height {
            for (number, (row, scale)) in self.rows.iter().zip(&self.scales).enumerate() {
                self.simplex.set_limit(number, row.limit(target, &self.model.closures) as f64 / scale);
            }
        }
        self.target = target;
    }

    /// By how much the present shares are over the target: in cost, or as a share of the height.
    pub fn excess(&self) -> f64 {
        self.beyond_target(self.gradient.as_ref().map_or_else(|| self.simplex.objective(), |gradient| gradient.bound))
    }

    /// By how much a value of the program's objective is over the target.
    pub fn beyond_target(&self, objective: f64) -> f64 {
        objective * self.unit - self.target.cost as f64
    }

    pub fn save(&mut self) -> Snapshot {
        self.gradient.clone().map_or_else(|| Snapshot::Basis(Box::new(self.simplex.save())), Snapshot::Point)
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        match snapshot {
            Snapshot::Basis(basis) => self.simplex.restore(basis),
            Snapshot::Point(gradient) => self.gradient = Some(gradient.clone()),
        }
    }

    /// Some columns with their shares: by demand, and the largest share first.
    pub fn shares(&self) -> Vec<(usize, f64)> {
        self.gradient.as_ref().map_or_else(|| self.simplex.shares(), |gradient| gradient.shares(&self.simplex))
    }

    /// A column of demand `d` that is as cheap as any at the optimum.
    pub fn cheapest_column(&self, d: usize) -> usize {
        self.gradient.as_ref().map_or_else(|| self.simplex.key(d), |gradient| gradient.cheapest(d))
    }

    /// Whether the present shares are about within `value`.
    pub fn is_within(&self, value: i64) -> bool {
        let reached = match self.model.goal {
            Goal::Height => self.target.height as f64 * (1.0 + self.excess()),
            Goal::Cost(_) => self.target.cost as f64 + self.excess(),
        };
        reached <= value as f64
    }

    /// An excess above this is not only that of the tie-breaks.
    pub fn least_sure_excess(&self) -> f64 {
        3.0 * MOST_TIE_BREAKING / if self.model.goal == Goal::Height { self.target.height.max(1) as f64 } else { 1.0 }
    }

    /// One demand's share of a typical excess, by which to compare rises.
    pub fn small_excess(&self) -> f64 {
        if self.model.goal == Goal::Height { 1e-4 } else { 2e-3 * self.unit }
    }

    /// Where the program is infeasible, its duals hold whatever the cost.
    pub fn duals(&self, is_infeasible: bool) -> Duals {
        let for_one_unit = |(row, dual): (usize, f64)| (self.rows[row].clone(), dual / self.scales[row]);
        let by_number = self.gradient.as_ref().map_or_else(|| self.simplex.duals(), Gradient::duals);
        let mut duals: Vec<(Row, f64)> = by_number.into_iter().map(for_one_unit).collect();
        if self.model.goal != Goal::Height && !is_infeasible {
            duals.push((Row::Cost, 1.0 / self.unit));
        }
        Duals(duals)
    }
}

fn area(option: &RouteOption) -> f64 {
    option.width as f64 * option.links.len() as f64
}
