//! Chooses among the possible readings of a table that has no known header.
//!
//! Each reading is a strict parser, tried on each [`Frame`]. It accepts, perhaps with an oddity, or says why not.
//! A reading with no oddity beats one with, and one that bears out counts beats one that takes them for data.
//! If several are left and they differ, the table is refused. Nothing else in the readers weighs readings.

use super::table::Table;
use super::table::attempt::{Attempt, Misfit, Parsed};
use super::table::frame::Frame;
use super::table::grid::Grid;
use crate::read::hints::{Expected, Layout, Role};
use crate::read::{Document, Format, demand_list, edge_list, matrix};
use solver_check::internal::Result;
use solver_check::{Error, Setting, message};

impl Attempt<'_> {
    fn parse(&mut self) -> Parsed<()> {
        let of_demands = self.document.format.holds_only_demands();
        let grid = match self.layout {
            Layout::List | Layout::HeadedList if of_demands => return demand_list::read_bare(self),
            Layout::List | Layout::HeadedList => return edge_list::read_bare(self),
            Layout::Matrix => Grid::bare(self)?,
            Layout::LabelledMatrix => Grid::labelled(self)?,
            Layout::TopLabelledMatrix => Grid::top_labelled(self)?,
        };
        if of_demands { matrix::read_traffic(&grid, self) } else { matrix::read_network(&grid, self) }
    }

    fn rank(&self) -> (bool, bool) {
        (self.oddity.is_some(), self.frame.counts.is_empty())
    }

    /// What asks for this reading.
    fn setting(&self) -> Setting {
        self.expected.layout_setting().word(self.layout.name())
    }

    fn content(&self) -> String {
        format!("{:?}", (&self.document.network, self.document.traffic.as_ref().map(|traffic| &traffic.requests)))
    }
}

fn format_of(layout: Layout, frame: &Frame, expected: &Expected) -> Format {
    let of_demands = expected.format.map_or(expected.role == Role::Demands, Format::holds_only_demands);
    match (layout, frame.counts.len(), of_demands) {
        (Layout::List, 2, true) => Format::CountedDemandList,
        (Layout::List, 2, false) => Format::CountedEdgeList,
        (Layout::List, _, true) => Format::DemandList,
        (Layout::List, _, false) => Format::EdgeList,
        (.., true) => Format::Matrix,
        (.., false) => Format::AdjacencyMatrix,
    }
}

pub(crate) fn read(table: &Table, expected: &Expected) -> Result<Document> {
    let frames = Frame::all(table);
    let mut fits = Vec::new();
    let mut misfits = Vec::new();
    let mut telling_fault = None;
    // The first misfit of its kind gives the reason, and a list has at most three columns.
    let mut layouts = [Layout::LabelledMatrix, Layout::Matrix, Layout::TopLabelledMatrix, Layout::List];
    if table.rows.iter().rev().take(3).all(|row| row.cells.len() <= 3) {
        layouts.rotate_right(1);
    }
    for frame in &frames {
        for layout in layouts.into_iter().filter(|&layout| expected.hints.layout.is_none_or(|stated| stated == layout))
        {
            let format = format_of(layout, frame, expected);
            if expected.format.is_some_and(|stated| stated != format) {
                continue;
            }
            let mut attempt = Attempt { frame, expected, layout, document: Document::empty(format), oddity: None };
            match attempt.parse() {
                Ok(()) => fits.push(attempt),
                Err(Misfit::Content(fault)) if !frame.counts.is_empty() || layout != Layout::List => {
                    telling_fault.get_or_insert(fault);
                }
                Err(misfit) => misfits.push(misfit),
            }
        }
    }
    match telling_fault {
        // Few tables have a matrix's shape, or counts above them, by chance. So one fault there is likelier than an oddity.
        Some(fault) if fits.iter().all(|fit| fit.oddity.is_some()) => Err(fault),
        _ if fits.is_empty() => Err(nearest_reason(misfits, table, expected)),
        _ => choose(fits),
    }
}

fn nearest_reason(misfits: Vec<Misfit>, table: &Table, expected: &Expected) -> Error {
    let mut of_shape = None;
    for misfit in misfits {
        match misfit {
            Misfit::Content(error) => return error,
            Misfit::Shape(error) => of_shape = of_shape.or(Some(error)),
        }
    }
    let advice = message!(
        "name the columns in a header or with {}, or say what the table is with {}",
        expected.columns_setting(),
        expected.layout_setting()
    );
    match of_shape {
        Some(Error::Input { place, worded, .. }) => Error::input(place, message!("{}; {}", worded, advice)),
        _ => table.rows[0].error(message!("no reading of the table fits its rows; {}", advice)),
    }
}

fn choose(mut fits: Vec<Attempt>) -> Result<Document> {
    fits.sort_by_key(Attempt::rank);
    let mut best = fits.remove(0);
    if !fits.is_empty() {
        let content = best.content();
        fits.retain(|other| other.content() != content);
    }
    let (equals, others): (Vec<Attempt>, Vec<Attempt>) =
        fits.into_iter().partition(|other| other.rank() == best.rank());
    let setting = best.setting();
    let words = best.layout.words();
    if let Some(rival) = equals.first().filter(|_| best.document.traffic.is_none()) {
        let other_words = rival.layout.words();
        let doubt = if rival.layout == Layout::Matrix || best.layout == Layout::Matrix {
            ", since numbers at its edge may be node ids or lengths"
        } else {
            ""
        };
        let cause = message!(
            "the table may be {words} or {other_words}{doubt}: say which with {} or {}",
            setting,
            rival.setting()
        );
        return Err(best.frame.body[0].error(cause));
    }

    let hint = others.iter().find(|other| other.layout != best.layout).map(|other| {
        let oddity = other.oddity.as_deref().unwrap_or("its counts would be data");
        message!("{} reads it as {}, though {oddity}", other.setting(), other.layout.words())
    });
    let rest = hint.clone().map(|hint| message!("; {}", hint)).unwrap_or_default();
    best.document.account.0.insert(0, message!("layout: {words}{}", rest));
    // The nodes of the network tell readings of traffic apart, so that choice waits for them.
    if let Some(traffic) = &mut best.document.traffic {
        traffic.hint = hint.map(|hint| message!("the table is read as {words}; {}", hint));
        if !equals.is_empty() {
            let mut readings = vec![traffic.clone().read_as(setting, std::mem::take(&mut best.document.account))];
            for rival in equals {
                let setting = rival.setting();
                let Document { traffic, account, .. } = rival.document;
                readings.extend(traffic.map(|traffic| traffic.read_as(setting, account)));
            }
            traffic.readings = readings;
        }
    }
    Ok(best.document)
}
