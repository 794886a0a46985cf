//! Which sheets of a workbook are read.

use super::cells::Cells;
use crate::notes::{Notes, Stake, not_used, quoted, some_of};
use calamine::{SheetType, SheetVisible};
use solver_check::Error;
use solver_check::internal::Result;

/// A sheet as CSV.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub name: String,
    pub csv: String,
}

pub(super) trait Workbook {
    fn sheets(&self) -> &[calamine::Sheet];
    fn cells(&mut self, sheet: &str) -> Result<Cells>;
    /// Tells of hidden and merged cells.
    fn note_what_is_not_shown(&mut self, sheet: &str, cells: &Cells, notes: &mut Notes);
}

pub(super) fn damaged(sheet: &str, error: impl std::fmt::Display) -> Error {
    Error::input(format!("sheet {sheet:?}"), format!("the workbook is damaged: {error}"))
}

/// The sheet `wanted` as CSV, or else the only visible one that is not empty. GNPy's workbook is read from its sheet
/// Links, with the sheets that go with that. Also returns notes on what a table cannot show.
pub(super) fn read(book: &mut dyn Workbook, wanted: Option<&str>) -> Result<(String, Vec<Sheet>, Vec<String>)> {
    let all = book.sheets().to_vec();
    let has = |name: &str| all.iter().any(|sheet| sheet.name == name);
    let mut others = Vec::new();
    if wanted.is_none_or(|wanted| wanted == "Links") && has("Nodes") && has("Links") && is_of_gnpy(book)? {
        for name in ["Nodes", "Service"].into_iter().filter(|&name| has(name) && (name == "Nodes" || wanted.is_none()))
        {
            let cells = book.cells(name)?;
            if !cells.filled.is_empty() {
                others.push(Sheet { name: name.into(), csv: cells.as_csv(name)? });
            }
        }
    }
    let wanted = if others.is_empty() { wanted } else { Some("Links") };
    let mut filled = Vec::new();
    for sheet in all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        if filled.len() < 2 && wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| sheet.name == wanted) {
            let cells = book.cells(&sheet.name)?;
            if !cells.filled.is_empty() {
                filled.push((&sheet.name, cells));
            }
        }
    }
    let [(name, cells)] = &filled[..] else {
        let names = some_of(&all.iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>());
        let cause = match (wanted, filled.len()) {
            (Some(wanted), _) => format!("it has no sheet {wanted:?} with data; its sheets are {names}"),
            (None, 0) => "it is empty".into(),
            (None, _) => {
                format!("several sheets have data: name one of {names} after the file, as in book.xlsx#Sheet1")
            }
        };
        return Err(Error::input("workbook", cause));
    };

    let mut notes = Notes::default();
    let is_read = |sheet: &str| sheet == *name || others.iter().any(|other| other.name == sheet);
    not_used(
        &mut notes,
        Stake::Harmless,
        "sheets",
        all.iter().filter(|sheet| !is_read(&sheet.name)).map(|sheet| quoted(&sheet.name)),
    );
    book.note_what_is_not_shown(name, cells, &mut notes);
    Ok((cells.as_csv(name)?, others, notes.lines()))
}

fn is_of_gnpy(book: &mut dyn Workbook) -> Result<bool> {
    let mut has_cell = |sheet, text: &str| {
        book.cells(sheet).map(|cells| cells.filled.values().any(|cell| cell.trim_matches(['"', ' ']) == text))
    };
    Ok(has_cell("Nodes", "City")? && has_cell("Links", "Node Z")?)
}
