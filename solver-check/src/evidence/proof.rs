//! Checks a proof file: a tree of cases, each of which is closed by weights, a count or a clause proof.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Statement;
use super::cnf::Cnf;
use super::lrat::Lrat;
use super::proof_file::{Header, Lines, ProofLine, VERSION};
use super::{Evidence, weights};
use crate::error::Result;
use crate::{Error, Instance, MAX_SLOTS, Name, Objective, Options, Violation};
use std::io::Read;

const MAX_DEPTH: usize = 100_000;

/// What a proof file has shown, and with what.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proved {
    /// No allocation costs less than this. By default the cost is the makespan.
    pub bound: u64,
    /// The cases that a certificate closes.
    pub certificates: u64,
    /// The cases that a clause proof closes.
    pub clause_proofs: u64,
    /// The lines of those.
    pub clause_steps: u64,
}

/// One clause proof of a proof file, for an outside checker.
#[non_exhaustive]
pub struct ClauseProof {
    /// The formula, made from the instance.
    pub cnf: Cnf,
    /// The steps, as LRAT text.
    pub lrat: String,
}

/// Checks a proof file against the instance alone, for at most [`CHECK_TIME_LIMIT`](crate::CHECK_TIME_LIMIT).
/// A proof that does not hold is an [`Error::Proof`], and one that reaches a limit an [`Error::Undecided`].
pub fn check_proof(instance: &Instance, file: impl Read) -> Result<Proved> {
    check(instance, file, None, &Allowance::default()).map(|(proved, _)| proved)
}

/// Like [`check_proof`], within the time limit of `options` and until its interrupt.
pub fn check_proof_within(instance: &Instance, file: impl Read, options: &Options) -> Result<Proved> {
    check(instance, file, None, &Allowance::new(options)).map(|(proved, _)| proved)
}

/// Checks a proof file, and takes out its clause proof number `index`, counted from 0, if it has that many.
pub fn extract_clause_proof(instance: &Instance, file: impl Read, index: u64) -> Result<(Proved, Option<ClauseProof>)> {
    check(instance, file, Some(index), &Allowance::default())
}

fn check(
    instance: &Instance,
    file: impl Read,
    wanted: Option<u64>,
    allowance: &Allowance,
) -> Result<(Proved, Option<ClauseProof>)> {
    let lines = Lines::new(file)?;
    let mut walk = CaseWalk { lines, allowance, proved: Proved::default(), wanted, extracted: None };
    let checked = match walk.lines.next_json::<Header>(allowance) {
        Ok(header) if header.proof > VERSION => return Err(Error::newer_version(header.proof, VERSION)),
        Ok(header) => walk.run(instance, &header),
        Err(fault) => Err(fault),
    };
    let line = walk.lines.number;
    match checked {
        Ok(()) => Ok((walk.proved, walk.extracted)),
        Err(Unconfirmed::Wrong(violation)) => Err(Error::Proof { line, cause: violation.to_string() }),
        Err(Unconfirmed::Undecided(cause)) => Err(Error::Undecided { line, cause, claimed: walk.proved.bound }),
    }
}

/// Goes through the tree of cases, depth first.
struct CaseWalk<'a> {
    lines: Lines<'a>,

    allowance: &'a Allowance,
    proved: Proved,
    /// The number of the clause proof to take out.
    wanted: Option<u64>,
    extracted: Option<ClauseProof>,
}

impl CaseWalk<'_> {
    fn run(&mut self, instance: &Instance, header: &Header) -> Checked<()> {
        let refuted = header.refuted(instance)?;
        self.proved.bound = refuted + 1;
        let mut case = header.root(instance, self.allowance)?;
        // A part closes a case if it does not fit this many slots.
        let capacity = match instance.objective() {
            Objective::Makespan => refuted,
            _ => instance.conditions().band.unwrap_or(MAX_SLOTS),
        };
        loop {
            let size = instance.demands().len() + instance.links().len() + instance.conditions().occupied.len();
            self.allowance.spend(100 * size)?;
            if case.depth() > MAX_DEPTH {
                return Err(Unconfirmed::beyond_limit("the cases nest too deep"));
            }
            match self.lines.next_json(self.allowance)? {
                ProofLine::Split { demand, link, uses } => {
                    let link =
                        instance.links().iter().position(|name| *name == link).ok_or(Violation::UnknownLink(link))?;
                    let statement = if uses { Statement::Uses(link) } else { Statement::Avoids(link) };
                    case.split(index_of(instance, &demand)?, statement);
                    continue;
                }
                ProofLine::Block { demand, blocked } => {
                    case.split(
                        index_of(instance, &demand)?,
                        if blocked { Statement::Blocked } else { Statement::Served },
                    );
                    continue;
                }
                ProofLine::Width { demand, slots, at_least } => {
                    let statement = if at_least { Statement::AtLeast(slots) } else { Statement::Under(slots) };
                    case.split(index_of(instance, &demand)?, statement);
                    continue;
                }
                ProofLine::Weights(weights) => {
                    let supported = weights::bound(&case, &weights, self.allowance)?;
                    if !supported.refutes(refuted) {
                        let supported = supported.to_number(instance);
                        return Err(Violation::WeakCertificate { supported, claimed: refuted + 1 }.into());
                    }
                    self.proved.certificates += 1;
                }
                ProofLine::Count { demands, certificate } => {
                    let part = case.sure_part(&demands)?;
                    let Evidence::Bound(_) = certificate.confirm(&part, capacity + 1, self.allowance)? else {
                        return Err(Unconfirmed::false_step("this kind of certificate proves nothing by itself"));
                    };
                    self.proved.certificates += 1;
                }
                ProofLine::Clauses(None) => self.follow_clauses(Cnf::of_cost(instance, refuted, self.allowance)?)?,
                ProofLine::Clauses(Some(demands)) => {
                    self.follow_clauses(Cnf::build(&case.sure_part(&demands)?, capacity, None, self.allowance)?)?;
                }
            }
            if !case.close() {
                break;
            }
        }
        if self.lines.advance(self.allowance)? {
            return Err(Unconfirmed::false_step("the proof has ended before this line"));
        }
        Ok(())
    }

    fn follow_clauses(&mut self, cnf: Cnf) -> Checked<()> {
        self.allowance.spend(20 * cnf.formula().size as usize)?;
        let mut lrat = Lrat::new(cnf.formula(), self.allowance)?;
        let is_wanted = self.wanted == Some(self.proved.clause_proofs);
        let mut text = String::new();
        let mut refuted = false;
        while !refuted {
            let line = self.lines.next_line(self.allowance)?;
            refuted = lrat.step(line, self.allowance)?;
            if is_wanted {
                text.push_str(line);
            }
            self.proved.clause_steps += 1;
        }
        if is_wanted {
            self.extracted = Some(ClauseProof { cnf, lrat: text });
        }
        self.proved.clause_proofs += 1;
        Ok(())
    }
}

fn index_of(instance: &Instance, id: &Name) -> Checked<usize> {
    Ok(instance.indices_of([id])?[0])
}
