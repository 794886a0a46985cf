//! Demands one on a line, each with a bit rate or a width, and perhaps a route.

use super::Document;
use super::columns::{
    Column, Columns, ID, LINK_ROUTE, NODE_ROUTE, RATE, SLOTS, SOURCE, TARGET, optional_name, without_titles,
};
use super::table::{Row, Table};
use crate::error::Result;
use crate::network::Traffic;
use crate::network::traffic::{ASSUMED_GBPS, GivenRoute, Request, Size};
use std::collections::HashMap;

#[derive(Default)]
struct Layout {
    id: Option<usize>,
    source: Option<usize>,
    target: Option<usize>,
    rate: Option<Column>,
    slots: Option<usize>,
    nodes: Option<usize>,
    links: Option<usize>,
}

pub(super) fn read(table: &Table, document: &mut Document) -> Result<()> {
    let (layout, rows) = match Columns::find(table, &[SOURCE, TARGET]).or_else(|| Columns::find(table, &[NODE_ROUTE])) {
        Some(mut columns) => {
            let layout = Layout {
                id: columns.index(&ID)?,
                source: columns.index(&SOURCE)?,
                target: columns.index(&TARGET)?,
                rate: columns.take(&RATE)?,
                slots: columns.index(&SLOTS)?,
                nodes: columns.index(&NODE_ROUTE)?,
                links: columns.index(&LINK_ROUTE)?,
            };
            if layout.rate.is_none() && layout.slots.is_none() {
                return Err(columns.error("there is no \"gbps\" or \"slots\" column"));
            }
            (layout, columns.body(&mut document.notes)?)
        }
        None => {
            let rows = without_titles(table, &mut document.notes);
            if let Some(row) = rows.iter().find(|row| row.cells.len() != 3) {
                return Err(row.error("the table is not square, and no header names a source and a target, so each row must be `source target gbps`"));
            }
            document.notes.push("there is no header, so the columns are taken as source, target and rate".into());
            (
                Layout {
                    source: Some(0),
                    target: Some(1),
                    rate: Some(Column { index: 2, factor: None }),
                    ..Layout::default()
                },
                rows,
            )
        }
    };
    let units = match (layout.rate.map(|column| column.factor), layout.slots) {
        (None, _) => "slots",
        (Some(_), Some(_)) => "slots where they are given, else the rate in the header's unit or in Gb/s",
        (Some(Some(_)), None) => "the header's, converted to Gb/s",
        (Some(None), None) => ASSUMED_GBPS,
    };
    let mut line_of_id = HashMap::new();
    let request = |row: &Row| match optional_name(row, layout.id).and_then(|id| line_of_id.insert(id, row.line)) {
        Some(line) => Err(row.error(format!("the id is repeated: line {line} has it too"))),
        None => layout.request(table, row),
    };
    document.traffic = Some(Traffic::new(rows.iter().map(request).collect::<Result<_>>()?, None, units));
    Ok(())
}

impl Layout {
    fn request(&self, table: &Table, row: &Row) -> Result<Request> {
        let size = match (self.slots.filter(|&column| !row.cell(column).is_empty()), self.rate) {
            (Some(column), _) => Size::Slots(table.whole(row, column, "the width")?),
            (None, Some(rate)) => Size::Gbps(table.number(row, rate.index, "the rate")? * rate.factor.unwrap_or(1.0)),
            (None, None) => return Err(row.error("the width is missing")),
        };
        let mut nodes = optional_name(row, self.nodes).map(|cell| split_route(&cell));
        if let Some([hyphenated]) = nodes.as_deref() {
            nodes = Some(hyphenated.split('-').map(Into::into).collect());
        }
        let links = optional_name(row, self.links).map(|cell| split_route(&cell));
        let end = |column, in_route: Option<&String>, what| {
            optional_name(row, column).or(in_route.cloned()).ok_or_else(|| row.error(format!("{what} is missing")))
        };
        let source = end(self.source, nodes.as_ref().and_then(|nodes| nodes.first()), "the source")?;
        let target = end(self.target, nodes.as_ref().and_then(|nodes| nodes.last()), "the target")?;
        if nodes.is_some() && links.is_some() {
            return Err(row.error("the route is given both as nodes and as links; keep one"));
        }
        let routes = nodes.map(GivenRoute::Nodes).or(links.map(GivenRoute::Links)).into_iter().collect();
        Ok(Request { id: optional_name(row, self.id), routes, ..Request::new(source, target, size).at(row.place()) })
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
