//! The three shapes of a matrix: without labels, with labels above and beside, and with labels above only.

use super::attempt::{Attempt, Misfit, Parsed};
use super::columns::{SOURCE, TARGET, names_one_of};
use super::row::{Remark, Row, is_blank, is_value, is_zero, looks_numeric};
use crate::notes::Stake;
use solver_check::internal::whole_float;
use solver_check::{Error, Message};
use std::collections::BTreeSet;

pub(crate) struct Grid<'a> {
    /// The labels of the columns, or else their positions.
    pub columns: Vec<String>,
    /// Each row with its label or position. A last row that is wholly blank may be missing.
    pub rows: Vec<(String, &'a Row)>,
    /// The cell of a row at which its values begin.
    pub first_value: usize,
    pub is_labelled: bool,
    /// The titles, the comments and the corner.
    pub remarks: Vec<Remark>,
}

fn misshapen<T>(row: &Row, cause: impl Into<Message>) -> Parsed<T> {
    Err(Misfit::Shape(row.error(cause)))
}

fn has_blank_diagonal(rows: &[Row]) -> bool {
    rows.iter().enumerate().all(|(index, row)| is_blank(row.cell(index)) && row.cells.iter().all(|cell| is_value(cell)))
}

fn widest(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
}

/// The cells as whole numbers, if there are some and all differ.
fn distinct_ids<'a>(cells: impl IntoIterator<Item = &'a String>) -> Option<Vec<u64>> {
    let ids: Vec<u64> = cells.into_iter().map(|cell| whole_float(cell.parse().ok()?)).collect::<Option<_>>()?;
    (!ids.is_empty() && BTreeSet::from_iter(&ids).len() == ids.len()).then_some(ids)
}

/// Node ids fill most of their range, and lengths and rates do not.
fn is_numbering(ids: &BTreeSet<u64>) -> bool {
    ids.len() > 1 && ids.last().zip(ids.first()).is_some_and(|(high, low)| high - low < 2 * ids.len() as u64)
}

/// Whether these can be labels: words, or numbers that ascend or count up as ids do.
fn may_be_labels(cells: &[String]) -> bool {
    !cells.iter().all(|cell| looks_numeric(cell))
        || distinct_ids(cells).is_some_and(|ids| ids.is_sorted() || is_numbering(&ids.into_iter().collect()))
}

fn are_distinct_names(labels: &[String]) -> bool {
    !labels.is_empty()
        && !labels.iter().any(|label| is_blank(label))
        && BTreeSet::from_iter(labels).len() == labels.len()
}

impl<'a> Grid<'a> {
    pub fn bare(attempt: &mut Attempt<'a>) -> Parsed<Self> {
        // Around a blank diagonal, a first or last row and column may be wholly blank.
        let spaced = attempt.frame.spaced_body();
        let filled = spaced.iter().rposition(|row| !row.cells.is_empty()).map_or(0, |last| last + 1);
        let (rows, order) = match filled.max(widest(spaced)) {
            order @ 2.. if filled.abs_diff(widest(spaced)) <= 1 && has_blank_diagonal(spaced) => {
                (&spaced[..filled], order)
            }
            _ => {
                let rows = attempt.frame.body;
                let row = rows.iter().max_by_key(|row| row.cells.len()).expect("a frame has a body");
                if row.cells.len() != rows.len() || rows.len() < 2 {
                    let shape = format!("{} rows and {} columns", rows.len(), row.cells.len());
                    return misshapen(row, format!("the table has {shape}, but a matrix without labels is square"));
                }
                if filled > rows.len() {
                    attempt.is_odd("its blank rows would not count");
                }
                (rows, rows.len())
            }
        };
        // Names would fill a row or a column. Fewer words are bad cells, which are named when they are read.
        if rows.iter().flat_map(|row| &row.cells).filter(|cell| !is_value(cell)).count() >= order - 1 {
            return misshapen(&rows[0], "a matrix without labels holds only numbers");
        }
        if edges_count_up(rows) {
            attempt.is_odd("its first row and column count up as ids do");
        }
        let positions: Vec<String> = (0..order).map(|position| position.to_string()).collect();
        let rows = positions.iter().cloned().zip(rows).collect();
        Self { columns: positions, rows, first_value: 0, is_labelled: false, remarks: Vec::new() }.checked(attempt)
    }

    pub fn top_labelled(attempt: &mut Attempt<'a>) -> Parsed<Self> {
        let is_whole = |rows: &[Row]| rows.first().is_some_and(|labels| labels.cells.len() + 1 == rows.len());
        let spaced = attempt.frame.spaced_body();
        let rows = if is_whole(spaced) && has_blank_diagonal(&spaced[1..]) { spaced } else { attempt.frame.body };
        let labels = &rows[0];
        let body = &rows[1..];
        if !is_whole(rows) || body.len() < 2 || widest(body) > body.len() || !are_distinct_names(&labels.cells) {
            return misshapen(labels, "under labels that all differ, a matrix has a row and a column for each");
        }
        let has_empty_diagonal =
            body.iter().enumerate().all(|(at, row)| is_blank(row.cell(at)) || is_zero(row.cell(at)));
        let are_words = !labels.cells.iter().any(|label| looks_numeric(label));
        let is_plain = has_empty_diagonal && may_be_labels(&labels.cells);
        // Under numbers it may be a list, and under three words a list with a header that is not known.
        if !(is_plain || attempt.is_stated() || (are_words && body.len() > 3)) {
            return misshapen(labels, "labels are words or ids, above a diagonal that is 0 or blank");
        }
        let columns = labels.cells.clone();
        let rows = labels.cells.iter().cloned().zip(body).collect();
        Self { columns, rows, first_value: 0, is_labelled: true, remarks: Vec::new() }.checked(attempt)
    }

    /// Its rows and columns need not name the same nodes, as in a pivot table.
    pub fn labelled(attempt: &mut Attempt<'a>) -> Parsed<Self> {
        let (header, body) = attempt.frame.body.split_first().expect("a frame has a body");
        // Where the corner is blank, it may leave no cell at all.
        let lacks_corner = !header.cell(0).is_empty() && widest(body) == header.cells.len() + 1;
        let (corner, columns) =
            if lacks_corner { ("", &header.cells[..]) } else { (header.cell(0), &header.cells[1..]) };
        let beside: Vec<String> = body.iter().map(|row| row.cell(0).to_owned()).collect();
        if !are_distinct_names(columns) || !are_distinct_names(&beside) || widest(body) > columns.len() + 1 {
            return misshapen(
                header,
                "a matrix with labels has one above each column and beside each row, all different",
            );
        }
        let name_the_same = columns.len() > 1 && BTreeSet::from_iter(columns) == BTreeSet::from_iter(&beside);
        let values = || body.iter().flat_map(|row| &row.cells[1..]);
        let is_pivot = match corner {
            // Two numbers above rows of three are the counts of a list.
            "" if lacks_corner => {
                !attempt.frame.table.is_delimited() && (columns.len() > 2 || values().any(|cell| is_blank(cell)))
            }
            "" => true,
            // Three columns under any other corner are a list with a header of unknown words.
            _ => names_one_of(corner, &[SOURCE, TARGET]) || (columns.len() > 2 && !looks_numeric(corner)),
        };
        // No network checks the labels of a network, so some must be both above and beside.
        let is_traffic = attempt.document.format.holds_only_demands();
        let are_nodes = is_traffic || columns.iter().any(|label| beside.contains(label));
        let is_plain = is_pivot && are_nodes && values().all(|cell| is_value(cell));
        if !(name_the_same || is_plain || attempt.is_stated()) || values().next().is_none() {
            return misshapen(header, "the first row and column are not the labels of a matrix of numbers");
        }
        if looks_numeric(corner) {
            attempt.is_odd("its corner is a number");
        } else if is_blank(corner) && !(may_be_labels(columns) && may_be_labels(&beside)) {
            attempt.is_odd("its labels would be numbers in no order");
        }
        for column in 0..header.cells.len() {
            header.optional_name(Some(column), "a label")?;
        }
        for row in body {
            row.name(0, "the label")?;
        }
        let remarks = Vec::from_iter((!corner.is_empty()).then(|| Remark { line: header.line, text: corner.into() }));
        let rows = beside.into_iter().zip(body).collect();
        Self { columns: columns.to_vec(), rows, first_value: 1, is_labelled: true, remarks }.checked(attempt)
    }

    /// Holds it against the counts above it, and accounts for what else stands there.
    fn checked(mut self, attempt: &mut Attempt) -> Parsed<Self> {
        let frame = attempt.frame;
        let notes = &mut attempt.document.account;
        if let Some(&nodes) = frame.counts.first().filter(|&&nodes| nodes != self.columns.len()) {
            let cause = format!("this counts {nodes} nodes, but the matrix has {}", self.columns.len());
            return Err(Misfit::Shape(Error::at_line(frame.count_line, cause)));
        }
        let filled = self.cells().filter(|cell| !is_zero(cell.text())).count();
        if let Some(&count) = frame.counts.get(1).filter(|&&count| count != filled && 2 * count != filled) {
            notes.warn(format!("the second count above the matrix is {count}, but {filled} cells are filled"));
        }
        self.remarks.extend(frame.remarks(Stake::MayMatter, notes));
        // Without a mark between the cells, nothing shows which of a short row's are missing.
        let width = self.first_value + self.columns.len();
        if let Some((_, row)) = self.rows.iter().find(|(_, row)| row.cells.len() < width && !frame.table.is_delimited())
        {
            let line = row.line;
            notes.warn(format!("some rows end early, first that on line {line}; their last cells are taken as 0"));
            attempt.is_odd("some rows end early");
        }
        Ok(self)
    }

    /// Each cell that is not empty.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.rows.iter().flat_map(move |(from, row)| {
            let cell = move |(to, column)| Cell { ends: [from, to], row, column };
            self.columns.iter().zip(self.first_value..row.cells.len()).map(cell).filter(|cell| !cell.text().is_empty())
        })
    }
}

pub(crate) struct Cell<'a> {
    /// The labels of its row and its column.
    pub ends: [&'a String; 2],
    pub row: &'a Row,
    pub column: usize,
}

impl Cell<'_> {
    pub fn text(&self) -> &str {
        self.row.cell(self.column)
    }

    pub fn name(&self) -> String {
        format!("cell {}", self.column + 1)
    }
}

/// Whether the first row and column, beside a blank corner, are a numbering: the same in both, or dwarfed by the rest.
fn edges_count_up(rows: &[Row]) -> bool {
    let first = &rows[0];
    let body = &rows[1..];
    let above = first.cells.get(1..).filter(|_| is_blank(first.cell(0))).and_then(distinct_ids);
    let Some((above, beside)) = above.zip(distinct_ids(body.iter().filter_map(|row| row.cells.first()))) else {
        return false;
    };
    let all: BTreeSet<u64> = above.iter().chain(&beside).copied().collect();
    let highest = all.last().copied().unwrap_or(0) as f64;
    let is_dwarfed =
        body.iter().flat_map(|row| &row.cells).any(|cell| cell.parse().is_ok_and(|value: f64| value > 2.0 * highest));
    is_numbering(&all) && (all.len() == above.len().max(beside.len()) || is_dwarfed)
}
