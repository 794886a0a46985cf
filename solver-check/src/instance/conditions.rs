//! What an instance says beside its demands: the network, the band and what is minimised.

use super::Topology;
use crate::Name;
use serde::{Deserialize, Serialize};

/// What is minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The highest slot in use.
    #[default]
    Makespan,
    /// The sum of the values of the demands that are left out. No other objective allows a demand to be left out.
    Blocked,
    /// The sum of the routes' links.
    Hops,
    /// The sum of each route's links times its width, without the guard.
    SlotLinks,
    /// The sum of the routes' lengths in metres.
    Length,
    /// The sum of the prices of the routes and modes that the demands take.
    Cost,
    /// The sum of the values of the demands that do not stay where they are now.
    Moves,
}

impl Objective {
    /// Each objective.
    pub const ALL: &[Self] =
        &[Self::Makespan, Self::Blocked, Self::Hops, Self::SlotLinks, Self::Length, Self::Cost, Self::Moves];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "makespan",
            Self::Blocked => "blocked",
            Self::Hops => "hops",
            Self::SlotLinks => "slot-links",
            Self::Length => "length",
            Self::Cost => "cost",
            Self::Moves => "moves",
        }
    }

    /// Returns what a route of this width, number of links and length costs for its links. This cost adds up along a
    /// path. It does not include a price or the cost of a move, which a demand pays only once.
    pub fn route_cost(self, slots: u64, links: u64, metres: u64) -> u64 {
        match self {
            Self::Makespan | Self::Blocked | Self::Cost | Self::Moves => 0,
            Self::Hops => links,
            Self::SlotLinks => slots.saturating_mul(links),
            Self::Length => metres,
        }
    }

    /// Whether each link of a route adds to its cost.
    #[doc(hidden)]
    pub fn charges_links(self) -> bool {
        matches!(self, Self::Hops | Self::SlotLinks | Self::Length)
    }
}

/// Slots of one link that no demand may use. No guard is kept from them, and they do not count towards the makespan.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Occupied {
    /// The link.
    pub link: Name,
    /// The first slot.
    pub start: u64,
    /// How many slots.
    pub slots: u64,
}

impl Occupied {
    /// `slots` slots of `link`, from `start` on.
    pub fn new(link: impl Into<Name>, start: u64, slots: u64) -> Self {
        Self { link: link.into(), start, slots }
    }

    /// The first slot above them.
    pub fn end(&self) -> u64 {
        self.start.saturating_add(self.slots)
    }
}

/// Everything in an instance but its demands. The default is an empty band of any height.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// Free slots between neighbours on a link. The band's edges need none.
    pub guard_slots: u64,
    /// The links that free demands may use.
    pub topology: Option<Topology>,
    /// The number of slots that exist on each link, if there is a limit.
    pub band: Option<u64>,
    /// The slots that are taken already. Ranges may overlap.
    pub occupied: Vec<Occupied>,
    /// What is minimised.
    pub objective: Objective,
}

impl Conditions {
    /// The same band, guard and occupied slots, for fixed routes under the objective `makespan`.
    pub(crate) fn of_band_alone(&self) -> Self {
        Self { occupied: self.occupied.clone(), topology: None, objective: Objective::Makespan, ..*self }
    }
}
