use crate::dataset::lines::{Line, Lines};
use crate::dataset::record::{Header, Settings};
use crate::dataset::summary::{Summary, write_csv};
use crate::exit::Exit;
use crate::output::{check_distinct, check_free, folder_of, say};
use crate::{interrupt, progress};
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  slotproof merge part-*.jsonl --out all.jsonl --csv all.csv")]
pub struct Merge {
    /// Each shard, in any order
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The file to write; it appears only if the shards are whole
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
        let shards = || self.shards.iter().map(PathBuf::as_path);
        check_distinct(&self.out, shards().chain(self.csv.as_deref()))?;
        self.csv.iter().try_for_each(|csv| check_distinct(csv, shards()))?;
        self.csv.iter().chain([&self.out]).try_for_each(|path| check_free(path, self.force))?;
        allow_many_open_files();
        interrupt::flag();

        let mut heads = Heads::default();
        shards().try_for_each(|shard| heads.advance(Lines::open(shard)?))?;
        let count = heads.settings.as_ref().context("the shards are all empty")?.count;
        let failed = || format!("{}: cannot write", self.out.display());
        // A folder rather than a temporary file, which only its owner could read.
        let staging = tempfile::tempdir_in(folder_of(&self.out)).with_context(failed)?;
        let staged = staging.path().join("merged");
        let mut file = BufWriter::new(std::fs::File::create(&staged).with_context(failed)?);
        let mut summary = Summary::default();
        let bar = progress::bar(Some(count));
        for index in 0..count {
            ensure!(!interrupt::requested(), "interrupted; nothing was written");
            let Some((line, header, rest)) = heads.waiting.remove(&index) else {
                bail!(
                    "record {index} of {count} is missing: the shard I/N with I = {index} mod N is absent or unfinished"
                );
            };
            file.write_all(&line.bytes).and_then(|()| file.write_all(b"\n")).with_context(failed)?;
            summary.add(&header);
            heads.written = index + 1;
            heads.advance(rest)?;
            bar.inc(1);
        }
        file.flush()
            .and_then(|()| file.get_ref().sync_all())
            .and_then(|()| std::fs::rename(&staged, &self.out))
            .with_context(failed)?;
        bar.finish_and_clear();
        self.csv.iter().try_for_each(|csv| write_csv(&self.out, csv))?;
        say!("{}: {summary}", self.out.display())?;
        Ok(summary.exit())
    }
}

/// The next record of each shard, by index.
#[derive(Default)]
struct Heads {
    settings: Option<Settings>,
    waiting: BTreeMap<u64, (Line, Header, Lines)>,
    written: u64,
}

impl Heads {
    fn advance(&mut self, mut shard: Lines) -> Result<()> {
        let Some(line) = shard.next().transpose()? else { return Ok(()) };
        let header = line.header()?;
        let (index, settings) = (header.index, self.settings.get_or_insert_with(|| header.options.clone()));
        if let Some(difference) = header.options.difference(settings) {
            bail!("{}: the shards are mismatched: here {difference}", line.place);
        }
        if let Some((twin, ..)) = self.waiting.get(&index) {
            bail!("{}: record {index} is repeated: it is also at {}", line.place, twin.place);
        }
        ensure!(
            (self.written..settings.count).contains(&index),
            "{}: record {index} is repeated or out of order",
            line.place
        );
        self.waiting.insert(index, (line, header, shard));
        Ok(())
    }
}

/// All shards are open at once, and a job array can have more than the usual 1,024.
fn allow_many_open_files() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        // If this is refused, opening one shard too many says so.
        let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    }
}
