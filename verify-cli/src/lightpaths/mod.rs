//! An allocation as people keep it: a row for each demand, with its path, its slots and its frequency.

mod gnpy;

use crate::moves::moves;
use anyhow::{Context, Result};
use serde::Serialize;
use solver_core::{Claim, Instance, Name, Served};
use solver_inputs::internal::{DemandProvenance, ItuGrid, Provenance, Walks, cell_of, cell_of_list};
use solver_inputs::{Hints, Map};

const HEADER: [&str; 14] = [
    "id",
    "source",
    "target",
    "path",
    "links",
    "start",
    "slots",
    "gbps",
    "km",
    "modulation",
    "n",
    "m",
    "centre_thz",
    "status",
];

/// The lightpath table of a checked allocation. As JSON, it is a list of its rows.
#[derive(Serialize)]
#[serde(transparent)]
pub struct LightpathTable<'a> {
    rows: Vec<Row>,
    #[serde(skip)]
    instance: &'a Instance,
}

/// What is not known is `None`.
#[derive(Serialize)]
struct Row {
    id: Name,
    source: Option<Name>,
    target: Option<Name>,
    path: Option<Vec<String>>,
    links: Option<Vec<String>>,
    start: Option<u64>,
    slots: Option<u64>,
    gbps: Option<f64>,
    km: Option<f64>,
    modulation: Option<String>,
    n: Option<i64>,
    m: Option<u64>,
    centre_thz: Option<f64>,
    status: &'static str,
}

impl<'a> LightpathTable<'a> {
    /// Fails if `claim` has no allocation, or one that is not valid. `hints` says where the slots lie and count from.
    /// `map` is the network, if more of it is known than the instance shows.
    pub fn new(instance: &'a Instance, map: Option<&Map>, claim: &Claim, hints: &Hints) -> Result<Self> {
        claim.check_solution(instance)?;
        let starts = claim.starts(instance)?.context("the result has no allocation, so there are no lightpaths")?;
        let choices = claim.choices(instance)?;
        let served = Served::of(instance, &choices)?;
        let grid = ItuGrid::new(hints)?;
        let own_map = if map.is_none() { Map::of(instance) } else { None };
        let walks = Walks::new(map.or(own_map.as_ref()));
        let slot_table = Provenance::of(instance).slot_table;
        let mut rows: Vec<Row> = instance.demands().iter().map(Row::blocked).collect();
        for (&d, taken) in served.demands.iter().zip(served.instance.demands()) {
            let demand = &instance.demands()[d];
            let row = &mut rows[d];
            let nodes = walks.nodes(demand.source.as_ref().map(Name::as_str), &taken.links);
            row.path = nodes.map(|nodes| nodes.into_iter().map(String::from).collect());
            row.links = Some(taken.links.iter().map(|link| link.as_str().into()).collect());
            row.start = Some(starts[d] + grid.count_from);
            row.slots = Some(taken.slots);
            row.km = if demand.is_free() { None } else { taken.km }.or_else(|| walks.km(&taken.links));
            let by_table =
                || slot_table.as_ref()?.modulation(demand.gbps?, row.km, starts[d], taken.slots).map(String::from);
            row.modulation = by_table().or_else(|| DemandProvenance::of(demand).gnpy?.trx_mode);
            row.n = Some(grid.n(starts[d], taken.slots));
            row.m = row.slots;
            row.centre_thz = row.n.map(ItuGrid::centre_thz);
            row.status = "served";
        }
        for moved in moves(instance, &choices, &starts)? {
            rows[moved.demand].status = "moved";
        }
        Ok(Self { rows, instance })
    }

    /// The table as CSV.
    pub fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(HEADER)?;
        for row in &self.rows {
            let name = |name: Option<&Name>| name.map(|name| cell_of(name.as_str()));
            let list = |names: &Option<Vec<String>>| names.as_deref().map(cell_of_list);
            writer.serialize((
                [Some(&row.id), row.source.as_ref(), row.target.as_ref()].map(name),
                [&row.path, &row.links].map(list),
                [row.start, row.slots],
                [row.gbps, row.km].map(decimal),
                row.modulation.as_deref().map(cell_of),
                row.n,
                row.m,
                decimal(row.centre_thz),
                row.status,
            ))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }

    /// Whether `text` begins as such a table does.
    pub(crate) fn is_start_of(text: &str) -> bool {
        text.starts_with(&HEADER.join(","))
    }
}

/// With no point if it is whole.
fn decimal(number: Option<f64>) -> Option<String> {
    number.map(|number| number.to_string())
}

impl Row {
    fn blocked(demand: &solver_core::Demand) -> Self {
        Self {
            id: demand.id.clone(),
            source: demand.source.clone(),
            target: demand.target.clone(),
            path: None,
            links: None,
            start: None,
            slots: None,
            gbps: demand.gbps,
            km: None,
            modulation: None,
            n: None,
            m: None,
            centre_thz: None,
            status: "blocked",
        }
    }
}
