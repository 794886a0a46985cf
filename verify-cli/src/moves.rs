//! What an allocation moves, and from where to where.

use solver_core::{Choice, Instance, Name, Objective, Served, Violation};
use solver_inputs::Map;
use solver_inputs::internal::Walks;

/// A route and some slots on it.
pub struct Place {
    pub links: Vec<Name>,
    pub start: u64,
    pub slots: u64,
}

pub struct Move {
    pub demand: usize,
    pub from: Place,
    pub to: Place,
}

/// In the order of the demands. Under an objective other than `moves`, nothing counts as moved.
pub fn moves(instance: &Instance, choices: &[Choice], starts: &[u64]) -> Result<Vec<Move>, Violation> {
    if instance.objective() != Objective::Moves {
        return Ok(Vec::new());
    }
    let demands = instance.demands();
    let choice = |d: usize| choices.get(d).unwrap_or(&Choice::Fixed);
    let today = (0..demands.len()).map(|d| demands[d].now.as_ref().map_or(choice(d), |now| &now.choice).clone());
    // Under this objective each demand is served, so both have the instance's order.
    let before = Served::of(instance, &Vec::from_iter(today))?;
    let after = Served::of(instance, choices)?;
    let place = |served: &Served, d: usize, start: u64| {
        let demand = &served.instance.demands()[d];
        Place { links: demand.links.clone(), start, slots: demand.slots }
    };
    let move_of = |d: usize| {
        let now = demands[d].now.as_ref().filter(|_| demands[d].is_moved_by(choice(d), starts[d]))?;
        Some(Move { demand: d, from: place(&before, d, now.start), to: place(&after, d, starts[d]) })
    };
    Ok((0..demands.len()).filter_map(move_of).collect())
}

/// A line that counts the moves, and one for each of the first few.
pub fn describe(instance: &Instance, map: Option<&Map>, moves: &[Move]) -> Vec<String> {
    const SHOWN: usize = 50;
    let own_map = if map.is_none() { Map::of(instance) } else { None };
    let walks = Walks::new(map.or(own_map.as_ref()));
    let live = instance.demands().iter().filter(|demand| demand.now.is_some()).count();
    let at_once = if moves.len() > 1 { ", all at once: one may take the slots that another leaves" } else { "" };
    let mut lines = vec![format!("moved: {} of {live} live demands{at_once}", moves.len())];
    for Move { demand, from, to } in moves.iter().take(SHOWN) {
        let demand = &instance.demands()[*demand];
        let route = |place: &Place| match walks.nodes(demand.source.as_ref().map(Name::as_str), &place.links) {
            Some(nodes) => format!("the path {}", nodes.join(" > ")),
            None => format!("the links {}", Vec::from_iter(place.links.iter().map(Name::as_str)).join(", ")),
        };
        let slots = |place: &Place| match place.slots {
            1 => format!("slot {}", place.start),
            slots => format!("slots {}-{}", place.start, place.start + slots - 1),
        };
        let new_route = if to.links == from.links { "the same route".into() } else { route(to) };
        lines.push(format!("  {}: from {} on {} to {} on {new_route}", demand.id, slots(from), route(from), slots(to)));
    }
    if moves.len() > SHOWN {
        lines.push(format!("  and {} more, which the lightpath table marks as moved", moves.len() - SHOWN));
    }
    lines
}
