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
#[command(after_long_help = "Examples:
  slotproof merge part-*.jsonl --out all.jsonl --csv all.csv
  slotproof merge results/part-* --out results/all")]
pub struct Merge {
    /// The files of a dataset, or the folders of a comparison
    ///
    /// Give each shard once, in any order.
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file or the folder to write
    ///
    /// It is written only if no shard is missing or unfinished. A file is compressed if its name ends in .gz.
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// Also write a table with one row for each record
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
