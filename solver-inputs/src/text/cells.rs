//! The cells of a sheet, and the CSV that they make.

use calamine::DataRef;
use solver_check::Error;
use solver_check::internal::Result;
use std::collections::BTreeMap;

/// What stands in a table for a date, whose number would read as a name or a length.
pub(crate) const DATE: &str = "#DATE!";
/// What stands for a formula that was never calculated. It is an error only where the cell is used.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED!";
/// The most cells from A1 to the last one that is filled.
pub(super) const MAX_CELLS: u64 = 20_000_000;
/// The most text in a sheet. A workbook stores a string once, however many cells show it.
const MAX_TEXT_BYTES: usize = 64 << 20;

/// The filled cells of a sheet by row and column, each as CSV has it.
#[derive(Default)]
pub(super) struct Cells {
    pub filled: BTreeMap<(u32, u32), String>,
    text_bytes: usize,
}

pub(super) fn text_of(value: &DataRef) -> String {
    let in_quotes = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) => in_quotes(text),
        DataRef::SharedString(text) => in_quotes(text),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
        _ => DATE.into(),
    }
}

impl Cells {
    pub fn insert(&mut self, sheet: &str, position: (u32, u32), text: String) -> Result<()> {
        self.text_bytes += text.len();
        if self.text_bytes > MAX_TEXT_BYTES {
            let cause = format!("the text of the cells exceeds the limit of {} MiB", MAX_TEXT_BYTES >> 20);
            return Err(Error::input(format!("sheet {sheet:?}"), cause));
        }
        if !text.is_empty() {
            self.filled.insert(position, text);
        }
        Ok(())
    }

    /// Each row stands on the line of its number.
    pub fn as_csv(&self, sheet: &str) -> Result<String> {
        let cells = &self.filled;
        let (rows, columns) = cells.keys().fold((0, 0), |last, &(row, column)| (last.0.max(row), last.1.max(column)));
        if (u64::from(rows) + 1).saturating_mul(u64::from(columns) + 1) > MAX_CELLS {
            return Err(Error::input(
                format!("sheet {sheet:?}"),
                format!("it spans more than the limit of {MAX_CELLS} cells"),
            ));
        }
        let line = |row: u32| {
            (0..=columns)
                .map(|column| cells.get(&(row, column)).map_or("", String::as_str))
                .collect::<Vec<_>>()
                .join(",")
                + "\n"
        };
        Ok((0..=rows).map(line).collect())
    }
}
