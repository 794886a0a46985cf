//! Cliques from three links: two demands that each use two of the three share one.

use crate::search::engine::budget::Budget;
use crate::search::engine::graph::set_bits;
use crate::search::model::FixedRoutes;

/// Only the busiest links are tried. It must not exceed the 64 bits of a mask.
const BUSIEST: usize = 48;

/// Three links as bits, and the weight of their clique.
struct Triple {
    links: u64,
    weight: i64,
}

/// The heaviest such cliques that weigh more than `above`, at most `count`, heaviest first.
pub(crate) fn heavy_triples(fixed: &FixedRoutes, mut above: i64, count: usize, budget: &mut Budget) -> Vec<Vec<u32>> {
    let mut links = fixed.busiest_links();
    links.truncate(BUSIEST);
    let mut masks = vec![0_u64; fixed.len()];
    for (bit, &link) in links.iter().enumerate() {
        for &d in &fixed.users[link] {
            masks[d as usize] |= 1 << bit;
        }
    }
    let size = links.len();
    let mut shared = vec![0; size * size];
    for (&mask, &width) in masks.iter().zip(&fixed.widths) {
        for a in set_bits(&[mask]) {
            for gap in set_bits(&[mask >> a]) {
                shared[a as usize * size + (a + gap) as usize] += width;
            }
        }
        budget.spend(mask.count_ones().pow(2) as usize);
    }

    let mut heaviest: Vec<Triple> = Vec::new();
    for (a, b) in (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b))) {
        for c in b + 1..size {
            let pairs = [shared[a * size + b], shared[a * size + c], shared[b * size + c]];
            let counted_by_pair: i64 = pairs.iter().sum();
            if counted_by_pair <= above || pairs.contains(&0) || budget.stopped() {
                continue;
            }
            let triple = 1 << a | 1 << b | 1 << c;
            let users = &fixed.users[links[c]];
            let on_all: i64 = users
                .iter()
                .filter(|&&d| masks[d as usize] & triple == triple)
                .map(|&d| fixed.widths[d as usize])
                .sum();
            budget.spend(users.len());
            let weight = counted_by_pair - 2 * on_all;
            // If one pair of the links adds no demand of its own, the clique lies on the third link.
            if weight > above && !pairs.contains(&on_all) {
                heaviest
                    .insert(heaviest.partition_point(|other| other.weight >= weight), Triple { links: triple, weight });
                heaviest.truncate(count);
                above = heaviest.get(count - 1).map_or(above, |lightest| lightest.weight);
            }
        }
    }
    let members =
        |triple: u64| (0..fixed.len() as u32).filter(|&d| (masks[d as usize] & triple).count_ones() >= 2).collect();
    heaviest.into_iter().map(|triple| members(triple.links)).collect()
}
