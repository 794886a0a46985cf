//! A method's answer, before and after the checker.

use crate::error::Result;
use crate::{Certificate, Choice, Error, Evidence, Instance, Options, Violation, check_allocation, check_routes};
use serde::Serialize;
use std::time::Duration;

/// What a run established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The makespan meets the lower bound.
    Optimal,
    /// There is an allocation, not proved optimal.
    Feasible,
    /// It is proved that nothing fits the capacity.
    Infeasible,
    /// Stopped with neither an allocation within the capacity nor a proof that there is none.
    Unknown,
}

impl Status {
    /// The word in a result file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// A method's answer before the checker has seen it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// One start for each demand, in input order.
    pub starts: Vec<u64>,
    /// One route for each demand, in input order. Empty if the instance has no choices.
    pub choices: Vec<Choice>,
    /// A proved bound.
    pub lower_bound: u64,
    /// What backs the bound.
    pub certificate: Certificate,
}

impl Answer {
    /// An allocation, with the load bound.
    pub fn new(instance: &Instance, starts: Vec<u64>) -> Self {
        let (lower_bound, certificate) = (instance.load_bound(), Certificate::of_load_bound(instance));
        Self { starts, choices: Vec::new(), lower_bound, certificate }
    }

    /// Takes `bound` if it is higher than the present one.
    pub fn raise_bound(&mut self, bound: u64, certificate: Certificate) {
        if bound > self.lower_bound {
            (self.lower_bound, self.certificate) = (bound, certificate);
        }
    }
}

/// A method's answer after the checker has passed it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The method's name.
    pub method: String,
    /// What was established.
    pub status: Status,
    /// The highest `start + slots`. `None` when nothing was found within the capacity.
    pub makespan: Option<u64>,
    /// One start for each demand, in input order. `None` with the makespan.
    pub starts: Option<Vec<u64>>,
    /// One route for each demand, in input order. Empty if the instance has no choices, or with no `starts`.
    pub choices: Vec<Choice>,
    /// No allocation has a lower makespan, whichever routes it chooses.
    pub lower_bound: u64,
    /// See [`Instance::load_bound`].
    pub load_bound: u64,
    /// What backs the lower bound.
    pub certificate: Certificate,
    /// The capacity that was asked for.
    pub capacity: Option<u64>,
    /// Solving time.
    pub seconds: f64,
}

impl Outcome {
    /// Runs the checker on an answer, and derives the status. Each method ends here.
    pub fn checked(
        instance: &Instance,
        options: &Options,
        method: &str,
        answer: Answer,
        elapsed: Duration,
    ) -> Result<Self> {
        let Answer { starts, choices, lower_bound, certificate } = answer;
        let rejected = |violation| Error::Rejected { method: method.to_owned(), violation };
        let routed = check_routes(instance, &choices).map_err(rejected)?;
        let makespan = check_allocation(&routed, &starts).map_err(rejected)?;
        if lower_bound > makespan {
            return Err(rejected(Violation::BoundAboveMakespan { bound: lower_bound, makespan }));
        }
        let certificate = match certificate.check(instance, lower_bound).map_err(rejected)? {
            Evidence::Undecided(_) => Certificate::Search,
            _ => certificate,
        };
        let capacity = options.capacity.unwrap_or(u64::MAX);
        let fits = makespan <= capacity;
        let status = match fits {
            true if lower_bound == makespan => Status::Optimal,
            true => Status::Feasible,
            false if lower_bound > capacity => Status::Infeasible,
            false => Status::Unknown,
        };
        Ok(Self {
            method: method.to_owned(),
            status,
            makespan: fits.then_some(makespan),
            starts: fits.then_some(starts),
            choices: if fits { choices } else { Vec::new() },
            lower_bound,
            load_bound: instance.load_bound(),
            certificate,
            capacity: options.capacity,
            seconds: elapsed.as_secs_f64(),
        })
    }
}
