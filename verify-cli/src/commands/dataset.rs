use crate::args::RunArgs;
use crate::dataset::label::{Labeller, instance_seed};
use crate::dataset::record::{Filter, Settings};
use crate::dataset::summary::{is_summary, write_csv};
use crate::dataset::writer::{Shard, Writer};
use crate::exit::Exit;
use crate::methods::ilp;
use crate::output::{check_distinct, check_free, note, say};
use crate::recipe::{Generator, RecipeArgs};
use crate::{input, pool, progress};
use anyhow::{Result, anyhow};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |arg| arg.help("Effort for each instance, in seconds of a typical core; it is counted in steps, so labels repeat")))]
#[command(after_help = "Examples:
  slotproof dataset --count 1000 --seed 1 --out nsfnet.jsonl --csv nsfnet.csv
  slotproof dataset --count 100 --only above-load-bound --cross-check --out hard.jsonl
  slotproof dataset --count 100000 --shard 3/16 --resume --out part-3.jsonl")]
pub struct Dataset {
    /// Records in the whole dataset, after filters
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The file to write
    #[arg(long, value_name = "FILE.jsonl")]
    out: PathBuf,
    /// Also write one flat row for each record
    #[arg(long, value_name = "FILE.csv")]
    csv: Option<PathBuf>,
    /// Keep only instances of this kind
    #[arg(long, visible_alias = "filter", value_name = "KIND", value_delimiter = ',')]
    only: Vec<Filter>,
    /// Give up when this many instances in a row fail the filters
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_tries: u64,
    /// Add the ILP's verdict to each record
    #[arg(long)]
    cross_check: bool,
    /// Write only part I of N; count I from 0 or from 1
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// Go on with the file if it exists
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
        if self.cross_check {
            ilp::require()?;
        }
        let generator = Generator::from_args(&self.recipe)?;
        let settings = Settings {
            count: self.count,
            seed: self.run.seed,
            generate: generator.recipe.clone(),
            only: self.only.iter().copied().collect::<BTreeSet<_>>().into_iter().collect(),
            time_limit: self.run.time_limit.as_secs_f64(),
            cross_check: self.cross_check,
        };
        // Bad options fail here, before any file is touched.
        input::describe_notes(&generator.make(instance_seed(&settings, 0, 0))?.notes);
        let mut writer = self.open(&settings)?;

        let options = self.run.options();
        let labeller = Labeller::new(&settings, &generator, self.max_tries, &options);
        let (done, total) = (writer.summary.records, self.shard.len(self.count));
        let bar = progress::bar(Some(total)).with_position(done);
        let label = |number| labeller.line(self.shard.index(done + number));
        pool::in_order(total.saturating_sub(done), options.thread_count(), label, |line| {
            let Some(line) = line? else { return Ok(ControlFlow::Break(())) };
            writer.append(line)?;
            bar.inc(1);
            Ok(ControlFlow::Continue(()))
        })?;
        writer.finish()?;
        bar.finish_and_clear();

        let finished = writer.summary.records >= total;
        match &self.csv {
            _ if !finished => {
                note!("interrupted after {} of {total} records; --resume goes on", writer.summary.records)
            }
            Some(csv) => write_csv(&self.out, csv)?,
            None => {}
        }
        say!("{}: {}", self.out.display(), writer.summary)?;
        Ok(writer.summary.exit().max(if finished { Exit::Done } else { Exit::Undecided }))
    }

    fn open(&self, settings: &Settings) -> Result<Writer> {
        let hint = |error: anyhow::Error| {
            if self.out.exists() { anyhow!("{error}, and --resume goes on with it") } else { error }
        };
        check_free(&self.out, self.force || self.resume).map_err(hint)?;
        if let Some(csv) = &self.csv {
            check_distinct(csv, [self.out.as_path()])?;
            check_free(csv, self.force || (self.resume && is_summary(csv)))?;
        }
        let mut writer = Writer::open(&self.out)?;
        if self.resume { writer.resume(settings, self.shard) } else { writer.truncate(0) }?;
        Ok(writer)
    }
}
