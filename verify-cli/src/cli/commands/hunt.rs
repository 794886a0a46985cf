//! `slotproof hunt`.

use crate::cli::args::{RunArgs, formulations, objectives, routings};
use crate::cli::output::{note, say};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::files::{Destination, Kind, check_free, check_replaceable, write_file};
use crate::{Catch, Command, Formulation, Hunted, Hunting, instance_text};
use anyhow::Result;
use solver_core::Objective;
use solver_inputs::Routing;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("threads", |arg| arg.help("The number of instances to try at once [default: all cores, or 1 with --solver]")))]
#[command(after_long_help = "Examples:
  slotproof hunt --solver 'python3 my_solver.py {}' --out failing.json
  slotproof hunt --solver './heuristic {}' --suboptimal --out gap.json
  slotproof hunt --count 20000 --out fault.json
  slotproof hunt --with-occupied --routing any --out fault.json
  slotproof hunt --check-proofs --max-demands 150 --out fault.json")]
pub struct Hunt {
    /// The command to test; {} is the instance
    ///
    /// In the command, {} stands for the instance file, or {mzn} for its MiniZinc model. The time limit is {time} in
    /// seconds or {ms} in milliseconds, and {threads} is the number of threads. Without a command, our method rsap is
    /// tested against the integer program.
    #[arg(long, value_name = "CMD")]
    solver: Option<Command>,
    /// Where to save the instance that shows a fault
    ///
    /// The solver's answer and a right one are saved beside it.
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Count an answer above the optimum as a fault
    #[arg(long, alias = "above-optimum", requires = "solver")]
    suboptimal: bool,
    /// The number of instances to try
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// Try and count only instances whose optimum is above the load bound
    #[arg(long)]
    above_load_bound: bool,
    /// Test Slotproof by checking its own evidence. That reaches larger instances than the integer program does
    #[arg(long = "check-proofs", aliases = ["proofs", "proof", "no-ilp"], conflicts_with = "solver")]
    proofs: bool,
    /// With choose or any, demands choose routes
    ///
    /// With choose, demands list several routes. With any, some may take any path. Otherwise all routes are fixed.
    #[arg(long, value_name = "R", default_value = "shortest", value_parser = routings())]
    #[arg(hide_default_value = true, hide_possible_values = true)]
    routing: Routing,
    /// Draw instances with a limited band, occupied slots, pins and modes, under each objective but cost and moves
    #[arg(long = "with-occupied", alias = "bands")]
    bands: bool,
    /// Draw what --with-occupied does, and also instances with windows and under the objectives cost and moves. Without
    /// --solver, --with-occupied draws those too
    #[arg(long = "with-windows")]
    windows: bool,
    /// Draw instances with this objective only
    ///
    /// It is makespan, blocked, hops, slot-links, length, cost or moves. The instances have a limited band and occupied
    /// slots, as with --with-occupied.
    #[arg(long, value_name = "O", value_parser = objectives(), hide_possible_values = true)]
    objective: Option<Objective>,
    /// The fewest demands in an instance [default: the instances begin tiny, and grow]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=200))]
    min_demands: Option<u16>,
    /// The most demands in an instance [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=200))]
    max_demands: Option<u16>,
    /// The most guard slots between neighbours. Give 0 for a solver that knows no guards
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(..=100))]
    max_guard_slots: u16,
    /// Widen the demands of each fifth instance to up to N slots [default: 10000 where rsap is tested against the
    /// ordering model, and otherwise none]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    max_width: Option<u64>,
    /// Which of the two integer programs to use
    #[arg(long, value_name = "F", default_value = "auto", value_parser = formulations(), conflicts_with = "solver")]
    formulation: Formulation,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArgs,
}

impl Hunt {
    pub fn run(self) -> Result<Exit> {
        check_free(&self.out, self.force)?;
        for path in self.answer_files().into_iter().flatten() {
            check_replaceable(&path, Kind::Result, self.force)?;
        }
        let mut options = self.run.options();
        if self.solver.is_some() && self.run.threads.is_none() {
            options.threads = NonZeroUsize::new(1);
        }
        let Self {
            proofs,
            suboptimal,
            count,
            above_load_bound,
            min_demands,
            max_demands,
            max_guard_slots,
            max_width,
            routing,
            bands,
            windows,
            objective,
            formulation,
            ..
        } = self;
        let solver = self.solver.as_ref().map(|solver| solver as _);
        let hunting = Hunting {
            solver,
            proofs,
            suboptimal,
            count,
            above_load_bound,
            min_demands,
            max_demands,
            max_guard_slots,
            max_width,
            routing,
            bands,
            windows,
            objective,
            formulation,
        };
        let terminal = Terminal::default();
        let Hunted { tried, above_load_bound, by_proof_file, undecided, catch } = hunting.run(&options, &terminal)?;
        terminal.finish();
        if let Some(catch) = catch {
            return self.save(&catch, tried).map(|()| Exit::Wrong);
        }
        let proofs = if proofs { format!("{by_proof_file} took a proof file, ") } else { String::new() };
        say!(
            "no fault in {tried} instances: {above_load_bound} have an optimum above the load bound, {proofs}{undecided} are undecided"
        )?;
        Ok(if undecided > 0 || tried < count { Exit::Undecided } else { Exit::Done })
    }

    fn save(&self, catch: &Catch, tried: u64) -> Result<()> {
        let instance = instance_text(&catch.instance)?;
        let saved = write_file(&self.out, &instance)
            .inspect_err(|_| note!("the instance cannot be saved, so here it is: {}", instance.replace('\n', "")));
        say!("{}: {}", catch.verdict, catch.reason)?;
        saved?;
        let before = catch.shrunk_from;
        let after = catch.instance.demands().len();
        say!("found at instance {tried}, shrunk from {before} to {after} demands, saved as {}", self.out.display())?;
        let Some([answer, right]) = self.answer_files() else { return Ok(()) };
        if let Some(result) = &catch.answer {
            let answer = if result.starts_with(['{', '[']) { answer } else { answer.with_extension("csv") };
            check_replaceable(&answer, Kind::Result, self.force)?;
            write_file(&answer, format!("{result}\n"))?;
            say!("the solver's answer is in {}", answer.display())?;
        }
        write_file(&right, format!("{}\n", catch.right_answer))?;
        say!("a right answer is in {}", right.display())
    }

    /// Where the solver's answer and a right one go, if the instance goes to a file.
    fn answer_files(&self) -> Option<[PathBuf; 2]> {
        let is_file = Destination::of(&self.out).is_ok_and(|destination| destination.is_file());
        is_file.then(|| ["answer.json", "right.json"].map(|ending| self.out.with_extension(ending)))
    }
}
