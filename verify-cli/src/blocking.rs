//! What an allocation blocks, and which links stand in the way of that.

use crate::explain::quoted;
use crate::text::listed;
use solver_core::{Bound, Certificate, Choice, Evidence, Instance, Objective, Resource, Served, Weighted};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

pub fn blocked_demands(choices: &[Choice]) -> Vec<usize> {
    (0..choices.len()).filter(|&d| choices[d] == Choice::Blocked).collect()
}

/// Under `blocked`, the value of the demands that fit nowhere even alone. `None` too if a required demand is such.
pub fn blocked_alone(instance: &Instance) -> Option<u64> {
    if instance.objective() != Objective::Blocked {
        return None;
    }
    // With no weight on any link, each demand pays only if it has no route with room.
    let of_cost_alone =
        Certificate::weights(vec![Weighted::new(Resource::Cost(Objective::Blocked), 1)], None, Vec::new());
    match of_cost_alone.check(instance, 0) {
        Ok(Evidence::Bound(value)) if Bound::from_number(value, instance) != Bound::Infeasible => Some(value),
        _ => None,
    }
}

/// Their number and ids.
pub fn blocked_words(instance: &Instance, blocked: &[usize]) -> String {
    let ids = listed(blocked.iter().map(|&d| instance.demands()[d].id.to_string()), ", ");
    format!("{} of {} demands{}{ids}", blocked.len(), instance.demands().len(), if ids.is_empty() { "" } else { ": " })
}

/// For each link of `instance`, its slots that are occupied or that a served demand uses.
pub fn slots_taken(instance: &Instance, served: &Instance) -> Vec<u64> {
    let numbers: HashMap<_, usize> = instance.links().iter().zip(0..).collect();
    let mut taken = vec![0; instance.links().len()];
    for demand in served.demands() {
        for link in &demand.links {
            taken[numbers[link]] += demand.slots;
        }
    }
    for (taken, mut ranges) in taken.iter_mut().zip(instance.occupied_by_link()) {
        ranges.sort_unstable_by_key(|range| range.start);
        let mut counted_to = 0;
        for range in ranges {
            *taken += range.end.saturating_sub(range.start.max(counted_to));
            counted_to = counted_to.max(range.end);
        }
    }
    taken
}

/// For each blocked demand, the fullest link of its least crowded route. They are given fullest first.
pub fn links_in_the_way(instance: &Instance, served: &Served, blocked: &[usize]) -> Vec<usize> {
    let taken = slots_taken(instance, &served.instance);
    let mut links = BTreeSet::new();
    for &d in blocked {
        let fullest = |(_, route): (u64, &[usize])| route.iter().copied().max_by_key(|&link| taken[link]);
        links.extend(instance.candidates(d).filter_map(fullest).min_by_key(|&link| taken[link]));
        links.extend(instance.ends(d).and_then(|ends| fullest_on_emptiest_path(instance, ends, &taken)));
    }
    let mut links = Vec::from_iter(links);
    links.sort_by_key(|&link| Reverse(taken[link]));
    links
}

/// Grows the reached nodes by the emptiest link at their edge, until the target is among them.
fn fullest_on_emptiest_path(instance: &Instance, [source, target]: [usize; 2], taken: &[u64]) -> Option<usize> {
    let mut is_reached = vec![false; instance.exits().len()];
    let mut queue = BinaryHeap::from([Reverse((None, source))]);
    while let Some(Reverse((fullest, node))) = queue.pop() {
        if node == target {
            return fullest.map(|(_, link)| link);
        }
        if !std::mem::replace(&mut is_reached[node], true) {
            for &(link, next) in &instance.exits()[node] {
                queue.push(Reverse((fullest.max(Some((taken[link], link))), next)));
            }
        }
    }
    None
}

/// Lines that say what is blocked, and where.
pub fn describe(instance: &Instance, served: &Served, choices: &[Choice]) -> Vec<String> {
    let blocked = blocked_demands(choices);
    let mut lines = vec![format!("blocked: {}", blocked_words(instance, &blocked))];
    let links = links_in_the_way(instance, served, &blocked);
    if !links.is_empty() {
        let names = quoted(links.iter().map(|&link| &instance.links()[link]));
        lines.push(format!("the fullest links in their way: {names}"));
    }
    lines
}
