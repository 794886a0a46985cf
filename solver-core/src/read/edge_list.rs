//! Links one on a line: with named columns, bare, or after the counts of nodes and links.

use super::Document;
use super::columns::{Column, Columns, ID, LENGTH, SOURCE, TARGET, WEIGHT, name_in, optional_name};
use super::headerless::{refuse_doubtful, without_titles};
use super::row::{Row, looks_numeric};
use super::table::Table;
use crate::Error;
use crate::error::Result;
use crate::network::topology::{Link, Node, whole_id};
use crate::network::{MAX_NODES, Network};
use std::collections::BTreeSet;

/// With `stated`, the user has named the format, so rows that look odd are still links.
pub(super) fn read(table: &Table, stated: bool, document: &mut Document) -> Result<()> {
    let links = match Columns::find(table, &[SOURCE, TARGET]) {
        Some(mut columns) => {
            let (ends, id, length) =
                ([columns.need(&SOURCE)?, columns.need(&TARGET)?], columns.index(&ID)?, columns.take(&LENGTH)?);
            let weight = if length.is_none() { columns.index(&WEIGHT)? } else { None };
            document
                .notes
                .extend(length.filter(|column| column.factor.is_none()).map(|_| "lengths: taken as km".into()));
            let named = |row: &Row| {
                let weight = table.optional_number(row, weight, "the weight").unwrap_or_default();
                Ok(Link { id: optional_name(row, id), weight, ..link(table, row, ends, length)? })
            };
            columns.body(&mut document.notes)?.iter().map(named).collect::<Result<_>>()?
        }
        None => {
            let rows = without_titles(table, &mut document.notes);
            if !stated {
                refuse_doubtful(rows, "name the columns source, target and km in a header", "--format edge-list")?;
            }
            bare_links(table, rows, &mut document.notes)?
        }
    };
    document.network = Some(Network::of_links(with_whole_ids(links), None)?);
    Ok(())
}

/// NumPy and pandas write ids as floats if any column has one.
fn with_whole_ids(mut links: Vec<Link<String>>) -> Vec<Link<String>> {
    if links.iter().flat_map(|link| &link.ends).all(|end| whole_id(end).is_some()) {
        links.iter_mut().flat_map(|link| &mut link.ends).for_each(|end| *end = whole_id(end).unwrap_or_default());
    }
    links
}

fn link(table: &Table, row: &Row, ends: [usize; 2], length: Option<Column>) -> Result<Link<String>> {
    let km = table.optional_number(row, length.map(|column| column.index), "the length")?;
    let link = Link::new(name_in(row, ends[0], "the source")?, name_in(row, ends[1], "the target")?, row.place());
    Ok(Link { km: km.map(|value| value * length.and_then(|column| column.factor).unwrap_or(1.0)), ..link })
}

fn bare_links(table: &Table, rows: &[Row], notes: &mut Vec<String>) -> Result<Vec<Link<String>>> {
    let width = rows.last().map_or(2, |row| row.cells.len());
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width || !(2..=3).contains(&width)) {
        let last = if row.cells.len() == width { String::new() } else { format!(" and the last has {width}") };
        let expected = "without a header each row is `node node`, or each `node node km`; for any other table, name the columns source, target and km in a header";
        return Err(row.error(format!("the row has {} cells{last}; {expected}", row.cells.len())));
    }
    let numbered = |row: &Row| row.cells[..2].iter().any(|cell| looks_numeric(cell));
    if let Some(row) = rows.first().filter(|first| !numbered(first) && rows.len() > 2 && rows[1..].iter().all(numbered))
    {
        return Err(row.error("this looks like a header or a title: name the columns source, target and km, or start the line with \"# \""));
    }
    notes.extend((width == 3).then(|| "lengths: the third column is taken as km".into()));
    rows.iter().map(|row| link(table, row, [0, 1], Some(Column { index: 2, factor: None }))).collect()
}

/// The counts of nodes and of links, on one line or two, and the rows after them.
pub(super) fn counts(rows: &[Row]) -> Option<(usize, usize, &[Row])> {
    let (nodes, links, rest) = match rows {
        [first, rest @ ..] if first.cells.len() == 2 => (first.cell(0), first.cell(1), rest),
        [first, second, rest @ ..] if first.cells.len() == 1 && second.cells.len() == 1 => {
            (first.cell(0), second.cell(0), rest)
        }
        _ => return None,
    };
    Some((nodes.parse().ok()?, links.parse().ok()?, rest))
}

fn ends_of(rows: &[Row]) -> BTreeSet<&str> {
    rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect()
}

/// `14 21` above two-column rows could be a link; it is a header if the counts bear it out.
pub(super) fn has_counts(table: &Table) -> bool {
    let rows = without_titles(table, &mut Vec::new());
    counts(rows).is_some_and(|(nodes, links, rest)| {
        let ends = ends_of(rest);
        let shaped_apart = rest.first().is_some_and(|row| row.cells.len() != rows[0].cells.len());
        let links_match = links == rest.len() && links > 0 && ends.len() <= nodes;
        // With the right number of nodes and a wrong number of links, it is a file cut short.
        shaped_apart || links_match || (ends.len() == nodes && links > nodes && !ends.contains(rows[0].cell(1)))
    })
}

pub(super) fn read_counted(table: &Table, document: &mut Document) -> Result<()> {
    let rows = without_titles(table, &mut document.notes);
    let line = rows.first().map_or(1, |row| row.line);
    let (nodes, links, rest) =
        counts(rows).ok_or_else(|| Error::at_line(line, "the counts of nodes and links are needed here"))?;
    let named = ends_of(rest);
    if links != rest.len() || named.len() > nodes || nodes > MAX_NODES {
        let found = format!("the file lists {} links among {} nodes", rest.len(), named.len());
        return Err(Error::at_line(line, format!("the header counts {nodes} nodes and {links} links, but {found}")));
    }
    document.notes.push(format!("line {line} is taken as the count of nodes, not as a link (see --format)"));
    let links = with_whole_ids(bare_links(table, rest, &mut document.notes)?);
    document.network = Some(if named.len() == nodes {
        Network::of_links(links, None)?
    } else {
        let first = match (named.contains("0"), named.contains(nodes.to_string().as_str())) {
            (true, _) => 0,
            (_, true) => 1,
            _ => {
                return Err(Error::at_line(
                    line,
                    "some nodes have no link, and the file does not show whether ids start at 0 or 1",
                ));
            }
        };
        Network::new((first..first + nodes).map(Node::new).collect(), links, None)?
    });
    Ok(())
}
