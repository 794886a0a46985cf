//! Demands one on a line, each with a bit rate or a width, and perhaps a route.

use super::Document;
use super::columns::{
    Column, Columns, HOP_LIMIT, ID, LINK_ROUTE, NODE_ROUTE, RATE, REACH, SLOTS, SOURCE, TARGET, WEIGHT, optional_name,
};
use super::edge_list::counts;
use super::headerless::{refuse_doubtful, refuse_other_units, without_titles};
use super::row::Row;
use super::table::Table;
use crate::Error;
use crate::error::Result;
use crate::network::traffic::{ASSUMED_GBPS, GivenRoute, Request, Size};
use crate::network::{Traffic, warning};
use std::collections::HashMap;

/// The columns that say where a demand goes.
#[derive(Default)]
pub(super) struct RouteColumns {
    ends: [Option<usize>; 2],
    nodes: Option<usize>,
    links: Option<usize>,
}

#[derive(Default)]
struct Layout {
    id: Option<usize>,
    route: RouteColumns,
    rate: Option<Column>,
    slots: Option<usize>,
    reach: Option<Column>,
    hop_limit: Option<usize>,
}

/// With `stated`, the user has named the format, so rows that look odd are still demands.
pub(super) fn read(table: &Table, stated: bool, document: &mut Document) -> Result<()> {
    let Some(mut columns) = Columns::find(table, &[SOURCE, TARGET]).or_else(|| Columns::find(table, &[NODE_ROUTE]))
    else {
        let rows = without_titles(table, &mut document.notes);
        if !stated {
            refuse_other_units(table)?;
            refuse_doubtful(
                rows,
                "name the columns source, target and gbps or slots in a header",
                "--demands-format demand-list",
            )?;
        }
        document.notes.push("there is no header, so the columns are taken as source, target and rate".into());
        return Layout { rate: Some(Column { index: 2, factor: None }), ..Layout::bare(rows)? }
            .read(table, rows, document);
    };
    let mut layout = Layout {
        id: columns.index(&ID)?,
        route: RouteColumns::take(&mut columns)?,
        rate: columns.take(&RATE)?,
        slots: columns.index(&SLOTS)?,
        reach: columns.take(&REACH)?,
        hop_limit: columns.index(&HOP_LIMIT)?,
    };
    if layout.rate.is_none() && layout.slots.is_none() {
        layout.rate =
            Some(columns.take(&WEIGHT)?.ok_or_else(|| columns.error("there is no \"gbps\" or \"slots\" column"))?);
        document.notes.push(warning("there is no column of rates or slots, so \"weight\" is taken as the rate"));
    }
    layout.read(table, columns.body(&mut document.notes)?, document)
}

/// RSAinstances: the slots on a fibre and the count of demands, then each demand's source, target and width.
pub(super) fn has_counts(table: &Table) -> bool {
    counts(without_titles(table, &mut Vec::new()))
        .is_some_and(|(.., rest)| rest.first().is_some_and(|row| row.cells.len() == 3))
}

pub(super) fn read_counted(table: &Table, document: &mut Document) -> Result<()> {
    let rows = without_titles(table, &mut document.notes);
    let line = rows.first().map_or(1, |row| row.line);
    let (slots, count, rest) = counts(rows)
        .ok_or_else(|| Error::at_line(line, "the slots on a fibre and the count of demands are needed here"))?;
    if count != rest.len() {
        return Err(Error::at_line(
            line,
            format!("the header counts {count} demands, but the file lists {}", rest.len()),
        ));
    }
    document.notes.push(warning(format!(
        "line {line} gives a fibre {slots} slots, which is no limit here; --capacity {slots} asks whether they suffice"
    )));
    Layout { slots: Some(2), ..Layout::bare(rest)? }.read(table, rest, document)
}

impl Layout {
    fn bare(rows: &[Row]) -> Result<Self> {
        match rows.iter().find(|row| row.cells.len() != 3) {
            Some(row) => Err(row.error("the table is not square, and no header names a source and a target, so each row must be `source target gbps`; or name the columns in a header")),
            None => Ok(Self { route: RouteColumns { ends: [Some(0), Some(1)], ..RouteColumns::default() }, ..Self::default() }),
        }
    }

    /// Rows that share an id are the candidate routes of one demand.
    fn read(&self, table: &Table, rows: &[Row], document: &mut Document) -> Result<()> {
        let (mut requests, mut index_of_id) = (Vec::<Request>::new(), HashMap::new());
        for row in rows {
            let request = self.request(table, row)?;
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
        let units = match (self.rate.map(|column| column.factor), self.slots) {
            (None, _) => "slots",
            (Some(_), Some(_)) => "slots where they are given, else the rate in the header's unit or in Gb/s",
            (Some(Some(_)), None) => "the header's, converted to Gb/s",
            (Some(None), None) => ASSUMED_GBPS,
        };
        document.traffic = Some(Traffic::new(requests, None, units));
        Ok(())
    }

    fn request(&self, table: &Table, row: &Row) -> Result<Request> {
        let filled = |column: &usize| !row.cell(*column).is_empty();
        let size = match (self.slots.filter(filled), self.rate) {
            (Some(column), _) => Size::Slots(table.whole(row, column, "the width")?),
            (None, Some(rate)) => Size::Gbps(table.number(row, rate.index, "the rate")? * rate.factor.unwrap_or(1.0)),
            (None, None) => return Err(row.error("the width is missing")),
        };
        let ([source, target], route) = self.route.read(row)?;
        let reach = table.optional_number(row, self.reach.map(|column| column.index), "the reach")?;
        Ok(Request {
            id: optional_name(row, self.id),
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
        let mut nodes = optional_name(row, self.nodes).map(|cell| split_route(&cell));
        if let Some([hyphenated]) = nodes.as_deref() {
            nodes = Some(hyphenated.split('-').map(Into::into).collect());
        }
        let links = optional_name(row, self.links).map(|cell| split_route(&cell));
        let end = |column, in_route: Option<&String>, what| {
            optional_name(row, column).or(in_route.cloned()).ok_or_else(|| row.error(format!("{what} is missing")))
        };
        let source = end(self.ends[0], nodes.as_ref().and_then(|nodes| nodes.first()), "the source")?;
        let target = end(self.ends[1], nodes.as_ref().and_then(|nodes| nodes.last()), "the target")?;
        if nodes.is_some() && links.is_some() {
            return Err(row.error("the route is given both as nodes and as links; keep one"));
        }
        Ok(([source, target], nodes.map(GivenRoute::Nodes).or(links.map(GivenRoute::Links))))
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
