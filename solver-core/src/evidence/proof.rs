//! Checks a proof file: a tree of cases, each of which is closed by weights, a count or a clause proof.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::cnf::Cnf;
use super::lrat::Lrat;
use super::proof_file::{Entry, Header, Lines, VERSION, digest};
use super::{Evidence, distinct_indices, weights};
use crate::error::Result;
use crate::{Error, Instance, Name, Options, Violation};
use std::io::Read;

const MAX_DEPTH: usize = 100_000;

/// What a proof file has shown, and with what.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proved {
    /// No allocation has a makespan under this.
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
    let case = Case::whole(instance);
    let mut walk = Walk { lines, case, allowance, proved: Proved::default(), wanted, extracted: None };
    let checked = match walk.lines.next_json::<Header>(allowance) {
        Ok(header) if header.proof > VERSION => return Err(Error::newer_version(header.proof, VERSION)),
        Ok(header) => walk.run(&header),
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
struct Walk<'a> {
    lines: Lines<'a>,
    case: Case<'a>,
    allowance: &'a Allowance,
    proved: Proved,
    /// The number of the clause proof to take out.
    wanted: Option<u64>,
    extracted: Option<ClauseProof>,
}

impl Walk<'_> {
    fn run(&mut self, header: &Header) -> Checked<()> {
        let instance = self.case.instance;
        if header.proof < VERSION || header.capacity > crate::MAX_SLOTS {
            return Err(Unconfirmed::false_step("its version or its capacity is out of range"));
        }
        if header.instance != digest(instance) {
            return Err(Unconfirmed::false_step("it is the proof of another instance"));
        }
        self.proved.bound = header.capacity + 1;
        loop {
            self.allowance.spend(100 * (instance.demands().len() + instance.links().len()))?;
            match self.lines.next_json(self.allowance)? {
                Entry::Split { .. } if self.case.splits.len() == MAX_DEPTH => {
                    return Err(Unconfirmed::beyond_limit("the cases nest too deep"));
                }
                Entry::Split { demand, link, uses } => {
                    let (d, link) = indices(instance, demand, link)?;
                    self.case.split(d, link, uses);
                    continue;
                }
                Entry::Weights(weights) => {
                    let supported = weights::slots_needed(&self.case, &weights, self.allowance)?;
                    if supported < self.proved.bound {
                        return Err(Violation::WeakCertificate { supported, claimed: self.proved.bound }.into());
                    }
                    self.proved.certificates += 1;
                }
                Entry::Count { demands, certificate } => {
                    let part = self.case.sure_part(&demands)?;
                    let Evidence::Bound(_) = certificate.confirm(&part, self.proved.bound, self.allowance)? else {
                        return Err(Unconfirmed::false_step("this kind of certificate proves nothing by itself"));
                    };
                    self.proved.certificates += 1;
                }
                Entry::Clauses(demands) => {
                    let part = demands.map(|demands| self.case.sure_part(&demands)).transpose()?;
                    let cnf = Cnf::new(part.as_ref().unwrap_or(instance), header.capacity);
                    self.follow_clauses(cnf.map_err(Unconfirmed::beyond_limit)?)?;
                }
            }
            if !self.case.close() {
                break;
            }
        }
        if self.lines.advance(self.allowance)? {
            return Err(Unconfirmed::false_step("the proof has ended before this line"));
        }
        Ok(())
    }

    fn follow_clauses(&mut self, cnf: Cnf) -> Checked<()> {
        self.allowance.spend(20 * cnf.formula.size as usize)?;
        let mut lrat = Lrat::new(&cnf.formula, self.allowance)?;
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

fn indices(instance: &Instance, demand: Name, link: Name) -> std::result::Result<(usize, usize), Violation> {
    let index = instance.links().iter().position(|name| *name == link).ok_or(Violation::UnknownLink(link))?;
    Ok((distinct_indices(instance, [&demand])?[0], index))
}
