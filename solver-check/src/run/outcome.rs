//! A method's answer, before and after the checker.

use crate::error::Result;
use crate::{
    Bound, Certificate, Choice, Error, Evidence, Instance, Objective, Options, StrategyStats, Violation, check_solution,
};
use serde::Serialize;
use std::time::Duration;

/// What a run established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The allocation's cost meets the lower bound.
    Optimal,
    /// There is an allocation, not proved optimal.
    Feasible,
    /// It is proved that nothing fits the capacity or the band.
    Infeasible,
    /// The run stopped before it found an allocation within the capacity or the band, or proved that there is none.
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
    /// A blocked demand's is 0. Empty if no allocation was found.
    pub starts: Vec<u64>,
    /// One route for each demand, in input order. Empty if the instance has no choices.
    pub choices: Vec<Choice>,
    /// A proved bound on the cost, as the number that a file holds for it. [`bound`](Self::bound) reads it.
    pub lower_bound: u64,
    /// What backs the bound.
    pub certificate: Certificate,
    /// What each strategy has done, if the options ask for that and the method has any.
    pub stats: Vec<StrategyStats>,
}

impl Answer {
    /// An allocation, with what the load bound shows.
    pub fn new(instance: &Instance, starts: Vec<u64>) -> Self {
        let lower_bound = Bound::from_makespan(instance.load_bound(), instance).to_number(instance);
        Self {
            starts,
            choices: Vec::new(),
            lower_bound,
            certificate: Certificate::of_load_bound(instance),
            stats: Vec::new(),
        }
    }

    /// What is proved.
    pub fn bound(&self, instance: &Instance) -> Bound {
        Bound::from_number(self.lower_bound, instance)
    }

    /// Replaces the answer's bound and certificate, if `bound` is higher than the present bound.
    pub fn raise_bound(&mut self, bound: u64, certificate: Certificate) {
        if bound > self.lower_bound {
            self.lower_bound = bound;
            self.certificate = certificate;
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
    /// The highest `start + slots`. `None` when nothing was found within the capacity or the band.
    pub makespan: Option<u64>,
    /// The value of the instance's objective, which by default is the makespan. It is `None` whenever `makespan` is.
    pub cost: Option<u64>,
    /// One start for each demand, in input order. It is `None` whenever `makespan` is.
    pub starts: Option<Vec<u64>>,
    /// One route for each demand, in input order. Empty if the instance has no choices, or with no `starts`.
    pub choices: Vec<Choice>,
    /// No allocation has a lower cost, whichever routes it chooses.
    pub lower_bound: u64,
    /// See [`Instance::load_bound`].
    pub load_bound: u64,
    /// What backs the lower bound.
    pub certificate: Certificate,
    /// The capacity that was asked for.
    pub capacity: Option<u64>,
    /// Solving time.
    pub seconds: f64,
    /// What each strategy has done, in the order in which they began. `None` unless [`Options::stats`] is set.
    pub stats: Option<Vec<StrategyStats>>,
}

impl Outcome {
    /// What is proved.
    pub fn bound(&self, instance: &Instance) -> Bound {
        Bound::from_number(self.lower_bound, instance)
    }
    /// Runs the checker on an answer, and derives the status. Every method passes its answer through this function.
    pub fn checked(
        instance: &Instance,
        options: &Options,
        method: &str,
        answer: Answer,
        elapsed: Duration,
    ) -> Result<Self> {
        let Answer { starts, choices, lower_bound, certificate, stats } = answer;
        let rejected = |violation| Error::Rejected { method: method.to_owned(), violation };
        let figures = if starts.is_empty() && !instance.demands().is_empty() {
            None
        } else {
            Some(check_solution(instance, &choices, &starts).map_err(rejected)?)
        };
        if let Some(figures) = figures.filter(|figures| lower_bound > figures.cost) {
            return Err(rejected(Violation::bound_above(instance, lower_bound, figures.cost)));
        }
        let certificate = match certificate.check(instance, lower_bound).map_err(rejected)? {
            Evidence::Undecided(_) => Certificate::Search,
            _ => certificate,
        };
        let capacity = options.capacity.filter(|_| instance.objective() == Objective::Makespan).unwrap_or(u64::MAX);
        let figures = figures.filter(|figures| figures.makespan <= capacity);
        let fits = figures.is_some();
        let bound = Bound::from_number(lower_bound, instance);
        let status = match figures {
            Some(figures) if figures.cost == lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None if bound.refutes(capacity) => Status::Infeasible,
            None => Status::Unknown,
        };
        Ok(Self {
            method: method.to_owned(),
            status,
            makespan: figures.map(|figures| figures.makespan),
            cost: figures.map(|figures| figures.cost),
            starts: fits.then_some(starts),
            choices: if fits { choices } else { Vec::new() },
            lower_bound: bound.to_number(instance),
            load_bound: instance.load_bound(),
            certificate,
            capacity: options.capacity,
            seconds: elapsed.as_secs_f64(),
            stats: options.stats.then_some(stats),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mentions, fixed, instance, with};
    use serde_json::json;

    /// Three demands that conflict in pairs, with the optimum 6 and the load bound 4.
    fn checked(band: u64, capacity: Option<u64>, change: impl FnOnce(&mut Answer)) -> Result<Outcome> {
        let instance = instance(with(fixed(&[(2, "xy"), (2, "yz"), (2, "zx")]), json!({"band": band})));
        let mut answer = Answer::new(&instance, vec![0, 2, 4]);
        change(&mut answer);
        let mut options = Options::default();
        options.capacity = capacity;
        Outcome::checked(&instance, &options, "test", answer, Duration::ZERO)
    }

    fn prove_6(answer: &mut Answer) {
        answer.raise_bound(6, Certificate::Clique { demands: ["0", "1", "2"].map(Into::into).into() });
    }

    #[test]
    fn the_status_follows_from_the_allocation_and_the_bound() {
        let status = |band, capacity, change: fn(&mut Answer)| checked(band, capacity, change).unwrap().status;
        assert_eq!(status(9, None, |_| ()), Status::Feasible);
        assert_eq!(status(9, None, prove_6), Status::Optimal);
        assert_eq!(status(9, Some(6), prove_6), Status::Optimal);
        assert_eq!(status(9, Some(5), prove_6), Status::Infeasible);
        assert_eq!(status(9, Some(4), |_| ()), Status::Unknown);
        assert_eq!(status(4, None, |answer| answer.starts.clear()), Status::Unknown);
        assert_eq!(status(3, None, |answer| answer.starts.clear()), Status::Infeasible);
    }

    #[test]
    fn a_false_answer_is_rejected() {
        let rejection = |change: fn(&mut Answer)| checked(9, None, change).unwrap_err();
        assert_mentions(rejection(|answer| answer.starts[1] = 1), "both use slot 1");
        assert_mentions(rejection(|answer| answer.lower_bound = 5), "supports a bound of 4");
        assert_mentions(rejection(|answer| answer.raise_bound(7, Certificate::Search)), "above the makespan 6");
    }
}
