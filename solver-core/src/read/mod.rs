//! Readers of network and demand files.

mod columns;
mod demand_list;
mod edge_list;
mod gml;
mod gnpy;
mod graph;
mod matrix;
mod minimalloc;
mod node_link;
mod slot_table;
mod sndlib;
mod sndlib_native;
mod table;
mod tree;
mod xml;

use crate::error::Result;
use crate::network::{Network, Traffic};
use crate::{Error, Instance};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use table::Table;

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// This project's instance file.
    Instance,
    /// SNDlib's native text.
    Sndlib,
    /// SNDlib's XML.
    SndlibXml,
    /// GML, as in the Topology Zoo.
    Gml,
    /// GraphML.
    Graphml,
    /// NetworkX node-link JSON, with TopoHub's demands.
    NodeLink,
    /// A GNPy network.
    Gnpy,
    /// GNPy service requests.
    GnpyServices,
    /// GNPy's answer to service requests, with routes.
    GnpyResponse,
    /// Links, one on a line, with or without a header of column names: CSV and FUSION.
    EdgeList,
    /// Links after the counts of nodes and links: optical-rl-gym and RSAinstances.
    CountedEdgeList,
    /// Demands, one on a line.
    DemandList,
    /// A square traffic matrix.
    Matrix,
    /// MiniMalloc's buffers, which are routed demands on a line.
    Minimalloc,
}

impl Format {
    /// Each format.
    pub const ALL: &[Self] = &[
        Self::Instance,
        Self::Sndlib,
        Self::SndlibXml,
        Self::Gml,
        Self::Graphml,
        Self::NodeLink,
        Self::Gnpy,
        Self::GnpyServices,
        Self::GnpyResponse,
        Self::EdgeList,
        Self::CountedEdgeList,
        Self::DemandList,
        Self::Matrix,
        Self::Minimalloc,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Instance => "instance",
            Self::Sndlib => "sndlib",
            Self::SndlibXml => "sndlib-xml",
            Self::Gml => "gml",
            Self::Graphml => "graphml",
            Self::NodeLink => "node-link",
            Self::Gnpy => "gnpy",
            Self::GnpyServices => "gnpy-services",
            Self::GnpyResponse => "gnpy-response",
            Self::EdgeList => "edge-list",
            Self::CountedEdgeList => "counted-edge-list",
            Self::DemandList => "demand-list",
            Self::Matrix => "matrix",
            Self::Minimalloc => "minimalloc",
        }
    }
}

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
    pub notes: Vec<String>,
}

impl Document {
    /// Reads decoded text, in `format` or else in the format that its content shows.
    pub fn parse(text: &str, role: Role, format: Option<Format>) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(Error::at_line(1, "the file is empty"));
        }
        let Some(format) = format.or_else(|| structured_format(text)) else {
            let table = Table::parse(text)?;
            return read_table(table_format(&table, role), table);
        };
        let mut document = Self::new(format);
        match format {
            Format::Instance => document.instance = Some(Instance::from_json(text)?),
            Format::Sndlib => sndlib::read(&sndlib_native::parse(text)?, &mut document)?,
            Format::SndlibXml => sndlib::read(&xml::parse(text)?, &mut document)?,
            Format::Gml => graph::read_gml(&gml::parse(text)?, &mut document)?,
            Format::Graphml => graph::read_graphml(xml::parse(text)?, &mut document)?,
            Format::NodeLink => node_link::read(&tree::from_json(text)?, &mut document)?,
            Format::Gnpy => gnpy::read_network(&tree::from_json(text)?, &mut document)?,
            Format::GnpyServices => gnpy::read_services(&tree::from_json(text)?, &mut document)?,
            Format::GnpyResponse => gnpy::read_response(&tree::from_json(text)?, &mut document)?,
            _ => return read_table(format, Table::parse(text)?),
        }
        Ok(document)
    }

    fn new(format: Format) -> Self {
        Self { format, network: None, traffic: None, instance: None, notes: Vec::new() }
    }
}

/// The format of a file that is not a table.
fn structured_format(text: &str) -> Option<Format> {
    let start = text.trim_start();
    if start.starts_with(['{', '[']) {
        return Some(json_format(start));
    }
    if start.starts_with('<') && (start.starts_with("<?") || start.starts_with("<!") || start.contains("</")) {
        return Some(if start.contains("<graphml") { Format::Graphml } else { Format::SndlibXml });
    }
    let opens = |line: &str, word: &str, bracket: char| {
        line.strip_prefix(word).map(str::trim_start).is_some_and(|rest| rest.is_empty() || rest.starts_with(bracket))
    };
    start.lines().map(str::trim).find_map(|line| {
        let sndlib = line.starts_with("?SNDlib") || opens(line, "NODES", '(');
        sndlib.then_some(Format::Sndlib).or_else(|| opens(line, "graph", '[').then_some(Format::Gml))
    })
}

/// Broken JSON counts as an instance, whose reader says where it breaks.
fn json_format(text: &str) -> Format {
    let keys: HashMap<String, serde::de::IgnoredAny> = serde_json::from_str(text).unwrap_or_default();
    let marks = [
        ("demands", Format::Instance),
        ("nodes", Format::NodeLink),
        ("elements", Format::Gnpy),
        ("path-request", Format::GnpyServices),
        ("response", Format::GnpyResponse),
    ];
    marks.into_iter().find(|(key, _)| keys.contains_key(*key)).map_or(Format::Instance, |mark| mark.1)
}

fn table_format(table: &Table, role: Role) -> Format {
    if minimalloc::recognises(table) {
        Format::Minimalloc
    } else if let Some(format) = format_by_header(table, role) {
        format
    } else if matrix::recognises(table, role) {
        Format::Matrix
    } else if role == Role::Demands {
        Format::DemandList
    } else if edge_list::has_counts(table) {
        Format::CountedEdgeList
    } else {
        Format::EdgeList
    }
}

fn read_table(format: Format, table: Table) -> Result<Document> {
    let mut document = Document::new(format);
    match format {
        Format::Minimalloc => minimalloc::read(&table, &mut document)?,
        Format::Matrix => matrix::read(&table, &mut document)?,
        Format::DemandList => demand_list::read(&table, &mut document)?,
        Format::CountedEdgeList => edge_list::read_counted(&table, &mut document)?,
        _ => edge_list::read(&table, &mut document)?,
    }
    Ok(document)
}

fn format_by_header(table: &Table, role: Role) -> Option<Format> {
    use columns::{Columns, LENGTH, LINK_ROUTE, NODE_ROUTE, RATE, SLOTS, SOURCE, TARGET};
    let Some(columns) = Columns::find(table, &[SOURCE, TARGET]) else {
        return Columns::find(table, &[NODE_ROUTE]).map(|_| Format::DemandList);
    };
    let of_demands =
        [RATE, SLOTS, NODE_ROUTE, LINK_ROUTE].iter().any(|kind| columns.has(kind)) && !columns.has(&LENGTH);
    Some(if role == Role::Demands || of_demands { Format::DemandList } else { Format::EdgeList })
}
