//! The routes among which a routing chooses, each with the rows that it loads.

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::RankInequality;
use crate::search::model::network::PathQuery;
use crate::search::model::{MANY_DEMANDS, Model, RouteOption};
use crate::search::shared::RootSolution;
use solver_inputs::Random;

/// The most routes of one demand. More slow each move, and are seldom taken.
const MAX_ROUTES: usize = 24;
/// A free demand draws paths so many times, until it has so many routes.
const DRAWS: usize = 20;
const ROUTES_WANTED: usize = 12;
/// In a draw, a link is from this to 1 more long, and mostly short.
const LEAST_LENGTH: f64 = 0.1;

pub(super) struct PricedRoute {
    pub option: RouteOption,
    /// Its links, and then the learned inequalities, numbered after the links, each as often as it counts there.
    pub rows: Vec<u32>,
    /// What it pays at the relaxation's duals.
    pub price: f64,
    /// What it costs in the present attempt.
    pub cost: f64,
}

pub(super) struct RoutePool<'a> {
    model: &'a Model,
    pub learned: Vec<RankInequality>,
    pub of_demands: Vec<Vec<PricedRoute>>,
}

impl<'a> RoutePool<'a> {
    pub fn empty(model: &'a Model) -> Self {
        Self { model, learned: Vec::new(), of_demands: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.of_demands.iter().map(Vec::len).sum()
    }

    /// Takes in the options of the model, and some more paths for each free demand.
    pub fn fill(&mut self, random: &mut Random, budget: &mut Budget) {
        let model = self.model;
        for (d, demand) in model.demands.iter().enumerate() {
            self.of_demands.push(demand.options.iter().take(MAX_ROUTES).map(|option| self.route(option)).collect());
            // Among many free demands, a few routes each leave choice enough.
            let Some(free) = demand.free.as_ref().filter(|_| model.len() <= MANY_DEMANDS) else { continue };
            for _ in 0..DRAWS {
                if self.of_demands[d].len() >= ROUTES_WANTED || budget.stopped() {
                    break;
                }
                let length = |_| {
                    let chance = random.unit();
                    Some((LEAST_LENGTH + chance * chance) as f32)
                };
                let query = PathQuery { source: free.source, target: free.target, reach: None };
                let path = model.network.cheap_path(query, length, |_| 0.0, budget);
                for option in path.into_iter().flat_map(|path| model.path_options(free, path)) {
                    self.number_of(d, &option);
                }
            }
        }
    }

    fn route(&self, option: &RouteOption) -> PricedRoute {
        let mut rows = option.links.to_vec();
        rows.extend(rows_among(&self.learned, self.model.link_count, option));
        PricedRoute { option: option.clone(), rows, price: 0.0, cost: 0.0 }
    }

    /// The number of `option` among the routes of `d`, which it joins if it is new.
    pub fn number_of(&mut self, d: usize, option: &RouteOption) -> usize {
        self.of_demands[d].iter().position(|route| route.option == *option).unwrap_or_else(|| {
            let route = self.route(option);
            self.of_demands[d].truncate(MAX_ROUTES - 1);
            self.of_demands[d].push(route);
            self.of_demands[d].len() - 1
        })
    }

    pub fn learn(&mut self, new: Vec<RankInequality>, budget: &mut Budget) {
        for PricedRoute { option, rows, .. } in self.of_demands.iter_mut().flatten() {
            rows.extend(rows_among(&new, self.model.link_count + self.learned.len(), option));
        }
        budget.spend(self.count() * 20 * new.len());
        self.learned.extend(new);
    }

    /// Takes in the routes and the duals of the relaxation.
    pub fn follow(&mut self, root: &RootSolution, budget: &mut Budget) {
        for (d, option) in &root.options {
            self.number_of(*d, option);
        }
        let heaviest = root.duals.heaviest();
        for (d, routes) in self.of_demands.iter_mut().enumerate() {
            for PricedRoute { option, price, .. } in routes {
                *price = root.duals.0.iter().map(|(row, dual)| dual / heaviest * row.load(d, option, 0) as f64).sum();
            }
        }
        budget.spend(self.count() * (20 + 5 * root.duals.0.len()));
    }

    /// For each row, the demands that have a choice and may use it.
    pub fn users(&self) -> Vec<Vec<u32>> {
        let mut users = vec![Vec::new(); self.model.link_count + self.learned.len()];
        for (own, d) in self.of_demands.iter().zip(0..).filter(|(own, _)| own.len() > 1) {
            for &row in own.iter().flat_map(|route| &route.rows) {
                if users[row as usize].last() != Some(&d) {
                    users[row as usize].push(d);
                }
            }
        }
        users
    }
}

/// The numbers of the `inequalities` in which `option` counts, if the first has number `first`.
fn rows_among(inequalities: &[RankInequality], first: usize, option: &RouteOption) -> impl Iterator<Item = u32> {
    let numbered = inequalities.iter().zip(first as u32..);
    numbered.flat_map(|(inequality, row)| std::iter::repeat_n(row, inequality.count(option) as usize))
}
