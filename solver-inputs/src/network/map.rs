//! A network under the names that an instance gives its nodes and links.

use super::Network;
use super::fibres::Fibres;
use serde::{Deserialize, Serialize};
use solver_check::{Instance, Name, Topology};
use std::collections::{HashMap, HashSet};

/// All nodes and links of an instance's network, with what is known of their places and lengths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Map {
    /// Whether a link leads only from its source to its target.
    pub directed: bool,
    /// The nodes, in the network's order.
    pub nodes: Vec<MapNode>,
    /// Each link that has a spectrum of its own, in the network's order.
    pub links: Vec<MapLink>,
}

/// A node of a [`Map`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MapNode {
    /// Its name in the instance.
    pub id: String,
    /// Its id in the network's file, if the instance names it by its label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file_id: Option<String>,
    /// Longitude and latitude, in degrees.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lon_lat: Option<(f64, f64)>,
    /// Where to draw it, in no known unit, with y upwards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub xy: Option<(f64, f64)>,
}

/// A link of a [`Map`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MapLink {
    /// Its name in the instance.
    pub id: String,
    /// The node at which it begins.
    pub source: String,
    /// The node at which it ends.
    pub target: String,
    /// Its length, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub km: Option<f64>,
}

/// What routing has kept in the `meta` of an instance that cannot show its network otherwise.
#[derive(Deserialize)]
struct Kept {
    network: Map,
}

impl Map {
    pub(super) fn new(network: &Network, fibres: &Fibres, directed: bool) -> Self {
        let mut nodes = Vec::new();
        for (index, node) in network.nodes.iter().enumerate() {
            let id = network.name(index).to_owned();
            let file_id = (id != node.id).then(|| node.id.clone());
            nodes.push(MapNode { id, file_id, lon_lat: node.position, xy: node.drawn_at });
        }
        let mut links = Vec::new();
        for arcs in fibres.arcs.chunk_by(|a, b| a.spectrum == b.spectrum) {
            let [source, target] = [arcs[0].from, arcs[0].to].map(|node| network.name(node).to_owned());
            links.push(MapLink { id: fibres.names[arcs[0].spectrum].as_str().into(), source, target, km: arcs[0].km });
        }
        Self { directed, nodes, links }
    }

    /// Returns the network as far as the instance itself shows it. This is the instance's topology, if it has one.
    /// Otherwise the ends of the links are inferred from their names or from the routes, provided that each route then
    /// leads from its demand's source to its target.
    pub fn of(instance: &Instance) -> Option<Self> {
        let text = |name: &Name| name.as_str().to_owned();
        let kept = || serde_json::from_str::<Kept>(instance.meta()?.as_json()).ok().map(|kept| kept.network);
        let Some(topology) = instance.topology() else { return Self::of_routes(instance).or_else(kept) };
        let link = |(position, [id, source, target]): (usize, &[Name; 3])| {
            let km = topology.metres_of(position).map(|metres| metres as f64 / 1000.0);
            MapLink { id: text(id), source: text(source), target: text(target), km }
        };
        let shown = Self::of_links(topology.directed, topology.links.iter().enumerate().map(link).collect());
        Some(kept().filter(|kept| kept.topology(false) == *topology).unwrap_or(shown))
    }

    /// Whether the lightpaths of `instance` need it for their nodes or their lengths.
    pub(super) fn is_needed_by(&self, instance: &Instance) -> bool {
        match instance.topology() {
            Some(topology) => topology.metres.is_empty() && self.links.iter().any(|link| link.km.is_some()),
            None => Self::of_routes(instance).is_none(),
        }
    }

    fn of_routes(instance: &Instance) -> Option<Self> {
        let mut walks = Vec::new();
        for demand in instance.demands() {
            let listed = demand.routes.iter().map(|route| &route.links);
            for links in listed.chain([&demand.links]).filter(|route| !route.is_empty()) {
                walks.push(RouteWithEnds {
                    source: demand.source.as_ref()?.as_str(),
                    target: demand.target.as_ref()?.as_str(),
                    links,
                });
            }
        }
        let (ends, directed) = ends_by_name(&walks).or_else(|| Some((ends_by_deduction(&walks)?, false)))?;
        let link = |id: &Name| {
            let [source, target] = ends.get(id)?.map(String::from);
            Some(MapLink { id: id.as_str().into(), source, target, km: None })
        };
        Some(Self::of_links(directed, instance.links().iter().map(link).collect::<Option<_>>()?))
    }

    fn of_links(directed: bool, links: Vec<MapLink>) -> Self {
        let mut seen = HashSet::new();
        let ends = links.iter().flat_map(|link| [&link.source, &link.target]).filter(|&node| seen.insert(node));
        let nodes = ends.map(|id| MapNode { id: id.clone(), ..MapNode::default() }).collect();
        Self { directed, nodes, links }
    }

    pub(super) fn topology(&self, with_lengths: bool) -> Topology {
        let links = self.links.iter().map(|link| [&link.id, &link.source, &link.target].map(String::as_str));
        let topology = Topology::new(self.directed, links);
        if with_lengths { topology.with_km(self.links.iter().map(|link| link.km)) } else { topology }
    }
}

struct RouteWithEnds<'a> {
    source: &'a str,
    target: &'a str,
    links: &'a [Name],
}

type Ends<'a> = HashMap<&'a Name, [&'a str; 2]>;

/// Also returns whether the links lead only one way.
fn ends_by_name<'a>(walks: &[RouteWithEnds<'a>]) -> Option<(Ends<'a>, bool)> {
    let mut ends = Ends::new();
    let mut directed = false;
    for walk in walks {
        let mut at = walk.source;
        for link in walk.links {
            let (next, is_one_way) = next_node(link.as_str(), at)?;
            ends.insert(link, [at, next]);
            directed |= is_one_way;
            at = next;
        }
        if at != walk.target {
            return None;
        }
    }
    Some((ends, directed))
}

/// A walk in which only one link is not yet known shows the ends of that one.
fn ends_by_deduction<'a>(walks: &[RouteWithEnds<'a>]) -> Option<Ends<'a>> {
    let mut ends = Ends::new();
    let mut waiting = Vec::from_iter(walks);
    waiting.sort_by_key(|walk| walk.links.len());
    while !waiting.is_empty() {
        let known = ends.len();
        for walk in std::mem::take(&mut waiting) {
            let unknown = Vec::from_iter((0..walk.links.len()).filter(|&at| !ends.contains_key(&walk.links[at])));
            match unknown[..] {
                [] => {
                    if follow(&ends, walk.source, walk.links.iter())? != walk.target {
                        return None;
                    }
                }
                [at] => {
                    let near = follow(&ends, walk.source, walk.links[..at].iter())?;
                    let far = follow(&ends, walk.target, walk.links[at + 1..].iter().rev())?;
                    ends.insert(&walk.links[at], [near, far]);
                }
                _ => waiting.push(walk),
            }
        }
        if ends.len() == known && !waiting.is_empty() {
            return None;
        }
    }
    Some(ends)
}

/// The node to which known links lead, unless they are no walk.
fn follow<'a>(ends: &Ends<'a>, mut at: &'a str, links: impl Iterator<Item = &'a Name>) -> Option<&'a str> {
    for link in links {
        let [a, b] = ends[link];
        at = if at == a { b } else { (at == b).then_some(a)? };
    }
    Some(at)
}

/// The other end of a link named `A-B` or `A>B`, perhaps with `#2` after it, and whether it leads only that way.
fn next_node<'a>(link: &'a str, at: &str) -> Option<(&'a str, bool)> {
    let name = link.rsplit_once('#').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(link, |(name, _)| name);
    if let Some(next) = name.strip_prefix(at).and_then(|rest| rest.strip_prefix('>')) {
        return Some((next, true));
    }
    let after = name.strip_prefix(at).and_then(|rest| rest.strip_prefix('-'));
    Some((after.or_else(|| name.strip_suffix(at)?.strip_suffix('-'))?, false))
}
