//! Which demands each slice of the band has.

use crate::search::engine::budget::Budget;
use crate::search::model::{Allocation, Demand, Model, RouteOption};
use crate::search::strategies::ejection::{MAX_HEIGHT, MAX_SLIDING};
use solver_inputs::Random;
use std::collections::VecDeque;

/// A slice is at least this many times as high as the widest demand.
const LEAST_WIDTHS_PER_SLICE: i64 = 8;
/// The relaxation of one slice gives the first duals. That of so many gives nearly the whole's, in a second or two.
const SLICES_IN_A_SAMPLE: usize = 8;

/// The number of slices. Under 2, the strategy does not suit the model.
pub(crate) fn count(model: &Model) -> usize {
    // Smaller slices lose more at their edges, and in larger ones the demands could not slide.
    let wanted = model.len().div_ceil(MAX_SLIDING);
    if wanted < 2 || model.has_closed_starts() || model.demands.iter().any(|demand| demand.blocked().is_none()) {
        return 0;
    }
    let widest = model.demands.iter().map(Demand::narrowest).fold(1, i64::max);
    let count = (wanted as i64).min(model.band / (LEAST_WIDTHS_PER_SLICE * widest));
    if model.band > count * MAX_HEIGHT { 0 } else { count as usize }
}

pub(super) struct Slice {
    floor: i64,
    pub height: i64,
    /// Those that it serves, or before its first visit, all that it was dealt.
    pub demands: Vec<usize>,
    /// How many blocked demands it has left to the others. It tries as many on its next visit.
    given_up: usize,
    pub visits: u32,
}

/// All threads work on one deal, each on another slice.
pub(crate) struct Deal {
    /// The slices that no thread is visiting, in the order of their next visits.
    waiting: VecDeque<Slice>,
    /// Each demand is in its slice, or else blocked.
    pub(super) whole: Allocation,
    given_up: Vec<usize>,
    /// Those that are still to be appraised. The smallest is last in the list, and is taken first.
    pub(super) samples: Vec<Slice>,
}

impl Deal {
    pub(super) fn new(model: &Model, budget: &mut Budget) -> Self {
        let count = count(model);
        // Demands that are alike come one after another, and so go to different slices.
        let mut order = Vec::from_iter(0..model.len());
        order.sort_by_key(|&d| {
            let demand = &model.demands[d];
            (&demand.options[0].links, demand.narrowest(), demand.blocked().map(|blocked| blocked.cost))
        });
        budget.spend(500 * model.len());
        let part = |index: usize, count: usize| {
            let edge = |index: usize| (i128::from(model.band) * index as i128 / count as i128) as i64;
            let demands = order[index..].iter().copied().step_by(count).collect();
            Slice { floor: edge(index), height: edge(index + 1) - edge(index), demands, given_up: 0, visits: 0 }
        };
        Self {
            waiting: (0..count).map(|index| part(index, count)).collect(),
            samples: vec![part(0, count.div_ceil(SLICES_IN_A_SAMPLE)), part(0, count)],
            whole: Allocation { options: model.demands.iter().map(blocked).collect(), starts: vec![0; model.len()] },
            given_up: Vec::new(),
        }
    }

    /// The next slice with some blocked demands to try, and where its demands are within it.
    pub(super) fn take(&mut self, random: &mut Random) -> Option<(Slice, Allocation)> {
        let mut slice = self.waiting.pop_front()?;
        for _ in 0..slice.given_up {
            slice.demands.push(self.given_up.swap_remove(random.index(self.given_up.len())));
        }
        let options = slice.demands.iter().map(|&d| self.whole.options[d].clone()).collect();
        let starts = slice.demands.iter().map(|&d| (self.whole.starts[d] - slice.floor).max(0)).collect();
        Some((slice, Allocation { options, starts }))
    }

    pub(super) fn put_back(&mut self, mut slice: Slice, Allocation { options, starts }: Allocation) {
        for ((&d, option), start) in slice.demands.iter().zip(options).zip(starts) {
            self.whole.starts[d] = if option.is_blocked() { 0 } else { slice.floor + start };
            self.whole.options[d] = option;
        }
        let before = self.given_up.len();
        self.given_up.extend(slice.demands.extract_if(.., |&mut d| self.whole.options[d].is_blocked()));
        slice.given_up = self.given_up.len() - before;
        slice.visits += 1;
        self.waiting.push_back(slice);
    }
}

pub(super) fn blocked(demand: &Demand) -> RouteOption {
    demand.blocked().expect("the table asks for slices only where each demand may be blocked").clone()
}
