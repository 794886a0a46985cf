//! Makes one record. It depends on the settings and its index alone, so any thread, shard or
//! resumed run makes the same one.

use super::record::{Filter, IlpVerdict, Record, Settings};
use crate::blocking::blocked_alone;
use crate::cross_check::{Bounds, CrossCheck};
use crate::input::{Generating, Generator, Mapped};
use crate::methods::{Formulation, Method, ilp};
use crate::{Observer, PROGRAM, Solving, pool};
use anyhow::{Result, bail, ensure};
use base64::Engine;
use solver_check::internal::setting;
use solver_check::message;
use solver_core::{Bound, Certificate, Options, ResultFile, fractional_load_bound};
use solver_inputs::derived_seed;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

const STEPS_PER_SECOND: f64 = 1e9;

/// What decides a dataset's records, beside the seed and the time limit.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Labelling {
    /// The records in the whole dataset, after filters.
    pub count: u64,
    /// The instances.
    pub generating: Generating,
    /// Keeps only instances of each of these kinds.
    pub only: Vec<Filter>,
    /// Gives up when this many instances in a row fail the filters.
    pub max_tries: u64,
    /// Adds the ILP's verdict to each record.
    pub cross_check: bool,
    /// Adds a proof to each record whose certificate does not back its bound by itself.
    pub proofs: bool,
}

impl Default for Labelling {
    fn default() -> Self {
        Self {
            count: 1,
            generating: Generating::default(),
            only: Vec::new(),
            max_tries: 10_000,
            cross_check: false,
            proofs: false,
        }
    }
}

pub fn instance_seed(settings: &Settings, index: u64, passed_over: u64) -> u64 {
    derived_seed(derived_seed(settings.seed, index), passed_over)
}

/// The records of a dataset, which are made as they are asked for.
pub struct Records {
    pub(super) settings: Settings,
    generator: Generator,
    max_tries: u64,
}

impl Records {
    /// Takes the seed and the time limit from `options`. Bad settings fail here, before anything is solved.
    pub fn new(labelling: &Labelling, options: &Options, observer: &dyn Observer) -> Result<Self> {
        ensure!(labelling.count > 0, "the count must be 1 or more");
        if labelling.cross_check {
            ilp::require()?;
        }
        let generator = Generator::new(&labelling.generating, observer)?;
        let settings = Settings {
            count: labelling.count,
            seed: options.seed,
            generate: generator.recipe.clone(),
            only: labelling.only.iter().copied().collect::<BTreeSet<_>>().into_iter().collect(),
            time_limit: options.time_limit.as_secs_f64(),
            cross_check: labelling.cross_check,
            proofs: labelling.proofs,
        };
        generator.make(instance_seed(&settings, 0, 0), observer)?;
        Ok(Self { settings, generator, max_tries: labelling.max_tries })
    }

    /// Makes the records, and hands each to `take` as a line of JSON, in order, until an interrupt. It uses only the
    /// threads and the interrupt flag of `options`.
    pub fn make(
        &self,
        indices: impl Iterator<Item = u64> + Send,
        options: &Options,
        mut take: impl FnMut(String) -> Result<()>,
    ) -> Result<()> {
        let mut ilp = pool::one_thread(options);
        ilp.seed = self.settings.seed;
        ilp.time_limit = Duration::try_from_secs_f64(self.settings.time_limit).unwrap_or(Duration::MAX);
        // The search is limited by counted steps: the clock would make labels depend on the machine and its load.
        let mut search = ilp.clone();
        search.time_limit = Duration::MAX;
        search.work_limit = Some((self.settings.time_limit * STEPS_PER_SECOND) as u64);
        pool::in_order(
            indices,
            options,
            |index| self.line(index, &search, &ilp),
            |line| match line? {
                Some(line) => take(line).map(ControlFlow::Continue),
                None => Ok(ControlFlow::Break(())),
            },
        )
    }

    /// `None` if an interrupt cut its search short.
    fn line(&self, index: u64, search: &Options, ilp: &Options) -> Result<Option<String>> {
        let settings = &self.settings;
        for passed_over in 0..self.max_tries {
            let seed = instance_seed(settings, index, passed_over);
            let Mapped { instance, map } = self.generator.make_mapped(seed, &())?;
            let lff = Bounds::of(&Method::LFF.solve(&instance, search)?);
            let outcome = Method::AUTO.solve(&instance, search)?;
            let found = Bounds::of(&outcome);
            // A sum of loads that reaches the optimum is the best that there is.
            let is_by_load = found.is_decided() && !found.beyond_load;
            let fractional_load_bound =
                if is_by_load { found.lower_bound } else { fractional_load_bound(&instance, search) };
            // An unproved instance that may pass a filter stays: dropping it would bias the set.
            let may_pass = |filter: &Filter| match filter {
                Filter::LffAboveOptimum => {
                    lff.cost.map_or(Bound::Infeasible, Bound::AtLeast) > outcome.bound(&instance)
                }
                Filter::AboveLoadBound => found.lower_bound > fractional_load_bound || !found.is_decided(),
            };
            if !search.interrupted() && !settings.only.iter().all(may_pass) {
                continue;
            }
            let core = !settings.proofs && outcome.certificate == Certificate::Search;
            let solved =
                Solving { core, proof: settings.proofs, ..Solving::default() }.back(&instance, outcome, search, &())?;
            let cross_check = settings.cross_check.then(|| {
                let run = Method::Ilp(Formulation::Auto).solve(&instance, ilp).map(|outcome| Bounds::of(&outcome));
                ilp::wait_until_idle(ilp);
                let CrossCheck { verdict, ilp, reason, .. } = CrossCheck::judge(&instance, Ok(lff), Ok(found), run);
                IlpVerdict { verdict, ilp, reason }
            });
            let record = Record {
                version: settings.version(&instance),
                program: PROGRAM,
                index,
                seed,
                passed_over,
                options: settings,
                lff: lff.cost,
                fractional_load_bound,
                blocked_alone: blocked_alone(&instance),
                cross_check,
                network: map.as_ref(),
                instance: &instance,
                result: ResultFile::new(&instance, &solved.outcome),
                proof: solved.proof.as_ref().map(|proof| base64::prelude::BASE64_STANDARD.encode(proof.as_bytes())),
            };
            return Ok(Some(serde_json::to_string(&record)?).filter(|_| !search.interrupted()));
        }
        bail!(message!(
            "record {index}: none of {} instances passed the filters; change the options, or raise {} and {}",
            self.max_tries.to_string(),
            setting("max-tries"),
            setting("resume").on()
        ))
    }
}
