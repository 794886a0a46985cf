//! Re-checks one result: its allocation, its claims and its certificate.

use crate::exit::Exit;
use crate::methods::{Formulation, Method};
use serde::Serialize;
use solver_core::{Certificate, Claim, Evidence, Instance, Options, Status, Violation};

/// What the check established by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Finding {
    Optimal,
    Valid,
    Infeasible,
    NoAllocation,
    Invalid,
}

impl Finding {
    pub fn words(self) -> &'static str {
        match self {
            Self::Optimal => "valid and optimal",
            Self::Valid => "valid",
            Self::Infeasible => "proved infeasible",
            Self::NoAllocation => "no allocation",
            Self::Invalid => "invalid",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Backing {
    Checked,
    /// There is no certificate, or only the solver's word.
    NotChecked,
    /// The ILP did not finish a core.
    Undecided,
}

#[derive(Debug, Serialize)]
pub struct Audit {
    pub verdict: Finding,
    pub makespan: Option<u64>,
    /// The bound that this check has proved, which may be under the result's.
    pub proved_bound: u64,
    pub certificate: Backing,
    pub evidence: String,
}

impl Audit {
    pub fn run(instance: &Instance, claim: &Claim, options: &Options) -> Self {
        Self::try_run(instance, claim, options).unwrap_or_else(|violation| Self::invalid(violation.to_string()))
    }

    pub fn invalid(evidence: String) -> Self {
        Self { verdict: Finding::Invalid, makespan: None, proved_bound: 0, certificate: Backing::NotChecked, evidence }
    }

    fn try_run(instance: &Instance, claim: &Claim, options: &Options) -> Result<Self, Violation> {
        let makespan = claim.check_allocation(instance)?;
        let claimed = claim.check_consistency(instance, makespan)?;
        let load_bound = instance.load_bound();
        let unchecked = |backing, why: String| {
            let rest = if claimed > load_bound {
                format!("the claimed bound of {claimed} is not established: {why}")
            } else {
                why
            };
            (
                load_bound,
                backing,
                format!("{}; {rest}", explain(instance, &Certificate::of_load_bound(instance), load_bound)),
            )
        };
        let (bound, certificate, evidence) = match &claim.certificate {
            None => unchecked(Backing::NotChecked, "the result has no certificate".into()),
            Some(certificate) => match certificate.check(instance, claimed)? {
                Evidence::Bound(bound) if bound >= load_bound => (
                    bound,
                    Backing::Checked,
                    format!("{} certificate: {}", certificate.kind(), explain(instance, certificate, bound)),
                ),
                Evidence::Bound(_) => unchecked(Backing::Checked, "the certificate holds, and is weaker".into()),
                Evidence::Core(core) => match prove_core(&core, claimed, options)? {
                    Ok(()) if claimed < load_bound => {
                        unchecked(Backing::Checked, "the certificate holds, and is weaker".into())
                    }
                    Ok(()) => (
                        claimed,
                        Backing::Checked,
                        format!(
                            "core certificate, proved again by the ILP: {}",
                            explain(instance, certificate, claimed)
                        ),
                    ),
                    Err(why) => unchecked(Backing::Undecided, format!("the core was not proved again: {why}")),
                },
                _ => unchecked(
                    Backing::NotChecked,
                    "a search certificate is the solver's word only, and is not checked".into(),
                ),
            },
        };
        let verdict = match (makespan, claim.capacity) {
            (Some(makespan), _) if makespan == bound => Finding::Optimal,
            (Some(makespan), _) if makespan < bound => return Err(Violation::BoundAboveMakespan { bound, makespan }),
            (Some(_), _) => Finding::Valid,
            (None, Some(capacity)) if bound > capacity => Finding::Infeasible,
            (None, _) => Finding::NoAllocation,
        };
        Ok(Self { verdict, makespan, proved_bound: bound, certificate, evidence })
    }

    pub fn exit(&self) -> Exit {
        match (self.verdict, self.certificate) {
            (Finding::Invalid, _) => Exit::Wrong,
            (Finding::NoAllocation, _) | (_, Backing::Undecided) => Exit::Undecided,
            _ => Exit::Done,
        }
    }

    pub fn sentence(&self) -> String {
        let makespan = self.makespan.map_or(String::new(), |makespan| format!("makespan {makespan}; "));
        format!("{}: {makespan}{}", self.verdict.words(), self.evidence)
    }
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

/// Why no allocation is under `bound`, in a sentence.
pub fn explain(instance: &Instance, certificate: &Certificate, bound: u64) -> String {
    const LISTED: usize = 12;
    let members = certificate.members(instance).unwrap_or_default();
    let listed = |show: &dyn Fn(&solver_core::Demand) -> String, between: &str| {
        let shown = members.iter().take(LISTED).map(|&d| show(&instance.demands()[d]));
        shown
            .chain((members.len() > LISTED).then(|| format!("({} more)", members.len() - LISTED)))
            .collect::<Vec<_>>()
            .join(between)
    };
    let ids = listed(&|demand| demand.id.to_string(), ", ");
    let guards = instance.guard_slots() * members.len().saturating_sub(1) as u64;
    let guards = if guards > 0 { format!(" + {guards} for guards") } else { String::new() };
    let sum = format!("{}{guards} = {bound}", listed(&|demand| demand.slots.to_string(), " + "));
    match certificate {
        _ if instance.demands().is_empty() => "there are no demands".into(),
        Certificate::Link { link } => format!("link \"{link}\" carries demands {ids}, whose slots sum to {sum}"),
        Certificate::Clique { .. } => format!("demands {ids} conflict in pairs, and their slots sum to {sum}"),
        Certificate::Core { .. } => format!("demands {ids} alone do not fit in fewer than {bound} slots"),
        _ => format!("the solver proved that nothing fits in fewer than {bound} slots"),
    }
}
