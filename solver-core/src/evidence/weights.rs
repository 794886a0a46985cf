//! The bound from weights: each demand pays for its cheapest route, and the band and the cost must be worth the total.

use super::IMPOSSIBLE;
use super::allowance::{Allowance, Checked};
use super::case::{Case, Statement};
use super::tariff::{PathQuestion, Tariff};
use crate::{MAX_SLOTS, Name, Objective};
use serde::{Deserialize, Serialize};

/// Something of which there is only so much.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// A link, with one lane in each slot.
    Link(Name),
    /// Sets of links, of which each two share a link. A route that holds a whole set takes the one lane.
    Clique(Vec<Vec<Name>>),
    /// 2k + 1 links, with k lanes. A route takes one for each pair of them that it has.
    OddSet(Vec<Name>),
    /// The cost under the instance's objective, where that is a sum.
    Cost(Objective),
}

/// A mixed-integer rounding: it counts what a resource loses because sizes cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rounding {
    /// Sizes are cut into steps of this length.
    pub step: u64,
    /// The first part of each step, which is not counted. It is less than the step.
    pub skip: u64,
}

/// A resource and its weight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Weighted {
    /// What is weighted.
    #[serde(flatten)]
    pub resource: Resource,
    /// The price of one unit of it.
    pub weight: u32,
    /// How sizes are counted on it, if not as they are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<Rounding>,
    /// The one slot in which it is weighted, if not in all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot: Option<u64>,
}

impl Weighted {
    /// The price of one lane from `start` on. It never falls as sizes grow, and a sum costs no less than its parts.
    pub(super) fn price(&self, start: u64, size: u64) -> u128 {
        let counted = match (self.slot, self.rounding) {
            (Some(slot), _) => (start..start + size).contains(&slot).into(),
            (None, Some(Rounding { step, skip })) => size / step * (step - skip) + (size % step).saturating_sub(skip),
            (None, None) => size,
        };
        u128::from(self.weight) * u128::from(counted)
    }
}

/// No allocation of the case costs less than this.
pub(super) fn bound(case: &Case, weights: &[Weighted], allowance: &Allowance) -> Checked<u64> {
    let tariff = Tariff::new(case, weights, allowance)?;
    let total = total_price(case, &tariff, allowance)?;
    if case.instance.objective() != Objective::Makespan {
        let Some(total) = total else { return Ok(IMPOSSIBLE) };
        return Ok(match (total.saturating_sub(tariff.worth(case.height)?), tariff.cost_weight) {
            (0, _) => 0,
            (_, 0) => IMPOSSIBLE,
            (lacking, weight) => {
                u64::try_from(lacking.div_ceil(weight)).unwrap_or(IMPOSSIBLE).saturating_mul(case.units.cost)
            }
        });
    }
    // The least height that is worth the total. The case says nothing of the heights above its own.
    let mut low = 0;
    let mut high = case.height + 1;
    while low < high {
        let middle = low.midpoint(high);
        let worth = tariff.worth(middle)?;
        if total.is_some_and(|total| worth >= total) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    let slots = case.units.slots(low);
    Ok(if slots > MAX_SLOTS { IMPOSSIBLE } else { slots })
}

/// What all demands pay together. `None` if one of them has no route.
fn total_price(case: &Case, tariff: &Tariff, allowance: &Allowance) -> Checked<Option<u128>> {
    let demands = case.instance.demands();
    let mut prices = Vec::with_capacity(demands.len());
    let mut questions: Vec<(PathQuestion, &[Statement], usize)> = Vec::new();
    for (d, demand) in demands.iter().enumerate() {
        allowance.spend(100 + 10 * case.statements(d).len())?;
        let mut cheapest = None;
        for route in case.candidates(d) {
            // A pinned demand's slots are closed to the others, so it pays only its cost.
            let price = match demand.start {
                Some(_) => Some(tariff.cost_weight * u128::from(route.cost)),
                None => tariff.of_route(route)?,
            };
            cheapest = lower(cheapest, price);
        }
        prices.push(cheapest);
        if let Some([source, _]) = case.free_ends(d) {
            for mode in demand.each_mode() {
                let question = PathQuestion { source, slots: mode.slots, reach: mode.reach_metres() };
                questions.push((question, case.statements(d), d));
            }
        }
    }
    questions.sort_by_key(|&(question, statements, _)| (question, statements.len()));
    for alike in questions.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (question, _, first) = alike[0];
        let to_each_node = tariff.of_paths(question, first)?;
        for &(_, _, d) in alike {
            let [_, target] = case.free_ends(d).expect("only free demands ask");
            prices[d] = lower(prices[d], to_each_node[target]);
        }
    }
    Ok(prices.into_iter().sum())
}

/// The lower of two prices, where `None` is no route.
pub(super) fn lower(a: Option<u128>, b: Option<u128>) -> Option<u128> {
    a.into_iter().chain(b).min()
}
