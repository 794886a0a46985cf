//! A finished or interrupted comparison.

use super::paper;
use super::runs::Row;
use super::setup::Setup;
use super::stats::{self, Summary};
use super::table::Table;
use crate::exit::Exit;
use crate::text::printable;
use serde::Serialize;
use solver_core::Objective;

const MAX_WARNINGS: usize = 50;

/// A comparison. It serialises as `results.json`.
#[derive(Serialize)]
pub struct Report {
    version: u64,
    pub(super) setup: Setup,
    interrupted: bool,
    pub(super) instances: usize,
    unreadable: Vec<String>,
    pub(super) summary: Vec<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) paper: Option<Vec<paper::MixResult>>,
    pub(super) rows: Vec<Row>,
}

impl Report {
    pub(super) fn new(
        setup: Setup,
        rows: Vec<Row>,
        unreadable: Vec<String>,
        with_paper: bool,
        interrupted: bool,
    ) -> Self {
        let summary: Vec<Summary> = setup
            .methods
            .iter()
            .filter_map(|method| Summary::new(method, &rows, setup.time_limit, setup.shift))
            .collect();
        let paper = with_paper.then(|| paper::results(&setup.methods, &rows));
        Self {
            version: 1,
            instances: summary.first().map_or(0, |first| first.instances),
            setup,
            interrupted,
            unreadable,
            summary,
            paper,
            rows,
        }
    }

    /// What was interrupted, wrong or not read.
    pub fn warnings(&self) -> Vec<String> {
        let troubled = self.rows.iter().filter(|row| row.flagged || row.status == "failed");
        let mut warnings = Vec::new();
        if self.interrupted {
            warnings.push("The run was interrupted: these are the rows that were finished.".into());
        }
        warnings.extend(troubled.map(|row| format!("{} on {}: {}", row.method, row.instance, row.note)));
        warnings.extend(self.unreadable.iter().map(|error| format!("Not read: {error}")));
        if warnings.len() > MAX_WARNINGS {
            let rest = warnings.drain(MAX_WARNINGS..).count();
            warnings.push(format!("And {rest} more."));
        }
        warnings
    }

    /// The tables in one notation, a blank line apart.
    pub(super) fn tables(&self, notation: fn(&Table) -> String) -> String {
        let tables = [stats::table(&self.summary)].into_iter().chain(self.paper.as_deref().map(paper::table));
        tables.map(|table| notation(&table)).collect::<Vec<_>>().join("\n")
    }

    /// The objective of all instances, unless they have several.
    pub(super) fn objective(&self) -> Option<Objective> {
        let mut objectives = self.rows.iter().map(|row| row.objective.unwrap_or_default());
        objectives.next().filter(|&first| objectives.all(|other| other == first))
    }

    /// What the gaps and the times of the summary are.
    pub(super) fn legend(&self) -> String {
        let gaps = match self.objective() {
            Some(Objective::Blocked) => {
                "The absolute gap is the value that is blocked beyond the best proved bound, and gap % is its share of the most value that may be served."
            }
            Some(Objective::Moves) => {
                "The absolute gap is the value that is moved beyond the best proved bound, and gap % is its share of the most value that may stay."
            }
            Some(_) => {
                "The absolute gap is the excess over the best proved bound, and gap % is its share of that bound."
            }
            None => {
                "The objectives differ, so each gap is a share: of the best proved bound, or under blocked and moves of the most value that may be served or may stay."
            }
        };
        format!("{gaps} Each is a mean over the method's valid allocations. {}", self.timing())
    }

    /// Which kind of time each method has.
    fn timing(&self) -> String {
        let kinds = [
            ("solving", "Solving times, without starting and reading"),
            ("wall", "Wall times, with starting and reading"),
            ("solving or wall", "Solving times where it reports one, and else wall times"),
        ];
        let sentence = |(kind, words): (&str, &str)| {
            let methods: Vec<_> = self
                .summary
                .iter()
                .filter(|summary| summary.timing == kind)
                .map(|summary| printable(&summary.method))
                .collect();
            (!methods.is_empty()).then(|| format!("{words}: {}.", methods.join(", ")))
        };
        kinds.into_iter().filter_map(sentence).collect::<Vec<_>>().join(" ")
    }

    /// The summary as a table of text.
    pub fn text(&self) -> String {
        let of_paper = self.paper.as_ref().map_or(String::new(), |_| format!("{}\n", paper::LEGEND));
        format!("{}{of_paper}{}\n", self.tables(Table::text), self.legend().replace(". ", ".\n"))
    }

    pub(crate) fn exit(&self) -> Exit {
        let reasons = [
            (self.rows.iter().any(|row| row.flagged), Exit::Wrong),
            (!self.unreadable.is_empty(), Exit::BadInput),
            (self.interrupted, Exit::Undecided),
        ];
        reasons.into_iter().find(|reason| reason.0).map_or(Exit::Done, |reason| reason.1)
    }
}
