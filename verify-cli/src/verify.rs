//! Cross-checks RSAP against the ILP, or tests another solver, on many instances.

use crate::Observer;
use crate::cross_check::{Bounds, CrossCheck};
use crate::exit::Exit;
use crate::input::{Case, Corpus};
use crate::methods::{Formulation, Method, ilp};
use crate::outside::{Judgement, Solver};
use anyhow::Result;
use serde::Serialize;
use serde_json::{Map, Value, json};
use solver_core::Options;
use solver_inputs::Routing;

/// The settings of a verification.
#[derive(Default)]
#[non_exhaustive]
pub struct Verifying<'a> {
    /// The solver to test. Without one, RSAP is set against the ILP.
    pub solver: Option<&'a dyn Solver>,
    /// The integer program.
    pub formulation: Formulation,
    /// Whether the fixtures include those of version 3, with their bands, costs and modes.
    pub bands: bool,
}

/// The findings on all instances.
#[derive(Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// How many instances have each verdict.
    pub summary: Map<String, Value>,
    /// Of the solver's valid allocations, as a fraction of our bound.
    pub mean_gap: Option<f64>,
    /// For each instance its `name`, `verdict` and `reason`, and the bounds.
    pub instances: Vec<Value>,
    #[serde(skip)]
    pub(crate) exit: Exit,
}

impl Verification {
    /// Whether each instance was read and decided, and no answer is wrong.
    pub fn passed(&self) -> bool {
        self.exit == Exit::Done
    }
}

struct Examined {
    verdict: &'static str,
    exit: Exit,
    sentence: String,
    gap: Option<f64>,
    details: Value,
}

impl Verifying<'_> {
    /// The embedded fixtures. Another solver gets those with a choice of routes only if `routing` asks for them.
    pub fn fixtures<'c>(&self, routing: Option<Routing>) -> Corpus<'c> {
        let unasked = if self.solver.is_some() { Routing::Shortest } else { Routing::Any };
        Corpus::fixtures(routing.unwrap_or(unasked), self.bands)
    }

    /// Calls `each` with the verdict, the label and a sentence as each instance is done.
    pub fn run(
        &self,
        corpus: Corpus,
        options: &Options,
        observer: &dyn Observer,
        mut each: impl FnMut(&str, &str, &str) -> Result<()>,
    ) -> Result<Verification> {
        let mut all = Verification::default();
        let mut gaps = Vec::new();
        if self.solver.is_none() {
            ilp::require()?;
            all.summary.extend(["agree", "disagree", "undecided"].map(|verdict| (verdict.into(), 0.into())));
        }
        observer.begin(0, corpus.size);
        for case in corpus {
            observer.status(&case.label);
            let mut examined = self.examine(&case, options, observer)?;
            if options.interrupted() {
                observer.note(&format!("interrupted: {} and the rest are not verified", case.label));
                all.exit = all.exit.max(Exit::Undecided);
                break;
            }
            all.exit = all.exit.max(examined.exit);
            gaps.extend(examined.gap);
            let count = all.summary.entry(examined.verdict).or_insert(0.into());
            *count = (count.as_u64().unwrap_or(0) + 1).into();
            each(examined.verdict, &case.label, &examined.sentence)?;
            examined.details["name"] = case.label.into();
            all.instances.push(examined.details);
            observer.advance();
        }
        all.mean_gap = crate::compare::mean(gaps.into_iter());
        Ok(all)
    }

    fn examine(&self, case: &Case, options: &Options, observer: &dyn Observer) -> Result<Examined> {
        Ok(match (&case.instance, self.solver) {
            (Err(error), _) => {
                let reason = observer.describe(error);
                observer.note(&format!("error: {reason}"));
                let sentence = reason.strip_prefix(&format!("{}: ", case.label)).unwrap_or(&reason).to_owned();
                let details = json!({"verdict": "unreadable", "reason": reason});
                Examined { verdict: "unreadable", exit: Exit::BadInput, gap: None, details, sentence }
            }
            (Ok(instance), None) => {
                let check = CrossCheck::run(instance, self.formulation, options);
                let verdict = check.verdict.name();
                let exit = check.verdict.exit();
                Examined { verdict, exit, sentence: check.sentence(), gap: None, details: json!(check) }
            }
            (Ok(instance), Some(solver)) => {
                let reply = solver.run(instance, options)?;
                let judgement =
                    Judgement::new(instance, &reply, Bounds::of(&Method::AUTO.solve(instance, options)?), options);
                let verdict = judgement.verdict;
                let details = json!(judgement);
                Examined {
                    verdict: verdict.name(),
                    exit: verdict.exit(),
                    sentence: judgement.reason,
                    gap: judgement.gap,
                    details,
                }
            }
        })
    }
}
