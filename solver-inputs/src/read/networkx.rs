//! NetworkX's plain text: edge lists with a Python dict on each line, and adjacency lists.

use super::hints::Hints;
use super::tree::Element;
use super::{Document, graph};
use crate::network::Network;
use crate::network::topology::Link;
use solver_check::Error;
use solver_check::internal::Result;
use std::collections::HashSet;

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// `write_adjlist` puts the time on its second line.
fn is_adjacency_list(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}

pub(super) fn recognises(text: &str) -> bool {
    is_adjacency_list(text) || lines(text).next().is_some_and(|(_, line)| line.ends_with('}') && line.contains('{'))
}

pub(super) fn read(text: &str, hints: &Hints, document: &mut Document) -> Result<()> {
    if is_adjacency_list(text) {
        return read_adjacency_list(text, document);
    }
    let edges: Vec<Element> = lines(text).map(|(number, line)| edge(number, line)).collect::<Result<_>>()?;
    let mut seen = HashSet::new();
    let ends = edges.iter().flat_map(|edge| &edge.children[..2]).filter(|end| seen.insert(&end.text));
    let nodes: Vec<Element> = ends
        .map(|end| Element { children: vec![Element { name: "id".into(), ..end.clone() }], ..end.clone() })
        .collect();
    graph::read(&Vec::from_iter(&nodes), &Vec::from_iter(&edges), None, hints, document)?;
    if let Some(network) = &mut document.network {
        network.reordered = false;
    }
    Ok(())
}

fn edge(number: usize, line: &str) -> Result<Element> {
    let malformed =
        || Error::at_line(number, "a line of a NetworkX edge list is two nodes without spaces, and then {…}");
    let (ends, data) = line.strip_suffix('}').and_then(|line| line.split_once('{')).ok_or_else(malformed)?;
    let mark = [',', ';', '\t'].into_iter().find(|&mark| ends.ends_with(mark)).unwrap_or(' ');
    let [source, target] = ends.split(mark).filter(|end| !end.is_empty()).collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    let mut children = vec![Element::new("source", number, source), Element::new("target", number, target)];
    for entry in data.split(',').filter_map(|entry| entry.split_once(':')) {
        // NumPy 2 prints a number as `np.float64(1.5)`.
        let value =
            entry.1.trim().strip_prefix("np.").and_then(|call| call.split(['(', ')']).nth(1)).unwrap_or(entry.1);
        let [key, value] = [entry.0, value].map(|text| text.trim().trim_matches(['\'', '"']));
        children.push(Element::new(key, number, value));
    }
    Ok(Element { children, ..Element::new("edge", number, "") })
}

fn read_adjacency_list(text: &str, document: &mut Document) -> Result<()> {
    let mut links = Vec::new();
    for (number, line) in lines(text) {
        if line.contains('{') {
            return Err(Error::at_line(
                number,
                "this is a multi-line adjacency list of NetworkX; write an edge list or GraphML instead",
            ));
        }
        let mut nodes = line.split([' ', ',', '\t']).filter(|node| !node.is_empty());
        let source = nodes.next().unwrap_or_default();
        links.extend(nodes.map(|target| Link::new(source, target, format!("line {number}"))));
    }
    document.network = Some(Network::of_links(links, None)?);
    Ok(())
}
