//! How a comparison was run, and on what machine.

use super::Comparing;
use super::runs::{Contender, Row};
use crate::{PROGRAM, Shard};
use serde::{Deserialize, Serialize};
use solver_core::Options;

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
    pub shift: f64,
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
