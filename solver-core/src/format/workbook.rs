//! An `.xlsx` sheet as CSV, with each row on the line of its number.

use crate::Error;
use crate::error::Result;
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::collections::BTreeMap;
use std::io::Cursor;

/// The most cells from A1 to the last one that is filled.
const MAX_CELLS: u64 = 20_000_000;

type Cells = BTreeMap<(u32, u32), String>;

/// The sheet `wanted`, or else the only visible one that is not empty.
pub(super) fn sheet_as_csv(bytes: &[u8], wanted: Option<&str>) -> Result<String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| {
        Error::input("start", format!("this is a compressed archive, but no .xlsx workbook that can be read ({error}): unpack it, or save it as CSV"))
    })?;
    let all = book.sheets_metadata().to_vec();
    let mut filled = Vec::new();
    for sheet in
        all.iter().filter(|sheet| wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| sheet.name == wanted))
    {
        if sheet.typ == calamine::SheetType::WorkSheet {
            filled.extend(Some((&sheet.name, cells(&mut book, &sheet.name)?)).filter(|sheet| !sheet.1.is_empty()));
        }
    }
    let [(name, cells)] = &filled[..] else {
        let names = crate::network::some_of(&all.iter().map(|sheet| format!("{:?}", sheet.name)).collect::<Vec<_>>());
        let cause = match (wanted, filled.len()) {
            (Some(wanted), _) => format!("it has no sheet {wanted:?} with data; its sheets are {names}"),
            (None, 0) => "it is empty".into(),
            (None, _) => {
                format!("several sheets have data: name one of {names} after the file, as in book.xlsx#Sheet1")
            }
        };
        return Err(Error::input("workbook", cause));
    };
    let (rows, columns) = cells.keys().fold((0, 0), |last, &(row, column)| (last.0.max(row), last.1.max(column)));
    if (u64::from(rows) + 1).saturating_mul(u64::from(columns) + 1) > MAX_CELLS {
        return Err(Error::input(
            format!("sheet {name:?}"),
            format!("it spans more than the limit of {MAX_CELLS} cells"),
        ));
    }
    let line = |row: u32| {
        (0..=columns).map(|column| cells.get(&(row, column)).map_or("", String::as_str)).collect::<Vec<_>>().join(",")
            + "\n"
    };
    Ok((0..=rows).map(line).collect())
}

fn cells(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Cells> {
    let damaged = |error| Error::input(format!("sheet {sheet:?}"), format!("the workbook is damaged: {error}"));
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    let (mut cells, mut reader) = (Cells::new(), book.worksheet_cells_reader(sheet).map_err(damaged)?);
    while let Some(cell) = reader.next_cell().map_err(damaged)?.filter(|_| cells.len() as u64 <= MAX_CELLS) {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::String(text) => quoted(text),
            DataRef::SharedString(text) => quoted(text),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(error) => quoted(&format!("error {error}")),
            _ => "a date".into(),
        };
        cells.insert(cell.get_position(), text);
    }
    drop(reader);
    // Some programs store a formula without its value, which must not read as an empty cell.
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = reader.next_formula().map_err(damaged)? {
        if let ((row, column), false) =
            (cell.get_position(), cell.get_value().is_empty() || cells.contains_key(&cell.get_position()))
        {
            let place = format!("sheet {sheet:?}, row {}, column {}", row.saturating_add(1), column.saturating_add(1));
            return Err(Error::input(place, "the formula has no stored value: open the workbook and save it again"));
        }
    }
    Ok(cells)
}
