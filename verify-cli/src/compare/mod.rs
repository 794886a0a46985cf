//! Comparing methods: the runs, their statistics, and the tables and report made of them.

mod charts;
mod folder;
mod html;
mod journal;
mod merge;
pub mod paper;
mod report;
mod runs;
mod settings;
mod setup;
mod stats;
mod table;

pub use merge::merge;
pub use report::Report;
pub use runs::Contender;
pub use settings::Comparing;

use crate::Observer;
use crate::input::Corpus;
use crate::observer::message_of;
use anyhow::{Result, ensure};
use folder::{claim_folder, write};
use journal::{End, Journal};
use setup::Setup;
use sha2::{Digest, Sha256};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::Options;
use std::collections::HashSet;
use std::path::Path;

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
        ensure!(
            self.shard.is_none() || self.out.is_some(),
            message!("{} needs {}, which is what is merged", setting("shard"), setting("out"))
        );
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
                    unreadable.push(observer.describe(&error));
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
        let hint = |error| anyhow::anyhow!(message!("{}, and {} goes on", message_of(&error), setting("resume").on()));
        let resume = self.resume && has_begun;
        claim_folder(folder, self.force || resume).map_err(|error| if has_begun { hint(error) } else { error })?;
        Journal::open(folder, setup, resume)
    }
}
