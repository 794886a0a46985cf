//! Whole weights on rows, and the bound that they give. Cases are closed by these, in integers.

use super::case::Restrictions;
use super::price::Price;
use super::pricing::Pricing;
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::Row;
use crate::search::engine::reason::{Reason, WeightedRow};
use crate::search::model::{Goal, Model, Target};

/// Weights for the cost or the heaviest row, to try in turn: small numbers make a certificate easy to read.
const SMALL_SCALES: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 60.0, 5_040.0];
/// The heaviest weight at the finest scale. It fits 32 bits.
const HEAVIEST: f64 = 2e9;

/// Rows, each with its dual for one unit.
#[derive(Clone, Default)]
pub(crate) struct Duals(pub Vec<(Row, f64)>);

impl Duals {
    /// The dual that becomes a whole number exactly. An error in the cost's would be one in all the others.
    fn anchor(&self) -> f64 {
        self.0.iter().find(|(row, _)| *row == Row::Cost).map_or_else(|| self.heaviest(), |&(_, dual)| dual)
    }

    pub fn heaviest(&self) -> f64 {
        self.0.iter().map(|&(_, dual)| dual).fold(f64::MIN_POSITIVE, f64::max)
    }

    pub fn heaviest_on_a_load(&self) -> Option<f64> {
        self.0.iter().filter(|(row, _)| matches!(row, Row::Load(..))).map(|&(_, dual)| dual).reduce(f64::max)
    }

    /// For each link 1, and more by its duals: `of_the_heaviest` more for the heaviest.
    pub fn link_worths(&self, link_count: usize, of_the_heaviest: f32) -> Vec<f32> {
        let mut worths = vec![1.0; link_count];
        let heaviest = self.heaviest_on_a_load();
        for (row, dual) in &self.0 {
            if let (Row::Load(..), Some(link), Some(heaviest)) = (row, row.only_link(), heaviest) {
                worths[link as usize] += of_the_heaviest * (dual / heaviest) as f32;
            }
        }
        worths
    }

    fn at_scale(&self, scale: f64) -> Vec<WeightedRow> {
        let anchor = self.anchor();
        let whole = |(row, dual): &(Row, f64)| {
            let weight = (dual / anchor * scale).round() as u32;
            (weight > 0).then(|| WeightedRow { row: row.clone(), weight })
        };
        self.0.iter().filter_map(whole).collect()
    }

    /// As whole numbers, at the finest scale.
    pub fn whole(&self) -> Vec<WeightedRow> {
        self.at_scale((HEAVIEST * (self.anchor() / self.heaviest())).floor().max(1.0))
    }
}

pub(crate) struct Weights {
    pub rows: Vec<WeightedRow>,
    /// Only the options that fit this height count.
    pub within: Option<i64>,
    /// For each demand, the price of its cheapest option.
    pub prices: Vec<Price>,
}

impl Weights {
    /// Prices each demand in the case `restrictions`. `None` if that is too hard, or if the budget stops.
    pub fn new(
        model: &Model,
        rows: Vec<WeightedRow>,
        within: Option<i64>,
        restrictions: &[Restrictions],
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut pricing = Pricing::new(model, &rows, within);
        let mut prices = vec![0; model.len()];
        for d in model.by_source().into_iter().map(|d| d as usize) {
            prices[d] = pricing.cheapest(d, &restrictions[d], budget).filter(|_| !budget.stopped())?;
        }
        Some(Self { rows, within, prices })
    }

    pub fn total(&self) -> Price {
        self.prices.iter().sum()
    }

    /// The most that the demands of an allocation within `target` can pay together.
    pub fn worth(&self, model: &Model, target: Target) -> Price {
        let limit = |row: &Row| Price::from(row.limit(target, &model.closures));
        self.rows.iter().map(|WeightedRow { row, weight }| Price::from(*weight) * limit(row)).sum()
    }

    pub fn refute(&self, model: &Model, target: Target) -> bool {
        self.worth(model, target) < self.total()
    }

    /// The least value that they do not refute.
    pub fn bound(&self, model: &Model) -> i64 {
        let highest = if model.goal == Goal::Height { self.within.unwrap_or(model.ceiling) } else { model.ceiling };
        let total = self.total();
        let mut low = 0;
        let mut high = highest + 1;
        while low < high {
            let middle = low.midpoint(high);
            if self.worth(model, model.target(middle)) < total {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The smallest whole numbers for `duals` that show as much as these, which are their finest.
    pub fn simplified(self, duals: &Duals, model: &Model, budget: &mut Budget) -> Self {
        let bound = self.bound(model);
        let unrestricted = vec![Restrictions::default(); model.len()];
        // Pricing each scale would cost too much where the weights are too many to read anyway.
        let scales = if self.rows.len() <= 60 { &SMALL_SCALES[..] } else { &[] };
        let at_scale = |&scale: &f64| Self::new(model, duals.at_scale(scale), self.within, &unrestricted, budget);
        scales.iter().filter_map(at_scale).find(|small| small.bound(model) >= bound).unwrap_or(self)
    }

    pub fn reason(&self) -> Reason {
        Reason::Weights { rows: self.rows.clone(), within: self.within }
    }
}
