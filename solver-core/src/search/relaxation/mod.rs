//! The linear relaxation of choosing options within a target: demands may split, and each row has its limit.
//!
//! When it has no solution, its duals are weights that show why. Free demands get their columns as
//! the duals call for them, so weights that it returns hold for all paths.

pub mod balance;
mod case;
pub mod cuts;
pub mod displacement;
mod homes;
mod labels;
mod price;
mod pricing;
mod program;
mod start_prices;
mod weights;

pub(crate) use case::{Decision, Property, Restrictions};
pub(crate) use price::Price;
pub(crate) use pricing::Pricing;
pub(crate) use program::Snapshot;
pub(crate) use weights::{Duals, Weights};

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{RankInequality, Rounding, Row};
use crate::search::engine::reason::WeightedRow;
use crate::search::invariant::invariant;
use crate::search::model::{Model, RouteOption, Target};
use crate::search::simplex::{Gradient, Step};
use price::NO_OPTION;
use program::{Column, Program};

/// The steps of the simplex method in one look at a split. The first few show most of the rise.
const STEPS_OF_A_LOOK: usize = 10;
/// A smaller share is taken for a rounding error.
const LEAST_SHARE: f64 = 1e-6;
/// A path that saves less than one part in so many of its demand's price only breaks a tie.
const LEAST_SAVING: Price = 300_000;

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grain {
    /// An option, at any of its starts. The rows limit loads.
    Loads,
    /// An option at one start, so that rows can limit single slots too. No demand may be free.
    Slots,
    /// The same where demands have homes. Few of them leave, and only those get columns for their starts, and rows for
    /// the homes that they could displace. It is solved only roughly.
    Homes,
}

pub(crate) enum Feasibility {
    /// The demands' cheapest options cost more than the target is worth.
    Refuted(Weights),
    /// There is a solution, or no weights were found against one.
    Open,
    Paused,
}

/// The share of a demand that takes an option at a start.
#[derive(Clone, Copy)]
pub(crate) struct Share<'a> {
    pub demand: usize,
    pub option: &'a RouteOption,
    pub start: i64,
    pub share: f64,
}

/// For each link and each of the model's spans, that the demands there fit that span.
pub(crate) fn span_inequalities(model: &Model) -> Vec<RankInequality> {
    let on_each_link = |span| (0..model.link_count as u32).map(move |link| RankInequality::link(link).within(span));
    model.spans().into_iter().flat_map(on_each_link).collect()
}

pub(crate) struct Relaxation<'a> {
    model: &'a Model,

    program: Program<'a>,
    pub restrictions: Vec<Restrictions>,
    /// The demands that may have been left without a column.
    narrowed: Vec<usize>,
    grain: Grain,
    /// Whether some paths or starts have no column until the duals call for one.
    lacks_columns: bool,
    /// For each demand, whether it has its clashes.
    is_active: Vec<bool>,
    is_infeasible: bool,
    /// Steps of the simplex method, or runs of the gradient method, on the present case.
    steps: usize,
}

impl<'a> Relaxation<'a> {
    /// It has a row for each link, and a column for each option of the model and each of `paths`.
    pub fn new(
        model: &'a Model,
        grain: Grain,
        target: Target,
        paths: &[RouteOption],
        seed: u64,
        budget: &mut Budget,
    ) -> Self {
        let mut program = Program::new(model, target, seed);
        if grain == Grain::Homes {
            program.gradient = Some(Gradient::default());
        } else {
            for inequality in (0..model.link_count as u32).map(RankInequality::link).chain(span_inequalities(model)) {
                program.add_row(Row::Load(inequality, Rounding::NONE));
            }
        }
        for (d, demand) in model.demands.iter().enumerate() {
            let path = paths.get(d).filter(|path| demand.free.is_some() && !demand.options.contains(path));
            for option in demand.options.iter().chain(path) {
                let last_start =
                    if grain == Grain::Slots && !option.is_blocked() { model.band - option.width } else { -1 };
                let first_start = option.starts.next_from(0);
                for start in option.starts.up_to(last_start.max(first_start)) {
                    program.add_column(Column { demand: d, option: option.clone(), start });
                }
            }
        }
        budget.spend(program.simplex.take_work() + 150 * (program.columns.len() + model.link_count));
        let mut this = Self {
            model,
            program,
            restrictions: vec![Restrictions::default(); model.len()],
            narrowed: Vec::new(),
            grain,
            lacks_columns: model.free_count() > 0 || grain == Grain::Homes,
            is_active: vec![false; model.len()],
            is_infeasible: false,
            steps: 0,
        };
        this.set_target(target);
        this
    }

    /// From level routes, the primal method takes far fewer steps than the dual one does from short routes.
    pub fn start_from(&mut self, options: &[RouteOption]) {
        self.program.start_from(options);
    }

    pub fn target(&self) -> Target {
        self.program.target
    }

    /// The height that an option must fit in order to count.
    pub fn within(&self) -> Option<i64> {
        self.model.weights_know_height.then_some(self.target().height)
    }

    pub fn set_target(&mut self, target: Target) {
        self.program.set_target(target);
        self.steps = 0;
        if self.model.weights_know_height {
            for d in 0..self.model.len() {
                self.update_columns(d);
            }
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.program.rows
    }

    /// Returns whether any of `rows` was new.
    pub fn add_rows(&mut self, rows: Vec<Row>, budget: &mut Budget) -> bool {
        let before = self.rows().len();
        for row in rows {
            if !self.program.has_row(&row) {
                budget.spend(self.program.add_row(row));
            }
        }
        self.rows().len() > before
    }

    pub fn decide(&mut self, decision: Decision) {
        invariant!(
            self.restrictions[decision.demand].says(decision.property).is_none(),
            "a split decides something new"
        );
        self.restrictions[decision.demand].add(decision);
        self.update_columns(decision.demand);
        self.steps = 0;
    }

    pub fn undo(&mut self, decision: Decision) {
        self.restrictions[decision.demand].remove(decision);
        self.update_columns(decision.demand);
    }

    fn update_columns(&mut self, d: usize) {
        let within = self.within();
        let mut any_allowed = false;
        for number in Vec::from_iter(self.program.simplex.columns_of(d)) {
            let Column { option, start, .. } = &self.program.columns[number];
            let is_allowed =
                self.restrictions[d].allow(option) && within.is_none_or(|height| start + option.width <= height);
            self.program.simplex.allow(number, is_allowed);
            any_allowed |= is_allowed;
        }
        if !any_allowed {
            self.narrowed.push(d);
        }
    }

    pub fn save(&mut self) -> Snapshot {
        self.program.save()
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.program.restore(snapshot);
    }

    /// By how much the solution is over the target. It is negative where there is room.
    pub fn excess(&self) -> f64 {
        self.program.excess()
    }

    /// A rise of the excess that hardly matters.
    pub fn small_excess(&self) -> f64 {
        self.program.small_excess()
    }

    /// About the excess that `decision` would lead to (strong branching). It must leave its demand a column.
    /// `saved` is the present solution, to which it comes back.
    pub fn excess_after(&mut self, decision: Decision, saved: &Snapshot, budget: &mut Budget) -> f64 {
        self.decide(decision);
        let mut excess = f64::MIN;
        for _ in 0..STEPS_OF_A_LOOK {
            let step = self.program.simplex.step();
            excess = if step == Step::Infeasible { f64::INFINITY } else { self.excess() };
            if step != Step::Moved || excess > self.program.least_sure_excess() {
                break;
            }
        }
        self.undo(decision);
        self.restore(saved);
        budget.spend(200 + self.program.simplex.take_work());
        excess
    }

    /// For each demand its columns in the solution, the largest share first. Each demand has one that is allowed.
    pub fn shares(&self) -> Vec<Share<'_>> {
        let simplex = &self.program.simplex;
        let share_of = |number: usize, share: f64| {
            let Column { demand, option, start } = &self.program.columns[number];
            Share { demand: *demand, option, start: *start, share }
        };
        let all = self.program.shares();
        let mut shares: Vec<Share> = Vec::with_capacity(all.len());
        let demand_of = |&(number, _): &(usize, f64)| self.program.columns[number].demand;
        for own in all.chunk_by(|a, b| demand_of(a) == demand_of(b)).take(self.model.len()) {
            let d = demand_of(&own[0]);
            let before = shares.len();
            let counting = own.iter().filter(|&&(number, share)| share > LEAST_SHARE && simplex.is_allowed(number));
            shares.extend(counting.map(|&(number, share)| share_of(number, share)));
            // Whatever rounding errors have done, the demand keeps to its restrictions.
            if shares.len() == before {
                let allowed = simplex.columns_of(d).find(|&number| simplex.is_allowed(number));
                shares.push(share_of(allowed.expect("each demand has a column that is allowed"), 1.0));
            }
        }
        shares
    }

    pub fn duals(&self) -> Duals {
        self.program.duals(self.is_infeasible)
    }

    /// With `to_the_optimum`, it does not stop at the first weights that refute the target: later ones may show more.
    pub fn solve(&mut self, to_the_optimum: bool, budget: &mut Budget, end: u64) -> Feasibility {
        if let Some(feasibility) = self.give_each_demand_a_column(budget) {
            return feasibility;
        }
        if self.grain == Grain::Homes {
            return self.solve_roughly(budget, end);
        }
        // Far more than it ever takes, unless rounding errors have sent it in a circle.
        let most_steps = 100 * (self.rows().len() + self.model.len());
        let mut may_stop_early = !to_the_optimum && !self.lacks_columns;
        while budget.within(end) {
            self.steps += 1;
            let step = if self.steps > most_steps { Step::Stuck } else { self.program.simplex.step() };
            budget.spend(self.model.len() + self.program.simplex.take_work());
            self.is_infeasible = step == Step::Infeasible;
            match step {
                Step::Moved if may_stop_early && self.excess() > self.program.least_sure_excess() => {
                    may_stop_early = false;
                    if let Some(weights) =
                        self.weights(budget).filter(|weights| weights.refute(self.model, self.target()))
                    {
                        return Feasibility::Refuted(weights);
                    }
                }
                Step::Moved => {}
                Step::Stuck => {
                    // Whole options are always a solution to go on from.
                    self.program.simplex.reset();
                    self.steps = 0;
                    return Feasibility::Open;
                }
                Step::Optimal | Step::Infeasible => {
                    if let Some(feasibility) = self.at_the_optimum(to_the_optimum, budget) {
                        return feasibility;
                    }
                }
            }
        }
        Feasibility::Paused
    }

    /// Whether the solution is beyond the target, by more than tie-breaks mostly add.
    fn is_over(&self) -> bool {
        self.is_infeasible || self.excess() > self.program.least_sure_excess() / 100.0
    }

    /// `None` if new columns have come, so that it is the optimum no longer.
    fn at_the_optimum(&mut self, to_the_optimum: bool, budget: &mut Budget) -> Option<Feasibility> {
        invariant!(self.program.simplex.is_consistent(1e-4) || self.model.band > 1 << 20, "the basis fits the program");
        // Below the root, new columns matter only if the case cannot do without them.
        let may_skip_pricing = !self.lacks_columns || !to_the_optimum;
        if may_skip_pricing && !self.is_over() {
            return Some(Feasibility::Open);
        }
        let Some((weights, columns)) = self.price(budget) else {
            return Some(if budget.stopped() { Feasibility::Paused } else { Feasibility::Open });
        };
        let refutes = weights.refute(self.model, self.target());

        // New columns only lower the solution, so no later weights refute a value that it is within already.
        let has_best_bound = || self.program.is_within(weights.bound(self.model)) && !self.is_infeasible;
        // What is left to gain then is shorter paths, which only a tree that goes on to split has a use for.
        let is_large = self.model.has_many_free_demands();
        if columns.is_empty() || (refutes && !to_the_optimum) || ((refutes || is_large) && has_best_bound()) {
            return Some(if refutes { Feasibility::Refuted(weights) } else { Feasibility::Open });
        }
        for column in columns {
            invariant!(self.restrictions[column.demand].allow(&column.option));
            self.program.add_column(column);
        }
        None
    }

    /// The present duals as whole weights, with the prices in the present case.
    pub fn weights(&self, budget: &mut Budget) -> Option<Weights> {
        Weights::new(self.model, self.duals().whole(), self.within(), &self.restrictions, budget)
    }

    /// Like [`weights`](Self::weights), with each new column that is cheaper than those that its demand has.
    fn price(&self, budget: &mut Budget) -> Option<(Weights, Vec<Column>)> {
        let model = self.model;
        let rows = self.duals().whole();
        let mut pricing = Pricing::new(model, &rows, self.within());
        let mut prices = vec![0; model.len()];
        let mut columns = Vec::new();
        let least_saving = if self.is_over() { 100 * LEAST_SAVING } else { LEAST_SAVING };
        for d in model.by_source().into_iter().map(|d| d as usize) {
            let restrictions = &self.restrictions[d];
            prices[d] = pricing.cheapest(d, restrictions, budget).filter(|_| !budget.stopped())?;
            let demand = &model.demands[d];
            if demand.free.is_none() && self.grain != Grain::Homes {
                continue;
            }
            let present = self.present_price(d, &pricing, budget);
            let saves = |price: Price| present - price > present / least_saving;
            if !saves(prices[d]) {
                continue;
            }
            let path = pricing.cheapest_path(d, restrictions);
            let listed = demand.listed().filter(|option| self.grain == Grain::Homes && restrictions.allow(option));
            for option in listed.chain(&path) {
                let (price, start) = pricing.at_cheapest_start(d, option, budget);
                let column = Column { demand: d, option: option.clone(), start };
                if saves(price) && !self.program.has_column(&column) {
                    columns.push(column);
                }
            }
            budget.spend(300);
        }
        Some((Weights { rows, within: self.within(), prices }, columns))
    }

    /// The price of the cheapest column that demand `d` may take.
    fn present_price(&self, d: usize, pricing: &Pricing, budget: &mut Budget) -> Price {
        let simplex = &self.program.simplex;
        let mut price_of = |number: usize| {
            let Column { option, start, .. } = &self.program.columns[number];
            pricing.at_start(d, option, *start, budget)
        };
        let cheapest = self.program.cheapest_column(d);
        if !self.is_infeasible && simplex.is_allowed(cheapest) {
            return price_of(cheapest);
        }
        simplex.columns_of(d).filter(|&number| simplex.is_allowed(number)).map(price_of).fold(NO_OPTION, Price::min)
    }

    /// A demand that has no option left refutes the case with no weights at all.
    fn give_each_demand_a_column(&mut self, budget: &mut Budget) -> Option<Feasibility> {
        const NO_ROWS: &[WeightedRow] = &[];
        while let Some(&d) = self.narrowed.last() {
            let simplex = &self.program.simplex;
            if !simplex.columns_of(d).any(|number| simplex.is_allowed(number)) {
                let mut pricing = Pricing::new(self.model, NO_ROWS, self.within());
                let Some(price) = pricing.cheapest(d, &self.restrictions[d], budget) else {
                    return Some(Feasibility::Paused);
                };
                if price == NO_OPTION {
                    let prices = (0..self.model.len()).map(|other| if other == d { NO_OPTION } else { 0 }).collect();
                    return Some(Feasibility::Refuted(Weights { rows: Vec::new(), within: self.within(), prices }));
                }
                let path = pricing.cheapest_path(d, &self.restrictions[d]);
                let option = path.expect("each option that is no path has a column");
                invariant!(
                    self.restrictions[d].allow(&option) && self.within().is_none_or(|height| option.fits(height))
                );
                self.program.add_column(Column { demand: d, start: option.starts.next_from(0), option });
            }
            self.narrowed.pop();
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{in_a_band, instance, model_of, run, with_choices};
    use serde_json::json;

    fn solved(relaxation: &mut Relaxation) -> Feasibility {
        relaxation.solve(true, &mut Budget::unlimited(), u64::MAX)
    }

    fn relaxed(model: &Model, value: i64) -> Relaxation<'_> {
        Relaxation::new(model, Grain::Loads, model.target(value), &[], 0, &mut Budget::unlimited())
    }

    #[test]
    fn demands_split_until_a_decision_keeps_them_whole() {
        let either = |slots| json!({"routes": [{"slots": slots, "links": ["x"]}, {"slots": slots, "links": ["y"]}]});
        let model = model_of(&instance(json!({"demands": [either(7), either(3)]})));
        let Feasibility::Refuted(weights) = solved(&mut relaxed(&model, 4)) else {
            panic!("10 slots fit two links of 4")
        };
        assert_eq!(weights.bound(&model), 5);

        let mut relaxation = relaxed(&model, 5);
        assert!(matches!(solved(&mut relaxation), Feasibility::Open));
        assert_eq!(relaxation.shares().len(), 3);
        let decision = Decision { demand: 0, property: Property::Uses(0), holds: true };
        relaxation.decide(decision);
        assert!(matches!(solved(&mut relaxation), Feasibility::Refuted(_)));
        relaxation.undo(decision);
        assert!(matches!(solved(&mut relaxation), Feasibility::Open));
    }

    #[test]
    fn a_free_demand_gets_the_paths_that_the_duals_call_for() {
        // First fit knows only A-B-C, and the way round by D is needed too.
        let link = |id: &str| json!({"id": id, "source": &id[..1], "target": &id[1..2]});
        let links = ["AB", "BC", "BD", "DC"].map(link);
        let demands = json!([{"slots": 2, "source": "A", "target": "C"}, {"slots": 3, "links": ["BC"]}]);
        let model = model_of(&instance(json!({"network": {"links": links}, "demands": demands})));
        assert_eq!(model.demands[0].options.len(), 1);
        let mut relaxation = relaxed(&model, 3);
        assert!(matches!(solved(&mut relaxation), Feasibility::Open));
        assert_eq!(relaxation.shares()[0].option.links.len(), 3);
    }

    #[test]
    fn it_never_refutes_the_value_of_an_allocation() {
        let mut refuted_below = 0;
        for instance in (0..200).flat_map(|seed| [with_choices(seed), in_a_band(seed)]) {
            run(&instance, |run| {
                let model = run.shared.model;
                (run.shared.search)(model, run.incumbent, crate::Method::Auto, &mut Budget::unlimited());
                let value = run.incumbent.value();
                if run.cost().is_some() && value > 0 {
                    assert!(matches!(solved(&mut relaxed(model, value)), Feasibility::Open), "{:?}", instance.name());
                    refuted_below +=
                        u32::from(matches!(solved(&mut relaxed(model, value - 1)), Feasibility::Refuted(_)));
                }
            });
        }
        assert!(refuted_below > 50, "{refuted_below}");
    }
}
