//! From a topology and its traffic to an [`Instance`]. These are the items of [`solver_inputs`].
//!
//! The functions here give each [`Error::Settings`] as an [`Error::Options`], on which released programs match.

pub use solver_inputs::{
    Candidates, Document, Expected, Format, Hints, Layout, LengthUnit, Lightpaths, Listing, Live, MAX_NODES, Map,
    MapLink, MapNode, Metric, Network, NodeKey, Occupancy, Role, RouteOptions, Routed, Routing, Sizes, SlotTable,
    Traffic, Unit, Valuation, WARNING, adversarial_band, adversarial_choices, adversarial_instance,
    adversarial_windows, derived_seed, live_lightpaths, random_traffic, widened,
};

use crate::{Error, Instance};
use std::ops::ControlFlow;

fn as_released(error: Error) -> Error {
    if let Error::Settings(message) = error { Error::Options(message.to_string()) } else { error }
}

/// See [`solver_inputs::route`].
pub fn route(network: &Network, traffic: &Traffic, options: &RouteOptions) -> Result<Routed, Error> {
    solver_inputs::route(network, traffic, options).map_err(as_released)
}

/// See [`solver_inputs::route_watched`].
pub fn route_watched(
    network: &Network,
    traffic: &Traffic,
    options: &RouteOptions,
    watch: &dyn Fn(usize, usize) -> ControlFlow<()>,
) -> Result<Routed, Error> {
    solver_inputs::route_watched(network, traffic, options, watch).map_err(as_released)
}

/// See [`solver_inputs::impose`].
pub fn impose(instance: Instance, options: &RouteOptions, occupancy: Option<&Occupancy>) -> Result<Routed, Error> {
    solver_inputs::impose(instance, options, occupancy).map_err(as_released)
}

/// See [`solver_inputs::fragmented_band`].
pub fn fragmented_band(
    network: &Network,
    sizes: &Sizes,
    options: &RouteOptions,
    share: f64,
    seed: u64,
) -> Result<Occupancy, Error> {
    solver_inputs::fragmented_band(network, sizes, options, share, seed).map_err(as_released)
}
