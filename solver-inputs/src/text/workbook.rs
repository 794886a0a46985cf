//! An `.xlsx` sheet as CSV, with each row on the line of its number.

use super::size::{self, MAX_FILE_BYTES};
use crate::notes::{Notes, Stake, name_them, not_used, quoted, some_of};
use crate::read::tree::Element;
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use solver_check::Error;
use solver_check::internal::Result;
use std::collections::BTreeMap;
use std::io::{BufReader, Cursor, Read};

/// What stands in a table for a date, whose number would read as a name or a length.
pub(crate) const DATE: &str = "#DATE!";
/// The most cells from A1 to the last one that is filled.
const MAX_CELLS: u64 = 20_000_000;
/// The most text in a sheet. A workbook stores a string once, however many cells show it.
const MAX_TEXT_BYTES: usize = 64 << 20;

type Cells = BTreeMap<(u32, u32), String>;
type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

fn no_workbook(error: impl std::fmt::Display) -> Error {
    let advice = "unpack it, or save it as CSV";
    Error::input(
        "start",
        format!("this is a compressed archive, but no .xlsx workbook that can be read ({error}): {advice}"),
    )
}

/// The sheet `wanted`, or else the only visible one that is not empty. Also returns notes on what a table cannot show.
pub(super) fn sheet_as_csv(bytes: &[u8], wanted: Option<&str>) -> Result<(String, Vec<String>)> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(no_workbook)?;
    check_unpacked_size(&mut archive)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
    let outline = part(&mut archive, "xl/workbook.xml");
    let asks_for_calculation = outline.as_ref().and_then(|outline| outline.get("calcPr")?.text_of(&["fullCalcOnLoad"]));
    let is_uncalculated = matches!(asks_for_calculation, Some("1" | "true"));

    let all = book.sheets_metadata().to_vec();
    let mut filled = Vec::new();
    for sheet in all.iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet) {
        if filled.len() < 2 && wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| sheet.name == wanted) {
            let cells = cells(&mut book, &sheet.name, is_uncalculated)?;
            if !cells.is_empty() {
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
    not_used(
        &mut notes,
        Stake::Harmless,
        "sheets",
        all.iter().filter(|sheet| sheet.name != **name).map(|sheet| quoted(&sheet.name)),
    );
    if let Some(path) = outline.and_then(|outline| path_of_sheet(&mut archive, &outline, name)) {
        note_hidden_and_merged(&mut archive, &path, cells, &mut notes);
    }
    Ok((as_csv(name, cells)?, notes.lines()))
}

/// An archive can lie about its sizes, so it is unpacked to count them.
fn check_unpacked_size(archive: &mut Archive) -> Result<()> {
    let mut left = MAX_FILE_BYTES + 1;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(no_workbook)?;
        left -= std::io::copy(&mut file.take(left), &mut std::io::sink()).map_err(no_workbook)?;
    }
    size::check(MAX_FILE_BYTES + 1 - left)
}

fn part(archive: &mut Archive, path: &str) -> Option<Element> {
    const MAX_BYTES: u64 = 16 << 20;
    crate::read::xml::parse(&std::io::read_to_string(archive.by_name(path).ok()?.take(MAX_BYTES)).ok()?).ok()
}

fn path_of_sheet(archive: &mut Archive, outline: &Element, name: &str) -> Option<String> {
    let sheet =
        outline.get("sheets")?.all("sheet").find(|sheet| sheet.get("name").is_some_and(|own| own.text == name))?;
    let id = &sheet.children.iter().find(|attribute| attribute.name.ends_with(":id"))?.text;
    let relations = part(archive, "xl/_rels/workbook.xml.rels")?;
    let target =
        relations.all("Relationship").find(|relation| relation.text_of(&["Id"]) == Some(id))?.text_of(&["Target"])?;
    Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into))
}

fn note_hidden_and_merged(archive: &mut Archive, path: &str, cells: &Cells, notes: &mut Notes) {
    let Ok(file) = archive.by_name(path) else { return };
    let attribute = |tag: &BytesStart, key: &str| {
        Some(String::from_utf8_lossy(&tag.try_get_attribute(key).ok()??.value).into_owned())
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
    let mut buffer = Vec::new();
    let mut hidden = Vec::new();
    let mut merged_values = Vec::new();
    let mut merged_words = Vec::new();
    loop {
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => continue,
        };
        let is_hidden = || matches!(attribute(&tag, "hidden").as_deref(), Some("1" | "true"));
        match tag.local_name().as_ref() {
            b"row" if is_hidden() => hidden.push(format!("row {}", attribute(&tag, "r").unwrap_or_default())),
            b"col" if is_hidden() => hidden.push(format!("column {}", attribute(&tag, "min").unwrap_or_default())),
            b"mergeCell" => {
                let range = attribute(&tag, "ref").unwrap_or_default();
                if is_merged_heading(&range, cells) { &mut merged_words } else { &mut merged_values }.push(range);
            }
            _ => {}
        }
    }
    name_them(notes, Stake::MayMatter, "these are hidden, and count like the others", hidden);
    let merged = "the value of merged cells counts only in the first of them";
    name_them(notes, Stake::MayMatter, merged, merged_values);
    name_them(notes, Stake::Harmless, merged, merged_words);
}

/// Whether a range such as `A1:D1` lies within one row that holds no number.
fn is_merged_heading(range: &str, cells: &Cells) -> bool {
    let mut rows =
        range.split(':').map(|cell| cell.trim_start_matches(char::is_alphabetic).parse::<u32>().ok()?.checked_sub(1));
    let (Some(Some(first)), Some(Some(last))) = (rows.next(), rows.next()) else { return false };
    first == last && cells.range((first, 0)..=(first, u32::MAX)).all(|(_, text)| text.starts_with('"'))
}

fn as_csv(sheet: &str, cells: &Cells) -> Result<String> {
    let (rows, columns) = cells.keys().fold((0, 0), |last, &(row, column)| (last.0.max(row), last.1.max(column)));
    if (u64::from(rows) + 1).saturating_mul(u64::from(columns) + 1) > MAX_CELLS {
        return Err(Error::input(
            format!("sheet {sheet:?}"),
            format!("it spans more than the limit of {MAX_CELLS} cells"),
        ));
    }
    let line = |row: u32| {
        (0..=columns).map(|column| cells.get(&(row, column)).map_or("", String::as_str)).collect::<Vec<_>>().join(",")
            + "\n"
    };
    Ok((0..=rows).map(line).collect())
}

/// In a workbook that `is_uncalculated`, the program that wrote it has stored 0 or nothing for each formula.
fn cells(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, is_uncalculated: bool) -> Result<Cells> {
    let damaged = |error| Error::input(format!("sheet {sheet:?}"), format!("the workbook is damaged: {error}"));
    let in_quotes = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    let mut cells = Cells::new();
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut text_bytes = 0;
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)?.filter(|_| cells.len() as u64 <= MAX_CELLS)
    {
        let (row, column) = cell.pos;
        let fault = |cause: String| {
            Error::input(
                format!("sheet {sheet:?}, row {}, column {}", row.saturating_add(1), column.saturating_add(1)),
                cause,
            )
        };
        let text = match &cell.value {
            DataRef::Empty => String::new(),
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::String(text) => in_quotes(text),
            DataRef::SharedString(text) => in_quotes(text),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(error) => error.to_string(),
            _ => DATE.into(),
        };
        if cell.formula.is_some() && (text.is_empty() || (is_uncalculated && ["0", "\"\""].contains(&text.as_str()))) {
            return Err(fault("the formula has never been calculated: open the workbook and save it again".into()));
        }
        text_bytes += text.len();
        if text_bytes > MAX_TEXT_BYTES {
            return Err(fault(format!("the text of the cells exceeds the limit of {} MiB", MAX_TEXT_BYTES >> 20)));
        }
        if !text.is_empty() {
            cells.insert(cell.pos, text);
        }
    }
    Ok(cells)
}
