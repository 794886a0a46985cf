//! Cliques from three links: two demands that each use two of the three share one.

use crate::search::engine::graph::set_bits;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;

/// Only the busiest links are tried. It must not exceed the 64 bits of a mask.
const BUSIEST: usize = 48;

/// The heaviest such cliques that weigh more than `above`, at most `count`, heaviest first.
pub(crate) fn heavy_triples(problem: &Problem, mut above: i64, count: usize, meter: &mut Meter) -> Vec<Vec<u32>> {
    let mut links = problem.busiest_links();
    links.truncate(BUSIEST);
    let mut masks = vec![0_u64; problem.len()];
    for (bit, &link) in links.iter().enumerate() {
        problem.users[link].iter().for_each(|&d| masks[d as usize] |= 1 << bit);
    }
    let size = links.len();
    let mut shared = vec![0; size * size];
    for (&mask, &width) in masks.iter().zip(&problem.widths) {
        for a in set_bits(&[mask]) {
            set_bits(&[mask >> a]).for_each(|gap| shared[a as usize * size + (a + gap) as usize] += width);
        }
        meter.spend(mask.count_ones().pow(2) as usize);
    }

    let mut heaviest: Vec<(i64, u64)> = Vec::new();
    for (a, b) in (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b))) {
        for c in b + 1..size {
            let pairs = [shared[a * size + b], shared[a * size + c], shared[b * size + c]];
            let counted_by_pair: i64 = pairs.iter().sum();
            if counted_by_pair <= above || pairs.contains(&0) || meter.stopped() {
                continue;
            }
            let triple = 1 << a | 1 << b | 1 << c;
            let users = &problem.users[links[c]];
            let on_all: i64 = users
                .iter()
                .filter(|&&d| masks[d as usize] & triple == triple)
                .map(|&d| problem.widths[d as usize])
                .sum();
            meter.spend(users.len());
            let weight = counted_by_pair - 2 * on_all;
            // If one pair of the links adds no demand of its own, the clique lies on the third link.
            if weight > above && !pairs.contains(&on_all) {
                heaviest.insert(heaviest.partition_point(|other| other.0 >= weight), (weight, triple));
                heaviest.truncate(count);
                above = heaviest.get(count - 1).map_or(above, |lightest| lightest.0);
            }
        }
    }
    let members =
        |triple: u64| (0..problem.len() as u32).filter(|&d| (masks[d as usize] & triple).count_ones() >= 2).collect();
    heaviest.into_iter().map(|(_, triple)| members(triple)).collect()
}
