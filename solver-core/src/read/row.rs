//! One row of a table, and what its cells look like.

use crate::Error;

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

    /// Its words, whatever separates them. A unit in brackets stays with its name, and a comment loses its mark.
    pub fn words(&self) -> Vec<String> {
        let text = self.cells.join(" ").replace(" (", "(").replace(" [", "[");
        let words = text.trim_start_matches('#').split(|c: char| c.is_whitespace() || ",;|".contains(c));
        words.filter(|word| !word.is_empty()).map(|word| word.trim_matches(['"', '\'']).into()).collect()
    }

    /// Whether it is a comment. A header may be one, and a row whose first cell is `#7` is not.
    pub fn is_comment(&self, delimited: bool) -> bool {
        let first = self.cell(0);
        first.starts_with('#') && !(delimited && self.cells.len() > 1 && !first.contains(' '))
    }
}

pub(super) fn looks_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && cell.replace([',', '.'], "").parse::<f64>().is_ok()
}

/// NumPy writes `nan` or `inf` where there is nothing.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "nan", "inf"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}
