//! Checks a proof file: a tree of cases, each of which is closed by weights, a count or a clause proof.

use super::case::Case;
use super::cnf::Cnf;
use super::lrat::Lrat;
use super::proof_file::{Entry, Header, Lines, VERSION, digest};
use super::{Evidence, distinct_indices, weights};
use crate::error::Result;
use crate::{Error, Instance, Name, Violation};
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

/// Checks a proof file against the instance alone. A proof that does not hold is an [`Error::Proof`].
pub fn check_proof(instance: &Instance, file: impl Read) -> Result<Proved> {
    walk(instance, file, None).map(|found| found.0)
}

/// Checks a proof file, and takes out its clause proof number `index`, counted from 0, if it has that many.
pub fn extract_clause_proof(instance: &Instance, file: impl Read, index: u64) -> Result<(Proved, Option<ClauseProof>)> {
    walk(instance, file, Some(index))
}

fn walk(instance: &Instance, file: impl Read, wanted: Option<u64>) -> Result<(Proved, Option<ClauseProof>)> {
    let mut lines = Lines::new(file)?;
    let Header { proof: version, instance: named, capacity } = lines.next_json()?;
    if version > VERSION {
        return Err(Error::newer_version(version, VERSION));
    } else if version < VERSION || capacity > crate::MAX_SLOTS {
        return Err(lines.fault("its version or its capacity is out of range"));
    } else if named != digest(instance) {
        return Err(lines.fault("it is the proof of another instance"));
    }
    let (mut proved, mut extracted) = (Proved { bound: capacity + 1, ..Proved::default() }, None);
    let mut case = Case::whole(instance);
    loop {
        match lines.next_json()? {
            Entry::Split { .. } if case.splits.len() == MAX_DEPTH => return Err(lines.fault("the cases nest too deep")),
            Entry::Split { demand, link, uses } => {
                let (d, link) = indices(instance, demand, link).map_err(|fault| lines.fault(fault))?;
                case.split(d, link, uses);
                continue;
            }
            Entry::Weights(weights) => {
                let supported = weights::slots_needed(&case, &weights).map_err(|fault| lines.fault(fault))?;
                if supported < proved.bound {
                    return Err(lines.fault(Violation::WeakCertificate { supported, claimed: proved.bound }));
                }
                proved.certificates += 1;
            }
            Entry::Count { demands, certificate } => {
                let checked = case.sure_part(&demands).and_then(|part| certificate.check(&part, proved.bound));
                let Evidence::Bound(_) = checked.map_err(|fault| lines.fault(fault))? else {
                    return Err(lines.fault("this kind of certificate proves nothing by itself"));
                };
                proved.certificates += 1;
            }
            Entry::Clauses(demands) => {
                let part =
                    demands.map(|demands| case.sure_part(&demands)).transpose().map_err(|fault| lines.fault(fault))?;
                let cnf = Cnf::new(part.as_ref().unwrap_or(instance), capacity).map_err(|fault| lines.fault(fault))?;
                let (mut lrat, mut text) =
                    (Lrat::new(&cnf.formula), (wanted == Some(proved.clause_proofs)).then(String::new));
                let mut refuted = false;
                while !refuted {
                    refuted = lrat.step(lines.next_line()?).map_err(|fault| lines.fault(fault))?;
                    text.iter_mut().for_each(|text| text.push_str(&lines.line));
                    proved.clause_steps += 1;
                }
                extracted = extracted.or(text.map(|lrat| ClauseProof { cnf, lrat }));
                proved.clause_proofs += 1;
            }
        }
        if !case.close() {
            return if lines.advance()? {
                Err(lines.fault("the proof has ended before this line"))
            } else {
                Ok((proved, extracted))
            };
        }
    }
}

fn indices(instance: &Instance, demand: Name, link: Name) -> std::result::Result<(usize, usize), Violation> {
    let index = instance.links().iter().position(|name| *name == link).ok_or(Violation::UnknownLink(link))?;
    Ok((distinct_indices(instance, [&demand])?[0], index))
}
