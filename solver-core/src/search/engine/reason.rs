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
                // If no demand has a choice of costs, demands that have homes can be split into parts too.
                Row::Clash { demand, stays, home } => Row::Clash {
                    demand: demands[*demand as usize],
                    stays: demands[*stays as usize],
                    home: home.renumbered(links),
                },
                Row::Cost => Row::Cost,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    #[test]
    fn a_clash_within_a_part_gets_the_numbers_of_the_whole() {
        let live = json!({"slots": 1, "links": ["x"], "now": {"start": 0}});
        let model = model_of(&instance(json!({"objective": "moves", "band": 2, "demands": [live]})));
        let row = Row::Clash { demand: 1, stays: 0, home: model.demands[0].home().unwrap().clone() };
        let reason = Reason::Weights { rows: vec![WeightedRow { row, weight: 1 }], within: None };
        let Reason::Weights { rows, .. } = reason.renumbered(&[4, 7], &[9]) else { panic!("it is still weights") };
        assert!(matches!(&rows[0].row, Row::Clash { demand: 7, stays: 4, home } if home.links[..] == [9]));
    }
}
