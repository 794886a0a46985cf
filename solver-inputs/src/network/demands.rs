//! Makes a demand of each job that has its candidates: a fixed, a listed or a free one.

use super::balance::{UsableRoute, level};
use super::candidates::RouteFinder;
use super::jobs::Job;
use super::options::Routing;
use super::provenance::{DemandProvenance, as_meta};
use solver_check::internal::Result;
use solver_check::{Choice, Demand, Mode, Name, Now, Route};

/// A job that has no route at all becomes a free demand, which is then always blocked.
pub(super) fn demands(jobs: Vec<Job>, finder: &RouteFinder) -> Result<Vec<Demand>> {
    let options = finder.options;
    let mut balanced = Vec::new().into_iter();
    if options.routing == Routing::Balanced {
        let candidates = jobs.iter().map(|job| &job.candidates[..]).filter(|own| !own.is_empty());
        balanced =
            level(&Vec::from_iter(candidates), finder.validator.fibres.names.len(), options.guard_slots).into_iter();
    }
    let mut demands = Vec::with_capacity(jobs.len());
    for mut job in jobs {
        let mut demand = if job.candidates.is_empty() || (options.routing == Routing::Any && job.given.is_empty()) {
            free(&job, finder)?
        } else {
            let chosen = balanced.next().unwrap_or(0);
            if matches!(options.routing, Routing::Shortest | Routing::Balanced) && job.today.is_none() {
                job.candidates = vec![job.candidates.swap_remove(chosen)];
            }
            on_its_candidates(&mut job, finder)?
        };
        [demand.source, demand.target] = job.ends.map(|node| Some(finder.validator.network.name(node).into()));
        demand.gbps = finder.gbps(job.request);
        demand.value = job.value.filter(|_| options.uses_values()).unwrap_or(1);
        if job.request.service.is_some() {
            demand.meta = as_meta(&DemandProvenance { gnpy: job.request.service.clone() });
        }
        demands.push(demand);
    }
    Ok(demands)
}

fn links(route: &UsableRoute, finder: &RouteFinder) -> Vec<Name> {
    route.spectra.iter().map(|&spectrum| finder.validator.fibres.names[spectrum].clone()).collect()
}

fn free(job: &Job, finder: &RouteFinder) -> Result<Demand> {
    let mut demand = Demand::new::<Name>(job.id.as_str(), 1, []);
    demand.modes = finder.modes(job.request);
    if let Some(today) = job.today {
        let route = &job.candidates[job.route_today];
        let mode = today.mode_among(&mut demand.modes, route.km.map_or(0, |km| (km * 1000.0).round() as u64))?;
        demand.now = Some(Now::new(Choice::of_path(&demand, links(route, finder), mode), today.start));
    }
    if let [Mode { slots, reach_km: None, within: None, cost: None, .. }] = demand.modes[..] {
        demand.slots = slots;
        demand.modes.clear();
    }
    Ok(demand)
}

/// It lists each mode on each candidate as a route. With only one, it is fixed, unless the user has asked for lists.
fn on_its_candidates(job: &mut Job, finder: &RouteFinder) -> Result<Demand> {
    let mut now = None;
    if let Some(today) = job.today {
        let mode = today.mode_among(&mut job.candidates[job.route_today].modes, 0)?;
        let earlier: usize = job.candidates[..job.route_today].iter().map(|route| route.modes.len()).sum();
        now = Some(Now::new(Choice::Route(earlier + mode), today.start));
    }
    let mut routes = Vec::new();
    for candidate in &job.candidates {
        for mode in &candidate.modes {
            let mut route = Route::new(mode.slots, links(candidate, finder));
            route.km = candidate.km;
            route.within = mode.within;
            route.cost = mode.cost;
            routes.push(route);
        }
    }
    if routes.len() > 1 || finder.options.routing == Routing::Choose {
        let mut demand = Demand::listed(job.id.as_str(), routes);
        demand.now = now;
        return Ok(demand);
    }
    let route = routes.swap_remove(0);
    let mut demand = Demand::new(job.id.as_str(), route.slots, route.links);
    demand.km = route.km;
    demand.within = route.within;
    demand.cost = route.cost;
    demand.now = now.map(|now| Now::new(Choice::Fixed, now.start));
    Ok(demand)
}
