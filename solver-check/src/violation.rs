//! What a checker can find.

use crate::Name;
use std::ops::RangeInclusive;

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
    #[error("demand \"{demand}\" uses slot {slot} on link \"{link}\", which is occupied")]
    Occupied { demand: Name, link: Name, slot: u64 },
    #[error("demand \"{demand}\" reaches beyond the band: it needs {end} slots, and the band has {band}")]
    BeyondBand { demand: Name, end: u64, band: u64 },
    #[error("demand \"{demand}\" starts at slot {start}, but it is pinned at {pin}")]
    Unpinned { demand: Name, start: u64, pin: u64 },
    #[error("demand \"{0}\" is blocked, but it must be served")]
    Blocked(Name),
    #[error("the result says cost {claimed}, but its allocation has {actual}")]
    WrongCost { claimed: u64, actual: u64 },
    #[error("the result is for the objective {claimed}, but the instance has {actual}")]
    WrongObjective { claimed: &'static str, actual: &'static str },
    #[error("the lower bound {bound} is above the cost {cost} of a valid allocation")]
    BoundAboveCost { bound: u64, cost: u64 },
    #[error("the result's \"{0}\" must be {1}")]
    Malformed(&'static str, &'static str),
    #[error("demand \"{demand}\" uses slots {} to {}, but must lie within {} to {}", slots.start(), slots.end(), window.start(), window.end())]
    OutsideWindow { demand: Name, slots: RangeInclusive<u64>, window: RangeInclusive<u64> },
    #[error("the result's \"moved\" is wrong about demand \"{0}\"")]
    WrongMoved(Name),
    #[error("{place}: {cause}")]
    UnfitRow { place: String, cause: String },
    #[error("{places}: {violation}")]
    InRows { places: String, violation: Box<Violation> },
}

impl Violation {
    /// The demands whose entries are at fault.
    pub(crate) fn demands(&self) -> Vec<&Name> {
        match self {
            Self::Overlap { first, second, .. } | Self::GuardBand { first, second, .. } => vec![first, second],
            Self::MissingDemand(demand)
            | Self::RepeatedDemand(demand)
            | Self::UnknownDemand(demand)
            | Self::Blocked(demand)
            | Self::BadStart { demand, .. }
            | Self::BadRoute { demand, .. }
            | Self::Occupied { demand, .. }
            | Self::BeyondBand { demand, .. }
            | Self::OutsideWindow { demand, .. }
            | Self::Unpinned { demand, .. } => vec![demand],
            _ => Vec::new(),
        }
    }
}
