//! The slots that are taken: a table of ranges, or a matrix of links by slots.

use super::readings::likeliest_cut;
use super::table::Table;
use super::table::columns::{Columns, Kind, SLOTS, SOURCE, TARGET, plain};
use super::table::row::Row;
use crate::network::Occupancy;
use crate::network::occupancy::{LinkName, Taken};
use crate::notes::{Notes, Stake, not_used};
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};
use unicode_normalization::UnicodeNormalization;

const LINK: Kind = plain(&["link", "linkid", "edge", "fibre", "fiber"]);
const START: Kind = plain(&["start", "startslot", "first", "firstslot"]);

impl Occupancy {
    /// Reads a table of `link`, or `source` and `target`, with `start` and `slots`; or a matrix of 0 and 1 with a row
    /// for each link and a column for each slot. `band` tells a short table of ranges from a matrix.
    /// Also returns what was assumed or passed over, as lines for the user.
    pub fn parse(text: &str, band: Option<u64>) -> Result<(Self, Vec<String>)> {
        let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
        let mut notes = Notes::default();
        if text.trim_start().starts_with(['{', '[']) {
            return Err(Error::at_line(1, "this is JSON or a printed array, but occupied slots are read from a table"));
        }
        let table = likeliest_cut(&text)?;
        if let Some(columns) = Columns::find(&table, &[START]) {
            return Ok((headed(columns, &mut notes)?, notes.lines()));
        }
        not_used(
            &mut notes,
            Stake::Harmless,
            "comments",
            table.comments.iter().map(|line| format!("line {}", line.line)),
        );
        let occupancy = match (matrix(&table.rows), bare_ranges(&table)) {
            (Ok(matrix), Some(_)) if matrix.width == band => matrix,
            (Ok(_), Some(_)) if band.is_none() => {
                let cause = message!(
                    "the table may list ranges, or be a matrix: give {}, or a header with start and slots",
                    setting("band")
                );
                return Err(table.rows[0].error(cause));
            }
            (_, Some(ranges)) => {
                notes.push("there is no header, so the columns are taken as the link, the start and the slots");
                ranges
            }
            (matrix, None) => matrix?,
        };
        Ok((occupancy, notes.lines()))
    }
}

fn link_name(row: &Row, columns: &[usize]) -> Result<LinkName> {
    Ok(match *columns {
        [source, target] => {
            LinkName::Ends([row.name(source, "the source")?.into(), row.name(target, "the target")?.into()])
        }
        [link] => LinkName::Id(row.name(link, "the link")?.into()),
        _ => LinkName::Next,
    })
}

fn range(table: &Table, row: &Row, link: &[usize], [start, slots]: [usize; 2]) -> Result<Taken> {
    let start = table.whole(row, start, "the start")?;
    let slots = table.whole(row, slots, "the number of slots")?;
    if slots == 0 {
        return Err(row.error("slots is 0, but a range has at least 1"));
    }
    Ok(Taken { link: link_name(row, link)?, ranges: Vec::from_iter(Some(start..start + slots)), place: row.place() })
}

fn headed(mut columns: Columns, notes: &mut Notes) -> Result<Occupancy> {
    let link = match columns.index(&LINK)? {
        Some(link) => vec![link],
        None if columns.has(&SOURCE) => vec![columns.need(&SOURCE)?, columns.need(&TARGET)?],
        None => return Err(columns.error("a column link, or source and target, is needed")),
    };
    let table = columns.table;
    let numbers = [columns.need(&START)?, columns.need(&SLOTS)?];
    let taken = columns.body(notes)?.0.iter().map(|row| range(table, row, &link, numbers));
    Ok(Occupancy { taken: taken.collect::<Result<_>>()?, width: None })
}

fn bare_ranges(table: &Table) -> Option<Occupancy> {
    let width = table.rows[0].cells.len();
    let link = [0, 1].get(..width.checked_sub(2).filter(|&labels| labels > 0)?)?;
    let taken = table
        .rows
        .iter()
        .map(|row| range(table, row, link, [width - 2, width - 1]).ok().filter(|_| row.cells.len() == width));
    Some(Occupancy { taken: taken.collect::<Option<_>>()?, width: None })
}

fn is_taken(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" => Some(true),
        "false" => Some(false),
        number => number.parse::<f64>().ok().filter(|value| [0.0, 1.0].contains(value)).map(|value| value == 1.0),
    }
}

/// Each row may begin with its link's name or its two ends, and a first row may number the slots.
fn matrix(rows: &[Row]) -> Result<Occupancy> {
    let is_header = |row: &Row| row.cells.iter().skip(2).any(|cell| is_taken(cell).is_none());
    let (header, rows) = rows.split_at(usize::from(rows.len() > 1 && is_header(&rows[0]) && numbers_slots(&rows[0])));
    let is_label = |column: &usize| {
        let is_word_above = |header: &Row| {
            header.cell(*column).parse::<u64>().is_err()
                && !header.cell(*column).ends_with(|c: char| c.is_ascii_digit())
        };
        header.iter().any(is_word_above) || rows.iter().any(|row| is_taken(row.cell(*column)).is_none())
    };
    let mut labels = Vec::from_iter(0..(0..2).rfind(is_label).map_or(0, |last| last + 1));
    let first_slot = labels.len();
    // A data frame writes the row numbers under a blank corner.
    if first_slot == 1
        && header.iter().any(|row| row.cell(0).is_empty())
        && (0..).zip(rows).all(|(at, row)| row.cell(0) == at.to_string())
    {
        labels.clear();
    }
    let width = rows[0].cells.len();
    let mut taken = Vec::new();
    for row in rows {
        if row.cells.len() != width || width <= first_slot {
            return Err(
                row.error(format!("the row has {} cells, but the first has {width}; {NEEDED}", row.cells.len()))
            );
        }
        let mut ranges: Vec<std::ops::Range<u64>> = Vec::new();
        for (slot, cell) in (0..).zip(&row.cells[first_slot..]) {
            let fault = || {
                row.error(format!(
                    "cell {} is {cell:?}, which is neither 0 nor 1; {NEEDED}",
                    first_slot as u64 + slot + 1
                ))
            };
            match ranges.last_mut() {
                _ if !is_taken(cell).ok_or_else(fault)? => {}
                Some(last) if last.end == slot => last.end += 1,
                _ => ranges.push(slot..slot + 1),
            }
        }
        taken.push(Taken { link: link_name(row, &labels)?, ranges, place: row.place() });
    }
    Ok(Occupancy { taken, width: Some((width - first_slot) as u64) })
}

const NEEDED: &str = "a matrix of 0 and 1 is needed, or a header with link, start and slots";

/// Whether its last cells count up, as "0, 1, 2" or "s1, s2, s3" do.
fn numbers_slots(row: &Row) -> bool {
    let number = |cell: &String| cell.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<u64>().ok();
    row.cells[2..].windows(2).all(|pair| number(&pair[0]).is_some_and(|first| Some(first + 1) == number(&pair[1])))
}
