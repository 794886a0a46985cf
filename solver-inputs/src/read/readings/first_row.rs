//! Whether the first row of a list is a header, and whether its first column is an index.

use super::titles::oddity_of;
use crate::read::table::Table;
use crate::read::table::attempt::Attempt;
use crate::read::table::columns::Columns;
use crate::read::table::frame::Frame;
use crate::read::table::list::{FirstRow, is_indexed};
use crate::read::{Expected, Layout};
use solver_check::internal::Result;
use solver_check::message;

/// Refuses a bare list if its first row or its first column may as well be no data, unless the user has said what it is.
pub(super) fn check_for_rivals(attempt: &Attempt, value: &'static str) -> Result<()> {
    let rows = attempt.frame.body;
    let width = rows[0].cells.len();
    let columns = attempt.expected.columns_setting();
    let layout = attempt.expected.layout_setting();
    let doubt = if attempt.is_stated() {
        return Ok(());
    } else if FirstRow::of(rows) != FirstRow::Data {
        message!(
            "this looks like a header, whose names are not known: {} {} reads the rows under it, and {} takes it as data",
            layout.word("headed-list"),
            columns.list(&["source", "target", value][..width]),
            layout.word("list")
        )
    } else if width == 3 && is_indexed(rows) {
        message!(
            "the first column counts the rows, so it may be an index: {} passes over it, and {} takes it as a node",
            columns.list(&["-", "source", "target"]),
            layout.word("list")
        )
    } else {
        return Ok(());
    };
    Err(rows[0].error(doubt))
}

/// The columns that the user has named, above the rows that are data.
pub(crate) fn stated_columns<'a>(table: &'a Table, expected: &Expected) -> Result<Columns<'a>> {
    let names = &expected.hints.columns;
    let layout = expected.layout_setting();
    let is_data =
        |frame: &&Frame| oddity_of(frame).is_none() && (frame.counts.is_empty() || frame.counts.len() < names.len());
    let frames = Frame::all(table);
    let rows = frames.iter().find(is_data).map_or(&table.rows[..], |frame| frame.body);
    let has_header = match (expected.hints.layout, FirstRow::of(rows)) {
        (Some(Layout::HeadedList), _) | (None, FirstRow::Header) => true,
        (Some(Layout::List), _) | (None, FirstRow::Data) => false,
        (None, FirstRow::Doubtful) => {
            let doubt =
                message!("this may be a header: say {}, or {}", layout.word("headed-list"), layout.word("list"));
            return Err(rows[0].error(doubt));
        }
        (Some(matrix), _) => {
            let cause = message!("{} is for a list, but {} says {}", expected.columns_setting(), layout, matrix.name());
            return Err(rows[0].error(cause));
        }
    };
    let first_of_body = table.rows.len() - rows.len() + usize::from(has_header);
    Ok(Columns::named(table, names, rows[0].line, first_of_body))
}
