//! Instances that only one strategy settles. The limits are counted steps, so no test depends on the clock.

use crate::support::{one_thread, routed_at_random};
use serde_json::{Value, json};
use solver_core::network::{Network, Routing, Sizes};
use solver_core::{INSTANCE_VERSION, Instance, Method, Status, solve};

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

/// Each route of a random instance, also at half its width for a higher price, in a band that is too small for the wide ones.
fn with_prices(seed: u64, band: u64) -> Instance {
    let plain = routed_at_random(&Network::nsfnet(), &Sizes::uniform(), None, Routing::Choose, seed);
    let modes = |route: &Value| {
        let slots = route["slots"].as_u64().unwrap();
        [(slots, 2 * slots), (slots.div_ceil(2), 3 * slots)]
            .map(|(slots, cost)| json!({"slots": slots, "links": route["links"], "cost": cost}))
    };
    let priced =
        |demand: &Value| json!({"routes": Vec::from_iter(demand["routes"].as_array().unwrap().iter().flat_map(modes))});
    let plain: Value = serde_json::to_value(&plain).unwrap();
    let demands = Vec::from_iter(plain["demands"].as_array().unwrap().iter().map(priced));
    Instance::from_json_up_to(
        &json!({"objective": "cost", "band": band, "demands": demands}).to_string(),
        INSTANCE_VERSION,
    )
    .unwrap()
}

#[test]
fn rerouting_finds_the_cheapest_modes_that_can_be_packed() {
    for (seed, optimum) in [(11, 1_278), (19, 1_458)] {
        assert_eq!(proved_optimum(&with_prices(seed, 70), 1_000_000_000), optimum, "{seed}");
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
