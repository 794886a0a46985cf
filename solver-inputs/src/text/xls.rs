//! Workbooks of Excel 97, in which GNPy keeps its examples.

use super::cells::{Cells, text_of};
use super::workbook::{Workbook, damaged};
use crate::notes::Notes;
use calamine::{Data, DataRef, Reader, Xls};
use solver_check::Error;
use solver_check::internal::Result;
use std::io::Cursor;

pub(super) const SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) struct Book<'a>(Xls<Cursor<&'a [u8]>>);

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let refusal = |cause: String| {
            Error::input(
                "start",
                format!("this is no Excel 97 workbook that can be read ({cause}): save it as .xlsx or CSV"),
            )
        };
        // The reader trusts some lengths in the file, and panics if they are false.
        let opened =
            std::panic::catch_unwind(|| Xls::new(Cursor::new(bytes))).map_err(|_| refusal("it is damaged".into()))?;
        opened.map(Self).map_err(|error| refusal(error.to_string()))
    }
}

impl Workbook for Book<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.0.sheets_metadata()
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells> {
        let range = self.0.worksheet_range(sheet).map_err(|error| damaged(sheet, error))?;
        let (top, left) = range.start().unwrap_or_default();
        let mut cells = Cells::default();
        for (row, column, value) in range.used_cells() {
            let value = match value {
                Data::Empty => DataRef::Empty,
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::String(text) => DataRef::SharedString(text),
                Data::Bool(value) => DataRef::Bool(*value),
                Data::Error(error) => DataRef::Error(error.clone()),
                date => DataRef::DateTimeIso(date.to_string()),
            };
            cells.insert(sheet, (top + row as u32, left + column as u32), text_of(&value))?;
        }
        Ok(cells)
    }

    fn note_what_is_not_shown(&mut self, _: &str, _: &Cells, notes: &mut Notes) {
        notes
            .push("in an .xls workbook, hidden rows count like the others, and merged cells only in the first of them");
    }
}
