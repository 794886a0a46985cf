//! What an outside solver's result amounts to, beside our own bounds.

use super::{Reply, Verdict};
use crate::cross_check::Bounds;
use crate::explain::{measure, reached};
use crate::gap::Gap;
use serde::Serialize;
use solver_core::{Claim, Figures, Instance, Options, Status};

#[derive(Debug, Serialize)]
pub struct Judgement {
    pub verdict: Verdict,
    pub reason: String,
    /// Of a valid allocation.
    pub makespan: Option<u64>,
    /// Of a valid allocation, under the instance's objective.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
    /// The bound that it asserts, outright or by saying optimal.
    pub claimed_bound: Option<u64>,
    /// The cost's excess over our bound, as in [`Gap`].
    pub gap: Option<f64>,
    pub absolute_gap: Option<u64>,
    pub reference: Bounds,
}

impl Judgement {
    pub fn new(instance: &Instance, reply: &Reply, reference: Bounds, options: &Options) -> Self {
        let refused = |verdict, reason| Self {
            verdict,
            reason,
            makespan: None,
            cost: None,
            claimed_bound: None,
            gap: None,
            absolute_gap: None,
            reference,
        };
        let claim = match &reply.claim {
            Ok(claim) => claim,
            Err((verdict, reason)) => return refused(*verdict, reason.clone()),
        };
        let Figures { makespan, cost, .. } = match claim.check_solution(instance) {
            Ok(Some(figures)) => figures,
            Ok(None) if claim.status == Some(Status::Infeasible) => {
                let (verdict, rest) = match reference.cost {
                    Some(cost) => (Verdict::FalseBound, format!("but {}", reached(instance, cost))),
                    None if reference.is_decided() => (Verdict::Infeasible, "and so it is".into()),
                    None => (Verdict::Undecided, "which we can neither confirm nor refute".into()),
                };
                return refused(verdict, format!("it says infeasible, {rest}"));
            }
            Ok(None) => {
                return refused(Verdict::TimeOut, "it stopped without an allocation, and claims nothing".into());
            }
            Err(violation) => return refused(Verdict::InvalidAllocation, violation.to_string()),
        };
        let claimed_bound = claim.lower_bound.max((claim.status == Some(Status::Optimal)).then_some(cost));
        let gap = Gap::new(instance, cost, reference.lower_bound);
        let (verdict, reason) = judge_claims(instance, claim, cost, claimed_bound.unwrap_or(0), reference, options);
        let cost = instance.results_state_cost().then_some(cost);
        Self {
            verdict,
            reason,
            makespan: Some(makespan),
            cost,
            claimed_bound,
            gap: gap.relative,
            absolute_gap: Some(gap.absolute),
            reference,
        }
    }
}

/// A claim is called false only on the evidence of a checked allocation.
fn judge_claims(
    instance: &Instance,
    claim: &Claim,
    cost: u64,
    bound: u64,
    reference: Bounds,
    options: &Options,
) -> (Verdict, String) {
    let best = cost.min(reference.cost.unwrap_or(cost));
    let measure = measure(instance);
    let gap = Gap::new(instance, cost, reference.lower_bound);
    let valid = format!("valid with {measure} {cost}");
    if cost < reference.lower_bound {
        let ours = reference.lower_bound;
        (
            Verdict::BeatsOurBound,
            format!("its valid {measure} {cost} is under slotproof's bound {ours}: please report this"),
        )
    } else if claim.status == Some(Status::Optimal) && cost > best {
        (Verdict::FalseOptimal, format!("it calls {cost} optimal, but {}", reached(instance, best)))
    } else if bound > best {
        (Verdict::FalseBound, format!("it claims a lower bound of {bound}, but {}", reached(instance, best)))
    } else if let Err(violation) = claim.check_consistency(instance, Some(cost)) {
        (Verdict::Inconsistent, violation.to_string())
    } else if let Some(Err(violation)) =
        claim.certificate.as_ref().map(|certificate| certificate.check_within(instance, bound, options))
    {
        (Verdict::Inconsistent, violation.to_string())
    } else if bound > reference.lower_bound {
        (Verdict::Undecided, format!("{valid}; its bound {bound} is above what we proved, {reference}"))
    } else if cost == reference.lower_bound {
        (Verdict::Optimal, format!("{valid}, which is the optimum"))
    } else if cost > best {
        (Verdict::AboveOptimum, format!("{valid}, but the optimum is {reference}: the gap is {gap}"))
    } else {
        (Verdict::Valid, format!("{valid}; the optimum is within {reference}: the gap is at most {gap}"))
    }
}
