//! The entries of a `weights` certificate.

use crate::{Name, Objective};
use serde::{Deserialize, Serialize};

/// Something of which there is only so much.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// A link, with one lane in each slot.
    Link(Name),
    /// Sets of links, of which each two share a link. A route that holds a whole set takes the one lane.
    Clique(Vec<Vec<Name>>),
    /// 2k + 1 links, with k lanes. A route takes one for each pair of them that it has.
    OddSet(Vec<Name>),
    /// The cost under the instance's objective, where that is a sum.
    Cost(Objective),
    /// The place where one demand is now, as against one other demand. Its one lane spans all slots together: `stays`
    /// takes it if it stays, and `demand` if it overlaps that place.
    #[non_exhaustive]
    Clash {
        /// The demand that may want the place.
        demand: Name,
        /// The demand that has it now.
        stays: Name,
    },
}

impl Resource {
    #[doc(hidden)]
    pub fn clash(demand: Name, stays: Name) -> Self {
        Self::Clash { demand, stays }
    }
}

/// Some adjacent slots, in the units of the evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// The first slot.
    pub from: u64,
    /// The first slot above them, if they have an end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<u64>,
}

impl Span {
    pub(crate) const ALL: Self = Self { from: 0, to: None };

    #[doc(hidden)]
    pub fn new(from: u64, to: Option<u64>) -> Self {
        Self { from, to }
    }

    pub(super) fn end(self) -> u64 {
        self.to.unwrap_or(u64::MAX)
    }

    pub(super) fn holds(self, other: Self) -> bool {
        self.from <= other.from && other.end() <= self.end()
    }

    /// How many of the slots from `from` up to `to` it has.
    pub(super) fn overlap(self, from: u64, to: u64) -> u64 {
        self.end().min(to).saturating_sub(self.from.max(from))
    }
}

/// A mixed-integer rounding: it counts what a resource loses because sizes cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rounding {
    /// Sizes are cut into steps of this length.
    pub step: u64,
    /// The first part of each step, which is not counted. It is less than the step.
    pub skip: u64,
}

impl Rounding {
    #[doc(hidden)]
    pub fn new(step: u64, skip: u64) -> Self {
        Self { step, skip }
    }
}

/// A resource and its weight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Weighted {
    /// What is weighted.
    #[serde(flatten)]
    pub resource: Resource,
    /// The price of one unit of it.
    pub weight: u32,
    /// How sizes are counted on it, if not as they are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<Rounding>,
    /// The one slot in which it is weighted, if not in all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot: Option<u64>,
    /// The slots in which it is weighted, if not in all. Only a route whose window lies within them pays.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub span: Option<Span>,
}

impl Weighted {
    #[doc(hidden)]
    pub fn new(resource: Resource, weight: u32) -> Self {
        Self { resource, weight, rounding: None, slot: None, span: None }
    }
    pub(super) fn is_plain(&self) -> bool {
        self.rounding.is_none() && self.slot.is_none() && self.span.is_none()
    }

    /// What a route with this window pays for one lane from `start` on.
    pub(super) fn price(&self, window: Span, start: u64, size: u64) -> u128 {
        if self.span.is_none_or(|span| span.holds(window)) { self.of_slots(start, size) } else { 0 }
    }

    /// The most that the routes which lie from `from` up to `to` in one lane can pay together.
    pub(super) fn worth(&self, from: u64, to: u64) -> u128 {
        self.of_slots(from, self.span.unwrap_or(Span::ALL).overlap(from, to))
    }

    /// It never falls as sizes grow, and a sum costs no less than its parts.
    fn of_slots(&self, start: u64, size: u64) -> u128 {
        let counted = match (self.slot, self.rounding) {
            (Some(slot), _) => (start..start + size).contains(&slot).into(),
            (None, Some(Rounding { step, skip })) => size / step * (step - skip) + (size % step).saturating_sub(skip),
            (None, None) => size,
        };
        u128::from(self.weight) * u128::from(counted)
    }
}
