//! Levels the load of many demands by rerouting each at prices that rise steeply with the load.
//!
//! On a large model the simplex method needs such a start, and the mean prices give a first bound.

use super::{Duals, Pricing, Restrictions, Weights};
use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::inequality::Row;
use crate::search::model::{FixedRoutes, Model, RouteOption};

/// In each stage the price is the load to a power that is twice the last one's, from 4 to 64.
const SQUARINGS: std::ops::RangeInclusive<usize> = 2..=6;
/// The loads change little after this many passes at one power.
const PASSES: usize = 4;

fn duals_of(prices: impl Iterator<Item = f64>) -> Duals {
    Duals((0..).map(Row::link).zip(prices).collect())
}

pub(crate) fn balance(model: &Model, options: &mut [RouteOption], incumbent: &Incumbent, budget: &mut Budget) {
    let unrestricted = vec![Restrictions::default(); model.len()];
    let by_source = model.by_source();
    let mut loads = FixedRoutes::of(options.iter(), model.link_count).loads;
    let source_of = |d: u32| model.demands[d as usize].free.as_ref().map(|free| free.source);
    // Where all links are alike, as on a torus, no prices beat equal ones.
    post_bound(model, &duals_of(loads.iter().map(|_| 1.0)), incumbent, budget);
    for squarings in SQUARINGS {
        let mut summed = vec![0.0; model.link_count];
        for _ in 0..PASSES {
            let highest = loads.iter().copied().fold(1, i64::max) as f64;
            let price = |load: i64| (0..squarings).fold((load as f64 / highest).min(2.0), |power, _| power * power);
            for group in by_source.chunk_by(|&a, &b| source_of(a) == source_of(b)) {
                for (sum, &load) in summed.iter_mut().zip(&loads) {
                    *sum += price(load);
                }
                let rows = duals_of(loads.iter().map(|&load| price(load))).whole();
                let mut pricing = Pricing::new(model, &rows, None);
                budget.spend(40 * model.link_count);
                for d in group.iter().map(|&d| d as usize) {
                    if budget.stopped() {
                        return;
                    }
                    pricing.cheapest(d, &unrestricted[d], budget);
                    let path = pricing.cheapest_path(d, &unrestricted[d]);
                    let others = path.as_ref().map_or(&model.demands[d].options[..], std::slice::from_ref);
                    reroute(&mut options[d], others, &mut loads, price);
                    budget.spend(250);
                }
            }
        }
        post_bound(model, &duals_of(summed.into_iter()), incumbent, budget);
    }
}

pub(crate) fn post_bound(model: &Model, duals: &Duals, incumbent: &Incumbent, budget: &mut Budget) {
    let unrestricted = vec![Restrictions::default(); model.len()];
    if let Some(weights) = Weights::new(model, duals.whole(), None, &unrestricted, budget)
        && weights.bound(model) > incumbent.bound()
    {
        let weights = weights.simplified(duals, model, budget);
        incumbent.raise_bound(weights.bound(model), weights.reason());
    }
}

/// Moves a demand to the cheapest of its present option and `others`.
fn reroute(present: &mut RouteOption, others: &[RouteOption], loads: &mut [i64], price: impl Fn(i64) -> f64) {
    for &link in present.links.iter() {
        loads[link as usize] -= present.width;
    }
    let cost = |option: &RouteOption| {
        option.width as f64 * option.links.iter().map(|&link| price(loads[link as usize] + option.width)).sum::<f64>()
    };
    if let Some(best) =
        others.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|best| cost(best) < cost(present))
    {
        *present = best.clone();
    }
    for &link in present.links.iter() {
        loads[link as usize] += present.width;
    }
}
