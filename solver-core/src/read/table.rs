//! Rows and cells of delimited text, as spreadsheets and people write it.

use super::blank_diagonal::Shape;
use super::row::{Row, looks_numeric};
use crate::Error;
use crate::error::Result;
use crate::format::json::whole_float;

/// Lines that are looked at to find the delimiter or a header.
pub(super) const HEAD_LINES: usize = 30;

pub(super) struct Table {
    /// Without blank rows and comments.
    pub rows: Vec<Row>,
    /// The comment just above the first row, which may name the columns.
    pub comment: Option<Row>,
    /// Whether a mark separates the cells, and not just white space.
    pub is_delimited: bool,
    pub shape: Shape,
    decimal_comma: bool,
    /// For each column, whether some number in it has a point that can only be decimal.
    decimal_points: Vec<bool>,
    /// Whether a point before three digits might group thousands.
    doubtful_points: bool,
}

impl Table {
    pub fn parse(text: &str) -> Result<Self> {
        let declared =
            text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
        let delimiter = declared.or_else(|| find_delimiter(text));
        let mut rows = match delimiter {
            Some(delimiter) => split_delimited(text, delimiter)?,
            None => (1..).zip(text.lines()).map(|(line, content)| Row { line, cells: split_words(content) }).collect(),
        };
        // Among rows of tabs, some rows of numbers may be typed with spaces.
        for row in rows.iter_mut().filter(|row| delimiter == Some(b'\t') && row.cells.len() == 1) {
            if row.cell(0).split_whitespace().all(looks_numeric) {
                row.cells = split_words(row.cell(0));
            }
        }
        rows.retain(|row| !(row.cells.is_empty() && delimiter.is_none() || declared.is_some() && row.line == 1));
        let is_comment = |row: &Row| row.is_comment(delimiter.is_some());
        let mut comment =
            rows.iter().filter(|row| !row.cells.is_empty()).take_while(|row| is_comment(row)).last().cloned();
        rows.retain(|row| !is_comment(row));
        let shape = Shape::of(&rows);
        match shape {
            Shape::Bare(order) => rows.resize(order, Row { line: 0, cells: Vec::new() }),
            Shape::LabelsAbove => {}
            Shape::Doubtful | Shape::Other => rows.retain(|row| !row.cells.is_empty()),
        }
        // A table that starts some columns to the right.
        let margin = rows
            .iter()
            .filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
            .map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count())
            .min()
            .filter(|_| !matches!(shape, Shape::Bare(_)));
        for row in rows.iter_mut().chain(&mut comment).filter(|row| row.cells.len() > margin.unwrap_or(0)) {
            row.cells.drain(..margin.unwrap_or(0));
        }
        if rows.is_empty() {
            return Err(Error::at_line(1, "the file has no rows"));
        }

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
        let is_delimited = delimiter.is_some();
        Ok(Self { rows, comment, is_delimited, shape, decimal_comma, decimal_points, doubtful_points })
    }

    pub fn is_bare_matrix(&self) -> bool {
        matches!(self.shape, Shape::Bare(_))
    }

    /// How many lines of prose it starts with, if it has no header.
    pub fn title_count(&self) -> usize {
        let numbered = self.rows.last().is_some_and(|row| row.cells.iter().all(|cell| looks_numeric(cell)));
        let is_title = |row: &&Row| {
            let wordy = row.cells.iter().filter(|cell| !cell.is_empty()).take(2).all(|cell| !looks_numeric(cell));
            let stands_out = || {
                numbered && row.cells.len() > 3 && !self.rows.iter().all(|other| other.cells.len() == row.cells.len())
            };
            // The labels of a matrix whose rows end early are as many as the longest row's cells.
            let is_labels = || {
                self.is_delimited
                    && row.cells.len() > 2
                    && self.rows.iter().all(|other| other.cells.len() <= row.cells.len())
                    && !row.cells.iter().any(String::is_empty)
            };
            wordy && !row.cell(0).is_empty() && (row.cells.len() == 1 || (stands_out() && !is_labels()))
        };
        self.rows.iter().take_while(is_title).count()
    }

    /// The title or the comment that is next above the data, if it has no header.
    pub fn line_above(&self) -> Option<&Row> {
        self.rows[..self.title_count()].last().or(self.comment.as_ref())
    }

    /// A mark is doubtful if it could group thousands, and the column, or else the table, does not show that it is decimal.
    pub fn number(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        let cell = row.cell(column);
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
            } else {
                format!("{what} is {cell:?}, which is not a number")
            })
        })
    }

    pub fn optional_number(&self, row: &Row, column: Option<usize>, what: &str) -> Result<Option<f64>> {
        column.filter(|&column| !row.cell(column).is_empty()).map(|column| self.number(row, column, what)).transpose()
    }

    pub fn whole(&self, row: &Row, column: usize, what: &str) -> Result<u64> {
        whole_float(self.number(row, column, what)?)
            .ok_or_else(|| row.error(format!("{what} is {:?}, but a whole number from 0 is needed", row.cell(column))))
    }
}

fn might_group_thousands(cell: &str, mark: char) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+']).split(mark);
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
}

/// A mark that most lines have, or `None` for white space. Commas come last: they may be decimal.
fn find_delimiter(text: &str) -> Option<u8> {
    let lines: Vec<&str> = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("# "))
        .take(HEAD_LINES)
        .collect();
    let unquoted: Vec<String> = lines.iter().map(|line| line.split('"').step_by(2).collect()).collect();
    let count = |mark: u8| unquoted.iter().filter(|line| line.contains(char::from(mark))).count();
    let spaced_numbers = |line: &&str| {
        line.split_whitespace().count() > 1
            && line.split_whitespace().all(|word| looks_numeric(word) && !word.ends_with(','))
    };
    if 2 * lines.iter().filter(|line| spaced_numbers(line) && !line.contains("\t\t") && line.contains(' ')).count()
        > lines.len()
    {
        return None;
    }
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|&mark| count(mark) > 0 && 2 * count(mark) >= lines.len().saturating_sub(2))
        .max_by_key(|&mark| count(mark))
}

fn split_words(line: &str) -> Vec<String> {
    let words = line.split_whitespace().enumerate();
    words.take_while(|(index, word)| *index == 0 || !word.starts_with('#')).map(|(_, word)| word.into()).collect()
}

fn split_delimited(text: &str, delimiter: u8) -> Result<Vec<Row>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| Error::input("table", error))?;
        // The reader's position is where it began to look, before any blank lines.
        let (line, byte) =
            record.position().map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let line = line + text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        let unquote =
            |cell: &str| cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).to_owned();
        let mut cells: Vec<String> = record.iter().map(str::trim).map(unquote).collect();
        if cells.iter().any(|cell| cell.contains('\n')) && text.matches('"').count() % 2 == 1 {
            return Err(Error::at_line(line, "a quote is never closed"));
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        rows.push(Row { line, cells });
    }
    Ok(rows)
}
