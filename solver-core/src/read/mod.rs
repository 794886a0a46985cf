//! Readers of network and demand files.

mod blank_diagonal;
mod candidates;
mod columns;
mod demand_list;
mod detect;
mod edge_list;
mod format;
mod gml;
mod gnpy_demands;
mod gnpy_network;
mod graph;
mod headerless;
mod matrix;
mod min_rwa;
mod minimalloc;
mod networkx;
mod node_link;
mod row;
mod slot_table;
mod sndlib;
mod sndlib_native;
mod table;
mod tree;
mod xml;

pub use format::Format;

use crate::error::Result;
use crate::network::{Network, Traffic, some_of, warning};
use crate::{Error, Instance, Name};
use detect::{structured_format, table_format};
use std::collections::HashSet;
use table::Table;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// What a file is expected to hold. It settles what a table without a header means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A network or an instance.
    Network,
    /// Demands.
    Demands,
}

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The format in which it was read.
    pub format: Format,
    /// Its network.
    pub network: Option<Network>,
    /// Its demands, if they still need routes.
    pub traffic: Option<Traffic>,
    /// Its demands, if they are routed already.
    pub instance: Option<Instance>,
    /// Each thing that was assumed or passed over, as lines for the user.
    /// One that may mean a wrong problem starts with [`WARNING`](crate::network::WARNING).
    pub notes: Vec<String>,
}

impl Document {
    /// Reads decoded text, in `format` or else in the format that its content shows.
    /// Like [`Instance::from_json`], it refuses an instance file with a choice of routes.
    pub fn parse(text: &str, role: Role, format: Option<Format>) -> Result<Self> {
        Self::parse_up_to(text, role, format, 1)
    }

    /// Like [`parse`](Self::parse), for an instance file of version 1 or 2.
    pub fn parse_with_choices(text: &str, role: Role, format: Option<Format>) -> Result<Self> {
        Self::parse_up_to(text, role, format, 2)
    }

    /// Like [`parse`](Self::parse), for an instance file of any version up to `newest`.
    pub fn parse_up_to(text: &str, role: Role, stated: Option<Format>, newest: u64) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(Error::at_line(1, "the file is empty"));
        }
        let format = if stated.is_some() { stated } else { structured_format(text)? };
        // "ü" as one character and as two must name the same node. An instance's names stay as they are.
        let composed = (format != Some(Format::Instance) && !is_nfc(text)).then(|| text.nfc().collect::<String>());
        let text = composed.as_deref().unwrap_or(text);
        let mut document = Self {
            format: format.unwrap_or(Format::EdgeList),
            network: None,
            traffic: None,
            instance: None,
            notes: Vec::new(),
        };
        let this = &mut document;
        match format {
            Some(Format::Instance) => this.instance = Some(Instance::from_json_up_to(text, newest)?),
            Some(Format::Sndlib) => sndlib::read(&sndlib_native::parse(text)?, this)?,
            Some(Format::SndlibXml) => sndlib::read(&xml::parse(text)?, this)?,
            Some(Format::Gml) => graph::read_gml(&gml::parse(text)?, this)?,
            Some(Format::Graphml) => graph::read_graphml(xml::parse(text)?, this)?,
            Some(Format::Networkx) => networkx::read(text, this)?,
            Some(Format::NodeLink) => node_link::read(&tree::from_json(text)?, this)?,
            Some(Format::Gnpy) => gnpy_network::read_network(&gnpy_tree(text)?, this)?,
            Some(Format::GnpyServices) => gnpy_demands::read_services(&gnpy_tree(text)?, this)?,
            Some(Format::GnpyResponse) => gnpy_demands::read_response(&gnpy_tree(text)?, this)?,
            _ => {
                let table = Table::parse(text)?;
                this.format = format.unwrap_or_else(|| table_format(&table, role));
                read_table(&table, stated.is_some(), this)?;
            }
        }
        document.notes.extend(document.network.as_ref().and_then(Network::likely_slips));
        document.notes.extend(document.instance.as_ref().and_then(links_off_the_network));
        Ok(document)
    }
}

fn read_table(table: &Table, stated: bool, document: &mut Document) -> Result<()> {
    match document.format {
        Format::Minimalloc => minimalloc::read(table, document),
        Format::Matrix => matrix::read_traffic(table, document),
        Format::AdjacencyMatrix => matrix::read_network(table, document),
        Format::MinRwa => min_rwa::read(table, document),
        Format::DemandList => demand_list::read(table, stated, document),
        Format::CountedDemandList => demand_list::read_counted(table, document),
        Format::CountedEdgeList => edge_list::read_counted(table, document),
        _ => edge_list::read(table, stated, document),
    }
}

/// How the name starts in which GNPy 3 wraps a file.
const GNPY_MODULE: &str = "gnpy-";

fn gnpy_tree(text: &str) -> Result<tree::Element> {
    let mut root = tree::from_json(text)?;
    let wrapped = root.children.iter().position(|child| child.name.starts_with(GNPY_MODULE));
    Ok(if let Some(at) = wrapped { root.children.swap_remove(at) } else { root })
}

/// A route may name any link, so a slip there would make a link that no free demand competes for.
fn links_off_the_network(instance: &Instance) -> Option<String> {
    let known: HashSet<&Name> = instance.topology()?.links.iter().map(|link| &link[0]).collect();
    let others: Vec<String> =
        instance.links().iter().filter(|link| !known.contains(link)).map(|link| format!("\"{link}\"")).collect();
    (!others.is_empty())
        .then(|| warning(format!("some routes have links that the network does not: {}", some_of(&others))))
}
