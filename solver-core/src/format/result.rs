//! The result file: written from an outcome, and read as a claim from any solver.

use super::Meta;
use super::json::{self, Object, Whole};
use crate::error::Result;
use crate::evidence::distinct_indices;
use crate::{Certificate, Choice, Error, Instance, Name, Outcome, Status, Violation, check_allocation, check_routes};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// An outcome in the form of a result file, ready for `serde_json`.
#[derive(Debug, Serialize)]
pub struct ResultFile<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    method: &'a str,
    status: Status,
    optimum_over: &'static str,
    makespan: Option<u64>,
    lower_bound: u64,
    load_bound: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<u64>,
    seconds: f64,
    certificate: &'a Certificate,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a Meta>,
    allocation: Option<Vec<PlacementOut<'a>>>,
}

#[derive(Debug, Serialize)]
struct PlacementOut<'a> {
    id: &'a Name,
    #[serde(skip_serializing_if = "Option::is_none")]
    route: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    links: Option<&'a [Name]>,
    start: u64,
}

/// For a fixed demand `route` and `links` are unknown keys, and may hold anything.
#[derive(Clone, Debug, Deserialize)]
struct Placement {
    id: Name,
    route: Option<Box<RawValue>>,
    links: Option<Box<RawValue>>,
    start: serde_json::Number,
}

impl<'a> ResultFile<'a> {
    /// Pairs the outcome's starts and routes with the ids of the instance that it solves.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Self {
        let placement = |(d, (demand, &start)): (usize, (&'a crate::Demand, &u64))| {
            let (route, links) = match outcome.choices.get(d) {
                Some(Choice::Route(index)) => (Some(*index), None),
                Some(Choice::Path(links)) => (None, Some(&links[..])),
                _ => (None, None),
            };
            PlacementOut { id: &demand.id, route, links, start }
        };
        let placements = |starts: &Vec<u64>| instance.demands().iter().zip(starts).enumerate().map(placement).collect();
        Self {
            name: instance.name(),
            method: &outcome.method,
            status: outcome.status,
            optimum_over: instance.optimum_over(),
            makespan: outcome.makespan,
            lower_bound: outcome.lower_bound,
            load_bound: outcome.load_bound,
            capacity: outcome.capacity,
            seconds: outcome.seconds,
            certificate: &outcome.certificate,
            meta: instance.meta(),
            allocation: outcome.starts.as_ref().map(placements),
        }
    }
}

#[derive(Deserialize)]
struct ClaimIn {
    status: Option<String>,
    makespan: Option<Whole>,
    lower_bound: Option<f64>,
    load_bound: Option<Whole>,
    capacity: Option<Whole>,
    seconds: Option<f64>,
    certificate: Option<Certificate>,
    allocation: Option<Vec<Object<Placement>>>,
}

/// What a result file says. None of it is trusted until it is checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The status, if it gives one of the four.
    pub status: Option<Status>,
    /// The stated makespan.
    pub makespan: Option<u64>,
    /// The stated bound, rounded up if it is fractional.
    pub lower_bound: Option<u64>,
    /// The stated load bound.
    pub load_bound: Option<u64>,
    /// The capacity that the run was given.
    pub capacity: Option<u64>,
    /// The stated solving time.
    pub seconds: Option<f64>,
    /// What is said to back the bound.
    pub certificate: Option<Certificate>,
    allocation: Option<Vec<Placement>>,
}

impl Claim {
    /// Reads a result file. Unknown keys are ignored.
    pub fn from_json(text: &str) -> Result<Self> {
        let file: ClaimIn = json::parse(text.trim_start_matches('\u{feff}'))?;
        let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
        let status = file
            .status
            .and_then(|word| statuses.into_iter().find(|status| word.trim().eq_ignore_ascii_case(status.name())));
        if file.allocation.is_none() && !matches!(status, Some(Status::Infeasible | Status::Unknown)) {
            return Err(Error::input("allocation", "missing: a result lists an id and a start for each demand"));
        }
        let number = |value: Option<Whole>| value.map(|whole| whole.0);
        Ok(Self {
            status,
            makespan: number(file.makespan),
            // MIP solvers report bounds such as 6.0000001.
            lower_bound: file.lower_bound.map(|bound| (bound - 1e-4).ceil() as u64),
            load_bound: number(file.load_bound),
            capacity: number(file.capacity),
            seconds: file.seconds,
            certificate: file.certificate,
            allocation: file.allocation.map(|list| list.into_iter().map(|object| object.0).collect()),
        })
    }

    /// The starts in the instance's order, if each demand is listed once. They may still clash.
    pub fn starts(&self, instance: &Instance) -> std::result::Result<Option<Vec<u64>>, Violation> {
        let Some(allocation) = &self.allocation else { return Ok(None) };
        if allocation.is_empty() && matches!(self.status, Some(Status::Infeasible | Status::Unknown)) {
            return Ok(None);
        }
        let mut starts = vec![None; instance.demands().len()];
        let indices = distinct_indices(instance, allocation.iter().map(|placement| &placement.id))?;
        for (index, Placement { id, start, .. }) in indices.into_iter().zip(allocation) {
            let bad_start = || Violation::BadStart { demand: id.clone(), start: start.to_string() };
            starts[index] = Some(json::whole(start).ok_or_else(bad_start)?);
        }
        let given = starts.iter().zip(instance.demands());
        given
            .map(|(start, demand)| start.ok_or_else(|| Violation::MissingDemand(demand.id.clone())))
            .collect::<std::result::Result<_, _>>()
            .map(Some)
    }

    /// The routes that it states, in the instance's order. [`check_routes`] says what is wrong with them.
    pub fn choices(&self, instance: &Instance) -> std::result::Result<Vec<Choice>, Violation> {
        let Some(allocation) = self.allocation.as_ref().filter(|_| instance.has_choices()) else {
            return Ok(Vec::new());
        };
        fn read<T: serde::de::DeserializeOwned>(value: &Option<Box<RawValue>>) -> Option<T> {
            serde_json::from_str(value.as_ref()?.get()).ok()
        }
        let mut choices = vec![Choice::Fixed; instance.demands().len()];
        let indices = distinct_indices(instance, allocation.iter().map(|placement| &placement.id))?;
        for (d, placement) in indices.into_iter().zip(allocation) {
            let stated = match &instance.demands()[d] {
                demand if demand.is_free() => read(&placement.links).map(Choice::Path),
                demand if demand.routes.is_empty() => None,
                _ => read(&placement.route).and_then(|Whole(index)| index.try_into().ok()).map(Choice::Route),
            };
            choices[d] = stated.unwrap_or(Choice::Fixed);
        }
        Ok(choices)
    }

    /// Checks the allocation and its routes, if there is one, and the makespan stated for it. Returns that makespan.
    pub fn check_allocation(&self, instance: &Instance) -> std::result::Result<Option<u64>, Violation> {
        let Some(starts) = self.starts(instance)? else { return Ok(None) };
        let actual = check_allocation(&*check_routes(instance, &self.choices(instance)?)?, &starts)?;
        match self.makespan {
            Some(claimed) if claimed != actual => Err(Violation::WrongMakespan { claimed, actual }),
            _ => Ok(Some(actual)),
        }
    }

    /// Checks that the status and the bounds fit each other and the checked `makespan`.
    /// Returns the bound that the result asserts, outright or through its status.
    pub fn check_consistency(&self, instance: &Instance, makespan: Option<u64>) -> std::result::Result<u64, Violation> {
        let wrong_status = |why: String| Err(Violation::WrongStatus(why));
        // A lower figure is still a bound: another solver may leave the guards out of it.
        // With a choice of routes the word has no one meaning, so another solver's figure is let be.
        let actual = instance.load_bound();
        if let Some(claimed) = self.load_bound.filter(|&claimed| claimed > actual && !instance.has_choices()) {
            return Err(Violation::WrongLoadBound { claimed, actual });
        }
        match (self.status, makespan, self.lower_bound, self.capacity) {
            (_, Some(makespan), Some(bound), _) if bound > makespan => {
                Err(Violation::BoundAboveMakespan { bound, makespan })
            }
            (Some(Status::Optimal), Some(makespan), Some(bound), _) if bound < makespan => {
                wrong_status(format!("optimal, with bound {bound} under makespan {makespan}"))
            }
            (_, Some(makespan), _, Some(capacity)) if makespan > capacity => {
                wrong_status(format!("makespan {makespan} exceeds capacity {capacity}"))
            }
            (Some(Status::Optimal), Some(makespan), ..) => Ok(makespan),
            (Some(Status::Infeasible), Some(_), ..) => wrong_status("infeasible, with a valid allocation".into()),
            (Some(Status::Infeasible), _, _, None) => wrong_status("infeasible, with no capacity".into()),
            (Some(Status::Infeasible), _, Some(bound), Some(capacity)) if bound <= capacity => {
                wrong_status(format!("infeasible, with bound {bound} within capacity {capacity}"))
            }
            (Some(Status::Infeasible), _, None, Some(capacity)) => Ok(capacity.saturating_add(1)),
            (_, _, bound, _) => Ok(bound.unwrap_or(0)),
        }
    }
}
