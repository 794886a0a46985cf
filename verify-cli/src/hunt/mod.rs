//! Searches for a small instance on which a solver is wrong.

mod capacities;
mod shrink;
mod trial;

use crate::exit::Exit;
use crate::methods::{Formulation, Method, ilp};
use crate::outside::Solver;
use crate::{Observer, Solving, pool};
use anyhow::{Result, ensure};
use shrink::shrink;
use solver_core::network::{
    Routing, adversarial_band, adversarial_choices, adversarial_instance, derived_seed, widened,
};
use solver_core::{Instance, Meta, Objective, Options, check_routes};
use std::ops::ControlFlow;
use trial::Trial;

/// Instances tried at each size on the way up: a fault that shows on a tiny one shrinks best.
const TRIES_PER_SIZE: u64 = 15;

/// One instance in so many is widened. The number is odd, so that each shape of instance gets its turn.
const INSTANCES_PER_WIDE_ONE: u64 = 5;
const DEFAULT_MAX_WIDTH: u64 = 10_000;

/// The settings of a hunt.
#[derive(serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hunting<'a> {
    /// The solver to test. Without one, Slotproof tests itself.
    #[serde(skip)]
    pub solver: Option<&'a dyn Solver>,
    /// Tests Slotproof by checking its proofs, and not against the ILP.
    pub proofs: bool,
    /// Also stops at a valid allocation above the optimum.
    pub suboptimal: bool,
    /// The instances to try.
    pub count: u64,
    /// Tries and counts only instances whose optimum is above what the load of the links shows.
    pub above_load_bound: bool,
    /// The fewest demands in an instance. Without this, instances start tiny and grow.
    pub min_demands: Option<u16>,
    /// The most demands in an instance: by default 10, or the fewest if that is more.
    pub max_demands: Option<u16>,
    /// The widest guard band.
    pub max_guard_slots: u16,
    /// Widens some instances to demands of up to this many slots. By default that is 10,000 where RSAP is set
    /// against the ordering model, and otherwise none is widened.
    pub max_width: Option<u64>,
    /// With `Choose` demands list routes, and with `Any` some are free too. Otherwise they are fixed.
    pub routing: Routing,
    /// Draws instances of version 3: with a band, occupied slots, pins, modes and each objective.
    pub bands: bool,
    /// Like `bands`, with this objective alone.
    pub objective: Option<Objective>,
    /// The integer program.
    pub formulation: Formulation,
}

impl Default for Hunting<'_> {
    fn default() -> Self {
        Self {
            solver: None,
            proofs: false,
            suboptimal: false,
            count: 500,
            above_load_bound: false,
            min_demands: None,
            max_demands: None,
            max_guard_slots: 2,
            max_width: None,
            routing: Routing::Shortest,
            bands: false,
            objective: None,
            formulation: Formulation::Auto,
        }
    }
}

/// How a hunt went.
#[derive(Default)]
#[non_exhaustive]
pub struct Hunted {
    /// The instances that were tried.
    pub tried: u64,
    /// Those whose optimum is above what the load of the links shows.
    pub above_load_bound: u64,
    /// Those whose bound took a proof file.
    pub by_proof_file: u64,
    /// Those that were not decided in time.
    pub undecided: u64,
    /// The fault, if one was found.
    pub catch: Option<Catch>,
}

/// A fault, on an instance from which nothing can be taken without the fault going too.
#[non_exhaustive]
pub struct Catch {
    /// The kind of fault.
    pub verdict: &'static str,
    /// What is wrong.
    pub reason: String,
    /// The shrunk instance.
    pub instance: Instance,
    /// The demands that it had before.
    pub shrunk_from: usize,
    /// The solver's result on it, if it gave one.
    pub answer: Option<String>,
    /// Slotproof's result on it.
    pub right_answer: String,
}

impl Hunting<'_> {
    /// Tries as many instances at once as `options` has threads, each on one of them.
    pub fn run(&self, options: &Options, observer: &dyn Observer) -> Result<Hunted> {
        let fewest = self.min_demands.unwrap_or(1);
        ensure!((1..=self.most_demands()).contains(&fewest), "--min-demands must be from 1 to --max-demands");
        ensure!(
            self.most_demands() <= 200 && self.max_guard_slots <= 100,
            "a hunt takes up to 200 demands, and guards of up to 100 slots"
        );
        ensure!(self.count > 0, "the count must be 1 or more");
        ensure!(
            self.most_demands() >= 3 || !self.above_load_bound,
            "--above-load-bound needs instances of three demands or more"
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

    fn most_demands(&self) -> u16 {
        self.max_demands.unwrap_or(self.min_demands.unwrap_or(0).max(10))
    }

    fn instance(&self, number: u64, options: &Options) -> Result<Instance> {
        let instance = self.in_an_empty_band(number, options)?;
        if self.bands || self.objective.is_some() {
            return Ok(adversarial_band(&instance, self.objective, derived_seed(options.seed ^ 1, number))?);
        }
        Ok(instance)
    }

    fn in_an_empty_band(&self, number: u64, options: &Options) -> Result<Instance> {
        let instance = self.narrow_instance(number, options)?;
        // The slot model and the formula grow with the widths.
        let uses_slots = self.formulation == Formulation::Slot || self.bands || self.objective.is_some();
        let takes_any_width = self.solver.is_none() && !self.proofs && !uses_slots;
        match self.max_width.or(takes_any_width.then_some(DEFAULT_MAX_WIDTH)) {
            Some(width) if (number + 1).is_multiple_of(INSTANCES_PER_WIDE_ONE) => {
                Ok(widened(&instance, width, derived_seed(!options.seed, number))?)
            }
            _ => Ok(instance),
        }
    }

    fn narrow_instance(&self, number: u64, options: &Options) -> Result<Instance> {
        let most = u64::from(self.most_demands());
        let guard = self.max_guard_slots.into();
        let seed = derived_seed(options.seed, number);
        let draw = |size: u64, seed: u64| match self.routing {
            Routing::Choose | Routing::Any => {
                Ok(adversarial_choices(size as usize, guard, self.routing == Routing::Any, seed))
            }
            _ if self.min_demands.is_none() || number.is_multiple_of(2) => {
                Ok(adversarial_instance(size as usize, guard, seed))
            }
            // Many demands on a few links come down to counting, so each second instance is a mesh with LFF's routes.
            _ => {
                let mesh = adversarial_choices(size as usize, guard, true, seed);
                Ok(check_routes(&mesh, &Method::LFF.solve(&mesh, options)?.choices)?.into_owned())
            }
        };
        let Some(fewest) = self.min_demands.map(u64::from) else {
            return draw(most.min(3 + number / TRIES_PER_SIZE), seed);
        };
        // An instance has from half of its size on.
        let mut sized =
            (0..).map(|again| derived_seed(seed, again)).map(|seed| draw(fewest + seed % (most - fewest + 1), seed));
        sized
            .find(|drawn: &Result<Instance>| {
                drawn.as_ref().map_or(true, |drawn| drawn.demands().len() as u64 >= fewest)
            })
            .expect("the draws never end")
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
