//! A square traffic matrix, with or without labels. Each cell that is not 0 is a demand.

use super::columns::without_titles;
use super::table::{Row, Table, looks_numeric};
use super::{Document, Role};
use crate::Error;
use crate::error::Result;
use crate::network::traffic::{ASSUMED_GBPS, Request, Size};
use crate::network::{NodeKey, Traffic};
use std::collections::BTreeSet;

fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-")
}

/// The column labels, and whether each row starts with a label too.
fn labels(rows: &[Row]) -> Option<(&[String], bool)> {
    let (header, body) = rows.split_first()?;
    let columns = header
        .cells
        .get(header.cells.len().checked_sub(body.len())?..)
        .filter(|_| header.cells.len() <= body.len() + 1)?;
    let distinct: BTreeSet<&str> = columns.iter().map(String::as_str).collect();
    if distinct.len() < body.len().max(2) {
        return None;
    }
    let cornered = header.cells.len() > body.len();
    let has_row_labels = body.iter().map(|row| row.cell(0)).collect::<BTreeSet<_>>() == distinct;
    if has_row_labels && (cornered || body.iter().any(|row| row.cells.len() > body.len())) {
        // With a number in the corner, it is the first cell of a matrix without labels.
        return (!cornered || !looks_numeric(header.cell(0))).then_some((columns, true));
    }
    // Labels above and none beside: each diagonal cell must be empty, or these are rows of a list.
    (!cornered && has_empty_diagonal(body)).then_some((columns, false))
}

fn has_empty_diagonal(rows: &[Row]) -> bool {
    rows.iter()
        .enumerate()
        .all(|(index, row)| is_blank(row.cell(index)) || row.cell(index).replace(',', ".").parse() == Ok(0.0))
}

pub(super) fn recognises(table: &Table, role: Role) -> bool {
    let rows = without_titles(table, &mut Vec::new());
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let words = rows.iter().flat_map(|row| &row.cells).filter(|cell| !is_blank(cell) && !looks_numeric(cell)).count();
    // A list's names would fill a row or a column; fewer are bad cells, which the reader then names.
    let numeric = words == 0 || (widest == rows.len() && words < widest);
    // A list has up to three columns, so only a wider table speaks for itself.
    match labels(rows) {
        Some((_, has_row_labels)) if has_row_labels && rows[0].cell(0).is_empty() => true,
        Some(_) => widest > 3 || role == Role::Demands,
        None => {
            (widest > 3 && (numeric || rows[0].cell(0).is_empty()))
                || (numeric && role == Role::Demands && widest == rows.len() && has_empty_diagonal(rows))
        }
    }
}

pub(super) fn read(table: &Table, document: &mut Document) -> Result<()> {
    let rows = without_titles(table, &mut document.notes);
    let labels = labels(rows);
    let (body, skip) = labels.map_or((rows, 0), |(_, has_row_labels)| (&rows[1..], usize::from(has_row_labels)));
    let widest =
        body.iter().max_by_key(|row| row.cells.len()).ok_or_else(|| Error::at_line(1, "the matrix has no rows"))?;
    if widest.cells.len() > skip + body.len() || (labels.is_none() && widest.cells.len() < body.len()) {
        let shape = format!("{} rows and {} columns", body.len(), widest.cells.len() - skip);
        return Err(widest.error(format!(
            "the matrix has {shape}; it must be square, with the same labels above and beside or none"
        )));
    }
    let name = |index: usize| labels.map_or(index.to_string(), |(columns, _)| columns[index].clone());
    let mut requests = Vec::new();
    let mut short_rows = 0;
    for (index, row) in body.iter().enumerate() {
        let source = if skip == 1 { row.cell(0).to_owned() } else { name(index) };
        short_rows += usize::from(row.cells.len() < skip + body.len());
        for column in (skip..row.cells.len()).filter(|&column| !is_blank(row.cell(column))) {
            let rate = table.number(row, column, &format!("cell {}", column + 1))?;
            if rate != 0.0 {
                requests.push(Request::new(&source, name(column - skip), Size::Gbps(rate)).at(row.place()));
            }
        }
    }
    document.notes.push("each cell that is not 0 is a demand, so a pair that is listed both ways has two".into());
    document
        .notes
        .extend((short_rows > 0).then(|| format!("{short_rows} rows end early; their missing cells are taken as 0")));
    let mut traffic = Traffic::new(requests, None, ASSUMED_GBPS);
    if labels.is_none() {
        document.notes.push("the matrix has no labels, so its rows follow the network's nodes: ascending if their ids are integers, else as listed".into());
        (traffic.node_key, traffic.matrix_order) = (Some(NodeKey::Position), Some(body.len()));
    }
    document.traffic = Some(traffic);
    Ok(())
}
