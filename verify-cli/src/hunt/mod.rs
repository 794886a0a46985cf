//! Searches for a small instance on which a solver is wrong.

mod capacities;
mod instances;
mod settings;
mod shrink;
mod trial;

pub use settings::Hunting;

use crate::exit::Exit;
use crate::methods::{Method, ilp};
use crate::{Observer, Solving, pool};
use anyhow::{Result, ensure};
use shrink::shrink;
use solver_check::internal::setting;
use solver_check::message;
use solver_core::{Instance, Meta, Options};
use std::ops::ControlFlow;
use trial::Trial;

/// How a hunt went.
#[derive(Default)]
#[non_exhaustive]
pub struct Hunted {
    /// The instances that were tried.
    pub tried: u64,
    /// The number of instances whose optimum is above what the load of the links shows.
    pub above_load_bound: u64,
    /// The number of instances whose bound needed a proof file.
    pub by_proof_file: u64,
    /// The number of instances that were not decided in time.
    pub undecided: u64,
    /// The fault, if one was found.
    pub catch: Option<Catch>,
}

/// A fault that a hunt has found. Its instance is shrunk so far that the fault disappears if anything more is removed.
#[non_exhaustive]
pub struct Catch {
    /// The kind of fault.
    pub verdict: &'static str,
    /// What is wrong.
    pub reason: String,
    /// The shrunk instance.
    pub instance: Instance,
    /// The number of demands that the instance had before it was shrunk.
    pub shrunk_from: usize,
    /// The solver's result on it, if it gave one.
    pub answer: Option<String>,
    /// Slotproof's result on it.
    pub right_answer: String,
}

impl Hunting<'_> {
    /// Runs the hunt. It tries as many instances at once as `options` has threads, and gives each instance one thread.
    pub fn run(&self, options: &Options, observer: &dyn Observer) -> Result<Hunted> {
        let fewest = self.min_demands.unwrap_or(1);
        ensure!(
            (1..=self.most_demands()).contains(&fewest),
            message!("{} must be from 1 to {}", setting("min-demands"), setting("max-demands"))
        );
        ensure!(
            self.most_demands() <= 200 && self.max_guard_slots <= 100,
            "a hunt takes up to 200 demands, and guards of up to 100 slots"
        );
        ensure!(self.count > 0, "the count must be 1 or more");
        ensure!(
            self.most_demands() >= 3 || !self.above_load_bound,
            message!("{} needs instances of three demands or more", setting("above-load-bound").on())
        );
        if self.solver.is_none() {
            if self.proofs { Method::SAT.require() } else { ilp::require() }?;
        }
        let own = pool::one_thread(options);
        let mut hunted = Hunted::default();
        let mut caught = None;
        observer.begin(0, Some(self.count));
        let attempt = |number| {
            self.instance(number, &own).and_then(|instance| Ok((Trial::run(self, &instance, &own)?, instance)))
        };
        pool::in_order(0..if self.above_load_bound { u64::MAX } else { self.count }, options, attempt, |attempt| {
            let (trial, instance) = attempt?;
            if options.interrupted() {
                return Ok(ControlFlow::Break(()));
            }
            let Some(trial) = trial else { return Ok(ControlFlow::Continue(())) };
            if trial.exit == Exit::Undecided {
                observer.note(&format!("instance {} is undecided: {}", hunted.tried + 1, trial.reason));
            }
            observer.advance();
            hunted.tried += 1;
            hunted.above_load_bound += u64::from(trial.bounds.is_some_and(|bounds| bounds.beyond_load));
            hunted.by_proof_file += u64::from(trial.has_proof);
            hunted.undecided += u64::from(trial.exit == Exit::Undecided);
            caught = (trial.exit == Exit::Wrong).then_some((instance, trial));
            Ok(if caught.is_some() || hunted.tried == self.count {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        hunted.catch = caught.map(|(instance, trial)| self.shrunk(instance, trial, &own, observer)).transpose()?;
        Ok(hunted)
    }

    fn shrunk(&self, instance: Instance, mut last: Trial, options: &Options, observer: &dyn Observer) -> Result<Catch> {
        let shrunk_from = instance.demands().len();
        let any_instance = Self { above_load_bound: false, ..*self };
        observer.status("shrinking");
        let instance = shrink(instance, |candidate| {
            let trial = if options.interrupted() { None } else { Trial::run(&any_instance, candidate, options)? };
            Ok(trial.filter(|trial| trial.verdict == last.verdict).map(|trial| last = trial).is_some())
        })?;
        let optimum = last.bounds.and_then(|bounds| bounds.optimum());
        let meta = serde_json::json!({"verdict": last.verdict, "reason": last.reason, "optimum": optimum});
        // Where the fault is ours, the plainest method is the one to trust.
        let method = if self.solver.is_some() {
            Method::AUTO
        } else if self.proofs {
            Method::SAT
        } else {
            Method::Ilp(self.formulation)
        };
        let solved = Solving { method, ..Solving::default() }.run(&instance, options, &());
        let right_answer = solved
            .or_else(|_| Solving { method: Method::LFF, ..Solving::default() }.run(&instance, options, &()))?
            .json(&instance)?;
        let instance = instance.with_name(last.verdict).with_meta(Meta::from_json(&meta.to_string())?);
        Ok(Catch {
            verdict: last.verdict,
            reason: last.reason,
            instance,
            shrunk_from,
            answer: last.answer,
            right_answer,
        })
    }
}
