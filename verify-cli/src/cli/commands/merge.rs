//! `slotproof merge`.

use crate::Merging;
use crate::cli::interrupt;
use crate::cli::output::{print, report_on};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use anyhow::Result;
use solver_core::Options;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  slotproof merge part-*.jsonl --out all.jsonl --csv all.csv\n  slotproof merge results/part-* --out results/all"
)]
pub struct Merge {
    /// Each shard, in any order: a dataset's files, or a comparison's folders
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file to write, compressed if its name ends in .gz, or the folder; it appears only if the shards are whole
    #[arg(long, value_name = "FILE.jsonl|DIR")]
    out: PathBuf,
    /// Also write one flat row for each record
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
    /// Overwrite the files if they exist
    #[arg(long)]
    force: bool,
}

impl Merge {
    pub fn run(self) -> Result<Exit> {
        let mut options = Options::default();
        let terminal = Terminal::default();
        options.interrupt = Some(interrupt::flag());
        let merging = Merging { shards: self.shards, out: self.out, csv: self.csv, force: self.force };
        let (summary, exit) = merging.run_to_exit(&options, &terminal)?;
        terminal.finish();
        if merging.is_of_comparisons() { print(summary) } else { report_on(&merging.out, summary) }.map(|()| exit)
    }
}
