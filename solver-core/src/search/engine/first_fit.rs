//! First fit: each demand in turn takes the lowest start that is free on its links.
//!
//! Some order gives an optimum: in the order of an optimal allocation's starts, first fit places no demand higher.

use super::any_path::AnyPath;
use super::budget::Budget;
use super::spectrum::Spectrum;
use crate::search::model::{Allocation, Demand, FixedRoutes, Goal, Model, RouteOption, Shape};

pub(crate) struct FirstFit {
    spectrum: Spectrum,
    /// For each link, the first slot above its demands.
    tops: Vec<i64>,
    /// Once the budget has stopped, the rest are stacked on top, which is valid and quick but not first fit.
    is_hurried: bool,
    pub starts: Vec<i64>,
    /// For each demand that is placed, the first slot above it.
    ends: Vec<i64>,
    /// `None` until it is needed.
    any_path: Option<AnyPath>,
}

impl FirstFit {
    fn new(widths: impl ExactSizeIterator<Item = i64>, link_count: usize) -> Self {
        let starts = vec![0; widths.len()];
        Self {
            spectrum: Spectrum::new(widths, link_count),
            tops: vec![0; link_count],
            is_hurried: false,
            ends: starts.clone(),
            starts,
            any_path: None,
        }
    }

    pub fn for_fixed(fixed: &FixedRoutes) -> Self {
        Self::new(fixed.widths.iter().copied(), fixed.users.len())
    }

    fn lowest_start(&mut self, shape @ Shape { links, starts, .. }: Shape, budget: &mut Budget) -> i64 {
        self.is_hurried = self.is_hurried || budget.stopped();
        if self.is_hurried {
            return starts.next_from(links.iter().map(|&link| self.tops[link as usize]).fold(0, i64::max));
        }
        self.spectrum.lowest_start(shape, budget)
    }

    fn place(&mut self, d: usize, Shape { links, width, .. }: Shape, start: i64) {
        self.starts[d] = start;
        self.ends[d] = start + width;
        if let Some(any_path) = &mut self.any_path {
            any_path.add_resting_place(start + width);
        }
        for &link in links {
            self.tops[link as usize] = self.tops[link as usize].max(start + width);
        }
        if !self.is_hurried {
            self.spectrum.occupy(links, start, width);
        }
    }

    /// Fills `starts` for the demands in `order`, and returns their height.
    pub fn run(&mut self, fixed: &FixedRoutes, order: &[u32], budget: &mut Budget) -> i64 {
        self.spectrum.clear();
        self.tops.fill(0);
        self.is_hurried = false;
        for &d in order {
            let shape = fixed.shape(d as usize);
            let start = self.lowest_start(shape, budget);
            self.place(d as usize, shape, start);
        }
        self.tops.iter().copied().fold(0, i64::max)
    }

    /// The cheapest option that fits the band; of those the one that ends lowest; and of those the earliest.
    fn best_option(&mut self, model: &Model, demand: &Demand, budget: &mut Budget) -> (RouteOption, i64) {
        let mut best = None;
        for option in &demand.options {
            let start = if option.is_blocked() { 0 } else { self.lowest_start(option.shape(), budget) };
            let end = start + option.width;
            let rank = if end > model.band { (i64::MAX, end) } else { (option.cost, end) };
            if best.is_none_or(|(lowest, _, _)| rank < lowest) {
                best = Some((rank, option, start));
            }
        }
        let (_, option, start) = best.expect("each demand has an option");
        let has_failed = option.is_blocked() || start + option.width > model.band;
        let other = if has_failed && !self.is_hurried { self.any_path(model, demand, budget) } else { None };
        other.unwrap_or_else(|| (option.clone(), start))
    }

    /// A free demand is left out only if no path at all has room for it.
    fn any_path(&mut self, model: &Model, demand: &Demand, budget: &mut Budget) -> Option<(RouteOption, i64)> {
        let free = demand.free.as_ref()?;
        let any_path = self.any_path.get_or_insert_with(|| AnyPath::new(model, self.ends.iter().copied()));
        let option = any_path.find(model, free, &self.spectrum, budget)?;
        let start = self.lowest_start(option.shape(), budget);
        Some((option, start))
    }
}

/// A demand's place in an earlier allocation.
pub(crate) struct Placement {
    pub demand: usize,
    pub option: RouteOption,
    pub start: i64,
}

impl Placement {
    pub fn all_of(Allocation { options, starts }: Allocation) -> Vec<Self> {
        let entries = options.into_iter().zip(starts).enumerate();
        entries.map(|(demand, (option, start))| Self { demand, option, start }).collect()
    }
}

/// Keeps each `earlier` placement that still holds, and then gives the other demands in `order` their best option.
pub(crate) fn allocate(model: &Model, earlier: Vec<Placement>, order: &[u32], budget: &mut Budget) -> Allocation {
    let mut first_fit = FirstFit::new(model.demands.iter().map(Demand::narrowest), model.link_count);
    let mut options: Vec<Option<RouteOption>> = vec![None; model.len()];
    for Placement { demand, option, start } in earlier {
        let is_allowed = start + option.width <= model.band && option.starts.next_from(start) == start;
        if options[demand].is_none() && is_allowed && first_fit.spectrum.is_free(&option.links, start, option.width) {
            first_fit.place(demand, option.shape(), start);
            options[demand] = Some(option);
        }
    }
    for d in order.iter().map(|&d| d as usize) {
        if options[d].is_none() {
            let (option, start) = first_fit.best_option(model, &model.demands[d], budget);
            first_fit.place(d, option.shape(), start);
            options[d] = Some(option);
        }
    }
    Allocation { options: options.into_iter().flatten().collect(), starts: first_fit.starts }
}

/// The demands in the order of these starts.
pub(crate) fn lowest_first(starts: &[i64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..starts.len() as u32).collect();
    order.sort_by_key(|&d| starts[d as usize]);
    order
}

/// The same options, each pushed down as far as it goes. Under a cost, what is blocked is then tried again.
pub(crate) fn compacted(model: &Model, Allocation { options, starts }: Allocation) -> Allocation {
    let budget = &mut Budget::unlimited();
    let mut first_fit = FirstFit::new(options.iter().map(|option| option.width), model.link_count);
    for d in lowest_first(&starts).into_iter().map(|d| d as usize).filter(|&d| !options[d].is_blocked()) {
        let start = first_fit.lowest_start(options[d].shape(), budget);
        first_fit.place(d, options[d].shape(), start);
    }
    let mut allocation = Allocation { options, starts: Vec::new() };
    if model.goal != Goal::Height {
        for (d, option) in allocation.options.iter_mut().enumerate().filter(|(_, option)| option.is_blocked()) {
            let start;
            (*option, start) = first_fit.best_option(model, &model.demands[d], budget);
            first_fit.place(d, option.shape(), start);
        }
    }
    allocation.starts = first_fit.starts;
    allocation
}
