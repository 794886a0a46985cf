//! A user's table of bit rates, slots and reaches.

use super::place_columns::count_from;
use super::readings::likeliest_cut;
use super::table::Table;
use super::table::columns::{Column, Columns, END, Kind, LAST, RATE, REACH, SLOTS, SLOTS_FOR_A_RATE, START, plain};
use super::table::names::name_in;
use super::table::row::{Row, is_blank, is_zero, looks_numeric};
use super::tree::{self, Element};
use super::{Hints, equipment};
use crate::network::SlotTable;
use crate::network::slots::{Capacity, SLOT_GHZ, SlotRule, slots_for_ghz};
use crate::network::traffic::gbps_in;
use crate::notes::{Notes, Stake, name_them, not_used};
use solver_check::internal::{Result, setting, whole_float};
use solver_check::{Error, Message, Objective, message};

const PER_SLOT: Kind = plain(&["gbpsperslot", "gbsperslot", "capacityperslot", "slotcapacity"]);
const EFFICIENCY: Kind = Kind {
    names: &["spectralefficiency", "efficiency", "se", "bitspersymbol"],
    unit: |unit| ["bshz", "bpshz", "bitshz"].contains(&unit).then_some(1.0),
};
const CAPACITY: Kind = Kind { names: &["capacity", "linerate", "netrate", "throughput"], unit: gbps_in };
/// Without its unit, a width is one in slots and a bandwidth is a rate.
const GHZ: Kind = Kind {
    names: &[""],
    unit: |name| {
        let names = ["", "spacing", "channelspacing", "minspacing", "width", "channelwidth", "bandwidth", "spectrum"];
        let name = name.strip_suffix("ghz").or((name == "spacing").then_some(name))?;
        names.contains(&name.strip_suffix("in").unwrap_or(name)).then_some(1.0)
    },
};
const LABEL: Kind = plain(&["modulation", "modulationformat", "name", "format", "mode", "id", "typeid"]);

const GUARD: Kind =
    Kind { names: &["guard", "guardband"], unit: |unit| ["slots", "slot", "fs"].contains(&unit).then_some(1.0) };

const COST: Kind = plain(&["cost", "price"]);

/// The columns that decide a row's widths.
enum Width {
    /// The factor of each is its rate.
    ForEachRate(Vec<Column>),
    PerSlot(Column),
    Slots {
        rate: Column,
        slots: Column,
    },
    Ghz {
        rate: Column,
        ghz: Column,
    },
    Efficiency(Column),
}

impl SlotTable {
    /// Like [`parse_for`](Self::parse_for), for a caller that knows no prices and no windows. It refuses a table that has windows.
    pub fn parse_with_notes(text: &str) -> Result<(Self, Vec<String>)> {
        let (table, notes) = Self::parse_for(text, Objective::Makespan, &Hints::default())?;
        if table.has_windows() {
            return Err(Error::at_line(
                1,
                "first_slot and last_slot take instances of version 4, which this program has not asked for",
            ));
        }
        Ok((table, Notes(notes).lines()))
    }

    /// Reads a slot table from CSV. The table has the column `gbps` with `slots` or `spacing_ghz`, or the column
    /// `gbps_per_slot`, or the column `spectral_efficiency`. It may also have `reach_km`, `first_slot` with
    /// `last_slot`, and `cost`. The column `cost` is read only if `objective` is `cost`. This function also reads Flex
    /// Net Sim's bit rates and GNPy's equipment, in JSON. Beside the table, it returns lines for the user that tell
    /// what was assumed or passed over.
    pub fn parse_for(text: &str, objective: Objective, hints: &Hints) -> Result<(Self, Vec<Message>)> {
        let mut notes = Notes::default();
        let modes = match text.trim_start().chars().next() {
            Some('{') => match tree::from_gnpy_json(text)? {
                root if equipment::recognises(&root) => equipment::read(&root, &mut notes)?,
                root => flex_net_sim(&root, &mut notes)?,
            },
            _ => rows(&likeliest_cut(text)?, objective, hints, &mut notes)?,
        };
        if modes.is_empty() { Err(Error::at_line(1, "the table has no rows")) } else { Ok((Self { modes }, notes.0)) }
    }
}

fn rows(table: &Table, objective: Objective, hints: &Hints, notes: &mut Notes) -> Result<Vec<SlotRule>> {
    let headers = [
        &[SLOTS_FOR_A_RATE][..],
        &[PER_SLOT],
        &[RATE, SLOTS],
        &[CAPACITY, SLOTS],
        &[RATE, GHZ],
        &[CAPACITY, GHZ],
        &[EFFICIENCY],
    ];
    let needed =
        "a header with gbps and slots or spacing_ghz, with gbps_per_slot, or with spectral_efficiency is needed";
    let mut columns =
        headers.into_iter().find_map(|kinds| Columns::find(table, kinds)).ok_or_else(|| Error::at_line(1, needed))?;
    let width = Width::take(&mut columns, notes)?;
    let reach = columns.take(&REACH)?;
    let guard = columns.index(&GUARD)?;
    let has_window = columns.has(&START) || columns.has(&LAST) || columns.has(&END);
    if has_window && !(columns.has(&START) && columns.has(&LAST)) {
        return Err(columns.error("the slots in which a row works take two columns, first_slot and last_slot"));
    }
    let window = [columns.index(&START)?, columns.index(&LAST)?];
    let price = if objective == Objective::Cost { columns.index(&COST)? } else { None };
    if columns.has(&COST) && price.is_none() {
        columns.take_all(&COST);
        notes.warn(message!("the prices are not used: they matter only under {}", setting("objective").word("cost")));
    }
    let label = LABEL.names.iter().find_map(|name| columns.position_of(name));
    columns.take_all(&LABEL);
    columns.refuse_decisive()?;
    // A mistyped reach must not be dropped.
    let unknown = columns.unused(looks_numeric).join(", ");
    if reach.is_none() && !unknown.is_empty() {
        return Err(
            columns.error(format!("unknown columns of numbers {unknown}; name a reach reach_km, a price cost, and a window first_slot and last_slot, and remove any other"))
        );
    }
    let mut modes = Vec::new();
    let mut unusable = Vec::new();
    let (rows, remarks) = columns.body(notes)?;
    let lowest_slot = if has_window { count_from(hints, &remarks, notes)? } else { 0 };
    for row in rows {
        if table.optional_number(row, reach.map(|column| column.index), "the reach")? == Some(0.0) {
            unusable.push(row.place());
            continue;
        }
        let has_reach = |column: &Column| !row.cell(column.index).is_empty();
        let reach_km = reach.filter(has_reach).map(|column| positive(table, row, column, "the reach")).transpose()?;
        let guard_slots = table.optional_whole(row, guard, "the guard")?;
        let name = row.optional_name(label, "the name").unwrap_or_default().map(name_in);
        let within = slots_within(table, row, window, lowest_slot)?;
        let cost = price.map(|column| table.whole(row, column, "the cost")).transpose()?;
        let rule =
            |capacity| SlotRule { within, cost, guard_slots, name: name.clone(), ..SlotRule::new(capacity, reach_km) };
        for capacity in width.capacities(table, row)? {
            if let Capacity::Fixed { slots, .. } = capacity
                && let Some([first, last]) = within
                && slots + guard_slots.unwrap_or(0) > last + 1 - first
            {
                return Err(row.error(format!("its window of {} slots is narrower than its width", last + 1 - first)));
            }
            modes.push(rule(capacity));
        }
    }
    if hints.count_from.is_none()
        && lowest_slot == 0
        && modes.iter().filter_map(|rule| Some(rule.within?[0])).min() == Some(1)
    {
        let flag = setting("count-from").number(1);
        notes.warn(message!(
            "the lowest first slot is 1, so no window has slot 0; if the slots count from 1, give {}",
            flag
        ));
    }
    name_them(notes, Stake::Harmless, NO_REACH, unusable);
    if guard.is_some() {
        notes.push("the guard is added to each width");
    }
    Ok(modes)
}

/// The first and the last slot in which a row works, unless both cells are empty.
fn slots_within(
    table: &Table,
    row: &Row,
    [first, last]: [Option<usize>; 2],
    lowest_slot: u64,
) -> Result<Option<[u64; 2]>> {
    match (table.optional_whole(row, first, "the first slot")?, table.optional_whole(row, last, "the last slot")?) {
        (None, None) => Ok(None),
        (Some(first), Some(last)) if last < first => Err(row.error("the last slot is under the first")),
        (Some(first), Some(_)) if first < lowest_slot => {
            Err(row.error("the first slot is 0, but the slots are said to count from 1"))
        }
        (Some(first), Some(last)) => Ok(Some([first - lowest_slot, last - lowest_slot])),
        _ => Err(row.error("give both the first slot and the last, or neither if the row works in all slots")),
    }
}

const NO_REACH: &str = "these have a reach of 0, and are never used";

fn positive(table: &Table, row: &Row, column: Column, what: &str) -> Result<f64> {
    let value = table.number(row, column.index, what)?;
    if value > 0.0 {
        Ok(value * column.factor.unwrap_or(1.0))
    } else {
        Err(row.error(format!("{what} must be above 0")))
    }
}

impl Width {
    /// The most direct that the table has. It warns of the others.
    fn take(columns: &mut Columns, notes: &mut Notes) -> Result<Self> {
        let rate_kind = if columns.has(&RATE) { RATE } else { CAPACITY };
        let has_rate = columns.has(&rate_kind);
        let for_each_rate = columns.all(&SLOTS_FOR_A_RATE);
        if !for_each_rate.is_empty() {
            columns.take_all(&SLOTS_FOR_A_RATE);
            let names = for_each_rate.iter().map(|&column| columns.name_of(column));
            name_them(notes, Stake::Harmless, "the widths come from a column for each rate", names);
            let others =
                [PER_SLOT, EFFICIENCY].iter().flat_map(|kind| columns.all(kind)).map(|other| columns.name_of(other));
            not_used(notes, Stake::Harmless, "other sources of them", Vec::from_iter(others));
            columns.take_all(&PER_SLOT);
            columns.take_all(&EFFICIENCY);
            return Ok(Self::ForEachRate(for_each_rate));
        }
        let sources = [(PER_SLOT, true), (SLOTS, has_rate), (GHZ, has_rate), (EFFICIENCY, true)];
        let mut found = Vec::new();
        for (rank, (kind, _)) in sources.iter().enumerate().filter(|(_, (_, is_usable))| *is_usable) {
            found.extend(columns.take(kind)?.map(|column| (rank, column)));
        }
        let (rank, column) = found[0];
        let what = format!("the width comes from {}, so these other sources of it are", columns.name_of(column));
        not_used(notes, Stake::MayMatter, &what, found[1..].iter().map(|&(_, other)| columns.name_of(other)));
        let mut rate = || columns.take(&rate_kind).map(|rate| rate.expect("the header has a rate"));
        Ok(match rank {
            0 => Self::PerSlot(column),
            1 => Self::Slots { rate: rate()?, slots: column },
            2 => {
                notes.push(format!("a width in GHz takes a slot for each {SLOT_GHZ} GHz, rounded up"));
                Self::Ghz { rate: rate()?, ghz: column }
            }
            _ => {
                notes.push(format!(
                    "a slot of {SLOT_GHZ} GHz carries {SLOT_GHZ} Gb/s for each b/s/Hz of spectral efficiency"
                ));
                Self::Efficiency(column)
            }
        })
    }

    fn capacities(&self, table: &Table, row: &Row) -> Result<Vec<Capacity>> {
        let positive = |column, what| positive(table, row, column, what);
        Ok(vec![match *self {
            Self::ForEachRate(ref columns) => {
                // A rate that a modulation cannot carry has no width.
                let filled = columns
                    .iter()
                    .filter(|column| !is_blank(row.cell(column.index)) && !is_zero(row.cell(column.index)));
                let capacity = |column: &Column| {
                    Ok(Capacity::Fixed {
                        gbps: column.factor.unwrap_or(0.0),
                        slots: table.whole(row, column.index, "the width")?,
                    })
                };
                return filled.map(capacity).collect();
            }
            Self::PerSlot(column) => Capacity::GbpsPerSlot(positive(column, "the rate")?),
            Self::Efficiency(column) => Capacity::GbpsPerSlot(SLOT_GHZ * positive(column, "the efficiency")?),
            Self::Slots { rate, slots } => {
                positive(slots, "the width")?;
                Capacity::Fixed {
                    gbps: positive(rate, "the rate")?,
                    slots: table.whole(row, slots.index, "the width")?,
                }
            }
            Self::Ghz { rate, ghz } => Capacity::Fixed {
                gbps: positive(rate, "the rate")?,
                slots: slots_for_ghz(positive(ghz, "the spacing")?),
            },
        }])
    }
}

const NOT_FLEX_NET_SIM: &str =
    "this is JSON, but not Flex Net Sim's bit rates, which give each rate and format its slots and reach; give CSV";

/// `{"400": [{"16QAM": {"slots": 7, "reach": 600}}]}`
fn flex_net_sim(root: &Element, notes: &mut Notes) -> Result<Vec<SlotRule>> {
    let mut modes = Vec::new();
    let mut unusable = Vec::new();
    for rate in &root.children {
        let gbps = rate.name.parse().ok().filter(|gbps: &f64| gbps.is_finite() && *gbps > 0.0);
        let gbps = gbps.filter(|_| !rate.children.is_empty()).ok_or_else(|| rate.error(NOT_FLEX_NET_SIM))?;
        for format in &rate.children {
            let slots = format.get("slots").ok_or_else(|| format.error(NOT_FLEX_NET_SIM))?;
            let width = whole_float(slots.number()?).filter(|&slots| slots > 0);
            let slots = width.ok_or_else(|| slots.error("slots must be a whole number from 1"))?;
            let reach_km = format.number_of(&["reach"])?;
            match reach_km {
                Some(0.0) => unusable.push(format.place.clone()),
                Some(..0.0) => return Err(format.error("the reach must be above 0")),
                _ => modes.push(SlotRule {
                    name: Some(format.name.clone()),
                    ..SlotRule::new(Capacity::Fixed { gbps, slots }, reach_km)
                }),
            }
        }
    }
    name_them(notes, Stake::Harmless, NO_REACH, unusable);
    let formats = root.children.iter().flat_map(|rate| &rate.children);
    tree::note_unused("keys", formats, &["slots", "reach"], Stake::MayMatter, notes);
    notes.push("read as Flex Net Sim's bit rates, in Gb/s and km");
    Ok(modes)
}
