//! Why no allocation is under a bound, in the searches' own numbers.

use super::inequality::{RankInequality, Row};

#[derive(Clone, Debug)]
pub(crate) struct WeightedRow {
    pub row: Row,
    pub weight: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// What the instance shows before any search: the load on one link, a width, or a pin.
    Given,
    /// Its members need that height. With `shown_on`, their conflicts on those links alone give the rank.
    Rank {
        inequality: RankInequality,
        shown_on: Vec<u32>,
    },
    /// The demands' cheapest options cost more than a lower target is worth. With `within`, only the options that
    /// fit that height are counted.
    Weights {
        rows: Vec<WeightedRow>,
        within: Option<i64>,
    },
    Search,
}

impl Reason {
    pub fn rank(inequality: RankInequality) -> Self {
        Self::Rank { inequality, shown_on: Vec::new() }
    }

    pub fn clique(demands: Vec<u32>) -> Self {
        Self::rank(RankInequality::of_demands(demands, 1))
    }

    /// The reason of a part, in the numbers that its demands and links have in the whole.
    pub fn renumbered(&self, demands: &[u32], links: &[u32]) -> Self {
        let in_whole = |WeightedRow { row, weight }: &WeightedRow| {
            let row = match row {
                Row::Load(inequality, rounding) => Row::Load(inequality.renumbered(demands, links), *rounding),
                &Row::Slot { link, slot } => Row::Slot { link: links[link as usize], slot },
                Row::Clash { .. } | Row::Cost => unreachable!("a cost ties the demands together, so they are one part"),
            };
            WeightedRow { row, weight: *weight }
        };
        match self {
            Self::Rank { inequality, shown_on } => Self::Rank {
                inequality: inequality.renumbered(demands, links),
                shown_on: shown_on.iter().map(|&link| links[link as usize]).collect(),
            },
            Self::Weights { rows, within } => {
                Self::Weights { rows: rows.iter().map(in_whole).collect(), within: *within }
            }
            Self::Given | Self::Search => self.clone(),
        }
    }
}
