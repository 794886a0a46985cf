//! An instance with a choice of routes, as the searches see it.

use super::meter::Meter;
use super::network::Network;
use super::problem::{Lists, Problem, Scale};
use crate::Instance;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Route {
    pub width: i64,
    /// Ascending. For a free demand they hold a path, and perhaps more.
    pub links: Arc<[u32]>,
}

impl Route {
    pub fn new(width: i64, links: impl IntoIterator<Item = u32>) -> Self {
        let mut links: Vec<u32> = links.into_iter().collect();
        links.sort_unstable();
        links.dedup();
        Self { width, links: links.into() }
    }
}

/// Whether `route` has each of `links`.
pub(crate) fn holds(route: &[u32], links: &[u32]) -> bool {
    links.iter().all(|link| route.contains(link))
}

#[derive(Clone)]
pub(crate) struct Menu {
    /// For each demand: all its routes, or for a free one those that first fit tries.
    pub routes: Vec<Vec<Route>>,
    /// The source and target of each free demand.
    pub ends: Vec<Option<[u32; 2]>>,
    /// The demands by the width and source of the free ones, so that neighbours can share a search for paths.
    pub by_source: Vec<usize>,
    pub link_count: usize,
    pub network: Network,
}

impl Menu {
    pub fn of(instance: &Instance, scale: Scale, meter: &mut Meter) -> Self {
        let count = instance.demands().len();
        let listed = |d: usize| {
            let route =
                |(slots, links): (u64, &[usize])| Route::new(scale.width(slots), links.iter().map(|&link| link as u32));
            let mut routes: Vec<Route> = Vec::new();
            // Of two routes on the same links, the wider is never the better.
            for route in instance.candidates(d).map(route) {
                match routes.iter_mut().find(|known| known.links == route.links) {
                    Some(known) => known.width = known.width.min(route.width),
                    None => routes.push(route),
                }
            }
            routes
        };
        let mut routes: Vec<Vec<Route>> = (0..count).map(listed).collect();
        let ends: Vec<_> = (0..count).map(|d| instance.ends(d).map(|ends| ends.map(|node| node as u32))).collect();
        let network = Network::of(instance);
        let mut free: Vec<(u32, u32, usize)> =
            ends.iter().zip(0..).filter_map(|(ends, d)| ends.map(|[source, target]| (target, source, d))).collect();
        free.sort_unstable();
        for group in free.chunk_by(|a, b| a.0 == b.0) {
            let hops = network.hops_to(group[0].0, meter);
            for &(_, source, d) in group {
                let width = scale.width(instance.demands()[d].slots);
                let paths = network.first_paths(source, &hops, if meter.stopped() { 1 } else { usize::MAX });
                routes[d].extend(paths.into_iter().map(|path| Route::new(width, path)));
                meter.spend(200 * routes[d].len());
            }
        }
        let mut by_source: Vec<usize> = (0..count).collect();
        by_source.sort_by_key(|&d| ends[d].map(|ends| (routes[d][0].width, ends)));
        Self { routes, ends, by_source, link_count: instance.links().len(), network }
    }

    /// The one route of each demand of `problem`.
    pub fn of_fixed(problem: &Problem) -> Self {
        let only = |(links, &width): (&[u32], &i64)| vec![Route { width, links: links.into() }];
        let routes = problem.routes.iter().zip(&problem.widths).map(only).collect();
        let (ends, by_source) = (vec![None; problem.len()], (0..problem.len()).collect());
        Self { routes, ends, by_source, link_count: problem.users.len(), network: Network::default() }
    }

    pub fn len(&self) -> usize {
        self.routes.len()
    }

    /// The problem in which each demand is fixed to its entry in `routes`.
    pub fn routed(&self, routes: &[Route]) -> Problem {
        let links: Lists = routes.iter().map(|route| &route.links[..]).collect();
        Problem::new(routes.iter().map(|route| route.width).collect(), links.transposed(self.link_count))
    }
}
