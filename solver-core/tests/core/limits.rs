//! Stopping, repeating, and sizes at the edge.

use crate::support::{fixture, instance, one_thread, routed_at_random};
use solver_core::network::{Network, Routing, Sizes};
use solver_core::{Demand, Instance, Method, Options, Status, solve};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const SEARCHES: [Method; 3] = [Method::RsapPaper, Method::Rsap, Method::Auto];

/// Far more work than any test here allows.
fn hard() -> Instance {
    level_ring(25)
}

fn level_ring(nodes: usize) -> Instance {
    routed_at_random(&Network::ring(nodes).unwrap(), &Sizes::Widths(2, 12), None, Routing::Balanced, 1)
}

fn stopping_options() -> [Options; 3] {
    let mut options = [one_thread(), one_thread(), one_thread()];
    options[0].time_limit = Duration::ZERO;
    options[1].work_limit = Some(1_000_000);
    options[2].interrupt = Some(Arc::new(AtomicBool::new(true)));
    options
}

#[test]
fn a_stopped_search_keeps_its_allocation_and_proves_nothing() {
    let instance = hard();
    for method in SEARCHES {
        for mut options in stopping_options() {
            let outcome = solve(&instance, method, &options).unwrap();
            assert_eq!(outcome.status, Status::Feasible);
            options.capacity = Some(outcome.lower_bound);
            let outcome = solve(&instance, method, &options).unwrap();
            assert_eq!((outcome.status, outcome.starts), (Status::Unknown, None));
        }
    }
}

#[test]
fn one_thread_and_a_seed_repeat_a_run() {
    let starts = |seed| {
        let mut options = one_thread();
        options.work_limit = Some(30_000_000);
        options.seed = seed;
        solve(&hard(), Method::Auto, &options).unwrap().starts
    };
    assert_eq!(starts(5), starts(5));
    assert_ne!(starts(5), starts(6));
}

#[test]
fn local_search_ends_within_one_percent_of_the_bound_on_a_level_ring() {
    let mut options = one_thread();
    options.work_limit = Some(1_000_000_000);
    let outcome = solve(&level_ring(23), Method::Auto, &options).unwrap();
    assert!(100 * outcome.makespan.unwrap() <= 101 * outcome.lower_bound, "{:?}", outcome.makespan);
}

#[test]
fn many_free_demands_of_several_widths_end_near_the_bound() {
    let instance = routed_at_random(&Network::ring(30).unwrap(), &Sizes::Widths(3, 5), Some(900), Routing::Any, 1);
    let mut options = one_thread();
    options.work_limit = Some(700_000_000);
    let outcome = solve(&instance, Method::Auto, &options).unwrap();
    assert!(100 * outcome.makespan.unwrap() <= 103 * outcome.lower_bound, "{:?}", outcome.makespan);
}

#[test]
fn progress_ends_at_the_outcome() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let mut options = one_thread();
    let sink = seen.clone();
    options.on_progress(move |now| sink.lock().unwrap().push((now.lower_bound, now.makespan)));
    let outcome = solve(&fixture("lff-above-optimum"), Method::Rsap, &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen[0].1 > outcome.lower_bound);
    assert_eq!(seen.last(), Some(&(outcome.lower_bound, outcome.lower_bound)));
}

#[test]
fn two_hundred_thousand_demands_need_no_deep_stack() {
    // An odd ring: LFF misses the load bound, so each method has to search, and `rsap-paper` to descend.
    const COUNT: usize = 200_001;
    let demands = (0..COUNT).map(|d| Demand::new(d.to_string(), 1, [d, (d + 1) % COUNT].map(|link| link.to_string())));
    let instance = Instance::new(demands.collect(), 0).unwrap();
    let run = move || {
        let mut options = one_thread();
        options.work_limit = Some(100_000_000);
        SEARCHES.map(|method| solve(&instance, method, &options).unwrap().makespan)
    };
    assert_eq!(std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap(), [Some(3); 3]);
}

#[test]
fn huge_widths_without_a_common_factor_cost_no_more_than_small_ones() {
    const G: u64 = 1_000_000_000;
    let five_cycle = instance(&[(G, "ab"), (G + 1, "bc"), (G + 3, "cd"), (G + 7, "de"), (G + 2, "ea")], 0);
    let mut options = one_thread();
    options.work_limit = Some(100_000_000);
    for method in SEARCHES {
        // Some three neighbours in a row must be stacked, and these are the narrowest.
        let outcome = solve(&five_cycle, method, &options).unwrap();
        assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(3 * G + 3)), "{method:?}");
    }
}

#[test]
fn bounds_beyond_three_links_are_found_among_many_demands() {
    // At most two demands of a five-cycle can use one slot.
    let routes = ["ab", "bc", "cd", "de", "ea"].into_iter().cycle().take(5_000);
    let instance = instance(&routes.map(|route| (1, route)).collect::<Vec<_>>(), 0);
    let mut options = one_thread();
    options.work_limit = Some(20_000_000);
    assert_eq!(solve(&instance, Method::Auto, &options).unwrap().lower_bound, 5_000 / 2);
}
