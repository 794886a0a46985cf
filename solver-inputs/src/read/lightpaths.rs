//! The lightpath table: a row for each demand, with its route and its slots.

use super::Hints;
use super::place_columns::{Place, PlaceColumns};
use super::readings::likeliest_cut;
use super::route_columns::RouteColumns;
use super::table::Table;
use super::table::columns::{Columns, ID, Kind, LINK_ROUTE, NODE_ROUTE, RATE, SOURCE, TARGET, VALUE, plain};
use super::table::names::name_in;
use super::table::row::Row;
use crate::network::lightpaths::{Lightpath, Lightpaths};
use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::Error;
use solver_check::internal::Result;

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

/// The columns that say whether a row is served.
struct StatusColumns([Option<usize>; 3]);

impl StatusColumns {
    /// Also takes the columns that a lightpath table has only for people to read.
    pub fn take(columns: &mut Columns) -> Result<Self> {
        columns.take_all(&DERIVED);
        Ok(Self([columns.index(&STATUS)?, columns.index(&IS_BLOCKED)?, columns.index(&IS_SERVED)?]))
    }

    /// `None` if the row does not say.
    fn says_served(&self, row: &Row) -> Result<Option<bool>> {
        let mut said = None;
        for (kind, column) in self.0.into_iter().enumerate() {
            let Some(word) = row.optional_name(column, "the status")?.map(str::to_lowercase) else { continue };
            let is_served = match (kind, word.as_str()) {
                (0, word) if WORDS_FOR_SERVED.contains(&word) => true,
                (0, word) if WORDS_FOR_BLOCKED.contains(&word) => false,
                (1 | 2, "true" | "yes" | "1") => kind == 2,
                (1 | 2, "false" | "no" | "0") => kind == 1,
                _ => {
                    return Err(
                        row.error(format!("the status is {}, which means neither served nor blocked", quoted(&word)))
                    );
                }
            };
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
    pub fn parse(text: &str, hints: &Hints) -> Result<(Self, Vec<String>)> {
        let table = likeliest_cut(text.trim_start_matches('\u{feff}'))?;
        let needed = "this is no result in JSON, and no lightpath table: that needs a header with start, and with id or else source and target";
        let mut columns = header_of_a_result(&table).ok_or_else(|| Error::at_line(table.rows[0].line, needed))?;
        let place = PlaceColumns::take(&mut columns, hints)?;
        let mut notes = Notes::default();
        let lightpaths = read(columns, place, hints, &mut notes)?;
        Ok((lightpaths, notes.lines()))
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

pub(super) fn read(
    mut columns: Columns,
    mut place: PlaceColumns,
    hints: &Hints,
    notes: &mut Notes,
) -> Result<Lightpaths> {
    let table = columns.table;
    let id = columns.index(&ID)?.or(columns.index(&DEMAND)?);
    let value = columns.index(&VALUE)?;
    let rate = columns.take(&RATE)?;
    let route_columns = RouteColumns::take(&mut columns)?;
    let status = StatusColumns::take(&mut columns)?;
    columns.refuse_decisive()?;
    let (body, remarks) = columns.body(notes)?;
    place.settle_counting(hints, &remarks, notes);
    let mut rows = Vec::with_capacity(body.len());
    let mut unplaced = Vec::new();
    for row in body {
        let Place { start, slots } = place.read(table, row)?;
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
    place.note_counting(hints, rows.iter().filter_map(|row| row.start), notes);
    Ok(Lightpaths { rows, has_doubtful_ends: place.has_doubtful_ends })
}
