//! The instances behind a list of files, folders and datasets, read one at a time.

use super::lines::{Line, Lines, Origin, is_dataset, is_gzipped};
use super::source::{Source, is_stdin};
use super::{Input, Mapped, Reading, Routes};
use crate::Observer;
use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use solver_core::{Demand, INSTANCE_VERSION, Instance};
use solver_inputs::{Role, Routing};
use std::path::{Path, PathBuf};

static FIXTURES: Dir = include_dir!("$SLOTPROOF_FIXTURES");

/// Endings of the files that a folder is searched for.
const ENDINGS: &[&str] = &["json", "jsonl", "ndjson", "txt", "xml", "csv", "tsv", "gml", "graphml", "xlsx", "xls"];

/// One instance of a corpus.
#[non_exhaustive]
pub struct Case {
    /// What reports call it.
    pub label: String,
    /// An error here is about this case alone; the others are still read.
    pub instance: Result<Instance>,
    pub(crate) origin: Option<Origin>,
}

impl Case {
    pub(crate) fn new(label: String, instance: Result<Instance>) -> Self {
        Self { label, instance, origin: None }
    }

    fn of_line(file: &str, line: Result<Line>, position: u64, newest: u64) -> Self {
        match line {
            Ok(line) => {
                let origin = line.origin(position);
                Self {
                    label: format!("{file} record {}", origin.index),
                    instance: line.instance(newest),
                    origin: Some(origin),
                }
            }
            Err(error) => Self::new(file.into(), Err(error)),
        }
    }
}

type Cases<'a> = Box<dyn Iterator<Item = Case> + Send + 'a>;

/// Instances, read one at a time.
pub struct Corpus<'a> {
    /// Not known in advance for a pipe.
    pub(crate) size: Option<u64>,
    pub(crate) cases: std::iter::Peekable<Cases<'a>>,
}

impl<'a> Corpus<'a> {
    pub(crate) fn new(size: Option<u64>, cases: impl Iterator<Item = Case> + Send + 'a) -> Self {
        Self { size, cases: (Box::new(cases) as Cases).peekable() }
    }

    /// These instances, each under its label.
    pub fn of_instances(instances: Vec<(String, Instance)>) -> Self {
        Self::new(
            Some(instances.len() as u64),
            instances.into_iter().map(|(label, instance)| Case::new(label, Ok(instance))),
        )
    }

    /// The embedded fixtures that leave no more choice than `routing` does.
    pub(crate) fn fixtures(routing: Routing) -> Self {
        let folders = [&FIXTURES].into_iter().chain(FIXTURES.dirs());
        let is_json = |file: &&include_dir::File| file.path().extension().is_some_and(|ending| ending == "json");
        let mut files: Vec<_> = folders.flat_map(Dir::files).filter(is_json).collect();
        files.sort_by_key(|file| file.path());
        let case = |file: &include_dir::File| {
            let instance = Instance::from_json_up_to(&String::from_utf8_lossy(file.contents()), INSTANCE_VERSION);
            Case::new(file.path().with_extension("").display().to_string(), instance.map_err(Into::into))
        };
        let is_wanted = |instance: &Instance| match routing {
            Routing::Any => true,
            Routing::Choose => !instance.demands().iter().any(Demand::is_free),
            _ => instance.demands().iter().all(|demand| !demand.links.is_empty()),
        };
        let cases: Vec<Case> =
            files.into_iter().map(case).filter(|case| case.instance.as_ref().map_or(true, is_wanted)).collect();
        Self::new(Some(cases.len() as u64), cases.into_iter())
    }

    /// The instances in these files, folders and datasets.
    pub fn of(paths: &[PathBuf], reading: &'a Reading, observer: &'a dyn Observer) -> Self {
        let mut files = Vec::new();
        for path in paths {
            let found = files.len();
            let listed = collect(path, &mut files, observer).and_then(|()| {
                ensure!(files.len() > found, "{}: the folder holds no instance files", path.display());
                Ok(())
            });
            files.extend(listed.err().map(|error| (path.clone(), Some(error))));
        }
        let count = |path: &Path| {
            if !is_dataset(path) {
                return Some(1);
            }
            // A pipe can be read only once.
            if !path.is_file() || is_stdin(path) {
                return None;
            }
            Some(Lines::open(path).ok()?.count().max(1) as u64)
        };
        let size = files.iter().map(|(path, _)| count(path)).sum();
        let cases = files.into_iter().flat_map(move |(path, error)| -> Cases {
            let input = Input::from(&path);
            let only = |instance| Box::new(std::iter::once(Case::new(input.label(), instance)));
            match error {
                Some(error) => only(Err(error)),
                None if is_dataset(&path) => {
                    match Lines::open(&path).and_then(|lines| dataset_cases(lines, input.label(), reading)) {
                        Ok(cases) => Box::new(cases),
                        Err(error) => only(Err(error)),
                    }
                }
                None => only(reading.instance(&input, observer)),
            }
        });
        Self::new(size, cases)
    }

    /// One after the other.
    pub fn join(parts: Vec<Self>) -> Self {
        Self::new(parts.iter().map(|part| part.size).sum(), parts.into_iter().flatten())
    }
}

impl Iterator for Corpus<'_> {
    type Item = Case;

    fn next(&mut self) -> Option<Case> {
        self.cases.next()
    }
}

/// What a file holds.
pub(crate) enum Held<'a> {
    One(Box<Mapped>),
    Many(Box<Corpus<'a>>),
}

impl Reading {
    /// The one instance in a file, or else its many: it holds JSON lines if its name says so, or
    /// standard input if its lines do.
    pub(crate) fn one_or_many<'a>(&'a self, path: &Path, observer: &'a dyn Observer) -> Result<Held<'a>> {
        let input = Input::Path(path.into());
        if is_dataset(path) && self.routes == Routes::default() {
            return Lines::open(path).map(|_| Held::Many(Corpus::of(&[path.into()], self, observer).into()));
        } else if !is_stdin(path) {
            return self.mapped(&input, observer).map(Box::new).map(Held::One);
        }
        let text = input.text()?;
        let label = input.label();
        let is_object =
            |line: &str| line.starts_with('{') && serde_json::from_str::<serde::de::IgnoredAny>(line).is_ok();
        if text.content.trim().split_once('\n').is_some_and(|(first, _)| is_object(first)) {
            let cases = dataset_cases(Lines::new(std::io::Cursor::new(text.content), label.clone())?, label, self)?;
            return Ok(Held::Many(Corpus::new(None, cases).into()));
        }
        self.of_source(Source::of_text(&input, text, &self.expected(Role::Network))?, observer)
            .map(Box::new)
            .map(Held::One)
    }
}

fn dataset_cases(lines: Lines, label: String, reading: &Reading) -> Result<impl Iterator<Item = Case> + use<>> {
    ensure!(reading.routes == Routes::default(), "{label}: routing flags do not apply to a dataset");
    let mut lines = lines.peekable();
    ensure!(lines.peek().is_some(), "{label}: the dataset is empty");
    let newest = reading.newest();
    Ok(lines.zip(0..).map(move |(line, position)| Case::of_line(&label, line, position, newest)))
}

fn collect(path: &Path, files: &mut Vec<(PathBuf, Option<anyhow::Error>)>, observer: &dyn Observer) -> Result<()> {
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
        let unpacked = if is_gzipped(&entry) { entry.with_extension("") } else { entry.clone() };
        let known =
            unpacked.extension().is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
        // A link to a folder could lead in a circle.
        let is_passed_over = if entry.is_dir() { entry.is_symlink() } else { !known };
        if is_passed_over {
            observer.note(&format!("{}: passed over; to read this file, give its own path", entry.display()));
        } else if let Err(error) = collect(&entry, files, observer) {
            files.push((entry, Some(error)));
        }
    }
    Ok(())
}
