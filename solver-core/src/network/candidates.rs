//! Finds the routes that each demand may take.

use super::balance::Candidate;
use super::given::Validator;
use super::paths::{Path, Towards};
use super::routing::{RouteOptions, Routing};
use super::topology::NodeFinder;
use super::traffic::{Request, Size, Traffic};
use crate::Error;
use crate::error::Result;
use std::collections::HashSet;

/// The most links in all routes together, which keeps an instance within a few GB.
const MAX_HOPS_IN_ALL: usize = 50_000_000;

/// The file's ids, and `d0`, `d1`, … by position where it gives none.
pub(crate) fn ids(traffic: &Traffic) -> impl Iterator<Item = String> {
    let given: HashSet<&String> = traffic.requests.iter().filter_map(|request| request.id.as_ref()).collect();
    traffic.requests.iter().enumerate().map(move |(index, request)| {
        request.id.clone().unwrap_or_else(|| {
            let mut id = format!("d{index}");
            while given.contains(&id) {
                id.push('\'');
            }
            id
        })
    })
}

/// A demand on its way to a route.
pub(crate) struct Job<'a> {
    pub request: &'a Request,
    pub id: String,
    pub ends: [usize; 2],
    /// Shortest first. Empty if no path joins the ends.
    pub candidates: Vec<Candidate>,
}

impl<'a> Job<'a> {
    pub fn new(request: &'a Request, id: String, nodes: &NodeFinder) -> Result<Self> {
        let mut job = Self { request, id, ends: [0; 2], candidates: Vec::new() };
        for end in 0..2 {
            job.ends[end] = nodes.find(&request.ends[end]).map_err(|cause| job.error(cause))?;
        }
        match request.size {
            Size::Gbps(rate) if !(rate.is_finite() && rate >= 0.0) => {
                Err(job.error(format!("its size is {rate}, but sizes are 0 or more")))
            }
            _ if job.ends[0] == job.ends[1] && !job.is_empty() => Err(job.error("it starts and ends at the same node")),
            _ => Ok(job),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.request.size, Size::Slots(0) | Size::Gbps(0.0))
    }

    pub fn label(&self) -> String {
        let place = self.request.place.as_ref().map_or(String::new(), |place| format!(", {place}"));
        format!("{:?} ({:?} to {:?}{place})", self.id, self.request.ends[0], self.request.ends[1])
    }

    pub fn error(&self, cause: impl ToString) -> Error {
        Error::Route { demand: self.label(), cause: cause.to_string() }
    }
}

pub(crate) struct Router<'a> {
    pub validator: Validator<'a>,
    pub options: &'a RouteOptions,
}

impl Router<'_> {
    pub fn gbps(&self, size: Size) -> Option<f64> {
        match size {
            Size::Gbps(rate) => Some(rate * self.options.scale),
            Size::Slots(_) => None,
        }
    }

    /// An undirected pair is routed from its earlier node, so that both ways take one route.
    fn oriented(&self, [source, target]: [usize; 2]) -> [usize; 2] {
        if self.options.directed || source < target { [source, target] } else { [target, source] }
    }

    pub fn find_candidates(&self, jobs: &mut [Job]) -> Result<()> {
        let mut by_target: Vec<&mut Job> = jobs.iter_mut().collect();
        by_target.sort_by_key(|job| self.oriented(job.ends)[1]);
        let mut hops = 0;
        for group in by_target.chunk_by_mut(|a, b| self.oriented(a.ends)[1] == self.oriented(b.ends)[1]) {
            let towards = self.validator.paths.towards(self.oriented(group[0].ends)[1]);
            for job in group {
                job.candidates = self.candidates(job, &towards).map_err(|cause| job.error(cause))?;
                hops += job.candidates.iter().map(|candidate| candidate.spectra.len()).sum::<usize>();
                if hops > MAX_HOPS_IN_ALL {
                    return Err(
                        job.error(format!("the routes so far exceed the limit of {MAX_HOPS_IN_ALL} links in all"))
                    );
                }
            }
        }
        Ok(())
    }

    fn candidates(&self, job: &Job, towards: &Towards) -> std::result::Result<Vec<Candidate>, String> {
        let mut paths: Vec<Path> = job
            .request
            .routes
            .iter()
            .map(|route| self.validator.follow(route, job.ends))
            .collect::<std::result::Result<_, _>>()?;
        paths.sort_by_key(|path| self.validator.paths.cost(path));
        if paths.is_empty() {
            let [source, _] = self.oriented(job.ends);
            paths =
                towards.several(source, if self.options.routing == Routing::Balanced { self.options.paths } else { 1 });
            paths.iter_mut().filter(|_| source != job.ends[0]).for_each(|path| path.reverse());
        }
        let (usable, unusable): (Vec<_>, Vec<_>) =
            paths.iter().map(|path| self.candidate(job.request, path)).partition(|candidate| candidate.is_ok());
        if usable.is_empty() { unusable } else { usable }.into_iter().collect()
    }

    fn candidate(&self, request: &Request, path: &Path) -> std::result::Result<Candidate, String> {
        if let Some(limit) = request.max_hops.filter(|&limit| path.len() as u64 > limit) {
            return Err(format!("its path has {} links, but the file allows it {limit}", path.len()));
        }
        let arcs = || path.iter().map(|&arc| &self.validator.paths.arcs[arc]);
        let km = arcs().map(|arc| arc.km).sum::<Option<f64>>().map(|km| (km * 1000.0).round() / 1000.0);
        let slots = match request.size {
            Size::Slots(slots) => slots,
            Size::Gbps(rate) => self.options.slot_table.slots(rate * self.options.scale, km)?,
        };
        Ok(Candidate { spectra: arcs().map(|arc| arc.spectrum).collect(), slots, km })
    }
}
