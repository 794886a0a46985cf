//! The routes among which a routing chooses, each with the rows that it loads. Here any option is a route, even being blocked.

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{RankInequality, Rounding, Row};
use crate::search::model::network::PathQuery;
use crate::search::model::{Goal, Model, RouteOption};
use crate::search::shared::RootSolution;
use solver_inputs::Random;

/// The most routes of one demand. More slow each move, and are seldom taken.
const MAX_ROUTES: usize = 24;
/// A free demand draws paths so many times, until it has so many routes.
const DRAWS: usize = 20;
const ROUTES_WANTED: usize = 12;
/// In a draw, a link is from this to 1 more long, and mostly short.
const LEAST_LENGTH: f64 = 0.1;
/// The rate of exchange between costs and slots: the difference between a demand's dearest and cheapest route counts as
/// this many times its narrowest width, on average.
const WIDTHS_IN_A_SPREAD: f64 = 2.0;

pub(super) struct PricedRoute {
    pub option: RouteOption,
    /// The number of each row that it loads, and by how much.
    pub loads: Vec<(u32, i64)>,
    /// What it pays at the relaxation's duals.
    pub price: f64,
    /// What it is charged in the present attempt, before the rows charge it for its loads.
    pub charge: f64,
}

impl PricedRoute {
    pub fn loads_row(&self, row: usize) -> bool {
        self.loads.iter().any(|&(own, _)| own as usize == row)
    }
}

pub(super) struct RoutePool<'a> {
    model: &'a Model,
    /// One for each link, then one for the cost if there is any, and then the learned inequalities.
    pub rows: Vec<Row>,
    pub learned_count: usize,
    /// About how many slots one unit of the cost is worth, so that both can be charged on one scale.
    pub slots_per_cost: f64,
    /// Those of the relaxation, scaled so that the dearest slot costs 1.
    duals: Vec<(Row, f64)>,
    pub of_demands: Vec<Vec<PricedRoute>>,
}

impl<'a> RoutePool<'a> {
    pub fn empty(model: &'a Model) -> Self {
        let of_cost = (model.goal != Goal::Height).then_some(Row::Cost);
        let rows = (0..model.link_count as u32).map(Row::link).chain(of_cost).collect();
        Self { model, rows, learned_count: 0, slots_per_cost: 1.0, duals: Vec::new(), of_demands: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.of_demands.iter().map(Vec::len).sum()
    }

    /// Takes in the options of the model, and some more paths for each free demand.
    pub fn fill(&mut self, random: &mut Random, budget: &mut Budget) {
        let model = self.model;
        for (d, demand) in model.demands.iter().enumerate() {
            // Being blocked is the last option, and must not be cut off.
            let served = demand.options.iter().filter(|option| !option.is_blocked());
            let options = demand.blocked().into_iter().chain(served).take(MAX_ROUTES);
            self.of_demands.push(options.map(|option| self.route(option)).collect());
            let Some(free) = &demand.free else { continue };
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
        let widths: f64 = model.demands.iter().map(|demand| demand.narrowest() as f64).sum();
        let spreads: f64 = self.of_demands.iter().map(|own| spread_of_costs(own) as f64).sum();
        self.slots_per_cost = WIDTHS_IN_A_SPREAD * widths / spreads.max(1.0);
    }

    fn route(&self, option: &RouteOption) -> PricedRoute {
        let on_links = option.links.iter().map(|&link| (link, option.width));
        let loads = on_links.chain(loads_from(&self.rows, self.model.link_count, option)).collect();
        PricedRoute { option: option.clone(), loads, price: price_of(option, &self.duals), charge: 0.0 }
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
        let first = self.rows.len();
        self.learned_count += new.len();
        budget.spend(self.count() * 20 * new.len());
        self.rows.extend(new.into_iter().map(|inequality| Row::Load(inequality, Rounding::NONE)));
        for PricedRoute { option, loads, .. } in self.of_demands.iter_mut().flatten() {
            loads.extend(loads_from(&self.rows, first, option));
        }
    }

    /// Takes in the routes and the duals of the relaxation.
    pub fn follow(&mut self, root: &RootSolution, budget: &mut Budget) {
        for (d, option) in &root.options {
            self.number_of(*d, option);
        }
        let for_one_slot =
            |(row, dual): &(Row, f64)| if *row == Row::Cost { dual / self.slots_per_cost } else { *dual };
        let heaviest = root.duals.0.iter().map(for_one_slot).fold(f64::MIN_POSITIVE, f64::max);
        self.duals = root.duals.0.iter().map(|(row, dual)| (row.clone(), dual / heaviest)).collect();
        for PricedRoute { option, price, .. } in self.of_demands.iter_mut().flatten() {
            *price = price_of(option, &self.duals);
        }
        budget.spend(self.count() * (20 + 5 * root.duals.0.len()));
    }

    /// For each row, the demands that have a choice and may use it.
    pub fn users(&self) -> Vec<Vec<u32>> {
        let mut users = vec![Vec::new(); self.rows.len()];
        for (own, d) in self.of_demands.iter().zip(0..).filter(|(own, _)| own.len() > 1) {
            for &(row, _) in own.iter().flat_map(|route| &route.loads) {
                if users[row as usize].last() != Some(&d) {
                    users[row as usize].push(d);
                }
            }
        }
        users
    }
}

/// The relaxation on loads has no row that speaks of a demand or a start.
fn price_of(option: &RouteOption, duals: &[(Row, f64)]) -> f64 {
    duals.iter().map(|(row, dual)| dual * row.load(0, option, 0) as f64).sum()
}

fn spread_of_costs(routes: &[PricedRoute]) -> i64 {
    let costs = || routes.iter().map(|route| route.option.cost);
    costs().max().unwrap_or(0) - costs().min().unwrap_or(0)
}

/// What `option` adds to each of the `rows` from number `first` on. None of them speaks of a demand or a start.
fn loads_from(rows: &[Row], first: usize, option: &RouteOption) -> impl Iterator<Item = (u32, i64)> {
    (first..rows.len()).map(|row| (row as u32, rows[row].load(0, option, 0))).filter(|&(_, load)| load > 0)
}
