//! `slotproof verify`.

use crate::cli::args::{RoutingArgs, RunArgs, formulations};
use crate::cli::output::{print_json, say};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::{Command, Corpus, Formulation, Verifying};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("routing", |arg| arg.help("With choose or any, demands choose routes").long_help("With choose, the built-in instances whose demands list routes are sent too, and with any, also those whose demands may take any path. For a network file, it says how the demands are routed, as in `slotproof route`.")))]
#[command(mut_arg("objective", |arg| arg.help("Send only instances with this objective").long_help("Send only built-in and random instances with this objective, such as blocked or moves. If you give files, it sets their objective instead.")))]
#[command(after_long_help = "Examples:
  slotproof verify --solver 'python3 my_solver.py {}'
  slotproof verify
  slotproof verify instances/ --time-limit 30
  slotproof verify --objective blocked --solver 'python3 my_solver.py {}'
  slotproof verify dataset.jsonl --solver 'python3 my_solver.py {}'")]
pub struct Verify {
    /// Instance files, folders or datasets
    ///
    /// Without any, the built-in instances are used, and --routing and --objective pick among those.
    paths: Vec<PathBuf>,
    /// The command to test; {} is the instance
    ///
    /// In the command, {} stands for the instance file, or {mzn} for its MiniZinc model. The time limit is {time} in
    /// seconds or {ms} in milliseconds, and {threads} is the number of threads. Without a command, our method rsap is
    /// tested against the integer program.
    #[arg(long, value_name = "CMD")]
    solver: Option<Command>,
    /// Also send your solver the built-in instances that have a limited band, occupied slots, pins or modes
    #[arg(long = "with-occupied", alias = "bands", conflicts_with = "paths")]
    bands: bool,
    /// Send what --with-occupied does, and also the instances that have windows, prices or live demands
    #[arg(long = "with-windows", conflicts_with = "paths")]
    windows: bool,
    /// Which of the two integer programs to use
    #[arg(long, value_name = "F", default_value = "auto", value_parser = formulations(), conflicts_with = "solver")]
    formulation: Formulation,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Verify {
    pub fn run(self) -> Result<Exit> {
        let reading = self.routing.reading();
        let terminal = Terminal::default();
        let command = self.solver.map(|command| command.with_hints(&reading.hints));
        let solver = command.as_ref().map(|solver| solver as _);
        let verifying = Verifying {
            solver,
            formulation: self.formulation,
            bands: self.bands,
            windows: self.windows || solver.is_none(),
        };
        let mut corpus = if self.paths.is_empty() {
            verifying.built_in(&reading.routes, &terminal)
        } else {
            Corpus::of(&self.paths, &reading, &terminal)
        };
        // Ctrl-C ends the process while it still waits for its first input.
        corpus.cases.peek();
        let each = |verdict: &str, label: &str, sentence: &str| {
            if self.json { Ok(()) } else { terminal.aside(|| say!("{verdict:<9} {label}: {sentence}")) }
        };
        let all = verifying.run(corpus, &self.run.options(), &terminal, each)?;
        terminal.finish();
        if self.json {
            print_json(&all)?;
        } else {
            let tally: Vec<String> = all.summary.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
            let absolute = all.mean_absolute_gap.map(|gap| format!("; mean absolute gap {gap:.2}"));
            let relative = all.mean_gap.map(|gap| format!("; mean gap {:.2}%", 100.0 * gap));
            let gap: String = absolute.into_iter().chain(relative).collect();
            if !all.sent.objectives.is_empty() {
                say!("sent: {}", all.sent)?;
            }
            say!("{} instances: {}{gap}", all.instances.len(), tally.join(", "))?;
        }
        Ok(all.exit)
    }
}
