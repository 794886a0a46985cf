//! The settings of routing.

use super::{Listing, Metric, NodeKey, SlotTable};
use serde::{Deserialize, Serialize};
use solver_check::Objective;

/// How a route is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Routing {
    /// The shortest path.
    #[default]
    Shortest,
    /// One of the few shortest, chosen to level the load.
    Balanced,
    /// Lists the few shortest that the demand can use, for the solver to choose from.
    Choose,
    /// Leaves the demand free to take any path.
    Any,
}

/// What blocking or moving a demand costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Valuation {
    /// 1 for each demand.
    Count,
    /// Its bit rate, rounded up to whole Gb/s.
    Gbps,
    /// Its least width.
    Slots,
}

/// Settings of [`route`](super::route).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RouteOptions {
    /// What makes a path short.
    pub metric: Metric,
    /// How a route is chosen.
    pub routing: Routing,
    /// How many shortest paths of each demand `Balanced` chooses among, or `Choose` lists; 3 by default.
    pub paths: usize,
    /// Gives the two directions of a fibre separate spectra.
    pub directed: bool,
    /// What one listed link stands for.
    pub listing: Listing,
    /// How demands from another file name nodes.
    pub node_key: NodeKey,
    /// Converts bit rates to slots.
    pub slot_table: SlotTable,
    /// Multiplies each bit rate.
    pub scale: f64,
    /// Free slots between neighbours on a link.
    pub guard_slots: u64,
    /// Leaves out the demands that have no path, with a note, rather than fail.
    pub keep_reachable: bool,
    /// The traffic states each pair of nodes twice, once each way: count it once.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub symmetric: bool,
    /// The number of slots that exist on each link, if there is a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band: Option<u64>,
    /// What is minimised, if not the makespan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// What blocking or moving a demand costs, if not 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Valuation>,
    /// Lets a free demand have a reach, or a width that grows with its path. That takes an instance of version 3.
    #[serde(skip)]
    pub modes: bool,
}

impl Default for RouteOptions {
    fn default() -> Self {
        Self {
            metric: Metric::default(),
            routing: Routing::default(),
            paths: 3,
            directed: false,
            listing: Listing::default(),
            node_key: NodeKey::default(),
            slot_table: SlotTable::default(),
            scale: 1.0,
            guard_slots: 0,
            keep_reachable: false,
            symmetric: false,
            band: None,
            objective: None,
            value: None,
            modes: false,
        }
    }
}

impl RouteOptions {
    /// Whether the objective asks what demands are worth.
    pub(super) fn uses_values(&self) -> bool {
        matches!(self.objective, Some(Objective::Blocked | Objective::Moves))
    }
}
