//! From people's files to an [`Instance`](solver_check::Instance): readers, networks, routing and generators.
//!
//! ```
//! use solver_inputs::{Document, Expected, Network, Role, RouteOptions, route};
//!
//! let network = Network::ring(5)?;
//! let file = Document::parse_as("source,target,gbps\n0,2,400\n1,3,100\n", &Expected::new(Role::Demands))?;
//! let routed = route(&network, &file.traffic.unwrap(), &RouteOptions::default())?;
//! assert_eq!(routed.instance.load_bound(), 8 + 2);
//! # Ok::<(), solver_check::Error>(())
//! ```

mod deprecated;
mod network;
mod notes;
mod random;
mod read;
mod text;

pub use network::{
    Candidates, Lightpaths, Listing, Live, MAX_NODES, Map, MapLink, MapNode, Metric, Network, NodeKey, Occupancy,
    RouteOptions, Routed, Routing, Sizes, SlotTable, Traffic, Valuation, adversarial_band, adversarial_choices,
    adversarial_instance, adversarial_windows, derived_seed, fragmented_band, impose, live_lightpaths, random_traffic,
    route, route_watched, widened,
};
pub use notes::WARNING;
#[doc(hidden)]
pub use random::Random;
pub use read::{Document, Expected, Format, Hints, Layout, LengthUnit, Role, Unit};
pub use text::{MAX_FILE_BYTES, Text};

/// What the other crates of Slotproof need in order to write lightpaths and to draw. It is no part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::network::Walks;
    pub use crate::network::builtin::nsfnet_places;
    pub use crate::network::provenance::{DemandProvenance, Provenance};
    pub use crate::network::service::{Service, Site};
    pub use crate::read::{ItuGrid, cell_of, cell_of_list};
}
