//! Graphs whose nodes and edges carry named attributes: GML, GraphML and node-link JSON.

use super::Document;
use super::hints::Hints;
use super::table::columns::{LENGTH, QUALIFIED_LENGTH, SLOTS, is_slots_of_a_band, names_one_of};
use super::tree::{Element, note_unused};
use super::units::km_factor;
use crate::network::Network;
use crate::network::topology::{Link, Node};
use crate::notes::{Stake, quoted, some_of};
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};
use std::collections::{BTreeSet, HashMap};

/// Of several on one link, the first counts.
const LENGTH_KEYS: &[&str] = &["km", "length_km", "distance_km", "length", "distance", "dist"];
const SOURCE_KEYS: &[&str] = &["source", "src", "from", "origin"];
const TARGET_KEYS: &[&str] = &["target", "dst", "destination", "to", "dest"];
const LABEL_KEYS: &[&str] = &["label", "name"];
const LONGITUDE_KEYS: &[&str] = &["longitude", "lon"];
const LATITUDE_KEYS: &[&str] = &["latitude", "lat"];
/// What `--length` says to have lengths worked out from where the nodes are.
const COORDINATES: &str = "coordinates";

pub(super) fn read_gml(file: &Element, hints: &Hints, document: &mut Document) -> Result<()> {
    let graph = only_graph(file)?;
    let flag = |name| graph.text_of(&[name]).map(|value| value != "0");
    let directed = flag("directed").or(flag("multigraph").and(Some(false)));
    read_graph(graph, directed, hints, document)
}

pub(super) fn read_graphml(mut root: Element, hints: &Hints, document: &mut Document) -> Result<()> {
    // Key ids differ from file to file, so each `data` takes the name that its key declares.
    let mut names = HashMap::new();
    let mut defaults = Vec::new();
    for key in root.all("key") {
        let Some(name) = key.text_of(&["attr.name"]) else { continue };
        names.insert(key.need_text("id")?.to_owned(), name.to_owned());
        defaults.extend(key.get("default").map(|default| {
            (key.text_of(&["for"]).unwrap_or("all").to_owned(), Element { name: name.into(), ..default.clone() })
        }));
    }
    let name_of =
        |data: &Element| data.text_of(&["key"]).map(|key| names.get(key).map_or(key, String::as_str).to_owned());
    for item in root.children.iter_mut().flat_map(|graph| &mut graph.children) {
        if item.name == "data" {
            item.name = format!("graph's {}", name_of(item).unwrap_or_default());
        }
        if item.name == "hyperedge" || item.get("graph").is_some() {
            return Err(item.error("hyperedges and nested graphs are not supported"));
        }
        for data in item.children.iter_mut().filter(|child| child.name == "data") {
            let declared = data.text_of(&["key"]).is_some_and(|key| names.contains_key(key));
            data.name = format!("{}{}", if declared { "" } else { "key " }, name_of(data).unwrap_or_default());
        }
        item.children.extend(
            defaults.iter().filter(|(kind, _)| *kind == item.name || kind == "all").map(|(_, default)| default.clone()),
        );
    }
    let graph = only_graph(&root)?;
    let directed = graph.text_of(&["edgedefault"]).map(|kind| kind == "directed");
    let contrary = |edge: &&Element| edge.text_of(&["directed"]).is_some_and(|own| Some(own == "true") != directed);
    if let Some(edge) = graph.all("edge").find(contrary) {
        return Err(
            edge.error("the edge's direction differs from the graph's edgedefault; mixed graphs are not supported")
        );
    }
    read_graph(graph, directed, hints, document)
}

fn only_graph(parent: &Element) -> Result<&Element> {
    match parent.all("graph").nth(1) {
        Some(second) => Err(second.error("the file holds more than one graph")),
        None => parent.need("graph"),
    }
}

fn read_graph(graph: &Element, directed: Option<bool>, hints: &Hints, document: &mut Document) -> Result<()> {
    let used = ["node", "edge", "directed", "multigraph", "edgedefault", "id"];
    note_unused("attributes of the graph", [graph].into_iter(), &used, Stake::Harmless, &mut document.account);
    read(&Vec::from_iter(graph.all("node")), &Vec::from_iter(graph.all("edge")), directed, hints, document)
}

pub(super) fn read(
    nodes: &[&Element],
    edges: &[&Element],
    directed: Option<bool>,
    hints: &Hints,
    document: &mut Document,
) -> Result<()> {
    let notes = &mut document.account;
    let length_keys = length_keys(edges, hints)?;
    let mut links = Vec::new();
    let mut keys_taken = BTreeSet::new();
    let mut overruled = BTreeSet::new();
    for edge in edges {
        let mut km = None;
        for key in &length_keys {
            let Some(length) = edge.number_of(&[key])? else { continue };
            let stated = LENGTH.factor_in(key).or(QUALIFIED_LENGTH.factor_in(key)).flatten();
            let length = length * km_factor(hints, stated, &[], notes)?;
            if km.is_none() {
                keys_taken.insert((key, stated.is_none_or(|factor| factor == 1.0) && hints.length_unit.is_none()));
            } else if km != Some(length) {
                overruled.insert(quoted(key));
            }
            km = km.or(Some(length));
        }
        let end = |keys: &[&str]| edge.text_of(keys).map_or_else(|| edge.need_text(keys[0]), Ok);
        let weight = edge.number_of(&["weight"]).unwrap_or_default().filter(|_| hints.length.is_none());
        let link = Link::new(end(SOURCE_KEYS)?, end(TARGET_KEYS)?, &edge.place);
        links.push(Link { id: edge.text_of(&["id"]).map(Into::into), km, weight, ..link });
    }
    for (key, is_km) in keys_taken {
        notes.push(format!("lengths: {key:?} is taken{}", if is_km { " as km" } else { ", and converted to km" }));
    }
    if !overruled.is_empty() {
        let others = some_of(&Vec::from_iter(overruled));
        notes.warn(message!(
            "some links have two lengths that differ, and {others} is not used (see {})",
            setting("length")
        ));
    }
    let capacities: BTreeSet<&str> = edges.iter().filter_map(|edge| edge.text_of(&["slots"])).collect();
    if !capacities.is_empty() {
        let slots = some_of(&Vec::from_iter(capacities));
        notes.warn(message!(
            "the links' \"slots\" ({slots}) is no limit here; {} sets a limit, and {} asks whether a number of slots suffices",
            setting("band"),
            setting("capacity")
        ));
    }
    let lengths = Vec::from_iter(length_keys.iter().map(String::as_str));
    let used = [SOURCE_KEYS, TARGET_KEYS, &lengths, &["id", "key", "weight", "slots", "directed"]].concat();
    note_unused("attributes of links", edges.iter().copied(), &used, Stake::MayMatter, notes);
    let used = [LABEL_KEYS, LONGITUDE_KEYS, LATITUDE_KEYS, &["id"]].concat();
    note_unused("attributes of nodes", nodes.iter().copied(), &used, Stake::Harmless, notes);
    let mut network = Network::new(nodes.iter().copied().map(node).collect::<Result<_>>()?, links, directed)?;
    let is_by_band = |key: &&Element| {
        is_slots_of_a_band(&key.name) || (names_one_of(&key.name, &[SLOTS]) && !key.children.is_empty())
    };
    network.slots_by_band =
        edges.iter().flat_map(|edge| &edge.children).find(is_by_band).map(|key| [key.place.clone(), key.name.clone()]);
    document.network = Some(network);
    Ok(())
}

/// The attributes that hold lengths: the one that the user names, or the usual ones, or else the only one whose name
/// ends in a length.
fn length_keys(edges: &[&Element], hints: &Hints) -> Result<Vec<String>> {
    let names: BTreeSet<&String> = edges.iter().flat_map(|edge| &edge.children).map(|child| &child.name).collect();
    let has = |key: &&str| names.iter().any(|name| name.eq_ignore_ascii_case(key));
    match hints.length.as_deref() {
        Some(COORDINATES) => return Ok(Vec::new()),
        Some(key) if has(&key) => return Ok(vec![key.into()]),
        Some(key) => {
            return Err(Error::input(
                "links",
                message!("{} names {key:?}, but no link has such an attribute", setting("length")),
            ));
        }
        None => {}
    }
    let usual: Vec<String> = LENGTH_KEYS.iter().copied().filter(has).map(Into::into).collect();
    let is_numeric = |name: &str| edges.iter().all(|edge| edge.number_of(&[name]).is_ok());
    let others: Vec<String> = names
        .iter()
        .filter(|name| QUALIFIED_LENGTH.factor_in(name).is_some() && is_numeric(name))
        .map(|&name| name.clone())
        .collect();
    Ok(if usual.is_empty() && others.len() == 1 { others } else { usual })
}

fn node(element: &Element) -> Result<Node> {
    let position = element.number_of(LONGITUDE_KEYS)?.zip(element.number_of(LATITUDE_KEYS)?);
    // These say where to draw it, in no known unit.
    let number = |child: &Element| child.number().ok();
    let listed: Vec<f64> = element.all("pos").filter_map(number).collect();
    let drawn_at = element.get("x").and_then(number).zip(element.get("y").and_then(number));
    let drawn_at = if let [x, y] = listed[..] { Some((x, y)) } else { drawn_at };
    let label = element.text_of(LABEL_KEYS);
    let id = label.filter(|_| element.get("id").is_none()).map_or_else(|| element.need_text("id"), Ok)?;
    Ok(Node { id: id.into(), aliases: Vec::from_iter(label.map(Into::into)), position, drawn_at, site: None })
}
