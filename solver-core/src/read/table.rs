//! Rows and cells of delimited text, as spreadsheets and people write it.

use crate::Error;
use crate::error::Result;
use crate::format::json::whole_float;

/// Lines that are looked at to find the delimiter or a header.
pub(super) const HEAD_LINES: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub line: usize,
    /// Trimmed, without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn place(&self) -> String {
        format!("line {}", self.line)
    }

    pub fn error(&self, cause: impl ToString) -> Error {
        Error::at_line(self.line, cause)
    }

    /// Whether it is a comment. A header may be one, and a row whose first cell is `#7` is not.
    fn is_comment(&self, delimited: bool) -> bool {
        let first = self.cell(0);
        first.starts_with('#') && !(delimited && self.cells.len() > 1 && !first.contains(' '))
    }
}

pub(super) struct Table {
    /// Without blank rows and comments.
    pub rows: Vec<Row>,
    /// The comment just above the first row, which may name the columns.
    pub commented_header: Option<Row>,
    decimal_comma: bool,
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
        rows.retain(|row| !(row.cells.is_empty() || declared.is_some() && row.line == 1));
        let is_comment = |row: &Row| row.is_comment(delimiter.is_some());
        let mut commented_header =
            rows.iter().take_while(|row| is_comment(row)).last().cloned().filter(|_| delimiter.is_some());
        rows.retain(|row| !is_comment(row));
        // A table that starts some columns to the right.
        let margin = rows
            .iter()
            .filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
            .map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count())
            .min();
        for row in rows.iter_mut().chain(&mut commented_header).filter(|row| row.cells.len() > margin.unwrap_or(0)) {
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
        Ok(Self { rows, commented_header, decimal_comma, doubtful_points })
    }

    pub fn number(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        let cell = row.cell(column);
        let doubtful = if self.decimal_comma || self.doubtful_points { '.' } else { ',' };
        if cell.contains(doubtful) && looks_numeric(cell) {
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

pub(super) fn looks_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && cell.replace([',', '.'], "").parse::<f64>().is_ok()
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
