//! `slotproof solve`.

use crate::cli::args::{RoutingArgs, RunArgs, formulations, instance_in, one_of};
use crate::files::check_distinct;
use crate::{LightpathTable, Mapped, Reading, Submitted, moves};
use solver_core::{Choice, Start};
use solver_inputs::Map;
use solver_inputs::internal::ItuGrid;

use crate::cli::output::{note, print, print_json, say};
use crate::cli::terminal::Terminal;
use crate::draw::slot_table;
use crate::exit::Exit;
use crate::explain::{amount, explain, measure, size_of};
use crate::files::{Destination, Kind, check_replaceable, remove_stale_proof, write_file};
use crate::input::Held;
use crate::text::{duration, optional};
use crate::{Corpus, Formulation, Input, Method, Solved, Solving, blocking};
use anyhow::{Context, Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use solver_core::{Bound, Instance, Objective, Options, Outcome, Served, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof solve instance.json --json > result.json
  slotproof solve instance.json --method ilp --formulation slot
  slotproof solve germany50.txt --routing balanced --fits-in 320
  slotproof solve germany50.txt --routing choose --proof bound.proof
  slotproof solve germany50.txt --band 320 --objective blocked --value gbps
  slotproof solve germany50.txt --routing any --csv lightpaths.csv
  slotproof solve instance.json --live lightpaths.csv
  slotproof solve dataset.jsonl --json")]
pub struct Solve {
    /// The instance, or - for standard input
    ///
    /// It may also be a network file that holds its demands, or JSON lines of instances or of records. If the demands
    /// are in a file of their own, make an instance with `slotproof route` first.
    file: PathBuf,
    /// The method, such as lff or ilp
    ///
    /// The default is the fastest exact one. The others are the heuristics ff and lff, the exact searches rsap-paper,
    /// rsap and sat, and the integer program ilp, whose two models are ilp-slot and ilp-ordering.
    #[arg(long, value_name = "M", default_value = "auto", hide_possible_values = true, value_parser = one_of(Method::all().map(|method| (method.name(), method))))]
    method: Method,
    /// Which of the two integer programs --method ilp uses [default: auto]
    #[arg(long, value_name = "F", value_parser = formulations())]
    formulation: Option<Formulation>,
    /// Ask only whether the demands fit in N slots. The search stops at the first allocation that does, or at the proof
    /// that none can. Unlike --band, this does not change the instance
    #[arg(long = "fits-in", alias = "capacity", value_name = "N")]
    capacity: Option<u64>,
    /// Begin from this earlier result or lightpath table. Each of its placements that still holds is kept at first
    #[arg(long, value_name = "RESULT")]
    start: Option<PathBuf>,
    /// If no sum shows the bound, also look for a few demands that need it by themselves. `check` can then prove the
    /// bound again from those
    #[arg(long)]
    core: bool,
    /// Write a proof of the bound to this file
    ///
    /// No file is written if the certificate in the result is enough. Finding the proof may take the time limit once
    /// more.
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Also write the lightpaths as a table
    ///
    /// The table has a row for each demand, with its path, its slots and its frequency.
    #[arg(long, value_name = "TABLE")]
    csv: Option<PathBuf>,
    /// Let the proof or the table overwrite a file of another kind
    #[arg(long)]
    force: bool,
    /// Pick one record of a dataset by its index. In another file of JSON lines, pick this line, counted from 0
    #[arg(long, visible_alias = "index", value_name = "N")]
    record: Option<u64>,
    /// Also print what each strategy has done: its steps, its time, and how often it has improved the bound and the
    /// allocation
    #[arg(long)]
    stats: bool,
    /// Switch these pruning rules or strategies off. That changes the time, and never the optimum
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PossibleValuesParser::new(Options::names_to_disable()))]
    disable: Vec<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Solve {
    pub fn run(self) -> Result<Exit> {
        let method = match (self.method, self.formulation) {
            (method, None) => method,
            (Method::Ilp(Formulation::Auto), Some(formulation)) => Method::Ilp(formulation),
            _ => bail!("--formulation goes with --method ilp"),
        };
        let solving = Solving { method, core: self.core, proof: self.proof.is_some() };
        let reading = self.routing.reading();
        let terminal = Terminal::default();
        self.check_outputs(&reading)?;
        let Mapped { instance, map } = match self.record {
            Some(_) => instance_in(&self.file, self.record, &reading, &terminal)?.0,
            None => match reading.one_or_many(&self.file, &terminal)? {
                Held::One(mapped) => *mapped,
                Held::Many(corpus) => return self.solve_each(&solving, *corpus, &terminal),
            },
        };
        let mut options = self.options()?;
        let spinner = terminal.spin().clone();
        if let Some(path) = &self.start {
            let earlier = Submitted::read(&path.into(), &reading.hints, &terminal)?;
            options.start = Some(earlier.start(&instance, map.as_ref(), &terminal)?.into());
        }
        if !spinner.is_hidden() {
            let measure = measure(&instance);
            options.on_progress(move |now| {
                spinner.set_message(format!("lower bound {}, {measure} {}", now.lower_bound, optional(now.cost)));
            });
        }
        let solved = solving.run(&instance, &options, &terminal).with_context(|| Input::from(&self.file).label())?;
        terminal.finish();
        if options.interrupted() {
            note!("interrupted: this is the best that was found");
        }
        if let Some(start) = &options.start {
            note!("{}", kept_words(&instance, start, &solved.outcome));
        }
        // The result is printed even if its table or its proof cannot be saved.
        let tabled = self.csv.iter().try_for_each(|path| {
            if solved.outcome.starts.is_none() {
                note!("there is no allocation, so {} is not written", path.display());
                return Ok(());
            }
            write_file(
                path,
                LightpathTable::new(&instance, map.as_ref(), &solved.claim(&instance)?, &reading.hints)?.csv()?,
            )
        });
        let saved = self.proof.iter().try_for_each(|path| match &solved.proof {
            Some(proof) => write_file(path, proof.as_bytes()).map(|()| note!("wrote the proof to {}", path.display())),
            None => {
                if !solved.needs_proof() {
                    note!("the certificate backs the bound by itself, so no proof file is written");
                }
                remove_stale_proof(path)
            }
        });
        if self.json {
            print(solved.json(&instance)? + "\n")
        } else {
            describe(&instance, map.as_ref(), &solved.outcome).and_then(|()| describe_strategies(&solved.outcome))
        }?;
        saved.and(tabled).map(|()| exit(&solved))
    }

    /// Fails before the search, if what it finds could not be written.
    fn check_outputs(&self, reading: &Reading) -> Result<()> {
        ItuGrid::new(&reading.hints)?;
        for (path, kind) in [(&self.proof, Kind::Proof), (&self.csv, Kind::Lightpaths)] {
            let Some(path) = path else { continue };
            check_replaceable(path, kind, self.force)?;
            ensure!(!Destination::of(path)?.is_printed_to(), "{}: the result is printed there too", path.display());
        }
        let Some(table) = &self.csv else { return Ok(()) };
        let inputs = reading.routes.files().chain(self.start.as_deref()).filter(|_| !self.force);
        inputs.chain(self.proof.as_deref()).try_for_each(|other| check_distinct(table, other))
    }

    fn options(&self) -> Result<Options> {
        let mut options = self.run.options();
        options.capacity = self.capacity;
        options.stats = self.stats;
        for name in &self.disable {
            options.disable_named(name)?;
        }
        Ok(options)
    }

    /// Each instance gets a line, even one that cannot be read, so that the lines stay in step.
    fn solve_each(&self, solving: &Solving, corpus: Corpus, terminal: &Terminal) -> Result<Exit> {
        ensure!(self.proof.is_none(), "--proof is for one instance: pick it with --record");
        ensure!(self.csv.is_none(), "--csv is for one instance: pick it with --record");
        ensure!(self.start.is_none(), "--start is for one instance: pick it with --record");
        let options = self.options()?;
        let mut worst = Exit::Done;
        solving.run_each(corpus, &options, terminal, |label, solved| {
            worst = worst.max(solved.as_ref().map_or_else(Exit::after, |solved| exit(&solved.1)));
            terminal.aside(|| {
                match solved.map_err(|error| format!("{error:#}")).inspect_err(|error| note!("error: {error}")) {
                    Ok((instance, solved)) if self.json => print(solved.json(&instance)? + "\n"),
                    Ok((instance, solved)) => say!("{label}: {}", headline(&instance, &solved.outcome))
                        .and_then(|()| describe_strategies(&solved.outcome)),
                    Err(error) if self.json => print_json(&serde_json::json!({"error": error})),
                    Err(_) => say!("{label}: not solved"),
                }
            })
        })?;
        terminal.finish();
        if options.interrupted() {
            note!("interrupted: the rest are not solved");
        }
        Ok(worst.max(if options.interrupted() { Exit::Undecided } else { Exit::Done }))
    }
}

fn exit(solved: &Solved) -> Exit {
    match solved.outcome.status {
        Status::Optimal | Status::Feasible => Exit::Done,
        Status::Infeasible => Exit::Wrong,
        _ => Exit::Undecided,
    }
}

/// How many demands `outcome` leaves where `start` had them.
fn kept_words(instance: &Instance, start: &Start, outcome: &Outcome) -> String {
    let placed = format!("the start places {} of the {} demands", start.demand_count(), instance.demands().len());
    let Some(starts) = &outcome.starts else { return placed };
    let is_kept = |d: usize, choice: &Choice, slot: u64| {
        starts[d] == slot && outcome.choices.get(d).unwrap_or(&Choice::Fixed) == choice
    };
    let kept = start.suggestions().iter().filter(|earlier| is_kept(earlier.demand, &earlier.choice, earlier.start));
    format!("{placed}, and the result has kept {} of them on the same route and slots", kept.count())
}

fn headline(instance: &Instance, outcome: &Outcome) -> String {
    let bound = outcome.lower_bound;
    let over = instance.optimum_over();
    let room = outcome.capacity.into_iter().chain(instance.conditions().band).min();
    let found = match (outcome.cost, room) {
        (Some(cost), _) if cost == bound => format!("{}, the least over {over}", amount(instance, cost)),
        (Some(cost), _) => {
            format!("{}, at most {} above the optimum over {over}", amount(instance, cost), cost - bound)
        }
        (None, Some(slots)) if outcome.status == Status::Infeasible => {
            format!("nothing fits in {slots} slots, over {over}")
        }
        (None, None) if outcome.status == Status::Infeasible => format!("there is no allocation, over {over}"),
        (None, Some(slots)) => format!("nothing was found within {slots} slots, and nothing is proved"),
        (None, None) => "nothing was found, and nothing is proved".into(),
    };
    format!("{}: {found} ({}, {})", outcome.status.name(), outcome.method, duration(outcome.seconds))
}

fn describe(instance: &Instance, map: Option<&Map>, outcome: &Outcome) -> Result<()> {
    say!("{}", headline(instance, outcome))?;
    say!("{}", size_of(instance))?;
    let reason = explain(instance, &outcome.certificate, outcome.lower_bound);
    if outcome.bound(instance) == Bound::Infeasible {
        return say!("the reason: {reason}");
    }
    say!("lower bound {}: {reason}", outcome.lower_bound)?;
    let Some(starts) = &outcome.starts else { return Ok(()) };
    let served = Served::of(instance, &outcome.choices)?;
    let lines = match instance.objective() {
        Objective::Blocked => blocking::describe(instance, &served, &outcome.choices),
        Objective::Moves => moves::describe(instance, map, &moves::moves(instance, &outcome.choices, starts)?),
        _ => Vec::new(),
    };
    for line in lines {
        say!("{line}")?;
    }
    match slot_table(&served.instance, &Vec::from_iter(served.demands.iter().map(|&d| starts[d]))) {
        Some(lines) => lines.iter().try_for_each(|line| say!("{line}")),
        None => say!("The allocation is too large to draw here: --json prints it, and `slotproof plot` draws that."),
    }
}

fn describe_strategies(outcome: &Outcome) -> Result<()> {
    let Some(stats) = &outcome.stats else { return Ok(()) };
    if stats.is_empty() {
        return say!("No strategy has run.");
    }
    let line = |[name, steps, time, bounds, bound, allocations, cost]: [String; 7]| {
        say!("{name:<13}{steps:>13}{time:>10}{bounds:>8}{bound:>12}{allocations:>13}{cost:>11}")
    };
    line(["strategy", "steps", "time", "bounds", "last bound", "allocations", "last cost"].map(String::from))?;
    stats.iter().try_for_each(|own| {
        line([
            own.strategy.into(),
            own.steps.to_string(),
            duration(own.seconds),
            own.bounds.to_string(),
            optional(own.last_bound),
            own.allocations.to_string(),
            optional(own.last_cost),
        ])
    })
}
