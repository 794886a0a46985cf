//! A user's table of bit rates, slots and reaches.

use super::columns::{Columns, Kind, RATE, REACH, SLOTS, plain};
use super::row::looks_numeric;
use super::table::Table;
use crate::Error;
use crate::error::Result;
use crate::network::SlotTable;
use crate::network::slots::{Capacity, Mode};

const SLOT_GHZ: f64 = 12.5;
const PER_SLOT: Kind = plain(&["gbpsperslot", "gbsperslot", "capacityperslot", "slotcapacity"]);
const EFFICIENCY: Kind = Kind {
    names: &["spectralefficiency", "efficiency", "se", "bitspersymbol"],
    unit: |unit| ["bshz", "bpshz", "bitshz"].contains(&unit).then_some(1.0),
};
const LABEL: Kind = plain(&["modulation", "modulationformat", "name", "format", "mode", "id", "typeid"]);

impl SlotTable {
    /// Reads CSV with the columns `gbps` and `slots`, or `gbps_per_slot`, or `spectral_efficiency`, and perhaps `reach_km`.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with_notes(text).map(|parsed| parsed.0)
    }

    /// Like [`parse`](Self::parse), with what was assumed or passed over as lines for the user.
    pub fn parse_with_notes(text: &str) -> Result<(Self, Vec<String>)> {
        let (table, mut notes) = (Table::parse(text)?, Vec::new());
        let header =
            [&[PER_SLOT][..], &[RATE, SLOTS], &[EFFICIENCY]].into_iter().find_map(|kinds| Columns::find(&table, kinds));
        let needed = "a header with gbps and slots, with gbps_per_slot, or with spectral_efficiency is needed";
        let mut columns = header.ok_or_else(|| Error::at_line(1, needed))?;
        let (rate, slots) = if columns.has(&PER_SLOT) {
            (columns.take(&PER_SLOT)?, None)
        } else if columns.has(&RATE) && columns.has(&SLOTS) {
            (columns.take(&RATE)?, columns.index(&SLOTS)?)
        } else {
            notes.push(format!(
                "a slot of {SLOT_GHZ} GHz carries {SLOT_GHZ} Gb/s for each b/s/Hz of spectral efficiency"
            ));
            (columns.take(&EFFICIENCY)?.map(|column| super::columns::Column { factor: Some(SLOT_GHZ), ..column }), None)
        };
        let reach = columns.take(&REACH)?;
        columns.take_all(&LABEL);
        // A mistyped reach must not be dropped.
        if let Some(unknown) = columns.unused(looks_numeric).filter(|_| reach.is_none()) {
            return Err(columns
                .error(format!("unknown columns of numbers {unknown}; name a reach reach_km, and remove any other")));
        }

        let mut modes = Vec::new();
        for row in columns.body(&mut notes)? {
            let positive = |column: Option<super::columns::Column>, what| match table.optional_number(
                row,
                column.map(|column| column.index),
                what,
            )? {
                Some(value) if value <= 0.0 => Err(row.error(format!("{what} must be above 0"))),
                value => Ok(value.map(|value| value * column.and_then(|column| column.factor).unwrap_or(1.0))),
            };
            let gbps = positive(rate, "the rate")?.ok_or_else(|| row.error("the rate is missing"))?;
            let capacity = match slots.map(|column| table.whole(row, column, "the width")).transpose()? {
                Some(0) => return Err(row.error("the width must be above 0")),
                Some(slots) => Capacity::Fixed { gbps, slots },
                None => Capacity::GbpsPerSlot(gbps),
            };
            modes.push(Mode { capacity, reach_km: positive(reach, "the reach")? });
        }
        if modes.is_empty() { Err(Error::at_line(1, "the table has no rows")) } else { Ok((Self { modes }, notes)) }
    }
}
