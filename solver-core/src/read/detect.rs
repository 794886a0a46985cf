//! Finds a file's format from its content.

use super::columns::{Columns, LENGTH, LINK_ROUTE, NODE_ROUTE, RATE, SLOTS, SOURCE, TARGET};
use super::table::Table;
use super::{Format, Role, edge_list, matrix, minimalloc};
use crate::error::Result;
use crate::format::json;
use std::collections::HashMap;

/// The format of a file that is not a table.
pub(super) fn structured_format(text: &str) -> Result<Option<Format>> {
    // JSON under a comment is broken JSON, and is better refused as that than as a table.
    let is_content = |line: &&str| !line.is_empty() && !["#", "//", "```"].iter().any(|mark| line.starts_with(mark));
    let json = text.lines().map(str::trim).find(is_content).is_some_and(|line| line.starts_with(['{', '[']));
    if json { json_format(text).map(Some) } else { Ok(markup_format(text)) }
}

fn markup_format(text: &str) -> Option<Format> {
    let start = text.trim_start();
    if start.starts_with('<') && (start.starts_with("<?") || start.starts_with("<!") || start.contains("</")) {
        return Some(if start.contains("<graphml") { Format::Graphml } else { Format::SndlibXml });
    }
    let opens = |line: &str, word: &str, bracket: char| {
        line.strip_prefix(word).map(str::trim_start).is_some_and(|rest| rest.is_empty() || rest.starts_with(bracket))
    };
    start.lines().map(str::trim).find_map(|line| {
        let sndlib = line.starts_with("?SNDlib") || opens(line, "NODES", '(');
        sndlib.then_some(Format::Sndlib).or_else(|| opens(line, "graph", '[').then_some(Format::Gml))
    })
}

fn json_format(text: &str) -> Result<Format> {
    let keys: HashMap<String, serde::de::IgnoredAny> = json::parse(text)?;
    let marks = [
        ("demands", Format::Instance),
        ("nodes", Format::NodeLink),
        ("elements", Format::Gnpy),
        ("path-request", Format::GnpyServices),
        ("response", Format::GnpyResponse),
    ];
    Ok(marks.into_iter().find(|(key, _)| keys.contains_key(*key)).map_or(Format::Instance, |mark| mark.1))
}

pub(super) fn table_format(table: &Table, role: Role) -> Format {
    if minimalloc::recognises(table) {
        Format::Minimalloc
    } else if let Some(format) = format_by_header(table, role) {
        format
    } else if matrix::recognises(table, role) {
        Format::Matrix
    } else if role == Role::Demands {
        Format::DemandList
    } else if edge_list::has_counts(table) {
        Format::CountedEdgeList
    } else {
        Format::EdgeList
    }
}

fn format_by_header(table: &Table, role: Role) -> Option<Format> {
    let Some(columns) = Columns::find(table, &[SOURCE, TARGET]) else {
        return Columns::find(table, &[NODE_ROUTE]).map(|_| Format::DemandList);
    };
    let of_demands =
        [RATE, SLOTS, NODE_ROUTE, LINK_ROUTE].iter().any(|kind| columns.has(kind)) && !columns.has(&LENGTH);
    Some(if role == Role::Demands || of_demands { Format::DemandList } else { Format::EdgeList })
}
