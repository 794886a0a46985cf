//! Demands one on a line, each with a bit rate or a width, and perhaps a route.

use super::hints::Hints;
use super::route_columns::RouteColumns;
use super::table::Table;
use super::table::attempt::{Attempt, Parsed};
use super::table::columns::{
    Column, Columns, HOP_LIMIT, ID, LAST, LINK_ROUTE, NODE_ROUTE, RATE, REACH, SLOTS, START, VALUE, WAVELENGTH,
    WAVELENGTHS, WEIGHT,
};
use super::table::names::name_in;
use super::table::row::Row;
use super::units::{Measure, Sizing};
use super::{Document, Expected, Unit};
use crate::network::traffic::{Request, Size};
use crate::notes::{Notes, Stake};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, message};
use std::collections::HashMap;
use std::ops::RangeInclusive;

#[derive(Default)]
struct DemandColumns {
    id: Option<usize>,
    route: RouteColumns,
    /// What [`Sizing`] turns into a size. Without it, each row is one wavelength.
    size: Option<usize>,
    /// The width, for the rows that have one.
    slots: Option<usize>,
    /// The first and the last slot, which give the width too.
    span: Option<[usize; 2]>,
    value: Option<usize>,
    reach: Option<Column>,
    hop_limit: Option<usize>,
}

pub(super) fn read_headed(mut columns: Columns, hints: &Hints, document: &mut Document) -> Result<()> {
    let table = columns.table;
    let notes = &mut document.account;
    let mut slots = columns.index(&SLOTS)?;
    let has_span = slots.is_none() && columns.has(&START) && columns.has(&LAST);
    let span = if has_span { Some([columns.need(&START)?, columns.need(&LAST)?]) } else { None };
    if has_span && !columns.has(&NODE_ROUTE) && !columns.has(&LINK_ROUTE) {
        notes.warn("the first and the last slot give each demand's width, and no window: the slots in which a demand may lie belong in the slot table");
    }
    let has_other_size =
        columns.all(&RATE).len() > 1 || has_span || slots.is_some_and(|column| columns.is_full(column));
    let value = if has_other_size { columns.index(&VALUE)? } else { None };
    let (size, stated) = if let Some(rate) = columns.take(&RATE)? {
        (
            Some(rate.index),
            rate.factor.map(|gbps| {
                (Measure::Rate(gbps), "the rates are converted to Gb/s from the unit that the header names".into())
            }),
        )
    } else if slots.is_some() || has_span {
        (slots.take(), Some((Measure::Slots, "slots".into())))
    } else {
        size_without_a_rate(&mut columns, hints, notes)?
    };
    if slots.is_some() {
        notes.push("a row that states its slots gets that width, whatever its rate is");
    }
    let own = DemandColumns {
        id: columns.index(&ID)?,
        route: RouteColumns::take(&mut columns)?,
        size,
        slots,
        span,
        value,
        reach: columns.take(&REACH)?,
        hop_limit: columns.index(&HOP_LIMIT)?,
    };
    columns.refuse_decisive()?;
    let (rows, remarks) = columns.body(notes)?;
    // A remark that speaks of slots then means their column.
    let sizing = Sizing::settle(hints, stated, if slots.is_some() { &[] } else { &remarks }, notes)?;
    own.read(table, rows, sizing, document)
}

/// The column of the sizes, if there is one, and what they count, if the header says that.
type SizeColumn = (Option<usize>, Option<(Measure, Message)>);

fn size_without_a_rate(columns: &mut Columns, hints: &Hints, notes: &mut Notes) -> Result<SizeColumn> {
    if let Some(column) = columns.index(&WAVELENGTHS)? {
        Ok((Some(column), Some((Measure::Wavelengths, "wavelengths".into()))))
    } else if columns.has(&WAVELENGTH) {
        columns.take_all(&WAVELENGTH);
        notes.warn("each row has the number of a wavelength, so it is one demand of one slot; for counts, name the column wavelengths");
        Ok((None, Some((Measure::Slots, "slots".into()))))
    } else if let Some(column) = columns.index(&WEIGHT)? {
        notes.warn("there is no column of rates or slots, so \"weight\" is taken as the rate");
        Ok((Some(column), None))
    } else if hints.unit == Some(Unit::Wavelengths) {
        Ok((None, None))
    } else {
        let advice = message!("if each row is one lightpath of one slot, give {}", setting("unit").word("wavelengths"));
        Err(columns.error(message!("there is no \"gbps\" or \"slots\" column; {}", advice)))
    }
}

/// The cells that a row without a header may have. Two ends alone are one wavelength.
pub(super) fn bare_widths(expected: &Expected) -> RangeInclusive<usize> {
    if expected.hints.unit == Some(Unit::Wavelengths) { 2..=3 } else { 3..=3 }
}

/// `source target value` on each row, perhaps under their count. In RSAinstances the slots on a fibre come before that
/// count, and the values are widths.
pub(super) fn read_bare(attempt: &mut Attempt) -> Parsed<()> {
    let frame = attempt.frame;
    let notes = &mut attempt.document.account;
    let rows = frame.body;
    let line = frame.count_line;
    if let Some(count) = frame.counts.last().filter(|&&count| count != rows.len()) {
        return Err(Error::at_line(
            line,
            format!("the header counts {count} demands, but the file lists {}", rows.len()),
        )
        .into());
    }
    let mut stated = None;
    let mut remarks = frame.remarks(Stake::MayMatter, notes);
    if let [slots, _] = frame.counts[..] {
        let asking = message!(
            "{} makes it a limit, and {} asks whether that many slots suffice",
            setting("band").number(slots as u64),
            setting("capacity").number(slots as u64)
        );
        notes.warn(message!("line {line} gives a fibre {slots} slots, which is no limit here; {}", asking));
        stated = Some((Measure::Slots, "slots".into()));
        remarks.retain(|remark| !remark.text.to_lowercase().contains("slot"));
    } else {
        notes.push("there is no header, so the columns are taken as source, target and size");
    }
    let sizing = Sizing::settle(&attempt.expected.hints, stated, &remarks, notes)?;
    let size = (rows[0].cells.len() > 2).then_some(2);
    Ok(DemandColumns { route: RouteColumns::first_two(), size, ..DemandColumns::default() }.read(
        frame.table,
        rows,
        sizing,
        &mut attempt.document,
    )?)
}

impl DemandColumns {
    /// Rows that share an id are the candidate routes of one demand.
    fn read(&self, table: &Table, rows: &[Row], sizing: Sizing, document: &mut Document) -> Result<()> {
        let mut requests = Vec::<Request>::new();
        let mut index_of_id = HashMap::new();
        for row in rows {
            let request = self.request(table, row, &sizing)?;
            let index =
                request.id.clone().map_or(requests.len(), |id| *index_of_id.entry(id).or_insert(requests.len()));
            let Some(first) = requests.get_mut(index) else {
                requests.push(request);
                continue;
            };
            let terms = |request: &Request| {
                (request.ends.clone(), request.value, request.max_hops, request.max_km, request.routes.is_empty())
            };
            let other_rate = matches!((first.size, request.size), (Size::Gbps(a), Size::Gbps(b)) if a != b);
            if request.routes.is_empty()
                || terms(first) != terms(&request)
                || other_rate
                || [first.size, request.size].contains(&Size::Slots(0))
            {
                let rule = "rows of one id are a demand's candidates, so each needs a route and a width, and the same ends, rate and limits";
                return Err(row.error(format!(
                    "the id is repeated: {} has it too; {rule}",
                    first.place.as_deref().unwrap_or_default()
                )));
            }
            first.routes.extend(request.routes);
        }
        document.traffic = Some(sizing.traffic(requests, None)?);
        Ok(())
    }

    fn request(&self, table: &Table, row: &Row, sizing: &Sizing) -> Result<Request> {
        let width = match self.span.filter(|&[first, _]| !row.cell(first).is_empty()) {
            Some([first, last]) => {
                let slots = (table.whole(row, last, "the last slot")? + 1).saturating_sub(table.whole(
                    row,
                    first,
                    "the start",
                )?);
                Some(
                    Some(slots)
                        .filter(|&slots| slots > 0)
                        .ok_or_else(|| row.error("the last slot is under the first"))?,
                )
            }
            None => table.optional_whole(row, self.slots, "the width")?,
        };
        let stated = match self.size.filter(|&column| width.is_none() || !row.cell(column).is_empty()) {
            Some(column) => {
                Some(sizing.size(table.number(row, column, "the size")?).map_err(|cause| row.error(cause))?)
            }
            None if self.span.is_some() => None,
            None => Some(Size::Slots(1)),
        };
        let size = width.map(Size::Slots).or(stated).ok_or_else(|| row.error("the size is missing"))?;
        let ([source, target], route) = self.route.read(row)?;
        let reach = table.optional_number(row, self.reach.map(|column| column.index), "the reach")?;
        Ok(Request {
            id: row.optional_name(self.id, "the id")?.map(name_in),
            rate: if let Some(Size::Gbps(rate)) = stated { Some(rate) } else { None },
            value: table.optional_whole(row, self.value, "the value")?,
            routes: route.into_iter().map(|route| (route, Some(size))).collect(),
            max_km: reach.map(|reach| reach * self.reach.and_then(|column| column.factor).unwrap_or(1.0)),
            max_hops: table.optional_whole(row, self.hop_limit, "the hop limit")?,
            ..Request::new(source, target, size).at(row.place())
        })
    }
}
