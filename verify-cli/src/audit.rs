//! Re-checks one result: its allocation, its claims, its certificate and its proof.

use crate::exit::Exit;
use crate::explain::{explain, explain_proof};
use crate::methods::{Formulation, Method};
use anyhow::Result;
use serde::Serialize;
use solver_core::{Certificate, Claim, Error, Evidence, Instance, Options, Proved, Status, Violation, check_proof};
use std::io::Read;

/// The settings of an audit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Auditing {
    /// Leaves a `core` certificate unchecked, so that the audit rests on no solver and no floating point.
    pub no_ilp: bool,
    /// The limits of the ILP.
    pub options: Options,
}

/// What the check established by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Finding {
    /// The allocation is valid, and no other is lower.
    Optimal,
    /// The allocation is valid.
    Valid,
    /// Nothing fits the capacity.
    Infeasible,
    /// There is no allocation, and no proof that there is none.
    NoAllocation,
    /// Something in the result or its proof is wrong.
    Invalid,
}

impl Finding {
    fn words(self) -> &'static str {
        match self {
            Self::Optimal => "valid and optimal",
            Self::Valid => "valid",
            Self::Infeasible => "proved infeasible",
            Self::NoAllocation => "no allocation",
            Self::Invalid => "invalid",
        }
    }
}

/// What became of the evidence for the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Backing {
    /// It holds.
    Checked,
    /// There is none, or only the solver's word.
    NotChecked,
    /// The ILP did not finish a core.
    Undecided,
}

/// The findings on one result.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// What was established.
    pub verdict: Finding,
    /// Of a valid allocation.
    pub makespan: Option<u64>,
    /// The bound that this check has proved, which may be under the result's.
    pub proved_bound: u64,
    /// What the bound is over.
    pub optimum_over: &'static str,
    /// Whether the certificate or the proof backs the result's bound.
    pub certificate: Backing,
    /// What the proved bound rests on: a kind of certificate, or `proof`.
    pub rests_on: &'static str,
    /// The same in a sentence, or what is wrong.
    pub evidence: String,
}

/// A bound that the check has established.
struct Established {
    bound: u64,
    backing: Backing,
    rests_on: &'static str,
    sentence: String,
}

impl Audit {
    /// Fails only if the proof cannot be read at all. One that does not hold makes the result invalid.
    pub fn run(instance: &Instance, claim: &Claim, proof: Option<&mut dyn Read>, auditing: &Auditing) -> Result<Self> {
        let proved = match proof.map(|file| check_proof(instance, file)).transpose() {
            Err(fault @ Error::Proof { .. }) => {
                return Ok(Self::invalid(instance, format!("the proof does not hold: {fault}")));
            }
            proved => proved?,
        };
        Ok(Self::try_run(instance, claim, proved, auditing)
            .unwrap_or_else(|violation| Self::invalid(instance, violation.to_string())))
    }

    pub(crate) fn invalid(instance: &Instance, evidence: String) -> Self {
        let (verdict, optimum_over) = (Finding::Invalid, instance.optimum_over());
        Self {
            verdict,
            makespan: None,
            proved_bound: 0,
            optimum_over,
            certificate: Backing::NotChecked,
            rests_on: "nothing",
            evidence,
        }
    }

    fn try_run(
        instance: &Instance,
        claim: &Claim,
        proved: Option<Proved>,
        auditing: &Auditing,
    ) -> Result<Self, Violation> {
        let makespan = claim.check_allocation(instance)?;
        let claimed = claim.check_consistency(instance, makespan)?;
        let by_certificate = by_certificate(instance, claim, claimed, auditing, proved.is_some())?;
        let Established { bound, backing: certificate, rests_on, sentence: evidence } = match proved {
            Some(proved) if proved.bound.max(by_certificate.bound) < claimed => {
                return Ok(Self::invalid(
                    instance,
                    format!("the proof supports a bound of {}, not the claimed {claimed}", proved.bound),
                ));
            }
            Some(proved) if proved.bound > by_certificate.bound => {
                let sentence = format!("proof file: {}", explain_proof(&proved));
                Established { bound: proved.bound, backing: Backing::Checked, rests_on: "proof", sentence }
            }
            _ => by_certificate,
        };
        let verdict = match (makespan, claim.capacity) {
            (Some(makespan), _) if makespan == bound => Finding::Optimal,
            (Some(makespan), _) if makespan < bound => return Err(Violation::BoundAboveMakespan { bound, makespan }),
            (Some(_), _) => Finding::Valid,
            (None, Some(capacity)) if bound > capacity => Finding::Infeasible,
            (None, _) => Finding::NoAllocation,
        };
        Ok(Self {
            verdict,
            makespan,
            proved_bound: bound,
            optimum_over: instance.optimum_over(),
            certificate,
            rests_on,
            evidence,
        })
    }

    pub(crate) fn exit(&self) -> Exit {
        match (self.verdict, self.certificate) {
            (Finding::Invalid, _) => Exit::Wrong,
            (Finding::NoAllocation, _) | (_, Backing::Undecided) => Exit::Undecided,
            _ => Exit::Done,
        }
    }

    /// The findings in one line.
    pub fn sentence(&self) -> String {
        let over = if self.verdict == Finding::Optimal {
            format!(", the least over {}", self.optimum_over)
        } else {
            String::new()
        };
        let makespan = self.makespan.map_or(String::new(), |makespan| format!("makespan {makespan}{over}; "));
        format!("{}: {makespan}{}", self.verdict.words(), self.evidence)
    }
}

/// What the result's certificate establishes, or else the load bound. Beside a proof file, a core needs no ILP.
fn by_certificate(
    instance: &Instance,
    claim: &Claim,
    claimed: u64,
    auditing: &Auditing,
    has_proof: bool,
) -> Result<Established, Violation> {
    let (load_bound, of_load) = (instance.load_bound(), Certificate::of_load_bound(instance));
    let unchecked = |backing, why: &str| {
        let lacking = if claimed > load_bound {
            format!("the claimed bound of {claimed} is not established: ")
        } else {
            String::new()
        };
        let sentence = format!("{}; {lacking}{why}", explain(instance, &of_load, load_bound));
        Established { bound: load_bound, backing, rests_on: of_load.kind(), sentence }
    };
    let Some(certificate) = &claim.certificate else {
        return Ok(unchecked(Backing::NotChecked, "the result has no certificate"));
    };
    let checked = |bound: u64, how: &str| {
        if bound < load_bound {
            return unchecked(Backing::Checked, "the certificate holds, and is weaker");
        }
        let sentence = format!("{} certificate{how}: {}", certificate.kind(), explain(instance, certificate, bound));
        Established { bound, backing: Backing::Checked, rests_on: certificate.kind(), sentence }
    };
    Ok(match certificate.check(instance, claimed)? {
        Evidence::Bound(bound) => checked(bound, ""),
        Evidence::Core(_) if auditing.no_ilp || has_proof => {
            unchecked(Backing::NotChecked, "without the ILP, a core is not checked (see solve --proof)")
        }
        Evidence::Core(core) => match prove_core(&core, claimed, &auditing.options)? {
            Ok(()) => checked(claimed, ", proved again by the ILP"),
            Err(why) => unchecked(Backing::Undecided, &format!("the core was not proved again: {why}")),
        },
        _ => unchecked(
            Backing::NotChecked,
            "a search certificate is the solver's word only, and is not checked (see solve --proof)",
        ),
    })
}

/// Asks the ILP whether the core fits under `claimed`. The inner error says why it could not tell.
fn prove_core(core: &Instance, claimed: u64, options: &Options) -> Result<Result<(), String>, Violation> {
    let Some(capacity) = claimed.checked_sub(1) else { return Ok(Ok(())) };
    let mut options = options.clone();
    options.capacity = Some(capacity);
    match Method::Ilp(Formulation::Auto).solve(core, &options) {
        Ok(outcome) => match (outcome.makespan, outcome.status) {
            (Some(supported), _) => Err(Violation::WeakCertificate { supported, claimed }),
            (None, Status::Infeasible) => Ok(Ok(())),
            (None, _) => Ok(Err("the ILP ran out of time (see --time-limit)".into())),
        },
        Err(error) => Ok(Err(format!("{error:#}"))),
    }
}
