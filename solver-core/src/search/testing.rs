//! What the unit tests share: small instances with known optima, and a way to run one strategy by itself.

#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../../../solver-check/tests/brute_force/mod.rs"]
mod brute_force;

use super::engine::budget::Budget;
use super::engine::incumbent::Incumbent;
use super::engine::reason::Reason;
use super::engine::strategy::{Aim, Searcher};
use super::model::Model;
use super::portfolio;
use super::relaxation::Grain;
use super::shared::Shared;
use super::task::{Pins, Task};
use super::tree::Tree;
use crate::network::{
    Network, RouteOptions, Routing, Sizes, adversarial_band, adversarial_choices, adversarial_instance, random_traffic,
    route,
};
use crate::{Answer, INSTANCE_VERSION, Instance, Method, Options, check_solution};
pub use brute_force::least_cost;
use std::num::NonZeroUsize;

pub fn instance(file: serde_json::Value) -> Instance {
    Instance::from_json_up_to(&file.to_string(), INSTANCE_VERSION).unwrap()
}

pub fn model_of(instance: &Instance) -> Model {
    Task::new(instance, &mut Budget::unlimited()).model
}

pub fn with_fixed_routes(seed: u64) -> Instance {
    adversarial_instance(7, 1, seed)
}

pub fn with_choices(seed: u64) -> Instance {
    adversarial_choices(6, 1, seed.is_multiple_of(2), seed)
}

/// Under any objective.
pub fn in_a_band(seed: u64) -> Instance {
    adversarial_band(&adversarial_choices(5, 1, seed.is_multiple_of(2), seed), None, seed).unwrap()
}

/// With windows, under the objective `moves`.
pub fn with_homes(seed: u64) -> Instance {
    adversarial_band(&adversarial_choices(5, 1, seed.is_multiple_of(2), seed), Some(crate::Objective::Moves), seed)
        .unwrap()
}

/// Free demands between random pairs of a ring's nodes.
pub fn on_a_ring(nodes: usize, widths: Sizes, count: usize, seed: u64) -> Instance {
    let ring = Network::ring(nodes).unwrap();
    let mut options = RouteOptions::default();
    options.routing = Routing::Any;
    route(&ring, &random_traffic(&ring, &widths, Some(count), false, seed).unwrap(), &options).unwrap().instance
}

/// A search that has only first fit's allocation, and the bound 0.
pub struct Run<'a> {
    task: &'a Task<'a>,
    pub shared: &'a Shared<'a>,
    pub incumbent: &'a Incumbent<'a>,
}

impl Run<'_> {
    /// Lets `strategy` alone work for about `steps`, or until the incumbent is settled.
    pub fn work(&self, mut strategy: impl Searcher, steps: u64) {
        let budget = &mut Budget::unlimited();
        while !self.incumbent.settled() && budget.within(steps) {
            strategy.advance(self.incumbent, budget, budget.work() + 100_000);
            budget.spend(1_000);
        }
    }

    /// Solves the first relaxation, on which some strategies wait, and keeps all else that came of it apart.
    pub fn solve_root(&self) {
        let budget = &mut Budget::unlimited();
        let aside = first_incumbent(self.task);
        let mut tree = Tree::new(self.shared, Aim::Bound, Grain::Loads, 0);
        while self.shared.root().is_none() && !aside.settled() {
            tree.advance(&aside, budget, budget.work() + 1);
        }
    }

    /// The cost of the best allocation, by the checker.
    pub fn cost(&self) -> Option<u64> {
        let instance = self.task.instance;
        let mut answer = Answer::new(instance, Vec::new());
        self.task.take_allocation(&mut answer, &self.incumbent.best().allocation);
        (!answer.starts.is_empty()).then(|| check_solution(instance, &answer.choices, &answer.starts).unwrap().cost)
    }

    /// The bound as a cost. `None` if it shows that there is no allocation.
    pub fn bound(&self) -> Option<u64> {
        self.task.cost(self.incumbent.bound())
    }
}

fn first_incumbent(task: &Task) -> Incumbent<'static> {
    let mut options = Options::default();
    options.threads = NonZeroUsize::new(1);
    let allocation = task.first_fit(&task.model.input_order(), None, &mut Budget::unlimited());
    Incumbent::new(&task.model, allocation, 0, Reason::Search, task.settings(&options))
}

/// `None` if the instance has pins, or is decided before any strategy would run.
pub fn run<T>(instance: &Instance, test: impl FnOnce(&Run) -> T) -> Option<T> {
    let budget = &mut Budget::unlimited();
    let mut task = Task::new(instance, budget);
    let is_open = !task.has_stranded_demand() && !task.model.demands.is_empty() && task.has_own_goal();
    if !is_open || !matches!(task.pins(), Pins::None) {
        return None;
    }
    task.list_few_paths(budget);
    let shared = Shared::new(&task.model, Method::Auto, portfolio::search);
    Some(test(&Run { task: &task, shared: &shared, incumbent: &first_incumbent(&task) }))
}

/// Asserts that `work` finds and proves the optimum of each instance, or that it has no allocation.
pub fn assert_is_exact(draw: fn(u64) -> Instance, work: impl Fn(&Run)) {
    let mut improved = 0;
    for (seed, instance) in (0..200).map(|seed| (seed, draw(seed))) {
        run(&instance, |run| {
            let first = run.cost();
            work(run);
            let least = least_cost(&instance);
            assert_eq!((run.cost(), run.bound()), (least, least), "{seed}");
            improved += u32::from(first != least);
        });
    }
    assert!(improved >= 10, "first fit missed only {improved} optima");
}

/// Asserts that `work` finds at least `percent` of the optima that first fit misses, and leaves the bound true.
pub fn assert_finds_optima(percent: u32, draw: fn(u64) -> Instance, work: impl Fn(&Run)) {
    let mut missed = 0;
    let mut found = 0;
    for (seed, instance) in (0..200).map(|seed| (seed, draw(seed))) {
        let Some(least) = least_cost(&instance) else { continue };
        run(&instance, |run| {
            if run.cost() != Some(least) {
                run.incumbent.refute(run.task.value_within(least).unwrap() - 1);
                work(run);
                assert_eq!(run.bound(), Some(least), "{seed}");
                missed += 1;
                found += u32::from(run.cost() == Some(least));
            }
        });
    }
    assert!(missed >= 10 && 100 * found >= percent * missed, "it found {found} of {missed}");
}
