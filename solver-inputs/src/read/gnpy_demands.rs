//! GNPy's service requests, and its responses to them.

use super::Document;
use super::tree::Element;
use crate::network::given_route::{GivenRoute, Hop, HopKind};
use crate::network::service::Service;
use crate::network::slots::slots_for_ghz;
use crate::network::topology::Link;
use crate::network::traffic::{Request, Size};
use crate::network::{Network, Traffic};
use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::internal::{Result, setting, whole_float};
use solver_check::message;
use std::collections::{HashMap, HashSet};

pub(super) const DISJOINTNESS: &str = "disjointness is not kept, so these requests may share links and nodes";
pub(super) fn read_services(root: &Element, document: &mut Document) -> Result<()> {
    let requests: Vec<Request> = root.all("path-request").map(service).collect::<Result<_>>()?;
    let is_centred = |service: &Element| {
        let bandwidths = service.all("path-constraints").flat_map(|constraints| constraints.all("te-bandwidth"));
        bandwidths.flat_map(|bandwidth| bandwidth.all("effective-freq-slot")).any(|slot| stated(slot, "N").is_some())
    };
    let centred = root.all("path-request").zip(&requests).filter(|(service, _)| is_centred(service));
    let not_kept = "the centre frequency N is not kept, so these requests may start at any slot";
    name_them(&mut document.account, Stake::MayMatter, not_kept, centred.map(|(_, request)| label(request)));

    let group = |group: &Element| {
        group.all("request-id-number").map(|id| format!("{:?}", id.text)).collect::<Vec<_>>().join(" with ")
    };
    let groups = root.all("synchronization").flat_map(|entry| entry.all("svec")).map(group);
    name_them(&mut document.account, Stake::MayMatter, DISJOINTNESS, groups);
    let units = "M slots of 12.5 GHz where M is given, else path_bandwidth in bit/s, in whole carriers of the spacing";
    document.traffic = Some(Traffic::new(requests, None, units));
    Ok(())
}

/// Older examples write "null" in quotes.
fn stated<'a>(parent: &'a Element, key: &str) -> Option<&'a Element> {
    parent.get(key).filter(|child| !["null", "None", ""].contains(&child.text.trim()))
}

fn label(request: &Request) -> String {
    request.id.as_deref().map_or_else(|| request.place.clone().unwrap_or_default(), quoted)
}

fn service(service: &Element) -> Result<Request> {
    let bandwidth = service.need("path-constraints")?.need("te-bandwidth")?;
    let number = |key| stated(bandwidth, key).map(Element::number).transpose();
    let spacing = number("spacing")?;
    let slots = width(bandwidth.all("effective-freq-slot"))?;
    let size = match slots {
        Some(slots) => Size::Slots(slots),
        None => Size::Gbps(bandwidth.need("path_bandwidth")?.number()? / 1e9),
    };
    let text = |key| stated(bandwidth, key).map(|child| child.text.trim().to_owned());
    let signal = Service {
        trx_type: text("trx_type"),
        trx_mode: text("trx_mode"),
        spacing,
        channels: number("max-nb-of-channel")?.and_then(whole_float),
        output_power: number("output-power")?,
        tx_power: number("tx_power")?,
        bidirectional: service.text_of(&["bidirectional"]) == Some("true"),
    };
    let spacing = spacing.filter(|_| slots.is_none());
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
        let loose = element.text_of(&["hop-type"]).is_some_and(|kind| kind.to_lowercase().ends_with("loose"));
        let kind = if loose { HopKind::Loose } else { HopKind::Strict };
        via.push((hop.number_of(&["index"])?.unwrap_or(0.0), Hop { name: element.need_text("node-id")?.into(), kind }));
    }
    via.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Request {
        id: service.text_of(&["request-id"]).map(Into::into),
        routes: (!via.is_empty())
            .then(|| (GivenRoute::Via(via.into_iter().map(|hop| hop.1).collect()), None))
            .into_iter()
            .collect(),
        carrier_slots: spacing.map_or(1, |hertz| slots_for_ghz(hertz / 1e9)),
        both_ways: signal.bidirectional,
        rate: number("path_bandwidth")?.map(|bits| bits / 1e9),
        service: Some(signal),
        ..Request::new(service.need_text("source")?, service.need_text("destination")?, size).at(&service.place)
    })
}

/// The M of the one frequency slot, if it is given.
fn width<'a>(mut slots: impl Iterator<Item = &'a Element>) -> Result<Option<u64>> {
    let m = slots.next().and_then(|slot| stated(slot, "M"));
    if let Some(second) = slots.next() {
        return Err(second.error(
            "the demand has several frequency slots, but a demand here is one run of slots: make a request of each",
        ));
    }
    m.map(|m| whole_float(m.number()?).ok_or_else(|| m.error("M must be a whole number"))).transpose()
}

/// A response spells out its routes, so it also gives the part of the network that they use.
pub(super) fn read_response(root: &Element, document: &mut Document) -> Result<()> {
    let mut requests = Vec::new();
    let mut routes = Vec::new();
    let mut failed = Vec::new();
    let mut unassigned = Vec::new();
    for response in root.all("response") {
        let id = response.need_text("response-id")?;
        // A request that found no spectrum has a path like any other, and is what a better assignment might serve.
        let refusal = response.get("no-path");
        let reason = refusal.map(|refusal| refusal.text_of(&["no-path"]).unwrap_or("NO_PATH"));
        let holder = refusal.unwrap_or(response);
        if let Some(reason) =
            reason.filter(|reason| !reason.ends_with("NO_SPECTRUM") || holder.get("path-properties").is_none())
        {
            failed.push(format!("{id:?} ({reason})"));
            continue;
        }
        let listed = |key: &'static str| holder.all("path-properties").flat_map(move |path| path.all(key));
        let objects = || listed("path-route-objects").filter_map(|object| object.get("path-route-object"));
        let hops = objects().filter_map(|object| object.get("num-unnum-hop"));
        let hops: Vec<&str> = hops.map(|hop| hop.need_text("node-id")).collect::<Result<_>>()?;
        let [_transceiver, route @ .., _] = &hops[..] else { return Err(response.error("the response has no route")) };
        let (Some(source), Some(target)) = (route.first(), route.last()) else {
            return Err(response.error("the route passes no ROADM"));
        };
        let labelled = objects().find(|object| object.get("label-hop").is_some());
        let is_bandwidth =
            |metric: &&Element| metric.text_of(&["metric-type"]).is_some_and(|kind| kind.ends_with("path_bandwidth"));
        let size = match (
            width(labelled.into_iter().flat_map(|object| object.all("label-hop")))?,
            listed("path-metric").find(is_bandwidth),
        ) {
            (Some(slots), _) => Size::Slots(slots),
            (None, Some(metric)) if refusal.is_some() => Size::Gbps(metric.need("accumulative-value")?.number()? / 1e9),
            (None, _) => return Err(response.error("the response has no label-hop with M")),
        };
        let transponder = objects().find_map(|object| object.get("transponder"));
        let signal =
            ["transponder-type", "transponder-mode"].map(|key| transponder.and_then(|own| own.text_of(&[key])));
        let bandwidth =
            listed("path-metric").find(is_bandwidth).and_then(|metric| metric.text_of(&["accumulative-value"]));
        unassigned.push((refusal.is_some(), (signal, bandwidth)));
        let hop = |&name: &&str| Hop { name: name.into(), kind: HopKind::Designed };
        requests.push(Request {
            id: Some(id.into()),
            routes: vec![(GivenRoute::Via(route.iter().map(hop).collect()), None)],
            both_ways: listed("z-a-path-metric").chain(listed("reversed-path-route-objects")).next().is_some(),
            ..Request::new(source, target, size).at(&response.place)
        });
        routes.push((response, route.to_vec()));
    }
    let left_out = format!(
        "left out: {} of the {} demands, for which GNPy found no path that works",
        failed.len(),
        failed.len() + requests.len()
    );
    name_them(&mut document.account, Stake::MayMatter, &left_out, failed);
    let served: HashMap<_, Size> = unassigned
        .iter()
        .zip(&requests)
        .filter(|((is_refused, _), _)| !is_refused)
        .map(|((_, kind), request)| (kind, request.size))
        .collect();
    let mut kept = Vec::new();
    for ((_, kind), request) in unassigned.iter().zip(&mut requests).filter(|((is_refused, _), _)| *is_refused) {
        if let (Size::Gbps(_), Some(&size)) = (request.size, served.get(kind)) {
            request.size = size;
        }
        kept.push(label(request));
    }
    let what = "GNPy found no spectrum for these requests, and they are kept; where it gives no M, the width is that of a served request of the same mode and bandwidth, or else the slot table's";
    name_them(&mut document.account, Stake::MayMatter, what, kept);
    document.network = Some(network_of(&routes, &mut document.account)?);
    document.traffic = Some(Traffic::new(requests, None, "M slots of 12.5 GHz; the assigned centres N are not used"));
    Ok(())
}

/// A uid is free text, so the routes must show which elements are ROADMs: those at an end, and those at which they fork.
fn network_of(routes: &[(&Element, Vec<&str>)], notes: &mut Notes) -> Result<Network> {
    let mut shown: HashSet<&str> = routes.iter().flat_map(|(_, route)| [route[0], route[route.len() - 1]]).collect();
    let mut neighbours = HashMap::new();
    for hops in routes.iter().flat_map(|(_, route)| route.windows(3)) {
        if *neighbours.entry(hops[1]).or_insert([hops[0], hops[2]]) != [hops[0], hops[2]] {
            shown.insert(hops[1]);
        }
    }
    let is_called_roadm = |uid: &str| uid.to_lowercase().starts_with("roadm");
    // No ROADM is next to another: a fibre lies between them.
    let is_roadm = |uid: &str| {
        shown.contains(uid) || (is_called_roadm(uid) && neighbours[uid].iter().all(|next| !shown.contains(next)))
    };
    let mut links = Vec::<Link<String>>::new();
    let mut sections = HashSet::new();
    for (response, route) in routes {
        for pair in (0..route.len()).filter(|&at| is_roadm(route[at])).collect::<Vec<_>>().windows(2) {
            let parts = route[pair[0] + 1..pair[1]].iter().map(|&part| part.into()).collect();
            if sections.insert(&route[pair[0]..=pair[1]]) {
                links.push(Link { parts, ..Link::new(route[pair[0]], route[pair[1]], &response.place) });
            }
        }
    }
    if !shown.iter().all(|uid| is_called_roadm(uid)) {
        let advice =
            message!("to be sure of the links, use `route` on the topology, with {} for this file", setting("demands"));
        notes.warn(message!(
            "the response does not say which elements are ROADMs, so those at which routes end or fork are taken; {}",
            advice
        ));
    }
    Network::of_links(links, Some(true))
}
