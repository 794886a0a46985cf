//! The first bound under a cost: each demand takes its cheapest option, and one that finds no room displaces others.

use super::case::Restrictions;
use super::pricing::Pricing;
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::Row;
use crate::search::engine::reason::WeightedRow;
use crate::search::model::{Allocation, Model, RouteOption};

/// The rows in which demand `d` could displace another.
pub(super) fn clashes_of(model: &Model, d: usize) -> impl Iterator<Item = Row> {
    let demand = &model.demands[d];
    let may_meet = |home: &RouteOption| {
        demand.free.is_some() || demand.options.iter().any(|option| option.links.meets(&home.links))
    };
    let homes = model.homes().filter(move |&(other, home)| other != d && may_meet(home));
    homes.map(move |(stays, home)| Row::Clash { demand: d as u32, stays: stays as u32, home: home.clone() })
}

/// The cost, and for each demand that `first_fit` has found no room for, the clashes that no demand before it has taken.
/// Each weighs what the move that it stands for costs. So one such demand pays for the cheapest place to clear.
pub(crate) fn rows(model: &Model, first_fit: &Allocation, budget: &mut Budget) -> Vec<WeightedRow> {
    // A path that is not listed pays for a home in whole parts, one for each link.
    let has_paths = model.free_count() > 0;
    let most_parts = model.homes().filter(|_| has_paths).map(|(_, home)| home.links.len() as u32).fold(1, u32::max);
    let mut rows = vec![WeightedRow { row: Row::Cost, weight: most_parts }];
    if !model.has_homes() {
        return rows;
    }
    let mut is_taken = vec![false; model.len()];
    for (d, (option, start)) in first_fit.options.iter().zip(&first_fit.starts).enumerate() {
        if start + option.width <= model.band || model.demands[d].home().is_some() || budget.stopped() {
            continue;
        }
        let mut own = Vec::new();
        let mut displaced = Vec::new();
        for row in clashes_of(model, d) {
            if let Row::Clash { stays, .. } = row
                && !is_taken[stays as usize]
            {
                let cost = u32::try_from(model.demands[stays as usize].cost_of_moving()).unwrap_or(u32::MAX);
                own.push(WeightedRow { row, weight: cost.saturating_mul(most_parts) });
                displaced.push(stays as usize);
            }
        }
        budget.spend(20 * model.len());
        if Pricing::new(model, &own, Some(model.band)).cheapest(d, &Restrictions::default(), budget) > Some(0) {
            rows.append(&mut own);
            for other in displaced {
                is_taken[other] = true;
            }
        }
    }
    rows
}
