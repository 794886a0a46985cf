//! The instances behind a list of files, folders and datasets, read one at a time.

use crate::args::RoutingArgs;
use crate::dataset::lines::{self, Lines};
use crate::input;
use crate::output::note;
use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use solver_core::Instance;
use std::path::{Path, PathBuf};

static FIXTURES: Dir = include_dir!("$SLOTPROOF_FIXTURES");

/// Endings of the files that a folder is searched for.
const ENDINGS: &[&str] = &["json", "jsonl", "ndjson", "txt", "xml", "csv", "tsv", "gml", "graphml"];

pub struct Case {
    pub label: String,
    /// An error here is about this case alone; the others are still read.
    pub instance: Result<Instance>,
}

pub struct Corpus<'a> {
    /// Not known in advance for datasets.
    pub size: Option<u64>,
    pub cases: Box<dyn Iterator<Item = Case> + 'a>,
}

impl<'a> Corpus<'a> {
    pub fn fixtures() -> Self {
        let mut files: Vec<_> =
            FIXTURES.files().filter(|file| file.path().extension().is_some_and(|ending| ending == "json")).collect();
        files.sort_by_key(|file| file.path());
        let case = |file: &include_dir::File| Case {
            label: file.path().with_extension("").display().to_string(),
            instance: Instance::from_json(&String::from_utf8_lossy(file.contents())).map_err(Into::into),
        };
        Self { size: Some(files.len() as u64), cases: Box::new(files.into_iter().map(case)) }
    }

    pub fn of(paths: &[PathBuf], routing: &'a RoutingArgs) -> Self {
        let mut files = Vec::new();
        for path in paths {
            let found = files.len();
            let listed = collect(path, &mut files).and_then(|()| {
                ensure!(files.len() > found, "{}: the folder holds no instance files", path.display());
                Ok(())
            });
            files.extend(listed.err().map(|error| (path.clone(), Some(error))));
        }
        let size = files.iter().all(|(path, _)| !lines::is_dataset(path)).then_some(files.len() as u64);
        let cases = files.into_iter().flat_map(move |(path, error)| -> Box<dyn Iterator<Item = Case>> {
            let only = |instance| Box::new(std::iter::once(Case { label: input::label(&path), instance }));
            match error {
                Some(error) => only(Err(error)),
                None if lines::is_dataset(&path) => match dataset_cases(&path, routing) {
                    Ok(cases) => Box::new(cases),
                    Err(error) => only(Err(error)),
                },
                None => only(input::load_instance(&path, routing.format, &routing.choices)),
            }
        });
        Self { size, cases: Box::new(cases) }
    }
}

fn dataset_cases(path: &Path, routing: &RoutingArgs) -> Result<impl Iterator<Item = Case> + use<>> {
    let label = input::label(path);
    ensure!(routing.choices == Default::default(), "{label}: routing flags do not apply to a dataset");
    let mut lines = Lines::open(path)?.peekable();
    ensure!(lines.peek().is_some(), "{label}: the dataset is empty");
    Ok(lines.map(move |line| match line {
        Ok(line) => Case { instance: line.instance(), label: format!("{label}:{}", line.number) },
        Err(error) => Case { label: label.clone(), instance: Err(error) },
    }))
}

fn collect(path: &Path, files: &mut Vec<(PathBuf, Option<anyhow::Error>)>) -> Result<()> {
    if !path.is_dir() {
        files.push((path.into(), None));
        return Ok(());
    }
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = entries.with_context(|| format!("{}: cannot read", path.display()))?;
    entries.sort();
    for entry in entries
        .into_iter()
        .filter(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")))
    {
        let known =
            entry.extension().is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
        // A link to a folder could lead in a circle.
        if if entry.is_dir() { entry.is_symlink() } else { !known } {
            note!("{}: passed over; name it to have it read", entry.display());
        } else if let Err(error) = collect(&entry, files) {
            files.push((entry, Some(error)));
        }
    }
    Ok(())
}
