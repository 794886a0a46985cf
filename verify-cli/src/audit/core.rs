//! Confirms a `core` certificate: demands that are said to need the bound by themselves.
//!
//! HiGHS alone is never believed, since it can call a feasible model infeasible.

use crate::methods::{Formulation, Method};
use solver_core::{Instance, Objective, Options, Status, Violation, check_proof_within, prove};
use std::time::Instant;

pub(super) enum Confirmation {
    /// A proof was made, and checked in integers.
    ByProof,
    /// No proof was found in time, but our search and the ILP each refute it.
    BySolvers,
    /// Why neither came about.
    Undecided(String),
}

/// Asks whether `core` can be under `claimed`. All steps together keep to the time limit.
pub(super) fn confirm(core: &Instance, claimed: u64, options: &Options) -> Result<Confirmation, Violation> {
    let is_height = core.objective() == Objective::Makespan;
    if claimed <= if is_height { core.load_bound() } else { 0 } {
        return Ok(Confirmation::ByProof);
    }
    let began = Instant::now();
    let share_of_the_rest = |parts: u32| {
        let mut share = options.clone();
        share.time_limit = options.time_limit.saturating_sub(began.elapsed()) / parts;
        share.capacity = is_height.then_some(claimed - 1);
        share
    };
    // An allocation under the bound has passed the checker, so that is no solver's word.
    let refutes = |method: Method, options: &Options| match method.solve(core, options) {
        Ok(outcome) => match outcome.cost.filter(|&cost| cost < claimed) {
            Some(supported) => Err(Violation::WeakCertificate { supported, claimed }),
            None if outcome.status == Status::Infeasible || outcome.lower_bound >= claimed => Ok(Ok(())),
            None => Ok(Err(format!("{} stopped before it could tell", method.name()))),
        },
        Err(error) => Ok(Err(format!("{error:#}"))),
    };

    let by_search = refutes(Method::AUTO, &share_of_the_rest(3))?;
    if let Some(proof) = prove(core, claimed, &share_of_the_rest(2))
        && check_proof_within(core, proof.as_bytes(), &share_of_the_rest(1)).is_ok_and(|proved| proved.bound >= claimed)
    {
        return Ok(Confirmation::ByProof);
    }
    let by_ilp = refutes(Method::Ilp(Formulation::Auto), &share_of_the_rest(1))?;
    Ok(match by_search.and(by_ilp) {
        Ok(()) => Confirmation::BySolvers,
        Err(why) => Confirmation::Undecided(format!("no proof of it was found, and {why}")),
    })
}
