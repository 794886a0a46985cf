//! `rsap`, `sat` and `auto`: cheap steps first, and then several strategies on all threads.

mod components;
mod scheduler;
mod table;
mod warm_up;

pub(crate) use warm_up::count;

use super::engine::budget::Budget;
use super::engine::incumbent::Incumbent;
use super::engine::strategy::{Aim, Strategy};
use super::model::{FixedRoutes, Goal, Model};
use super::relaxation::Grain;
use super::sat::Learning;
use super::shared::Shared;
use super::strategies::beam::Beam;
use super::strategies::colouring::ColouringBound;
use super::strategies::cores::Growth;
use super::strategies::ejection::Ejection;
use super::strategies::reorder::Reorder;
use super::strategies::router::{Rerouting, Router};
use super::strategies::rsap_probe::Probe;
use super::strategies::strata::Strata;
use super::strategies::wavelengths::Wavelengths;
use super::tree::Tree;
use crate::Method;
use scheduler::{Scheduler, Thread, run_threads};
use solver_inputs::Random;
pub(crate) use table::grains_for;
use table::{Kind, PORTFOLIO, Traits};
use warm_up::Findings;

/// Works until the incumbent is settled or the budget stops.
pub(crate) fn search(model: &Model, incumbent: &Incumbent, method: Method, budget: &mut Budget) {
    if incumbent.settled() {
        return;
    }
    // The optimum is the highest of the components' heights. A cost ties them together, since it is their sum.
    let components = if model.goal == Goal::Height { model.components() } else { Vec::new() };
    if components::are_worth_splitting(&components, incumbent) {
        components::search_each(model, &components, incumbent, budget, |part, incumbent, budget| {
            search_component(part, incumbent, method, budget);
        });
    } else {
        search_component(model, incumbent, method, budget);
    }
}

fn search_component(model: &Model, incumbent: &Incumbent, method: Method, outer: &mut Budget) {
    let mut budget = outer.until(&incumbent.settled);
    let mut random = Random::new(incumbent.settings.seed);
    let shared = Shared::new(model, method, search);
    let fixed = (!model.has_options_to_choose()).then(|| model.fixed_routes());
    let findings = match &fixed {
        Some(fixed) => warm_up::on_fixed_routes(fixed, incumbent, method != Method::Sat, &mut random, &mut budget),
        None => Findings::default(),
    };
    if method == Method::Sat && (fixed.is_none() || model.has_closed_starts()) {
        warm_up::on_choices(&shared, incumbent, &mut budget);
    }
    if !incumbent.settled() && !budget.stopped() {
        let traits = Traits::of(model, incumbent, method, findings.constraints.is_some());
        let factory = StrategyFactory {
            shared: &shared,
            fixed: fixed.as_ref(),
            findings,
            traits,
            incumbent,
            terminator: budget.clone(),
        };
        run_threads(incumbent, factory.traits.solo_steps(), &mut random, &mut budget, |thread, random| {
            factory.scheduler_for(thread, random)
        });
    }
    outer.catch_up(&budget);
}

/// All that strategies are made from.
struct StrategyFactory<'a> {
    shared: &'a Shared<'a>,
    fixed: Option<&'a FixedRoutes>,
    findings: Findings,
    traits: Traits,
    incumbent: &'a Incumbent<'a>,
    terminator: Budget<'a>,
}

impl<'a> StrategyFactory<'a> {
    fn scheduler_for(&self, thread: Thread, random: &mut Random) -> Scheduler<'a> {
        let mut scheduler = Scheduler::default();
        for entry in PORTFOLIO.iter().filter(|entry| entry.runs(&self.traits)) {
            let terms = entry.terms_on(thread);
            if terms.share > 0 {
                scheduler.add(terms, self.make(entry.kind, thread, random.bits()));
            }
        }
        scheduler
    }

    fn make(&self, kind: Kind, thread: Thread, seed: u64) -> Box<dyn Strategy + 'a> {
        let shared = self.shared;
        let model = self.shared.model;
        let method = self.traits.method;
        let fixed = || self.fixed.expect("the table asks for this strategy only on fixed routes");
        let constraints =
            || self.findings.constraints.clone().expect("the table asks for RSAP only where conflicts are listed");
        match kind {
            Kind::Rsap(aim) => Box::new(Probe::new(constraints(), aim, seed)),
            Kind::Cores => Box::new(Growth::new(fixed(), self.incumbent.settings.rules, seed)),
            Kind::Colouring => Box::new(ColouringBound::Waiting(fixed())),
            Kind::Reorder => Box::new(Reorder::new(fixed(), &self.findings.cliques, seed)),
            Kind::Beam => Box::new(Beam::new(fixed(), seed)),
            Kind::Tree(aim) => Box::new(Tree::new(shared, aim, Grain::Loads, seed)),
            Kind::SlotTree => Box::new(Tree::new(shared, Aim::Bound, Grain::Slots, seed)),
            Kind::HomeTree(aim) => Box::new(Tree::new(shared, aim, Grain::Homes, seed)),
            Kind::Router(aim) => Box::new(Router::new(shared, aim, seed)),
            Kind::Rerouting => Box::new(Rerouting::new(shared, seed)),
            Kind::Ejection => Box::new(Ejection::new(shared, seed)),
            Kind::Wavelengths => Box::new(Wavelengths::new(shared, seed)),
            Kind::Strata => Box::new(Strata::new(shared, seed)),
            Kind::Learning => {
                let variety = if method == Method::Sat { thread.number } else { thread.number / 2 };
                Box::new(Learning::new(model, method, self.terminator.clone(), variety as u64))
            }
        }
    }
}
