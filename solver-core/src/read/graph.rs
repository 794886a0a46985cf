//! Graphs whose nodes and edges carry named attributes: GML, GraphML and node-link JSON.

use super::Document;
use super::tree::Element;
use crate::error::Result;
use crate::network::topology::{Link, Node};
use crate::network::{Network, some_of, warning};
use std::collections::{BTreeSet, HashMap};

const LENGTH_KEYS: &[&str] = &["km", "length_km", "distance_km", "length", "distance", "dist"];

pub(super) fn read_gml(file: &Element, document: &mut Document) -> Result<()> {
    let graph = only_graph(file)?;
    let flag = |name| graph.text_of(&[name]).map(|value| value != "0");
    let directed = flag("directed").or(flag("multigraph").and(Some(false)));
    read(graph.all("node"), graph.all("edge"), directed, document)
}

pub(super) fn read_graphml(mut root: Element, document: &mut Document) -> Result<()> {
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
    for item in root.children.iter_mut().flat_map(|graph| &mut graph.children) {
        if item.name == "hyperedge" || item.get("graph").is_some() {
            return Err(item.error("hyperedges and nested graphs are not supported"));
        }
        for data in item.children.iter_mut().filter(|child| child.name == "data") {
            data.name = data.text_of(&["key"]).and_then(|key| names.get(key)).cloned().unwrap_or_default();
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
    read(graph.all("node"), graph.all("edge"), directed, document)
}

fn only_graph(parent: &Element) -> Result<&Element> {
    match parent.all("graph").nth(1) {
        Some(second) => Err(second.error("the file holds more than one graph")),
        None => parent.need("graph"),
    }
}

pub(super) fn read<'a>(
    nodes: impl Iterator<Item = &'a Element>,
    edges: impl Iterator<Item = &'a Element>,
    directed: Option<bool>,
    document: &mut Document,
) -> Result<()> {
    let mut length_keys = BTreeSet::new();
    let mut capacities = BTreeSet::new();
    let mut link = |edge: &Element| {
        length_keys.extend(LENGTH_KEYS.iter().find(|key| edge.text_of(&[key]).is_some()));
        capacities.extend(edge.text_of(&["slots"]).map(str::to_owned));
        let end = |keys: &[&str]| edge.text_of(keys).map_or_else(|| edge.need_text(keys[0]), Ok);
        let link =
            Link::new(end(&["source", "src", "from"])?, end(&["target", "dst", "destination", "to"])?, &edge.place);
        let weight = edge.number_of(&["weight"]).unwrap_or_default();
        Ok(Link { id: edge.text_of(&["id"]).map(Into::into), km: edge.number_of(LENGTH_KEYS)?, weight, ..link })
    };
    let links = edges.map(&mut link).collect::<Result<_>>()?;
    document.network = Some(Network::new(nodes.map(node).collect::<Result<_>>()?, links, directed)?);
    document.notes.extend(length_keys.iter().map(|key: &&&str| format!("lengths: {key:?} is taken as km")));
    let slots = some_of(&Vec::from_iter(&capacities));
    document.notes.extend((!slots.is_empty()).then(|| {
        warning(format!("the links' \"slots\" ({slots}) is no limit here; --capacity asks whether a number suffices"))
    }));
    Ok(())
}

fn node(element: &Element) -> Result<Node> {
    let position = match (element.number_of(&["longitude", "lon"])?, element.number_of(&["latitude", "lat"])?) {
        (Some(longitude), Some(latitude)) => Some((longitude, latitude)),
        _ => None,
    };
    let aliases = element.text_of(&["label", "name"]).map(Into::into).into_iter().collect();
    Ok(Node { id: element.need_text("id")?.into(), aliases, position })
}
