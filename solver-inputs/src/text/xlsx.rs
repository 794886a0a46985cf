//! Workbooks of Excel 2007 and later.

use super::cells::{Cells, MAX_CELLS, UNCALCULATED, text_of};
use super::size::{self, MAX_FILE_BYTES};
use super::workbook::{Workbook, damaged};
use crate::notes::{Notes, Stake, name_them};
use crate::read::tree::Element;
use calamine::{Reader, Xlsx};
use quick_xml::events::{BytesStart, Event};
use solver_check::Error;
use solver_check::internal::Result;
use std::io::{BufReader, Cursor, Read};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub(super) struct Book<'a> {
    archive: Archive<'a>,
    book: Xlsx<Cursor<&'a [u8]>>,
    outline: Option<Element>,
}

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = Archive::new(Cursor::new(bytes)).map_err(no_workbook)?;
        check_unpacked_size(&mut archive)?;
        let book = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
        Ok(Self { outline: part(&mut archive, "xl/workbook.xml"), archive, book })
    }
}

impl Workbook for Book<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.book.sheets_metadata()
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells> {
        // The program that wrote such a workbook has stored 0 or nothing for each formula.
        let asks_for_calculation =
            self.outline.as_ref().and_then(|outline| outline.get("calcPr")?.text_of(&["fullCalcOnLoad"]));
        let is_uncalculated = matches!(asks_for_calculation, Some("1" | "true"));
        let mut cells = Cells::default();
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(|error| damaged(sheet, error))?;
        while cells.filled.len() as u64 <= MAX_CELLS
            && let Some(cell) = reader.next_cell_with_formula().map_err(|error| damaged(sheet, error))?
        {
            let text = text_of(&cell.value);
            let has_no_value = text.is_empty() || (is_uncalculated && ["0", "\"\""].contains(&text.as_str()));
            cells.insert(
                sheet,
                cell.pos,
                if cell.formula.is_some() && has_no_value { UNCALCULATED.into() } else { text },
            )?;
        }
        Ok(cells)
    }

    fn note_what_is_not_shown(&mut self, sheet: &str, cells: &Cells, notes: &mut Notes) {
        if let Some(path) = self.outline.as_ref().and_then(|outline| path_of_sheet(&mut self.archive, outline, sheet)) {
            note_hidden_and_merged(&mut self.archive, &path, cells, notes);
        }
    }
}

fn no_workbook(error: impl std::fmt::Display) -> Error {
    let advice = "unpack it, or save it as CSV";
    Error::input(
        "start",
        format!("this is a compressed archive, but no .xlsx workbook that can be read ({error}): {advice}"),
    )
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
    first == last && cells.filled.range((first, 0)..=(first, u32::MAX)).all(|(_, text)| text.starts_with('"'))
}
