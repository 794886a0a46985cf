//! Integer programs for offline spectrum assignment, solved with HiGHS.
//!
//! This crate is a second opinion on `solver-core`. It takes the instance, the checker and one
//! LFF allocation from there, and no bound, allocation or code from `rsap`.
//!
//! ```
//! use solver_core::{Conditions, Demand, Instance, Options, Status};
//! use solver_ilp::Formulation;
//!
//! // Three demands that conflict in pairs, though no link carries more than two.
//! let demands = vec![
//!     Demand::new("a", 2, ["x", "y"]),
//!     Demand::new("b", 3, ["y", "z"]),
//!     Demand::new("c", 4, ["z", "x"]),
//! ];
//! let instance = Instance::under(demands, Conditions::default())?;
//! let outcome = solver_ilp::solve(&instance, Formulation::Auto, &Options::default())?;
//! assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(9)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backend;
mod callback;
mod colouring;
mod conflicts;
mod error;
mod export;
mod frame;
mod model;
mod ordering;
mod program;
mod routes;
mod slot;
mod ways;

pub use backend::wait_until_idle;
pub use error::Error;
pub use export::FileFormat;
pub use model::Formulation;

use backend::DualBound;
use frame::Frame;
use model::ModelKind;
use solver_core::{Bound, Certificate, Choice, Instance, Options, Outcome, check_solution};
use std::time::Instant;

/// Solves `instance` with HiGHS. A run that times out returns HiGHS's best allocation and bound.
///
/// HiGHS looks at the time and the interrupt flag only now and then. If it is slow to stop, the call
/// returns with its best allocation, and HiGHS goes on in the background: see [`wait_until_idle`].
pub fn solve(instance: &Instance, formulation: Formulation, options: &Options) -> Result<Outcome, Error> {
    let began = Instant::now();
    options.check_for(instance)?;
    let mut frame = Frame::new(instance)?;
    let mut answer = frame.answer();
    let is_open =
        !answer.bound(instance).refutes(options.capacity.unwrap_or(u64::MAX)) && !instance.demands().is_empty();
    if is_open && options.capacity.is_none_or(|capacity| frame.ask_capacity(capacity)) {
        let (program, read) = ModelKind::choose(&frame, formulation)?.program(&frame);
        let report = backend::run(program, options, began)?;
        if let Some(values) = report.values {
            let (starts, mut choices): (Vec<u64>, Vec<Choice>) =
                read(&values).into_iter().map(|(start, choice)| (start * frame.unit, choice)).unzip();
            if !instance.has_choices() {
                choices.clear();
            }
            // Without a warm start HiGHS may stop at an allocation that is worse than LFF's. One that is wrong goes
            // on to the checker.
            let cost = |choices: &[Choice], starts: &[u64]| Some(check_solution(instance, choices, starts).ok()?.cost);
            if cost(&choices, &starts) <= cost(&answer.choices, &answer.starts).or(Some(u64::MAX)) {
                answer.starts = starts;
                answer.choices = choices;
            }
        }
        let proved = match (report.bound, options.capacity) {
            (DualBound::Infeasible, Some(capacity)) => frame.cost_of(frame.limit + 1).max(capacity.saturating_add(1)),
            (DualBound::Infeasible, None) if frame.has_allocation() => {
                return Err(Error::Highs("it calls a model with a known solution infeasible".into()));
            }
            (DualBound::Infeasible, None) => Bound::Infeasible.to_number(instance),
            (DualBound::AtLeast(value), None) => frame.cost_of(value),
            // With a capacity the height is fixed, so its bound says nothing of the optimum.
            (DualBound::AtLeast(_), Some(_)) => 0,
        };
        answer.raise_bound(proved, Certificate::Search);
    }
    Ok(Outcome::checked(instance, options, "ilp", answer, began.elapsed())?)
}

/// The model that [`solve`] hands to HiGHS, as a file for any MIP solver.
///
/// One more column converts the objective, so that the file's optimum is the makespan or the cost.
pub fn export(instance: &Instance, formulation: Formulation, format: FileFormat) -> Result<String, Error> {
    let frame = Frame::new(instance)?;
    let model = ModelKind::choose(&frame, formulation)?;
    let (mut program, _) = model.program(&frame);
    let objective = frame.add_true_objective(&mut program);
    Ok(export::write(&program, objective, &export::legend(instance, &frame, model), format))
}
