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
}

impl Weighted {
    #[doc(hidden)]
    pub fn new(resource: Resource, weight: u32) -> Self {
        Self { resource, weight, rounding: None, slot: None }
    }
    /// The price of one lane from `start` on. It never falls as sizes grow, and a sum costs no less than its parts.
    pub(super) fn price(&self, start: u64, size: u64) -> u128 {
        let counted = match (self.slot, self.rounding) {
            (Some(slot), _) => (start..start + size).contains(&slot).into(),
            (None, Some(Rounding { step, skip })) => size / step * (step - skip) + (size % step).saturating_sub(skip),
            (None, None) => size,
        };
        u128::from(self.weight) * u128::from(counted)
    }
}
