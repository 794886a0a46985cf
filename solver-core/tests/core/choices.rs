//! Demands that choose their routes: each method against brute force, the checker, and the file format.

use crate::brute_force;
use crate::support::{assert_mentions, exact_methods, fixture, one_thread};
use solver_core::network::{
    Document, Network, Role, RouteOptions, Routing, Sizes, adversarial_choices, random_traffic, route,
};
use solver_core::{Choice, Evidence, Instance, Method, ResultFile, Status, check_allocation, check_routes, solve};
use std::num::NonZeroUsize;

#[test]
fn each_method_agrees_with_brute_force_on_mixed_instances() {
    let mut lff_misses = 0;
    let mut free = 0;
    let mut listed = 0;
    for seed in 0..600 {
        let instance = adversarial_choices(6, 1, seed % 2 == 0, seed);
        let optimum = brute_force::optimum(&instance);
        let mut options = one_thread();
        options.seed = seed;
        options.threads = NonZeroUsize::new(1 + (seed % 3 == 0) as usize);
        for method in exact_methods() {
            let label = format!("{method:?} {seed}");
            let outcome = solve(&instance, method, &options).unwrap();
            assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(optimum)), "{label}");
            if let Evidence::Bound(bound) = outcome.certificate.check(&instance, optimum).unwrap() {
                assert_eq!(bound, optimum, "{label}");
            }
            brute_force::assert_capacities(&label, options.clone(), optimum, |options| {
                solve(&instance, method, options).unwrap()
            });
        }
        for method in [Method::FirstFit, Method::Lff] {
            let outcome = solve(&instance, method, &options).unwrap();
            assert!((outcome.lower_bound..=outcome.makespan.unwrap()).contains(&optimum), "{method:?} {seed}");
            lff_misses += u32::from(method == Method::Lff && outcome.makespan > Some(optimum));
        }
        free += u32::from(instance.demands().iter().any(|demand| demand.is_free()));
        listed += u32::from(instance.demands().iter().any(|demand| demand.routes.len() > 1));
    }
    assert!(lff_misses > 30 && free > 100 && listed > 100, "{lff_misses} {free} {listed}");
}

#[test]
fn free_demands_of_one_width_agree_with_brute_force() {
    let mut lff_misses = 0;
    for seed in 0..300 {
        let network = Network::ring(4 + seed as usize % 3).unwrap();
        let mut routing = RouteOptions::default();
        routing.routing = Routing::Any;
        routing.directed = seed % 2 == 0;
        let traffic = random_traffic(&network, &Sizes::Widths(2, 2), Some(6), routing.directed, seed).unwrap();
        let instance = route(&network, &traffic, &routing).unwrap().instance;
        let optimum = Some(brute_force::optimum(&instance));
        let outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, optimum), "{seed}");
        lff_misses += u32::from(solve(&instance, Method::Lff, &one_thread()).unwrap().makespan > optimum);
    }
    assert!(lff_misses > 10, "{lff_misses}");
}

#[test]
fn one_thread_and_a_seed_repeat_a_run() {
    for seed in 0..20 {
        let instance = adversarial_choices(40, 1, seed % 2 == 0, seed);
        let mut options = one_thread();
        options.work_limit = Some(20_000_000);
        let run =
            || solve(&instance, Method::Auto, &options).map(|found| (found.starts, found.choices, found.lower_bound));
        assert_eq!(run().unwrap(), run().unwrap(), "{seed}");
    }
}

#[test]
fn first_fit_takes_the_route_on_which_it_ends_lowest() {
    let outcome = solve(&fixture("listed-wider-detour"), Method::FirstFit, &one_thread()).unwrap();
    assert_eq!((outcome.choices, outcome.makespan), (vec![Choice::Route(0), Choice::Route(1)], Some(4)));
    assert_eq!(solve(&fixture("listed-partition"), Method::Lff, &one_thread()).unwrap().makespan, Some(7));
    assert_mentions(
        solve(&fixture("free-cut"), Method::RsapPaper, &one_thread()).unwrap_err(),
        &["rsap-paper", "fixed"],
    );
}

#[test]
fn the_checker_refuses_a_wrong_choice_or_path() {
    let path = |links: &str| Choice::Path(links.split_whitespace().map(Into::into).collect());
    let fault = |name, choices: &[Choice]| check_routes(&fixture(name), choices).unwrap_err();
    let mixed = |listed, free| fault("mixed-kinds", &[Choice::Fixed, listed, free]);
    assert_mentions(mixed(Choice::Route(2), path("ab")), &["\"listed\"", "from 0 to 1"]);
    assert_mentions(mixed(Choice::Route(0), Choice::Route(0)), &["\"free\"", "needs \"links\""]);
    assert_mentions(mixed(Choice::Route(0), path("ac")), &["ends at node \"C\""]);
    assert_mentions(mixed(Choice::Route(0), path("bc ac")), &["does not lead on"]);
    assert_mentions(mixed(Choice::Route(0), path("")), &["ends at node \"A\""]);
    assert_mentions(mixed(Choice::Route(0), path("ab ab ab")), &["twice"]);
    assert_mentions(fault("free-directed", &[path("ca"), path("bc ca"), path("ca ab")]), &["does not lead on"]);

    let detour = fixture("listed-wider-detour");
    let height =
        |route| check_allocation(&check_routes(&detour, &[Choice::Route(0), Choice::Route(route)]).unwrap(), &[0, 0]);
    assert_eq!((height(0).is_err(), height(1)), (true, Ok(4)));
}

#[test]
fn the_api_for_fixed_routes_never_takes_a_choice_in_silence() {
    let instance = fixture("mixed-kinds");
    let text = serde_json::to_string(&instance).unwrap();
    assert!(text.starts_with("{\"version\":2") && Instance::from_json(&text).is_err());
    assert!(Document::parse(&text, Role::Network, None).is_err());
    assert!(check_allocation(&instance, &[0, 10, 20]).is_err());
    assert!(serde_json::to_string(&fixture("triangle")).unwrap().starts_with("{\"version\":1"));
}

#[test]
fn a_result_says_what_its_optimum_is_over() {
    let over = ["triangle", "listed-partition", "free-cut"].map(|name| {
        let instance = fixture(name);
        let outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        serde_json::to_value(ResultFile::new(&instance, &outcome)).unwrap()["optimum_over"].clone()
    });
    assert_eq!(over, ["these routes", "these candidates", "all paths"]);
}

#[test]
fn a_bad_choice_names_its_place_and_cause() {
    let network = r#""network": {"directed": true, "links": [{"id": "ab", "source": "A", "target": "B"}]},"#;
    for (network, demand, cause) in [
        ("", r#""routes": []"#, "empty"),
        ("", r#""slots": 1, "links": ["x"], "routes": [{"slots": 1, "links": ["y"]}]"#, "routes"),
        ("", r#""routes": [{"slots": 0, "links": ["y"]}]"#, "slots"),
        ("", r#""slots": 1, "source": "A", "target": "B""#, "network"),
        (network, r#""slots": 1, "source": "B", "target": "A""#, "no path"),
        (network, r#""slots": 1, "source": "A", "target": "Z""#, "\"Z\""),
    ] {
        let text = format!(r#"{{"version": 2, {network} "demands": [{{"id": "odd", {demand}}}]}}"#);
        assert_mentions(Instance::from_json_with_choices(&text).unwrap_err(), &["demands[0]", cause]);
    }
}
