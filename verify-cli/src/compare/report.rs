//! A finished or interrupted comparison.

use super::paper;
use super::runs::{Contender, Row};
use super::stats::{self, Summary};
use super::table::Table;
use crate::PROGRAM;
use crate::exit::Exit;
use crate::text::printable;
use serde::Serialize;
use solver_core::Options;

const MAX_WARNINGS: usize = 50;

#[derive(Serialize)]
pub struct Setup {
    program: &'static str,
    machine: String,
    inputs: Vec<String>,
    pub methods: Vec<String>,
    commands: Vec<(String, String)>,
    pub time_limit: f64,
    threads: usize,
    seed: u64,
    shift: f64,
}

impl Setup {
    pub fn new(inputs: Vec<String>, contenders: &[Contender], options: &Options, shift: f64) -> Self {
        let command = |contender: &Contender| match contender {
            Contender::Outside(name, solver) => Some((name.clone(), solver.describe())),
            Contender::Own(_) => None,
        };
        Self {
            program: PROGRAM,
            machine: machine(),
            inputs,
            methods: contenders.iter().map(|contender| contender.name().into()).collect(),
            commands: contenders.iter().filter_map(command).collect(),
            time_limit: options.time_limit.as_secs_f64(),
            threads: options.thread_count(),
            seed: options.seed,
            shift,
        }
    }

    pub fn sentences(&self) -> Vec<String> {
        let Self { program, machine, time_limit, threads, seed, shift, .. } = self;
        let mut sentences = vec![
            format!("{program} on {machine}."),
            format!("Instances: {}.", self.inputs.join(", ")),
            format!("One run at a time, each with {time_limit} s and {threads} threads; seed {seed}. Each allocation passed the checker."),
            "The optimum and the gap are judged by the best bound that a Slotproof method proved; auto is asked, untimed, when the others leave it open.".into(),
            format!("A time-out, a failure or a flagged answer counts as {time_limit} s. The geometric mean is shifted by {shift} s."),
        ];
        sentences.extend(self.commands.iter().map(|(name, command)| format!("{name} is: {command}")));
        sentences
    }
}

fn machine() -> String {
    let cpus = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpus
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
        .map_or(String::new(), |(_, name)| format!("{}, ", name.trim()));
    format!("{model}{} cores, {} {}", Options::default().thread_count(), std::env::consts::OS, std::env::consts::ARCH)
}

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
        let mut warnings: Vec<String> = self
            .interrupted
            .then(|| "The run was interrupted: these are the rows that were finished.".into())
            .into_iter()
            .collect();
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

    /// Which kind of time each method has.
    pub(super) fn timing(&self) -> String {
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
        let legend = self.paper.as_ref().map_or(String::new(), |_| format!("{}\n", paper::LEGEND));
        format!("{}{legend}{}\n", self.tables(Table::text), self.timing())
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
