//! Local search on the permutation: demands that first fit leaves too high move earlier.
//!
//! It needs no conflict graph, so it serves at any size. It proves nothing.

use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::FixedRoutes;
use solver_inputs::Random;

/// The most by which chance raises a first priority, as a share of it. It makes threads differ.
const NOISE: f64 = 0.1;
/// The most by which one round raises a priority, as a share of it.
const BOOST: f64 = 0.5;
/// A priority of 0 could never rise again.
const MIN_PRIORITY: f64 = 1e-100;

pub(crate) struct Reorder<'a> {
    fixed: &'a FixedRoutes,
    first_fit: FirstFit,
    priorities: Vec<f64>,
    order: Vec<u32>,
    random: Random,
}

impl<'a> Reorder<'a> {
    pub fn new(fixed: &'a FixedRoutes, cliques: &[Vec<u32>], seed: u64) -> Self {
        let mut random = Random::new(seed);
        let all_cliques = || fixed.users.iter().chain(cliques.iter().map(Vec::as_slice));
        let highest = all_cliques().map(|clique| fixed.weight(clique)).fold(1, i64::max);
        let mut priorities = vec![0.0; fixed.len()];
        for clique in all_cliques() {
            let fullness = fixed.weight(clique) as f64 / highest as f64;
            for &d in clique {
                priorities[d as usize] += fullness * fullness * fullness * fullness;
            }
        }
        for (priority, &width) in priorities.iter_mut().zip(&fixed.widths) {
            *priority *= width as f64 * (1.0 + NOISE * random.unit());
        }
        Self { fixed, first_fit: FirstFit::for_fixed(fixed), priorities, order: fixed.input_order(), random }
    }
}

impl Searcher for Reorder<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        self.order.sort_by(|&a, &b| self.priorities[b as usize].total_cmp(&self.priorities[a as usize]));
        budget.spend(40 * self.order.len());
        let height = self.first_fit.run(self.fixed, &self.order, budget);
        incumbent.offer_starts(height, &self.first_fit.starts);
        let target = incumbent.lowest_target();
        for (d, priority) in self.priorities.iter_mut().enumerate() {
            if self.first_fit.starts[d] + self.fixed.widths[d] > target {
                *priority *= 1.0 + BOOST * self.random.unit();
            }
        }
        // Only the order counts, and without this the highest would overflow in a long run.
        let highest = self.priorities.iter().fold(f64::MIN_POSITIVE, |highest, &other| highest.max(other));
        for priority in &mut self.priorities {
            *priority = (*priority / highest).max(MIN_PRIORITY);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, with_fixed_routes};

    #[test]
    fn it_finds_most_optima_by_itself() {
        assert_finds_optima(80, with_fixed_routes, |run| {
            run.work(Reorder::new(&run.shared.model.fixed_routes(), &[], 0), 1_000_000)
        });
    }
}
