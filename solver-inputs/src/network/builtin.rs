//! The networks that need no file.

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
