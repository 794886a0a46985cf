//! Rows beyond the links: cliques of routes, odd sets, and roundings.

use crate::Rule;
use crate::options::Rules;
use crate::random::Random;
use crate::search::bounds::cliques::heavy_cliques;
use crate::search::bounds::odd_sets::odd_set_crowd;
use crate::search::bounds::triples::heavy_triples;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::menu::{Menu, Route, holds};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Crowd, Row, Stack};
use std::cmp::Reverse;
use std::sync::Arc;

/// Shares of a width are counted in these parts of a height.
const RESOLUTION: f64 = 1e6;
/// An excess under this share of the height is not worth a row.
pub(super) const LEAST_EXCESS: f64 = 2e-4;
const CLIQUES_AT_ONCE: usize = 4;
const CLIQUE_MOVES: usize = 30;
/// The lanes of each try at an odd set.
const ODD_SET_TRIES: [i64; 8] = [2, 2, 2, 2, 2, 3, 3, 4];
const MAX_SETS: usize = 512;
const MAX_STEPS_TRIED: usize = 40;

/// A route, and the share of its demand that takes it.
pub(super) type Share<'a> = (&'a Route, f64);

/// A clique that holds each of `members`, which conflict in pairs, and as many other routes as it can.
pub(super) fn clique_around<'a>(
    menu: &Menu,
    members: impl Iterator<Item = &'a Route>,
    meter: &mut Meter,
) -> Option<Stack> {
    let meet = |a: &[u32], b: &[u32]| a.iter().any(|link| b.contains(link));
    let mut members: Vec<&Route> = members.collect();
    members.sort_by_key(|route| route.links.len());
    let mut others: Vec<&Route> = menu.routes.iter().flatten().collect();
    others.sort_by_key(|route| (Reverse(route.width), route.links.len()));
    let mut sets: Vec<Vec<u32>> = Vec::new();
    for Route { links, .. } in members.into_iter().chain(others) {
        if sets.iter().all(|set| meet(set, links)) && !sets.iter().any(|set| holds(links, set)) {
            sets.push(links.to_vec());
        }
        meter.spend(40 + 4 * sets.len());
        if sets.len() > MAX_SETS {
            return None;
        }
    }
    // A smaller set is held by more routes.
    let mut uses = vec![0; menu.link_count];
    sets.iter().flatten().for_each(|&link| uses[link as usize] += 1);
    for at in 0..sets.len() {
        let mut rarest_first = sets[at].clone();
        rarest_first.sort_by_key(|&link| uses[link as usize]);
        for link in rarest_first {
            let rest: Vec<u32> = sets[at].iter().copied().filter(|&other| other != link).collect();
            if sets.iter().all(|set| meet(set, &rest)) {
                sets[at] = rest;
            }
            meter.spend(40 + 4 * sets.len());
        }
    }
    sets.sort();
    sets.dedup();
    let minimal = sets.iter().filter(|&set| !sets.iter().any(|other| other != set && holds(set, other)));
    Some(Stack::Clique(Arc::new(minimal.cloned().collect())))
}

/// Cliques, or else an odd set, that the shares fill beyond `target`.
pub(super) fn overfull_stacks(
    menu: &Menu,
    shares: &[Share],
    target: i64,
    rules: Rules,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<Stack> {
    let part = |&(route, share): &Share| Route {
        width: (route.width as f64 * share * RESOLUTION / target as f64) as i64,
        ..route.clone()
    };
    let problem = menu.routed(&shares.iter().map(part).collect::<Vec<_>>());
    let full = (RESOLUTION * (1.0 + LEAST_EXCESS)) as i64;
    meter.spend(200 * shares.len());
    let mut cliques =
        if rules.has(Rule::Cliques) { heavy_triples(&problem, full, CLIQUES_AT_ONCE, meter) } else { Vec::new() };
    if cliques.is_empty() && shares.len() <= MAX_GRAPH_DEMANDS {
        let graph = ConflictGraph::new(&problem, meter);
        cliques = heavy_cliques(&problem, &graph, rules, CLIQUE_MOVES.min(shares.len()), random, meter);
    }
    let overfull = cliques.iter().filter(|clique| problem.weight(clique) > full).take(CLIQUES_AT_ONCE);
    let mut stacks: Vec<Stack> = overfull
        .filter_map(|clique| clique_around(menu, clique.iter().map(|&at| shares[at as usize].0), meter))
        .collect();
    if stacks.is_empty() && rules.has(Rule::Crowds) {
        let odd_sets = ODD_SET_TRIES.into_iter().filter_map(|lanes| odd_set_crowd(&problem, lanes, random, meter));
        stacks.extend(odd_sets.filter(|crowd| crowd.bound > full).max().as_ref().and_then(odd_set_of));
    }
    stacks
}

pub(super) fn odd_set_of(crowd: &Crowd) -> Option<Stack> {
    let mut links = crowd.odd_set.clone()?;
    links.sort_unstable();
    Some(Stack::OddSet(links.into()))
}

/// By how much `users` exceed the row's limit, as a share of that. Each share counts the lanes that it takes.
pub(super) fn excess(row: &Row, users: &[Share], target: i64) -> f64 {
    let load: f64 = users.iter().map(|(route, share)| row.rounded(route.width) as f64 * share).sum();
    let limit = row.limit(target) as f64;
    (load - limit) / limit.max(1.0)
}

/// The rounding of `stack` that its `users` exceed most, if they exceed one.
pub(super) fn broken_rounding(stack: &Stack, users: &[Share], target: i64, meter: &mut Meter) -> Option<Row> {
    let widths = users.iter().map(|user| user.0.width);
    let mut steps: Vec<i64> = widths.flat_map(|width| [width, width / 2]).filter(|&step| step > 1).collect();
    steps.sort_unstable_by_key(|&step| Reverse(step));
    steps.dedup();
    steps.truncate(MAX_STEPS_TRIED);
    meter.spend((20 + 6 * steps.len()) * users.len());
    let rows = steps.into_iter().map(|step| Row { stack: stack.clone(), step, skip: target % step });
    let broken =
        rows.map(|row| (excess(&row, users, target), row)).filter(|row| row.0 > LEAST_EXCESS && row.1.skip > 0);
    broken.max_by(|a, b| a.0.total_cmp(&b.0)).map(|row| row.1)
}
