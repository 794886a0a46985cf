//! Checks a clause proof in LRAT, one line at a time.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::formula::{Formula, Literal};

/// The most memory for derived clauses, in literals. A clause counts for four more, even once it is deleted.
const MAX_HELD: usize = 1 << 26;

pub(super) struct Lrat {
    /// The formula's clauses end to end, and where each begins.
    literals: Vec<Literal>,
    offsets: Vec<usize>,
    derived: Vec<Option<Box<[Literal]>>>,
    held: usize,
    /// For each variable, the last step in which it was set, and its true literal then.
    values: Vec<(u32, Literal)>,
    numbers: Vec<i64>,
}

impl Lrat {
    pub fn new(formula: &Formula, allowance: &Allowance) -> Checked<Self> {
        let mut literals = Vec::new();
        let mut offsets = vec![0];
        formula.clauses(|clause| {
            literals.extend(clause);
            offsets.push(literals.len());
            allowance.spend(30).ok()
        });
        allowance.spend(0)?;
        let values = vec![(0, 0); formula.variable_count as usize + 1];
        Ok(Self { literals, offsets, derived: Vec::new(), held: 0, values, numbers: Vec::new() })
    }

    /// Checks one line, and returns whether it has derived the empty clause.
    pub fn step(&mut self, line: &str, allowance: &Allowance) -> Checked<bool> {
        let first_derived = self.offsets.len() as i64;
        let deletes = line.split_ascii_whitespace().nth(1) == Some("d");
        self.numbers.clear();
        for (_, word) in line.split_ascii_whitespace().enumerate().filter(|(at, _)| !(deletes && *at == 1)) {
            self.numbers.push(word.parse().map_err(|_| Unconfirmed::false_step("a step has whole numbers only"))?);
        }
        let [id, body @ .., 0] = &self.numbers[..] else {
            return Err(Unconfirmed::false_step("a step has a number, and ends with 0"));
        };
        let next = first_derived + self.derived.len() as i64;
        if *id != next - i64::from(deletes) {
            return Err(Unconfirmed::false_step(format!(
                "this step must have number {}, not {id}",
                next - i64::from(deletes)
            )));
        }
        if deletes {
            for &id in body {
                let at = id.checked_sub(first_derived).and_then(|at| usize::try_from(at).ok());
                let clause = at.and_then(|at| self.derived.get_mut(at)?.take());
                self.held -= clause
                    .ok_or_else(|| Unconfirmed::false_step(format!("there is no derived clause {id} to delete")))?
                    .len();
            }
            return Ok(false);
        }
        let end = body
            .iter()
            .position(|&number| number == 0)
            .ok_or_else(|| Unconfirmed::false_step("a 0 must end the clause's literals"))?;
        let clause = &body[..end];
        let hints = &body[end + 1..];
        self.held += clause.len() + 4;
        if self.held > MAX_HELD {
            return Err(Unconfirmed::beyond_limit("the proof keeps too many clauses at once"));
        }

        // Suppose that the clause is false. Each hint must then force one literal, and the last must be false.
        let now = self.derived.len() as u32 + 1;
        for &literal in clause {
            let value = self
                .values
                .get_mut(literal.unsigned_abs() as usize)
                .ok_or_else(|| Unconfirmed::false_step(format!("there is no variable {literal}")))?;
            *value = (now, -literal as Literal);
        }
        let mut falsified = false;
        for &hint in hints {
            let known = match hint {
                ..1 => None,
                _ if hint < first_derived => {
                    Some(&self.literals[self.offsets[hint as usize - 1]..self.offsets[hint as usize]])
                }
                _ => self.derived.get((hint - first_derived) as usize).and_then(Option::as_deref),
            };
            let known = known.ok_or_else(|| Unconfirmed::false_step(format!("there is no clause {hint}")))?;
            allowance.spend(5 + known.len())?;
            let mut open =
                known.iter().filter(|&&literal| self.values[literal.unsigned_abs() as usize] != (now, -literal));
            match (open.next(), open.next()) {
                (None, _) if !falsified => falsified = true,
                (Some(&literal), None) if !falsified => self.values[literal.unsigned_abs() as usize] = (now, literal),
                _ => {
                    return Err(Unconfirmed::false_step(format!(
                        "clause {id} does not follow: its hint {hint} forces nothing"
                    )));
                }
            }
        }
        if !falsified {
            return Err(Unconfirmed::false_step(format!(
                "clause {id} does not follow: its hints end in no contradiction"
            )));
        }
        self.derived.push(Some(clause.iter().map(|&literal| literal as Literal).collect()));
        Ok(clause.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cnf;
    use crate::testing::{assert_mentions, fixed, instance};

    /// Whether the last of `lines` refutes that demands of 2 and 3 slots fit one link, or else why a line fails.
    /// For 4 slots, the clauses are `-2 1`, `-4`, `4` and `-3`.
    fn follow(capacity: u64, lines: &[&str]) -> Result<bool, String> {
        let allowance = Allowance::default();
        let cnf = Cnf::new(&instance(fixed(&[(2, "x"), (3, "x")])), capacity).unwrap();
        let mut lrat = Lrat::new(cnf.formula(), &allowance).unwrap();
        lines.iter().try_fold(false, |_, line| lrat.step(line, &allowance)).map_err(|fault| format!("{fault:?}"))
    }

    #[test]
    fn only_the_empty_clause_ends_a_refutation() {
        assert_eq!(follow(4, &["5 0 2 3 0"]), Ok(true));
        assert_eq!(follow(4, &["5 -2 1 0 1 0"]), Ok(false));
        assert_eq!(follow(4, &["5 4 0 3 0", "6 -4 0 2 0", "7 -3 0 4 0", "7 d 7 0", "8 0 5 6 0"]), Ok(true));
        assert_eq!(follow(4, &["5 4 0 3 0", "5 d 5 0"]), Ok(false));
    }

    #[test]
    fn a_step_that_does_not_follow_is_refused() {
        for (lines, cause) in [
            (&["5 0 0"][..], "no contradiction"),
            (&["5 0 2 4 0"], "no contradiction"),
            (&["5 -2 0 1 0"], "no contradiction"),
            (&["5 2 1 0 1 0"], "no contradiction"),
            (&["5 0 1 0"], "hint 1 forces nothing"),
            (&["5 0 2 3 4 0"], "hint 4 forces nothing"),
            (&["5 0 2 3 3 0"], "hint 3 forces nothing"),
            // What an earlier step supposed holds no longer.
            (&["5 4 0 3 0", "6 0 3 0"], "no contradiction"),
            (&["5 4 0 3 0", "5 d 5 0", "6 0 2 5 0"], "no clause 5"),
            (&["5 0 2 5 0"], "no clause 5"),
            (&["5 0 -2 3 0"], "no clause -2"),
            (&["5 5 0 2 3 0"], "no variable 5"),
            (&["4 d 2 0"], "no derived clause 2"),
            (&["6 0 2 3 0"], "must have number 5"),
            (&["5 0 2 3"], "ends with 0"),
            (&["5 4 0"], "a 0 must end"),
            (&["5 0 two 3 0"], "whole numbers"),
        ] {
            assert_mentions(follow(4, lines).unwrap_err(), cause);
        }
    }
}
