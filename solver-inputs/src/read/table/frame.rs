//! What may stand above a table's data: titles, and then counts.

use super::Table;
use super::row::{Remark, Row, looks_numeric};
use super::split::HEAD_LINES;
use crate::notes::{Notes, Stake, not_used, quoted};

/// One way to divide a table's rows.
#[derive(Clone)]
pub(crate) struct Frame<'a> {
    pub table: &'a Table,
    pub titles: &'a [Row],
    /// None, one or two whole numbers, and the line on which they begin.
    pub counts: Vec<usize>,
    pub count_line: usize,
    pub body: &'a [Row],
}

impl<'a> Frame<'a> {
    /// Each way that its first rows allow, those with most titles and then with most counts first. Each has a body.
    pub fn all(table: &'a Table) -> Vec<Self> {
        let most = table.rows.iter().take_while(|row| table.may_be_title(row)).count();
        let mut frames = Vec::new();
        // One cell alone can be nothing but a title, while several words may be labels.
        let choices = (0..=most).rev().filter(|&count| count == most || table.rows[count].cells.len() > 1);
        for title_rows in choices.take(HEAD_LINES) {
            let (titles, rows) = table.rows.split_at(title_rows);
            for count_rows in (0..=2).rev().filter(|&count_rows| count_rows < rows.len()) {
                let (above, body) = rows.split_at(count_rows);
                let counts: Option<Vec<usize>> =
                    above.iter().flat_map(|row| &row.cells).map(|cell| cell.parse().ok()).collect();
                if let Some(counts) = counts.filter(|counts| counts.len() <= 2) {
                    frames.push(Self { table, titles, counts, count_line: rows[0].line, body });
                }
            }
        }
        frames
    }

    /// The body with the blank rows and the blank margin that it has in the file.
    pub fn spaced_body(&self) -> &'a [Row] {
        let above = self.table.rows.iter().take_while(|row| row.line < self.body[0].line).last();
        let spaced = &self.table.spaced_rows;
        &spaced[spaced.partition_point(|row| above.is_some_and(|above| row.line <= above.line))..]
    }

    /// The title or the comment that is next above the data.
    pub fn line_above(&self) -> Option<Remark> {
        let comment = self.table.comments.iter().take_while(|comment| comment.line < self.body[0].line).last();
        self.titles.last().map(Remark::from).or(comment.cloned())
    }

    /// Notes the titles and the comments as not used, and returns them.
    pub fn remarks(&self, stake: Stake, notes: &mut Notes) -> Vec<Remark> {
        remarks(self.titles, self.table.comments.clone(), stake, notes)
    }
}

/// `stake` is that of the titles: without a header under it, a title may be a damaged row.
pub(crate) fn remarks(titles: &[Row], comments: Vec<Remark>, stake: Stake, notes: &mut Notes) -> Vec<Remark> {
    let titles: Vec<Remark> = titles.iter().map(Remark::from).collect();
    not_used(notes, stake, "titles", titles.iter().map(|title| format!("line {} {}", title.line, quoted(&title.text))));
    not_used(notes, Stake::Harmless, "comments", comments.iter().map(|comment| format!("line {}", comment.line)));
    [titles, comments].concat()
}

impl Table {
    /// Whether `row` is one cell alone, or more words than a list has, above numbers.
    pub fn may_be_title(&self, row: &Row) -> bool {
        let begins_with_words =
            row.cells.iter().filter(|cell| !cell.is_empty()).take(2).all(|cell| !looks_numeric(cell));
        let is_over_numbers = || self.rows.last().is_some_and(|last| last.cells.iter().all(|cell| looks_numeric(cell)));
        begins_with_words
            && !row.cell(0).is_empty()
            && (row.cells.len() == 1 || (row.cells.len() > 3 && is_over_numbers()))
    }

    /// Whether `row` has a cell for each column under it.
    pub fn may_be_labels(&self, row: &Row) -> bool {
        let mut widths = self.rows.iter().filter(|other| other.line > row.line).map(|other| other.cells.len());
        // With a mark between the cells, rows may end early, so labels need only be as many as the longest row's cells.
        if self.is_delimited() {
            widths.all(|width| width <= row.cells.len()) && !row.cells.iter().any(String::is_empty)
        } else {
            widths.all(|width| width == row.cells.len())
        }
    }
}
