//! Readers of network and demand files.

mod candidates;
mod demand_list;
mod detect;
mod document;
mod edge_list;
mod format;
mod gml;
mod gnpy_demands;
mod gnpy_network;
mod gnpy_sheets;
mod graph;
mod hints;
mod matrix;
mod min_rwa;
mod minimalloc;
mod networkx;
mod node_link;
mod occupancy;
mod parse;
pub(crate) mod readings;
mod slot_table;
mod sndlib;
mod sndlib_native;
mod table;
pub(crate) mod tree;
mod units;
pub(crate) mod xml;

pub use document::Document;
pub use format::Format;
pub use hints::{Expected, Hints, Layout, LengthUnit, Role, Unit};
