//! Re-checks one result: its allocation, its claims, its certificate and its proof.

use super::core::{self, Confirmation};
use crate::exit::Exit;
use crate::explain::{amount, explain, explain_proof};
use crate::gap::Distance;
use anyhow::Result;
use serde::Serialize;
use solver_check::internal::setting;
use solver_core::{
    Answer, Bound, CHECK_TIME_LIMIT, Claim, Error, Evidence, Instance, Objective, Options, Violation,
    check_proof_within,
};
use std::io::Read;
use std::time::Instant;

/// The settings of an audit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Auditing {
    /// Runs no solver, and so leaves a `core` certificate unchecked.
    pub no_ilp: bool,
    /// The limits of the whole audit of one result. The time limit is [`CHECK_TIME_LIMIT`] by default.
    pub options: Options,
}

impl Default for Auditing {
    fn default() -> Self {
        let mut options = Options::default();
        options.time_limit = CHECK_TIME_LIMIT;
        Self { no_ilp: false, options }
    }
}

/// What a check must establish to count as passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Requirement {
    /// Nothing in the result is wrong
    #[default]
    Valid,
    /// The optimum is established too
    Optimal,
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
    /// Nothing fits the capacity or the band.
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
    /// Checking it reached a limit or was interrupted.
    Undecided,
}

/// The findings on one result.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// What was established.
    pub verdict: Finding,
    /// The makespan of the allocation, if the allocation is valid.
    pub makespan: Option<u64>,
    /// The cost of a valid allocation, if the instance is of version 3 or later. The bound then applies to this cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
    /// The bound that this check has proved, which may be under the result's.
    pub proved_bound: u64,
    /// Which routes the bound holds for, in plain words.
    pub optimum_over: &'static str,
    /// Whether the certificate or the proof backs the result's bound.
    pub certificate: Backing,
    /// What the proved bound rests on: a kind of certificate, `proof`, or `solvers` for a core that our search and
    /// the ILP both refute, and of which no proof was found.
    pub rests_on: &'static str,
    /// A sentence that says what the bound rests on, or what is wrong with the result.
    pub evidence: String,
    /// How far the allocation is from the optimum, if the result is a lightpath table.
    #[serde(flatten)]
    pub distance: Option<Distance>,
    /// The cost in words.
    #[serde(skip)]
    pub(super) amount: Option<String>,
}

/// A bound that the check has established.
struct Established {
    bound: u64,
    backing: Backing,
    rests_on: &'static str,
    sentence: String,
}

impl Audit {
    /// Checks `claim` and its proof against `instance`. The call fails only if the proof cannot be read at all. A proof
    /// that does not hold gives an audit whose verdict is invalid.
    pub fn run(instance: &Instance, claim: &Claim, proof: Option<&mut dyn Read>, auditing: &Auditing) -> Result<Self> {
        match Self::try_run(instance, claim, proof, auditing) {
            Ok(audit) => Ok(audit),
            Err(error) if error.is::<Violation>() => Ok(Self::invalid(instance, error.to_string())),
            Err(error) => match error.downcast()? {
                fault @ Error::Proof { .. } => Ok(Self::invalid(instance, format!("the proof does not hold: {fault}"))),
                other => Err(other.into()),
            },
        }
    }

    pub(crate) fn invalid(instance: &Instance, evidence: String) -> Self {
        let verdict = Finding::Invalid;
        let optimum_over = instance.optimum_over();
        Self {
            verdict,
            makespan: None,
            cost: None,
            amount: None,
            distance: None,
            proved_bound: 0,
            optimum_over,
            certificate: Backing::NotChecked,
            rests_on: "nothing",
            evidence,
        }
    }

    fn try_run(instance: &Instance, claim: &Claim, proof: Option<&mut dyn Read>, auditing: &Auditing) -> Result<Self> {
        let began = Instant::now();
        let figures = claim.check_solution(instance)?;
        let cost = figures.map(|figures| figures.cost);
        let claimed = claim.check_consistency(instance, cost)?;
        let mut established = by_certificate(instance, claim, claimed, auditing, proof.is_some())?;
        let mut rest = auditing.options.clone();
        rest.time_limit = rest.time_limit.saturating_sub(began.elapsed());
        let is_short = |bound: u64| {
            Bound::from_number(bound.max(established.bound), instance) < Bound::from_number(claimed, instance)
        };
        match proof.map(|file| check_proof_within(instance, file, &rest)) {
            None => {}
            // The certificate may still back what the proof does not.
            Some(Ok(proved)) if is_short(proved.bound) && established.backing == Backing::Undecided => {}
            Some(Ok(proved)) if is_short(proved.bound) => {
                let fault = format!("the proof supports a bound of {}, not the claimed {claimed}", proved.bound);
                return Ok(Self::invalid(instance, fault));
            }
            Some(Ok(proved)) if proved.bound > established.bound => {
                let sentence = format!("proof file: {}", explain_proof(instance, &proved));
                established =
                    Established { bound: proved.bound, backing: Backing::Checked, rests_on: "proof", sentence };
            }
            Some(Ok(_)) => {}
            Some(Err(stop @ Error::Undecided { claimed: bound, .. })) => {
                // The allocation itself can refute what the proof sets out to show.
                if let Some(cost) = cost.filter(|&cost| cost < bound) {
                    return Err(Violation::bound_above(instance, bound, cost).into());
                }
                established.backing = Backing::Undecided;
                established.sentence = format!("the proof was not checked to its end: {stop}");
            }
            Some(Err(error)) => return Err(error.into()),
        }
        let Established { bound, backing: certificate, rests_on, sentence: evidence } = established;
        let capacity = claim.capacity.filter(|_| instance.objective() == Objective::Makespan).unwrap_or(u64::MAX);
        let verdict = match cost {
            Some(cost) if cost == bound => Finding::Optimal,
            Some(cost) if cost < bound => return Err(Violation::bound_above(instance, bound, cost).into()),
            Some(_) => Finding::Valid,
            None if Bound::from_number(bound, instance).refutes(capacity) => Finding::Infeasible,
            None => Finding::NoAllocation,
        };
        Ok(Self {
            verdict,
            makespan: figures.map(|figures| figures.makespan),
            cost: cost.filter(|_| instance.results_state_cost()),
            amount: cost.map(|cost| amount(instance, cost)),
            distance: None,
            proved_bound: bound,
            optimum_over: instance.optimum_over(),
            certificate,
            rests_on,
            evidence,
        })
    }

    pub(crate) fn exit(&self, required: Requirement) -> Exit {
        match (self.verdict, self.certificate, required) {
            (Finding::Invalid, ..) | (Finding::Infeasible, _, Requirement::Optimal) => Exit::Wrong,
            (Finding::NoAllocation, ..) | (_, Backing::Undecided, _) => Exit::Undecided,
            (Finding::Valid, _, Requirement::Optimal) => Exit::Undecided,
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
        let amount = self.amount.as_ref().map_or(String::new(), |amount| format!("{amount}{over}; "));
        let undecided = if self.certificate == Backing::Undecided { ", and the evidence is undecided" } else { "" };
        format!("{}{undecided}: {amount}{}", self.verdict.words(), self.evidence)
    }
}

/// What the result's certificate establishes, or else the load bound. Beside a proof file, a core needs no solver.
fn by_certificate(
    instance: &Instance,
    claim: &Claim,
    claimed: u64,
    auditing: &Auditing,
    has_proof: bool,
) -> Result<Established, Violation> {
    let Answer { lower_bound: load_bound, certificate: of_load, .. } = Answer::new(instance, Vec::new());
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
        return Ok(unchecked(
            Backing::NotChecked,
            if claim.is_table() { "a table has no certificate" } else { "the result has no certificate" },
        ));
    };
    let checked = |bound: u64, how: &str| {
        if bound < load_bound {
            return unchecked(Backing::Checked, "the certificate holds, and is weaker");
        }
        let sentence = format!("{} certificate{how}: {}", certificate.kind(), explain(instance, certificate, bound));
        Established { bound, backing: Backing::Checked, rests_on: certificate.kind(), sentence }
    };
    Ok(match certificate.check_within(instance, claimed, &auditing.options)? {
        Evidence::Undecided(why) => unchecked(Backing::Undecided, &format!("the certificate was not checked: {why}")),
        Evidence::Bound(bound) => checked(bound, ""),
        Evidence::Core(_) if auditing.no_ilp || has_proof => unchecked(
            Backing::NotChecked,
            &format!("without a solver, a core is not checked (see solve {})", setting("proof").flag()),
        ),
        Evidence::Core(core) => match core::confirm(&core, claimed, &auditing.options)? {
            Confirmation::ByProof => checked(claimed, ", proved again and checked in integers"),
            Confirmation::BySolvers => {
                let how = ", which rests on our search and the ILP, since no proof of it was found";
                Established { rests_on: "solvers", ..checked(claimed, how) }
            }
            Confirmation::Undecided(why) => unchecked(Backing::Undecided, &format!("the core is not confirmed: {why}")),
        },
        _ => unchecked(
            Backing::NotChecked,
            &format!(
                "a search certificate is the solver's word only, and is not checked (see solve {})",
                setting("proof").flag()
            ),
        ),
    })
}
