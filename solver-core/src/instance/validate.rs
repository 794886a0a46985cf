//! The rules that each demand must keep.

use super::{Demand, MAX_DEMANDS, MAX_SLOTS};
use crate::Error;
use crate::error::Result;
use std::collections::HashMap;

pub(super) fn fault(index: usize, demand: &Demand, cause: impl ToString) -> Error {
    Error::in_demand(index, &demand.id, cause)
}

pub(super) fn validate_demands(demands: &[Demand], guard_slots: u64) -> Result<()> {
    if demands.len() > MAX_DEMANDS {
        return Err(Error::input("demands", format!("{} demands exceed the limit of {MAX_DEMANDS}", demands.len())));
    }
    if guard_slots > MAX_SLOTS {
        return Err(Error::input("guard_slots", format!("{guard_slots} exceeds the limit of {MAX_SLOTS}")));
    }
    let mut index_of_id = HashMap::with_capacity(demands.len());
    let mut total = 0_u64;
    for (index, demand) in demands.iter().enumerate() {
        let widest = demand.routes.iter().map(|route| route.slots).max().unwrap_or(demand.slots);
        total = total.saturating_add(widest).saturating_add(guard_slots);
        let cause = if widest == 0 && demand.routes.is_empty() {
            "slots is 0, but a width is at least 1".to_owned()
        } else if let Some(route) = demand.routes.iter().position(|route| route.slots == 0) {
            format!("routes[{route}]: slots is 0, but a width is at least 1")
        } else if let Some(route) = demand.routes.iter().position(|route| route.links.is_empty()) {
            format!("routes[{route}]: links is empty, but a route has at least one link")
        } else if !demand.links.is_empty() && !demand.routes.is_empty() {
            "it has links beside routes: a fixed demand has links, and a listed one routes".to_owned()
        } else if total > MAX_SLOTS {
            format!("the sum of slots and guards overflows the limit of {MAX_SLOTS}")
        } else if let Some(first) = index_of_id.insert(&demand.id, index) {
            format!("the id is repeated: demands[{first}] has it too")
        } else {
            continue;
        };
        return Err(fault(index, demand, cause));
    }
    Ok(())
}
