//! Joins the shards of a comparison.

use super::folder::{claim_folder, write};
use super::journal::{Entry, Journal, Stored};
use super::report::Report;
use crate::Observer;
use anyhow::{Context, Result, bail, ensure};
use solver_check::internal::setting;
use solver_check::message;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// `out` gets the files of a comparison that had run whole.
pub fn merge(folders: &[PathBuf], out: &Path, force: bool, observer: &dyn Observer) -> Result<Report> {
    let mut shards: BTreeMap<u64, (&PathBuf, Stored)> = BTreeMap::new();
    for folder in folders {
        let name = folder.display();
        ensure!(
            Journal::is_in(folder),
            message!("{name}: it is no folder that `compare` wrote with {}", setting("out"))
        );
        ensure!(
            !same_file::is_same_file(folder, out).unwrap_or(false),
            "{name}: it is a shard, so it cannot be the output too"
        );
        let stored = Stored::read(folder)?;
        ensure!(
            stored.end.is_some(),
            message!("{name}: the shard is unfinished; {} goes on with it", setting("resume").on())
        );
        let shard = stored.setup.shard.unwrap_or_default();
        if let Some((first, other)) = shards.values().next() {
            check_alike(&stored, other).with_context(|| format!("{name}: it is unlike {}", first.display()))?;
        }
        if let Some((twin, _)) = shards.insert(shard.remainder, (folder, stored)) {
            bail!("{name}: shard {} is repeated: it is also in {}", String::from(shard), twin.display());
        }
    }
    let (_, first) = shards.values().next().context("there are no shards")?;
    let mut setup = first.setup.clone();
    let count = first.setup.shard.unwrap_or_default().count;
    if let Some(missing) = (0..count).find(|remainder| !shards.contains_key(remainder)) {
        bail!("shard {missing}/{count} is missing");
    }

    let mut entries: Vec<Entry> = Vec::new();
    let mut unreadable: Vec<String> = Vec::new();
    let mut is_paper = false;
    for (_, Stored { entries: own, end, .. }) in shards.into_values() {
        entries.extend(own);
        is_paper = end.as_ref().is_some_and(|end| end.paper);
        unreadable.extend(end.into_iter().flat_map(|end| end.unreadable));
    }
    entries.sort_by_key(|entry| entry.position);
    setup.join_machines(entries.iter().flat_map(|entry| &entry.rows));
    claim_folder(out, force)?;
    let rows = entries.iter().flat_map(|entry| entry.rows.clone()).collect();
    Journal::create(out, &setup, entries.into())?;
    let report = Report::new(setup, rows, unreadable, is_paper, false);
    write(&report, out, observer).map(|()| report)
}

fn check_alike(shard: &Stored, other: &Stored) -> Result<()> {
    let counts = [shard, other].map(|stored| stored.setup.shard.unwrap_or_default().count);
    ensure!(counts[0] == counts[1], "it is one of {} shards, not of {}", counts[0], counts[1]);
    // Machines may keep the instances under different paths, so their content is compared.
    if let Some(difference) = shard.setup.difference(&other.setup, &["inputs", "shard"]) {
        bail!(difference);
    }
    let [own, others] = [shard, other].map(|stored| stored.end.as_ref().map(|end| &end.instances_sha256));
    ensure!(own == others, "it is a shard of other instances");
    Ok(())
}
