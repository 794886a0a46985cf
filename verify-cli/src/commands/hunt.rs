use crate::args::RunArgs;
use crate::cross_check::{Bounds, CrossCheck};
use crate::exit::Exit;
use crate::methods::{Formulation, Method, ilp};
use crate::output::{check_free, instance_text, say, write_file};
use crate::outside::{Judgement, Solver, Verdict};
use crate::shrink::shrink;
use crate::{interrupt, pool, progress};
use anyhow::Result;
use solver_core::network::{adversarial_instance, derived_seed};
use solver_core::{Instance, Meta, Options};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

/// Instances tried at each size on the way up: a fault that shows on a tiny one shrinks best.
const TRIES_PER_SIZE: u64 = 15;

#[derive(clap::Args)]
#[command(mut_arg("threads", |arg| arg.help("Instances to try at once [default: all cores, or 1 with --solver]")))]
#[command(after_help = "Examples:
  slotproof hunt --solver 'python3 my_solver.py {}' --out failing.json
  slotproof hunt --solver './heuristic {}' --suboptimal --out gap.json
  slotproof hunt --count 20000 --out disagreement.json")]
pub struct Hunt {
    /// The command to test, with {} for the instance file [default: RSAP against the ILP]
    #[arg(long, value_name = "CMD")]
    solver: Option<Solver>,
    /// Where the shrunk instance is saved
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Also stop at a valid allocation above the optimum
    #[arg(long, visible_alias = "above-optimum", requires = "solver")]
    suboptimal: bool,
    /// Instances to try
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The most demands in an instance
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..=200))]
    max_demands: u16,
    /// The widest guard band; 0 for a solver that has none
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(..=100))]
    max_guard_slots: u16,
    /// The integer program
    #[arg(long, value_name = "F", default_value = "auto", conflicts_with = "solver")]
    formulation: Formulation,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArgs,
}

struct Trial {
    verdict: &'static str,
    exit: Exit,
    reason: String,
    /// Our own result.
    bounds: Option<Bounds>,
}

impl Hunt {
    pub fn run(self) -> Result<Exit> {
        if self.solver.is_none() {
            ilp::require()?;
        }
        check_free(&self.out, self.force)?;
        let mut options = self.run.options();
        let threads = if self.solver.is_some() && self.run.threads.is_none() { 1 } else { options.thread_count() };
        options.threads = NonZeroUsize::new(1);

        let (mut above_load_bound, mut undecided, mut caught) = (0, 0, None);
        let bar = progress::bar(Some(self.count));
        let attempt = |number| {
            let size = u64::from(self.max_demands).min(3 + number / TRIES_PER_SIZE) as usize;
            let instance = adversarial_instance(size, self.max_guard_slots.into(), derived_seed(self.run.seed, number));
            (self.trial(&instance, &options), instance)
        };
        pool::in_order(self.count, threads, attempt, |(trial, instance)| {
            let trial = trial?;
            if interrupt::requested() {
                return Ok(ControlFlow::Break(()));
            }
            bar.inc(1);
            above_load_bound +=
                u64::from(trial.bounds.is_some_and(|bounds| bounds.lower_bound > instance.load_bound()));
            undecided += u64::from(trial.exit == Exit::Undecided);
            caught = (trial.exit == Exit::Wrong).then_some((instance, trial));
            Ok(if caught.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let tried = bar.position();
        bar.finish_and_clear();
        if let Some((instance, trial)) = caught {
            return self.save_shrunk(instance, trial, tried, &options);
        }
        say!(
            "no fault in {tried} instances: {above_load_bound} have an optimum above the load bound, {undecided} are undecided"
        )?;
        Ok(if undecided > 0 || tried < self.count { Exit::Undecided } else { Exit::Done })
    }

    fn trial(&self, instance: &Instance, options: &Options) -> Result<Trial> {
        let Some(solver) = &self.solver else {
            let check = CrossCheck::run(instance, self.formulation, options);
            return Ok(Trial {
                verdict: check.verdict.name(),
                exit: check.verdict.exit(),
                reason: check.sentence(),
                bounds: check.rsap,
            });
        };
        let bounds = Bounds::of(&Method::AUTO.solve(instance, options)?);
        let Judgement { verdict, reason, .. } = Judgement::new(instance, &solver.run(instance, options)?, bounds);
        let exit = if self.suboptimal && verdict == Verdict::AboveOptimum { Exit::Wrong } else { verdict.exit() };
        Ok(Trial { verdict: verdict.name(), exit, reason, bounds: Some(bounds) })
    }

    fn save_shrunk(&self, instance: Instance, mut last: Trial, tried: u64, options: &Options) -> Result<Exit> {
        let (before, spinner) = (instance.demands().len(), progress::spinner().with_message("shrinking"));
        let instance = shrink(instance, |candidate| {
            if interrupt::requested() {
                return Ok(false);
            }
            let trial = self.trial(candidate, options)?;
            let same_fault = trial.verdict == last.verdict;
            if same_fault {
                last = trial;
            }
            Ok(same_fault)
        })?;
        spinner.finish_and_clear();
        let meta = serde_json::json!({"verdict": last.verdict, "reason": last.reason, "optimum": last.bounds.and_then(Bounds::optimum)});
        let instance = instance.with_name(last.verdict).with_meta(Meta::from_json(&meta.to_string())?);
        write_file(&self.out, &instance_text(&instance)?)?;
        say!("{}: {}", last.verdict, last.reason)?;
        say!(
            "found at instance {tried}, shrunk from {before} to {} demands, saved as {}",
            instance.demands().len(),
            self.out.display()
        )?;
        Ok(Exit::Wrong)
    }
}
