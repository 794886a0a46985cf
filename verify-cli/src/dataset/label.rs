//! Makes one record. It depends on the settings and its index alone, so any thread, shard or
//! resumed run makes the same one.

use super::record::{Filter, IlpVerdict, PROGRAM, Record, Settings, VERSION};
use crate::cross_check::{Bounds, CrossCheck};
use crate::methods::{Formulation, Method};
use crate::recipe::Generator;
use anyhow::{Result, bail};
use solver_core::network::derived_seed;
use solver_core::{Options, ResultFile, find_core};
use std::num::NonZeroUsize;
use std::time::Duration;

const STEPS_PER_SECOND: f64 = 1e9;

pub fn instance_seed(settings: &Settings, index: u64, passed_over: u64) -> u64 {
    derived_seed(derived_seed(settings.seed, index), passed_over)
}

pub struct Labeller<'a> {
    settings: &'a Settings,
    generator: &'a Generator,
    max_tries: u64,
    /// Limited by counted steps: the clock would make labels depend on the machine and its load.
    search: Options,
    ilp: Options,
}

impl<'a> Labeller<'a> {
    pub fn new(settings: &'a Settings, generator: &'a Generator, max_tries: u64, options: &Options) -> Self {
        let mut ilp = options.clone();
        ilp.threads = NonZeroUsize::new(1);
        let mut search = ilp.clone();
        search.time_limit = Duration::MAX;
        search.work_limit = Some((settings.time_limit * STEPS_PER_SECOND) as u64);
        Self { settings, generator, max_tries, search, ilp }
    }

    /// The record as a line, or `None` if an interrupt cut its search short.
    pub fn line(&self, index: u64) -> Result<Option<Vec<u8>>> {
        for passed_over in 0..self.max_tries {
            let seed = instance_seed(self.settings, index, passed_over);
            let instance = self.generator.make(seed)?.instance;
            let lff = Bounds::of(&Method::LFF.solve(&instance, &self.search)?);
            let mut outcome = Method::AUTO.solve(&instance, &self.search)?;
            let found = Bounds::of(&outcome);
            // An unproved instance that may pass a filter stays: dropping it would bias the set.
            let may_pass = |filter: &Filter| match filter {
                Filter::LffAboveOptimum => lff.makespan > found.lower_bound,
                Filter::AboveLoadBound => found.makespan > outcome.load_bound,
            };
            if !self.search.interrupted() && !self.settings.only.iter().all(may_pass) {
                continue;
            }
            find_core(&instance, &mut outcome, &self.search);
            let cross_check = self.settings.cross_check.then(|| {
                let ilp =
                    Method::Ilp(Formulation::Auto).solve(&instance, &self.ilp).map(|outcome| Bounds::of(&outcome));
                let CrossCheck { verdict, ilp, reason, .. } =
                    CrossCheck::judge(outcome.load_bound, Ok(lff), Ok(found), ilp);
                IlpVerdict { verdict, ilp, reason }
            });
            let (options, result) = (self.settings, ResultFile::new(&instance, &outcome));
            let record = Record {
                version: VERSION,
                program: PROGRAM,
                index,
                seed,
                passed_over,
                options,
                lff: lff.makespan,
                cross_check,
                instance: &instance,
                result,
            };
            return Ok(Some(serde_json::to_vec(&record)?).filter(|_| !self.search.interrupted()));
        }
        bail!(
            "record {index}: none of {} instances passed the filters; change the options, or raise --max-tries and --resume",
            self.max_tries
        )
    }
}
