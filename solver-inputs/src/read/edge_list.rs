//! Links one on a line: with named columns, bare, or after the counts of nodes and links.

use super::Document;
use super::hints::Hints;
use super::table::Table;
use super::table::attempt::{Attempt, Misfit, Parsed};
use super::table::columns::{Columns, ID, LENGTH, QUALIFIED_LENGTH, SOURCE, TARGET, WEIGHT, is_slots_of_a_band};
use super::table::names::name_in;

use super::table::row::Row;
use super::units::km_factor;
use crate::network::topology::{Link, Node, whole_id};
use crate::network::{MAX_NODES, Network};
use crate::notes::Stake;
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};
use std::collections::BTreeSet;

pub(super) fn read_headed(mut columns: Columns, hints: &Hints, document: &mut Document) -> Result<()> {
    let table = columns.table;
    let notes = &mut document.account;
    let ends = [columns.need(&SOURCE)?, columns.need(&TARGET)?];
    let id = columns.index(&ID)?;
    let length = match &hints.length {
        Some(name) => Some(columns.take_lengths(name)?),
        None if columns.has(&LENGTH) => columns.take(&LENGTH)?,
        None => columns.take(&QUALIFIED_LENGTH)?,
    };
    let weight = if length.is_none() { columns.index(&WEIGHT)? } else { None };
    let by_band = columns.find_name(is_slots_of_a_band).map(|name| ["the header".into(), name.into()]);
    let (rows, remarks) = columns.body(notes)?;
    let factor = length.map_or(Ok(1.0), |column| km_factor(hints, column.factor, &remarks, notes))?;
    if length.is_some_and(|column| column.factor.is_none()) && hints.length_unit.is_none() {
        notes.push("lengths: taken as km");
    }
    let mut links = Vec::with_capacity(rows.len());
    for row in rows {
        let id = row.optional_name(id, "the id")?.map(name_in);
        let weight = table.optional_number(row, weight, "the weight").unwrap_or_default();
        links.push(Link { id, weight, ..link(table, row, ends, length.map(|column| column.index), factor)? });
    }
    let mut network = Network::of_links(with_whole_ids(links), None)?;
    network.slots_by_band = by_band;
    document.network = Some(network);
    Ok(())
}

/// NumPy and pandas write ids as floats if any column has one.
fn with_whole_ids(mut links: Vec<Link<String>>) -> Vec<Link<String>> {
    if links.iter().flat_map(|link| &link.ends).all(|end| whole_id(end).is_some()) {
        for end in links.iter_mut().flat_map(|link| &mut link.ends) {
            *end = whole_id(end).unwrap_or_default();
        }
    }
    links
}

fn link(table: &Table, row: &Row, ends: [usize; 2], length: Option<usize>, factor: f64) -> Result<Link<String>> {
    let km = table.optional_number(row, length, "the length")?.map(|length| length * factor);
    Ok(Link {
        km,
        ..Link::new(name_in(row.name(ends[0], "the source")?), name_in(row.name(ends[1], "the target")?), row.place())
    })
}

fn ends_of(rows: &[Row]) -> BTreeSet<&str> {
    rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect()
}

/// `node node` or `node node km` on each row, perhaps under the count of nodes, of links, or of both.
pub(super) fn read_bare(attempt: &mut Attempt) -> Parsed<()> {
    let frame = attempt.frame;
    let line = attempt.frame.count_line;
    let rows = frame.body;
    let named = ends_of(frame.body);
    let miscounted = |counts: String| {
        let found = format!("the file lists {} links among {} nodes", rows.len(), named.len());
        Misfit::Content(Error::at_line(line, format!("the header counts {counts}, but {found}")))
    };
    let nodes = match frame.counts[..] {
        [] if !attempt.is_stated() && begins_with_wrong_counts(rows) => {
            let as_data = attempt.expected.layout_setting().word("list");
            let cause = message!("this counts the nodes, but not the links under it; {} takes it as a link", as_data);
            return Err(rows[0].error(cause).into());
        }
        [] => named.len(),
        [count] if count == rows.len() || count == named.len() => named.len(),
        [count] => return Err(miscounted(format!("{count} nodes or links"))),
        [nodes, links] if links == rows.len() && (named.len()..=MAX_NODES).contains(&nodes) => nodes,
        [nodes, links, ..] => return Err(miscounted(format!("{nodes} nodes and {links} links"))),
    };
    let notes = &mut attempt.document.account;
    if !frame.counts.is_empty() {
        notes.push(message!("line {line} is taken as a count, not as a link (see {})", setting("format")));
    }
    let remarks = frame.remarks(Stake::MayMatter, notes);
    let has_lengths = rows[0].cells.len() == 3;
    let factor = if has_lengths { km_factor(&attempt.expected.hints, None, &remarks, notes)? } else { 1.0 };
    if has_lengths && factor == 1.0 {
        notes.push("lengths: the third column is taken as km");
    }
    let links = rows.iter().map(|row| link(frame.table, row, [0, 1], Some(2), factor));
    let links = with_whole_ids(links.collect::<Result<_>>()?);
    let first_id = match (named.contains("0"), named.contains(nodes.to_string().as_str())) {
        _ if named.len() == nodes => None,
        (true, _) => Some(0),
        (_, true) => Some(1),
        _ => {
            let cause = "some nodes have no link, and the file does not show whether ids start at 0 or 1";
            return Err(Error::at_line(line, cause).into());
        }
    };
    attempt.document.network = Some(match first_id {
        None => Network::of_links(links, None)?,
        Some(first) => Network::new((first..first + nodes).map(Node::new).collect(), links, None)?,
    });
    Ok(())
}

/// With the right number of nodes above it, and a greater number that is no node, a list has been cut short.
fn begins_with_wrong_counts(rows: &[Row]) -> bool {
    let [nodes, links] = [0, 1].map(|column| rows[0].cell(column).parse::<usize>().ok());
    let named = ends_of(&rows[1..]);
    let is_wrong = links > nodes && links != Some(rows.len() - 1) && !named.contains(rows[0].cell(1));
    rows[0].cells.len() == 2 && nodes == Some(named.len()) && is_wrong
}
