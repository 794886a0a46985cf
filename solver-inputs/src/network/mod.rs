//! From a topology and its traffic to an [`Instance`](solver_check::Instance).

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
mod routed;
mod routing;
pub(crate) mod slots;
pub(crate) mod topology;
pub(crate) mod traffic;
mod waypoints;

pub use adversarial::{adversarial_band, adversarial_choices, adversarial_instance, widened};
pub use band::impose;
pub use fibres::Listing;
pub use fragment::fragmented_band;
pub use generate::{Sizes, derived_seed, random_traffic};
pub use map::{Map, MapLink, MapNode};
pub use occupancy::Occupancy;
pub use options::{RouteOptions, Routing, Valuation};
pub use paths::Metric;
pub use routed::Routed;
pub use routing::{route, route_watched};
pub use slots::SlotTable;
pub use topology::{MAX_NODES, Network, NodeKey};
pub use traffic::{Candidates, Traffic};
