//! A user's table of bit rates, slots and reaches.

use super::readings::likeliest_cut;
use super::table::Table;
use super::table::columns::{Column, Columns, Kind, RATE, REACH, SLOTS, plain};
use super::table::row::{Row, looks_numeric};
use super::tree::{self, Element};
use crate::network::SlotTable;
use crate::network::slots::{Capacity, SLOT_GHZ, SlotRule, slots_for_ghz};
use crate::network::traffic::gbps_in;
use crate::notes::{Notes, Stake, not_used};
use solver_check::Error;
use solver_check::internal::{Result, whole_float};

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

/// The columns that decide a row's width.
#[derive(Clone, Copy)]
enum Width {
    PerSlot(Column),
    Slots { rate: Column, slots: Column },
    Ghz { rate: Column, ghz: Column },
    Efficiency(Column),
}

impl SlotTable {
    /// Reads CSV with the columns `gbps` and `slots` or `spacing_ghz`, or `gbps_per_slot`, or `spectral_efficiency`,
    /// and perhaps `reach_km`. It also reads Flex Net Sim's bit rates in JSON.
    /// Also returns what was assumed or passed over, as lines for the user.
    pub fn parse_with_notes(text: &str) -> Result<(Self, Vec<String>)> {
        let mut notes = Notes::default();
        let modes = match text.trim_start().chars().next() {
            Some('{') => flex_net_sim(&tree::from_json(text)?, &mut notes)?,
            Some('[') => return Err(Error::at_line(1, NOT_FLEX_NET_SIM)),
            _ => rows(&likeliest_cut(text)?, &mut notes)?,
        };
        if modes.is_empty() {
            Err(Error::at_line(1, "the table has no rows"))
        } else {
            Ok((Self { modes }, notes.lines()))
        }
    }
}

fn rows(table: &Table, notes: &mut Notes) -> Result<Vec<SlotRule>> {
    let headers = [&[PER_SLOT][..], &[RATE, SLOTS], &[CAPACITY, SLOTS], &[RATE, GHZ], &[CAPACITY, GHZ], &[EFFICIENCY]];
    let needed =
        "a header with gbps and slots or spacing_ghz, with gbps_per_slot, or with spectral_efficiency is needed";
    let mut columns =
        headers.into_iter().find_map(|kinds| Columns::find(table, kinds)).ok_or_else(|| Error::at_line(1, needed))?;
    let width = Width::take(&mut columns, notes)?;
    let reach = columns.take(&REACH)?;
    columns.take_all(&LABEL);
    // A mistyped reach must not be dropped.
    let unknown = columns.unused(looks_numeric).join(", ");
    if reach.is_none() && !unknown.is_empty() {
        return Err(
            columns.error(format!("unknown columns of numbers {unknown}; name a reach reach_km, and remove any other"))
        );
    }
    let mut modes = Vec::new();
    for row in columns.body(notes)?.0 {
        let has_reach = |column: &Column| !row.cell(column.index).is_empty();
        let reach_km = reach.filter(has_reach).map(|column| positive(table, row, column, "the reach")).transpose()?;
        modes.push(SlotRule { capacity: width.capacity(table, row)?, reach_km });
    }
    Ok(modes)
}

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
                notes.push(format!("a width in GHz takes a slot for each {SLOT_GHZ} GHz begun"));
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

    fn capacity(self, table: &Table, row: &Row) -> Result<Capacity> {
        let positive = |column, what| positive(table, row, column, what);
        Ok(match self {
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
        })
    }
}

const NOT_FLEX_NET_SIM: &str =
    "this is JSON, but not Flex Net Sim's bit rates, which give each rate and format its slots and reach; give CSV";

/// `{"400": [{"16QAM": {"slots": 7, "reach": 600}}]}`
fn flex_net_sim(root: &Element, notes: &mut Notes) -> Result<Vec<SlotRule>> {
    let mut modes = Vec::new();
    for rate in &root.children {
        let gbps = rate.name.parse().ok().filter(|gbps: &f64| gbps.is_finite() && *gbps > 0.0);
        let gbps = gbps.filter(|_| !rate.children.is_empty()).ok_or_else(|| rate.error(NOT_FLEX_NET_SIM))?;
        for format in &rate.children {
            let slots = format.get("slots").ok_or_else(|| format.error(NOT_FLEX_NET_SIM))?;
            let width = whole_float(slots.number()?).filter(|&slots| slots > 0);
            let slots = width.ok_or_else(|| slots.error("slots must be a whole number from 1"))?;
            let reach_km = format.number_of(&["reach"])?;
            if reach_km.is_some_and(|km| km <= 0.0) {
                return Err(format.error("the reach must be above 0"));
            }
            modes.push(SlotRule { capacity: Capacity::Fixed { gbps, slots }, reach_km });
        }
    }
    let formats = root.children.iter().flat_map(|rate| &rate.children);
    tree::note_unused("keys", formats, &["slots", "reach"], Stake::MayMatter, notes);
    notes.push("read as Flex Net Sim's bit rates, in Gb/s and km");
    Ok(modes)
}
