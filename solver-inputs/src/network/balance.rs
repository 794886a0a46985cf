//! Chooses among candidate routes so that the load is level.

use solver_check::Mode;
use std::cmp::Reverse;

const MAX_PASSES: usize = 8;

/// A route that a demand may take.
pub(crate) struct UsableRoute {
    pub spectra: Vec<usize>,
    /// Each width that it may have there, with its window and its price. The narrowest is first.
    pub modes: Vec<Mode>,
    pub km: Option<f64>,
}

impl UsableRoute {
    fn slots(&self) -> u64 {
        self.modes[0].slots
    }
}

/// For each demand, the index of its route. Widest first, each moves to the candidate that adds
/// least to the sum of the loads' eighth powers, until none moves. It is a heuristic.
pub(crate) fn level(demands: &[&[UsableRoute]], spectra: usize, guard_slots: u64) -> Vec<usize> {
    // Sums and products only: each platform rounds them alike.
    let penalty = |load: f64| (0..3).fold(load, |power, _| power * power);
    let width = |candidate: &UsableRoute| candidate.slots() as f64 + guard_slots as f64;
    let mut order: Vec<usize> = (0..demands.len()).collect();
    order.sort_by_key(|&d| Reverse(demands[d][0].slots()));
    let mut loads = vec![0.0; spectra];
    let mut chosen: Vec<Option<usize>> = vec![None; demands.len()];
    for _ in 0..MAX_PASSES {
        let before = chosen.clone();
        for &d in &order {
            if let Some(current) = chosen[d].map(|index| &demands[d][index]) {
                for &link in current.spectra.iter() {
                    loads[link] -= width(current);
                }
            }
            let added = |candidate: &UsableRoute| {
                candidate
                    .spectra
                    .iter()
                    .map(|&link| penalty(loads[link] + width(candidate)) - penalty(loads[link]))
                    .sum::<f64>()
            };
            let Some((index, best)) = demands[d].iter().enumerate().min_by(|a, b| added(a.1).total_cmp(&added(b.1)))
            else {
                continue;
            };
            for &link in best.spectra.iter() {
                loads[link] += width(best);
            }
            chosen[d] = Some(index);
        }
        if chosen == before {
            break;
        }
    }
    chosen.into_iter().flatten().collect()
}
