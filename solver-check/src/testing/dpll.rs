//! The plainest solver for a formula. It shares nothing with CaDiCaL.

use crate::Cnf;

/// The LRAT proof that the formula, as its DIMACS file has it, cannot hold. `None` if it can.
pub fn refutation(cnf: &Cnf) -> Option<String> {
    let dimacs = cnf.to_string();
    let clause =
        |line: &str| line.split(' ').map(|word| word.parse().unwrap()).filter(|&literal| literal != 0).collect();
    let mut search = Search { clauses: dimacs.lines().skip(2).map(clause).collect(), lrat: String::new() };
    search.refute(&[]).then_some(search.lrat)
}

struct Search {
    clauses: Vec<Vec<i32>>,
    lrat: String,
}

enum Propagated {
    /// These clauses, counted from 1, each force a literal, and the last is false.
    Conflict(Vec<i32>),
    Open(i32),
    Satisfied,
}

impl Search {
    /// Returns whether the `assumed` literals cannot all hold, which is then a new clause.
    fn refute(&mut self, assumed: &[i32]) -> bool {
        loop {
            match self.propagate(assumed.to_vec()) {
                Propagated::Conflict(hints) => {
                    let clause: Vec<i32> = assumed.iter().map(|literal| -literal).collect();
                    let numbers = [&[self.clauses.len() as i32 + 1][..], &clause, &[0], &hints].concat();
                    self.lrat.extend(numbers.iter().map(|number| format!("{number} ")));
                    self.lrat += "0\n";
                    self.clauses.push(clause);
                    return true;
                }
                Propagated::Open(literal) if self.refute(&[assumed, &[literal]].concat()) => {}
                Propagated::Open(_) | Propagated::Satisfied => return false,
            }
        }
    }

    fn propagate(&self, mut holding: Vec<i32>) -> Propagated {
        let mut hints = Vec::new();
        loop {
            let hints_before = hints.len();
            let mut state = Propagated::Satisfied;
            for (clause, number) in self.clauses.iter().zip(1..) {
                if clause.iter().any(|literal| holding.contains(literal)) {
                    continue;
                }
                let mut open = clause.iter().filter(|&&literal| !holding.contains(&-literal));
                match (open.next(), open.next()) {
                    (None, _) => return Propagated::Conflict([hints, vec![number]].concat()),
                    (Some(&forced), None) => {
                        holding.push(forced);
                        hints.push(number);
                    }
                    (Some(&literal), Some(_)) => state = Propagated::Open(literal),
                }
            }
            if hints.len() == hints_before {
                return state;
            }
        }
    }
}
