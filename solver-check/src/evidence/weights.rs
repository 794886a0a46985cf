//! The bound from weights: each demand pays for its cheapest route, and the band and the cost must be worth the total.

use super::allowance::{Allowance, Checked};
use super::case::{Case, LinkStatements};
use super::pricing::{PathQuestion, Pricing, lower};
use super::weighted::Weighted;
use crate::{Bound, Objective};
use std::collections::BTreeMap;

/// What `weights` show of the allocations of the case.
pub(super) fn bound(case: &Case, weights: &[Weighted], allowance: &Allowance) -> Checked<Bound> {
    let pricing = Pricing::new(case, weights, allowance)?;
    let total = total_price(case, &pricing, allowance)?;
    if case.instance.objective() != Objective::Makespan {
        let Some(total) = total else { return Ok(Bound::Infeasible) };
        return Ok(match (total.saturating_sub(pricing.worth(case.height)?), pricing.cost_weight) {
            (0, _) => Bound::AtLeast(0),
            (_, 0) => Bound::Infeasible,
            (lacking, weight) => {
                let units = u64::try_from(lacking.div_ceil(weight)).unwrap_or(u64::MAX);
                Bound::from_number(units.saturating_mul(case.units.cost), case.instance)
            }
        });
    }
    // The least height that is worth the total. The case says nothing of the heights above its own.
    let mut low = 0;
    let mut high = case.height + 1;
    while low < high {
        let middle = low.midpoint(high);
        let worth = pricing.worth(middle)?;
        if total.is_some_and(|total| worth >= total) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Ok(Bound::from_number(case.units.slots(low), case.instance))
}

/// A free demand that waits for the price of its paths in one mode.
struct Asker {
    demand: usize,
    target: usize,
    /// What it pays for the mode itself.
    once: u128,
}

/// What all demands pay together. `None` if one of them has no route.
fn total_price(case: &Case, pricing: &Pricing, allowance: &Allowance) -> Checked<Option<u128>> {
    let demands = case.instance.demands();
    let mut prices = Vec::with_capacity(demands.len());
    // Free demands that ask the same share one search.
    let mut askers = BTreeMap::<LinkStatements, BTreeMap<PathQuestion, Vec<Asker>>>::new();
    for (d, demand) in demands.iter().enumerate() {
        let mut cheapest = None;
        for route in case.candidates(d, allowance)?.iter(allowance)? {
            let for_cost = pricing.cost_weight * u128::from(route.cost);
            if cheapest.is_some_and(|cheapest| cheapest <= for_cost) {
                continue;
            }
            // A pinned demand's slots are closed to the others, so it pays only its cost.
            let price = if demand.start.is_some() { Some(for_cost) } else { pricing.of_route(d, route)? };
            cheapest = lower(cheapest, price);
        }
        prices.push(cheapest);
        if let Some([source, target]) = case.free_ends(d, allowance)? {
            let alike = askers.entry(case.link_statements(d, allowance)?).or_default();
            for mode in case.modes(d, allowance)? {
                let once = pricing.cost_weight
                    * u128::from(demand.flat_cost(case.instance.objective(), mode.cost) / case.units.cost);
                let question = PathQuestion {
                    source,
                    slots: mode.slots,
                    reach: mode.reach_metres(),
                    window: case.units.span(mode.within),
                    clashing: pricing.clashes.charges(d).then_some(d),
                };
                if cheapest.is_none_or(|cheapest| once < cheapest) {
                    alike.entry(question).or_default().push(Asker { demand: d, target, once });
                }
            }
        }
    }
    for (statements, questions) in askers {
        for (question, askers) in questions {
            let to_each_node = pricing.of_paths(question, &statements)?;
            for Asker { demand, target, once } in askers {
                prices[demand] = lower(prices[demand], to_each_node[target].map(|price| once + price));
            }
        }
    }
    Ok(prices.into_iter().sum())
}
