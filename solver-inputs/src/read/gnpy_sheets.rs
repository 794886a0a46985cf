//! The sheets Links and Service of GNPy's workbook.

use super::Document;
use super::gnpy_demands::{DISJOINTNESS, warn_of_carriers};
use super::table::Table;
use super::table::columns::{Columns, Kind, LENGTH, SOURCE, TARGET, plain};
use crate::network::slots::slots_for_ghz;
use crate::network::topology::Link;
use crate::network::traffic::{GivenRoute, Hop, HopKind, Request, Size};
use crate::network::{Network, Traffic};
use crate::notes::{Stake, name_them, quoted};
use solver_check::Error;
use solver_check::internal::Result;

/// What GNPy takes where a link has no length.
const DEFAULT_KM: f64 = 80.0;
const NODE_A: Kind = plain(&["nodea"]);
const NODE_Z: Kind = plain(&["nodez"]);
const OF_THE_FIBRE: Kind = plain(&["fibertype", "lineicatt", "conin", "conout", "pmd", "cableid"]);
const ROUTE_ID: Kind = plain(&["routeid"]);
const SPACING: Kind = plain(&["systemspacing"]);
const BANDWIDTH: Kind = plain(&["pathbandwidth"]);
const PATH: Kind = plain(&["routingpath"]);
const IS_LOOSE: Kind = plain(&["routingisloose"]);
const DISJOINT: Kind = plain(&["routingdisjointfrom"]);
const OF_THE_SIGNAL: Kind = plain(&["trxtype", "mode", "systeminputpowerdbm", "systemnbofchannels"]);

/// It has a length for the way east, and one for the way west.
pub(super) fn recognises_links(table: &Table) -> bool {
    Columns::find(table, &[NODE_A, NODE_Z]).is_some_and(|columns| columns.all(&LENGTH).len() == 2)
}

pub(super) fn recognises_services(table: &Table) -> bool {
    Columns::find(table, &[SOURCE, TARGET, SPACING]).is_some()
}

pub(super) fn read_links(table: &Table, document: &mut Document) -> Result<()> {
    let needed = || Error::at_line(1, "GNPy's sheet Links has the columns Node A, Node Z and Distance (km)");
    let mut columns = Columns::find(table, &[NODE_A, NODE_Z, LENGTH]).ok_or_else(needed)?;
    let a = columns.need(&NODE_A)?;
    let z = columns.need(&NODE_Z)?;
    let lengths = columns.all(&LENGTH);
    columns.take_all(&LENGTH);
    columns.take_all(&OF_THE_FIBRE);
    let mut links = Vec::new();
    let mut unmeasured = Vec::new();
    for row in columns.body(&mut document.account)?.0 {
        let length = |way: usize| table.optional_number(row, lengths.get(way).map(|column| column.index), "the length");
        if length(0)?.is_none() {
            unmeasured.push(row.place());
        }
        let a = row.name(a, "Node A")?;
        let z = row.name(z, "Node Z")?;
        let east = length(0)?.unwrap_or(DEFAULT_KM);
        links.push(Link { km: Some(east), ..Link::new(a, z, row.place()) });
        links.push(Link { km: Some(length(1)?.unwrap_or(east)), ..Link::new(z, a, row.place()) });
    }
    let defaulted = format!("these links have no length, and get GNPy's {DEFAULT_KM} km");
    name_them(&mut document.account, Stake::MayMatter, &defaulted, unmeasured);
    document.account.push("not used: the fibres' physics, and the sheet Nodes, so an amplifier's site is a node too");
    document.network = Some(Network::of_links(links, Some(true))?);
    Ok(())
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
    columns.take_all(&OF_THE_SIGNAL);
    let mut requests = Vec::new();
    let mut apart = Vec::new();
    for row in columns.body(&mut document.account)?.0 {
        let ghz = table.number(row, spacing, "the spacing")?;
        if !(1.0..1e6).contains(&ghz) {
            return Err(row.error("the spacing must be in GHz, and at least 1"));
        }
        // GNPy gives a request without a bandwidth one carrier.
        let gbps = table.optional_number(row, bandwidth, "the bandwidth")?.filter(|&gbps| gbps != 0.0);
        let is_strict = is_loose.is_some_and(|column| row.cell(column).eq_ignore_ascii_case("no"));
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
            ..Request::new(row.name(source, "the source")?, row.name(target, "the target")?, size).at(row.place())
        });
    }
    document.account.push("not used: the transceivers' types, modes and powers");
    name_them(&mut document.account, Stake::MayMatter, DISJOINTNESS, apart);
    warn_of_carriers(&requests, &mut document.account);
    document.traffic = Some(Traffic::new(requests, None, "path bandwidth in Gb/s, in whole carriers of the spacing"));
    Ok(())
}
