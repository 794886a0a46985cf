//! A finished or interrupted comparison, and its files.

use super::runs::{Contender, Row};
use super::stats::{self, Summary};
use super::table::Table;
use super::{html, paper};
use crate::dataset::record::PROGRAM;
use crate::output::write_file;
use anyhow::Result;
use serde::Serialize;
use solver_core::Options;
use std::path::Path;

pub const ROWS_FILE: &str = "results.csv";
/// The files that [`Report::write`] makes.
pub const FILES: [&str; 4] = ["results.json", "summary.md", "summary.tex", "report.html"];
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
            Contender::Outside { name, solver } => Some((name.clone(), solver.command.clone())),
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
            format!("Times are solving times. A time-out, a failure or a flagged answer counts as {time_limit} s. The geometric mean is shifted by {shift} s."),
        ];
        sentences.extend(self.commands.iter().map(|(name, command)| format!("{name} is the command: {command}")));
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

#[derive(Serialize)]
pub struct Report {
    version: u64,
    pub setup: Setup,
    interrupted: bool,
    pub instances: usize,
    unreadable: Vec<String>,
    pub summary: Vec<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paper: Option<Vec<paper::MixResult>>,
    pub rows: Vec<Row>,
}

impl Report {
    pub fn new(setup: Setup, rows: Vec<Row>, unreadable: Vec<String>, with_paper: bool, interrupted: bool) -> Self {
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
    pub fn tables(&self, notation: fn(&Table) -> String) -> String {
        let tables = [stats::table(&self.summary)].into_iter().chain(self.paper.as_deref().map(paper::table));
        tables.map(|table| notation(&table)).collect::<Vec<_>>().join("\n")
    }

    pub fn text(&self) -> String {
        self.tables(Table::text) + &self.paper.as_ref().map_or(String::new(), |_| format!("{}\n", paper::LEGEND))
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let contents = [
            serde_json::to_string(self)? + "\n",
            self.tables(Table::markdown),
            self.tables(Table::latex),
            html::page(self)?,
        ];
        FILES.iter().zip(contents).try_for_each(|(name, content)| write_file(&folder.join(name), &content))
    }
}
