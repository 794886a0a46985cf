//! Where on each link the demands that are not pinned may lie.

use super::units::Units;
use crate::Instance;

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

    pub fn runs(&self, link: usize) -> &[Run] {
        self.runs.get(link).map_or(&[Run { from: 0, to: u64::MAX }], Vec::as_slice)
    }

    pub fn is_open(&self, link: usize, start: u64, size: u64) -> bool {
        let runs = self.runs(link);
        runs[..runs.partition_point(|run| run.from <= start)].last().is_some_and(|run| start + size <= run.to)
    }

    /// Where a demand that is pushed down past all others can come to rest, ascending.
    pub fn resting_places(&self) -> Vec<u64> {
        let mut starts: Vec<u64> = self.closed.iter().flatten().map(|range| range.high).chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
    }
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
