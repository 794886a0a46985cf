//! GNPy's networks.

use super::Document;
use super::tree::Element;
use crate::network::Network;
use crate::network::service::Site;
use crate::network::topology::{Link, Node};
use crate::notes::some_of;
use solver_check::internal::Result;
use std::collections::{HashMap, HashSet};

/// GNPy's usual design cuts a longer fibre into spans, which have other names.
pub(super) const LONGEST_SPAN_KM: f64 = 150.0;

/// Nodes are ROADMs, and a link is the chain of elements from one to the next.
pub(super) fn read_network(root: &Element, document: &mut Document) -> Result<()> {
    let mut plant = Plant::default();
    for element in root.all("elements") {
        element.need_text("type")?;
        if plant.elements.insert(element.need_text("uid")?, element).is_some() {
            return Err(element.error("the uid is repeated"));
        }
    }
    for connection in root.all("connections") {
        let from = connection.need_text("from_node")?;
        let to = connection.need_text("to_node")?;
        if let Some(unknown) = [from, to].iter().find(|uid| !plant.elements.contains_key(*uid)) {
            return Err(connection.error(format!("unknown element {unknown:?}")));
        }
        plant.next.entry(from).or_default().push(to);
    }

    let mut nodes = Vec::new();
    let mut links = Vec::new();
    let mut used = HashSet::new();
    for roadm in root.all("elements").filter(|element| is(element, "Roadm")) {
        let uid = roadm.need_text("uid")?;
        let mut node = Node { aliases: vec![uid.into()], ..Node::new(uid) };
        node.aliases.extend(
            roadm.get("metadata").and_then(|metadata| metadata.get("location")?.text_of(&["city"])).map(Into::into),
        );
        // GNPy calls the ROADM of the site "A" "roadm A".
        let city = uid.strip_prefix("roadm ").map(String::from);
        node.aliases.extend(city.filter(|city| !node.aliases.contains(city)));
        let mut site = Site { roadm: uid.into(), ..Site::usual(uid) };
        let coordinate = |key| roadm.get("metadata")?.get("location")?.get(key)?.number().ok();
        node.drawn_at = coordinate("longitude").zip(coordinate("latitude"));
        for first in plant.next.get(uid).into_iter().flatten() {
            let link = plant.follow(uid, first, &mut used)?;
            if is(plant.elements[link.ends[1].as_str()], "Transceiver") {
                node.aliases.push(link.ends[1].clone());
                site.transceiver.clone_from(&link.ends[1]);
            } else {
                links.push(link);
            }
        }
        nodes.push(Node { site: Some(site), ..node });
    }
    if nodes.is_empty() {
        return Err(root.error("no element is a Roadm, and ROADMs are the nodes"));
    }
    let stray = root
        .all("elements")
        .filter(|element| is(element, "Fiber"))
        .filter_map(|fibre| fibre.text_of(&["uid"]))
        .filter(|uid| !used.contains(uid));
    let stray: Vec<String> = stray.map(|uid| format!("{uid:?}")).collect();
    if !stray.is_empty() {
        document.account.warn(format!("fibres that no ROADM leads to, left out: {}", some_of(&stray)));
    }
    document.network = Some(Network::new(nodes, links, Some(true))?);
    Ok(())
}

fn is(element: &Element, kind: &str) -> bool {
    element.text_of(&["type"]).is_some_and(|own| own.ends_with(kind))
}

#[derive(Default)]
struct Plant<'a> {
    elements: HashMap<&'a str, &'a Element>,
    next: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Plant<'a> {
    fn follow(&self, roadm: &str, mut uid: &'a str, used: &mut HashSet<&'a str>) -> Result<Link<String>> {
        let place = &self.elements[uid].place;
        let mut parts = Vec::new();
        let mut km = 0.0;
        let mut kept = None;
        loop {
            let element = self.elements[uid];
            if is(element, "Roadm") || is(element, "Transceiver") {
                return Ok(Link { parts, element: kept, km: Some(km), ..Link::new(roadm, uid, place) });
            }
            if !used.insert(uid) {
                return Err(element.error(format!("{uid:?} is fed by more than one element")));
            }
            let is_fibre =
                is(element, "Fiber") || element.get("params").is_some_and(|params| params.get("length").is_some());
            let length = if is_fibre { fibre_km(element.need("params")?)? } else { 0.0 };
            km += length;
            if kept.is_none() && length < LONGEST_SPAN_KM {
                kept = Some(uid.into());
            }
            parts.push(uid.into());
            uid = match self.next.get(uid).map(Vec::as_slice) {
                Some([next]) => next,
                _ => return Err(element.error(format!("{uid:?} must lead to exactly one element"))),
            };
        }
    }
}

fn fibre_km(params: &Element) -> Result<f64> {
    let length = params.need("length")?.number()?;
    // In YANG, an identity may carry the name of its module.
    match params.need_text("length_units")?.rsplit(':').next().unwrap_or_default() {
        "km" => Ok(length),
        "m" => Ok(length / 1000.0),
        other => Err(params.error(format!("length_units is {other:?}, but it must be \"km\" or \"m\""))),
    }
}
