//! `slotproof dataset`.

use crate::cli::args::{RecipeArgs, RunArgs, one_of};
use crate::cli::output::report_on;

use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::{Filter, Labelling, Records, Shard, Writing};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("Effort for each instance, in seconds").long_help("The effort for each instance, in seconds of a typical core. It is counted in steps, so that each run gives the same labels.")))]
#[command(after_long_help = "Examples:
  slotproof dataset --count 1000 --seed 1 --out nsfnet.jsonl
  slotproof dataset --count 100 --only above-load-bound --out hard.jsonl
  slotproof dataset --count 100 --routing choose --keep-proofs \\
      --out choices.jsonl.gz
  slotproof dataset --count 100000 --shard 3/16 --resume --out part-3.jsonl")]
pub struct Dataset {
    /// The number of records
    ///
    /// It counts the records of all shards together, after the filters.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The file to write, such as data.jsonl
    ///
    /// It is compressed if its name ends in .gz.
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Also write a table with one row for each record
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
    /// Keep only the instances on which LFF misses the optimum, or only those whose optimum is above the fractional load
    /// bound
    #[arg(long, visible_alias = "filter", value_name = "KIND", value_delimiter = ',', value_parser = one_of([("lff-above-optimum", Filter::LffAboveOptimum), ("above-load-bound", Filter::AboveLoadBound)]))]
    only: Vec<Filter>,
    /// Give up when this many instances in a row fail the filters
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_tries: u64,
    /// Also solve each instance with the integer program, and add its verdict to the record
    #[arg(long)]
    cross_check: bool,
    /// Keep a proof in each record that needs one
    ///
    /// A record needs a proof if its certificate does not show its bound by itself.
    #[arg(long = "keep-proofs", aliases = ["proofs", "proof"])]
    proofs: bool,
    /// Write only part I of N of the records. You may count the parts from 0 or from 1
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// Go on with a run that was stopped
    #[arg(long, conflicts_with = "force")]
    resume: bool,
    /// Overwrite the files if they exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    recipe: RecipeArgs,
}

impl Dataset {
    pub fn run(self) -> Result<Exit> {
        let Self { count, out, csv, only, max_tries, cross_check, proofs, shard, resume, force, run, recipe } = self;
        let labelling = Labelling { count, generating: recipe.generating(), only, max_tries, cross_check, proofs };
        let terminal = Terminal::default();
        let records = Records::new(&labelling, &run.limits(), &terminal)?;
        let writing = Writing { out, csv, shard, resume, force };
        let (summary, exit) = writing.run_to_exit(&records, &run.options(), &terminal)?;
        terminal.finish();
        report_on(&writing.out, summary).map(|()| exit)
    }
}
