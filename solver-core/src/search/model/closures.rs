//! The slots that are closed to the demands of a model: those that are occupied, and those of pinned demands.

use super::option::{Interval, Starts, UNBOUNDED};

/// A demand must end at `low` or under it, or start at `high` or above.
///
/// A width holds its guard, and none is kept from occupied slots. So `low` can be above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Closure {
    pub high: i64,
    pub low: i64,
}

/// A longest stretch of a link that no closure cuts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub from: i64,
    pub to: i64,
}

#[derive(Clone, Default)]
pub(crate) struct Closures {
    /// For each link, ascending. Empty if no link has any.
    pub by_link: Vec<Vec<Closure>>,
    runs: Vec<Vec<Run>>,
    /// 0, and the first slot above each closure, ascending.
    resting_places: Vec<i64>,
}

impl Closures {
    pub fn new(mut by_link: Vec<Vec<Closure>>) -> Self {
        if by_link.iter().all(Vec::is_empty) {
            return Self::default();
        }
        for closures in &mut by_link {
            closures.sort_unstable();
        }
        let mut resting_places: Vec<i64> = by_link.iter().flatten().map(|closure| closure.high).chain([0]).collect();
        resting_places.sort_unstable();
        resting_places.dedup();
        Self { runs: by_link.iter().map(|closures| runs_between(closures)).collect(), by_link, resting_places }
    }

    pub fn is_empty(&self) -> bool {
        self.by_link.is_empty()
    }

    pub fn runs(&self, link: u32) -> &[Run] {
        self.runs.get(link as usize).map_or(&[Run { from: 0, to: UNBOUNDED }], Vec::as_slice)
    }

    /// A route that has any start has one of these.
    pub fn resting_places(&self) -> &[i64] {
        if self.is_empty() { &[0] } else { &self.resting_places }
    }

    pub fn is_open(&self, link: u32, start: i64, width: i64) -> bool {
        let runs = self.runs(link);
        runs.get(runs.partition_point(|run| run.to < start + width)).is_some_and(|run| run.from <= start)
    }

    /// The starts at which `width` slots are open on each of `links`.
    pub fn starts(&self, links: &[u32], width: i64) -> Starts {
        if self.is_empty() {
            return Starts::ANY;
        }
        let mut intervals = Starts::ANY.intervals().to_vec();
        for &link in links {
            intervals = self.narrowed(&intervals, link, width);
        }
        Starts::new(intervals)
    }

    /// The part of `intervals` at which `width` slots are open on `link`.
    pub fn narrowed(&self, intervals: &[Interval], link: u32, width: i64) -> Vec<Interval> {
        let mut narrowed: Vec<Interval> = Vec::new();
        let mut intervals = intervals.iter().peekable();
        let mut runs = self.runs(link).iter().peekable();
        while let (Some(interval), Some(run)) = (intervals.peek(), runs.peek()) {
            let last_in_run = if run.to == UNBOUNDED { UNBOUNDED } else { run.to - width };
            let common = Interval { first: interval.first.max(run.from), last: interval.last.min(last_in_run) };
            match narrowed.last_mut() {
                _ if common.first > common.last => {}
                Some(before) if before.last + 1 >= common.first => before.last = before.last.max(common.last),
                _ => narrowed.push(common),
            }
            if interval.last < last_in_run {
                intervals.next();
            } else {
                runs.next();
            }
        }
        narrowed
    }
}

fn runs_between(closures: &[Closure]) -> Vec<Run> {
    // For each closure, the lowest `low` of it and those after it.
    let mut ends = vec![UNBOUNDED; closures.len() + 1];
    for at in (0..closures.len()).rev() {
        ends[at] = ends[at + 1].min(closures[at].low);
    }
    let mut runs: Vec<Run> = Vec::new();
    for from in [0].into_iter().chain(closures.iter().map(|closure| closure.high)) {
        let to = ends[closures.partition_point(|closure| closure.high <= from)];
        if from < to && runs.last().is_none_or(|last| last.to < to) {
            runs.push(Run { from, to });
        }
    }
    runs
}
