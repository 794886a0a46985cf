//! Keeps what CaDiCaL derives, and writes the part that the refutation needs as LRAT.
//!
//! The checker takes only steps of reverse unit propagation over the formula's own variables, and numbers the
//! formula's clauses as they were added. So a proof relies on these of CaDiCaL's options:
//!
//! - `inprocessing` and `preprocesslight` are 0. Variable elimination takes clauses out and restores them between
//!   turns, which would count here as new original clauses, and other techniques need steps of a stronger kind.
//! - `factor` and `block`, which bring new variables and blocked clauses, are 0, whatever a release of CaDiCaL
//!   takes by default.
//! - The tracer is connected before the first clause, with antecedents, so that each step comes with its hints.
//!
//! The other settings change only the speed. A wrong one cannot make a false proof: each is checked before it is kept.

use rustsat_cadical::{CaDiCaLClause, ClauseId, TraceProof};
use std::io::{self, Write};

/// The most literals and hints that are kept: 1 GB.
const MAX_NUMBERS: usize = 1 << 28;

#[derive(Clone, Copy, Default)]
enum Clause {
    #[default]
    Unused,
    /// Its number in the formula.
    Original(u32),
    /// Where its literals, its hints and the next clause begin in `numbers`.
    Derived { literals: u32, hints: u32, end: u32 },
}

#[derive(Default)]
pub(super) struct Trace {
    /// By CaDiCaL's own numbers.
    clauses: Vec<Clause>,
    numbers: Vec<i32>,
    originals: u32,
    empty: Option<usize>,
}

impl Trace {
    pub fn is_full(&self) -> bool {
        self.numbers.len() > MAX_NUMBERS
    }

    fn keep(&mut self, ClauseId(id): ClauseId, literals: &CaDiCaLClause, clause: Clause) {
        self.clauses.resize(self.clauses.len().max(id as usize + 1), Clause::Unused);
        self.clauses[id as usize] = clause;
        if literals.is_empty() && self.empty.is_none() {
            self.empty = Some(id as usize);
        }
    }

    /// The literals and the hints of a derived clause.
    fn derivation(&self, id: usize) -> Option<(&[i32], &[i32])> {
        let Clause::Derived { literals, hints, end } = self.clauses[id] else { return None };
        Some((&self.numbers[literals as usize..hints as usize], &self.numbers[hints as usize..end as usize]))
    }

    /// For each clause that the empty one needs, the last one that needs it; and 0 for the others.
    fn last_uses(&self, empty: usize) -> Vec<usize> {
        let mut last_use = vec![0; self.clauses.len()];
        last_use[empty] = usize::MAX;
        for id in (0..=empty).rev() {
            let Some((_, hints)) = self.derivation(id).filter(|_| last_use[id] > 0) else { continue };
            for &hint in hints {
                last_use[hint as usize] = last_use[hint as usize].max(id);
            }
        }
        last_use
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let empty = self.empty.ok_or(io::ErrorKind::InvalidData)?;
        if let Clause::Original(number) = self.clauses[empty] {
            return writeln!(out, "{} 0 {number} 0", self.originals + 1);
        }
        let last_use = self.last_uses(empty);
        let original_number = |clause: &Clause| if let Clause::Original(number) = clause { *number as i32 } else { 0 };
        let mut renumbered: Vec<i32> = self.clauses.iter().map(original_number).collect();
        let mut number = self.originals as i32;
        let mut line = Line::default();
        for id in (0..=empty).filter(|&id| last_use[id] > 0) {
            let Some((literals, hints)) = self.derivation(id) else { continue };
            number += 1;
            renumbered[id] = number;
            line.push([number].into_iter().chain(literals.iter().copied()).chain([0]));
            line.push(hints.iter().map(|&hint| renumbered[hint as usize]));
            line.end(out)?;
            let is_spent = |&&hint: &&i32| last_use[hint as usize] == id && self.derivation(hint as usize).is_some();
            if id < empty && hints.iter().any(|hint| is_spent(&hint)) {
                line.push([number].into_iter());
                line.text.push_str("d ");
                line.push(hints.iter().filter(is_spent).map(|&hint| renumbered[hint as usize]));
                line.end(out)?;
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Line {
    text: String,
    digits: itoa::Buffer,
}

impl Line {
    fn push(&mut self, numbers: impl Iterator<Item = i32>) {
        for number in numbers {
            self.text.push_str(self.digits.format(number));
            self.text.push(' ');
        }
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.text.push_str("0\n");
        out.write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}

impl TraceProof for Trace {
    fn add_original_clause(&mut self, id: ClauseId, _: bool, clause: &CaDiCaLClause, _: bool) {
        self.originals += 1;
        self.keep(id, clause, Clause::Original(self.originals));
    }

    fn add_derived_clause(&mut self, id: ClauseId, _: bool, clause: &CaDiCaLClause, antecedents: &[ClauseId]) {
        let literals = self.numbers.len() as u32;
        self.numbers.extend(clause.iter().map(|literal| literal.to_ipasir()));
        let hints = self.numbers.len() as u32;
        self.numbers.extend(antecedents.iter().map(|id| id.0 as i32));
        self.keep(id, clause, Clause::Derived { literals, hints, end: self.numbers.len() as u32 });
    }
}
