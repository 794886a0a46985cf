//! Solves instances, and backs their bounds with a core or a proof.

use crate::input::{Case, Corpus, Input, Submitted};
use crate::methods::Method;
use crate::{Observer, pool};
use anyhow::{Context, Result};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::{
    Answer, Certificate, Claim, Error, Instance, Options, Outcome, Proof, ResultFile, Start, check_proof, find_core,
    prove,
};
use solver_inputs::{Hints, WARNING};
use std::ops::ControlFlow;
use std::time::Duration;

/// The settings of a solve, beside its limits.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Solving {
    /// The method.
    pub method: Method,
    /// Where the bound is above each clique, also look for a core that `check` can prove again.
    pub core: bool,
    /// Where the certificate does not back the bound by itself, also make a proof file, within a second time limit.
    pub proof: bool,
}

/// What a search can begin from, out of an earlier result or a lightpath table.
#[deprecated(note = "use `Submitted::start`")]
pub fn start_from(result: &Input, instance: &Instance, observer: &dyn Observer) -> Result<Start> {
    Submitted::read(result, &Hints::default(), observer)?.start(instance, None, observer)
}

/// An outcome, with its proof if one was asked for, needed and found.
#[non_exhaustive]
pub struct Solved {
    /// The checked allocation, the bound and its certificate.
    pub outcome: Outcome,
    /// The proof, which has passed the checker.
    pub proof: Option<Proof>,
}

impl Solved {
    /// Checks the allocation, the figures and the certificate of a stored result from any solver, and returns that
    /// result. A bound that has no certificate is kept, and rests on that solver's word.
    pub fn of_claim(instance: &Instance, claim: &Claim) -> Result<Self> {
        let cost = claim.check_solution(instance)?.map(|figures| figures.cost);
        let claimed = claim.check_consistency(instance, cost)?;
        let mut answer = Answer::new(instance, claim.starts(instance)?.unwrap_or_default());
        if instance.has_choices() {
            answer.choices = claim.choices(instance)?;
        }
        if claim.certificate.is_some() || claimed > answer.lower_bound {
            answer.lower_bound = claimed;
            answer.certificate = claim.certificate.clone().unwrap_or(Certificate::Search);
        }
        let mut options = Options::default();
        options.capacity = claim.capacity;
        let method = claim.method.as_deref().unwrap_or("unknown");
        // What the checker rejects here is bad input, and no fault of a method of ours.
        let mut outcome =
            Outcome::checked(instance, &options, method, answer, Duration::ZERO).map_err(|error| match error {
                Error::Rejected { violation, .. } => violation.into(),
                other => anyhow::Error::new(other),
            })?;
        outcome.seconds = claim.seconds.unwrap_or(0.0);
        Ok(Self { outcome, proof: None })
    }

    /// The result file, on one line.
    pub fn json(&self, instance: &Instance) -> Result<String> {
        Ok(serde_json::to_string(&ResultFile::new(instance, &self.outcome))?)
    }

    /// What that file says.
    pub fn claim(&self, instance: &Instance) -> Result<Claim> {
        Ok(Claim::from_json(&self.json(instance)?)?)
    }

    /// Whether the certificate needs a solver, or the solver's word.
    pub(crate) fn needs_proof(&self) -> bool {
        matches!(self.outcome.certificate, Certificate::Search | Certificate::Core { .. })
    }
}

impl Solving {
    /// Solves one instance.
    pub fn run(&self, instance: &Instance, options: &Options, observer: &dyn Observer) -> Result<Solved> {
        self.back(instance, self.method.solve(instance, options)?, options, observer)
    }

    /// Looks for the evidence that is asked for.
    pub(crate) fn back(
        &self,
        instance: &Instance,
        outcome: Outcome,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Solved> {
        let mut solved = Solved { outcome, proof: None };
        if self.core && matches!(solved.outcome.certificate.kind(), "search" | "odd-set" | "crowd") {
            observer.status("looking for a core");
            if !find_core(instance, &mut solved.outcome, options) {
                observer.tell(&if instance.has_choices() {
                    message!(
                        "a core is for fixed routes; {} backs a bound over a choice of routes",
                        setting("proof").on()
                    )
                } else {
                    "no small core was found within the time limit".into()
                });
            }
        }
        if self.proof && solved.needs_proof() {
            observer.status("making the proof");
            solved.proof = prove(instance, solved.outcome.lower_bound, options);
            match &solved.proof {
                Some(proof) => match check_proof(instance, proof.as_bytes()) {
                    Ok(_) => {}
                    Err(limit @ Error::Undecided { .. }) => {
                        observer.note(&format!("{WARNING}a proof was made, but it cannot be checked: {limit}"));
                        solved.proof = None;
                    }
                    Err(fault) => return Err(fault).context("the checker rejected our own proof; please report this"),
                },
                None => {
                    let why = if Method::SAT.require().is_ok() {
                        "within the time limit and the limit on clauses"
                    } else {
                        "without clause learning, which this build lacks"
                    };
                    observer
                        .note(&format!("{WARNING}no proof was found {why}, so the bound rests on the solver's word"));
                }
            }
        }
        Ok(solved)
    }

    /// Solves each instance on one thread, as many at once as there are threads, and hands them to `take` in order.
    /// It ends early on an interrupt.
    pub fn run_each(
        &self,
        corpus: Corpus,
        options: &Options,
        observer: &dyn Observer,
        mut take: impl FnMut(String, Result<(Instance, Solved)>) -> Result<()>,
    ) -> Result<()> {
        let own = if corpus.size == Some(1) { options.clone() } else { pool::one_thread(options) };
        observer.begin(0, corpus.size);
        let job = |Case { label, instance, .. }| {
            let solve = |instance| {
                self.run(&instance, &own, &()).with_context(|| label.clone()).map(|solved| (instance, solved))
            };
            (instance.and_then(solve), label)
        };
        pool::in_order(corpus.take_while(|_| !options.interrupted()), options, job, |(solved, label)| {
            observer.advance();
            take(label, solved).map(ControlFlow::Continue)
        })
    }
}
