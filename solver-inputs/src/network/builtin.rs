//! The networks that need no file.

use super::map::{Map, MapLink};
use super::topology::{Link, MAX_NODES, Network};
use solver_check::Error;
use solver_check::internal::Result;

/// Ends and km, numbered as in the RSAinstances collection by Marcelo Bianchetti.
#[rustfmt::skip]
const NSFNET: [(usize, usize, u16); 21] = [
    (0, 1, 1100), (0, 2, 1600), (0, 7, 2800), (1, 2, 600), (1, 3, 1000), (2, 5, 2000), (3, 4, 600),
    (3, 10, 2400), (4, 5, 1100), (4, 6, 800), (5, 9, 1200), (5, 13, 2000), (6, 7, 700), (7, 8, 700),
    (8, 9, 900), (8, 11, 500), (8, 12, 500), (10, 11, 800), (10, 12, 800), (11, 13, 300), (12, 13, 300),
];

/// Where its nodes stand in the usual drawing of the United States, with y upwards. The cities of the east coast are moved apart.
const NSFNET_PLACES: [(f64, f64); 14] = [
    (7.0, 52.0),   // Seattle
    (0.0, 28.0),   // Palo Alto
    (9.0, 11.0),   // San Diego
    (20.0, 33.0),  // Salt Lake City
    (33.0, 24.0),  // Boulder
    (48.0, 1.0),   // Houston
    (47.0, 26.0),  // Lincoln
    (61.0, 29.0),  // Champaign
    (74.0, 29.0),  // Pittsburgh
    (73.0, 3.0),   // Atlanta
    (66.0, 46.0),  // Ann Arbor
    (87.0, 50.0),  // Ithaca
    (100.0, 32.0), // Princeton
    (88.0, 17.0),  // College Park
];

/// The usual places of the nodes, if `map` is the built-in NSFNet, perhaps without some links.
///
/// The network itself has no places, since those would change the instances and the records that a seed gives.
pub fn nsfnet_places(map: &Map) -> Option<Vec<(f64, f64)>> {
    let number = |id: &str| (0..NSFNET_PLACES.len()).find(|node| node.to_string() == id);
    let is_its_link = |link: &MapLink| {
        let ends = [number(&link.source), number(&link.target)];
        NSFNET.iter().any(|&(a, b, _)| ends.contains(&Some(a)) && ends.contains(&Some(b)))
    };
    if map.nodes.len() != NSFNET_PLACES.len() || !map.links.iter().all(is_its_link) {
        return None;
    }
    map.nodes.iter().map(|node| Some(NSFNET_PLACES[number(&node.id)?])).collect()
}

impl Network {
    /// The paper's NSFNet: 14 nodes and 21 links, with lengths.
    pub fn nsfnet() -> Self {
        let links = NSFNET.map(|(a, b, km)| Link { km: Some(km.into()), ..Link::new(a, b, "nsfnet") });
        Self::of_links(links.into(), Some(false)).expect("the built-in table is valid")
    }

    /// A ring of three nodes or more, numbered from 0.
    pub fn ring(nodes: usize) -> Result<Self> {
        Self::chain("ring", nodes, 3, nodes)
    }

    /// A line of two nodes or more, numbered from 0.
    pub fn line(nodes: usize) -> Result<Self> {
        Self::chain("line", nodes, 2, nodes.saturating_sub(1))
    }

    fn chain(kind: &str, nodes: usize, fewest: usize, links: usize) -> Result<Self> {
        if !(fewest..=MAX_NODES).contains(&nodes) {
            return Err(Error::Options(format!("a {kind} has {fewest} to {MAX_NODES} nodes, not {nodes}")));
        }
        Self::of_links((0..links).map(|a| Link::new(a, (a + 1) % nodes, kind)).collect(), Some(false))
    }
}
