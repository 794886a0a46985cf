//! Least blocking among very many demands: cuts the band into slices, and deals each a like part of the demands.
//!
//! A move of the ejection search looks at each start, so it is far cheaper within a slice. The demands that one slice
//! blocks are tried in others. The relaxation of a like sample gives the prices of the links, and a bound on the whole.

mod deal;

pub(crate) use deal::{Deal, count};

use super::ejection::{Ejection, Tuning};
use crate::Method;
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::{Placement, allocate};
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::reason::Reason;
use crate::search::engine::strategy::Searcher;
use crate::search::model::{Allocation, Demand, Model};
use crate::search::relaxation::balance::post_bound;
use crate::search::relaxation::{Duals, Feasibility, Grain, Pricing, Relaxation, Restrictions};
use crate::search::shared::{RootSolution, Shared};
use deal::{Slice, blocked};
use solver_inputs::Random;
use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};

/// The steps for each demand on the first visit to a slice. They double with each visit, up to so many times.
const FIRST_STEPS: u64 = 12_000;
const MOST_DOUBLINGS: u32 = 5;
/// The steps for each demand of the whole between two offers, each of which copies it.
const STEPS_BETWEEN_OFFERS: u64 = 500;

/// Each demand that is worth its cheapest option at these duals takes that, the largest first. The others fill the gaps.
fn first_allocation(model: &Model, duals: &Duals, budget: &mut Budget) -> Allocation {
    let rows = duals.whole();
    let mut pricing = Pricing::new(model, &rows, None);
    let mut routed = model.clone();
    for d in model.by_source().into_iter().map(|d| d as usize) {
        pricing.cheapest(d, &Restrictions::default(), budget);
        let path = pricing.cheapest_path(d, &Restrictions::default());
        let options = model.demands[d].listed().chain(&path);
        let cheapest = options.min_by_key(|option| pricing.at_start(d, option, 0, budget));
        routed.demands[d] = Demand { options: Vec::from_iter(cheapest.cloned()), free: None };
    }
    let mut order = routed.input_order();
    order.sort_by_key(|&d| {
        let option = &routed.demands[d as usize].options[0];
        Reverse(option.width * option.links.len() as i64)
    });
    let mut placements = Placement::all_of(allocate(&routed, Vec::new(), &order, budget));
    placements.retain(|placement| !placement.option.is_blocked());
    allocate(model, placements, &model.most_valuable_first(), budget)
}

pub(crate) struct Slices<'a> {
    shared: &'a Shared<'a>,
    /// `None` until the first turn on any thread.
    deal: Arc<Mutex<Option<Deal>>>,
    random: Random,
    /// The count of steps at which it offers the whole next.
    next_offer: u64,
}

impl<'a> Slices<'a> {
    pub fn new(shared: &'a Shared<'a>, deal: Arc<Mutex<Option<Deal>>>, seed: u64) -> Self {
        Self { shared, deal, random: Random::new(seed), next_offer: 0 }
    }

    fn with_deal<T>(&mut self, budget: &mut Budget, work: impl FnOnce(&mut Deal, &mut Random) -> T) -> T {
        let mut deal = self.deal.lock().unwrap_or_else(PoisonError::into_inner);
        work(deal.get_or_insert_with(|| Deal::new(self.shared.model, budget)), &mut self.random)
    }

    fn model_of(&self, slice: &Slice) -> Model {
        let whole = self.shared.model;
        let demands = Vec::from_iter(slice.demands.iter().map(|&d| whole.demands[d].clone()));
        let ceiling = demands.iter().map(|demand| blocked(demand).cost).sum();
        Model { demands, band: slice.height, goal: whole.goal, ..whole.with_only(std::iter::empty(), ceiling) }
    }

    /// Solves the relaxation of a sample, whose duals then steer the slices and bound the whole.
    fn appraise(&mut self, sample: &Slice, incumbent: &Incumbent, budget: &mut Budget) {
        let model = self.model_of(sample);
        let mut relaxation = Relaxation::new(&model, Grain::Loads, model.target(0), &[], self.random.bits(), budget);
        if !matches!(relaxation.solve(true, budget, u64::MAX), Feasibility::Paused) {
            let duals = relaxation.duals();
            post_bound(self.shared.model, &duals, incumbent, budget);
            // The duals stand in for those of the root, which may come late or never. That also holds the tree back.
            let root = &mut self.shared.learned().root;
            if root.as_ref().is_none_or(|root| root.options.is_empty()) {
                *root = Some(Arc::new(RootSolution { options: Vec::new(), duals }));
            }
        }
    }

    fn visit(
        &mut self,
        slice: &Slice,
        allocation: Allocation,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> Allocation {
        let model = self.model_of(slice);
        budget.spend(500 * model.len());
        let seed = self.random.bits();
        let own = Incumbent::new(&model, allocation, 0, Reason::Given, incumbent.settings.nested(seed, None));
        if slice.visits == 0 {
            own.offer(first_allocation(&model, &self.shared.duals(incumbent), budget));
        }
        let shared = Shared::new(&model, Method::Auto, self.shared.search);
        shared.learned().root = self.shared.root();
        let mut ejection = Ejection::tuned(&shared, Tuning::IN_A_SLICE, seed);
        let end = budget.work() + (FIRST_STEPS << slice.visits.min(MOST_DOUBLINGS)) * model.len() as u64;
        while !own.settled() && budget.within(end) {
            ejection.advance(&own, budget, end);
            budget.spend(10 * model.len());
        }
        own.into_best().allocation
    }
}

impl Searcher for Slices<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        if let Some(sample) = self.with_deal(budget, |deal, _| deal.samples.pop()) {
            return self.appraise(&sample, incumbent, budget);
        }
        // Another thread may still be appraising the first sample.
        let next = self.shared.root().and_then(|_| self.with_deal(budget, Deal::take));
        let Some((slice, allocation)) = next else { return };
        let allocation = self.visit(&slice, allocation, incumbent, budget);
        self.with_deal(budget, |deal, _| deal.put_back(slice, allocation));
        if budget.work() >= self.next_offer || budget.stopped() {
            self.next_offer = budget.work() + STEPS_BETWEEN_OFFERS * self.shared.model.len() as u64;
            incumbent.offer(self.with_deal(budget, |deal, _| deal.whole.clone()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::{Network, RouteOptions, Routing, Sizes, random_traffic, route};
    use crate::search::testing::run;

    #[test]
    fn it_comes_near_to_its_own_bound_on_many_demands() {
        let network = Network::nsfnet();
        let mut options = RouteOptions::default();
        options.routing = Routing::Any;
        options.objective = Some(crate::Objective::Blocked);
        options.band = Some(700);
        let traffic = random_traffic(&network, &Sizes::Widths(1, 6), Some(3_100), false, 1).unwrap();
        run(&route(&network, &traffic, &options).unwrap().instance, |run| {
            assert_eq!(count(run.shared.model), 3);
            run.work(Slices::new(run.shared, Arc::default(), 0), 300_000_000);
            let [bound, cost] = [run.bound(), run.cost()].map(Option::unwrap);
            assert!(bound <= cost && 100 * (cost - bound) < 4 * (3_100 - bound), "{bound} {cost}");
        })
        .unwrap();
    }
}
