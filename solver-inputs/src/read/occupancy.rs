//! The slots that are taken: a table of ranges, or a matrix of links by slots.

use super::place_columns::{Place, PlaceColumns, count_from};
use super::readings::likeliest_cut;
use super::table::Table;
use super::table::columns::{Columns, Kind, LINK_ROUTE, NODE_ROUTE, SOURCE, TARGET, plain};
use super::table::frame::remarks;
use super::table::row::{Remark, Row, looks_numeric};
use super::{Hints, lightpaths};
use crate::network::Occupancy;
use crate::network::lightpaths::Lightpath;
use crate::network::occupancy::{LinkName, Taken};
use crate::network::topology::folded;
use crate::notes::{Notes, Stake};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, message};
use unicode_normalization::UnicodeNormalization;

const LINK: Kind = plain(&["link", "linkid", "edge", "fibre", "fiber"]);

impl Occupancy {
    /// Reads a lightpath table; a table of `link`, or `source` and `target`, with `start` and `slots`; or a matrix of 0
    /// and 1 with a row for each link and a column for each slot. `band` tells a short table of ranges from a matrix.
    /// Also returns what was assumed or passed over, as lines for the user.
    pub fn parse_with_hints(text: &str, band: Option<u64>, hints: &Hints) -> Result<(Self, Vec<Message>)> {
        let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
        let mut notes = Notes::default();
        if text.trim_start().starts_with('{') {
            return Err(Error::at_line(1, "this is JSON, but occupied slots are read from a table"));
        }
        let table = likeliest_cut(&text)?;
        // The header of a matrix numbers its slots.
        let occupancy =
            match lightpaths::header(&table, &[]).filter(|columns| columns.find_name(looks_numeric).is_none()) {
                Some(columns) => headed(columns, hints, &mut notes)?,
                None => unheaded(&table, band, hints, &mut notes)?,
            };
        Ok((occupancy, notes.0))
    }
}

fn unheaded(table: &Table, band: Option<u64>, hints: &Hints, notes: &mut Notes) -> Result<Occupancy> {
    // A row of a matrix or of ranges has a number, and so has a header that numbers the slots.
    let is_title = |row: &&Row| {
        !row.cells.iter().any(|cell| is_taken(cell).is_some() || looks_numeric(cell)) && !numbers_slots(row)
    };
    let (titles, rows) = table.rows.split_at(table.rows.iter().take_while(is_title).count().min(table.rows.len() - 1));
    let remarks = remarks(titles, table.comments.clone(), Stake::MayMatter, notes);
    let one_is_taken = sense(&remarks);
    let matrix = matrix(rows, *one_is_taken.as_ref().unwrap_or(&true));
    let lowest_slot = count_from(hints, &remarks, notes);
    let matrix = match (matrix, bare_ranges(table, rows, *lowest_slot.as_ref().unwrap_or(&0))) {
        (Ok(matrix), Some(_)) if matrix.width == band => matrix,
        (Ok(_), Some(_)) if band.is_none() => {
            let cause = message!(
                "the table may list ranges, or be a matrix: give {}, or a header with start and slots",
                setting("band")
            );
            return Err(rows[0].error(cause));
        }
        (_, Some(ranges)) => {
            notes.push("there is no header, so the columns are taken as the link, the start and the slots");
            return lowest_slot.map(|_| ranges);
        }
        (matrix, None) => matrix?,
    };
    notes.push(if one_is_taken? {
        "in the matrix, 1 is an occupied slot"
    } else {
        "in the matrix, 1 is a free slot, as the file says"
    });
    Ok(matrix)
}

/// Whether 1 means occupied. It does unless a title or a comment says otherwise, as in "1 = free" or "in use: 0".
fn sense(remarks: &[Remark]) -> Result<bool> {
    const FREE: [&str; 6] = ["free", "available", "availability", "idle", "unused", "empty"];
    const TAKEN: [&str; 8] = ["occupied", "occupancy", "taken", "used", "use", "busy", "allocated", "reserved"];
    let mut said = None;
    let mut speaks_of_free = None;
    for remark in remarks {
        let text = remark.text.to_lowercase();
        let mut digit = None;
        let mut means_taken = None;
        let mut is_negated = false;
        for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
            digit = is_taken(word).or(digit);
            if FREE.contains(&word) || TAKEN.contains(&word) {
                means_taken = Some(TAKEN.contains(&word) != is_negated);
                speaks_of_free = speaks_of_free.or(FREE.contains(&word).then_some(remark.line));
            }
            is_negated = word == "not" || (is_negated && word == "in");
            if let Some((is_one, is_taken)) = digit.zip(means_taken) {
                if said.replace(is_one == is_taken) == Some(is_one != is_taken) {
                    return Err(Error::at_line(remark.line, UNCLEAR_SENSE));
                }
                digit = None;
                means_taken = None;
            }
        }
    }
    match (said, speaks_of_free) {
        (None, Some(line)) => Err(Error::at_line(line, UNCLEAR_SENSE)),
        _ => Ok(said.unwrap_or(true)),
    }
}

const UNCLEAR_SENSE: &str =
    "this leaves it open what 1 means in the matrix: write \"# 1 = free\" or \"# 1 = occupied\" in its place";

fn link_name(row: &Row, columns: &[usize]) -> Result<LinkName> {
    Ok(match *columns {
        [source, target] => {
            LinkName::Ends([row.name(source, "the source")?.into(), row.name(target, "the target")?.into()])
        }
        [link] => LinkName::Id(row.name(link, "the link")?.into()),
        _ => LinkName::Next,
    })
}

fn range(link: LinkName, start: u64, slots: Option<u64>, place: String) -> Result<Taken> {
    match slots {
        None => Err(Error::input(place, "the number of slots is missing")),
        Some(0) => Err(Error::input(place, "slots is 0, but a range has at least 1")),
        Some(slots) => Ok(Taken { link, ranges: Vec::from_iter(Some(start..start + slots)), place }),
    }
}

fn headed(mut columns: Columns, hints: &Hints, notes: &mut Notes) -> Result<Occupancy> {
    let mut place = PlaceColumns::take(&mut columns, hints)?;
    if !place.has_width() {
        return Err(columns.error("there is no \"slots\" column, and no \"last_slot\""));
    }
    place.need_sure_widths(&columns)?;
    let mut taken = Vec::new();
    if columns.has(&NODE_ROUTE) || columns.has(&LINK_ROUTE) {
        for Lightpath { ends, route, start, slots, place, .. } in lightpaths::read(columns, place, hints, notes)?.rows {
            let Some(start) = start else { continue };
            let route = route.ok_or_else(|| Error::input(&place, "the route is missing"))?;
            if let Some(nodes) = route.nodes()
                && let Some(end) = ends.iter().flatten().find(|end| {
                    [nodes.first(), nodes.last()].into_iter().flatten().all(|node| folded(node) != folded(end))
                })
            {
                return Err(Error::input(place, format!("its path does not begin or end at {end:?}")));
            }
            taken.push(range(LinkName::Route(route), start, slots, place)?);
        }
        return Ok(Occupancy { taken, width: None });
    }
    let link = match columns.index(&LINK)? {
        Some(link) => vec![link],
        None if columns.has(&SOURCE) => vec![columns.need(&SOURCE)?, columns.need(&TARGET)?],
        None => return Err(columns.error("a column link, or source and target, or path is needed")),
    };
    let table = columns.table;
    columns.refuse_decisive()?;
    let (rows, remarks) = columns.body(notes)?;
    place.settle_counting(hints, &remarks, notes)?;
    for row in rows {
        let Place { start, slots } = place.read(table, row)?;
        let start = start.ok_or_else(|| row.error("the start is missing, or is not a whole number from 0"))?;
        taken.push(range(link_name(row, &link)?, start, slots, row.place())?);
    }
    Ok(Occupancy { taken, width: None })
}

fn bare_ranges(table: &Table, rows: &[Row], count_from: u64) -> Option<Occupancy> {
    let width = rows[0].cells.len();
    let link = [0, 1].get(..width.checked_sub(2).filter(|&labels| labels > 0)?)?;
    let taken = |row: &Row| {
        let [start, slots] = [width - 2, width - 1].map(|column| table.whole(row, column, "").ok());
        let start = start?.checked_sub(count_from).filter(|_| row.cells.len() == width)?;
        range(link_name(row, link).ok()?, start, slots, row.place()).ok()
    };
    Some(Occupancy { taken: rows.iter().map(taken).collect::<Option<_>>()?, width: None })
}

fn is_taken(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" => Some(true),
        "false" => Some(false),
        number => number.parse::<f64>().ok().filter(|value| [0.0, 1.0].contains(value)).map(|value| value == 1.0),
    }
}

/// Each row may begin with its link's name or its two ends, and a first row may number the slots.
fn matrix(rows: &[Row], one_is_taken: bool) -> Result<Occupancy> {
    let is_header = |row: &Row| row.cells.iter().skip(2).any(|cell| is_taken(cell).is_none());
    let (header, rows) = rows.split_at(usize::from(rows.len() > 1 && is_header(&rows[0]) && numbers_slots(&rows[0])));
    let is_label = |column: &usize| {
        let is_word_above = |header: &Row| {
            header.cell(*column).parse::<u64>().is_err()
                && !header.cell(*column).ends_with(|c: char| c.is_ascii_digit())
        };
        header.iter().any(is_word_above) || rows.iter().any(|row| is_taken(row.cell(*column)).is_none())
    };
    // A data frame writes the row numbers under a blank corner.
    let has_index = header.iter().any(|row| row.cell(0).is_empty())
        && (0..).zip(rows).all(|(at, row)| row.cell(0) == at.to_string());
    let first_label = usize::from(has_index);
    let first_slot = (first_label..first_label + 2).rfind(is_label).map_or(first_label, |last| last + 1);
    let labels = Vec::from_iter(first_label..first_slot);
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
                _ if is_taken(cell).ok_or_else(fault)? != one_is_taken => {}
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
    let last_cells = &row.cells[row
        .cells
        .iter()
        .rposition(|cell| number(cell).is_none())
        .map_or(0, |at| at + 1)
        .max(2)
        .min(row.cells.len())..];
    row.cells.len() - last_cells.len() <= 3
        && !last_cells.is_empty()
        && last_cells.windows(2).all(|pair| number(&pair[0]).is_some_and(|first| Some(first + 1) == number(&pair[1])))
}
