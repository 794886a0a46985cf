//! Finds a table's header, and its columns by their names.

use super::Table;
use super::frame::remarks;
use super::names::{is_word_for_totals, nodes_in};
use super::row::{Remark, Row, looks_numeric, words_of};
use super::split::HEAD_LINES;
use crate::network::traffic::gbps_in;
use crate::notes::{Notes, Stake, not_used, quoted};

use solver_check::internal::{Result, setting};
use solver_check::{Message, message};

/// A column's meaning, the names that it goes by, and the units that may follow a name.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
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

pub(crate) fn names_one_of(name: &str, kinds: &[Kind]) -> bool {
    kinds.iter().any(|kind| kind.factor_in(name).is_some())
}

pub(crate) const fn plain(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |_| None }
}

const fn node(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |suffix| ["node", "id", "nodeid", "name"].contains(&suffix).then_some(1.0) }
}

const fn numbered(names: &'static [&'static str]) -> Kind {
    Kind { names, unit: |suffix| ["dex", "idx", "id", "no", "number"].contains(&suffix).then_some(1.0) }
}

/// The Gb/s in a name such as `slots400g`, `400gbpsslots` or `400g`.
fn rate_of_width(name: &str) -> Option<f64> {
    let bare = |word: &&str| name.strip_prefix(word).or(name.strip_suffix(word));
    let rate = SLOTS.names.iter().find_map(bare).unwrap_or(name);
    let (digits, unit) = rate.split_at(rate.find(|c: char| !c.is_ascii_digit()).unwrap_or(rate.len()));
    let gbps = if unit.is_empty() && rate != name {
        1.0
    } else {
        gbps_in(unit).or(gbps_in(&format!("{unit}bps")).filter(|_| !unit.is_empty()))?
    };
    Some(digits.parse::<f64>().ok()? * gbps)
}

/// Whether a column with this name holds the slots of one band, as `slots_C` does.
pub(crate) fn is_slots_of_a_band(name: &str) -> bool {
    let words = Vec::from_iter(name.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase));
    let is_band = |word: &String| ["o", "e", "s", "c", "l", "u"].contains(&word.strip_suffix("band").unwrap_or(word));
    words.iter().any(is_band) && words.iter().any(|word| names_one_of(word, &[SLOTS]))
}

pub(crate) const ID: Kind =
    plain(&["id", "demandid", "linkid", "requestid", "lightpathid", "connectionid", "bufferid", "name"]);
pub(crate) const SOURCE: Kind = node(&["source", "src", "from", "origin", "startnode", "node1", "nodea", "u", "s"]);
pub(crate) const TARGET: Kind =
    node(&["target", "destination", "dest", "dst", "to", "endnode", "node2", "nodeb", "nodez", "v", "t", "d"]);
pub(crate) const LENGTH: Kind = Kind { names: &["length", "distance", "dist", ""], unit: km_in };
/// A length under some longer name, such as "Computed Length (km)". It counts only where no plain one is.
pub(crate) const QUALIFIED_LENGTH: Kind = Kind {
    names: &[""],
    unit: |name| {
        let (before, unit) = ["length", "distance"].iter().find_map(|word| name.rsplit_once(word))?;
        let is_limit = ["max", "min", "wave", "hop", "path"].iter().any(|word| before.contains(word));
        if unit.is_empty() { Some(1.0) } else { km_in(unit.strip_prefix("in").unwrap_or(unit)) }.filter(|_| !is_limit)
    },
};
pub(crate) const WAVELENGTHS: Kind =
    plain(&["wavelengths", "lambdas", "lightpaths", "numwavelengths", "numberofwavelengths"]);
/// The number of a wavelength. It is a start, and never a count.
pub(crate) const WAVELENGTH: Kind = numbered(&["wavelength", "lambda", "channel", "colour", "color"]);
pub(crate) const START: Kind = numbered(&[
    "start",
    "startslot",
    "startingslot",
    "slotstart",
    "first",
    "firstslot",
    "initialslot",
    "slot",
    "startfs",
    "firstfs",
]);
pub(crate) const LAST: Kind = numbered(&["last", "lastslot", "finalslot", "lastfs"]);
/// The last slot, or the first one above it.
pub(crate) const END: Kind = numbered(&["end", "endslot", "endingslot", "slotend", "endfs", "stop"]);
/// Alone it is a rate. Beside another size it is what a demand is worth.
pub(crate) const VALUE: Kind = plain(&["value"]);
/// The width for one rate, as in `slots_400G`. Its factor is that rate.
pub(crate) const SLOTS_FOR_A_RATE: Kind = Kind { names: &[""], unit: rate_of_width };
pub(crate) const RATE: Kind = Kind {
    names: &["rate", "bitrate", "datarate", "bandwidth", "bw", "demand", "traffic", "volume", "value", ""],
    unit: gbps_in,
};
pub(crate) const SLOTS: Kind = plain(&[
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
    "numfs",
    "frequencyslots",
]);
pub(crate) const WEIGHT: Kind = plain(&["weight"]);
pub(crate) const REACH: Kind = Kind {
    names: &["reach", "maxreach", "maximumreach", "maxlength", "maximumlength", "maxdistance", "maximumdistance"],
    unit: km_in,
};
pub(crate) const HOP_LIMIT: Kind = plain(&["maxhops", "maximumhops", "hoplimit"]);
pub(crate) const NODE_ROUTE: Kind =
    plain(&["path", "route", "nodes", "nodepath", "pathnodes", "routenodes", "nodelist"]);
pub(crate) const LINK_ROUTE: Kind =
    plain(&["links", "edges", "linkids", "linkpath", "pathlinks", "routelinks", "linklist"]);

pub(crate) fn km_in(unit: &str) -> Option<f64> {
    match unit {
        "km" => Some(1.0),
        "m" | "metres" | "meters" => Some(0.001),
        "mi" | "miles" => Some(1.609_344),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub index: usize,
    /// What converts its values to km or Gb/s, if its name has a unit.
    pub factor: Option<f64>,
}

pub(crate) struct Columns<'a> {
    pub table: &'a Table,
    header: Row,
    titles: &'a [Row],
    body: &'a [Row],
    taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table, header: Row, titles: &'a [Row], body: &'a [Row]) -> Self {
        Self { table, taken: vec![false; header.cells.len()], header, titles, body }
    }

    /// The first row that names each of `required`, as a header. It may be the comment above the first row.
    pub fn find(table: &'a Table, required: &[Kind]) -> Option<Self> {
        let rows = &table.rows[..];
        let mut headers: Vec<Self> = Vec::new();
        for (index, row) in rows.iter().enumerate().take(HEAD_LINES) {
            headers.push(Self::new(table, row.clone(), &rows[..index], &rows[index + 1..]));
        }
        // A header may be typed with other marks than its rows. It then has a name for each of their cells.
        let comment = table.comments.iter().take_while(|comment| comment.line < rows[0].line).last();
        let lone = (0..rows.len().min(HEAD_LINES)).map(|index| (rows[index].line, &rows[..index], &rows[index + 1..]));
        for (line, titles, body) in comment.map(|comment| (comment.line, &rows[..0], rows)).into_iter().chain(lone) {
            let width = body.iter().take(HEAD_LINES).map(|row| row.cells.len()).max();
            // A comment with the rows' own marks may have more, since rows may leave their last cells out.
            let marks = table.delimiter.map(|mark| table.line(line).matches(char::from(mark)).count());
            let most = marks.filter(|_| line < rows[0].line).map(|marks| marks + 1).max(width);
            for cells in retyped(table.line(line)) {
                if width.is_some() && (width..=most).contains(&Some(cells.len())) {
                    headers.push(Self::new(table, Row::new(line, cells), titles, body));
                }
            }
        }
        // One that has a name for each cell goes before one that is cut at the wrong marks.
        headers.sort_by_key(|columns| !table.is_delimited() && !columns.spans_its_rows());
        headers
            .into_iter()
            .find(|columns| required.iter().all(|kind| columns.has(kind)) && columns.is_plausible(required))
    }

    fn spans_its_rows(&self) -> bool {
        self.body
            .iter()
            .take(HEAD_LINES)
            .map(|row| row.cells.len())
            .max()
            .is_none_or(|width| width == self.header.cells.len())
    }

    /// One letter is as likely a node's name, so it names a column only in a first row of words that no other row has.
    fn is_plausible(&self, required: &[Kind]) -> bool {
        let is_letter =
            |column: Column| self.header.cell(column.index).chars().filter(|c| c.is_alphanumeric()).count() == 1;
        let is_data = |name: &String| looks_numeric(name) || self.body.iter().any(|row| row.cells.contains(name));
        !required.iter().flat_map(|kind| self.matching(kind)).any(is_letter)
            || (self.titles.is_empty() && !self.header.cells.iter().any(is_data))
    }

    /// Columns with the user's `names`, which stand for a header on `line`.
    pub fn named(table: &'a Table, names: &[String], line: usize, first_of_body: usize) -> Self {
        let (titles, body) = table.rows.split_at(first_of_body);
        let mut columns = Self::new(table, Row::new(line, names.to_vec()), titles, body);
        columns.taken = names.iter().map(|name| ["", "-", "_"].contains(&name.as_str())).collect();
        columns
    }

    pub fn all(&self, kind: &Kind) -> Vec<Column> {
        self.matching(kind).collect()
    }

    pub fn name_of(&self, column: Column) -> String {
        quoted(self.header.cell(column.index))
    }

    /// The column of lengths that the user has named.
    pub fn take_lengths(&mut self, name: &str) -> Result<Column> {
        let index = self.header.cells.iter().position(|own| own.eq_ignore_ascii_case(name));
        let index = index
            .ok_or_else(|| self.error(message!("{} names {name:?}, but there is no such column", setting("length"))))?;
        self.taken[index] = true;
        Ok(Column { index, factor: LENGTH.factor_in(name).or(QUALIFIED_LENGTH.factor_in(name)).flatten() })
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

    /// The one column of this kind that is not taken yet. Columns that hold the same count as one.
    pub fn take(&mut self, kind: &Kind) -> Result<Option<Column>> {
        let found: Vec<Column> = self.matching(kind).filter(|column| !self.taken[column.index]).collect();
        let Some(&first) = found.first() else { return Ok(None) };
        let differs = |other: &&Column| {
            other.factor != first.factor || self.body.iter().any(|row| row.cell(other.index) != row.cell(first.index))
        };
        if let Some(second) = found.iter().find(differs) {
            let [first, second] = [first, *second].map(|column| self.header.cell(column.index));
            return Err(self.header.error(format!("columns {first:?} and {second:?} mean the same: rename one")));
        }
        self.take_all(kind);
        Ok(Some(first))
    }

    /// The column with just this name, whatever its case and its marks.
    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.header.cells.iter().position(|own| own.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "") == name)
    }

    pub fn rows(&self) -> &'a [Row] {
        self.body
    }

    /// Whether each row has something in that column.
    pub fn is_full(&self, column: usize) -> bool {
        self.body.iter().all(|row| !row.cell(column).is_empty())
    }

    /// The first name of a column for which `holds` is true.
    pub fn find_name(&self, holds: impl Fn(&str) -> bool) -> Option<&str> {
        self.header.cells.iter().map(String::as_str).find(|name| holds(name))
    }

    /// Refuses a column that was not taken, though it holds routes or widths, and so would decide the answer.
    pub fn refuse_decisive(&self) -> Result<()> {
        for (index, name) in self.header.cells.iter().enumerate().filter(|&(index, _)| !self.taken[index]) {
            let any_cell = |holds: &dyn Fn(&str) -> bool| self.body.iter().any(|row| holds(row.cell(index)));
            let speaks_of_routes =
                ["path", "route", "hop", "via"].iter().any(|word| name.to_lowercase().contains(word));
            let is_route = |cell: &str| cell.parse::<f64>().is_err() && nodes_in(cell).len() > 1;
            let (held, advice) = if (speaks_of_routes || names_one_of(name, &[NODE_ROUTE, LINK_ROUTE]))
                && any_cell(&is_route)
            {
                ("routes", "remove it, or name it path if the table may have one")
            } else if (names_one_of(name, &[SLOTS_FOR_A_RATE]) || is_slots_of_a_band(name)) && any_cell(&looks_numeric)
            {
                ("slots", "remove the column")
            } else {
                continue;
            };
            return Err(self.error(format!(
                "the column {} holds {held}, which would decide the answer, but this table cannot use it: {advice}",
                quoted(name)
            )));
        }
        Ok(())
    }

    /// Marks each column of this kind as known.
    pub fn take_all(&mut self, kind: &Kind) {
        for column in self.all(kind) {
            self.taken[column.index] = true;
        }
    }

    pub fn index(&mut self, kind: &Kind) -> Result<Option<usize>> {
        Ok(self.take(kind)?.map(|column| column.index))
    }

    pub fn need(&mut self, kind: &Kind) -> Result<usize> {
        self.index(kind)?.ok_or_else(|| self.error(format!("there is no {:?} column", kind.names[0])))
    }

    pub fn error(&self, cause: impl Into<Message>) -> solver_check::Error {
        self.header.error(cause)
    }

    /// The names of the columns that were not taken, of those that `concerns` picks by their cells.
    pub fn unused(&self, concerns: impl Fn(&str) -> bool) -> Vec<String> {
        let mut names = Vec::new();
        for (index, name) in self.header.cells.iter().enumerate() {
            // A data frame writes its row numbers first, under no name.
            let is_index = name.is_empty() && index == 0;
            if !self.taken[index] && !is_index && self.body.iter().any(|row| concerns(row.cell(index))) {
                names.push(if name.is_empty() { format!("column {}", index + 1) } else { quoted(name) });
            }
        }
        names
    }

    /// The rows under the header, and the titles and comments. Notes those and the columns that were not taken.
    pub fn body(self, notes: &mut Notes) -> Result<(&'a [Row], Vec<Remark>)> {
        let comments = self.table.comments.iter().filter(|comment| comment.line != self.header.line).cloned();
        let remarks = remarks(self.titles, comments.collect(), Stake::Harmless, notes);
        not_used(notes, Stake::MayMatter, "columns", self.unused(|cell| !cell.is_empty()));
        if let Some(row) = self.body.iter().find(|row| row.cells.len() > self.header.cells.len()) {
            return Err(row.error(format!(
                "the row has {} cells, but the header has {}; is a decimal comma unquoted, or a column of row numbers unnamed?",
                row.cells.len(),
                self.header.cells.len()
            )));
        }
        let is_total = |row: &&Row| is_word_for_totals(row.cell(0));
        if let Some(row) = self.body.last().filter(is_total) {
            return Err(row.error("this looks like a row of totals: remove it, or move it up if it is data"));
        }
        match self.body.iter().find(|row| row.cells == self.header.cells) {
            Some(row) => Err(row.error("the header is repeated here")),
            None => Ok((self.body, remarks)),
        }
    }
}

/// A line cut at each kind of mark that a header may have.
fn retyped(line: &str) -> Vec<Vec<String>> {
    let line = line.trim().trim_start_matches('#');
    let cut_at = |mark: &str| {
        let cells = line.split(mark).map(|cell| cell.trim().trim_matches('"'));
        cells.filter(|cell| !cell.is_empty()).map(String::from).collect()
    };
    [words_of(line)].into_iter().chain(["\t", ",", ";", "|", "  "].map(cut_at)).collect()
}
