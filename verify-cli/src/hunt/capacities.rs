//! Asks each exact method whether the optimum fits, and whether one slot less does.
//!
//! A method that optimises rightly can still answer these wrongly: it then starts from no allocation.

use crate::cross_check::Agreement;
use crate::methods::{Formulation, Method, ilp, rejected_by_checker};
use solver_core::{Instance, Objective, Options, Status};

/// `rsap-paper` goes through each permutation to refute a capacity.
const MAX_DEMANDS_OF_PAPER: usize = 7;
/// The formula of `sat` grows with the height.
const MAX_HEIGHT_OF_SAT: u64 = 500;

/// The worst verdict on any answer, and why, unless all are right.
pub(super) fn ask_each_method(
    instance: &Instance,
    optimum: u64,
    formulation: Formulation,
    options: &Options,
) -> Option<(Agreement, String)> {
    let mut methods = vec![Method::RSAP, Method::AUTO, Method::Ilp(formulation)];
    if optimum <= MAX_HEIGHT_OF_SAT && Method::SAT.require().is_ok() {
        methods.push(Method::SAT);
    }
    if instance.demands().len() <= MAX_DEMANDS_OF_PAPER && instance.is_basic_and_fixed() {
        methods.push(Method::RSAP_PAPER);
    }
    if instance.objective() != Objective::Makespan {
        return None;
    }
    let mut doubt = None;
    for method in methods {
        for capacity in optimum.saturating_sub(1)..=optimum {
            let mut question = options.clone();
            question.capacity = Some(capacity);
            let answer = method.solve(instance, &question);
            ilp::wait_until_idle(options);
            let name = method.name();
            match answer {
                Err(error) if rejected_by_checker(&error) => return Some((Agreement::Disagree, format!("{error:#}"))),
                Err(error) => doubt = Some(format!("{error:#}")),
                Ok(outcome) if outcome.lower_bound > optimum || outcome.makespan.is_some_and(|top| top < optimum) => {
                    let says = if outcome.makespan.is_some() { "fits" } else { "does not fit" };
                    let reason = format!("the optimum is {optimum}, but {name} says that it {says} {capacity} slots");
                    return Some((Agreement::Disagree, reason));
                }
                Ok(outcome) if outcome.status == Status::Unknown => {
                    doubt = Some(format!("{name} could not tell whether it fits {capacity} slots"));
                }
                Ok(_) => {}
            }
        }
    }
    doubt.map(|doubt| (Agreement::Undecided, doubt))
}
