//! `slotproof merge`.

use crate::cli::interrupt;

use crate::cli::terminal::Terminal;
use crate::dataset::merge;
use crate::exit::Exit;
use anyhow::Result;
use solver_core::Options;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  slotproof merge part-*.jsonl --out all.jsonl --csv all.csv")]
pub struct Merge {
    /// Each shard, in any order
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file to write, compressed if its name ends in .gz; it appears only if the shards are whole
    #[arg(long, value_name = "FILE.jsonl")]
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
        let (mut options, terminal) = (Options::default(), Terminal::default());
        options.interrupt = Some(interrupt::flag());
        let summary = merge(&self.shards, &self.out, self.csv.as_deref(), self.force, &options, &terminal)?;
        terminal.finish();
        super::report_on(&self.out, &summary).map(|()| summary.exit())
    }
}
