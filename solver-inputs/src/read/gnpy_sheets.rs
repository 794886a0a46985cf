//! The sheets Nodes, Links and Service of GNPy's workbook.

use super::Document;
use super::gnpy_demands::DISJOINTNESS;
use super::gnpy_network::LONGEST_SPAN_KM;
use super::readings::likeliest_cut;
use super::table::Table;
use super::table::columns::{Columns, Kind, LENGTH, SOURCE, TARGET, plain};
use crate::network::given_route::{GivenRoute, Hop, HopKind};
use crate::network::service::{Service, Site};
use crate::network::slots::slots_for_ghz;
use crate::network::topology::{Link, Node};
use crate::network::traffic::{Request, Size};
use crate::network::{Network, Traffic};
use crate::notes::{Notes, Stake, name_them, quoted};
use crate::text::Sheet;
use solver_check::internal::{Result, whole_float};
use solver_check::{Error, message};
use std::collections::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

/// What GNPy takes where a link has no length.
const DEFAULT_KM: f64 = 80.0;
const NODE_A: Kind = plain(&["nodea"]);
const NODE_Z: Kind = plain(&["nodez"]);
const OF_THE_FIBRE: Kind = plain(&["fibertype", "lineicatt", "conin", "conout", "pmd"]);
const CABLE: Kind = plain(&["cableid"]);
const CITY: Kind = plain(&["city"]);
const ROUTE_ID: Kind = plain(&["routeid"]);
const SPACING: Kind = plain(&["systemspacing"]);
const BANDWIDTH: Kind = plain(&["pathbandwidth"]);
const PATH: Kind = plain(&["routingpath"]);
const IS_LOOSE: Kind = plain(&["routingisloose"]);
const DISJOINT: Kind = plain(&["routingdisjointfrom"]);
const TRANSCEIVER: Kind = plain(&["trxtype"]);
const MODE: Kind = plain(&["mode"]);
const POWER: Kind = plain(&["systeminputpowerdbm"]);
const CHANNELS: Kind = plain(&["systemnbofchannels"]);

/// It has a length for the way east, and one for the way west.
pub(super) fn recognises_links(table: &Table) -> bool {
    Columns::find(table, &[NODE_A, NODE_Z]).is_some_and(|columns| columns.all(&LENGTH).len() == 2)
}

pub(super) fn recognises_services(table: &Table) -> bool {
    Columns::find(table, &[SOURCE, TARGET, SPACING]).is_some()
}

/// Reads the sheet Links, and those of Nodes and Service that are among `others`.
pub(super) fn read_workbook(links: &Table, others: &[Sheet], document: &mut Document) -> Result<()> {
    let mut sites = None;
    for Sheet { name, csv } in others {
        let read = likeliest_cut(&csv.nfc().collect::<String>()).and_then(|table| match name.as_str() {
            "Nodes" => read_sites(&table).map(|read| sites = Some(read)),
            _ => read_services(&table, document),
        });
        read.map_err(|error| Error::input(format!("sheet {name:?}"), error.message()))?;
    }
    let notes = &mut document.account;
    let spans = read_spans(links, notes)?;
    notes.push(match sites {
        Some(_) => "not used: the fibres' physics; the ROADMs are the nodes, and an amplifier's site is no hop",
        None => "not used: the fibres' physics; without the sheet Nodes, an amplifier's site is a node too",
    });
    document.network = Some(network_of(&spans, sites.unwrap_or_default())?);
    Ok(())
}

/// A row of the sheet Nodes.
struct City {
    is_roadm: bool,
    drawn_at: Option<(f64, f64)>,
}

fn read_sites(table: &Table) -> Result<HashMap<String, City>> {
    let mut columns =
        Columns::find(table, &[CITY]).ok_or_else(|| Error::at_line(1, "GNPy's sheet Nodes has a column City"))?;
    let city = columns.need(&CITY)?;
    let [kind, longitude, latitude] = ["type", "longitude", "latitude"].map(|name| columns.position_of(name));
    let mut sites = HashMap::new();
    for row in columns.rows().iter().filter(|row| !row.cell(city).is_empty()) {
        let [x, y] = [longitude, latitude].map(|column| table.optional_number(row, column, "").unwrap_or_default());
        let is_roadm = row.optional_name(kind, "the type")?.is_some_and(|kind| kind.eq_ignore_ascii_case("roadm"));
        if sites.insert(row.name(city, "the city")?.to_owned(), City { is_roadm, drawn_at: x.zip(y) }).is_some() {
            return Err(row.error("the city is repeated"));
        }
    }
    Ok(sites)
}

/// Joins the spans from one ROADM to the next. As in GNPy, a site at which not just two spans meet has a ROADM.
fn network_of(spans: &[Link<String>], sites: HashMap<String, City>) -> Result<Network> {
    let mut leaving = HashMap::<&str, Vec<usize>>::new();
    for (index, span) in spans.iter().enumerate() {
        if !sites.is_empty() && !sites.contains_key(&span.ends[0]) {
            return Err(Error::input(&span.place, message!("the sheet Nodes has no city {}", quoted(&span.ends[0]))));
        }
        leaving.entry(&span.ends[0]).or_default().push(index);
    }
    let is_roadm = |city: &str| sites.get(city).is_none_or(|site| site.is_roadm) || leaving[city].len() != 2;
    let mut links = Vec::new();
    for (mut index, first) in spans.iter().enumerate().filter(|(_, span)| is_roadm(&span.ends[0])) {
        let mut link = first.clone();
        while !is_roadm(&link.ends[1]) {
            // Each span is followed by its way back.
            index =
                *leaving[link.ends[1].as_str()].iter().find(|&&next| next != index ^ 1).expect("two spans leave it");
            let next = &spans[index];
            link.parts.push(std::mem::replace(&mut link.ends[1], next.ends[1].clone()));
            link.parts.extend(next.parts.clone());
            link.km = link.km.zip(next.km).map(|(so_far, more)| so_far + more);
            link.element = link.element.or(next.element.clone());
        }
        links.push(link);
    }
    let mut seen = HashSet::new();
    let node = |city: &String| {
        let site = Site::usual(city);
        let aliases = vec![city.clone(), site.roadm.clone(), site.transceiver.clone()];
        Node { aliases, drawn_at: sites.get(city).and_then(|site| site.drawn_at), site: Some(site), ..Node::new(city) }
    };
    let nodes = links.iter().flat_map(|link| &link.ends).filter(|&city| seen.insert(city)).map(node).collect();
    let mut network = Network::new(nodes, links, Some(true))?;
    network.reordered = false;
    Ok(network)
}

/// For each row the span to the east, and then that to the west.
fn read_spans(table: &Table, notes: &mut Notes) -> Result<Vec<Link<String>>> {
    let needed = || Error::at_line(1, "GNPy's sheet Links has the columns Node A, Node Z and Distance (km)");
    let mut columns = Columns::find(table, &[NODE_A, NODE_Z, LENGTH]).ok_or_else(needed)?;
    let a = columns.need(&NODE_A)?;
    let z = columns.need(&NODE_Z)?;
    let lengths = columns.all(&LENGTH);
    columns.take_all(&LENGTH);
    columns.take_all(&OF_THE_FIBRE);
    let cables = columns.all(&CABLE);
    columns.take_all(&CABLE);
    let mut links = Vec::new();
    let mut unmeasured = Vec::new();
    for row in columns.body(notes)?.0 {
        let length = |way: usize| table.optional_number(row, lengths.get(way).map(|column| column.index), "the length");
        if length(0)?.is_none() {
            unmeasured.push(row.place());
        }
        let a = row.name(a, "Node A")?;
        let z = row.name(z, "Node Z")?;
        let east = length(0)?.unwrap_or(DEFAULT_KM);
        let cable = |way: usize| cables.get(way).map(|column| row.cell(column.index)).filter(|cable| !cable.is_empty());
        for (from, to, km, cable) in [(a, z, east, cable(0)), (z, a, length(1)?.unwrap_or(east), cable(1).or(cable(0)))]
        {
            let uid = format!("fiber ({from} -> {to})-{}", cable.unwrap_or_default());
            let element = (km < LONGEST_SPAN_KM).then(|| uid.clone());
            links.push(Link { km: Some(km), parts: vec![uid], element, ..Link::new(from, to, row.place()) });
        }
    }
    let defaulted = format!("these links have no length, and get GNPy's {DEFAULT_KM} km");
    name_them(notes, Stake::MayMatter, &defaulted, unmeasured);
    Ok(links)
}

pub(super) fn read_services(table: &Table, document: &mut Document) -> Result<()> {
    let needed = || Error::at_line(1, "GNPy's sheet Service has the columns Source, Destination and System: spacing");
    let mut columns = Columns::find(table, &[SOURCE, TARGET, SPACING]).ok_or_else(needed)?;
    let source = columns.need(&SOURCE)?;
    let target = columns.need(&TARGET)?;
    let spacing = columns.need(&SPACING)?;
    let id = columns.index(&ROUTE_ID)?;
    let bandwidth = columns.index(&BANDWIDTH)?;
    let path = columns.index(&PATH)?;
    let is_loose = columns.index(&IS_LOOSE)?;
    let disjoint = columns.index(&DISJOINT)?;
    let transceiver = columns.index(&TRANSCEIVER)?;
    let mode = columns.index(&MODE)?;
    let power = columns.index(&POWER)?;
    let channels = columns.index(&CHANNELS)?;
    let mut requests = Vec::new();
    let mut apart = Vec::new();
    for row in columns.body(&mut document.account)?.0 {
        let ghz = table.number(row, spacing, "the spacing")?;
        if !(1.0..1e6).contains(&ghz) {
            return Err(row.error("the spacing must be in GHz, and at least 1"));
        }
        // GNPy gives a request without a bandwidth one carrier.
        let gbps = table.optional_number(row, bandwidth, "the bandwidth")?.filter(|&gbps| gbps != 0.0);
        let is_strict =
            row.optional_name(is_loose, "the word for loose")?.is_some_and(|word| !word.eq_ignore_ascii_case("yes"));
        let hop = |name: &str| Hop {
            name: name.trim().into(),
            kind: if is_strict { HopKind::Strict } else { HopKind::Loose },
        };
        let via = row.optional_name(path, "the path")?.map(|path| GivenRoute::Via(path.split('|').map(hop).collect()));
        let id = row.optional_name(id, "the id")?;
        if let Some(others) = row.optional_name(disjoint, "the other request")? {
            apart.push(format!("{} with {}", quoted(id.unwrap_or_default()), quoted(others)));
        }
        let size = gbps.map_or(Size::Slots(1), Size::Gbps);
        requests.push(Request {
            id: id.map(Into::into),
            routes: Vec::from_iter(via.map(|route| (route, None))),
            carrier_slots: slots_for_ghz(ghz),
            service: Some(Service {
                trx_type: row.optional_name(transceiver, "the transceiver")?.map(Into::into),
                trx_mode: row.optional_name(mode, "the mode")?.map(Into::into),
                spacing: Some(ghz * 1e9),
                channels: table.optional_number(row, channels, "the number of channels")?.and_then(whole_float),
                output_power: table
                    .optional_number(row, power, "the power")?
                    .map(|dbm| 10_f64.powf(dbm / 10.0) / 1000.0),
                ..Service::default()
            }),
            ..Request::new(row.name(source, "the source")?, row.name(target, "the target")?, size).at(row.place())
        });
    }

    name_them(&mut document.account, Stake::MayMatter, DISJOINTNESS, apart);

    document.traffic = Some(Traffic::new(requests, None, "path bandwidth in Gb/s, in whole carriers of the spacing"));
    Ok(())
}
