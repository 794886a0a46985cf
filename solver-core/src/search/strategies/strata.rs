//! Gives each width a part of the band to itself, and stacks the parts. It proves nothing.
//!
//! Among many demands, mixed widths leave gaps that nothing fits, and local search cannot undo them. Demands of one
//! width leave none, and are a far smaller problem. Each part wastes less than one width, which then matters little.

use crate::Method;
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::{allocate, compacted};
use crate::search::engine::incumbent::{Incumbent, Settings};
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::Searcher;
use crate::search::model::{Allocation, Demand, FreeDemand, Goal, Mode, Model, RouteOption};
use crate::search::shared::Shared;
use solver_inputs::Random;
use std::collections::BTreeMap;
use std::sync::Arc;

/// With fewer demands of each width on average, the parts waste more than they save.
const LEAST_DEMANDS_PER_WIDTH: usize = 150;
/// The steps for each demand of the widest part. A narrower one gains less from them, and gets fewer.
const STEPS_PER_DEMAND: f64 = 400_000.0;

/// For each width its demands, unless some demand's width depends on its route.
fn by_width(model: &Model) -> Option<BTreeMap<i64, Vec<usize>>> {
    let mut parts = BTreeMap::<i64, Vec<usize>>::new();
    for (d, demand) in model.demands.iter().enumerate() {
        let modes = demand.free.iter().flat_map(|free| &free.modes);
        let mut widths = demand.options.iter().map(|option| option.width).chain(modes.map(|mode| mode.width));
        if widths.any(|width| width != demand.narrowest()) {
            return None;
        }
        parts.entry(demand.narrowest()).or_default().push(d);
    }
    Some(parts)
}

pub(crate) fn suit(model: &Model) -> bool {
    let most_parts = model.len() / LEAST_DEMANDS_PER_WIDTH;
    model.goal == Goal::Height
        && !model.has_closed_starts()
        && most_parts >= 2
        && by_width(model).is_some_and(|parts| (2..=most_parts).contains(&parts.len()))
}

fn one_slot_wide(demand: &Demand) -> Demand {
    let narrowed = |free: &Arc<FreeDemand>| {
        let modes = free.modes.iter().map(|&mode| Mode { width: 1, ..mode }).collect();
        Arc::new(FreeDemand { modes, ..**free })
    };
    Demand {
        options: demand.options.iter().map(|option| RouteOption { width: 1, ..option.clone() }).collect(),
        free: demand.free.as_ref().map(narrowed),
    }
}

pub(crate) struct Strata<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    is_done: bool,
}

impl<'a> Strata<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64) -> Self {
        Self { shared, random: Random::new(seed), is_done: false }
    }

    /// An allocation of `demands` alone, as if each were one slot wide.
    fn solve_part(&mut self, demands: &[usize], steps: u64, settings: Settings, budget: &mut Budget) -> Allocation {
        let whole = self.shared.model;
        let band = demands.len() as i64;
        let demands = demands.iter().map(|&d| one_slot_wide(&whole.demands[d])).collect();
        let model = Model { demands, band, ceiling: band, ..whole.with_only(std::iter::empty(), band) };
        let first = allocate(&model, Vec::new(), &model.most_valuable_first(), budget);
        let nested = Incumbent::new(&model, first, 1, Reason::Search, settings.nested(self.random.bits(), None));
        budget.for_at_most(steps, |budget| (self.shared.search)(&model, &nested, Method::Auto, budget));

        nested.into_best().allocation
    }
}

impl Searcher for Strata<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let model = self.shared.model;
        if std::mem::replace(&mut self.is_done, true) {
            return;
        }
        let parts = by_width(model).expect("the table asks for this strategy only where it suits");
        let widest = parts.keys().copied().fold(1, i64::max);
        let mut allocation = incumbent.best().allocation.clone();
        let mut floor = 0;
        for (&width, demands) in parts.iter().rev() {
            let steps = STEPS_PER_DEMAND * demands.len() as f64 * (width as f64 / widest as f64).sqrt();
            let part = self.solve_part(demands, steps as u64, incumbent.settings, budget);
            for ((&d, option), start) in demands.iter().zip(&part.options).zip(&part.starts) {
                allocation.options[d] = RouteOption { width, ..option.clone() };
                allocation.starts[d] = floor + width * start;
            }
            floor += width * part.height();
        }
        incumbent.offer(compacted(model, allocation));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Sizes;
    use crate::search::testing::{on_a_ring, run};

    #[test]
    fn it_beats_first_fit_on_many_demands_of_two_widths() {
        run(&on_a_ring(12, Sizes::Widths(2, 3), 300, 1), |run| {
            assert!(suit(run.shared.model));
            let first = run.cost();
            run.work(Strata::new(run.shared, 0), 1);
            assert!(run.cost() < first, "{first:?}");
        })
        .unwrap();
    }
}
