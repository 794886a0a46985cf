//! The lightpath table: a row for each demand, with its route and its slots.

use super::Hints;
use super::place_columns::{Place, PlaceColumns};
use super::readings::likeliest_cut;
use super::route_columns::RouteColumns;
use super::table::Table;
use super::table::columns::{Column, Columns, ID, Kind, LINK_ROUTE, NODE_ROUTE, RATE, SOURCE, TARGET, VALUE, plain};
use super::table::names::name_in;
use super::table::row::Row;
use super::units::Measure;
use crate::network::lightpaths::{Lightpath, Lightpaths};
use crate::notes::{Notes, Stake, name_them, quoted, some_of};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, message};

/// A table that is about known demands may call their ids so.
const DEMAND: Kind = plain(&["demand", "request", "lightpath", "connection"]);
const STATUS: Kind = plain(&["status", "state"]);
const IS_BLOCKED: Kind = plain(&["blocked", "isblocked", "rejected"]);
const IS_SERVED: Kind = plain(&["served", "accepted", "allocated"]);
/// What follows from the demand, its route and its slots.
const DERIVED: Kind =
    plain(&["km", "length", "lengthkm", "hops", "modulation", "modulationformat", "centrethz", "centerthz"]);
const WORDS_FOR_SERVED: [&str; 10] =
    ["served", "moved", "ok", "accepted", "allocated", "assigned", "established", "active", "live", "success"];
const WORDS_FOR_BLOCKED: [&str; 5] = ["blocked", "rejected", "failed", "unserved", "dropped"];
const WORDS_FOR_YES: [&str; 3] = ["true", "yes", "1"];
const WORDS_FOR_NO: [&str; 3] = ["false", "no", "0"];

/// The columns that say whether a row is served.
struct StatusColumns {
    status: Option<usize>,
    is_blocked: Option<usize>,
    is_served: Option<usize>,
}

impl StatusColumns {
    pub fn take(columns: &mut Columns) -> Result<Self> {
        Ok(Self {
            status: columns.index(&STATUS)?,
            is_blocked: columns.index(&IS_BLOCKED)?,
            is_served: columns.index(&IS_SERVED)?,
        })
    }

    /// `None` if the row does not say.
    fn says_served(&self, row: &Row) -> Result<Option<bool>> {
        let mut said = None;
        for (column, for_served, for_blocked) in [
            (self.status, &WORDS_FOR_SERVED[..], &WORDS_FOR_BLOCKED[..]),
            (self.is_blocked, &WORDS_FOR_NO, &WORDS_FOR_YES),
            (self.is_served, &WORDS_FOR_YES, &WORDS_FOR_NO),
        ] {
            let Some(word) = row.optional_name(column, "the status")?.map(str::to_lowercase) else { continue };
            let is_served = for_served.contains(&word.as_str());
            if !is_served && !for_blocked.contains(&word.as_str()) {
                return Err(
                    row.error(format!("the status is {}, which means neither served nor blocked", quoted(&word)))
                );
            }
            if said.replace(is_served) == Some(!is_served) {
                return Err(row.error("one column says that it is served, and another that it is blocked"));
            }
        }
        Ok(said)
    }
}

/// The header of a table that has a start, and also each of `others`.
pub(super) fn header<'a>(table: &'a Table, others: &[Kind]) -> Option<Columns<'a>> {
    PlaceColumns::STARTS.iter().find_map(|start| Columns::find(table, &[start, others].concat()))
}

fn header_of_a_result(table: &Table) -> Option<Columns<'_>> {
    [&[ID][..], &[DEMAND], &[SOURCE, TARGET], &[NODE_ROUTE], &[LINK_ROUTE]]
        .iter()
        .find_map(|kinds| header(table, kinds))
}

impl Lightpaths {
    /// Reads a table with a start, and with an id or two ends, on each row.
    /// Also returns what was assumed or passed over, as lines for the user.
    pub fn parse(text: &str, hints: &Hints) -> Result<(Self, Vec<Message>)> {
        let table = likeliest_cut(text.trim_start_matches('\u{feff}'))?;
        let needed = if header(&table, &[]).is_some() {
            "the table does not tell its demands apart: it needs a column id, or source and target, or path"
        } else {
            "this is no result in JSON, and no lightpath table: that needs a header with a column start, first_slot or wavelength"
        };
        let mut columns = header_of_a_result(&table).ok_or_else(|| Error::at_line(table.rows[0].line, needed))?;
        let place = PlaceColumns::take(&mut columns, hints)?;
        let mut notes = Notes::default();
        let lightpaths = read(columns, place, hints, &mut notes)?;
        Ok((lightpaths, notes.0))
    }

    /// The last table in what a program has printed, without the log lines around it.
    pub fn table_in(output: &str) -> Option<String> {
        let is_header = |text: &str| likeliest_cut(text).is_ok_and(|table| header_of_a_result(&table).is_some());
        if output.trim_start().starts_with('[') && is_header(output) {
            return Some(output.into());
        }
        let lines: Vec<&str> = output.lines().collect();
        let may_be_header = |line: &&str| line.len() < 2_000 && !line.contains([':', '=']) && is_header(line);
        let first = lines.iter().rposition(may_be_header)?;
        let mark = [',', ';', '\t', '|'].into_iter().find(|&mark| lines[first].contains(mark));
        let words = |line: &str| line.split_whitespace().count();
        let is_row = |line: &&&str| mark.map_or(words(line) == words(lines[first]), |mark| line.contains(mark));
        let end = first + lines[first..].iter().take_while(is_row).count();
        // Only comments stay above it, and each line keeps its number.
        let above = lines[..first].iter().map(|line| if line.starts_with("# ") { line } else { "" });
        Some(Vec::from_iter(above.chain(lines[first..end].iter().copied())).join("\n"))
    }
}

/// The column of the rates. One whose name has no unit counts what the user says, which may be slots.
fn rate_column(columns: &mut Columns, place: &mut PlaceColumns, hints: &Hints) -> Result<Option<Column>> {
    let Some(rate) = columns.take(&RATE)? else { return Ok(None) };
    match hints.unit.filter(|_| rate.factor.is_none()).map(Measure::from) {
        None => Ok(Some(rate)),
        Some(Measure::Rate(gbps)) => Ok(Some(Column { factor: Some(gbps), ..rate })),
        Some(Measure::Slots | Measure::Wavelengths) => {
            place.slots.get_or_insert(rate.index);
            Ok(None)
        }
    }
}

pub(super) fn read(
    mut columns: Columns,
    mut place: PlaceColumns,
    hints: &Hints,
    notes: &mut Notes,
) -> Result<Lightpaths> {
    let table = columns.table;
    let id = columns.index(&ID)?.or(columns.index(&DEMAND)?);
    let value = columns.index(&VALUE)?;
    let rate = rate_column(&mut columns, &mut place, hints)?;
    let route_columns = RouteColumns::take(&mut columns)?;
    let status = StatusColumns::take(&mut columns)?;
    columns.refuse_decisive()?;
    columns.take_all(&DERIVED);
    let (body, remarks) = columns.body(notes)?;
    place.settle_counting(hints, &remarks, notes)?;
    let mut rows = Vec::with_capacity(body.len());
    let mut unplaced = Vec::new();
    let mut off_centre = Vec::new();
    for row in body {
        let Place { start, slots } = place.read(table, row)?;
        if place.has_other_centre(table, row, start, slots) {
            off_centre.push(row.place());
        }
        let says_served = status.says_served(row)?;
        let start = match (says_served, start) {
            (Some(true), None) => return Err(row.error("it is said to be served, but its start is missing")),
            (Some(false), _) => None,
            (_, start) => start,
        };
        let route = route_columns.route(row)?;
        if says_served.is_none() && start.is_none() {
            unplaced.push(row.place());
        }
        let ends = route_columns.ends(row, route.as_ref())?;
        let id = row.optional_name(id, "the id")?.map(name_in);
        let gbps = table.optional_number(row, rate.map(|column| column.index), "the rate")?;
        let gbps = gbps.map(|amount| amount * rate.and_then(|column| column.factor).unwrap_or(1.0));
        let value = table.optional_whole(row, value, "the value")?;
        rows.push(Lightpath { id, ends, route, start, slots, gbps, value, place: row.place() });
    }
    name_them(notes, Stake::MayMatter, "these rows have no start, and are taken as blocked", unplaced);
    if !off_centre.is_empty() {
        notes.warn(message!(
            "n is not the centre of the slots from the start on, and the start is used (see {} and {}): {}",
            setting("count-from"),
            setting("grid-start"),
            some_of(&off_centre)
        ));
    }
    place.note_counting(hints, rows.iter().filter_map(|row| row.start), notes);
    Ok(Lightpaths { rows, has_doubtful_ends: place.has_doubtful_ends })
}
