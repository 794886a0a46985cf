//! Readers of network and demand files.

mod columns;
mod demand_list;
mod detect;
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
use detect::{structured_format, table_format};
use serde::{Deserialize, Serialize};
use table::Table;
use unicode_normalization::{UnicodeNormalization, is_nfc};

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
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(Error::at_line(1, "the file is empty"));
        }
        let format = if format.is_some() { format } else { structured_format(text)? };
        // "ü" as one character and as two must name the same node. An instance's names stay as they are.
        let composed = (format != Some(Format::Instance) && !is_nfc(text)).then(|| text.nfc().collect::<String>());
        let text = composed.as_deref().unwrap_or(text);
        let Some(format) = format else {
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
