//! From a topology and its traffic to an [`Instance`](crate::Instance).
//!
//! ```
//! use solver_core::network::{Document, Network, Role, RouteOptions, route};
//!
//! let network = Network::ring(5)?;
//! let file = Document::parse("source,target,gbps\n0,2,400\n1,3,100\n", Role::Demands, None)?;
//! let routed = route(&network, &file.traffic.unwrap(), &RouteOptions::default())?;
//! assert_eq!(routed.instance.load_bound(), 8 + 2);
//! # Ok::<(), solver_core::Error>(())
//! ```

mod account;
mod adversarial;
mod balance;
mod band;
mod builtin;
mod candidates;
mod fibres;
mod fragment;
mod generate;
mod given;
mod jobs;
mod map;
mod node_finder;
pub(crate) mod occupancy;
mod options;
mod paths;
mod routing;
pub(crate) mod slots;
pub(crate) mod topology;
pub(crate) mod traffic;
mod waypoints;

pub use crate::read::{Document, Expected, Format, Hints, Layout, LengthUnit, Role, Unit};
pub use adversarial::{adversarial_band, adversarial_choices, adversarial_instance, widened};
pub use band::impose;
pub use fibres::Listing;
pub use fragment::fragmented_band;
pub use generate::{Sizes, derived_seed, random_traffic};
pub use map::{Map, MapLink, MapNode};
pub use occupancy::Occupancy;
pub use options::{RouteOptions, Routing, Valuation};
pub use paths::Metric;
pub use routing::{Routed, route, route_watched};
pub use slots::SlotTable;
pub use topology::{MAX_NODES, Network, NodeKey};
pub use traffic::{Candidates, Traffic};

/// How a note starts if it tells of a guess, or of something in the file that the instance does not keep.
pub const WARNING: &str = "warning: ";

pub(crate) fn warning(text: impl std::fmt::Display) -> String {
    format!("{WARNING}{text}")
}

/// The first few of `items`, for a message.
pub(crate) fn some_of(items: &[impl ToString]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<String> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
