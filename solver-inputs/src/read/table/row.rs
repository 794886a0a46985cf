//! One row of a table, and what its cells are.

use crate::text::cells::{DATE, UNCALCULATED};
use solver_check::internal::Result;
use solver_check::{Error, Message};

/// What a spreadsheet shows in place of a value that it could not work out.
const SPREADSHEET_ERRORS: [&str; 10] =
    ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#DATA!"];

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: usize,
    /// Its position from 0, if it is a record in a list of JSON. Those may all be on one line.
    pub record: Option<usize>,
    /// Trimmed, without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    pub fn new(line: usize, cells: Vec<String>) -> Self {
        Self { line, record: None, cells }
    }

    /// Whether some cell is 0 or blank, as on the diagonal of a matrix.
    pub fn has_gap(&self) -> bool {
        self.cells.iter().any(|cell| is_blank(cell) || is_zero(cell))
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn place(&self) -> String {
        self.record.map_or_else(|| format!("line {}", self.line), |record| format!("row {record}"))
    }

    pub fn error(&self, cause: impl Into<Message>) -> Error {
        Error::input(self.place(), cause)
    }

    pub fn uncalculated(&self, what: &str) -> Error {
        self.error(format!("{what} is a formula that has never been calculated: open the workbook and save it again"))
    }

    /// A cell that names something, unless it is empty.
    pub fn optional_name(&self, column: Option<usize>, what: &str) -> Result<Option<&str>> {
        match column.map_or("", |column| self.cell(column)) {
            "" => Ok(None),
            UNCALCULATED => Err(self.uncalculated(what)),
            DATE => {
                Err(self
                    .error(format!("{what} is a date, which is no name: format the cell as text, and type it again")))
            }
            cell if SPREADSHEET_ERRORS.contains(&cell) => {
                Err(self.error(format!("{what} is the spreadsheet's error {cell}, which is no name")))
            }
            cell => Ok(Some(cell)),
        }
    }

    pub fn name(&self, column: usize, what: &str) -> Result<&str> {
        self.optional_name(Some(column), what)?.ok_or_else(|| self.error(format!("{what} is missing")))
    }

    /// Whether it is a comment. A header may be one, and a row whose first cell is `#7` or an error is not.
    pub fn is_comment(&self, delimited: bool) -> bool {
        let first = self.cell(0);
        let is_data = [DATE, UNCALCULATED].contains(&first) || SPREADSHEET_ERRORS.contains(&first);
        first.starts_with('#') && !is_data && !(delimited && self.cells.len() > 1 && !first.contains(' '))
    }
}

/// A title, a comment or a matrix's corner.
#[derive(Clone)]
pub(crate) struct Remark {
    pub line: usize,
    pub text: String,
}

impl From<&Row> for Remark {
    fn from(row: &Row) -> Self {
        Self { line: row.line, text: row.cells.join(" ") }
    }
}

/// The words of a line, whatever separates them. A unit in brackets stays with its name, and a comment loses its mark.
pub(crate) fn words_of(line: &str) -> Vec<String> {
    let text = line.replace(" (", "(").replace(" [", "[");
    let words = text.trim_start().trim_start_matches('#').split(|c: char| c.is_whitespace() || ",;|".contains(c));
    words.map(|word| word.trim_matches(['"', '\'', '#'])).filter(|word| !word.is_empty()).map(Into::into).collect()
}

pub(crate) fn looks_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && cell.replace([',', '.'], "").parse::<f64>().is_ok()
}

pub(crate) fn is_infinite(cell: &str) -> bool {
    cell == "∞" || (cell.starts_with(['i', 'I', '+']) && cell.parse() == Ok(f64::INFINITY))
}

/// Whether a matrix has no number there. NumPy writes `nan` or `inf` for that.
pub(crate) fn is_blank(cell: &str) -> bool {
    ["", "-", "nan"].iter().any(|blank| cell.eq_ignore_ascii_case(blank)) || is_infinite(cell)
}

pub(crate) fn is_zero(cell: &str) -> bool {
    cell.replace(',', ".").parse() == Ok(0.0)
}

/// Whether it can stand within a matrix.
pub(crate) fn is_value(cell: &str) -> bool {
    is_blank(cell) || looks_numeric(cell) || cell == UNCALCULATED
}
