//! Demands between nodes, as files state them.

use super::given_route::GivenRoute;
use super::service::Service;
use super::today::Today;
use super::{NodeKey, Occupancy};
use crate::notes::Notes;
use solver_check::{Message, Setting};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Gbps(f64),
    Slots(u64),
}

/// A demand before it has a route and a width.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    pub id: Option<String>,
    pub ends: [String; 2],
    pub size: Size,
    /// Its bit rate in Gb/s, where its size is a width.
    pub rate: Option<f64>,
    /// What the file says that it is worth.
    pub value: Option<u64>,
    /// The route that a table's row gives it. Unlike `routes`, that does not bind it where routes are chosen.
    pub row_route: Option<GivenRoute>,
    /// Where it is, if it is a live lightpath.
    pub today: Option<Today>,
    /// What GNPy's request says of its signal.
    pub service: Option<Service>,
    /// If there are any, one of them is taken. One may have a size of its own.
    pub routes: Vec<(GivenRoute, Option<Size>)>,
    pub max_hops: Option<u64>,
    pub max_km: Option<f64>,
    /// The slots of one carrier: a width is a whole number of these.
    pub carrier_slots: u64,
    /// Whether the file asks for the way back too.
    pub both_ways: bool,
    pub place: Option<String>,
}

impl Request {
    pub fn new(source: impl ToString, target: impl ToString, size: Size) -> Self {
        Self {
            id: None,
            ends: [source.to_string(), target.to_string()],
            size,
            rate: None,
            value: None,
            row_route: None,
            today: None,
            service: None,
            routes: Vec::new(),
            max_hops: None,
            max_km: None,
            carrier_slots: 1,
            both_ways: false,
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
    pub(crate) matrix: Option<Matrix>,
    /// How the sizes were read.
    pub(crate) units: Message,
    /// Routes for pairs of nodes, for the demands that have none of their own.
    pub(crate) candidates: Option<Candidates>,
    pub(crate) occupancy: Option<Occupancy>,
    pub(crate) live: Option<Live>,
    /// Another way to read its table, to tell of if its nodes are not the network's.
    pub(crate) hint: Option<Message>,
    /// If its table has several readings: each of them, this one too. The network decides.
    pub(crate) readings: Vec<Reading>,
    /// What is said of it once it is routed.
    pub(crate) doubts: Notes,
}

/// Lightpaths that are up today, and may move.
#[derive(Clone, Debug)]
pub struct Live(pub(crate) Box<Traffic>);

/// One reading of a table.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub traffic: Traffic,
    /// What asks for it.
    pub setting: Setting,
    pub notes: Notes,
}

/// What is known of the rows and columns of a traffic matrix.
#[derive(Clone, Debug)]
pub(crate) enum Matrix {
    Labelled,
    /// Its demands name nodes by position. The words of a line above it may be the labels, or only a remark.
    Bare {
        order: usize,
        words: Vec<String>,
    },
}

/// A user's own candidate routes for pairs of nodes.
#[derive(Clone, Debug)]
pub struct Candidates(pub(crate) Vec<Request>);

impl Candidates {
    /// The number of routes.
    pub fn route_count(&self) -> usize {
        self.0.iter().map(|pair| pair.routes.len()).sum()
    }
}

impl Traffic {
    pub(crate) fn new(requests: Vec<Request>, node_key: Option<NodeKey>, units: impl Into<Message>) -> Self {
        let units = units.into();
        let readings = Vec::new();
        Self {
            requests,
            node_key,
            matrix: None,
            units,
            candidates: None,
            occupancy: None,
            live: None,
            hint: None,
            readings,
            doubts: Notes::default(),
        }
    }

    pub(crate) fn read_as(self, setting: Setting, notes: Notes) -> Reading {
        Reading { traffic: self, setting, notes }
    }

    /// Returns the same demands, which must now keep clear of `occupancy`. Routing them makes an instance of version 3
    /// or later.
    #[must_use]
    pub fn with_occupancy(self, occupancy: Occupancy) -> Self {
        Self { occupancy: Some(occupancy), ..self }
    }

    /// Returns the same demands, preceded by one demand for each of the `live` lightpaths. Routing them makes an
    /// instance of version 4.
    #[must_use]
    pub fn with_live(self, live: Live) -> Self {
        Self { live: Some(live), ..self }
    }

    /// The number of demands.
    pub fn demand_count(&self) -> usize {
        self.requests.len()
    }

    /// Returns the same demands, in which each demand without a route of its own must take one of the `candidates` for
    /// its pair of nodes.
    #[must_use]
    pub fn with_candidates(self, candidates: Candidates) -> Self {
        Self { candidates: Some(candidates), ..self }
    }

    pub(crate) fn has_reaches(&self) -> bool {
        self.requests.iter().any(|request| request.max_km.is_some())
    }
}

/// Gb/s in one of a unit, written in any usual way.
pub(crate) fn gbps_in(unit: &str) -> Option<f64> {
    let letters: String = unit.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
    let rate = ["persecond", "persec", "ps", "s", ""].iter().filter_map(|time| letters.strip_suffix(time));
    let mut prefixes = rate.flat_map(|rate| ["bits", "bit", "b"].map(|bits| rate.strip_suffix(bits))).flatten();
    // "Gb" alone is an amount, and no rate.
    let prefix = prefixes.next().filter(|_| !letters.ends_with('b'))?;
    [("", 1e-9), ("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3)]
        .iter()
        .find(|known| known.0 == prefix)
        .map(|known| known.1)
}
