//! Keeps what CaDiCaL derives, and writes the part that the refutation needs as LRAT.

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
    Derived(u32, u32, u32),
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
        self.empty = self.empty.or(literals.is_empty().then_some(id as usize));
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let empty = self.empty.ok_or(io::ErrorKind::InvalidData)?;
        if let Clause::Original(number) = self.clauses[empty] {
            return writeln!(out, "{} 0 {number} 0", self.originals + 1);
        }
        let parts = |id: usize| match self.clauses[id] {
            Clause::Derived(literals, hints, end) => {
                Some([literals..hints, hints..end].map(|part| &self.numbers[part.start as usize..part.end as usize]))
            }
            _ => None,
        };
        // For each clause that is needed, the last one that needs it.
        let mut last_use = vec![0; self.clauses.len()];
        last_use[empty] = usize::MAX;
        for id in (0..=empty).rev() {
            for &hint in parts(id).filter(|_| last_use[id] > 0).iter().flat_map(|parts| parts[1]) {
                last_use[hint as usize] = last_use[hint as usize].max(id);
            }
        }
        let number = |clause: &Clause| if let Clause::Original(number) = clause { *number as i32 } else { 0 };
        let (mut renumbered, mut next): (Vec<i32>, _) =
            (self.clauses.iter().map(number).collect(), self.originals as i32);
        let (mut line, mut digits) = (String::new(), itoa::Buffer::new());
        for (id, [literals, hints]) in
            (0..=empty).filter(|&id| last_use[id] > 0).filter_map(|id| Some((id, parts(id)?)))
        {
            next += 1;
            renumbered[id] = next;
            let spent = hints
                .iter()
                .filter(|&&hint| id < empty && last_use[hint as usize] == id && parts(hint as usize).is_some());
            let spent: Vec<i32> = spent.map(|&hint| renumbered[hint as usize]).collect();
            let step = literals.iter().copied().chain([0]).chain(hints.iter().map(|&hint| renumbered[hint as usize]));
            line.clear();
            [next].into_iter().chain(step).for_each(|number| line.extend([digits.format(number), " "]));
            if !spent.is_empty() {
                line.extend(["0\n", digits.format(next), " d "]);
                spent.into_iter().for_each(|number| line.extend([digits.format(number), " "]));
            }
            writeln!(out, "{line}0")?;
        }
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
        self.keep(id, clause, Clause::Derived(literals, hints, self.numbers.len() as u32));
    }
}
