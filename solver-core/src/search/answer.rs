//! Turns what a search found into the instance's own slots and names.

use super::engine::board::Board;
use super::engine::menu::Route;
use super::engine::meter::Meter;
use super::engine::network::Network;
use super::engine::problem::Scale;
use super::engine::reason::{Crowd, Reason, Row, Stack};
use crate::{Answer, Certificate, Choice, Instance, Name, Resource, Rounding, Weighted};

pub(super) fn answer(instance: &Instance, board: &Board, scale: Scale) -> Answer {
    let best = board.best();
    let mut answer = Answer::new(instance, best.starts.iter().map(|&start| scale.start_in_slots(start)).collect());
    let network = Network::of(instance);
    answer.choices = best.routes.iter().enumerate().map(|(d, route)| choice(instance, &network, d, route)).collect();
    if !matches!(best.reason, Reason::Load) {
        answer.raise_bound(scale.makespan_in_slots(board.bound()), certificate(instance, &best.reason));
    }
    answer
}

/// A route of the instance that lies within `route`.
fn choice(instance: &Instance, network: &Network, d: usize, route: &Route) -> Choice {
    let within = |link: u32| route.links.binary_search(&link).is_ok();
    if let Some(ends) = instance.ends(d) {
        let (ends, toll) = (ends.map(|node| node as u32), |link| within(link).then_some(1.0));
        let path = network.cheapest(ends, toll, |_| 0.0, &mut Meter::unlimited());
        return Choice::Path(link_names(instance, &path.unwrap_or_default()));
    }
    let same_links =
        |links: &[usize]| links.len() == route.links.len() && links.iter().all(|&link| within(link as u32));
    let narrowest =
        instance.candidates(d).zip(0..).filter(|((_, links), _)| same_links(links)).min_by_key(|found| found.0.0);
    match narrowest {
        Some((_, index)) if !instance.demands()[d].routes.is_empty() => Choice::Route(index),
        _ => Choice::Fixed,
    }
}

pub(super) fn certificate(instance: &Instance, reason: &Reason) -> Certificate {
    match reason {
        Reason::Load => Certificate::of_load_bound(instance),
        Reason::Clique(members) => Certificate::Clique { demands: ids(instance, members) },
        Reason::Crowd { crowd: Crowd { odd_set: Some(links), .. }, .. } => {
            Certificate::OddSet { links: link_names(instance, links) }
        }
        Reason::Crowd { crowd, links } => {
            let runs = crowd.members.chunk_by(|a, b| a == b);
            let (members, mut counts): (Vec<u32>, Vec<u32>) = runs.map(|run| (run[0], run.len() as u32)).unzip();
            counts.retain(|_| members.len() < crowd.members.len());
            let (demands, links) = (ids(instance, &members), link_names(instance, links));
            Certificate::Crowd { demands, counts, per_slot: crowd.lanes as u32, links }
        }
        Reason::Weights(rows) => {
            let weighted = |&(Row { ref stack, step, skip }, weight): &(Row, u32)| {
                let resource = match stack {
                    Stack::Link(link) => Resource::Link(instance.links()[*link as usize].clone()),
                    Stack::Clique(sets) => Resource::Clique(sets.iter().map(|set| link_names(instance, set)).collect()),
                    Stack::OddSet(links) => Resource::OddSet(link_names(instance, links)),
                };
                let rounding = (skip > 0).then_some(Rounding { step: step as u64, skip: skip as u64 });
                Weighted { resource, weight, rounding }
            };
            Certificate::Weights { weights: rows.iter().map(weighted).collect() }
        }
        Reason::Search => Certificate::Search,
    }
}

pub(super) fn ids(instance: &Instance, demands: &[u32]) -> Vec<Name> {
    demands.iter().map(|&d| instance.demands()[d as usize].id.clone()).collect()
}

fn link_names(instance: &Instance, links: &[u32]) -> Vec<Name> {
    links.iter().map(|&link| instance.links()[link as usize].clone()).collect()
}
