//! Gives starts to as many demands of one routing as the ejection search can.

use crate::search::engine::budget::Budget;
use crate::search::model::{Allocation, Model, RouteOption};
use crate::search::relaxation::Duals;
use crate::search::shared::served;
use crate::search::strategies::ejection::{Tuning, Walk};
use solver_inputs::Random;

/// A try that leaves little out is made up to this many times as long. Most successes come from those.
const MOST_PROLONGING: f64 = 10.0;
/// What is left out is measured in slots, or in this part of the mean width if that is more. So the same thresholds suit
/// demands of any size.
const PARTS_OF_A_WIDTH: i64 = 10;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    tuning: Tuning,
    /// For each demand, in the shortest try.
    steps: u64,
    /// A try that leaves less than this width out is made longer.
    promising_width: f64,
}

impl Effort {
    /// For a new routing, in which most demands need a place.
    pub const THOROUGH: Self = Self { tuning: Tuning::FOR_LONGER_TRIES, steps: 80_000, promising_width: 16.0 };
    /// For a routing that differs from the last in a few routes.
    pub const QUICK: Self = Self { tuning: Tuning::FOR_SHORT_TRIES, steps: 20_000, promising_width: 8.0 };

    fn steps_for(self, demands: usize, width_out: i64) -> u64 {
        let promise = self.promising_width / width_out as f64;
        ((self.steps * demands as u64) as f64 * (promise * promise).clamp(1.0, MOST_PROLONGING)) as u64
    }
}

/// An allocation within a height, but for the demands that it leaves out.
pub(super) struct Packing {
    pub allocation: Allocation,
    out: Vec<u32>,
    pub width_out: i64,
}

impl Packing {
    /// The wider of two random demands. Half of the time they are on a link of one that is left out, of which there must be some.
    pub fn demand_to_move(&self, random: &mut Random) -> usize {
        let options = &self.allocation.options;
        let mut among: Vec<usize> = (0..options.len()).collect();
        if random.below(2) == 0 {
            let links = &options[self.out[random.index(self.out.len())] as usize].links;
            let link = links[random.index(links.len())];
            among.retain(|&d| options[d].links.has(link));
        }
        let [first, second] = [(); 2].map(|()| among[random.index(among.len())]);
        if options[first].width >= options[second].width { first } else { second }
    }
}

/// The best packing that it finds. Each demand that has the same option in `last` begins at the start that it has there.
pub(super) fn pack(
    model: &Model,
    options: Vec<RouteOption>,
    last: &Allocation,
    height: i64,
    effort: Effort,
    seed: u64,
    budget: &mut Budget,
) -> Packing {
    let served = served(&options);
    let demands = || served.iter().map(|&d| d as usize);
    let first = Allocation {
        options: demands().map(|d| options[d].clone()).collect(),
        starts: demands().map(|d| if options[d] == last.options[d] { last.starts[d] } else { height }).collect(),
    };
    let total_width: i64 = options.iter().map(|option| option.width).sum();
    let unit = (total_width / (PARTS_OF_A_WIDTH * options.len() as i64)).max(1);
    let fixed = model.with_only(first.options.iter().cloned(), height);
    budget.spend(500 * fixed.len());
    let mut walk = Walk::new(&fixed, effort.tuning, seed);
    walk.load(first, height, &Duals::default(), budget);

    let mut packing = Packing {
        allocation: Allocation { starts: vec![0; options.len()], options },
        out: Vec::new(),
        width_out: i64::MAX,
    };
    let began = budget.work();
    loop {
        let width_out = (walk.width_out() + unit - 1) / unit;
        if width_out < packing.width_out {
            packing.width_out = width_out;
            packing.out = walk.out().iter().map(|&at| served[at as usize]).collect();
            for (d, start) in demands().zip(walk.allocation().starts) {
                packing.allocation.starts[d] = start;
            }
        }
        if packing.width_out == 0 || !budget.within(began + effort.steps_for(fixed.len(), packing.width_out)) {
            return packing;
        }
        walk.make_move(budget);
    }
}
