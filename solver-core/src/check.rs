//! The independent checker for allocations. It shares no code with any solver.

use crate::{Instance, Name};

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
}

/// Checks one start for each demand, in input order, and returns the makespan.
pub fn check_allocation(instance: &Instance, starts: &[u64]) -> Result<u64, Violation> {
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
