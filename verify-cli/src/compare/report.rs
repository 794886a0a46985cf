//! A finished or interrupted comparison.

use super::paper;
use super::runs::{Contender, Row};
use super::stats::{self, Summary};
use super::table::Table;
use crate::exit::Exit;
use crate::text::printable;
use crate::{Comparing, PROGRAM, Shard};
use serde::{Deserialize, Serialize};
use solver_core::Options;

const MAX_WARNINGS: usize = 50;

#[derive(Clone, Serialize, Deserialize)]
pub struct Setup {
    program: String,
    pub machine: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    inputs: Vec<String>,
    pub methods: Vec<String>,
    commands: Vec<(String, String)>,
    pub time_limit: f64,
    threads: usize,
    seed: u64,
    shift: f64,
}

impl Setup {
    pub fn new(&Comparing { ref inputs, ref contenders, shift, shard, .. }: &Comparing, options: &Options) -> Self {
        let command = |contender: &Contender| match contender {
            Contender::Outside(name, solver) => Some((name.clone(), solver.describe())),
            Contender::Own(_) => None,
        };
        Self {
            program: PROGRAM.into(),
            // Only a cluster's machines need their names.
            machine: host_name()
                .filter(|_| shard.is_some())
                .map_or_else(machine, |host| format!("{host}: {}", machine())),
            shard,
            inputs: inputs.clone(),
            methods: contenders.iter().map(|contender| contender.name().into()).collect(),
            commands: contenders.iter().filter_map(command).collect(),
            time_limit: options.time_limit.as_secs_f64(),
            threads: options.thread_count(),
            seed: options.seed,
            shift,
        }
    }

    /// The first setting that makes its runs unlike those of `other`, apart from those that are `let_be`.
    pub fn difference(&self, other: &Self, let_be: &[&str]) -> Option<String> {
        let keys = ["program", "inputs", "methods", "commands", "time_limit", "threads", "seed", "shard"];
        let own = serde_json::json!(self);
        let other = serde_json::json!(other);
        let key = keys.into_iter().find(|&key| !let_be.contains(&key) && own[key] != other[key])?;
        Some(format!("{key} is {}, not {}", own[key], other[key]))
    }

    /// Makes it the set-up of all shards, on whose machines these rows ran.
    pub fn join_machines<'a>(&mut self, rows: impl Iterator<Item = &'a Row>) {
        let machines: std::collections::BTreeSet<&str> = rows.filter_map(|row| row.machine.as_deref()).collect();
        if !machines.is_empty() {
            self.machine = Vec::from_iter(machines).join("; ");
        }
        self.shard = None;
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
        sentences.extend(self.shard.map(|shard| format!("This is only shard {}.", String::from(shard))));
        sentences.extend(self.commands.iter().map(|(name, command)| format!("{name} is: {command}")));
        sentences
    }
}

fn host_name() -> Option<String> {
    let name = std::fs::read_to_string("/proc/sys/kernel/hostname").ok().or_else(|| std::env::var("HOSTNAME").ok())?;
    Some(name.trim().to_owned())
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
