//! Comparing methods: the runs, their statistics, and the tables and report made of them.

mod charts;
mod html;
mod journal;
mod merge;
pub mod paper;
mod report;
mod runs;
mod stats;
mod table;

pub use merge::merge;
pub use report::Report;
pub use runs::Contender;
pub use stats::mean;

use crate::files::{check_free, write_file};
use crate::input::Corpus;
use crate::{Observer, Shard, draw};
use anyhow::{Context, Result, ensure};
use journal::{End, Journal};
use report::Setup;
use sha2::{Digest, Sha256};
use solver_core::Options;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use table::Table;

/// The files that a report is written to, beside the rows and the charts.
const FILES: [&str; 4] = ["results.json", "summary.md", "summary.tex", "report.html"];

/// The settings of a comparison.
#[derive(serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Comparing {
    /// The methods, in the order in which they run.
    #[serde(skip)]
    pub contenders: Vec<Contender>,
    /// What the report calls the instances.
    pub inputs: Vec<String>,
    /// The shift of the geometric mean, in seconds.
    pub shift: f64,
    /// The folder for the tables, the charts and the report.
    pub out: Option<PathBuf>,
    /// Overwrites earlier results in that folder.
    pub force: bool,
    /// Keeps the instances that an earlier run into that folder has finished.
    pub resume: bool,
    /// Runs only this part of the instances, each with all methods, for [`Merging`](crate::Merging) to join.
    pub shard: Option<Shard>,
    /// Whether the instances are those of the paper's experiment.
    #[serde(skip)]
    pub(crate) paper: bool,
}

impl Default for Comparing {
    fn default() -> Self {
        Self {
            contenders: Vec::new(),
            inputs: Vec::new(),
            shift: 0.01,
            out: None,
            force: false,
            resume: false,
            shard: None,
            paper: false,
        }
    }
}

impl Comparing {
    /// Runs one method at a time. After an interrupt, the report has the rows that were finished.
    pub fn run(&self, corpus: Corpus, options: &Options, observer: &dyn Observer) -> Result<Report> {
        ensure!(!self.contenders.is_empty(), "there is no method to compare");
        ensure!(self.shift >= 0.0, "the shift must be 0 or more");
        let mut names = HashSet::new();
        for contender in &self.contenders {
            ensure!(names.insert(contender.name()), "the method {:?} is named twice", contender.name());
            if let Contender::Own(method) = contender {
                method.require()?;
            }
        }
        ensure!(self.shard.is_none() || self.out.is_some(), "--shard needs --out, which is what is merged");
        let setup = Setup::new(self, options);
        let shard = self.shard.unwrap_or_default();
        let mut journal = self.out.as_deref().map(|folder| self.open(folder, &setup)).transpose()?;
        let mut rows = Vec::new();
        let mut unreadable = Vec::new();
        let mut all_instances = Sha256::new();
        observer.begin(journal.as_ref().map_or(0, Journal::finished), corpus.size.map(|size| shard.len(size)));
        for (case, position) in corpus.take_while(|_| !options.interrupted()).zip(0..) {
            if self.shard.is_some() {
                all_instances.update(serde_json::to_string(&case.instance.as_ref().ok())?);
            }
            if !shard.holds(position) {
                continue;
            }
            let instance = match case.instance {
                Ok(instance) => instance,
                Err(error) => {
                    unreadable.push(format!("{error:#}"));
                    observer.advance();
                    continue;
                }
            };
            if let Some(earlier) =
                journal.as_mut().map(|journal| journal.earlier(&case.label, &instance)).transpose()?.flatten()
            {
                rows.extend(earlier);
                continue;
            }
            let announce = |method: &str| observer.status(&format!("{method} on {}", case.label));
            let mut finished = runs::rows_of(&case.label, case.origin, &instance, &self.contenders, options, announce)?;
            for row in &mut finished {
                row.machine = self.shard.map(|_| setup.machine.clone());
            }
            if let Some(journal) = &mut journal {
                journal.append(&instance, position, &finished, !options.interrupted())?;
            }
            rows.extend(finished);
            observer.advance();
        }
        if let Some(journal) = journal.as_mut().filter(|_| self.shard.is_some() && !options.interrupted()) {
            let instances_sha256 = format!("{:x}", all_instances.finalize());
            journal.finish(&End { instances_sha256, unreadable: unreadable.clone(), paper: self.paper })?;
        }
        let report = Report::new(setup, rows, unreadable, self.paper, options.interrupted());
        if let Some(folder) = &self.out {
            write(&report, folder, observer)?;
        }
        Ok(report)
    }

    fn open(&self, folder: &Path, setup: &Setup) -> Result<Journal> {
        let has_begun = Journal::is_in(folder);
        let hint = |error| anyhow::anyhow!("{error:#}, and --resume goes on");
        let resume = self.resume && has_begun;
        claim_folder(folder, self.force || resume).map_err(|error| if has_begun { hint(error) } else { error })?;
        Journal::open(folder, setup, resume)
    }
}

/// Makes the folder, and fails if the report would replace something without `force`.
fn claim_folder(folder: &Path, force: bool) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("{}: cannot make the folder", folder.display()))?;
    let charts = charts::NAMES.iter().flat_map(|(name, _)| ["svg", "pdf"].map(|ending| format!("{name}.{ending}")));
    for name in FILES.iter().chain([&journal::ROWS_FILE]).map(|&name| name.to_owned()).chain(charts) {
        check_free(&folder.join(name), force)?;
    }
    Ok(())
}

fn write(report: &Report, folder: &Path, observer: &dyn Observer) -> Result<()> {
    let charts = charts::all(report)?;
    let timing = report.timing();
    let contents = [
        serde_json::to_string(report)? + "\n",
        format!("{}\n{}\n", report.tables(Table::markdown), table::markdown_text(&timing)),
        format!("% {timing}\n{}", report.tables(Table::latex)),
        html::page(report, &charts),
    ];
    FILES.iter().zip(contents).try_for_each(|(name, content)| write_file(&folder.join(name), content))?;
    for ((name, _), svg) in charts::NAMES.iter().zip(&charts) {
        write_file(&folder.join(format!("{name}.svg")), svg)?;
        write_file(&folder.join(format!("{name}.pdf")), draw::pdf(svg, observer)?)?;
    }
    observer.note(&format!(
        "wrote {}, {} and three charts in {}",
        journal::ROWS_FILE,
        FILES.join(", "),
        folder.display()
    ));
    Ok(())
}
