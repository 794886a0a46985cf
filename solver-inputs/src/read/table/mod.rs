//! Tables: their rows, their numbers, and the ways in which they can be laid out.

pub(super) mod attempt;
pub(super) mod columns;
pub(super) mod frame;
pub(super) mod grid;
pub(super) mod list;
pub(super) mod names;
mod records;
pub(super) mod row;
mod split;

use crate::text::cells::{DATE, UNCALCULATED};
use row::{Remark, Row, looks_numeric};
use solver_check::Error;
use solver_check::internal::{Result, whole_float};
use split::HEAD_LINES;

pub(crate) struct Table {
    /// Without comments, blank rows, and a margin of blank columns. There is at least one.
    pub rows: Vec<Row>,
    /// With the blank rows and the margin, which count in a matrix whose diagonal is blank.
    spaced_rows: Vec<Row>,
    pub comments: Vec<Remark>,
    /// The lines as they are written, as far as a header may stand.
    first_lines: Vec<String>,
    /// The mark between the cells, unless that is white space.
    delimiter: Option<u8>,
    decimal_comma: bool,
    /// For each column, whether some number in it has a point that can only be decimal.
    decimal_points: Vec<bool>,
    /// Whether a point before three digits might group thousands.
    doubtful_points: bool,
}

impl Table {
    /// A list of JSON records as a table, or else the text cut at white space, or at a mark, or first at one and then at the other.
    pub fn each_cut(text: &str) -> Result<Vec<Self>> {
        if text.trim_start().starts_with('[') {
            return Ok(vec![Self::new("", (records::rows(text)?, Some(b',')))?]);
        }
        split::each_cut(text)?.into_iter().map(|cut| Self::new(text, cut)).collect()
    }

    fn new(text: &str, (all, delimiter): split::Cut) -> Result<Self> {
        let (comments, spaced_rows): (Vec<Row>, Vec<Row>) =
            all.into_iter().partition(|row| row.record.is_none() && row.is_comment(delimiter.is_some()));
        let mut rows: Vec<Row> = spaced_rows.iter().filter(|row| !row.cells.is_empty()).cloned().collect();
        let Some(last_of_head) = rows.iter().take(HEAD_LINES).next_back() else {
            return Err(Error::at_line(1, "the file has no rows"));
        };
        let first_lines = text.lines().take(last_of_head.line).map(String::from).collect();
        remove_margin(&mut rows);

        let numbers_with = |mark: char| {
            rows.iter().flat_map(|row| &row.cells).filter(move |cell| cell.contains(mark) && looks_numeric(cell))
        };
        let semicolons = delimiter == Some(b';');
        let decimal_comma =
            numbers_with(',').any(|cell| !cell.contains('.') && (semicolons || !might_group_thousands(cell, ',')));
        let doubtful_points = semicolons && numbers_with('.').all(|cell| might_group_thousands(cell, '.'));
        let mut decimal_points = vec![false; rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
        for (column, cell) in rows.iter().flat_map(|row| row.cells.iter().enumerate()).filter(|_| decimal_comma) {
            decimal_points[column] |=
                cell.contains('.') && cell.parse::<f64>().is_ok() && !might_group_thousands(cell, '.');
        }
        let comments = comments.iter().map(Remark::from).collect();
        Ok(Self { rows, spaced_rows, comments, first_lines, delimiter, decimal_comma, decimal_points, doubtful_points })
    }

    /// The rows among which a header may stand.
    pub fn head(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().take(HEAD_LINES)
    }

    pub fn is_delimited(&self) -> bool {
        self.delimiter.is_some()
    }

    fn line(&self, number: usize) -> &str {
        self.first_lines.get(number - 1).map_or("", String::as_str)
    }

    /// A mark is doubtful if it could group thousands, and the column, or else the table, does not show that it is decimal.
    pub fn number(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        let cell = row.cell(column);
        if cell == UNCALCULATED {
            return Err(row.uncalculated(what));
        }
        let points_are_decimal =
            self.decimal_points.get(column) == Some(&true) || !(self.decimal_comma || self.doubtful_points);
        let doubtful = if points_are_decimal { ',' } else { '.' };
        if looks_numeric(cell)
            && (might_group_thousands(cell, doubtful) || cell.matches([',', '.']).count() > 1)
            && cell.contains(doubtful)
        {
            let advice = "write numbers without thousands separators, and with one decimal mark throughout";
            return Err(
                row.error(format!("{what} is {cell:?}, where {doubtful:?} could mark decimals or thousands: {advice}"))
            );
        }
        let value = cell.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| {
            row.error(if cell.is_empty() {
                format!("{what} is missing")
            } else if cell == DATE {
                format!("{what} is a date, which is not a number")
            } else {
                format!("{what} is {cell:?}, which is not a number")
            })
        })
    }

    pub fn optional_number(&self, row: &Row, column: Option<usize>, what: &str) -> Result<Option<f64>> {
        column.filter(|&column| !row.cell(column).is_empty()).map(|column| self.number(row, column, what)).transpose()
    }

    pub fn optional_whole(&self, row: &Row, column: Option<usize>, what: &str) -> Result<Option<u64>> {
        column.filter(|&column| !row.cell(column).is_empty()).map(|column| self.whole(row, column, what)).transpose()
    }

    pub fn whole(&self, row: &Row, column: usize, what: &str) -> Result<u64> {
        whole_float(self.number(row, column, what)?)
            .ok_or_else(|| row.error(format!("{what} is {:?}, but a whole number from 0 is needed", row.cell(column))))
    }
}

/// A table may start some columns to the right.
fn remove_margin(rows: &mut [Row]) {
    let has_several = |row: &&Row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    let blanks = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().filter(has_several).map(blanks).min().unwrap_or(0);
    for row in rows {
        row.cells.drain(..margin.min(blanks(row)));
    }
}

fn might_group_thousands(cell: &str, mark: char) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+']).split(mark);
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
}
