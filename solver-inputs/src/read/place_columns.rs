//! The columns that say which slots a lightpath, or a range, takes.

use super::Hints;
use super::itu_grid::ItuGrid;
use super::table::Table;
use super::table::columns::{Columns, END, Kind, LAST, SLOTS, START, WAVELENGTH, plain};
use super::table::row::{Remark, Row};
use crate::network::lightpaths::DOUBTFUL_ENDS;
use crate::notes::Notes;
use solver_check::internal::{Result, setting};
use solver_check::{Error, message};

const N: Kind = plain(&["n"]);
const M: Kind = plain(&["m"]);

/// The slots that a row states.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    /// Counted from 0.
    pub start: Option<u64>,
    pub slots: Option<u64>,
}

#[derive(Clone, Copy)]
enum Start {
    Slot(usize),
    /// It also means a width of one slot, unless another column gives one.
    Wavelength(usize),
    /// The centre on the grid.
    N(usize),
}

pub(super) struct PlaceColumns {
    start: Option<Start>,
    pub slots: Option<usize>,
    centre: Option<usize>,
    /// The column of the last slot, and how far above that slot its numbers are.
    end: Option<(usize, u64)>,
    /// Whether the table leaves it open if its ends are last slots, as they are taken to be.
    pub has_doubtful_ends: bool,
    grid: ItuGrid,
}

impl PlaceColumns {
    /// Each kind of column that gives a start.
    pub const STARTS: [&[Kind]; 3] = [&[START], &[WAVELENGTH], &[N, M]];

    pub fn take(columns: &mut Columns, hints: &Hints) -> Result<Self> {
        let grid = ItuGrid::new(hints)?;
        let has_grid = columns.has(&N) && columns.has(&M);
        let n = if has_grid { columns.index(&N)? } else { None };
        let m = if has_grid { columns.index(&M)? } else { None };
        let start = match columns.index(&START)? {
            Some(column) => Some(Start::Slot(column)),
            None => columns.index(&WAVELENGTH)?.map(Start::Wavelength).or(n.map(Start::N)),
        };
        let slots = columns.index(&SLOTS)?.or(m);
        let mut this = Self { start, slots, centre: n, end: None, has_doubtful_ends: false, grid };
        if let Some(Start::Slot(first) | Start::Wavelength(first)) = start {
            this.end = columns.index(&LAST)?.map(|last| (last, 0));
            if this.end.is_none()
                && let Some(end) = columns.index(&END)?
            {
                let shown = excess_of_ends(columns, first, end, slots);
                this.has_doubtful_ends = shown.is_none();
                this.end = Some((end, shown.unwrap_or(0)));
            }
        }
        Ok(this)
    }

    /// Whether each row that has a start shows its width.
    pub fn has_width(&self) -> bool {
        self.slots.is_some() || self.end.is_some() || matches!(self.start, Some(Start::Wavelength(_)))
    }

    /// Fails if only the table could tell what its ends mean, and it does not.
    pub fn need_sure_widths(&self, columns: &Columns) -> Result<()> {
        if self.has_doubtful_ends {
            return Err(columns.error(DOUBTFUL_ENDS));
        }
        Ok(())
    }

    /// Obeys a title or a comment that says where the slots count from, unless the user has.
    pub fn settle_counting(&mut self, hints: &Hints, remarks: &[Remark], notes: &mut Notes) -> Result<()> {
        self.grid.count_from = count_from(hints, remarks, notes)?;
        Ok(())
    }

    /// Whether the row has an `n` beside its start, and the two disagree.
    pub fn has_other_centre(&self, table: &Table, row: &Row, start: Option<u64>, slots: Option<u64>) -> bool {
        let stated = table.optional_number(row, self.centre, "n").ok().flatten();
        stated.zip(start.zip(slots)).is_some_and(|(n, (start, slots))| n != self.grid.n(start, slots) as f64)
    }

    /// Warns if the starts look as if they counted from 1, and nobody has said so.
    pub fn note_counting(&self, hints: &Hints, starts: impl Iterator<Item = u64>, notes: &mut Notes) {
        if self.grid.count_from == 1 {
            notes.push("the table counts slots from 1, while messages count them from 0");
        } else if hints.count_from.is_none() && starts.min() == Some(1) && self.centre.is_none() {
            let flag = setting("count-from").number(1);
            notes.warn(message!(
                "the lowest start is 1, and slot 0 is taken as free; if the slots count from 1, give {}",
                flag
            ));
        }
    }

    pub fn read(&self, table: &Table, row: &Row) -> Result<Place> {
        let whole = |column: Option<usize>, what| {
            column
                .filter(|&column| !is_absent(row.cell(column)))
                .map(|column| table.whole(row, column, what))
                .transpose()
        };
        let mut slots = whole(self.slots, "the width")?;
        let first = match self.start {
            None => return Ok(Place { start: None, slots }),
            Some(Start::N(column)) => return self.on_the_grid(table, row, column, slots),
            Some(Start::Slot(column) | Start::Wavelength(column)) => whole(Some(column), "the start")?,
        };
        if let Some((column, excess)) = self.end
            && let Some(end) = whole(Some(column), "the last slot")?
        {
            let first = first.ok_or_else(|| row.error("it has a last slot, but its start is missing"))?;
            let spanned = (end + 1).saturating_sub(first + excess);
            if spanned == 0 || slots.is_some_and(|slots| slots != spanned) {
                let width = slots.map_or(String::new(), |slots| format!(" with a width of {slots}"));
                return Err(row.error(format!("it cannot start at {first} and end at {end}{width}")));
            }
            slots = Some(spanned);
        }
        if matches!(self.start, Some(Start::Wavelength(_))) && self.slots.is_none() {
            slots = slots.or(Some(1));
        }
        let from_0 = |first: u64| {
            first
                .checked_sub(self.grid.count_from)
                .ok_or_else(|| row.error("the start is 0, but the slots are said to count from 1"))
        };
        Ok(Place { start: first.map(from_0).transpose()?, slots })
    }

    fn on_the_grid(&self, table: &Table, row: &Row, column: usize, slots: Option<u64>) -> Result<Place> {
        let Some(n) = table.optional_number(row, Some(column), "n")? else { return Ok(Place { start: None, slots }) };
        let m = slots.ok_or_else(|| row.error("m is missing"))?;
        let off_the_grid = || {
            row.error(message!("with n = {n} and m = {m}, it does not start at a slot (see {})", setting("grid-start")))
        };
        Ok(Place { start: Some(self.grid.start(n, m).ok_or_else(off_the_grid)?), slots })
    }
}

/// The number of the lowest slot: as the user says, or else as a title or a comment does.
pub(super) fn count_from(hints: &Hints, remarks: &[Remark], notes: &mut Notes) -> Result<u64> {
    const FROM_1: [&str; 5] = ["1 based", "1 indexed", "count from 1", "counted from 1", "numbered from 1"];
    if let Some(stated) = hints.count_from {
        return Ok(stated);
    }
    for remark in remarks {
        let text = remark.text.to_lowercase().replace("one", "1").replace('-', " ") + " ";
        let is_stated = |words: &&str| {
            text.match_indices(*words).any(|(at, _)| !text[at + words.len()..].starts_with(char::is_numeric))
        };
        if !FROM_1.iter().any(is_stated) {
            continue;
        }
        let has_any = |words: &[&str]| words.iter().any(|word| text.contains(word));
        let is_of_slots = has_any(&["slot", "start", "wavelength", "channel", "spectrum"]);
        let is_of_nodes = has_any(&["node", "vertex", "vertices"]);
        if is_of_slots == is_of_nodes || has_any(&["not ", "n't ", " 0 ", "zero"]) {
            let cause = message!(
                "this leaves it open whether the slots count from 0 or from 1: say which with {}",
                setting("count-from")
            );
            return Err(Error::at_line(remark.line, cause));
        }
        if is_of_slots {
            notes.push(format!("slots count from 1, as line {} says", remark.line));
            return Ok(1);
        }
    }
    Ok(0)
}

/// Programs write these for a demand that has no slots.
fn is_absent(cell: &str) -> bool {
    ["", "-", "-1", "-1.0", "nan", "none", "null"].iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// 0 if the ends are last slots, and 1 if they are the first slots above. `None` if no row shows which.
fn excess_of_ends(columns: &Columns, first: usize, end: usize, slots: Option<usize>) -> Option<u64> {
    columns.rows().iter().find_map(|row| {
        let number = |column| columns.table.whole(row, column, "").ok();
        let difference = number(end)?.checked_sub(number(first)?)?;
        match slots.and_then(number) {
            Some(slots) => Some(u64::from(slots == difference)),
            None => (difference == 0).then_some(0),
        }
    })
}
