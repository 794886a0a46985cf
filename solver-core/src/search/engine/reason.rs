//! Why no allocation is lower than a bound, in the searches' own numbers.

use super::menu::{Route, holds};
use super::problem::Problem;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Load,
    Clique(Vec<u32>),
    /// With `links`, the conflicts on those alone make it a crowd.
    Crowd {
        crowd: Crowd,
        links: Vec<u32>,
    },
    Weights(Vec<(Row, u32)>),
    Search,
}

impl Reason {
    /// The same reason, found for the part `demands` of `whole`.
    pub fn in_whole(&self, whole: &Problem, demands: &[u32]) -> Self {
        let renumber = |items: &[u32], numbers: &[u32]| items.iter().map(|&item| numbers[item as usize]).collect();
        match self {
            Self::Clique(members) => Self::Clique(renumber(members, demands)),
            Self::Crowd { crowd, links } => {
                let used = whole.links_of(demands);
                let odd_set = crowd.odd_set.as_ref().map(|set| renumber(set, &used));
                let crowd = Crowd { members: renumber(&crowd.members, demands), odd_set, ..*crowd };
                Self::Crowd { crowd, links: renumber(links, &used) }
            }
            _ => Self::Search,
        }
    }
}

/// A rank inequality: demands of which only a few can use one slot.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Crowd {
    /// The height that the members need.
    pub bound: i64,
    /// Ascending. A demand that takes two lanes is listed twice.
    pub members: Vec<u32>,
    /// The rank: the most members that can use one slot.
    pub lanes: i64,
    /// An odd number of links whose pairs alone show the bound.
    pub odd_set: Option<Vec<u32>>,
}

impl Crowd {
    pub fn new(problem: &Problem, mut members: Vec<u32>, lanes: i64) -> Self {
        members.sort_unstable();
        let area: i128 = members.iter().map(|&d| i128::from(problem.widths[d as usize])).sum();
        Self { bound: ((area + i128::from(lanes) - 1) / i128::from(lanes)) as i64, members, lanes, odd_set: None }
    }

    pub fn same_members(&self, other: &Self) -> bool {
        (&self.members, self.lanes) == (&other.members, other.lanes)
    }
}

/// Routes of which only one, or a few, can use a slot, whichever demands take them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stack {
    Link(u32),
    /// Ascending sets of links, of which each two share one. It holds each route that has a whole set.
    Clique(Arc<Vec<Vec<u32>>>),
    /// An odd number of links, ascending. A route takes a lane for each pair of them that it has.
    OddSet(Arc<[u32]>),
}

impl Stack {
    pub fn lanes(&self) -> i64 {
        if let Self::OddSet(links) = self { links.len() as i64 / 2 } else { 1 }
    }

    /// The lanes that `route` takes.
    pub fn count(&self, route: &[u32]) -> i64 {
        match self {
            Self::Link(link) => route.contains(link).into(),
            Self::Clique(sets) => sets.iter().any(|set| holds(route, set)).into(),
            Self::OddSet(links) => route.iter().filter(|link| links.contains(link)).count() as i64 / 2,
        }
    }
}

/// The limit on a stack: in each lane, the rounded widths sum to at most the rounded height.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub stack: Stack,
    pub step: i64,
    pub skip: i64,
}

impl Row {
    pub fn plain(stack: Stack) -> Self {
        Self { stack, step: 1, skip: 0 }
    }

    /// What `route` adds to the row.
    pub fn load(&self, route: &Route) -> i64 {
        self.stack.count(&route.links) * self.rounded(route.width)
    }

    pub fn limit(&self, height: i64) -> i64 {
        self.stack.lanes() * self.rounded(height)
    }

    /// Mixed-integer rounding: the first `skip` of each `step` is not counted. The rounded parts of
    /// a sum never exceed the rounded sum, so the limit holds in each allocation.
    pub fn rounded(&self, width: i64) -> i64 {
        if self.skip == 0 {
            return width;
        }
        width / self.step * (self.step - self.skip) + (width % self.step - self.skip).max(0)
    }
}
