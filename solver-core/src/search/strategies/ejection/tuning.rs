//! How fast the prices of the ejection search rise, for each kind of model.

use super::schedule::MAX_SLIDING;
use crate::search::model::{Goal, Model};

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// What each placement adds to a price, as a share of its base.
    pub(super) rise: f32,
    /// Of so many demands that are out, the dearest moves next.
    pub(super) draws: usize,
}

impl Tuning {
    /// A faster rise makes a long search forget what packs well.
    const ON_FIXED_ROUTES: Self = Self { rise: 0.07, draws: 2 };
    /// Where nothing slides, moves are poorer, and it takes more to leave a dead end.
    const ON_MANY_FIXED_ROUTES: Self = Self { rise: 0.12, draws: 1 };
    const OF_ONE_WIDTH: Self = Self { rise: 0.13, draws: 1 };
    /// A wide demand must change its route before the narrow ones fit, and only high prices make it.
    const OF_SEVERAL_WIDTHS: Self = Self { rise: 0.6, draws: 3 };
    /// Under a cost, high prices would drown the regrets.
    const UNDER_A_COST: Self = Self { rise: 0.25, draws: 1 };
    /// In a few thousand moves, the narrow demands must come to outbid the wide ones.
    pub const FOR_SHORT_TRIES: Self = Self { rise: 1.0, draws: 4 };

    pub fn of(model: &Model) -> Self {
        let has_one_width = model.demands.windows(2).all(|pair| pair[0].narrowest() == pair[1].narrowest());
        match model.goal {
            Goal::Cost(_) => Self::UNDER_A_COST,
            Goal::Height if !model.has_options_to_choose() && model.len() > MAX_SLIDING => Self::ON_MANY_FIXED_ROUTES,
            Goal::Height if !model.has_options_to_choose() => Self::ON_FIXED_ROUTES,
            Goal::Height if has_one_width => Self::OF_ONE_WIDTH,
            Goal::Height => Self::OF_SEVERAL_WIDTHS,
        }
    }
}
