//! Instances that only one strategy settles. The limits are counted steps, so no test depends on the clock.

use crate::support::{one_thread, routed_at_random};
use solver_core::network::{Network, Routing, Sizes};
use solver_core::{Instance, Method, Status, solve};

fn proved_optimum(instance: &Instance, steps: u64) -> u64 {
    let mut options = one_thread();
    options.work_limit = Some(steps);
    let outcome = solve(instance, Method::Auto, &options).unwrap();
    assert_eq!(outcome.status, Status::Optimal, "{:?} over {}", outcome.makespan, outcome.lower_bound);
    outcome.lower_bound
}

#[test]
fn a_small_core_raises_the_bound_above_each_clique() {
    for (seed, optimum) in [(3_205_601_781_487_234, 144), (3_896_526_695_102_103, 136), (7_077_237_693_231_970, 125)] {
        let instance = routed_at_random(&Network::nsfnet(), &Sizes::high(), None, Routing::Shortest, seed);
        assert_eq!(proved_optimum(&instance, 1_000_000_000), optimum, "{seed}");
    }
}

#[test]
fn rerouting_finds_the_rare_routes_that_can_be_packed() {
    for (seed, optimum) in [(5_113_657_327_421_201, 91), (8_152_603_298_166_368, 95)] {
        let instance = routed_at_random(&Network::nsfnet(), &Sizes::uniform(), None, Routing::Choose, seed);
        assert_eq!(proved_optimum(&instance, 3_000_000_000), optimum, "{seed}");
    }
}

#[test]
fn free_demands_of_one_width_fill_a_ring_as_far_as_is_known_to_be_possible() {
    // All pairs on a ring of 2k + 1 nodes fit k (k + 1) / 2 slots, which is the load of each link.
    for k in [4, 7, 10] {
        let ring = Network::ring(2 * k as usize + 1).unwrap();
        for width in [1, 3] {
            let instance = routed_at_random(&ring, &Sizes::Widths(width, width), None, Routing::Any, 0);
            assert_eq!(proved_optimum(&instance, 1_000_000_000), width * k * (k + 1) / 2);
        }
    }
}
