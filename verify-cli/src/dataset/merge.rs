//! Joins the shards of a dataset.

use super::record::{Header, Settings};
use super::summary::{Summary, check_csv, write_csv};
use super::writer::stored;
use crate::Observer;
use crate::files::{cannot_write, check_free, write_with};
use crate::input::{Line, Lines, is_gzipped};
use anyhow::{Context, Result, bail, ensure};
use solver_core::Options;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// `out` appears only if the shards are whole.
pub fn merge(
    shards: &[PathBuf],
    out: &Path,
    csv: Option<&Path>,
    force: bool,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Summary> {
    if let Some(csv) = csv {
        check_csv(csv, out, force)?;
    }
    check_free(out, force)?;
    allow_many_open_files();

    let mut heads = Heads::default();
    shards.iter().try_for_each(|shard| heads.advance(Lines::open(shard)?))?;
    let count = heads.settings.as_ref().context("the shards are all empty")?.count;
    let mut summary = Summary::default();
    observer.begin(0, Some(count));
    write_with(out, |file| {
        for index in 0..count {
            ensure!(!options.interrupted(), "interrupted; nothing was written");
            let Some((line, header, rest)) = heads.waiting.remove(&index) else {
                bail!(
                    "record {index} of {count} is missing: the shard I/N with I = {index} mod N is absent or unfinished"
                );
            };
            file.write_all(&stored(&line.bytes, is_gzipped(out))?).with_context(|| cannot_write(out))?;
            summary.add(&header);
            heads.written = index + 1;
            heads.advance(rest)?;
            observer.advance();
        }
        Ok(())
    })?;
    csv.iter().try_for_each(|csv| write_csv(out, csv))?;
    Ok(summary)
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
        let header: Header = line.record()?;
        let index = header.index;
        let settings = self.settings.get_or_insert_with(|| header.options.clone());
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
