//! What an option is worth to the other demands: the scarcer its links, the more.

use crate::search::model::{Model, RouteOption};
use crate::search::relaxation::Duals;

/// Where routes are fixed, a link that is far from full is worth this share of a full one.
const LEAST_WORTH: f32 = 0.05;
/// With a choice, the link with the heaviest dual is worth this much more than one with none, which is worth 1.
/// More would neglect the links that the relaxation happens not to fill.
const WORTH_OF_A_DUAL: f32 = 4.0;
/// The duals know far better than the moves do what to block, so a regret outweighs most prices.
const WORTH_OF_A_REGRET: f32 = 100.0;

#[derive(Default)]
pub(super) struct Worth {
    /// Of one slot of each link.
    pub of_links: Vec<f32>,
    /// For each demand, what the relaxation loses if it is blocked. It is negative for one that should be.
    pub regrets: Vec<f32>,
}

impl Worth {
    pub fn new(model: &Model, duals: &Duals) -> Self {
        let mut regrets = vec![0.0; model.len()];
        if !model.has_options_to_choose() {
            let fixed = model.fixed_routes();
            // The 8th power: nearly all that matters is on the links that are nearly full.
            let fullness = |load: i64| (0..3).fold(load as f32 / fixed.load_bound() as f32, |share, _| share * share);
            return Self { of_links: fixed.loads.iter().map(|&load| LEAST_WORTH + fullness(load)).collect(), regrets };
        }
        let of_links = duals.link_worths(model.link_count, WORTH_OF_A_DUAL);
        let Some(heaviest) = duals.heaviest_on_a_load() else { return Self { of_links, regrets } };
        let price = |option: &RouteOption| {
            duals.0.iter().map(|(row, dual)| dual / heaviest * row.load(option, 0) as f64).sum::<f64>() as f32
        };
        for (regret, demand) in regrets.iter_mut().zip(&model.demands) {
            let served = demand.options.iter().filter(|option| !option.is_blocked());
            if let Some(blocked) = demand.blocked()
                && let Some(cheapest) = served.map(price).reduce(f32::min)
            {
                *regret = WORTH_OF_A_REGRET * (price(blocked) - cheapest);
            }
        }
        Self { of_links, regrets }
    }

    pub fn of(&self, option: &RouteOption) -> f32 {
        option.width as f32 * option.links.iter().map(|&link| self.of_links[link as usize]).sum::<f32>()
    }
}
