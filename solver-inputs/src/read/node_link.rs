//! NetworkX node-link JSON, with the demands that TopoHub adds.

use super::hints::Hints;
use super::table::row::Remark;
use super::tree::{Element, note_unused};
use super::units::Sizing;
use super::{Document, graph};
use crate::network::NodeKey;
use crate::network::traffic::Request;
use crate::notes::Stake;
use solver_check::internal::{Result, setting};
use solver_check::message;

pub(super) fn read(root: &Element, hints: &Hints, document: &mut Document) -> Result<()> {
    if root.get("links").is_some() && root.get("edges").is_some() {
        return Err(root.error("the file has both \"links\" and \"edges\"; keep one"));
    }
    if let Some(node) = root.all("nodes").find(|node| node.all("id").count() > 1) {
        return Err(node.error("the node's id is a list; relabel the nodes with strings or integers"));
    }
    let directed = root.text_of(&["directed"]).map(|value| value == "true");
    let edges = Vec::from_iter(root.all("links").chain(root.all("edges")));
    graph::read(&Vec::from_iter(root.all("nodes")), &edges, directed, hints, document)?;
    let used = ["nodes", "links", "edges", "graph", "directed", "multigraph", "demands"];
    note_unused("keys", [root].into_iter(), &used, Stake::MayMatter, &mut document.account);
    note_unused("attributes of the graph", root.all("graph"), &["demands"], Stake::Harmless, &mut document.account);

    if root.get("demands").is_some() {
        document.account.warn(message!(
            "the top-level \"demands\" are not read; give them in a file of their own with {}",
            setting("demands")
        ));
    }
    let units = root
        .all("graph")
        .filter(|graph| graph.get("demands").is_some())
        .filter_map(|graph| graph.text_of(&["unit", "units"]));
    let remarks = Vec::from_iter(units.map(|text| Remark { line: 1, text: text.into() }));
    let sizing = Sizing::settle(hints, None, &remarks, &mut document.account)?;
    let mut requests = Vec::new();
    for source in root.all("graph").flat_map(|graph| graph.all("demands")).flat_map(|demands| &demands.children) {
        if !source.text.is_empty() {
            return Err(source.error("demands must be written as {source: {target: value}}"));
        }
        for target in &source.children {
            let size = sizing.size(target.number()?).map_err(|cause| target.error(cause))?;
            requests.push(Request::new(&source.name, &target.name, size).at(&target.place));
        }
    }
    if !root.children.iter().any(|child| ["links", "edges"].contains(&child.name.to_lowercase().as_str())) {
        return Err(root.error("the file has \"nodes\", but lists nothing under \"links\" or \"edges\""));
    }
    if !requests.is_empty() {
        document.traffic = Some(sizing.traffic(requests, Some(NodeKey::Id))?);
    }
    Ok(())
}
