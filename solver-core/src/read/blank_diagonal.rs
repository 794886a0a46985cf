//! Matrices whose diagonal is blank. Their blank rows count, and numbers at their edge may be labels or values.

use super::row::{Row, is_blank, looks_numeric};
use crate::format::json::whole_float;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// No labels, and this many rows. The first or last row and column may be wholly blank, and so cut off.
    Bare(usize),
    /// A row of labels, and a row under it for each.
    LabelsAbove,
    /// The first row and column ascend as labels do, but are so far apart that they may be values.
    Doubtful,
    /// Labels above and beside, or no such matrix.
    Other,
}

impl Shape {
    pub fn of(rows: &[Row]) -> Self {
        let Some((first, body)) = rows.split_first() else { return Self::Other };
        let has_values = body.iter().any(|row| !row.cells.is_empty());
        if has_values && are_labels(&first.cells) && first.cells.len() == body.len() && has_blank_diagonal(body) {
            return Self::LabelsAbove;
        }
        let filled = rows.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if filled.max(widest) < 2 || filled.abs_diff(widest) > 1 || !has_blank_diagonal(rows) {
            return Self::Other;
        }
        Self::by_edges(first, body).unwrap_or(Self::Bare(filled.max(widest)))
    }

    /// `None` if nothing speaks for labels in the first row and column.
    fn by_edges(first: &Row, body: &[Row]) -> Option<Self> {
        let above = distinct_ids(first.cells.get(1..)?)?;
        let beside = distinct_ids(body.iter().filter_map(|row| row.cells.first()))?;
        let all: Vec<u64> = BTreeSet::from_iter(above.iter().chain(&beside).copied()).into_iter().collect();
        let name_the_same = all.len() == above.len().max(beside.len());
        let dwarfs_them = |cell: &String| cell.parse().is_ok_and(|value: f64| value > 2.0 * all[all.len() - 1] as f64);
        if all.len() < 2 {
            None
        } else if is_numbering(&all) {
            (name_the_same || body.iter().flat_map(|row| &row.cells).any(dwarfs_them)).then_some(Self::Other)
        } else {
            (name_the_same && above.is_sorted() && beside.is_sorted()).then_some(Self::Doubtful)
        }
    }
}

fn has_blank_diagonal(rows: &[Row]) -> bool {
    let of_numbers = |row: &Row| row.cells.iter().all(|cell| is_blank(cell) || looks_numeric(cell));
    rows.iter().enumerate().all(|(index, row)| is_blank(row.cell(index)) && of_numbers(row))
}

fn are_labels(cells: &[String]) -> bool {
    let words = cells.iter().all(|cell| !is_blank(cell) && !looks_numeric(cell));
    words || distinct_ids(cells).is_some_and(|ids| is_numbering(&ids) || (ids.is_sorted() && ids[0] > 0))
}

/// The cells as whole numbers, if there are some and all differ.
fn distinct_ids<'a>(cells: impl IntoIterator<Item = &'a String>) -> Option<Vec<u64>> {
    let ids: Vec<u64> = cells.into_iter().map(|cell| whole_float(cell.parse().ok()?)).collect::<Option<_>>()?;
    (!ids.is_empty() && BTreeSet::from_iter(&ids).len() == ids.len()).then_some(ids)
}

/// Node ids fill most of their range, and lengths and rates do not.
fn is_numbering(ids: &[u64]) -> bool {
    ids.iter().max().zip(ids.iter().min()).is_some_and(|(high, low)| high - low < 2 * ids.len() as u64)
}
