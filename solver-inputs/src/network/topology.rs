//! A network as its file lists it, and finding its nodes by name.

use super::service::Site;
use crate::notes::{Notes, some_of, warning};
use serde::{Deserialize, Serialize};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, message};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

/// The most nodes in a network.
pub const MAX_NODES: usize = 50_000;
const MAX_KM: f64 = 1e6;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Node {
    pub id: String,
    /// The label first, if there is one.
    pub aliases: Vec<String>,
    /// Longitude and latitude, in degrees.
    pub position: Option<(f64, f64)>,
    /// Coordinates that give no lengths, and only say where to draw it.
    pub drawn_at: Option<(f64, f64)>,
    /// In a network of GNPy.
    pub site: Option<Site>,
}

impl Node {
    pub fn new(id: impl ToString) -> Self {
        Self { id: id.to_string(), ..Self::default() }
    }
}

/// A link as its file lists it, with ends of type `End`: ids at first, then indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Link<End = usize> {
    pub id: Option<String>,
    /// The names of the spans and amplifiers that it consists of.
    pub parts: Vec<String>,
    /// The uid of one of them that GNPy's design keeps.
    pub element: Option<String>,
    pub ends: [End; 2],
    pub km: Option<f64>,
    /// It serves as the length only where one is needed and there is no other.
    pub weight: Option<f64>,
    pub place: String,
}

impl Link<String> {
    pub fn new(from: impl ToString, to: impl ToString, place: impl ToString) -> Self {
        Self { ends: [from.to_string(), to.to_string()], place: place.to_string(), ..Self::default() }
    }
}

/// Nodes, and links as a file lists them.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// Ascending if all ids are integers, else in the file's order.
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    /// Whether the file says that its links are one-way.
    pub(crate) directed: Option<bool>,
    /// Whether its format gives each direction its own spectrum.
    pub(crate) own_spectra: bool,
    /// Whether the file lists its nodes in an order that is not the one here.
    pub(crate) reordered: bool,
    /// The place and the name of what gives its links slots in several bands, if anything does.
    pub(crate) slots_by_band: Option<[String; 2]>,
    named_by_label: bool,
}

impl Network {
    pub(crate) fn new(mut nodes: Vec<Node>, listed: Vec<Link<String>>, directed: Option<bool>) -> Result<Self> {
        if !(1..=MAX_NODES).contains(&nodes.len()) {
            return Err(Error::input(
                "nodes",
                format!("there are {}, but a network has 1 to {MAX_NODES}", nodes.len()),
            ));
        }
        let numbers: Option<Vec<i64>> = nodes.iter().map(|node| node.id.parse().ok()).collect();
        let reordered = numbers.is_some_and(|numbers| !numbers.is_sorted());
        if reordered {
            nodes.sort_by_cached_key(|node| node.id.parse::<i64>().ok());
        }
        let mut index_of = HashMap::new();
        if let Some((_, node)) =
            nodes.iter().enumerate().find(|(index, node)| index_of.insert(node.id.as_str(), *index).is_some())
        {
            return Err(Error::input(format!("node {:?}", node.id), "the id is repeated"));
        }
        let resolve = |Link { id, parts, element, ends, km, weight, place }: Link<String>| {
            let index = |end: &String| {
                index_of
                    .get(end.as_str())
                    .copied()
                    .ok_or_else(|| Error::input(&place, format!("the link ends at unknown node {end:?}")))
            };
            if let Some(km) = km.filter(|km| !(0.0..=MAX_KM).contains(km)) {
                return Err(Error::input(place, format!("the length {km} is not within 0 to {MAX_KM} km")));
            }
            Ok(Link { id, parts, element, ends: [index(&ends[0])?, index(&ends[1])?], km, weight, place })
        };
        let links = listed.into_iter().map(resolve).collect::<Result<_>>()?;
        let labels: HashSet<_> = nodes.iter().filter_map(|node| node.aliases.first()).collect();
        Ok(Self {
            named_by_label: labels.len() == nodes.len(),
            nodes,
            links,
            directed,
            own_spectra: false,
            reordered,
            slots_by_band: None,
        })
    }

    /// The network whose nodes are the ends of `links`.
    pub(crate) fn of_links(links: Vec<Link<String>>, directed: Option<bool>) -> Result<Self> {
        let mut seen = HashSet::new();
        let nodes = links.iter().flat_map(|link| &link.ends).filter(|&id| seen.insert(id)).map(Node::new).collect();
        Ok(Self { reordered: false, ..Self::new(nodes, links, directed)? })
    }

    /// The network with a length for each link, or the link that has none.
    pub(crate) fn measured(&self, notes: &mut Notes) -> Result<Cow<'_, Self>> {
        let links = || self.links.iter().filter(|link| link.ends[0] != link.ends[1]);
        let unmeasured = |link: &&Link| link.km.or_else(|| self.great_circle_km(link)).is_none();
        let Some(link) = links().find(unmeasured) else {
            self.account_for_weights(notes)?;
            return Ok(Cow::Borrowed(self));
        };
        if links().all(|link| link.km.is_none() && link.weight.is_some_and(|weight| (0.0..=MAX_KM).contains(&weight))) {
            notes.warn("the links have no length, so their \"weight\" is taken as km");
            let links = self.links.iter().map(|link| Link { km: link.weight, ..link.clone() }).collect();
            return Ok(Cow::Owned(Self { links, ..self.clone() }));
        }
        let [from, to] = link.ends.map(|node| self.name(node));
        let cause = "has no length and no geographic coordinates, which km routing and reaches need";
        Err(Error::input(&link.place, format!("the link from {from:?} to {to:?} {cause}")))
    }

    /// Where each link has a length already, weights that differ are a second source of it.
    fn account_for_weights(&self, notes: &mut Notes) -> Result<()> {
        // No fibre is much shorter than the great circle.
        const LEAST_SHARE: f64 = 0.8;
        let length = |link: &Link| link.km.or_else(|| self.great_circle_km(link));
        let differs =
            |link: &&Link| link.weight.zip(length(link)).is_some_and(|(weight, km)| (weight - km).abs() > 0.01);
        let Some(link) = self.links.iter().find(differs) else { return Ok(()) };
        let may_be_km = |link: &Link| link.km.is_none() && link.weight >= length(link).map(|km| LEAST_SHARE * km);
        if self.links.iter().all(may_be_km) {
            let cause = message!(
                "the links' \"weight\" and their nodes' coordinates give different lengths: choose with {} or {}",
                setting("length").word("weight"),
                setting("length").word("coordinates")
            );
            return Err(Error::input(&link.place, cause));
        }
        notes.warn(message!(
            "the links' \"weight\" is not used, since they have other lengths (see {})",
            setting("length")
        ));
        Ok(())
    }

    /// Fails if the links have slots in several bands, unless the user has said what the band is.
    pub(crate) fn account_for_bands(&self, band: Option<u64>, notes: &mut Notes) -> Result<()> {
        let Some([place, name]) = &self.slots_by_band else { return Ok(()) };
        if band.is_none() {
            let advice = message!("say with {} how many slots there are in all", setting("band"));
            return Err(Error::input(
                place,
                message!("{name:?} gives the links slots for each band, which are not read: {}", advice),
            ));
        }
        notes.warn(message!(
            "the links' slots for each band, in {name:?}, are not used, since {} sets one band",
            setting("band")
        ));
        Ok(())
    }

    /// A warning of the nodes whose names differ only in case, spacing or the way a number is written.
    pub(crate) fn likely_slips(&self) -> Option<Message> {
        let mut first_of = HashMap::new();
        let twin =
            |node: &Node| Some(format!("{:?} and {:?}", first_of.insert(folded(&node.id), node.id.clone())?, node.id));
        let twins: Vec<String> = self.nodes.iter().filter_map(twin).collect();
        (!twins.is_empty()).then(|| {
            warning(format!("these are different nodes, though their names are nearly the same: {}", some_of(&twins)))
        })
    }

    /// The nodes in the order of the rows of a matrix without labels.
    pub(crate) fn matrix_order(&self, key: NodeKey) -> Result<Vec<usize>> {
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        let label = |node: &Node| node.aliases.first()?.parse::<i64>().ok().filter(|_| self.named_by_label);
        match (self.nodes.iter().map(label).collect::<Option<Vec<i64>>>().filter(|labels| !labels.is_sorted()), key) {
            (Some(labels), NodeKey::Label) => order.sort_by_key(|&node| labels[node]),
            (Some(_), NodeKey::Auto) => {
                let cause = message!(
                    "the matrix has no labels, and the network's ids and its labels put the nodes in two different orders: choose with {} or {}",
                    setting("node-key").word("id"),
                    setting("node-key").word("label")
                );
                return Err(Error::Settings(cause));
            }
            _ => {}
        }
        Ok(order)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of links as listed, with self-loops and with each direction that is listed.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// A node's name in an instance: its label if all labels differ, else its id.
    pub(crate) fn name(&self, node: usize) -> &str {
        if self.named_by_label { &self.nodes[node].aliases[0] } else { &self.nodes[node].id }
    }

    /// The great-circle distance between a link's ends, to 10 m so that each platform agrees.
    pub(crate) fn great_circle_km(&self, link: &Link) -> Option<f64> {
        const EARTH_RADIUS_KM: f64 = 6371.0;
        let radians = |end: usize| {
            let (longitude, latitude) = self.nodes[link.ends[end]].position?;
            (longitude.abs() <= 360.0 && latitude.abs() <= 90.0)
                .then(|| (longitude.to_radians(), latitude.to_radians()))
        };
        let a = radians(0)?;
        let b = radians(1)?;
        let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
        let chord = haversine(b.1 - a.1) + a.1.cos() * b.1.cos() * haversine(b.0 - a.0);
        Some((200.0 * EARTH_RADIUS_KM * chord.min(1.0).sqrt().asin()).round() / 100.0)
    }
}

/// A whole number that a data frame has written as `3.0` or `3.0e+00`, as an integer.
pub(crate) fn whole_id(name: &str) -> Option<String> {
    let value: f64 = name.parse().ok().filter(|_| name.contains('.') || name.parse::<i64>().is_ok())?;
    solver_check::internal::whole_float(value)
        .map(|whole| if name.contains('.') { whole.to_string() } else { name.into() })
}

pub(crate) fn folded(name: &str) -> String {
    whole_id(name).unwrap_or_else(|| name.to_lowercase().nfc().filter(|c| !c.is_whitespace()).collect())
}

/// How a demand file names nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeKey {
    /// By id or by label. A name that could mean two nodes is an error.
    #[default]
    Auto,
    /// By id.
    Id,
    /// By label.
    Label,
    /// By position in the network, counted from 0.
    Position,
}
