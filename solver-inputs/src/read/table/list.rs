//! What lists of links and of demands share where they have no known header.

use super::attempt::{Attempt, Misfit, Parsed};
use super::row::{Row, is_zero, looks_numeric};

use std::collections::HashSet;
use std::ops::RangeInclusive;

/// What a list's first row is, by the rows under it.
#[derive(PartialEq, Eq)]
pub(crate) enum FirstRow {
    Data,
    /// It has a word above a column of numbers.
    Header,
    /// It has only words, which no other row has, though those rows share names among themselves.
    Doubtful,
}

impl FirstRow {
    pub fn of(rows: &[Row]) -> Self {
        let [first, rest @ ..] = rows else { return Self::Data };
        let is_word = |cell: &str| !cell.is_empty() && !looks_numeric(cell);
        let is_over_numbers = |column: usize| rest.iter().all(|row| looks_numeric(row.cell(column)));
        if rest.is_empty() || !first.cells.iter().all(|cell| cell.is_empty() || is_word(cell)) {
            return Self::Data;
        }
        if (0..first.cells.len()).any(|column| is_word(first.cell(column)) && is_over_numbers(column)) {
            return Self::Header;
        }
        let names: HashSet<&String> = rest.iter().flat_map(|row| &row.cells).collect();
        let are_shared = names.len() < rest.iter().map(|row| row.cells.len()).sum();
        if are_shared && !first.cells.iter().any(|cell| names.contains(cell)) { Self::Doubtful } else { Self::Data }
    }
}

/// Checks that each row is two nodes and perhaps a value, which `value` names, in as many cells as `widths` allows.
pub(crate) fn check_rows(attempt: &mut Attempt, widths: RangeInclusive<usize>, value: &str) -> Parsed<()> {
    let rows = attempt.frame.body;

    let width = rows.last().map_or(0, |row| row.cells.len());
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width || !widths.contains(&width)) {
        if FirstRow::of(rows) == FirstRow::Header && rows[0].cells.len() > 3 {
            return Err(Misfit::Shape(
                rows[0].error("this looks like a header, but no source and target are among its names"),
            ));
        }
        let last = if row.cells.len() == width { String::new() } else { format!(" and the last has {width}") };
        let plain = if widths.contains(&2) { "`node node`, or each " } else { "" };
        let cause = format!(
            "the row has {} cells{last}, but without a header each is {plain}`node node {value}`",
            row.cells.len()
        );
        return Err(Misfit::Shape(row.error(cause)));
    }
    if let Some(row) = rows.iter().find(|row| row.cell(0).is_empty()) {
        return Err(Misfit::Shape(row.error("the source is missing")));
    }
    if let Some(row) = rows.iter().find(|row| row.cell(0) == row.cell(1)) {
        attempt.is_odd(format!("line {} would join a node to itself", row.line));
    } else if let Some(row) = rows.iter().find(|row| is_zero(row.cell(2))) {
        attempt.is_odd(format!("line {} would have 0 {value}", row.line));
    }
    Ok(())
}

/// Whether the rows are as likely a row number and two nodes.
pub(crate) fn is_indexed(rows: &[Row]) -> bool {
    let whole = |cell: &str| solver_check::internal::whole_float(cell.parse().ok()?);
    let numbers = rows.iter().map(|row| Some([whole(row.cell(0))?, whole(row.cell(1))?, whole(row.cell(2))?]));
    let Some(rows) = numbers.collect::<Option<Vec<[u64; 3]>>>() else { return false };
    let counts = rows.len() > 2 && rows[0][0] <= 1 && rows.windows(2).all(|pair| pair[1][0] == pair[0][0] + 1);
    let nodes: HashSet<u64> = rows.iter().flat_map(|&[_, a, b]| [a, b]).collect();
    let are_numbered = nodes.iter().all(|&node| node <= nodes.len() as u64);
    counts && are_numbered && rows.iter().all(|[_, a, b]| a != b) && rows.iter().any(|row| row[2] != rows[0][2])
}
