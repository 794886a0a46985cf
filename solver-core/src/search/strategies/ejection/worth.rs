//! What an option is worth to the other demands: the scarcer its links, the more.

use super::tuning::Tuning;
use crate::search::engine::inequality::Row;
use crate::search::model::{Model, RouteOption};
use crate::search::relaxation::Duals;

/// The share of an option's own worth that a move pays for it, which keeps routes short.
pub(super) const TOLL: f32 = 0.35;

/// Where routes are fixed, a link that is far from full is worth this share of a full one.
const LEAST_WORTH: f32 = 0.05;
/// With a choice, the link with the heaviest dual is worth this much more than one with none, which is worth 1.
/// More would neglect the links that the relaxation happens not to fill.
const WORTH_OF_A_DUAL: f32 = 4.0;

#[derive(Default)]
pub(super) struct Worth {
    /// Of one slot of each link.
    pub of_links: Vec<f32>,
    /// For each demand, what the relaxation loses if it is blocked. It is negative for one that should be.
    pub regrets: Vec<f32>,
    /// For each link the rows that have a dual, and last the other rows. The heaviest load has 1. Empty without duals.
    rows_on: Vec<Vec<(Row, f32)>>,
    /// For each demand, the least price of an option that serves it. Empty where reduced costs do not steer the moves.
    least_prices: Vec<f32>,
}

impl Worth {
    pub fn new(model: &Model, duals: &Duals, tuning: Tuning) -> Self {
        let mut this = Self { regrets: vec![0.0; model.len()], ..Self::default() };
        if !model.has_options_to_choose() {
            let fixed = model.fixed_routes();
            // The 8th power: nearly all that matters is on the links that are nearly full.
            let fullness = |load: i64| (0..3).fold(load as f32 / fixed.load_bound() as f32, |share, _| share * share);
            return Self { of_links: fixed.loads.iter().map(|&load| LEAST_WORTH + fullness(load)).collect(), ..this };
        }
        this.of_links = duals.link_worths(model.link_count, WORTH_OF_A_DUAL);
        let Some(heaviest) = duals.heaviest_on_a_load() else { return this };
        this.rows_on = vec![Vec::new(); model.link_count + 1];
        for (row, dual) in &duals.0 {
            let place = row.only_link().map_or(model.link_count, |link| link as usize);
            this.rows_on[place].push((row.clone(), (dual / heaviest) as f32));
        }
        for (d, demand) in model.demands.iter().enumerate() {
            let served = demand.options.iter().filter(|option| !option.is_blocked());
            let least = served.map(|option| this.price(d, option)).fold(f32::MAX, f32::min);
            this.least_prices.extend(tuning.is_steered.then_some(least));
            if let Some(blocked) = demand.blocked() {
                this.regrets[d] = tuning.regret * (this.price(d, blocked) - least);
            }
        }
        this
    }

    fn price(&self, d: usize, option: &RouteOption) -> f32 {
        let places = option.links.iter().map(|&link| link as usize).chain([self.rows_on.len() - 1]);
        places.flat_map(|place| &self.rows_on[place]).map(|(row, dual)| dual * row.load(d, option, 0) as f32).sum()
    }

    /// What a move pays for `option` itself, which keeps routes short. `steering` is the weight of its reduced cost,
    /// which keeps the options near to those of the relaxation.
    pub fn toll(&self, d: usize, option: &RouteOption, steering: f32) -> f32 {
        let least = self.least_prices.get(d).filter(|_| !option.is_blocked());
        let reduced_cost = least.map_or(0.0, |least| (self.price(d, option) - least).max(0.0));
        TOLL * self.of(option) + steering * reduced_cost
    }

    pub fn of(&self, option: &RouteOption) -> f32 {
        option.width as f32 * option.links.iter().map(|&link| self.of_links[link as usize]).sum::<f32>()
    }
}
