//! Bounds from sets of demands of which only a few can use one slot: cliques, odd sets and crowds.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::units::Units;
use crate::{Instance, Violation};
use std::collections::{BTreeMap, BTreeSet};

/// The most demands in a crowd that differ in their links.
const MAX_KINDS: usize = 4_096;

/// Tests each member against 64 others at once: a clique can have 10,000 members.
pub(super) fn check_clique(instance: &Instance, members: &[usize], allowance: &Allowance) -> Checked<()> {
    let routes = instance.routes();
    let mut batch_on_link = vec![0_u64; instance.links().len()];
    for (number, batch) in members.chunks(64).enumerate() {
        allowance.spend(batch_on_link.len() / 4)?;
        batch_on_link.fill(0);
        for (bit, &d) in batch.iter().enumerate() {
            for &link in routes[d].iter() {
                batch_on_link[link] |= 1 << bit;
            }
        }
        for (position, &d) in members[number * 64..].iter().enumerate() {
            allowance.spend(2 * routes[d].len())?;
            let itself = if position < 64 { 1 << position } else { 0 };
            let met = routes[d].iter().fold(itself, |met, &link| met | batch_on_link[link]);
            if let Some(&stranger) = batch.get(met.trailing_ones() as usize) {
                let id = |d: usize| instance.demands()[d].id.clone();
                return Err(Violation::NotAClique(id(d), id(stranger)).into());
            }
        }
    }
    Ok(())
}

/// Each demand that uses two or more of `links`, with the number of pairs of them that it uses.
pub(super) fn pairs_used(instance: &Instance, links: &BTreeSet<usize>) -> Vec<(usize, u64)> {
    let pairs = |route: &Vec<usize>| route.iter().filter(|link| links.contains(link)).count() as u64 / 2;
    instance.routes().iter().map(pairs).enumerate().filter(|member| member.1 > 0).collect()
}

/// The slots that `members` need, if those that use any one slot have counts that sum to at most `per_slot`.
pub(super) fn slots_needed(instance: &Instance, members: &[(usize, u64)], per_slot: u64) -> u64 {
    let units = Units::of(instance);
    let area = |&(d, count): &(usize, u64)| u128::from(units.size(instance.demands()[d].slots)) * u128::from(count);
    let height = members.iter().map(area).sum::<u128>().div_ceil(per_slot.max(1).into());
    units.slots(height.try_into().unwrap_or(u64::MAX))
}

/// Checks that members which share none of `links` have counts that sum to at most `per_slot`.
/// With no `links`, each link counts.
pub(super) fn check_crowd(
    instance: &Instance,
    members: &[(usize, u64)],
    per_slot: u64,
    links: &BTreeSet<usize>,
    allowance: &Allowance,
) -> Checked<()> {
    let refuse = |cause: String| Err(Unconfirmed::bad(cause));
    // Members on the same links conflict, so the one with the highest count stands for them all.
    let mut kinds = BTreeMap::<BTreeSet<usize>, u64>::new();
    for &(d, count) in members {
        let route = instance.routes()[d].iter().copied().filter(|link| links.is_empty() || links.contains(link));
        let route: BTreeSet<usize> = route.collect();
        allowance.spend(100 * route.len())?;
        if route.is_empty() {
            return refuse(format!("demand \"{}\" is sure to use none of the crowd's links", instance.demands()[d].id));
        }
        let highest = kinds.entry(route).or_default();
        *highest = count.max(*highest);
    }
    if kinds.len() > MAX_KINDS {
        return Err(Unconfirmed::beyond_limit(format!("the crowd has more than {MAX_KINDS} different routes")));
    }
    let words = kinds.len().div_ceil(64);
    let mut open = vec![0_u64; words];
    let mut on_link = BTreeMap::new();
    for (kind, route) in kinds.keys().enumerate() {
        open[kind / 64] |= 1 << (kind % 64);
        for link in route.iter() {
            on_link.entry(link).or_insert_with(|| vec![0_u64; words])[kind / 64] |= 1 << (kind % 64);
        }
    }
    let counts: Vec<u64> = kinds.values().copied().collect();
    let mut apart_from = Vec::new();
    for route in kinds.keys() {
        allowance.spend((20 + words) * route.len())?;
        let mut apart = vec![u64::MAX; words];
        for link in route {
            for (apart, met) in apart.iter_mut().zip(&on_link[link]) {
                *apart &= !met;
            }
        }
        apart_from.push(apart);
    }
    let highest_count = counts.iter().copied().max().unwrap_or(0);

    // Goes through each set of kinds that share no link. An entry is the kinds that may join, and the room left.
    let mut stack = vec![(open, per_slot)];
    while let Some((open, room)) = stack.last_mut() {
        allowance.spend(30 + 2 * words)?;
        let open_count: u64 = open.iter().map(|word| u64::from(word.count_ones())).sum();
        let all_have_room = open_count * highest_count <= *room;
        let Some(word) = open.iter().position(|&word| word != 0).filter(|_| !all_have_room) else {
            stack.pop();
            continue;
        };
        let kind = word * 64 + open[word].trailing_zeros() as usize;
        open[word] &= open[word] - 1;
        let Some(room) = room.checked_sub(counts[kind]) else {
            return refuse(format!("more than {per_slot} of the crowd can use one slot"));
        };
        let open = open.iter().zip(&apart_from[kind]).map(|(open, apart)| open & apart).collect();
        stack.push((open, room));
    }
    Ok(())
}
