//! The result file, as it is written from an outcome.

use super::entry::EntryOut;
use crate::{Certificate, Choice, Instance, Meta, Name, Objective, Outcome, Status, StrategyStats};
use serde::Serialize;

/// An outcome in the form of a result file, ready for `serde_json`.
#[derive(Debug, Serialize)]
pub struct ResultFile<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    method: &'a str,
    status: Status,
    optimum_over: &'static str,
    #[serde(flatten)]
    costs: Option<Costs<'a>>,
    makespan: Option<u64>,
    lower_bound: u64,
    load_bound: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<u64>,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a [StrategyStats]>,
    certificate: &'a Certificate,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a Meta>,
    allocation: Option<Vec<EntryOut<'a>>>,
}

/// The keys that the result of an instance of version 3 or later has too.
#[derive(Debug, Serialize)]
struct Costs<'a> {
    objective: Objective,
    cost: Option<u64>,
    blocked: Vec<&'a Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moved: Option<Vec<&'a Name>>,
}

impl<'a> ResultFile<'a> {
    /// Pairs the outcome's starts and routes with the ids of the instance that it solves.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Self {
        let mut entries = Vec::new();
        let mut blocked = Vec::new();
        for (d, (demand, &start)) in instance.demands().iter().zip(outcome.starts.iter().flatten()).enumerate() {
            match outcome.choices.get(d).unwrap_or(&Choice::Fixed) {
                Choice::Blocked => blocked.push(&demand.id),
                choice => entries.push(EntryOut::new(Some(&demand.id), choice, start)),
            }
        }
        let moved = instance.moved(&outcome.choices, outcome.starts.as_deref().unwrap_or_default());
        let moved = (instance.objective() == Objective::Moves).then(|| moved.map(|demand| &demand.id).collect());
        let costs = Costs { objective: instance.objective(), cost: outcome.cost, blocked, moved };
        Self {
            name: instance.name(),
            method: &outcome.method,
            status: outcome.status,
            optimum_over: instance.optimum_over(),
            costs: instance.results_state_cost().then_some(costs),
            makespan: outcome.makespan,
            lower_bound: outcome.lower_bound,
            load_bound: outcome.load_bound,
            capacity: outcome.capacity,
            seconds: outcome.seconds,
            stats: outcome.stats.as_deref(),
            certificate: &outcome.certificate,
            meta: instance.meta(),
            allocation: outcome.starts.is_some().then_some(entries),
        }
    }
}
