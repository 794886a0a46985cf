//! The independent checker for allocations. It shares no code with any solver.

use crate::{Choice, Demand, Instance, Name, Route};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

/// Why an allocation, or a claim about it, is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it and its fields")]
pub enum Violation {
    #[error("demands \"{first}\" and \"{second}\" both use slot {slot} on link \"{link}\"")]
    Overlap { first: Name, second: Name, link: Name, slot: u64 },
    #[error("demand \"{second}\" starts at slot {slot}, inside the guard band of \"{first}\" on link \"{link}\"")]
    GuardBand { first: Name, second: Name, link: Name, slot: u64 },
    #[error("the allocation has {found} starts for {expected} demands")]
    WrongLength { expected: usize, found: usize },
    #[error("the allocation leaves out demand \"{0}\"")]
    MissingDemand(Name),
    #[error("demand \"{0}\" is listed twice")]
    RepeatedDemand(Name),
    #[error("the instance has no demand \"{0}\"")]
    UnknownDemand(Name),
    #[error("the instance has no link \"{0}\"")]
    UnknownLink(Name),
    #[error("demand \"{demand}\" starts at {start}, which is no slot: starts are whole numbers from 0")]
    BadStart { demand: Name, start: String },
    #[error("the result says makespan {claimed}, but its allocation has {actual}")]
    WrongMakespan { claimed: u64, actual: u64 },
    #[error("the result says load bound {claimed}, but the instance has {actual}")]
    WrongLoadBound { claimed: u64, actual: u64 },
    #[error("the lower bound {bound} is above the makespan {makespan} of a valid allocation")]
    BoundAboveMakespan { bound: u64, makespan: u64 },
    #[error("the status does not fit the result: {0}")]
    WrongStatus(String),
    #[error("the certificate is no clique: demands \"{0}\" and \"{1}\" share no link")]
    NotAClique(Name, Name),
    #[error("the certificate supports a bound of {supported}, not the claimed {claimed}")]
    WeakCertificate { supported: u64, claimed: u64 },
    #[error("the route of demand \"{demand}\" is wrong: {cause}")]
    BadRoute { demand: Name, cause: String },
    #[error("the certificate does not hold: {0}")]
    BadCertificate(String),
    #[error("{0}")]
    BadProof(String),
}

/// Checks one choice for each demand, in input order, and returns the instance with those routes fixed.
/// An instance without choices needs none, and is returned as it is.
pub fn check_routes<'a>(instance: &'a Instance, choices: &[Choice]) -> Result<Cow<'a, Instance>, Violation> {
    if !instance.has_choices() {
        return Ok(Cow::Borrowed(instance));
    }
    let links =
        instance.topology().into_iter().flat_map(|topology| &topology.links).map(|link| (&link[0], link)).collect();
    let directed = instance.topology().is_some_and(|topology| topology.directed);
    let mut demands = Vec::new();
    for (d, demand) in instance.demands().iter().enumerate() {
        let route = match (choices.get(d), demand.routes.len()) {
            _ if !demand.links.is_empty() => Ok(Route::new(demand.slots, demand.links.clone())),
            (Some(Choice::Path(path)), 0) => {
                check_path(demand, path, &links, directed).map(|()| Route::new(demand.slots, path.clone()))
            }
            (_, 0) => Err("it is free, so its entry needs \"links\": a list of link ids, from its source on".into()),
            (Some(&Choice::Route(index)), count) if index < count => Ok(demand.routes[index].clone()),
            (_, count) => Err(format!("its entry needs \"route\": a whole number from 0 to {}", count - 1)),
        };
        let Route { slots, links, .. } =
            route.map_err(|cause| Violation::BadRoute { demand: demand.id.clone(), cause })?;
        demands.push(Demand::new(demand.id.clone(), slots, links));
    }
    Ok(Cow::Owned(Instance::new(demands, instance.guard_slots()).expect("checked routes are valid")))
}

fn check_path(
    demand: &Demand,
    path: &[Name],
    links: &HashMap<&Name, &[Name; 3]>,
    directed: bool,
) -> Result<(), String> {
    let (Some(mut at), Some(target)) = (demand.source.as_ref(), demand.target.as_ref()) else {
        unreachable!("a free demand has both ends")
    };
    let mut used = HashSet::new();
    for id in path {
        at = match links.get(id) {
            None => return Err(format!("the network has no link \"{id}\"")),
            Some(_) if !used.insert(id) => return Err(format!("it uses link \"{id}\" twice")),
            Some([_, from, to]) if from == at => to,
            Some([_, from, to]) if to == at && !directed => from,
            Some(_) => return Err(format!("link \"{id}\" does not lead on from node \"{at}\"")),
        };
    }
    if at == target { Ok(()) } else { Err(format!("it ends at node \"{at}\", not at its target \"{target}\"")) }
}

/// Checks one start for each demand, in input order, and returns the makespan.
/// A choice of routes must go through [`check_routes`] first.
pub fn check_allocation(instance: &Instance, starts: &[u64]) -> Result<u64, Violation> {
    check_routes(instance, &[])?;
    let demands = instance.demands();
    if starts.len() != demands.len() {
        return Err(Violation::WrongLength { expected: demands.len(), found: starts.len() });
    }
    if let Some(d) = starts.iter().position(|&start| start > u64::MAX / 2) {
        return Err(Violation::BadStart { demand: demands[d].id.clone(), start: starts[d].to_string() });
    }
    let end = |d: usize| starts[d] + demands[d].slots;

    let mut by_start: Vec<usize> = (0..demands.len()).collect();
    by_start.sort_by_key(|&d| starts[d]);
    let mut last_on_link: Vec<Option<usize>> = vec![None; instance.links().len()];
    for upper in by_start {
        for &link in &instance.routes()[upper] {
            let Some(lower) = last_on_link[link].replace(upper) else { continue };
            let slot = starts[upper];
            if slot < end(lower) + instance.guard_slots() {
                let (first, second) = (demands[lower].id.clone(), demands[upper].id.clone());
                let link = instance.links()[link].clone();
                return Err(if slot < end(lower) {
                    Violation::Overlap { first, second, link, slot }
                } else {
                    Violation::GuardBand { first, second, link, slot }
                });
            }
        }
    }
    Ok((0..demands.len()).map(end).max().unwrap_or(0))
}
