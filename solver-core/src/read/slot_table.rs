//! A user's table of bit rates, slots and reaches.

use super::columns::{Columns, Kind, RATE, SLOTS, km_in, plain};
use super::table::Table;
use crate::Error;
use crate::error::Result;
use crate::network::SlotTable;
use crate::network::slots::{Capacity, Mode};

const PER_SLOT: Kind = plain(&["gbpsperslot", "gbsperslot"]);
const REACH: Kind = Kind { names: &["reach", "maxreach", "maxlength", "maxdistance"], unit: km_in };
const LABEL: Kind = plain(&["modulation", "name", "format"]);

impl SlotTable {
    /// Reads CSV with the columns `gbps` and `slots`, or `gbps_per_slot`, and perhaps `reach_km`.
    ///
    /// Any other column but `modulation` is refused: a mistyped reach must not be dropped.
    pub fn parse(text: &str) -> Result<Self> {
        let table = Table::parse(text)?;
        let header = Columns::find(&table, &[PER_SLOT]).or_else(|| Columns::find(&table, &[RATE, SLOTS]));
        let mut columns = header
            .ok_or_else(|| Error::at_line(1, "a header with gbps and slots, or with gbps_per_slot, is needed"))?;
        let (per_slot, reach) = (columns.take(&PER_SLOT)?, columns.take(&REACH)?);
        let (rate, slots) =
            if per_slot.is_some() { (per_slot, None) } else { (columns.take(&RATE)?, columns.index(&SLOTS)?) };
        columns.take(&LABEL)?;
        columns.refuse_others("gbps and slots or gbps_per_slot, reach_km and modulation")?;

        let mut modes = Vec::new();
        for row in columns.body(&mut Vec::new())? {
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
        if modes.is_empty() { Err(Error::at_line(1, "the table has no rows")) } else { Ok(Self { modes }) }
    }
}
