//! The pinned demands, by themselves.

use super::allowance::{Checked, Unconfirmed};
use crate::{Demand, Instance, Violation, check_solution};

/// Checks the allocation in which each of `demands` that is pinned lies at its pin, and returns its makespan.
pub fn check_pins<'a>(instance: &Instance, demands: impl Iterator<Item = &'a Demand>) -> Result<u64, Violation> {
    let mut pins = Vec::new();
    let mut starts = Vec::new();
    for demand in demands {
        if let Some(start) = demand.start {
            pins.push(Demand {
                within: demand.within,
                ..Demand::new(demand.id.clone(), demand.slots, demand.links.clone())
            });
            starts.push(start);
        }
    }
    let alone =
        Instance::under(pins, instance.conditions().of_band_alone()).expect("part of a valid instance is valid");
    Ok(check_solution(&alone, &[], &starts)?.makespan)
}

/// The makespan of these pinned demands alone, or `None` if they cannot all be where they are pinned.
pub(super) fn top_of_pins(instance: &Instance, members: &[usize]) -> Checked<Option<u64>> {
    let demands = members.iter().map(|&d| &instance.demands()[d]);
    match demands.clone().find(|demand| demand.start.is_none()) {
        Some(demand) => Err(Unconfirmed::bad(format!("demand \"{}\" is not pinned", demand.id))),
        None => Ok(check_pins(instance, demands).ok()),
    }
}
