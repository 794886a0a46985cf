//! GNPy's service requests, and its responses to them.

use super::Document;
use super::tree::Element;
use crate::error::Result;
use crate::format::json::whole_float;
use crate::network::topology::Link;
use crate::network::traffic::{GivenRoute, Request, Size};
use crate::network::{Network, Traffic, some_of, warning};
use std::collections::{HashMap, HashSet};

const SLOT_HZ: f64 = 12.5e9;
/// Each usual mode carries this much on one carrier.
const ONE_CARRIER_GBPS: f64 = 100.0;

pub(super) fn read_services(root: &Element, document: &mut Document) -> Result<()> {
    let requests: Vec<Request> = root.all("path-request").map(service).collect::<Result<_>>()?;
    let mut warn = |ids: Vec<String>, what: &str| {
        document.notes.extend((!ids.is_empty()).then(|| warning(format!("{what}: {}", some_of(&ids)))));
    };
    let those = |concerns: &dyn Fn(&Element, &Request) -> bool| {
        let concerned = root.all("path-request").zip(&requests).filter(|(service, request)| concerns(service, request));
        concerned
            .map(|(service, request)| request.id.as_ref().map_or(service.place.clone(), |id| format!("{id:?}")))
            .collect()
    };
    let is_centred = |service: &Element, _: &Request| {
        let bandwidths = service.all("path-constraints").flat_map(|constraints| constraints.all("te-bandwidth"));
        bandwidths.flat_map(|bandwidth| bandwidth.all("effective-freq-slot")).any(|slot| slot.get("N").is_some())
    };
    warn(those(&is_centred), "the centre frequency N is not kept, so these requests may start at any slot");
    let may_be_several =
        |_: &Element, request: &Request| matches!(request.size, Size::Gbps(rate) if rate > ONE_CARRIER_GBPS);
    let carriers = "the number of carriers depends on the transceiver mode, which is not known here, so the slot table decides the width of these requests; give M to settle it";
    warn(those(&may_be_several), carriers);
    let group = |group: &Element| {
        group.all("request-id-number").map(|id| format!("{:?}", id.text)).collect::<Vec<_>>().join(" with ")
    };
    let groups = root.all("synchronization").flat_map(|entry| entry.all("svec")).map(group).collect();
    warn(groups, "disjointness is not kept, so these requests may share links and nodes");
    let units = "M slots of 12.5 GHz where M is given, else path_bandwidth in bit/s, in whole carriers of the spacing";
    document.traffic = Some(Traffic::new(requests, None, units));
    Ok(())
}

fn service(service: &Element) -> Result<Request> {
    let bandwidth = service.need("path-constraints")?.need("te-bandwidth")?;
    let (size, spacing) = match width(bandwidth.all("effective-freq-slot"))? {
        Some(slots) => (Size::Slots(slots), None),
        None => (Size::Gbps(bandwidth.need("path_bandwidth")?.number()? / 1e9), bandwidth.number_of(&["spacing"])?),
    };
    if spacing.is_some_and(|hertz| !(1e9..1e15).contains(&hertz)) {
        return Err(bandwidth.error("the spacing must be in Hz, and at least 1e9"));
    }
    let mut via = Vec::new();
    for hop in service.all("explicit-route-objects").flat_map(|objects| &objects.children).filter(|hop| !hop.null) {
        if hop.name.contains("exclude-always")
            || hop.text_of(&["explicit-route-usage"]).is_some_and(|usage| usage.contains("exclude"))
        {
            return Err(hop.error("routes that exclude an element are not supported"));
        }
        let element = hop.need("num-unnum-hop")?;
        let loose = element.text_of(&["hop-type"]).is_some_and(|kind| kind.eq_ignore_ascii_case("loose"));
        via.push((hop.number_of(&["index"])?.unwrap_or(0.0), (element.need_text("node-id")?.to_owned(), loose)));
    }
    via.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Request {
        id: service.text_of(&["request-id"]).map(Into::into),
        routes: (!via.is_empty())
            .then(|| (GivenRoute::Via(via.into_iter().map(|hop| hop.1).collect()), None))
            .into_iter()
            .collect(),
        carrier_slots: spacing.map_or(1, |hertz| (hertz / SLOT_HZ - 1e-9).ceil() as u64),
        both_ways: service.text_of(&["bidirectional"]) == Some("true"),
        ..Request::new(service.need_text("source")?, service.need_text("destination")?, size).at(&service.place)
    })
}

/// The M of the one frequency slot, if it is given.
fn width<'a>(mut slots: impl Iterator<Item = &'a Element>) -> Result<Option<u64>> {
    let m = slots.next().and_then(|slot| slot.get("M"));
    if let Some(second) = slots.next() {
        return Err(second.error(
            "the demand has several frequency slots, but a demand here is one run of slots: make a request of each",
        ));
    }
    m.map(|m| whole_float(m.number()?).ok_or_else(|| m.error("M must be a whole number"))).transpose()
}

/// A response spells out its routes, so it also gives the part of the network that they use.
pub(super) fn read_response(root: &Element, document: &mut Document) -> Result<()> {
    let (mut requests, mut routes, mut blocked) = (Vec::new(), Vec::new(), Vec::new());
    for response in root.all("response") {
        let id = response.need_text("response-id")?;
        if response.get("no-path").is_some() {
            blocked.push(format!("{id:?}"));
            continue;
        }
        let listed = |key: &'static str| response.all("path-properties").flat_map(move |path| path.all(key));
        let objects = || listed("path-route-objects").filter_map(|object| object.get("path-route-object"));
        let hops = objects().filter_map(|object| object.get("num-unnum-hop"));
        let hops: Vec<&str> = hops.map(|hop| hop.need_text("node-id")).collect::<Result<_>>()?;
        let [_transceiver, route @ .., _] = &hops[..] else { return Err(response.error("the response has no route")) };
        let (Some(source), Some(target)) = (route.first(), route.last()) else {
            return Err(response.error("the route passes no ROADM"));
        };
        let labelled = objects().find(|object| object.get("label-hop").is_some());
        let slots = width(labelled.into_iter().flat_map(|object| object.all("label-hop")))?
            .ok_or_else(|| response.error("the response has no label-hop with M"))?;
        requests.push(Request {
            id: Some(id.into()),
            routes: vec![(GivenRoute::Via(route.iter().map(|&hop| (hop.into(), false)).collect()), None)],
            both_ways: listed("z-a-path-metric").chain(listed("reversed-path-route-objects")).next().is_some(),
            ..Request::new(source, target, Size::Slots(slots)).at(&response.place)
        });
        routes.push((response, route.to_vec()));
    }
    if !blocked.is_empty() {
        let (count, all) = (blocked.len(), blocked.len() + requests.len());
        document.notes.push(warning(format!(
            "left out: {count} of the {all} demands, for which GNPy found no path: {}",
            some_of(&blocked)
        )));
    }
    document.network = Some(network_of(&routes, &mut document.notes)?);
    document.traffic = Some(Traffic::new(requests, None, "M slots of 12.5 GHz; the assigned centres N are not used"));
    Ok(())
}

/// A uid is free text, so the routes must show which elements are ROADMs: those at an end, and those at which they fork.
fn network_of(routes: &[(&Element, Vec<&str>)], notes: &mut Vec<String>) -> Result<Network> {
    let mut shown: HashSet<&str> = routes.iter().flat_map(|(_, route)| [route[0], route[route.len() - 1]]).collect();
    let mut neighbours = HashMap::new();
    for hops in routes.iter().flat_map(|(_, route)| route.windows(3)) {
        shown.extend(
            (*neighbours.entry(hops[1]).or_insert([hops[0], hops[2]]) != [hops[0], hops[2]]).then_some(hops[1]),
        );
    }
    let is_called_roadm = |uid: &str| uid.to_lowercase().starts_with("roadm");
    // No ROADM is next to another: a fibre lies between them.
    let is_roadm = |uid: &str| {
        shown.contains(uid) || (is_called_roadm(uid) && neighbours[uid].iter().all(|next| !shown.contains(next)))
    };
    let (mut links, mut sections) = (Vec::<Link<String>>::new(), HashSet::new());
    for (response, route) in routes {
        for pair in (0..route.len()).filter(|&at| is_roadm(route[at])).collect::<Vec<_>>().windows(2) {
            let parts = route[pair[0] + 1..pair[1]].iter().map(|&part| part.into()).collect();
            if sections.insert(&route[pair[0]..=pair[1]]) {
                links.push(Link { parts, ..Link::new(route[pair[0]], route[pair[1]], &response.place) });
            }
        }
    }
    if !shown.iter().all(|uid| is_called_roadm(uid)) {
        let advice = "to be sure of the links, give the topology too: route TOPOLOGY --demands RESPONSE";
        notes.push(warning(format!("the response does not say which elements are ROADMs, so those at which routes end or fork are taken; {advice}")));
    }
    Network::of_links(links, Some(true))
}
