//! NetworkX node-link JSON, with the demands that TopoHub adds.

use super::tree::Element;
use super::{Document, graph};
use crate::error::Result;
use crate::network::traffic::{ASSUMED_GBPS, Request, Size};
use crate::network::{NodeKey, Traffic, warning};

pub(super) fn read(root: &Element, document: &mut Document) -> Result<()> {
    if root.get("links").is_some() && root.get("edges").is_some() {
        return Err(root.error("the file has both \"links\" and \"edges\"; keep one"));
    }
    if let Some(node) = root.all("nodes").find(|node| node.all("id").count() > 1) {
        return Err(node.error("the node's id is a list; relabel the nodes with strings or integers"));
    }
    let directed = root.text_of(&["directed"]).map(|value| value == "true");
    graph::read(root.all("nodes"), root.all("links").chain(root.all("edges")), directed, document)?;

    if root.get("demands").is_some() {
        document
            .notes
            .push(warning("the top-level \"demands\" are not read; give them in a file of their own with --demands"));
    }
    let mut requests = Vec::new();
    for source in root.all("graph").flat_map(|graph| graph.all("demands")).flat_map(|demands| &demands.children) {
        if !source.text.is_empty() {
            return Err(source.error("demands must be written as {source: {target: value}}"));
        }
        for target in &source.children {
            requests.push(Request::new(&source.name, &target.name, Size::Gbps(target.number()?)).at(&target.place));
        }
    }
    if !root.children.iter().any(|child| ["links", "edges"].contains(&child.name.to_lowercase().as_str())) {
        return Err(root.error("the file has \"nodes\", but lists nothing under \"links\" or \"edges\""));
    }
    document.traffic = (!requests.is_empty()).then(|| Traffic::new(requests, Some(NodeKey::Id), ASSUMED_GBPS));
    Ok(())
}
