//! Where on each link the demands that are not pinned may lie.

use super::allowance::{Allowance, Checked};
use super::metered::Metered;
use super::route::ListedRoute;
use super::units::Units;
use super::weighted::Span;
use crate::Instance;
use std::collections::BTreeSet;

/// Occupied slots, or a pinned demand, in units. A demand must end at `low` or under it, or start at `high` or above.
///
/// A size holds a guard, and none is kept from occupied slots. So `low` can be above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Closed {
    /// The first start above it.
    pub high: u64,
    /// The last end under it.
    pub low: u64,
}

/// A longest stretch of a link that no closed range cuts.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub from: u64,
    pub to: u64,
}

pub(super) struct Band {
    /// For each link its closed ranges, ascending, and each once. Empty if no link has any.
    pub closed: Vec<Vec<Closed>>,
    /// For each link its runs, ascending. Empty with `closed`.
    runs: Vec<Vec<Run>>,
}

impl Band {
    pub fn of(instance: &Instance, units: Units) -> Self {
        let mut closed = Vec::new();
        let occupied = &instance.conditions().occupied;
        let mut close = |link: usize, range: Closed| {
            closed.resize(instance.links().len(), Vec::new());
            closed[link].push(range);
        };
        if !occupied.is_empty() {
            let numbers = instance.link_numbers();
            for range in occupied {
                close(numbers[&range.link], Closed { low: units.size(range.start), high: units.start(range.end()) });
            }
        }
        for (demand, route) in instance.demands().iter().zip(instance.routes()) {
            let Some(low) = demand.start.map(|slot| units.start(slot)) else { continue };
            for &link in route {
                close(link, Closed { low, high: low + units.size(demand.slots) });
            }
        }
        for ranges in &mut closed {
            ranges.sort_unstable();
            ranges.dedup();
        }
        Self { runs: closed.iter().map(|ranges| runs_between(ranges)).collect(), closed }
    }

    pub fn runs(&self, link: usize) -> Metered<'_, Run> {
        Metered::new(self.runs_of(link))
    }

    fn runs_of(&self, link: usize) -> &[Run] {
        self.runs.get(link).map_or(&[Run { from: 0, to: u64::MAX }], Vec::as_slice)
    }

    pub fn is_open(&self, link: usize, start: u64, size: u64) -> bool {
        let runs = self.runs_of(link);
        runs[..runs.partition_point(|run| run.from <= start)].last().is_some_and(|run| start + size <= run.to)
    }

    /// Whether `route` may start there within `height`, if no other demand is in the way.
    pub fn fits(&self, route: &ListedRoute, start: u64, height: u64, allowance: &Allowance) -> Checked<bool> {
        let is_within = route.span.from <= start && start + route.size <= route.span.end().min(height);
        Ok(is_within && route.links.iter(allowance)?.all(|&link| self.is_open(link, start, route.size)))
    }

    /// The lowest start from `floor` on at which `route` [fits](Self::fits). `places` has the band's resting places.
    pub fn lowest_start(
        &self,
        route: &ListedRoute,
        floor: u64,
        height: u64,
        places: &Metered<u64>,
        allowance: &Allowance,
    ) -> Checked<Option<u64>> {
        let span = Span::new(route.span.from.max(floor), route.span.to);
        for start in starts_in(span, places, allowance)? {
            if self.fits(route, start, height, allowance)? {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Where a demand that is pushed down past all others can come to rest, and the `others`, ascending.
    pub fn resting_places(&self, others: impl IntoIterator<Item = u64>) -> Metered<'static, u64> {
        let above_ranges = self.closed.iter().flatten().map(|range| range.high);
        BTreeSet::from_iter(above_ranges.chain([0]).chain(others)).into_iter().collect()
    }
}

/// Where a demand that is pushed down within `span` can come to rest, ascending: on its edge, or at one of `places`.
pub(super) fn starts_in(
    span: Span,
    places: &Metered<u64>,
    allowance: &Allowance,
) -> Checked<impl Iterator<Item = u64>> {
    let higher = places.iter(allowance)?.copied().filter(move |&place| span.from < place && place < span.end());
    Ok([span.from].into_iter().chain(higher))
}

fn runs_between(ranges: &[Closed]) -> Vec<Run> {
    // From the top down, `to` is the lowest `low` of the ranges that have been passed.
    let mut runs = Vec::<Run>::new();
    let mut to = u64::MAX;
    for range in ranges.iter().rev().chain([&Closed { high: 0, low: 0 }]) {
        match runs.last_mut() {
            Some(longer) if longer.to == to => longer.from = range.high,
            Some(last) if last.from == range.high => {}
            _ if range.high < to => runs.push(Run { from: range.high, to }),
            _ => {}
        }
        to = to.min(range.low);
    }
    runs.reverse();
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::drawn;

    #[test]
    fn a_start_is_open_exactly_where_a_demand_meets_no_occupied_slot_and_no_pin() {
        let mut verdicts = [0; 2];
        for seed in 0..300 {
            let instance = drawn(seed);
            let guard = instance.guard_slots();
            let units = Units::of(&instance);
            let band = Band::of(&instance, units);
            for (link, name) in instance.links().iter().enumerate() {
                for (start, size) in (0..8).flat_map(|start| (1..5).map(move |size| (start, size))) {
                    let first = start * (units.slots(9) - units.slots(8));
                    let end = first + units.slots(size);
                    let mut occupied = instance.conditions().occupied.iter().filter(|range| range.link == *name);
                    let mut users = instance.demands().iter().filter(|demand| demand.links.contains(name));
                    let is_open = occupied.all(|range| end <= range.start || range.end() <= first)
                        && users.all(|own| {
                            own.start.is_none_or(|pin| end + guard <= pin || pin + own.slots + guard <= first)
                        });
                    if end > first {
                        assert_eq!(band.is_open(link, start, size), is_open, "{seed} {name} {start} {size}");
                        verdicts[usize::from(is_open)] += 1;
                    }
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 1_000), "{verdicts:?}");
    }
}
