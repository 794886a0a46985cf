//! How fast the prices of the ejection search rise, for each kind of model.

use super::schedule::MAX_SLIDING;
use crate::Objective;
use crate::search::model::{Goal, MANY_DEMANDS, Model};

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// What each placement adds to a price, as a share of its base.
    pub(super) rise: f32,
    /// Of so many demands that are out, the dearest moves next.
    pub(super) draws: usize,
    /// What it weighs that the relaxation would, or would not, block a demand. The duals know that far better than the
    /// moves do, so this outweighs most prices.
    pub(super) regret: f32,
    /// Whether a move also pays for the reduced cost of its option.
    pub(super) is_steered: bool,
    /// In a search for a path a demand is paid for on each link that it blocks, so at only this share of its price.
    pub(super) share_for_each_link: f32,
}

impl Tuning {
    /// A faster rise makes a long search forget what packs well.
    const ON_FIXED_ROUTES: Self = Self { rise: 0.07, draws: 2, ..Self::UNDER_A_COST };
    /// Where nothing slides, moves are poorer, and it takes more to leave a dead end.
    const ON_MANY_FIXED_ROUTES: Self = Self { rise: 0.12, draws: 1, ..Self::UNDER_A_COST };
    const OF_ONE_WIDTH: Self = Self { rise: 0.13, draws: 1, ..Self::UNDER_A_COST };
    /// A wide demand must change its route before the narrow ones fit, and only high prices make it.
    const OF_SEVERAL_WIDTHS: Self = Self { rise: 0.6, draws: 3, ..Self::UNDER_A_COST };
    /// Under a cost, high prices would drown the regrets.
    const UNDER_A_COST: Self =
        Self { rise: 0.4, draws: 1, regret: 100.0, is_steered: false, share_for_each_link: 0.35 };
    /// Each link is then full, so each detour blocks another demand. The search is long, and does best if it is calm.
    const BLOCKING_MANY: Self =
        Self { rise: 0.12, draws: 1, regret: 14.0, is_steered: true, share_for_each_link: 0.07 };
    /// A visit to a slice is short.
    pub const IN_A_SLICE: Self = Self { rise: 0.22, ..Self::BLOCKING_MANY };
    /// In a few thousand moves, the narrow demands must come to outbid the wide ones.
    pub const FOR_SHORT_TRIES: Self = Self { rise: 1.0, draws: 4, ..Self::UNDER_A_COST };
    /// With several times as many moves, it pays to be calmer.
    pub const FOR_LONGER_TRIES: Self = Self { rise: 0.2, draws: 2, ..Self::UNDER_A_COST };

    pub fn of(model: &Model) -> Self {
        let has_one_width = model.demands.windows(2).all(|pair| pair[0].narrowest() == pair[1].narrowest());
        let tuning = match model.goal {
            Goal::Cost(Objective::Blocked) if model.len() > MANY_DEMANDS => Self::BLOCKING_MANY,
            Goal::Cost(_) => Self::UNDER_A_COST,
            Goal::Height if !model.has_options_to_choose() && model.len() > MAX_SLIDING => Self::ON_MANY_FIXED_ROUTES,
            Goal::Height if !model.has_options_to_choose() => Self::ON_FIXED_ROUTES,
            Goal::Height if has_one_width => Self::OF_ONE_WIDTH,
            Goal::Height => Self::OF_SEVERAL_WIDTHS,
        };
        // The worth of its links cannot tell an option from one on the same links, in another window or at another price.
        let has_terms =
            matches!(model.goal, Goal::Cost(Objective::Cost | Objective::Moves)) || !model.spans().is_empty();
        Self { is_steered: tuning.is_steered || has_terms, ..tuning }
    }
}
