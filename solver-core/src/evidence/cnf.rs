//! An instance's formula, and its DIMACS file.

use super::formula::{Formula, Item, MAX_CLAUSES};
use super::units::Units;
use crate::error::Result;
use crate::{Error, Instance};
use std::fmt;

/// A formula that is satisfiable exactly when an instance fits a capacity. It displays as DIMACS.
pub struct Cnf {
    pub(crate) formula: Formula,
    capacity: u64,
}

impl Cnf {
    /// Fails if the formula would be too large, before it is built.
    pub fn new(instance: &Instance, capacity: u64) -> Result<Self> {
        let units = Units::of(instance);
        let item = |d: usize| match instance.ends(d) {
            Some(ends) => Item::Free(units.size(instance.demands()[d].slots), ends),
            None => {
                Item::Routes(instance.candidates(d).map(|(slots, links)| (units.size(slots), links.into())).collect())
            }
        };
        let (items, height) =
            ((0..instance.demands().len()).map(item).collect(), units.size(capacity.min(crate::MAX_SLOTS)));
        let formula =
            Formula::new(items, instance.exits(), height, MAX_CLAUSES).ok_or_else(Error::formula_too_large)?;
        Ok(Self { formula, capacity })
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut count = 0;
        self.formula.clauses(|_| {
            count += 1;
            Some(())
        });
        writeln!(f, "c Slotproof: satisfiable exactly when the demands fit {} slots", self.capacity)?;
        writeln!(f, "p cnf {} {count}", self.formula.variable_count)?;
        let line = |clause: &[i32]| {
            clause.iter().try_for_each(|literal| write!(f, "{literal} ")).and_then(|()| writeln!(f, "0")).ok()
        };
        self.formula.clauses(line).ok_or(fmt::Error)
    }
}
