//! One instance of a hunt.

use super::Hunting;
use super::capacities::ask_each_method;
use crate::Solving;
use crate::cross_check::{Agreement, Bounds, CrossCheck};
use crate::exit::Exit;
use crate::methods::{Method, rejected_by_checker};
use crate::outside::{Judgement, Verdict};
use anyhow::Result;
use solver_core::{Instance, Objective, Options, Outcome};

pub(super) struct Trial {
    pub verdict: &'static str,
    pub exit: Exit,
    pub reason: String,
    /// Our own result.
    pub bounds: Option<Bounds>,
    pub has_proof: bool,
    /// The result of the solver under test.
    pub answer: Option<String>,
}

impl Trial {
    /// `None` if the hunt passes over the instance.
    pub fn run(hunting: &Hunting, instance: &Instance, options: &Options) -> Result<Option<Self>> {
        let is_wanted =
            |bounds: Option<Bounds>| !hunting.above_load_bound || bounds.is_none_or(|bounds| bounds.beyond_load);
        let of_our_own = |verdict: Agreement, reason, bounds, has_proof| Self {
            verdict: verdict.name(),
            exit: verdict.exit(),
            reason,
            bounds,
            has_proof,
            answer: None,
        };
        if hunting.solver.is_none() && !hunting.proofs {
            let check = CrossCheck::run(instance, hunting.formulation, options);
            if check.verdict != Agreement::Disagree && !is_wanted(check.rsap) {
                return Ok(None);
            }
            let optimum = check.rsap.and_then(Bounds::optimum).filter(|_| check.verdict == Agreement::Agree);
            let (verdict, reason) = optimum
                .and_then(|optimum| ask_each_method(instance, optimum, hunting.formulation, options))
                .or_else(|| other_methods_differ(instance, check.rsap?, options))
                .unwrap_or((check.verdict, check.sentence()));
            return Ok(Some(of_our_own(verdict, reason, check.rsap, false)));
        }
        let outcome = Method::AUTO.solve(instance, options);
        let bounds = outcome.as_ref().ok().map(Bounds::of);
        if !is_wanted(bounds) {
            return Ok(None);
        }
        let Some(solver) = hunting.solver else {
            let backed = outcome.and_then(|outcome| back(instance, outcome, options));
            let (verdict, reason, has_proof) =
                backed.unwrap_or_else(|error| (Agreement::Disagree, format!("{error:#}"), false));
            return Ok(Some(of_our_own(verdict, reason, bounds, has_proof)));
        };
        let reply = solver.run(instance, options)?;
        let Judgement { verdict, reason, .. } = Judgement::new(instance, &reply, Bounds::of(&outcome?), options);
        let exit = if hunting.suboptimal && verdict == Verdict::AboveOptimum { Exit::Wrong } else { verdict.exit() };
        Ok(Some(Self { verdict: verdict.name(), exit, reason, bounds, has_proof: false, answer: reply.text }))
    }
}

/// No capacity asks about a cost or about a band that is too small, so `auto` and `sat` solve such instances in full.
fn other_methods_differ(instance: &Instance, rsap: Bounds, options: &Options) -> Option<(Agreement, String)> {
    if instance.objective() == Objective::Makespan && rsap.cost.is_some() {
        return None;
    }
    for method in [Method::AUTO, Method::SAT] {
        let found = match method.solve(instance, options) {
            Ok(outcome) => Bounds::of(&outcome),
            Err(error) if rejected_by_checker(&error) => return Some((Agreement::Disagree, format!("{error:#}"))),
            Err(_) => continue,
        };
        let both = found.tighter(rsap);
        if both.cost.is_some_and(|cost| cost < both.lower_bound) {
            return Some((Agreement::Disagree, format!("RSAP finds {rsap}, but {} finds {found}", method.name())));
        }
    }
    None
}

/// Whether checked evidence backs the outcome's bound, why, and whether that took a proof file.
/// The allocation and the certificate have passed the checker already.
fn back(instance: &Instance, outcome: Outcome, options: &Options) -> Result<(Agreement, String, bool)> {
    let bounds = Bounds::of(&outcome);
    let solved = Solving { proof: true, ..Solving::default() }.back(instance, outcome, options, &())?;
    if solved.needs_proof() && solved.proof.is_none() {
        // A bound that is too high has no proof either, and an allocation under it tells the two apart.
        let mut below = options.clone();
        below.capacity = (instance.objective() == Objective::Makespan).then(|| bounds.lower_bound - 1);
        let found = Method::SAT.solve(instance, &below).ok().and_then(|outcome| outcome.cost);
        return Ok(match found.filter(|&cost| cost < bounds.lower_bound) {
            Some(cost) => (
                Agreement::Disagree,
                format!("auto proves {} but sat allocates within {cost}", bounds.lower_bound),
                false,
            ),
            None => (Agreement::Undecided, "no proof was found in time".into(), false),
        });
    }
    let verdict = if bounds.is_decided() { Agreement::Agree } else { Agreement::Undecided };
    Ok((verdict, format!("checked evidence backs {bounds}"), solved.proof.is_some()))
}
