//! From a topology and its traffic to an [`Instance`](crate::Instance). These are the items of [`solver_inputs`].

pub use solver_inputs::{
    Candidates, Document, Expected, Format, Hints, Layout, LengthUnit, Listing, MAX_NODES, Map, MapLink, MapNode,
    Metric, Network, NodeKey, Occupancy, Role, RouteOptions, Routed, Routing, Sizes, SlotTable, Traffic, Unit,
    Valuation, WARNING, adversarial_band, adversarial_choices, adversarial_instance, derived_seed, fragmented_band,
    impose, random_traffic, route, route_watched, widened,
};
