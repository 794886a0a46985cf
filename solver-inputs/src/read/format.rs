//! The kinds of input file.

use serde::{Deserialize, Serialize};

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
    /// A traffic matrix.
    Matrix,
    /// MiniMalloc's buffers, which are routed demands on a line.
    Minimalloc,
    /// A network as a matrix of lengths, or of 0 and 1.
    AdjacencyMatrix,
    /// Demands after the slots on a fibre and their count: RSAinstances.
    CountedDemandList,
    /// NetworkX's edge list or adjacency list.
    Networkx,
    /// The min-RWA benchmark's directed networks with their demands.
    MinRwa,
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
        Self::AdjacencyMatrix,
        Self::CountedDemandList,
        Self::Networkx,
        Self::MinRwa,
    ];

    /// Whether `text` in this format is a table. GNPy has workbooks beside its JSON.
    pub(super) fn is_table(self, text: &str) -> bool {
        match self {
            Self::Gnpy | Self::GnpyServices => !text.trim_start().starts_with('{'),
            Self::EdgeList | Self::CountedEdgeList | Self::AdjacencyMatrix | Self::Minimalloc | Self::MinRwa => true,
            other => other.holds_only_demands(),
        }
    }

    /// Of the formats that are tables.
    pub(super) fn holds_only_demands(self) -> bool {
        matches!(self, Self::DemandList | Self::CountedDemandList | Self::Matrix)
    }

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
            Self::AdjacencyMatrix => "adjacency-matrix",
            Self::CountedDemandList => "counted-demand-list",
            Self::Networkx => "networkx",
            Self::MinRwa => "min-rwa",
        }
    }
}
