//! Demands one on a line, each with a bit rate or a width, and perhaps a route.

use super::hints::Hints;
use super::table::Table;
use super::table::attempt::{Attempt, Parsed};
use super::table::columns::{
    Column, Columns, HOP_LIMIT, ID, LINK_ROUTE, NODE_ROUTE, RATE, REACH, SLOTS, SOURCE, TARGET, WAVELENGTHS, WEIGHT,
};
use super::{Document, Expected};
use std::ops::RangeInclusive;

use super::table::row::Row;
use super::units::{Measure, Sizing};
use crate::network::traffic::{GivenRoute, Request, Size};
use crate::notes::Stake;
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};
use std::collections::HashMap;

/// The columns that say where a demand goes.
#[derive(Default)]
pub(super) struct RouteColumns {
    ends: [Option<usize>; 2],
    nodes: Option<usize>,
    links: Option<usize>,
}

#[derive(Default)]
struct DemandColumns {
    id: Option<usize>,
    route: RouteColumns,
    /// What [`Sizing`] turns into a size.
    value: usize,
    /// Beside a rate: the width, for the rows that have one.
    slots: Option<usize>,
    reach: Option<Column>,
    hop_limit: Option<usize>,
}

pub(super) fn read_headed(mut columns: Columns, hints: &Hints, document: &mut Document) -> Result<()> {
    let table = columns.table;
    let notes = &mut document.account;
    let rate = columns.take(&RATE)?;
    let mut slots = columns.index(&SLOTS)?;
    let (value, stated) = if let Some(rate) = rate {
        (rate.index, rate.factor.map(|gbps| (Measure::Rate(gbps), "the header's, converted to Gb/s".into())))
    } else if let Some(column) = slots.take() {
        (column, Some((Measure::Slots, "slots".into())))
    } else if let Some(column) = columns.index(&WAVELENGTHS)? {
        (column, Some((Measure::Wavelengths, "wavelengths".into())))
    } else {
        let column =
            columns.index(&WEIGHT)?.ok_or_else(|| columns.error("there is no \"gbps\" or \"slots\" column"))?;
        notes.warn("there is no column of rates or slots, so \"weight\" is taken as the rate");
        (column, None)
    };
    if slots.is_some() {
        notes.push("a row that has slots takes those, and not the width of its rate");
    }
    let own = DemandColumns {
        id: columns.index(&ID)?,
        route: RouteColumns::take(&mut columns)?,
        value,
        slots,
        reach: columns.take(&REACH)?,
        hop_limit: columns.index(&HOP_LIMIT)?,
    };
    let (rows, remarks) = columns.body(notes)?;
    // A remark that speaks of slots then means their column.
    let sizing = Sizing::settle(hints, stated, if slots.is_some() { &[] } else { &remarks }, notes)?;
    own.read(table, rows, sizing, document)
}

/// The cells that a row without a header may have.
pub(super) fn bare_widths(_: &Expected) -> RangeInclusive<usize> {
    3..=3
}

/// `source target value` on each row, perhaps under their count. In RSAinstances the slots on a fibre come before that
/// count, and the values are widths.
pub(super) fn read_bare(attempt: &mut Attempt) -> Parsed<()> {
    let frame = attempt.frame;
    let notes = &mut attempt.document.account;
    let rows = frame.body;
    let line = frame.count_line;
    if let Some(count) = frame.counts.last().filter(|&&count| count != rows.len()) {
        return Err(Error::at_line(
            line,
            format!("the header counts {count} demands, but the file lists {}", rows.len()),
        )
        .into());
    }
    let mut stated = None;
    let mut remarks = frame.remarks(Stake::MayMatter, notes);
    if let [slots, _] = frame.counts[..] {
        let asking = message!(
            "{} makes it one, and {} asks whether they suffice",
            setting("band").number(slots as u64),
            setting("capacity").number(slots as u64)
        );
        notes.warn(message!("line {line} gives a fibre {slots} slots, which is no limit here; {}", asking));
        stated = Some((Measure::Slots, "slots".into()));
        remarks.retain(|remark| !remark.text.to_lowercase().contains("slot"));
    } else {
        notes.push("there is no header, so the columns are taken as source, target and size");
    }
    let sizing = Sizing::settle(&attempt.expected.hints, stated, &remarks, notes)?;
    let route = RouteColumns { ends: [Some(0), Some(1)], ..RouteColumns::default() };
    Ok(DemandColumns { route, value: 2, ..DemandColumns::default() }.read(
        frame.table,
        rows,
        sizing,
        &mut attempt.document,
    )?)
}

impl DemandColumns {
    /// Rows that share an id are the candidate routes of one demand.
    fn read(&self, table: &Table, rows: &[Row], sizing: Sizing, document: &mut Document) -> Result<()> {
        let mut requests = Vec::<Request>::new();
        let mut index_of_id = HashMap::new();
        for row in rows {
            let request = self.request(table, row, &sizing)?;
            let index =
                request.id.clone().map_or(requests.len(), |id| *index_of_id.entry(id).or_insert(requests.len()));
            let Some(first) = requests.get_mut(index) else {
                requests.push(request);
                continue;
            };
            let terms =
                |request: &Request| (request.ends.clone(), request.max_hops, request.max_km, request.routes.is_empty());
            let other_rate = matches!((first.size, request.size), (Size::Gbps(a), Size::Gbps(b)) if a != b);
            if request.routes.is_empty()
                || terms(first) != terms(&request)
                || other_rate
                || [first.size, request.size].contains(&Size::Slots(0))
            {
                let rule = "rows of one id are a demand's candidates, so each needs a route and a width, and the same ends, rate and limits";
                return Err(row.error(format!(
                    "the id is repeated: {} has it too; {rule}",
                    first.place.as_deref().unwrap_or_default()
                )));
            }
            first.routes.extend(request.routes);
        }
        document.traffic = Some(sizing.traffic(requests, None)?);
        Ok(())
    }

    fn request(&self, table: &Table, row: &Row, sizing: &Sizing) -> Result<Request> {
        let filled = |column: &usize| !row.cell(*column).is_empty();
        let size = match self.slots.filter(filled) {
            Some(column) => Size::Slots(table.whole(row, column, "the width")?),
            None => sizing.size(table.number(row, self.value, "the size")?).map_err(|cause| row.error(cause))?,
        };
        let ([source, target], route) = self.route.read(row)?;
        let reach = table.optional_number(row, self.reach.map(|column| column.index), "the reach")?;
        Ok(Request {
            id: row.optional_name(self.id, "the id")?.map(Into::into),
            routes: route.into_iter().map(|route| (route, Some(size))).collect(),
            max_km: reach.map(|reach| reach * self.reach.and_then(|column| column.factor).unwrap_or(1.0)),
            max_hops: self
                .hop_limit
                .filter(filled)
                .map(|column| table.whole(row, column, "the hop limit"))
                .transpose()?,
            ..Request::new(source, target, size).at(row.place())
        })
    }
}

impl RouteColumns {
    pub fn take(columns: &mut Columns) -> Result<Self> {
        let ends = [columns.index(&SOURCE)?, columns.index(&TARGET)?];
        Ok(Self { ends, nodes: columns.index(&NODE_ROUTE)?, links: columns.index(&LINK_ROUTE)? })
    }

    /// The source and the target, and the route if the row gives one.
    pub fn read(&self, row: &Row) -> Result<([String; 2], Option<GivenRoute>)> {
        let nodes = row.optional_name(self.nodes, "the route")?.map(split_path);
        let links = row.optional_name(self.links, "the route")?.map(split_route);
        let end = |column, in_route: Option<&String>, what| {
            let named = row.optional_name(column, what)?.map(String::from).or(in_route.cloned());
            named.ok_or_else(|| row.error(format!("{what} is missing")))
        };
        let source = end(self.ends[0], nodes.as_ref().and_then(|nodes| nodes.first()), "the source")?;
        let target = end(self.ends[1], nodes.as_ref().and_then(|nodes| nodes.last()), "the target")?;
        if nodes.is_some() && links.is_some() {
            return Err(row.error("the route is given both as nodes and as links; keep one"));
        }
        Ok(([source, target], nodes.map(GivenRoute::Nodes).or(links.map(GivenRoute::Links))))
    }
}

/// Like [`split_route`]. A path has two nodes or more, so one word is split at its hyphens.
pub(super) fn split_path(cell: &str) -> Vec<String> {
    match &split_route(cell)[..] {
        [hyphenated] => hyphenated.split('-').map(Into::into).collect(),
        nodes => nodes.to_vec(),
    }
}

/// Splits `a b`, `a|b`, `a;b`, `a -> b`, `a > b` or `['a', 'b']`.
fn split_route(cell: &str) -> Vec<String> {
    let list = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(cell);
    let separator = ["|", ";", ",", "->", " > "].into_iter().find(|mark| list.contains(mark)).unwrap_or(" ");
    list.split(separator)
        .map(|name| name.trim().trim_matches(['\'', '"']))
        .filter(|name| !name.is_empty())
        .map(Into::into)
        .collect()
}
