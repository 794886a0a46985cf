use crate::args::{RoutingArgs, RunArgs, one_of};
use crate::exit::Exit;
use crate::methods::{Formulation, Method};
use crate::output::{duration, note, print_json, say};
use crate::{audit, draw, input, interrupt, progress};
use anyhow::{Context, Result, bail};
use solver_core::{Certificate, Instance, Outcome, ResultFile, Rule, Status, find_core};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof solve instance.json
  slotproof solve instance.json --method ilp --formulation slot --json
  slotproof solve germany50.txt --routing balanced --capacity 320")]
pub struct Solve {
    /// An instance, or a network file that holds its demands; - is standard input
    file: PathBuf,
    /// The method
    #[arg(long, value_name = "M", default_value = "auto", value_parser = Method::parser())]
    method: Method,
    /// The integer program, with --method ilp [default: auto]
    #[arg(long, value_name = "F")]
    formulation: Option<Formulation>,
    /// Stop at the first allocation within N slots, or at the proof that there is none
    #[arg(long, value_name = "N")]
    capacity: Option<u64>,
    /// Where search raised the bound, also look for a core that `check` can prove again
    #[arg(long)]
    core: bool,
    /// Switch pruning rules off
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = one_of(Rule::ALL.iter().map(|&rule| (rule.name(), rule))))]
    disable: Vec<Rule>,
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
        let instance = input::load_instance(&self.file, self.routing.format, &self.routing.choices)?;
        let outcome = self.solve(&instance, method).with_context(|| input::label(&self.file))?;
        if interrupt::requested() {
            note!("interrupted: this is the best that was found");
        }
        if self.json {
            print_json(&ResultFile::new(&instance, &outcome))?;
        } else {
            describe(&instance, &outcome)?;
        }
        Ok(match outcome.status {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::Wrong,
            _ => Exit::Undecided,
        })
    }

    fn solve(&self, instance: &Instance, method: Method) -> Result<Outcome> {
        let mut options = self.run.options();
        options.capacity = self.capacity;
        self.disable.iter().for_each(|&rule| options.disable(rule));
        let spinner = progress::spinner();
        if !spinner.is_hidden() {
            let shown = spinner.clone();
            options.on_progress(move |now| {
                shown.set_message(format!("lower bound {}, makespan {}", now.lower_bound, now.makespan))
            });
        }
        let mut outcome = method.solve(instance, &options)?;
        if self.core && outcome.certificate == Certificate::Search {
            spinner.set_message("looking for a core");
            if !find_core(instance, &mut outcome, &options) {
                spinner.suspend(|| note!("no small core was found within the time limit"));
            }
        }
        Ok(outcome)
    }
}

fn describe(instance: &Instance, outcome: &Outcome) -> Result<()> {
    let Outcome { method, lower_bound, load_bound, .. } = outcome;
    let headline = match (outcome.makespan, outcome.capacity.unwrap_or_default()) {
        (Some(makespan), _) if makespan == *lower_bound => format!("makespan {makespan}"),
        (Some(makespan), _) => format!("makespan {makespan}, at most {} above the optimum", makespan - lower_bound),
        (None, capacity) if *lower_bound > capacity => format!("nothing fits in {capacity} slots"),
        (None, capacity) => format!("nothing was found within {capacity} slots, and nothing is proved"),
    };
    say!("{}: {headline} ({method}, {})", outcome.status.name(), duration(outcome.seconds))?;
    say!("{} demands on {} links; load bound {load_bound}", instance.demands().len(), instance.links().len())?;
    say!("lower bound {lower_bound}: {}", audit::explain(instance, &outcome.certificate, *lower_bound))?;
    match outcome
        .starts
        .as_ref()
        .zip(outcome.makespan)
        .map(|(starts, makespan)| draw::slot_table(instance, starts, makespan))
    {
        Some(Some(lines)) => lines.iter().try_for_each(|line| say!("{line}")),
        Some(None) => {
            say!("The allocation is too large to draw here: --json prints it, and `slotproof plot` draws that.")
        }
        None => Ok(()),
    }
}
