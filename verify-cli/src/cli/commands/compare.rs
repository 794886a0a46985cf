//! `slotproof compare`.

use crate::cli::args::{RoutingArgs, RunArgs, seconds};
use crate::cli::output::{note, print};
use crate::cli::terminal::Terminal;
use crate::compare::paper;
use crate::exit::Exit;
use crate::{Command, Comparing, Contender, Corpus, Input, Method, Routes, Shard};
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof compare instances/ --methods lff,auto --out results
  slotproof compare dataset.jsonl --methods auto --out results \\
      --solver 'mine=./solver {} {time}'
  slotproof compare instances/ --shard 3/16 --resume --out results/part-3
  slotproof compare --paper --count 10 --time-limit 1 --out table6")]
pub struct Compare {
    /// Instance files, folders or datasets
    #[arg(required_unless_present = "paper", conflicts_with = "paper")]
    paths: Vec<PathBuf>,
    /// Our methods to run [default: lff,rsap,ilp]
    ///
    /// They are ff, lff, rsap-paper, rsap, sat, auto, ilp, ilp-slot and ilp-ordering.
    #[arg(long, value_name = "M,…", value_delimiter = ',')]
    methods: Vec<String>,
    /// Add a solver of your own; {} is the instance
    ///
    /// You may give this several times. In the command, {} stands for the instance file, or {mzn} for its MiniZinc
    /// model. The time limit is {time} in seconds or {ms} in milliseconds, and {threads} is the number of threads.
    #[arg(long, value_name = "NAME=CMD", value_parser = named_solver)]
    solver: Vec<(String, Command)>,
    /// Repeat the experiment of Katib's Table 6. The methods are then lff, rsap-paper and rsap, unless you give others
    #[arg(long)]
    paper: bool,
    /// The number of instances for each of that experiment's three mixes of traffic [default: 100]
    #[arg(long, value_name = "N", conflicts_with = "paths", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// The shift of the geometric mean, in seconds
    #[arg(long, value_name = "S", default_value = "0.01", value_parser = seconds)]
    shift: std::time::Duration,
    /// The folder for the tables, charts and report
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Go on with a run that was stopped
    ///
    /// The instances that an earlier run into the same folder has finished are kept.
    #[arg(long, requires = "out", conflicts_with = "force")]
    resume: bool,
    /// Run all methods on only part I of N of the instances. `merge` joins the folders of the parts
    #[arg(long, value_name = "I/N", requires = "out")]
    shard: Option<Shard>,
    /// Overwrite earlier results in the folder
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

/// Splits at the first `=` that does not start the text, so that a name may start with one.
fn named_solver(text: &str) -> Result<(String, Command), String> {
    let at = text.match_indices('=').map(|found| found.0).find(|&at| at > 0 && !text[..at].contains("{}"));
    let (name, command) = text.split_at(at.ok_or("NAME=CMD is needed, as in 'mine=./solver {}'")?);
    Ok((name.into(), command[1..].parse()?))
}

impl Compare {
    pub fn run(self) -> Result<Exit> {
        let contenders = self.contenders()?;
        let reading = self.routing.reading();
        let terminal = Terminal::with_log();
        let (corpus, inputs) = if self.paper {
            ensure!(reading.routes == Routes::default(), "routing flags do not apply to --paper");
            let per_mix = self.count.unwrap_or(100);
            (
                paper::corpus(per_mix.into(), self.run.seed),
                vec![format!("{per_mix} on NSFNet for each of the paper's three mixes")],
            )
        } else {
            (
                Corpus::of(&self.paths, &reading, &terminal),
                self.paths.iter().map(|path| Input::from(path).label()).collect(),
            )
        };
        let Self { out, force, resume, shard, paper, .. } = self;
        let comparing =
            Comparing { contenders, inputs, shift: self.shift.as_secs_f64(), out, force, resume, shard, paper };
        let report = comparing.run(corpus, &self.run.options(), &terminal)?;
        terminal.finish();
        for warning in report.warnings().iter() {
            note!("{warning}");
        }
        print(report.text()).map(|()| report.exit())
    }

    fn contenders(&self) -> Result<Vec<Contender>> {
        let defaults = if self.paper {
            [Method::LFF, Method::RSAP_PAPER, Method::RSAP]
        } else {
            [Method::LFF, Method::RSAP, Method::Ilp(Default::default())]
        };
        let mut contenders: Vec<Contender> =
            defaults.into_iter().filter(|_| self.methods.is_empty()).map(Contender::Own).collect();
        let hints = self.routing.reading().hints;
        for name in &self.methods {
            match name.parse() {
                Ok(method) => contenders.push(Contender::Own(method)),
                Err(_) if self.solver.iter().any(|solver| solver.0 == *name) => {}
                Err(error) => bail!("--methods: {error}, and is no --solver"),
            }
        }
        contenders.extend(
            self.solver
                .iter()
                .cloned()
                .map(|(name, command)| Contender::Outside(name, Box::new(command.with_hints(&hints)))),
        );
        Ok(contenders)
    }
}
