//! Finds a table's header, and its columns by their names.

use super::row::Row;
use super::table::{HEAD_LINES, Table};
use crate::error::Result;
use crate::network::traffic::gbps_in;
use crate::network::{some_of, warning};

/// A column's meaning, the names that it goes by, and the units that may follow a name.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub names: &'static [&'static str],
    pub unit: fn(&str) -> Option<f64>,
}

impl Kind {
    /// If `name` is one of its names: what converts the unit that follows, if one does.
    pub fn factor_in(&self, name: &str) -> Option<Option<f64>> {
        let name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let suffixes = self.names.iter().filter_map(|known| name.strip_prefix(known));
        suffixes.filter(|_| !name.is_empty()).find_map(|suffix| match suffix {
            "" => Some(None),
            _ => (self.unit)(suffix.strip_prefix("in").unwrap_or(suffix)).map(Some),
        })
    }
}

pub(super) fn names_one_of(name: &str, kinds: &[Kind]) -> bool {
    kinds.iter().any(|kind| kind.factor_in(name).is_some())
}

pub(super) const fn plain(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |_| None }
}

const fn node(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |suffix| ["node", "id", "nodeid", "name"].contains(&suffix).then_some(1.0) }
}

pub(super) const ID: Kind = plain(&["id", "demandid", "linkid", "requestid", "bufferid", "name"]);
pub(super) const SOURCE: Kind = node(&["source", "src", "from", "origin", "node1", "nodea", "u", "s"]);
pub(super) const TARGET: Kind =
    node(&["target", "destination", "dest", "dst", "to", "node2", "nodeb", "nodez", "v", "t", "d"]);
pub(super) const LENGTH: Kind = Kind { names: &["length", "distance", "dist", ""], unit: km_in };
pub(super) const RATE: Kind = Kind {
    names: &["rate", "bitrate", "datarate", "bandwidth", "bw", "demand", "traffic", "volume", "value", ""],
    unit: gbps_in,
};
pub(super) const SLOTS: Kind = plain(&[
    "slots",
    "width",
    "fs",
    "numslots",
    "nslots",
    "numberofslots",
    "slotcount",
    "requiredslots",
    "slices",
    "numslices",
    "numberofslices",
    "fsu",
    "fsus",
]);
pub(super) const WEIGHT: Kind = plain(&["weight"]);
pub(super) const REACH: Kind = Kind {
    names: &["reach", "maxreach", "maximumreach", "maxlength", "maximumlength", "maxdistance", "maximumdistance"],
    unit: km_in,
};
pub(super) const HOP_LIMIT: Kind = plain(&["maxhops", "maximumhops", "hoplimit"]);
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
    header: Row,
    titles: &'a [Row],
    body: &'a [Row],
    taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// The first row that names each of `required`, as a header.
    pub fn find(table: &'a Table, required: &[Kind]) -> Option<Self> {
        let rows = &table.rows[..];
        let listed =
            rows.iter().enumerate().take(HEAD_LINES).map(|(index, row)| (row, &rows[..index], &rows[index + 1..]));
        let commented = table.comment.iter().map(|row| (row, &rows[..0], rows));
        // A header may be typed with other marks than its rows. It then has a word for each of their cells.
        let retyped = listed.clone().filter(|(row, ..)| row.cells.len() == 1).chain(commented.clone()).filter_map(
            |(row, titles, body)| {
                let header = Row { line: row.line, cells: row.words() };
                [body.first()?, body.last()?]
                    .iter()
                    .all(|row| row.cells.len() == header.cells.len())
                    .then_some((header, titles, body))
            },
        );
        let as_they_are = listed
            .chain(commented.filter(|_| table.is_delimited))
            .map(|(row, titles, body)| (row.clone(), titles, body));
        let columns = as_they_are.chain(retyped).map(|(header, titles, body)| Self {
            taken: vec![false; header.cells.len()],
            header,
            titles,
            body,
        });
        // One letter is as likely a node's name, so it names a column only in a first row over numbers.
        let plausible = |columns: &Self| {
            let by_letter = required
                .iter()
                .flat_map(|kind| columns.matching(kind))
                .any(|column| columns.header.cell(column.index).chars().filter(|c| c.is_alphanumeric()).count() == 1);
            let reused = |name: &String| columns.body.iter().any(|row| row.cells.contains(name));
            let numeric = columns.header.cells.iter().any(|cell| super::row::looks_numeric(cell));
            !by_letter || (columns.titles.is_empty() && !numeric && !columns.header.cells.iter().any(reused))
        };
        columns.filter(|columns| required.iter().all(|kind| columns.has(kind))).find(plausible)
    }

    fn matching(&self, kind: &Kind) -> impl Iterator<Item = Column> {
        self.header
            .cells
            .iter()
            .enumerate()
            .filter_map(|(index, name)| Some(Column { index, factor: kind.factor_in(name)? }))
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

    /// Marks each column of this kind as known.
    pub fn take_all(&mut self, kind: &Kind) {
        self.matching(kind).collect::<Vec<_>>().iter().for_each(|column| self.taken[column.index] = true);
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

    /// The names of the columns that were not taken, of those that `concerns` picks by their cells.
    pub fn unused(&self, concerns: impl Fn(&str) -> bool) -> Option<String> {
        let left = |&(index, name): &(usize, &String)| {
            !self.taken[index] && !name.is_empty() && self.body.iter().any(|row| concerns(row.cell(index)))
        };
        let names: Vec<String> =
            self.header.cells.iter().enumerate().filter(left).map(|(_, name)| format!("{name:?}")).collect();
        (!names.is_empty()).then(|| some_of(&names))
    }

    /// The rows under the header. Notes the titles, and warns of the columns that were not taken.
    pub fn body(self, notes: &mut Vec<String>) -> Result<&'a [Row]> {
        notes.extend(self.titles.iter().map(title_note));
        notes.extend(self.unused(|cell| !cell.is_empty()).map(|unused| warning(format!("columns not used: {unused}"))));
        if let Some(row) = self.body.iter().find(|row| row.cells.len() > self.header.cells.len()) {
            return Err(row.error(format!(
                "the row has {} cells, but the header has {}; is a decimal comma unquoted, or a column of row numbers unnamed?",
                row.cells.len(),
                self.header.cells.len()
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

/// A cell that must not be empty.
pub(super) fn name_in<'a>(row: &'a Row, column: usize, what: &str) -> Result<&'a str> {
    Some(row.cell(column)).filter(|cell| !cell.is_empty()).ok_or_else(|| row.error(format!("{what} is missing")))
}

pub(super) fn optional_name(row: &Row, column: Option<usize>) -> Option<String> {
    column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).map(Into::into)
}

pub(super) fn title_note(row: &Row) -> String {
    format!("line {} is taken as a title: {:?}", row.line, row.cells.join(" "))
}
