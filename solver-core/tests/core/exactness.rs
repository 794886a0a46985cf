//! Seeded comparisons with a brute force that knows nothing of first fit.

use crate::brute_force;
use crate::support::{exact_methods, instance, one_thread};
use solver_core::network::adversarial_instance;
use solver_core::{Demand, Evidence, Instance, Method, Options, Rule, Status, find_core, solve};
use std::num::NonZeroUsize;

/// The rules whose bit is set in `off` are switched off.
fn without(off: u64) -> Options {
    let mut options = one_thread();
    for (_, &rule) in Rule::ALL.iter().enumerate().filter(|(bit, _)| off >> bit & 1 == 1) {
        options.disable(rule);
    }
    options
}

fn with_twins(instance: Instance) -> Instance {
    let twin = |demand: &Demand| Demand::new(format!("{}'", demand.id), demand.slots, demand.links.clone());
    let demands = instance.demands().iter().flat_map(|demand| [demand.clone(), twin(demand)]);
    Instance::new(demands.collect(), instance.guard_slots()).unwrap()
}

#[track_caller]
fn assert_proves(instance: &Instance, method: Method, options: &Options, optimum: u64) {
    let outcome = solve(instance, method, options).unwrap();
    assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(optimum)), "{:?}", instance.name());
}

#[track_caller]
fn assert_capacities(instance: &Instance, method: Method, options: Options, optimum: u64) {
    let label = instance.name().unwrap();
    brute_force::assert_capacities(label, options, optimum, |options| solve(instance, method, options).unwrap());
}

#[test]
fn each_exact_method_equals_brute_force() {
    let mut above_load_bound = 0;
    for seed in 0..1_000 {
        let instance = adversarial_instance(7, 2, seed);
        let optimum = brute_force::optimum(&instance);
        above_load_bound += u32::from(optimum > instance.load_bound());
        for method in exact_methods().chain([Method::RsapPaper]) {
            assert_proves(&instance, method, &one_thread(), optimum);
            assert_capacities(&instance, method, one_thread(), optimum);
        }
    }
    assert!(above_load_bound > 200, "only {above_load_bound} instances need more than the load bound");
}

#[test]
fn each_combination_of_rules_equals_brute_force() {
    let needs_search =
        |instance: &Instance| solve(instance, Method::Lff, &one_thread()).unwrap().status != Status::Optimal;
    for instance in (0..).map(|seed| adversarial_instance(7, 2, seed)).filter(needs_search).take(30) {
        let optimum = brute_force::optimum(&instance);
        for off in 0..1 << Rule::ALL.len() {
            for threads in [1, 3] {
                let mut options = without(off);
                options.threads = NonZeroUsize::new(threads);
                options.seed = off;
                assert_proves(&instance, Method::Rsap, &options, optimum);
                assert_capacities(&instance, Method::Auto, options, optimum);
            }
        }
    }
}

/// These are too large for brute force, and large enough for restarts, nogoods and threads to start.
#[test]
fn no_combination_of_rules_proves_a_bound_above_an_allocation() {
    let mut proofs = 0;
    for seed in 0..1_024 {
        let instance = adversarial_instance(22, 2, seed);
        let run = |mut options: Options| {
            options.work_limit = Some(5_000_000);
            options.seed = seed;
            options.threads = NonZeroUsize::new(1 + (seed >> Rule::ALL.len()) as usize % 2);
            solve(&instance, Method::Rsap, &options).unwrap()
        };
        let full = run(one_thread());
        let reduced = run(without(seed));
        assert!(full.lower_bound.max(reduced.lower_bound) <= full.makespan.min(reduced.makespan).unwrap(), "{seed}");
        proofs +=
            u32::from(reduced.status == Status::Optimal && !matches!(reduced.certificate.kind(), "link" | "clique"));
    }
    assert!(proofs > 100, "only {proofs} proofs went beyond a clique");
}

/// A switch that changed nothing would make the tests above empty.
#[test]
fn each_rule_proves_more_within_a_fixed_effort() {
    let proved = |off: u64| {
        let mut options = without(off);
        options.work_limit = Some(1_000_000);
        let optimal = |&seed: &u64| {
            solve(&with_twins(adversarial_instance(8, 0, seed)), Method::Rsap, &options).unwrap().status
                == Status::Optimal
        };
        (0..400).filter(optimal).count()
    };
    // A nogood is what a backjump finds, so each rule is tried with and without on top of that one.
    let bit = |rule: Rule| 1 << Rule::ALL.iter().position(|&other| other == rule).unwrap();
    let base = ((1 << Rule::ALL.len()) - 1) ^ bit(Rule::Backjump);
    for &rule in Rule::ALL {
        let on = proved(base & !bit(rule));
        let off = proved(base | bit(rule));
        assert!(on > off, "{rule:?}: {on} are proved with it, and {off} without");
    }
}

#[test]
fn a_core_alone_needs_the_bound_and_each_of_its_demands() {
    let mut cores = 0;
    for seed in 0..600 {
        let instance = adversarial_instance(8, 1, seed);
        let mut outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        let by_search = matches!(outcome.certificate.kind(), "search" | "odd-set" | "crowd");
        assert_eq!(find_core(&instance, &mut outcome, &one_thread()), by_search);
        let Evidence::Core(core) = outcome.certificate.check(&instance, outcome.lower_bound).unwrap() else { continue };
        cores += 1;
        assert_eq!(brute_force::optimum(&core), outcome.lower_bound);
        for dropped in 0..core.demands().len() {
            let mut rest = core.demands().to_vec();
            rest.remove(dropped);
            assert!(brute_force::optimum(&Instance::new(rest, core.guard_slots()).unwrap()) < outcome.lower_bound);
        }
    }
    assert!(cores > 20, "only {cores} cores");
}

/// Whether demand `d` may start at `start`, given the starts of the first demands.
fn is_free(instance: &Instance, starts: &[u64], d: usize, start: u64) -> bool {
    let reach = |d: usize| instance.demands()[d].slots + instance.guard_slots();
    let share_a_link = |other: usize| instance.routes()[d].iter().any(|link| instance.routes()[other].contains(link));
    starts
        .iter()
        .zip(0..)
        .all(|(&at, other)| at + reach(other) <= start || start + reach(d) <= at || !share_a_link(other))
}

#[test]
fn first_fit_equals_a_slot_by_slot_scan() {
    // The factors make demands that lie within a word, span words, and are kept as runs.
    for (seed, factor) in (0..300).zip([1, 23, 700].into_iter().cycle()) {
        let mut demands = adversarial_instance(40, 0, seed).demands().to_vec();
        for (demand, index) in demands.iter_mut().zip(0..) {
            demand.slots = demand.slots * factor + index % 2;
        }
        let instance = Instance::new(demands, seed % 3).unwrap();
        let mut expected: Vec<u64> = Vec::new();
        for d in 0..instance.demands().len() {
            expected.push((0..).find(|&start| is_free(&instance, &expected, d, start)).unwrap());
        }
        assert_eq!(solve(&instance, Method::FirstFit, &one_thread()).unwrap().starts.unwrap(), expected);
    }
}

#[test]
fn lff_breaks_ties_in_input_order() {
    let instance = instance(&[(1, "a"), (2, "a"), (2, "a"), (1, "a")], 0);
    assert_eq!(solve(&instance, Method::Lff, &one_thread()).unwrap().starts.unwrap(), [4, 0, 2, 5]);
}
