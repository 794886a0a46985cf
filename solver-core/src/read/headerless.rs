//! Tables without a known header: what their first lines are, and when that is in doubt.

use super::columns::{RATE, SLOTS, names_one_of, title_note};
use super::row::{Row, looks_numeric};
use super::table::Table;
use crate::error::Result;
use crate::network::traffic::gbps_in;
use crate::network::warning;
use std::collections::HashSet;

/// The rows after any lines of prose above them.
pub(super) fn without_titles<'a>(table: &'a Table, notes: &mut Vec<String>) -> &'a [Row] {
    let (titles, rows) = table.rows.split_at(table.title_count());
    notes.extend(titles.iter().map(|row| warning(title_note(row))));
    rows
}

/// Refuses a list of `source target value` whose first row may be a header, or whose first column may count the rows.
/// `advice` says how to name the columns, and `format` is the flag that takes the rows as they are.
pub(super) fn refuse_doubtful(rows: &[Row], advice: &str, format: &str) -> Result<()> {
    let [first, rest @ ..] = rows else { return Ok(()) };
    let over_numbers = |column: usize| {
        let is_word = !first.cell(column).is_empty() && !looks_numeric(first.cell(column));
        is_word && rest.iter().all(|row| looks_numeric(row.cell(column)))
    };
    // A header's words are no nodes, so no other row has them, though those rows share nodes among themselves.
    let names: HashSet<&str> = rest.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let stands_apart = (0..2).all(|column| !looks_numeric(first.cell(column)) && !names.contains(first.cell(column)));
    let is_header = match first.cells.len() {
        3.. if looks_numeric(first.cell(2)) => false,
        3.. => over_numbers(2),
        _ => stands_apart && (names.len() < 2 * rest.len() || over_numbers(0)),
    };
    if is_header && !rest.is_empty() {
        return Err(first.error(format!(
            "this looks like a header or a title: {advice}, or start the line with \"# \"; {format} takes it as data"
        )));
    }

    let whole = |row: &Row, column: usize| {
        row.cell(column).parse::<f64>().ok().filter(|value| value.fract() == 0.0 && *value >= 0.0)
    };
    let numbers: Option<Vec<[f64; 3]>> =
        rows.iter().map(|row| Some([whole(row, 0)?, whole(row, 1)?, whole(row, 2)?])).collect();
    let is_indexed = numbers.is_some_and(|rows| {
        let counts = rows.len() > 2 && rows[0][0] <= 1.0 && rows.windows(2).all(|pair| pair[1][0] == pair[0][0] + 1.0);
        let nodes: HashSet<u64> = rows.iter().flat_map(|row| [row[1] as u64, row[2] as u64]).collect();
        let numbered = nodes.iter().all(|&node| node <= nodes.len() as u64);
        counts && numbered && rows.iter().all(|row| row[1] != row[2]) && rows.iter().any(|row| row[2] != rows[0][2])
    });
    if is_indexed {
        return Err(first.error(format!("the first column counts the rows, so it may be an index and not a node: {advice}; {format} takes it as a node")));
    }
    Ok(())
}

/// Refuses to take values as Gb/s under a line that speaks of slots, or of another unit.
pub(super) fn refuse_other_units(table: &Table) -> Result<()> {
    let Some(line) = table.line_above() else { return Ok(()) };
    let words = line.words();
    let unit = |word: &String| gbps_in(word).or_else(|| RATE.factor_in(word).flatten());
    let other = words.iter().find(|word| names_one_of(word, &[SLOTS]) || unit(word).is_some());
    match other.filter(|_| !words.iter().any(|word| unit(word) == Some(1.0))) {
        Some(word) => Err(line.error(format!("this line speaks of {word:?}, but it is no header: name each column in one word, such as source, target and slots"))),
        None => Ok(()),
    }
}
