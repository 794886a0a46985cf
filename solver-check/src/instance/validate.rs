//! The rules that an instance must keep.

use super::{Conditions, Demand, Mode, Objective, Route, Window};
use crate::error::Result;
use crate::numbers::{MAX_DEMANDS, MAX_KM, MAX_SLOTS, metres};
use crate::{Error, Message};
use std::collections::HashMap;

pub(super) fn fault(index: usize, demand: &Demand, cause: impl Into<Message>) -> Error {
    Error::in_demand(index, &demand.id, cause)
}

/// If there is any allocation, then some optimal one keeps to both of these.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ceilings {
    pub cost: u64,
    pub slots: u64,
}

pub(super) fn validate(demands: &[Demand], conditions: &Conditions) -> Result<Ceilings> {
    if demands.len() > MAX_DEMANDS {
        return Err(Error::input("demands", format!("{} demands exceed the limit of {MAX_DEMANDS}", demands.len())));
    }
    validate_conditions(conditions)?;
    let lengths = NetworkLengths::of(conditions);
    let mut index_of_id = HashMap::with_capacity(demands.len());
    let pins = demands.iter().filter_map(|demand| demand.start);
    let windows = demands.iter().flat_map(Demand::windows).map(|window| window.start);
    let nows =
        demands.iter().filter_map(|demand| demand.now.as_ref()).filter(|_| conditions.objective == Objective::Moves);
    let highest_start = pins.chain(windows).chain(nows.map(|now| now.start)).max().unwrap_or(0);
    let mut stacked = conditions.occupied.iter().map(|range| range.end()).fold(highest_start.min(MAX_SLOTS), u64::max);
    let mut dearest = 0_u64;
    for (index, demand) in demands.iter().enumerate() {
        let widest = demand.widths().max().unwrap_or(0);
        stacked = stacked.saturating_add(widest).saturating_add(conditions.guard_slots);
        dearest = dearest.saturating_add(highest_cost(demand, conditions, &lengths));
        let flaw = malformed(demand).or_else(|| misplaced(demand)).or_else(|| unmeasured(demand, conditions, &lengths));
        let cause = if let Some(cause) = flaw {
            cause
        } else if stacked > MAX_SLOTS {
            format!("the sum of slots and guards overflows the limit of {MAX_SLOTS}")
        } else if dearest > MAX_SLOTS {
            let objective = conditions.objective.name();
            format!("with it, the cost under the objective {objective} could overflow the limit of {MAX_SLOTS}")
        } else if let Some(first) = index_of_id.insert(&demand.id, index) {
            format!("the id is repeated: demands[{first}] has it too")
        } else {
            continue;
        };
        return Err(fault(index, demand, cause));
    }
    let slots = conditions.band.unwrap_or(stacked);
    Ok(Ceilings { slots, cost: if conditions.objective == Objective::Makespan { slots } else { dearest } })
}

fn validate_conditions(conditions: &Conditions) -> Result<()> {
    let &Conditions { guard_slots, band, objective, .. } = conditions;
    if guard_slots > MAX_SLOTS {
        return Err(Error::input("guard_slots", format!("{guard_slots} exceeds the limit of {MAX_SLOTS}")));
    }
    if let Some(band) = band.filter(|band| !(1..=MAX_SLOTS).contains(band)) {
        return Err(Error::input("band", format!("it is {band}, but a band has 1 to {MAX_SLOTS} slots")));
    }
    if objective == Objective::Blocked && band.is_none() {
        return Err(Error::input("objective", "blocked needs a band: in a band of any height, nothing is blocked"));
    }
    for (index, range) in conditions.occupied.iter().enumerate() {
        let cause = match band {
            _ if range.slots == 0 => "slots is 0, but a range has at least 1".to_owned(),
            Some(band) if range.end() > band => {
                format!("slots {} to {} lie beyond the band, whose last is {}", range.start, range.end() - 1, band - 1)
            }
            _ if range.end() > MAX_SLOTS => format!("it ends beyond the limit of {MAX_SLOTS} slots"),
            _ => continue,
        };
        return Err(Error::input(format!("occupied[{index}] (link \"{}\")", range.link), cause));
    }
    let Some(topology) = &conditions.topology else { return Ok(()) };
    if !topology.metres.is_empty() && topology.metres.len() != topology.links.len() {
        return Err(Error::input("network", "it needs one length for each link, or none at all"));
    }
    match topology.metres.iter().position(|&length| length > Some(metres(MAX_KM))) {
        Some(index) => Err(Error::input(format!("network.links[{index}]"), format!("km is beyond {MAX_KM}"))),
        None => Ok(()),
    }
}

fn malformed(demand: &Demand) -> Option<String> {
    let is_length = |km: f64| km.is_finite() && km >= 0.0;
    Some(if let Some(route) = demand.routes.iter().position(|route| route.slots == 0) {
        format!("routes[{route}]: slots is 0, but a width is at least 1")
    } else if let Some(mode) = demand.modes.iter().position(|mode| mode.slots == 0) {
        format!("modes[{mode}]: slots is 0, but a width is at least 1")
    } else if demand.widths().any(|slots| slots == 0) {
        "slots is 0, but a width is at least 1".into()
    } else if let Some(route) = demand.routes.iter().position(|route| route.links.is_empty()) {
        format!("routes[{route}]: links is empty, but a route has at least one link")
    } else if !demand.links.is_empty() && !demand.routes.is_empty() {
        "it has links beside routes: a fixed demand has links, and a listed one routes".into()
    } else if !demand.modes.is_empty() && !demand.is_free() {
        "it has modes, which only a free demand has: a route has its own slots".into()
    } else if let Some(mode) = demand.modes.iter().position(|mode| !mode.reach_km.is_none_or(is_length)) {
        format!("modes[{mode}]: reach_km must be a number from 0")
    } else if demand.start.is_some() && demand.links.is_empty() {
        "it has a start, but only a fixed demand can be pinned: give its links".into()
    } else if demand.start > Some(MAX_SLOTS) {
        format!("its start is beyond the limit of {MAX_SLOTS}")
    } else if !(1..=MAX_SLOTS).contains(&demand.value) {
        format!("its value is {}, but values are from 1, and overflow above {MAX_SLOTS}", demand.value)
    } else {
        return None;
    })
}

/// What is wrong with a window, a price or the `now` of a demand, as far as no network is needed to tell.
fn misplaced(demand: &Demand) -> Option<String> {
    let has_own_slots = demand.routes.is_empty() && demand.modes.is_empty();
    if !has_own_slots && (demand.within.is_some() || demand.cost.is_some()) {
        return Some(
            "within and cost stand beside slots, so give them on each route or mode, and not on the demand".into(),
        );
    }
    if demand.now.is_some() && demand.start.is_some() {
        return Some("it has a now beside a start, but a pinned demand never moves".into());
    }
    if demand.now.as_ref().is_some_and(|now| now.start > MAX_SLOTS) {
        return Some(format!("its now is beyond the limit of {MAX_SLOTS}"));
    }
    let flaw = |slots: u64, within: Option<Window>, price: Option<u64>| match within {
        Some(window) if window.slots < slots => {
            Some(format!("its window of {} slots is narrower than its width of {slots}", window.slots))
        }
        Some(window) if window.end() > MAX_SLOTS => Some(format!("its window ends beyond the limit of {MAX_SLOTS}")),
        _ => (price > Some(MAX_SLOTS)).then(|| format!("its cost overflows the limit of {MAX_SLOTS}")),
    };
    let of_route = |(index, route): (usize, &Route)| {
        flaw(route.slots, route.within, route.cost).map(|cause| format!("routes[{index}]: {cause}"))
    };
    let of_mode = |(index, mode): (usize, &Mode)| {
        flaw(mode.slots, mode.within, mode.cost).map(|cause| format!("modes[{index}]: {cause}"))
    };
    flaw(demand.slots, demand.within, demand.cost)
        .or_else(|| demand.routes.iter().enumerate().find_map(of_route))
        .or_else(|| demand.modes.iter().enumerate().find_map(of_mode))
}

struct NetworkLengths {
    links: u64,
    total_metres: u64,
    first_missing: Option<usize>,
}

impl NetworkLengths {
    fn of(conditions: &Conditions) -> Self {
        let Some(topology) = &conditions.topology else {
            return Self { links: 0, total_metres: 0, first_missing: None };
        };
        Self {
            links: topology.links.len() as u64,
            total_metres: topology.metres.iter().flatten().sum(),
            first_missing: (0..topology.links.len()).find(|&position| topology.metres_of(position).is_none()),
        }
    }
}

/// Why the demand's reach or cost cannot be worked out, if it cannot.
fn unmeasured(demand: &Demand, conditions: &Conditions, lengths: &NetworkLengths) -> Option<String> {
    let by_length = conditions.objective == Objective::Length;
    if demand.is_free() {
        let position = lengths.first_missing.filter(|_| by_length || demand.has_reach())?;
        let id = &conditions.topology.as_ref()?.links[position][0];
        let what = if by_length { "the objective length" } else { "its reach" };
        return Some(format!("{what} needs lengths, but network.links[{position}] (id \"{id}\") has no km"));
    }
    let is_missing = |km: Option<f64>| by_length && !km.is_some_and(|km| km.is_finite() && km >= 0.0);
    if demand.routes.is_empty() {
        return is_missing(demand.km).then(|| "the objective length needs its km, a number from 0".into());
    }
    let route = demand.routes.iter().position(|route| is_missing(route.km))?;
    Some(format!("routes[{route}]: the objective length needs its km, a number from 0"))
}

fn highest_cost(demand: &Demand, conditions: &Conditions, lengths: &NetworkLengths) -> u64 {
    let objective = conditions.objective;
    let of_route =
        |slots, links: usize, km: Option<f64>| objective.route_cost(slots, links as u64, km.map_or(0, metres));
    if demand.may_be_blocked_under(objective) {
        demand.value
    } else if !objective.charges_links() {
        demand.flat_cost(objective, demand.prices().max())
    } else if demand.is_free() {
        objective.route_cost(demand.widths().max().unwrap_or(0), lengths.links, lengths.total_metres)
    } else if demand.routes.is_empty() {
        of_route(demand.slots, demand.links.len(), demand.km)
    } else {
        demand.routes.iter().map(|route| of_route(route.slots, route.links.len(), route.km)).max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{assert_mentions, drawn, instance, least_cost, triangle, with};
    use crate::{INSTANCE_VERSION, Instance, MAX_SLOTS};
    use serde_json::json;

    #[test]
    fn some_allocation_keeps_to_the_ceiling_if_there_is_any() {
        for seed in 0..400 {
            let instance = drawn(seed);
            assert!(least_cost(&instance).is_none_or(|least| least <= instance.ceiling()), "{seed}");
        }
    }

    #[test]
    fn the_ceiling_is_each_demand_at_its_dearest() {
        let file = json!({"guard_slots": 1, "network": triangle(), "occupied": [{"link": "x", "start": 3, "slots": 2}], "demands": [
            {"slots": 2, "links": ["y", "z"], "km": 1, "start": 1},
            {"routes": [{"slots": 1, "links": ["x", "y"], "km": 2}, {"slots": 3, "links": ["z"], "km": 3}], "value": 4},
            {"source": "A", "target": "B", "modes": [{"slots": 1, "reach_km": 100}, {"slots": 2}], "value": 5},
        ]});
        let ceiling = |keys| instance(with(file.clone(), keys)).ceiling();
        assert_eq!(ceiling(json!({})), 5 + 3 + 4 + 3);
        assert_eq!(ceiling(json!({"band": 7})), 7);
        assert_eq!(ceiling(json!({"band": 7, "objective": "blocked"})), 4 + 5);
        assert_eq!(ceiling(json!({"objective": "hops"})), 2 + 2 + 3);
        assert_eq!(ceiling(json!({"objective": "slot-links"})), 4 + 3 + 6);
        assert_eq!(ceiling(json!({"objective": "length"})), 1_000 + 3_000 + 700_000);
    }

    #[test]
    fn what_has_no_meaning_or_could_overflow_is_refused() {
        let plain = json!({"slots": 1, "links": ["x"]});
        let free = json!({"source": "A", "target": "B", "modes": [{"slots": 1, "reach_km": 5}]});
        let unmeasured = json!({"links": [{"id": "x", "source": "A", "target": "B"}]});
        let one = |keys| json!({"demands": [with(plain.clone(), keys)]});
        for (file, cause) in [
            (one(json!({"slots": 0})), "slots is 0"),
            (one(json!({"slots": MAX_SLOTS + 1})), "overflows"),
            (one(json!({"slots": 2, "start": MAX_SLOTS - 1})), "overflows"),
            (one(json!({"start": MAX_SLOTS + 1})), "its start is beyond"),
            (one(json!({"value": 0})), "values are from 1"),
            (one(json!({"links": ["x", "x"]})), "twice"),
            (with(one(json!({})), json!({"band": 0})), "a band has 1 to"),
            (with(one(json!({})), json!({"guard_slots": MAX_SLOTS + 1})), "exceeds the limit"),
            (with(one(json!({})), json!({"objective": "blocked"})), "needs a band"),
            (with(one(json!({})), json!({"objective": "length"})), "needs its km"),
            (with(one(json!({"km": -1})), json!({"objective": "length"})), "needs its km"),
            (with(one(json!({"km": 1e13})), json!({"objective": "length"})), "could overflow"),
            (
                with(one(json!({})), json!({"band": 4, "occupied": [{"link": "x", "start": 3, "slots": 2}]})),
                "slots 3 to 4",
            ),
            (with(one(json!({})), json!({"occupied": [{"link": "x", "start": 3, "slots": 0}]})), "at least 1"),
            (with(one(json!({})), json!({"occupied": [{"link": "x", "start": MAX_SLOTS, "slots": 1}]})), "ends beyond"),
            (
                json!({"demands": [with(plain.clone(), json!({"id": "a"})), with(plain.clone(), json!({"id": "a"}))]}),
                "repeated",
            ),
            (json!({"demands": [{"routes": [{"slots": 0, "links": ["x"]}]}]}), "routes[0]: slots is 0"),
            (json!({"demands": [{"routes": [{"slots": 1, "links": []}]}]}), "routes[0]: links is empty"),
            (json!({"objective": "length", "demands": [{"routes": [plain]}]}), "routes[0]: the objective length"),
            (json!({"demands": [{"routes": [plain], "start": 0}]}), "only a fixed demand can be pinned"),
            (json!({"demands": [{"links": ["x"], "modes": [{"slots": 1}]}]}), "only a free demand"),
            (json!({"network": unmeasured, "demands": [free]}), "has no km"),
            (
                json!({"network": triangle(), "demands": [with(free.clone(), json!({"modes": [{"slots": 0}]}))]}),
                "modes[0]",
            ),
            (
                json!({"network": triangle(), "demands": [with(free.clone(), json!({"modes": [{"slots": 1, "reach_km": -1}]}))]}),
                "from 0",
            ),
            (json!({"network": triangle(), "demands": [with(free.clone(), json!({"target": "A"}))]}), "both \"A\""),
            (
                json!({"network": triangle(), "demands": [with(free.clone(), json!({"target": "Q"}))]}),
                "unknown node \"Q\"",
            ),
        ] {
            assert_mentions(Instance::from_json_up_to(&file.to_string(), INSTANCE_VERSION).unwrap_err(), cause);
        }
    }
}
