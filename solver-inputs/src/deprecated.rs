//! The released twins of the one way to read each kind of file.

use crate::notes::Notes;
use crate::{Candidates, Document, Expected, Format, Hints, Occupancy, Role, SlotTable};
use solver_check::internal::Result;

impl Document {
    /// Reads decoded text. It takes an instance file of version 1 only.
    #[deprecated(note = "use `Document::parse_as`")]
    pub fn parse(text: &str, role: Role, format: Option<Format>) -> Result<Self> {
        Self::parse_as(text, &Expected { format, ..Expected::new(role) })
    }

    /// Reads decoded text. It takes an instance file of version 1 or 2.
    #[deprecated(note = "use `Document::parse_as`")]
    pub fn parse_with_choices(text: &str, role: Role, format: Option<Format>) -> Result<Self> {
        Self::parse_as(text, &Expected { format, newest: 2, ..Expected::new(role) })
    }
}

impl Candidates {
    /// Reads candidate routes, and drops the notes on them.
    #[deprecated(note = "use `Candidates::parse_with_notes`")]
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self::parse_with_notes(text)?.0)
    }
}

impl SlotTable {
    /// Reads a slot table, and drops the notes on it.
    #[deprecated(note = "use `SlotTable::parse_with_notes`")]
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self::parse_with_notes(text)?.0)
    }
}

impl Occupancy {
    /// Reads occupied slots, which count from 0 unless the file says otherwise.
    #[deprecated(note = "use `Occupancy::parse_with_hints`")]
    pub fn parse(text: &str, band: Option<u64>) -> Result<(Self, Vec<String>)> {
        Self::parse_with_hints(text, band, &Hints::default()).map(|(this, notes)| (this, Notes(notes).lines()))
    }
}
