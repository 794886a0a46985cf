use crate::error::Result;
use crate::{Certificate, Error, Instance, Options, Violation, check_allocation};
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
    /// A proved bound.
    pub lower_bound: u64,
    /// What backs the bound.
    pub certificate: Certificate,
}

impl Answer {
    /// An allocation, with the load bound.
    pub fn new(instance: &Instance, starts: Vec<u64>) -> Self {
        Self { starts, lower_bound: instance.load_bound(), certificate: Certificate::of_load_bound(instance) }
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
    /// No allocation has a lower makespan.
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
        let Answer { starts, lower_bound, certificate } = answer;
        let rejected = |violation| Error::Rejected { method: method.to_owned(), violation };
        let makespan = check_allocation(instance, &starts).map_err(rejected)?;
        if lower_bound > makespan {
            return Err(rejected(Violation::BoundAboveMakespan { bound: lower_bound, makespan }));
        }
        certificate.check(instance, lower_bound).map_err(rejected)?;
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
            lower_bound,
            load_bound: instance.load_bound(),
            certificate,
            capacity: options.capacity,
            seconds: elapsed.as_secs_f64(),
        })
    }
}
