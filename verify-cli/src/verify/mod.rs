//! Cross-checks `rsap` against the ILP, or tests another solver, on many instances.

use crate::gap::{Gap, MeanGap};
use solver_core::{Instance, Objective};
mod sent;

pub use sent::Sent;

use crate::cross_check::{Bounds, CrossCheck};
use crate::exit::Exit;
use crate::input::{Case, Corpus};
use crate::methods::{Formulation, Method, ilp};
use crate::outside::{Judgement, Solver};
use crate::{Hunting, Observer, Routes};
use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::{Map, Value, json};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::Options;
use solver_inputs::{Routing, WARNING};

/// The seeded instances that join the fixtures of an objective. They are the first that `hunt` would try, so they are
/// tiny and crowded, and meet the edges of the band, of occupied slots and of guards in many ways.
const DRAWN_FOR_AN_OBJECTIVE: u64 = 60;

/// The settings of a verification.
#[derive(Default)]
#[non_exhaustive]
pub struct Verifying<'a> {
    /// The solver to test. Without one, `rsap` is set against the ILP.
    pub solver: Option<&'a dyn Solver>,
    /// The integer program.
    pub formulation: Formulation,
    /// Whether the fixtures include those of version 3, with their bands, costs and modes.
    pub bands: bool,
    /// Whether the fixtures include those of version 3 and also those of version 4, with their windows, prices and
    /// moves.
    pub windows: bool,
}

/// The findings on all instances.
#[derive(Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// What the instances were.
    pub sent: Sent,
    /// How many instances have each verdict.
    pub summary: Map<String, Value>,
    /// The mean gap of the solver's valid allocations. Each gap is a share of our bound, or under `blocked` and `moves`
    /// a share of the most value that may be served or may stay.
    pub mean_gap: Option<f64>,
    /// The mean gap in the objective's own unit, if all instances have the same objective.
    pub mean_absolute_gap: Option<f64>,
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
    gap: Option<(Objective, Gap)>,
    details: Value,
}

impl Verifying<'_> {
    /// The embedded fixtures. Another solver gets those with a choice of routes only if `routing` asks for them.
    #[deprecated(note = "use `Verifying::built_in`")]
    pub fn fixtures<'c>(&self, routing: Option<Routing>) -> Corpus<'c> {
        self.built_in(&Routes { routing, ..Routes::default() }, &())
    }

    /// Returns the built-in instances, which need no file. An outside solver gets instances with a choice of routes
    /// only if `routes` has such a routing, or an objective that is a sum over routes. If `routes` has an objective,
    /// the instances are the fixtures of that objective and some seeded instances.
    pub fn built_in<'c>(&self, routes: &Routes, observer: &dyn Observer) -> Corpus<'c> {
        let &Routes { routing, objective, .. } = routes;
        if *routes != (Routes { routing, objective, ..Routes::default() }) {
            observer.tell(&message!(
                "{WARNING}the fixtures have their own networks and bands, so only {} and {} apply to them",
                setting("routing"),
                setting("objective")
            ));
        }
        let routing = routing.unwrap_or(match objective {
            _ if self.solver.is_none() => Routing::Any,
            // On fixed routes each allocation has the same cost, so the objective would not be tested.
            Some(objective) if objective.charges_links() || objective == Objective::Cost => Routing::Choose,
            _ => Routing::Shortest,
        });
        let has_windows = self.windows || matches!(objective, Some(Objective::Cost | Objective::Moves));
        let has_bands =
            self.bands || has_windows || objective.is_some_and(|objective| objective != Objective::Makespan);
        let is_wanted = |instance: &Instance| {
            objective.is_none_or(|objective| instance.objective() == objective)
                && (has_bands || instance.is_basic())
                && (has_windows || instance.version() < 4)
        };
        let mut cases =
            Vec::from_iter(Corpus::fixtures(routing).filter(|case| case.instance.as_ref().map_or(true, is_wanted)));
        if let Some(name) = objective.map(Objective::name) {
            let hunting = Hunting {
                objective: objective.filter(|_| has_bands),
                windows: self.windows,
                routing,
                ..Hunting::default()
            };
            let drawn =
                |number| Case::new(format!("drawn/{name}-{number}"), hunting.instance(number, &Options::default()));
            cases.extend((0..DRAWN_FOR_AN_OBJECTIVE).map(drawn));
        }
        Corpus::new(Some(cases.len() as u64), cases.into_iter())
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
            if let Ok(instance) = &case.instance {
                all.sent.add(instance);
            }
            let count = all.summary.entry(examined.verdict).or_insert(0.into());
            *count = (count.as_u64().unwrap_or(0) + 1).into();
            each(examined.verdict, &case.label, &examined.sentence)?;
            examined.details["name"] = case.label.into();
            all.instances.push(examined.details);
            observer.advance();
        }
        ensure!(!all.instances.is_empty() || options.interrupted(), "there is no instance to verify");
        let means = MeanGap::of(&gaps);
        all.mean_gap = means.relative;
        all.mean_absolute_gap = means.absolute;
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
                    gap: judgement
                        .absolute_gap
                        .map(|absolute| (instance.objective(), Gap { absolute, relative: judgement.gap })),
                    details,
                }
            }
        })
    }
}
