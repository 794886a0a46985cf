//! Which of the first rows are titles.

use crate::read::table::frame::Frame;

/// A row of words above numbers is their labels if it has one for each column, and otherwise a title.
pub(super) fn oddity_of(frame: &Frame) -> Option<String> {
    let table = frame.table;
    if let Some(row) = frame.titles.iter().find(|row| row.cells.len() > 1 && table.may_be_labels(row)) {
        return Some(format!("line {} would be a title", row.line));
    }
    let first = &table.rows[frame.titles.len()];
    let is_prose = table.may_be_title(first) && !table.may_be_labels(first);
    is_prose.then(|| format!("line {} would be no title", first.line))
}
