use super::NodeKey;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Size {
    Gbps(f64),
    Slots(u64),
}

/// A route that the user supplies.
#[derive(Clone, Debug)]
pub(crate) enum GivenRoute {
    Nodes(Vec<String>),
    Links(Vec<String>),
    /// Nodes or parts of links to pass in this order, by shortest paths between them.
    Via(Vec<String>),
}

/// A demand before it has a route and a width.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub id: Option<String>,
    pub ends: [String; 2],
    pub size: Size,
    /// If there are any, one of them is taken.
    pub routes: Vec<GivenRoute>,
    pub max_hops: Option<u64>,
    pub place: Option<String>,
}

impl Request {
    pub fn new(source: impl ToString, target: impl ToString, size: Size) -> Self {
        Self {
            id: None,
            ends: [source.to_string(), target.to_string()],
            size,
            routes: Vec::new(),
            max_hops: None,
            place: None,
        }
    }

    pub fn at(self, place: impl ToString) -> Self {
        Self { place: Some(place.to_string()), ..self }
    }
}

/// Demands between nodes, without routes yet.
#[derive(Clone, Debug)]
pub struct Traffic {
    pub(crate) requests: Vec<Request>,
    /// Set where the source of the demands fixes how they name nodes.
    pub(crate) node_key: Option<NodeKey>,
    /// The order of a matrix without labels, which must be the network's.
    pub(crate) matrix_order: Option<usize>,
    /// How the sizes were read.
    pub(crate) units: String,
}

impl Traffic {
    pub(crate) fn new(requests: Vec<Request>, node_key: Option<NodeKey>, units: impl ToString) -> Self {
        Self { requests, node_key, matrix_order: None, units: units.to_string() }
    }

    /// The number of demands.
    pub fn demand_count(&self) -> usize {
        self.requests.len()
    }
}

pub(crate) const ASSUMED_GBPS: &str = "the file names no unit, so values are taken as Gb/s (see --scale)";

/// Gb/s in one of a unit, written in any usual way.
pub(crate) fn gbps_in(unit: &str) -> Option<f64> {
    let letters: String = unit.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
    let prefix =
        ["bitpersec", "bitps", "bits", "bit", "bps", "bs"].iter().find_map(|suffix| letters.strip_suffix(suffix))?;
    [("", 1e-9), ("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3)]
        .iter()
        .find(|known| known.0 == prefix)
        .map(|known| known.1)
}
