//! GNPy's networks, service requests and responses.

use super::Document;
use super::tree::Element;
use crate::error::Result;
use crate::network::topology::{Link, Node};
use crate::network::traffic::{GivenRoute, Request, Size};
use crate::network::{Network, Traffic, some_of};
use std::collections::{HashMap, HashSet};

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
        let [from, to] = [connection.need_text("from_node")?, connection.need_text("to_node")?];
        if let Some(unknown) = [from, to].iter().find(|uid| !plant.elements.contains_key(*uid)) {
            return Err(connection.error(format!("unknown element {unknown:?}")));
        }
        plant.next.entry(from).or_default().push(to);
    }

    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    let mut used = HashSet::new();
    for roadm in root.all("elements").filter(|element| is(element, "Roadm")) {
        let uid = roadm.need_text("uid")?;
        let mut node = Node { aliases: vec![uid.into()], ..Node::new(uid) };
        node.aliases.extend(
            roadm.get("metadata").and_then(|metadata| metadata.get("location")?.text_of(&["city"])).map(Into::into),
        );
        for first in plant.next.get(uid).into_iter().flatten() {
            let link = plant.follow(uid, first, &mut used)?;
            if is(plant.elements[link.ends[1].as_str()], "Transceiver") {
                node.aliases.push(link.ends[1].clone());
            } else {
                links.push(link);
            }
        }
        nodes.push(node);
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
    document
        .notes
        .extend((!stray.is_empty()).then(|| format!("fibres that no ROADM leads to, left out: {}", some_of(&stray))));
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
        let (mut parts, mut km) = (Vec::new(), 0.0);
        loop {
            let element = self.elements[uid];
            if is(element, "Roadm") || is(element, "Transceiver") {
                return Ok(Link { parts, km: Some(km), ..Link::new(roadm, uid, place) });
            }
            if !used.insert(uid) {
                return Err(element.error(format!("{uid:?} is fed by more than one element")));
            }
            if is(element, "Fiber") || element.get("params").is_some_and(|params| params.get("length").is_some()) {
                km += fibre_km(element.need("params")?)?;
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
    match params.need_text("length_units")? {
        "km" => Ok(length),
        "m" => Ok(length / 1000.0),
        other => Err(params.error(format!("length_units is {other:?}, but it must be \"km\" or \"m\""))),
    }
}

pub(super) fn read_services(root: &Element, document: &mut Document) -> Result<()> {
    let requests = root.all("path-request").map(service).collect::<Result<_>>()?;
    document.traffic =
        Some(Traffic::new(requests, None, "path_bandwidth in bit/s, or M slots of 12.5 GHz where M is given"));
    document.notes.push(
        "not used: spacing, transceiver modes, fixed centres N, \"bidirectional\" (see --directed) and synchronization"
            .into(),
    );
    Ok(())
}

fn service(service: &Element) -> Result<Request> {
    let bandwidth = service.need("path-constraints")?.need("te-bandwidth")?;
    let size = match width(bandwidth.all("effective-freq-slot"))? {
        Some(slots) => Size::Slots(slots),
        None => Size::Gbps(bandwidth.need("path_bandwidth")?.number()? / 1e9),
    };
    let mut via = Vec::new();
    for hop in service.all("explicit-route-objects").flat_map(|objects| &objects.children).filter(|hop| !hop.null) {
        if hop.name.contains("exclude-always")
            || hop.text_of(&["explicit-route-usage"]).is_some_and(|usage| usage.contains("exclude"))
        {
            return Err(hop.error("routes that exclude an element are not supported"));
        }
        via.push((hop.number_of(&["index"])?.unwrap_or(0.0), hop.need("num-unnum-hop")?.need_text("node-id")?));
    }
    via.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Request {
        id: service.text_of(&["request-id"]).map(Into::into),
        routes: (!via.is_empty())
            .then(|| GivenRoute::Via(via.iter().map(|hop| hop.1.into()).collect()))
            .into_iter()
            .collect(),
        ..Request::new(service.need_text("source")?, service.need_text("destination")?, size).at(&service.place)
    })
}

/// The M of the one frequency slot, if it is given.
fn width<'a>(slots: impl Iterator<Item = &'a Element>) -> Result<Option<u64>> {
    let widths: Vec<&Element> = slots.filter_map(|slot| slot.get("M")).collect();
    match widths[..] {
        [] => Ok(None),
        [m] => {
            crate::format::json::whole_float(m.number()?).map(Some).ok_or_else(|| m.error("M must be a whole number"))
        }
        [_, second, ..] => {
            Err(second.error("the demand has several frequency slots, but a demand here is one run of slots"))
        }
    }
}

/// A response spells out its routes, so it also gives the part of the network that they use.
pub(super) fn read_response(root: &Element, document: &mut Document) -> Result<()> {
    let (mut requests, mut links, mut blocked) = (Vec::new(), Vec::new(), Vec::new());
    let mut sections = HashSet::new();
    for response in root.all("response") {
        let id = response.need_text("response-id")?;
        if response.get("no-path").is_some() {
            blocked.push(format!("{id:?}"));
            continue;
        }
        let objects = || {
            response
                .all("path-properties")
                .flat_map(|path| path.all("path-route-objects"))
                .filter_map(|object| object.get("path-route-object"))
        };
        let hops: Vec<&str> = objects()
            .filter_map(|object| object.get("num-unnum-hop"))
            .map(|hop| hop.need_text("node-id"))
            .collect::<Result<_>>()?;
        let [_transceiver, route @ .., _] = &hops[..] else { return Err(response.error("the response has no route")) };
        let (Some(source), Some(target)) = (route.first(), route.last()) else {
            return Err(response.error("the route passes no ROADM"));
        };
        let labelled = objects().find(|object| object.get("label-hop").is_some());
        let slots = width(labelled.into_iter().flat_map(|object| object.all("label-hop")))?
            .ok_or_else(|| response.error("the response has no label-hop with M"))?;

        let is_roadm = |&at: &usize| at == 0 || at == route.len() - 1 || route[at].to_lowercase().starts_with("roadm");
        for pair in (0..route.len()).filter(is_roadm).collect::<Vec<_>>().windows(2) {
            let parts = route[pair[0] + 1..pair[1]].iter().map(|&part| part.into()).collect();
            if sections.insert(route[pair[0]..=pair[1]].to_vec()) {
                links.push(Link { parts, ..Link::new(route[pair[0]], route[pair[1]], &response.place) });
            }
        }
        let routes = vec![GivenRoute::Via(route.iter().map(|&hop| hop.into()).collect())];
        requests.push(Request {
            id: Some(id.into()),
            routes,
            ..Request::new(source, target, Size::Slots(slots)).at(&response.place)
        });
    }
    if !blocked.is_empty() {
        document.notes.push(format!(
            "left out: {} of the {} demands, for which GNPy found no path: {}",
            blocked.len(),
            blocked.len() + requests.len(),
            some_of(&blocked)
        ));
    }
    document
        .notes
        .push("hops whose names start with \"roadm\" are taken as nodes; the assigned centres N are not used".into());
    document.network = Some(Network::of_links(links, Some(true))?);
    document.traffic = Some(Traffic::new(requests, None, "M slots of 12.5 GHz"));
    Ok(())
}
