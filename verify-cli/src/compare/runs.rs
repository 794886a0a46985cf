//! Runs each contender on one instance, checks the answers, and holds them against each other.

use crate::cross_check::Bounds;
use crate::gap::{BlockingRatio, Gap};
use crate::input::Origin;
use crate::methods::{Method, ilp, rejected_by_checker};
use crate::outside::{Judgement, Reply, Solver, Verdict};
use crate::text::{csv_text, optional};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use solver_core::{Instance, Objective, Options, Outcome};
use std::time::Instant;

/// A method in a comparison.
#[non_exhaustive]
pub enum Contender {
    /// One of Slotproof's.
    Own(Method),
    /// Another solver, under a name.
    Outside(String, Box<dyn Solver>),
}

impl Contender {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Own(method) => method.name(),
            Self::Outside(name, _) => name,
        }
    }
}

/// One method on one instance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub instance: String,
    pub method: String,
    /// A result's status, `failed`, or the verdict on an outside solver.
    pub status: String,
    /// Of a valid allocation.
    pub makespan: Option<u64>,
    /// As the method claims it.
    pub lower_bound: Option<u64>,
    pub load_bound: u64,
    /// The highest bound that a method of ours proved.
    pub best_bound: u64,
    /// The makespan of the best valid allocation of any method.
    pub best_makespan: Option<u64>,
    pub seconds: f64,
    /// Whether `seconds` is the wall time of an outside solver that reports no solving time.
    pub wall_time: bool,
    pub timed_out: bool,
    /// Whether its answer is invalid, or contradicts another.
    pub flagged: bool,
    pub note: String,
    /// Of a dataset's record: what `--record` picks it by.
    pub index: Option<u64>,
    /// The instance's own.
    pub name: Option<String>,
    /// Of a dataset's record: what `generate` makes it from.
    pub seed: Option<u64>,
    /// Where the objective is not the makespan: its name, the row's cost and the lowest of any method.
    /// The bounds are then on the cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_cost: Option<u64>,
    /// Of a valid allocation, over the best bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    /// Of a valid allocation, under the objective `blocked`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocking_ratio: Option<BlockingRatio>,
    /// Where it ran, if the comparison is in shards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine: Option<String>,
}

impl Row {
    pub const COLUMNS: [&str; 23] = [
        "instance",
        "method",
        "status",
        "makespan",
        "lower_bound",
        "load_bound",
        "best_bound",
        "best_makespan",
        "seconds",
        "timed_out",
        "flagged",
        "note",
        "index",
        "name",
        "seed",
        "objective",
        "cost",
        "best_cost",
        "machine",
        "absolute_gap",
        "relative_gap",
        "blocking_by_count",
        "blocking_by_value",
    ];

    pub fn csv_cells(&self) -> [String; Self::COLUMNS.len()] {
        [
            csv_text(&self.instance),
            csv_text(&self.method),
            self.status.clone(),
            optional(self.makespan),
            optional(self.lower_bound),
            self.load_bound.to_string(),
            self.best_bound.to_string(),
            optional(self.best_makespan),
            self.seconds.to_string(),
            self.timed_out.to_string(),
            self.flagged.to_string(),
            csv_text(&self.note),
            optional(self.index),
            csv_text(self.name.as_deref().unwrap_or_default()),
            optional(self.seed),
            self.objective.unwrap_or_default().name().into(),
            optional(self.value()),
            optional(self.best_value()),
            csv_text(self.machine.as_deref().unwrap_or_default()),
            optional(self.gap().map(|gap| gap.absolute)),
            optional(self.gap().and_then(|gap| gap.relative)),
            optional(self.blocking_ratio.map(|ratio| ratio.by_count)),
            optional(self.blocking_ratio.map(|ratio| ratio.by_value)),
        ]
    }

    /// What the objective makes of its allocation.
    pub fn value(&self) -> Option<u64> {
        self.cost.or(self.makespan)
    }

    pub fn best_value(&self) -> Option<u64> {
        self.best_cost.or(self.best_makespan)
    }

    /// An older journal stores no gap, and not the value that a gap under `blocked` is a share of.
    pub fn gap(&self) -> Option<Gap> {
        let whole = if self.objective == Some(Objective::Blocked) { 0 } else { self.best_bound };
        self.gap.or_else(|| Some(Gap::out_of(self.value()?.saturating_sub(self.best_bound), whole)))
    }

    pub fn proved(&self) -> bool {
        matches!(self.status.as_str(), "optimal" | "infeasible") && !self.flagged
    }
}

enum Run {
    Own(Result<Outcome>, f64),
    Outside(Reply),
}

/// One row for each contender that finished before any interrupt.
pub fn rows_of(
    label: &str,
    origin: Option<Origin>,
    instance: &Instance,
    contenders: &[Contender],
    options: &Options,
    announce: impl Fn(&str),
) -> Result<Vec<Row>> {
    let mut runs = Vec::new();
    for contender in contenders {
        // An earlier run of HiGHS may still be stopping, and must not take a core from this one.
        ilp::wait_until_idle(options);
        announce(contender.name());
        let began = Instant::now();
        let run = match contender {
            Contender::Own(method) => Run::Own(method.solve(instance, options), began.elapsed().as_secs_f64()),
            Contender::Outside(_, solver) => Run::Outside(solver.run(instance, options)?),
        };
        if options.interrupted() {
            break;
        }
        runs.push(run);
    }
    ilp::wait_until_idle(options);
    let reference = reference(instance, contenders, &runs, options)?;
    let blank = |contender: &Contender| Row {
        instance: label.into(),
        index: origin.map(|origin| origin.index),
        name: instance.name().map(String::from),
        seed: origin.and_then(|origin| origin.seed),
        method: contender.name().into(),
        load_bound: instance.load_bound(),
        best_bound: reference.lower_bound,
        objective: Some(instance.objective()).filter(|&objective| objective != Objective::Makespan),
        ..Row::default()
    };
    let mut rows: Vec<Row> = contenders
        .iter()
        .zip(runs)
        .map(|(contender, run)| fill(blank(contender), run, instance, reference, options))
        .collect();
    let mut best = ("auto".to_owned(), reference.cost, reference.makespan);
    for row in rows.iter().rev() {
        if row.value().is_some_and(|value| value <= best.1.unwrap_or(value)) {
            best = (row.method.clone(), row.value(), row.makespan);
        }
    }
    let (holder, best_value, best_makespan) = best;
    for row in &mut rows {
        row.best_makespan = best_makespan;
        row.best_cost = row.objective.and(best_value);
        row.gap = row.value().map(|cost| Gap::new(instance, cost, row.best_bound));
        row.timed_out |= !row.proved() && row.seconds >= 0.98 * options.time_limit.as_secs_f64();
        if let Some((bound, best)) = row.lower_bound.zip(best_value).filter(|(bound, best)| bound > best) {
            row.flagged = true;
            row.note = format!("contradiction: it claims a bound of {bound}, but {holder} allocates within {best}");
        }
    }
    Ok(rows)
}

/// The best bounds of our own methods. If they leave the optimum open, `auto` is asked, untimed.
fn reference(instance: &Instance, contenders: &[Contender], runs: &[Run], options: &Options) -> Result<Bounds> {
    let own = runs
        .iter()
        .filter_map(|run| if let Run::Own(Ok(outcome), _) = run { Some(Bounds::of(outcome)) } else { None })
        .reduce(Bounds::tighter);
    let asked = contenders.iter().any(|contender| matches!(contender, Contender::Own(Method::AUTO)));
    match own {
        Some(own) if asked || own.is_decided() => Ok(own),
        _ => Ok(own.into_iter().fold(Bounds::of(&Method::AUTO.solve(instance, options)?), Bounds::tighter)),
    }
}

fn fill(row: Row, run: Run, instance: &Instance, reference: Bounds, options: &Options) -> Row {
    match run {
        Run::Own(Ok(Outcome { status, lower_bound, makespan, cost, seconds, choices, .. }), _) => Row {
            blocking_ratio: cost.and(BlockingRatio::of(instance, &choices)),
            status: status.name().into(),
            makespan,
            cost: row.objective.and(cost),
            lower_bound: Some(lower_bound),
            seconds,
            ..row
        },
        Run::Own(Err(error), seconds) => Row {
            status: "failed".into(),
            seconds,
            flagged: rejected_by_checker(&error),
            note: format!("{error:#}"),
            ..row
        },
        Run::Outside(reply) => {
            let Judgement { verdict, reason, makespan, cost, claimed_bound, .. } =
                Judgement::new(instance, &reply, reference, options);
            let flagged = verdict.exit() == crate::exit::Exit::Wrong;
            let status = match makespan {
                Some(_) if !flagged => {
                    if claimed_bound == cost.or(makespan) {
                        "optimal"
                    } else {
                        "feasible"
                    }
                }
                _ => verdict.name(),
            };

            let claim = reply.claim.ok();
            let choices = makespan.and(claim.as_ref()).and_then(|claim| claim.choices(instance).ok());
            // Its own figure leaves out start-up and reading, as ours does.
            let own = claim.and_then(|claim| claim.seconds).filter(|own| (0.0..=reply.wall_seconds).contains(own));
            let note = if flagged || matches!(verdict, Verdict::Undecided | Verdict::TimeOut) {
                reason
            } else {
                String::new()
            };
            Row {
                status: status.into(),
                makespan,
                cost: row.objective.and(cost),
                lower_bound: claimed_bound,
                blocking_ratio: choices.and_then(|choices| BlockingRatio::of(instance, &choices)),
                seconds: own.unwrap_or(reply.wall_seconds),
                wall_time: own.is_none(),
                timed_out: verdict == Verdict::TimeOut,
                flagged,
                note,
                ..row
            }
        }
    }
}
