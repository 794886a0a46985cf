//! `rsap`, `sat` and `auto`: cheap steps first, and then several strategies on all threads.

mod components;
mod scheduler;
mod table;
mod warm_up;

pub(crate) use warm_up::count;

use super::engine::budget::Budget;
use super::engine::incumbent::Incumbent;
use super::engine::stats::WARM_UP;
use super::engine::strategy::{Aim, Searcher};
use super::model::{FixedRoutes, Goal, Model};
use super::relaxation::Grain;
use super::sat::{Cases, Learning};
use super::shared::Shared;
use super::strategies::beam::Beam;
use super::strategies::colouring::ColouringBound;
use super::strategies::cores::Growth;
use super::strategies::ejection::Ejection;
use super::strategies::reorder::Reorder;
use super::strategies::rerouting::Rerouting;
use super::strategies::rsap_probe::Probe;
use super::strategies::slices::{Deal, Slices};
use super::strategies::strata::Strata;
use super::strategies::wavelengths::Wavelengths;
use super::tree::Tree;
use crate::{Method, Strategy};
use scheduler::{Scheduler, Thread, run_threads};
use solver_inputs::Random;
use std::sync::{Arc, Mutex};
use table::{PORTFOLIO, Traits};
pub(crate) use table::{check_completeness, grains_for};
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
    let findings = incumbent.settings.stats.turn(WARM_UP, &mut budget, |budget| {
        let findings = match &fixed {
            Some(fixed) => warm_up::on_fixed_routes(fixed, incumbent, method != Method::Sat, &mut random, budget),
            None => Findings::default(),
        };
        if method == Method::Sat && (fixed.is_none() || model.has_closed_starts()) {
            warm_up::on_choices(&shared, incumbent, budget);
        }
        findings
    });
    if !incumbent.settled() && !budget.stopped() {
        let traits = Traits::of(model, incumbent, method, findings.constraints.is_some());
        let factory = StrategyFactory {
            shared: &shared,
            fixed: fixed.as_ref(),
            findings,
            traits,
            incumbent,
            terminator: budget.clone(),
            deal: Arc::default(),
            cases: Arc::default(),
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
    /// What the threads' slices share, and what their clause learning does.
    deal: Arc<Mutex<Option<Deal>>>,
    cases: Arc<Cases>,
}

impl<'a> StrategyFactory<'a> {
    fn scheduler_for(&self, thread: Thread, random: &mut Random) -> Scheduler<'a> {
        let mut scheduler = Scheduler::default();
        for entry in PORTFOLIO.iter().filter(|entry| entry.runs(&self.traits)) {
            let terms = entry.terms_on(thread);
            if terms.share > 0 {
                scheduler.add(terms, self.make(entry.strategy, thread, random.bits()));
            }
        }
        scheduler
    }

    fn make(&self, strategy: Strategy, thread: Thread, seed: u64) -> Box<dyn Searcher + 'a> {
        let shared = self.shared;
        let model = self.shared.model;
        let method = self.traits.method;
        let fixed = || self.fixed.expect("the table asks for this strategy only on fixed routes");
        let constraints =
            || self.findings.constraints.clone().expect("the table asks for RSAP only where conflicts are listed");
        let grain = self.traits.grains[0];
        match strategy {
            Strategy::Rsap => Box::new(Probe::new(constraints(), Aim::Bound, seed)),
            Strategy::RsapBetween => Box::new(Probe::new(constraints(), Aim::Between, seed)),
            Strategy::Cores => Box::new(Growth::new(fixed(), self.incumbent.settings.rules, seed)),
            Strategy::Colouring => Box::new(ColouringBound::Waiting(fixed())),
            Strategy::Reorder => Box::new(Reorder::new(fixed(), &self.findings.cliques, seed)),
            Strategy::Beam => Box::new(Beam::new(fixed(), seed)),
            Strategy::Tree => Box::new(Tree::new(shared, Aim::Bound, grain, seed)),
            Strategy::TreeBetween => Box::new(Tree::new(shared, Aim::Between, grain, seed)),
            Strategy::SlotTree => Box::new(Tree::new(shared, Aim::Bound, Grain::Slots, seed)),
            Strategy::Rerouting => Box::new(Rerouting::new(shared, seed)),
            Strategy::Ejection => Box::new(Ejection::new(shared, seed)),
            Strategy::Wavelengths => {
                let goes_round = thread.is_alone || thread.number % 2 == 1;
                Box::new(Wavelengths::new(shared, goes_round, seed))
            }
            Strategy::Strata => Box::new(Strata::new(shared, seed)),
            Strategy::Slices => Box::new(Slices::new(shared, self.deal.clone(), seed)),
            Strategy::Clauses => {
                Box::new(Learning::new(model, method, self.terminator.clone(), self.cases.clone(), thread.number))
            }
            _ => unreachable!("the table has no other strategy"),
        }
    }
}
