//! Finds a table's header, and its columns by their names.

use super::table::{HEAD_LINES, Row, Table};
use crate::error::Result;
use crate::network::some_of;
use crate::network::traffic::gbps_in;

/// A column's meaning, the names that it goes by, and the units that may follow a name.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub names: &'static [&'static str],
    pub unit: fn(&str) -> Option<f64>,
}

pub(super) const fn plain(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |_| None }
}

const fn node(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |suffix| ["node", "id", "nodeid", "name"].contains(&suffix).then_some(1.0) }
}

pub(super) const ID: Kind = plain(&["id", "demandid", "linkid", "requestid", "name"]);
pub(super) const SOURCE: Kind = node(&["source", "src", "from", "origin", "node1", "nodea", "u", "s"]);
pub(super) const TARGET: Kind =
    node(&["target", "destination", "dest", "dst", "to", "node2", "nodeb", "nodez", "v", "t", "d"]);
pub(super) const LENGTH: Kind = Kind { names: &["length", "distance", "dist", ""], unit: km_in };
pub(super) const RATE: Kind = Kind {
    names: &["rate", "bitrate", "datarate", "bandwidth", "bw", "demand", "traffic", "volume", "value", ""],
    unit: gbps_in,
};
pub(super) const SLOTS: Kind = plain(&["slots", "width", "fs", "numslots", "nslots"]);
pub(super) const NODE_ROUTE: Kind = plain(&["path", "route", "nodes"]);
pub(super) const LINK_ROUTE: Kind = plain(&["links"]);

pub(super) fn km_in(unit: &str) -> Option<f64> {
    match unit {
        "km" => Some(1.0),
        "m" | "metres" | "meters" => Some(0.001),
        "mi" | "miles" => Some(1.609_344),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub index: usize,
    /// What converts its values to km or Gb/s, if its name has a unit.
    pub factor: Option<f64>,
}

pub(super) struct Columns<'a> {
    header: &'a Row,
    titles: &'a [Row],
    body: &'a [Row],
    /// Lower case, letters and digits only.
    names: Vec<String>,
    taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// The first row that names each of `required`, as a header.
    pub fn find(table: &'a Table, required: &[Kind]) -> Option<Self> {
        let rows = &table.rows[..];
        let listed =
            rows.iter().enumerate().take(HEAD_LINES).map(|(index, row)| (row, &rows[..index], &rows[index + 1..]));
        let candidates = listed.chain(table.commented_header.iter().map(|row| (row, &rows[..0], rows)));
        let columns = candidates.map(|(header, titles, body)| {
            let names: Vec<String> = header
                .cells
                .iter()
                .map(|cell| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""))
                .collect();
            Self { header, titles, body, taken: vec![false; names.len()], names }
        });
        // One letter is as likely a node's name, so it names a column only in a first row over numbers.
        let plausible = |columns: &Self| {
            let by_letter = required
                .iter()
                .flat_map(|kind| columns.matching(kind))
                .any(|column| columns.names[column.index].len() == 1);
            let reused = |name: &String| columns.body.iter().any(|row| row.cells.contains(name));
            let numeric = columns.header.cells.iter().any(|cell| super::table::looks_numeric(cell));
            !by_letter || (columns.titles.is_empty() && !numeric && !columns.header.cells.iter().any(reused))
        };
        columns.filter(|columns| required.iter().all(|kind| columns.has(kind))).find(plausible)
    }

    fn matching(&self, kind: &Kind) -> impl Iterator<Item = Column> {
        let factor = |name: &str| {
            let suffixes = kind.names.iter().filter_map(|known| name.strip_prefix(known));
            suffixes.filter(|_| !name.is_empty()).find_map(|suffix| {
                if suffix.is_empty() {
                    Some(None)
                } else {
                    (kind.unit)(suffix.strip_prefix("in").unwrap_or(suffix)).map(Some)
                }
            })
        };
        self.names
            .iter()
            .enumerate()
            .filter_map(move |(index, name)| factor(name).map(|factor| Column { index, factor }))
    }

    pub fn has(&self, kind: &Kind) -> bool {
        self.matching(kind).next().is_some()
    }

    pub fn take(&mut self, kind: &Kind) -> Result<Option<Column>> {
        let found: Vec<Column> = self.matching(kind).collect();
        if let [first, second, ..] = found[..] {
            let [first, second] = [first, second].map(|column| self.header.cell(column.index));
            return Err(self.header.error(format!("columns {first:?} and {second:?} mean the same: rename one")));
        }
        found.iter().for_each(|column| self.taken[column.index] = true);
        Ok(found.first().copied())
    }

    pub fn index(&mut self, kind: &Kind) -> Result<Option<usize>> {
        Ok(self.take(kind)?.map(|column| column.index))
    }

    pub fn need(&mut self, kind: &Kind) -> Result<usize> {
        self.index(kind)?.ok_or_else(|| self.error(format!("there is no {:?} column", kind.names[0])))
    }

    pub fn error(&self, cause: impl ToString) -> crate::Error {
        self.header.error(cause)
    }

    fn unused(&self) -> Option<String> {
        let names = self.header.cells.iter().zip(&self.taken).filter(|(name, taken)| !**taken && !name.is_empty());
        let names: Vec<String> = names.map(|(name, _)| format!("{name:?}")).collect();
        (!names.is_empty()).then(|| some_of(&names))
    }

    pub fn refuse_others(&self, known: &str) -> Result<()> {
        self.unused()
            .map_or(Ok(()), |unused| Err(self.error(format!("unknown columns {unused}; the known ones are {known}"))))
    }

    /// The rows under the header. Notes the titles and the columns that were not taken.
    pub fn body(self, notes: &mut Vec<String>) -> Result<&'a [Row]> {
        note_titles(self.titles, notes);
        notes.extend(self.unused().map(|unused| format!("columns not used: {unused}")));
        if let Some(row) = self.body.iter().find(|row| row.cells.len() > self.names.len()) {
            return Err(row.error(format!(
                "the row has {} cells, but the header has {}; is a decimal comma unquoted?",
                row.cells.len(),
                self.names.len()
            )));
        }
        let is_total =
            |row: &&Row| ["total", "totals", "sum"].iter().any(|word| row.cell(0).eq_ignore_ascii_case(word));
        if let Some(row) = self.body.last().filter(is_total) {
            return Err(row.error("this looks like a row of totals: remove it, or move it up if it is data"));
        }
        match self.body.iter().find(|row| row.cells == self.header.cells) {
            Some(row) => Err(row.error("the header is repeated here")),
            None => Ok(self.body),
        }
    }
}

fn note_titles(titles: &[Row], notes: &mut Vec<String>) {
    notes.extend(titles.iter().map(|row| format!("line {} is taken as a title: {:?}", row.line, row.cells.join(" "))));
}

/// The rows of a table that has no header, after any lines of prose above them.
pub(super) fn without_titles<'a>(table: &'a Table, notes: &mut Vec<String>) -> &'a [Row] {
    use super::table::looks_numeric;
    let numbered = table.rows.last().is_some_and(|row| row.cells.iter().all(|cell| looks_numeric(cell)));
    let is_title = |row: &&Row| {
        let wordy = row.cells.iter().filter(|cell| !cell.is_empty()).take(2).all(|cell| !looks_numeric(cell));
        wordy
            && !row.cell(0).is_empty()
            && (row.cells.len() == 1
                || (numbered
                    && row.cells.len() > 3
                    && !table.rows.iter().all(|other| other.cells.len() == row.cells.len())))
    };
    let (titles, rows) = table.rows.split_at(table.rows.iter().take_while(is_title).count());
    note_titles(titles, notes);
    rows
}

/// A cell that must not be empty.
pub(super) fn name_in<'a>(row: &'a Row, column: usize, what: &str) -> Result<&'a str> {
    Some(row.cell(column)).filter(|cell| !cell.is_empty()).ok_or_else(|| row.error(format!("{what} is missing")))
}

pub(super) fn optional_name(row: &Row, column: Option<usize>) -> Option<String> {
    column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).map(Into::into)
}
