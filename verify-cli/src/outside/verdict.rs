//! What an outside solver's result amounts to, beside our own bounds.

use super::Reply;
use crate::cross_check::Bounds;
use crate::exit::Exit;
use serde::Serialize;
use solver_core::{Claim, Instance, Options, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Optimal,
    AboveOptimum,
    /// Valid, where we have no optimum to compare with.
    Valid,
    /// It claims a bound that we can neither confirm nor refute.
    Undecided,
    TimeOut,
    InvalidAllocation,
    FalseOptimal,
    FalseBound,
    /// Its own figures contradict each other or the instance.
    Inconsistent,
    Crash,
    UnreadableOutput,
    /// Its valid allocation is under our bound, so the fault is ours.
    BeatsOurBound,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::AboveOptimum => "above-optimum",
            Self::Valid => "valid",
            Self::Undecided => "undecided",
            Self::TimeOut => "time-out",
            Self::InvalidAllocation => "invalid-allocation",
            Self::FalseOptimal => "false-optimal",
            Self::FalseBound => "false-bound",
            Self::Inconsistent => "inconsistent",
            Self::Crash => "crash",
            Self::UnreadableOutput => "unreadable-output",
            Self::BeatsOurBound => "beats-our-bound",
        }
    }

    pub fn exit(self) -> Exit {
        match self {
            Self::Optimal | Self::AboveOptimum | Self::Valid => Exit::Done,
            Self::Undecided | Self::TimeOut => Exit::Undecided,
            _ => Exit::Wrong,
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Debug, Serialize)]
pub struct Judgement {
    pub verdict: Verdict,
    pub reason: String,
    /// Of a valid allocation.
    pub makespan: Option<u64>,
    /// The bound that it asserts, outright or by saying optimal.
    pub claimed_bound: Option<u64>,
    /// The makespan's excess over our bound, as a fraction of that bound.
    pub gap: Option<f64>,
    pub reference: Bounds,
}

impl Judgement {
    pub fn new(instance: &Instance, reply: &Reply, reference: Bounds, options: &Options) -> Self {
        let refused =
            |verdict, reason| Self { verdict, reason, makespan: None, claimed_bound: None, gap: None, reference };
        let claim = match &reply.claim {
            Ok(claim) => claim,
            Err((verdict, reason)) => return refused(*verdict, reason.clone()),
        };
        let makespan = match claim.check_allocation(instance) {
            Ok(Some(makespan)) => makespan,
            Ok(None) if claim.status == Some(Status::Infeasible) => {
                return refused(
                    Verdict::FalseBound,
                    format!("it says infeasible, but {} slots suffice", reference.makespan),
                );
            }
            Ok(None) => return refused(Verdict::TimeOut, "it stopped without an allocation".into()),
            Err(violation) => return refused(Verdict::InvalidAllocation, violation.to_string()),
        };
        let claimed_bound = claim.lower_bound.max((claim.status == Some(Status::Optimal)).then_some(makespan));
        let gap = gap(makespan, reference.lower_bound);
        let (verdict, reason) = judge_claims(instance, claim, makespan, claimed_bound.unwrap_or(0), reference, options);
        Self { verdict, reason, makespan: Some(makespan), claimed_bound, gap: Some(gap), reference }
    }
}

fn gap(makespan: u64, bound: u64) -> f64 {
    makespan.saturating_sub(bound) as f64 / bound.max(1) as f64
}

/// A claim is called false only on the evidence of a checked allocation.
fn judge_claims(
    instance: &Instance,
    claim: &Claim,
    makespan: u64,
    bound: u64,
    reference: Bounds,
    options: &Options,
) -> (Verdict, String) {
    let best = makespan.min(reference.makespan);
    let percent = 100.0 * gap(makespan, reference.lower_bound);
    if makespan < reference.lower_bound {
        (
            Verdict::BeatsOurBound,
            format!(
                "its valid makespan {makespan} is under slotproof's bound {}: please report this",
                reference.lower_bound
            ),
        )
    } else if claim.status == Some(Status::Optimal) && makespan > best {
        (Verdict::FalseOptimal, format!("it calls {makespan} optimal, but {best} slots suffice"))
    } else if bound > best {
        (Verdict::FalseBound, format!("it claims a lower bound of {bound}, but {best} slots suffice"))
    } else if let Err(violation) = claim.check_consistency(instance, Some(makespan)) {
        (Verdict::Inconsistent, violation.to_string())
    } else if let Some(Err(violation)) =
        claim.certificate.as_ref().map(|certificate| certificate.check_within(instance, bound, options))
    {
        (Verdict::Inconsistent, violation.to_string())
    } else if bound > reference.lower_bound {
        (
            Verdict::Undecided,
            format!("valid with makespan {makespan}; its bound {bound} is above what we proved, {reference}"),
        )
    } else if makespan == reference.lower_bound {
        (Verdict::Optimal, format!("valid with makespan {makespan}, which is the optimum"))
    } else if makespan > best {
        (
            Verdict::AboveOptimum,
            format!("valid with makespan {makespan}, but the optimum is {reference}: gap {percent:.1}%"),
        )
    } else {
        (
            Verdict::Valid,
            format!("valid with makespan {makespan}; the optimum is within {reference}: gap at most {percent:.1}%"),
        )
    }
}
