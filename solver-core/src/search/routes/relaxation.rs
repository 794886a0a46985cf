//! The linear relaxation of routing within a target: demands may split, and each row has its limit.
//!
//! When it has no solution, its duals are weights that show why. Free demands get their columns as
//! the duals call for them, so weights that it returns hold for all paths.

use super::case::{Decision, Restrictions};
use super::cuts::Share;
use super::pricing::Pricing;
use super::weights::Weights;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Row, Stack};
use crate::search::engine::simplex::{Column, Simplex};

/// The most rows. The basis takes 8 bytes for each pair of them.
pub(super) const MAX_ROWS: usize = 1_500;
const STEPS_OF_A_LOOK: usize = 10;
/// An excess under this is taken for none.
const NO_EXCESS: f64 = 1e-8;

pub(super) enum Verdict {
    /// The demands' cheapest routes cost more than the target is worth.
    Refuted(Weights),
    /// There is a solution, or no weights were found against one.
    Open,
    Paused,
}

pub(super) struct Relaxation<'a> {
    menu: &'a Menu,
    pub target: i64,
    pub rows: Vec<Row>,
    /// For each link its rows, and last the other rows.
    rows_on: Vec<Vec<u32>>,
    /// For each demand, the route of each column.
    pub routes: Vec<Vec<Route>>,
    pub restrictions: Vec<Restrictions>,
    simplex: Simplex,
    /// For each demand, the column to start from, while the basis is out of date.
    restart: Option<Vec<usize>>,
    /// Steps of the simplex method on the present case.
    steps: usize,
}

impl<'a> Relaxation<'a> {
    /// Starts from `start`, with rows for the links that are busiest in it.
    pub fn new(menu: &'a Menu, start: &[Route], target: i64, meter: &mut Meter) -> Self {
        let mut routes = menu.routes.clone();
        let key = |(routes, route): (&mut Vec<Route>, &Route)| {
            routes.iter().position(|known| known == route).unwrap_or_else(|| {
                routes.push(route.clone());
                routes.len() - 1
            })
        };
        let restart = Some(routes.iter_mut().zip(start).map(key).collect());
        let mut simplex = Simplex::default();
        let blank =
            |routes: &Vec<Route>| routes.iter().map(|_| Column { entries: Vec::new(), allowed: true }).collect();
        simplex.groups = routes.iter().map(blank).collect();
        let restrictions = vec![Restrictions::default(); menu.len()];
        let mut this = Self {
            menu,
            target,
            rows: Vec::new(),
            rows_on: Vec::new(),
            routes,
            restrictions,
            simplex,
            restart,
            steps: 0,
        };
        let links = menu.routed(start).busiest_links().into_iter().take(MAX_ROWS / 2);
        this.set_rows(links.map(|link| Row::plain(Stack::Link(link as u32))).collect(), target, meter);
        this
    }

    pub fn set_rows(&mut self, rows: Vec<Row>, target: i64, meter: &mut Meter) {
        self.drop_basis();
        let kept = if target == self.target && rows.starts_with(&self.rows) { self.rows.len() } else { 0 };
        (self.rows, self.target, self.rows_on) = (rows, target, vec![Vec::new(); self.menu.link_count + 1]);
        for (row, index) in self.rows.iter().zip(0..) {
            self.rows_on[if let Stack::Link(link) = row.stack { link as usize } else { self.menu.link_count }]
                .push(index);
        }
        let mut groups = std::mem::take(&mut self.simplex.groups);
        for (column, route) in groups.iter_mut().flatten().zip(self.routes.iter().flatten()) {
            column.entries.retain(|_| kept > 0);
            column.entries.extend(self.entries(route, kept));
            meter.spend(60 + 30 * (self.rows.len() - kept).min(self.rows_on[self.menu.link_count].len()));
        }
        self.simplex.groups = groups;
    }

    fn scale(&self, row: &Row) -> f64 {
        row.limit(self.target).max(1) as f64
    }

    /// The entries of `route` in the rows from `first` on.
    fn entries(&self, route: &Route, first: usize) -> impl Iterator<Item = (u32, f64)> {
        let places = route.links.iter().map(|&link| link as usize).chain([self.menu.link_count]);
        let rows = places.flat_map(|place| &self.rows_on[place]).map(|&index| (index, &self.rows[index as usize]));
        let loads = rows
            .filter(move |row| row.0 as usize >= first)
            .map(|(index, row)| (index, row.load(route) as f64 / self.scale(row)));
        loads.filter(|entry| entry.1 > 0.0)
    }

    fn drop_basis(&mut self) {
        self.restart.get_or_insert_with(|| {
            self.simplex.shares().chunk_by(|a, b| a.0 == b.0).map(|shares| shares[0].1).collect()
        });
    }

    /// Adds `decision` to the case, or with `holds` false takes it back. The last one added goes first.
    pub fn decide(&mut self, decision: Decision, holds: bool) {
        let d = decision.demand as usize;
        if holds {
            self.restrictions[d].add(decision);
            self.simplex.restricted.push(d);
        } else {
            self.restrictions[d].remove(decision);
            self.simplex.restricted.pop();
        }
        for (column, route) in self.simplex.groups[d].iter_mut().zip(&self.routes[d]) {
            column.allowed = self.restrictions[d].allow(route);
        }
        self.steps = 0;
    }

    pub fn excess(&self) -> f64 {
        self.simplex.excess()
    }

    /// About the excess that `decision` would lead to (strong branching). It must leave its demand a column.
    pub fn excess_after(&mut self, decision: Decision, meter: &mut Meter) -> f64 {
        let basis = self.simplex.basis.clone();
        meter.spend(300 + self.rows.len().pow(2) / 4);
        self.decide(decision, true);
        for _ in 0..STEPS_OF_A_LOOK {
            if !self.simplex.step(meter) || self.excess() > NO_EXCESS {
                break;
            }
        }
        let excess = self.excess();
        self.decide(decision, false);
        self.simplex.basis = basis;
        excess
    }

    fn add_column(&mut self, d: usize, route: Route) {
        let entries = self.entries(&route, 0).collect();
        self.simplex.groups[d].push(Column { entries, allowed: true });
        self.routes[d].push(route);
    }

    /// For each demand, its routes in the solution, the largest share first.
    pub fn shares(&self) -> Vec<(usize, Share<'_>)> {
        self.simplex.shares().into_iter().map(|(d, column, share)| (d, (&self.routes[d][column], share))).collect()
    }

    /// For each row, its weight for one unit.
    pub fn weights(&self) -> impl Iterator<Item = (&Row, f64)> + Clone {
        self.rows.iter().zip(self.simplex.weights()).map(|(row, weight)| (row, weight.max(0.0) / self.scale(row)))
    }

    /// With `readable`, it spends time on making the weights small.
    pub fn solve(&mut self, readable: bool, meter: &mut Meter, end: u64) -> Verdict {
        if let Some(weights) = self.start(meter) {
            return Verdict::Refuted(weights);
        }
        // Far more than it ever takes, unless rounding errors have sent it in a circle.
        let most_steps = 100 * (self.rows.len() + self.menu.len());
        loop {
            if !meter.within(end) {
                return Verdict::Paused;
            }
            self.steps += 1;
            if self.steps > most_steps {
                // Whole routes are always a solution to go on from.
                self.drop_basis();
                self.start(meter);
                return Verdict::Open;
            }
            if !self.simplex.step(meter) && !self.generate_columns(meter) {
                break;
            }
        }
        if self.simplex.excess() <= NO_EXCESS {
            return Verdict::Open;
        }
        let weights = Weights::against(self.target, self.weights(), self.menu, &self.restrictions, readable, meter);
        weights.map_or(Verdict::Open, Verdict::Refuted)
    }

    /// Gives each demand a column, and sets up the basis if it is out of date.
    /// If a demand has no route left, that needs no weights.
    fn start(&mut self, meter: &mut Meter) -> Option<Weights> {
        for d in self.simplex.restricted.clone() {
            if !self.simplex.groups[d].iter().any(|column| column.allowed) {
                let mut pricing = Pricing::new(self.menu, std::iter::empty());
                pricing.cheapest(d, &self.restrictions[d], meter);
                let Some(route) = pricing.path(d, &self.restrictions[d]) else {
                    let price = |other| if other == d { f64::INFINITY } else { 0.0 };
                    return Some(Weights { rows: Vec::new(), prices: (0..self.menu.len()).map(price).collect() });
                };
                self.add_column(d, route);
            }
        }
        let mut keys = self.restart.take()?;
        for (key, columns) in keys.iter_mut().zip(&self.simplex.groups).filter(|(key, columns)| !columns[**key].allowed)
        {
            *key = columns.iter().position(|column| column.allowed).unwrap_or(*key);
        }
        let limits = self.rows.iter().map(|row| row.limit(self.target) as f64 / self.scale(row)).collect();
        self.simplex.start(limits, keys, meter);
        self.steps = 0;
        None
    }

    /// Adds the cheapest path of each free demand that it would help. Returns whether there was one.
    fn generate_columns(&mut self, meter: &mut Meter) -> bool {
        if self.menu.network.exits.is_empty() {
            return false;
        }
        let mut pricing = Pricing::new(self.menu, self.weights());
        let mut found = Vec::new();
        for &d in self.menu.by_source.iter().filter(|&&d| self.menu.ends[d].is_some()) {
            let price = pricing.cheapest(d, &self.restrictions[d], meter);
            if meter.stopped() {
                break;
            } else if price.is_some_and(|price| self.simplex.would_improve(d, price)) {
                let path = pricing.path(d, &self.restrictions[d]);
                found.extend(path.filter(|route| !self.routes[d].contains(route)).map(|route| (d, route)));
                meter.spend(300);
            }
        }
        let any = !found.is_empty();
        found.into_iter().for_each(|(d, route)| self.add_column(d, route));
        any
    }
}
