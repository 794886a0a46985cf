//! A band that is limited and partly taken, and the objectives that are sums: each method against brute force,
//! the evidence, and the file format.

use crate::brute_force::{assert_capacities, assert_decides, least_cost};
use crate::support::{assert_mentions, exact_methods, one_thread};
use serde_json::json;
use sha2::{Digest, Sha256};
use solver_core::network::{
    Document, Role, adversarial_band, adversarial_choices, adversarial_instance, adversarial_windows, widened,
};
use solver_core::{
    Certificate, Choice, Claim, Demand, Evidence, INSTANCE_VERSION, Instance, Method, Name, Objective, ResultFile,
    Status, Window, check_proof, check_solution, fractional_load_bound, prove, solve,
};
use std::num::NonZeroUsize;

/// The seeds of instances with windows, prices and moves.
const WITH_WINDOWS: std::ops::Range<u64> = 10_000..12_000;

fn drawn(seed: u64) -> Instance {
    let plain = match seed % 4 {
        0 => adversarial_instance(6, 1, seed),
        kind => adversarial_choices(5, 1, kind > 1, seed),
    };
    if WITH_WINDOWS.contains(&seed) {
        adversarial_windows(&plain, None, seed)
    } else {
        adversarial_band(&plain, None, seed)
    }
    .unwrap()
}

fn read(text: &str) -> Result<Instance, solver_core::Error> {
    Instance::from_json_up_to(text, INSTANCE_VERSION)
}

#[test]
fn each_method_agrees_with_brute_force_on_instances_that_mix_all_keys() {
    let mut infeasible = 0;
    let mut blocking = 0;
    let mut lff_misses = 0;
    for seed in (0..1_500).chain(WITH_WINDOWS) {
        let instance = drawn(seed);
        let mut options = one_thread();
        options.seed = seed;
        options.threads = NonZeroUsize::new(1 + (seed % 3 == 0) as usize);
        let least = least_cost(&instance);
        for method in exact_methods() {
            let label = format!("{method:?} {seed}");
            let outcome = solve(&instance, method, &options).expect("a result");
            assert_decides(&label, &outcome, least);
            if let Some(optimum) = least.filter(|_| instance.objective() == Objective::Makespan) {
                assert_capacities(&label, options.clone(), optimum, |options| {
                    solve(&instance, method, options).unwrap()
                });
            }
        }
        for method in [Method::FirstFit, Method::Lff] {
            let outcome = solve(&instance, method, &options).unwrap();
            assert!(least.is_none_or(|least| outcome.lower_bound <= least), "{method:?} {seed}");
            assert!(outcome.cost.is_none() || outcome.cost >= least, "{method:?} {seed}");
            lff_misses += u32::from(method == Method::Lff && outcome.cost != least);
        }
        assert!(least.is_none_or(|least| fractional_load_bound(&instance, &options) <= least), "{seed}");
        infeasible += u32::from(least.is_none());
        blocking += u32::from(instance.objective() == Objective::Blocked && least > Some(0));
    }
    assert!(infeasible > 100 && blocking > 100 && lff_misses > 50, "{infeasible} {blocking} {lff_misses}");
}

/// The same instance with one thing fewer in its way, for each such thing.
fn eased(instance: &Instance) -> Vec<Instance> {
    let mut all =
        vec![instance.clone().changed(|_, conditions| conditions.band = conditions.band.map(|band| band + 1))];
    for at in 0..instance.conditions().occupied.len() {
        all.push(instance.clone().changed(|_, conditions| drop(conditions.occupied.remove(at))));
    }
    for d in (0..instance.demands().len()).filter(|&d| instance.demands()[d].start.is_some()) {
        all.push(instance.clone().changed(|demands, _| demands[d].start = None));
    }
    for d in (0..instance.demands().len()).filter(|&d| !instance.demands()[d].modes.is_empty()) {
        all.push(instance.clone().changed(|demands, _| demands[d].modes[0].reach_km = None));
    }
    all.into_iter().flatten().collect()
}

/// The same instance with one window wider, for each window and each of its ends.
fn with_a_wider_window(instance: &Instance) -> Vec<Instance> {
    let mut all = Vec::new();
    for (d, demand) in instance.demands().iter().enumerate() {
        for at in 0..demand.windows().count() {
            for [down, up] in [[2, 0], [0, 2]] {
                all.extend(instance.clone().changed(|demands, _| {
                    let Demand { within, routes, modes, .. } = &mut demands[d];
                    let windows = routes
                        .iter_mut()
                        .map(|route| &mut route.within)
                        .chain(modes.iter_mut().map(|mode| &mut mode.within));
                    let window = windows.chain([within]).flatten().nth(at).unwrap();
                    let start = window.start.saturating_sub(down);
                    *window = Window::new(start, window.end() + up - start);
                }));
            }
        }
    }
    all
}

/// The proof with the digest of `instance`, which alone would tell two instances apart.
fn passed_off_for(instance: &Instance, proof: &[u8]) -> String {
    let texts = |names: &[Name]| json!(Vec::from_iter(names.iter().map(Name::as_str)));
    let conditions = instance.conditions();
    let mut text = instance.guard_slots().to_string();
    let mut limits = Vec::new();
    for (d, demand) in instance.demands().iter().enumerate() {
        let routes = Vec::from_iter(demand.routes.iter().map(|route| (route.slots, texts(&route.links))));
        let ends = [&demand.source, &demand.target].map(|end| end.as_ref().filter(|_| demand.is_free()));
        text += &json!([demand.id, demand.slots, texts(&demand.links), routes, ends]).to_string();
        let modes = Vec::from_iter(demand.modes.iter().map(|mode| (mode.slots, mode.reach_metres())));
        let costs = Vec::from_iter((0..instance.candidates(d).len()).map(|k| instance.candidate_cost(d, k)));
        limits.push(json!([demand.start, demand.value, demand.required, modes, costs]));
    }
    if let Some(topology) = instance.topology() {
        text += &json!([topology.directed, texts(topology.links.as_flattened())]).to_string();
    }
    if instance.version() >= 3 {
        let occupied = Vec::from_iter(conditions.occupied.iter().map(|range| (&range.link, range.start, range.slots)));
        let lengths = instance.topology().map_or(Vec::new(), |topology| topology.metres.clone());
        text += &json!([conditions.band, conditions.objective, occupied, lengths, limits]).to_string();
    }
    if instance.version() >= 4 {
        let pair = |window: Option<Window>| window.map(|window| [window.start, window.slots]);
        let terms = |(d, demand): (usize, &Demand)| {
            let routes =
                Vec::from_iter((0..instance.candidates(d).len()).map(|k| pair(instance.candidate_window(d, k))));
            let modes = Vec::from_iter(demand.each_mode().map(|mode| (pair(mode.within), mode.cost)));
            let names = |links: &[usize]| Vec::from_iter(links.iter().map(|&link| instance.links()[link].as_str()));
            json!([
                routes,
                modes,
                demand.now.is_some(),
                instance.home(d).map(|home| (pair(Some(home.window)), names(&home.links)))
            ])
        };
        text += &json!(Vec::from_iter(instance.demands().iter().enumerate().map(terms))).to_string();
    }
    let file = solver_core::Text::decode(proof).unwrap().content;
    let (header, body) = file.split_once('\n').unwrap();
    let mut header: serde_json::Value = serde_json::from_str(header).unwrap();
    header["instance"] = format!("{:x}", Sha256::digest(text)).into();
    format!("{header}\n{body}")
}

#[test]
#[cfg(feature = "sat")]
fn each_bound_has_a_proof_which_fails_once_the_optimum_falls() {
    let mut refused = 0;
    let mut refused_for_a_window = 0;
    let mut by_search = 0;
    for seed in (0..1_200).chain(WITH_WINDOWS) {
        let instance = drawn(seed);
        let outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        let bound = outcome.lower_bound;
        if bound == 0 {
            continue;
        }
        by_search += u32::from(outcome.certificate == Certificate::Search);
        let proof = prove(&instance, bound, &one_thread())
            .unwrap_or_else(|| panic!("no proof for {seed}: {}", json!(instance)));
        let checked = check_proof(&instance, passed_off_for(&instance, proof.as_bytes()).as_bytes());
        assert_eq!(checked.unwrap_or_else(|error| panic!("{seed}: {error}")).bound, bound);
        let count_refused = |all: Vec<Instance>| {
            let mut count = 0;
            for eased in all.iter().filter(|eased| least_cost(eased).is_some_and(|least| least < bound)) {
                let error = check_proof(eased, passed_off_for(eased, proof.as_bytes()).as_bytes()).unwrap_err();
                assert!(!error.to_string().contains("another instance"), "{seed}");
                assert!(!matches!(outcome.certificate.check(eased, bound), Ok(Evidence::Bound(_))), "{seed}");
                count += 1;
            }
            count
        };
        refused += count_refused(eased(&instance));
        refused_for_a_window += count_refused(with_a_wider_window(&instance));
    }
    assert!(
        refused > 200 && by_search > 10 && refused_for_a_window > 200,
        "{refused} {by_search} {refused_for_a_window}"
    );
}

#[test]
fn extreme_widths_end_and_keep_to_the_optimum_of_their_proportions() {
    for seed in 0..300 {
        let narrow = adversarial_choices(5, 1, seed % 2 == 0, seed);
        let widest = [10_000, 1_000_000_000, 50_000_000_000_000][seed as usize % 3];
        let mut wide = widened(&narrow, widest, seed).unwrap();
        if seed % 2 == 1 {
            // One route that is far wider than any target.
            let lopsided = |demands: &mut Vec<solver_core::Demand>, _: &mut _| {
                demands.iter_mut().find_map(|demand| demand.routes.last_mut()).unwrap().slots = widest;
            };
            wide = narrow.changed(lopsided).unwrap();
        }
        let mut options = one_thread();
        options.work_limit = Some(300_000_000);
        let found = [Method::Rsap, Method::Auto].map(|method| solve(&wide, method, &options).unwrap());
        assert_eq!(found.each_ref().map(|outcome| outcome.status), [Status::Optimal; 2], "{seed}");
        assert_eq!(found[0].makespan, found[1].makespan, "{seed}");
    }
}

#[test]
fn an_earlier_allocation_changes_no_optimum() {
    for seed in (0..300).chain(WITH_WINDOWS.take(300)) {
        let instance = drawn(seed);
        let other = drawn(seed + 4);
        let earlier = |instance: &Instance| {
            let outcome = solve(instance, Method::Auto, &one_thread()).unwrap();
            Claim::from_json(&serde_json::to_string(&ResultFile::new(instance, &outcome)).unwrap()).unwrap()
        };
        // Its own result holds whole, and that of another instance with the same ids hardly at all.
        for claim in [earlier(&instance), earlier(&other)] {
            let mut options = one_thread();
            options.start = Some(claim.start_for(&instance).into());
            let outcome = solve(&instance, Method::Auto, &options).unwrap();
            assert_decides(&seed.to_string(), &outcome, least_cost(&instance));
        }
    }
}

const EXAMPLE: &str = r#"{"version": 3, "band": 8, "objective": "blocked",
 "network": {"links": [{"id": "ab", "source": "A", "target": "B", "km": 300},
   {"id": "bc", "source": "B", "target": "C", "km": 250.5}, {"id": "ac", "source": "A", "target": "C", "km": 400}]},
 "occupied": [{"link": "ac", "start": 1, "slots": 6}],
 "demands": [{"id": "pin", "slots": 2, "links": ["bc"], "start": 0},
   {"id": "need", "slots": 1, "links": ["ab"], "required": true},
   {"id": "far", "source": "A", "target": "C", "value": 9, "modes": [{"slots": 2, "reach_km": 400}, {"slots": 4, "reach_km": 550.5}]},
   {"id": "cheap", "slots": 3, "links": ["bc"], "value": 4}]}"#;

#[test]
fn the_checker_refuses_what_the_band_forbids() {
    let instance = read(EXAMPLE).unwrap();
    let path = |links: &str| Choice::Path(links.split(' ').map(Into::into).collect());
    let check =
        |need, far, starts: [u64; 4]| check_solution(&instance, &[Choice::Fixed, need, far, Choice::Blocked], &starts);
    let figures = check(Choice::Fixed, path("ab bc"), [0, 0, 2, 0]).unwrap();
    assert_eq!((figures.makespan, figures.cost), (6, 4));
    for (need, far, starts, cause) in [
        (Choice::Fixed, path("ab bc"), [6, 0, 2, 0], "pinned at 0"),
        (Choice::Fixed, path("ab bc"), [0, 0, 5, 0], "beyond the band"),
        (Choice::Fixed, path("ac"), [0, 0, 0, 0], "occupied"),
        (Choice::Blocked, path("ab bc"), [0, 0, 2, 0], "must be served"),
    ] {
        assert_mentions(check(need, far, starts).unwrap_err(), &[cause]);
    }
    let shorter = read(&EXAMPLE.replace("550.5", "550.499")).unwrap();
    let choices = [Choice::Fixed, Choice::Fixed, path("ab bc"), Choice::Blocked];
    assert_mentions(check_solution(&shorter, &choices, &[0, 0, 2, 0]).unwrap_err(), &["beyond each reach"]);
}

#[test]
fn first_fit_blocks_where_it_may_and_is_unknown_where_it_may_not() {
    let text = r#"{"band": 4, "objective": "blocked", "demands": [{"slots": 3, "links": ["x"]},
        {"slots": 2, "links": ["x"]}, {"slots": 2, "links": ["x"]}]}"#;
    let run =
        |text: &str, method| solve(&read(text).unwrap(), method, &one_thread()).map(|found| (found.status, found.cost));
    assert_eq!(run(text, Method::Lff).unwrap(), (Status::Feasible, Some(2)));
    assert_eq!(run(text, Method::Auto).unwrap(), (Status::Optimal, Some(1)));
    assert_mentions(run(text, Method::RsapPaper).unwrap_err(), &["rsap-paper", "empty band"]);
    let gap = r#"{"band": 6, "occupied": [{"link": "x", "start": 3, "slots": 1}],
        "demands": [{"slots": 2, "links": ["x"]}, {"slots": 3, "links": ["x"]}]}"#;
    assert_eq!(run(gap, Method::FirstFit).unwrap(), (Status::Unknown, None));
    assert_eq!(run(gap, Method::Auto).unwrap(), (Status::Optimal, Some(6)));
}

#[test]
fn older_calls_never_take_a_band_in_silence() {
    let unversioned = EXAMPLE.replace("\"version\": 3, ", "");
    for text in [EXAMPLE, &unversioned] {
        assert!(Instance::from_json(text).is_err() && Instance::from_json_with_choices(text).is_err());
        assert!(Document::parse_with_choices(text, Role::Network, None).is_err());
    }
    let written = serde_json::to_string(&read(&unversioned).unwrap()).unwrap();
    assert!(written.starts_with("{\"version\":3"));
    assert_eq!(serde_json::to_string(&read(&written).unwrap()).unwrap(), written);
}

#[test]
fn a_bad_band_names_its_place_and_cause() {
    for (old, new, parts) in [
        ("\"slots\": 6", "\"slots\": 8", ["occupied[0]", "beyond the band"]),
        ("\"link\": \"ac\"", "\"link\": \"zz\"", ["occupied[0]", "no link \"zz\""]),
        (", \"km\": 400", "", ["demands[2]", "has no km"]),
        ("\"band\": 8, ", "", ["objective", "needs a band"]),
        ("\"value\": 9", "\"value\": 1000000000000000", ["demands[3]", "overflow"]),
        ("\"value\": 4", "\"value\": 0", ["demands[3]", "value"]),
    ] {
        assert_mentions(read(&EXAMPLE.replace(old, new)).unwrap_err(), &parts);
    }
}

const LIVE: &str = r#"{"band": 6, "objective": "moves", "demands": [
{"id": "live", "now": {"route": 0, "start": 2}, "routes": [{"slots": 2, "links": ["x"], "within": {"start": 0, "slots": 4}, "cost": 5}]},
{"id": "new", "slots": 3, "links": ["x"]}]}"#;

#[test]
fn a_bad_window_price_or_place_names_its_demand_and_its_cause() {
    for (old, new, parts) in [
        (r#""slots": 4"#, r#""slots": 1"#, ["demands[0]", "narrower than its width"]),
        (r#""route": 0"#, r#""route": 1"#, ["demands[0]", "on no route"]),
        (r#""cost": 5"#, r#""cost": 2000000000000000"#, ["demands[0]", "overflow"]),
        (r#"{"band""#, r#"{"version": 3, "band""#, ["version", "4"]),
    ] {
        assert_mentions(read(&LIVE.replace(old, new)).unwrap_err(), &parts);
    }
    assert_mentions(read(&LIVE.replace("moves", "cost").replace(r#", "cost": 5"#, "")).unwrap_err(), &["needs prices"]);
    assert!(Instance::from_json_up_to(LIVE, 3).is_err());
}

#[test]
fn a_result_lists_what_has_moved_and_no_more() {
    let instance = read(LIVE).unwrap();
    let mut result = json!(ResultFile::new(&instance, &solve(&instance, Method::Auto, &one_thread()).unwrap()));
    assert_eq!((&result["cost"], &result["moved"]), (&json!(1), &json!(["live"])));
    result["moved"] = json!([]);
    assert_mentions(Claim::from_json(&result.to_string()).unwrap().check_solution(&instance).unwrap_err(), &["live"]);
}

#[test]
fn a_route_that_can_lie_only_at_the_home_is_no_way_round_a_clash() {
    let text = r#"{"band": 3, "objective": "moves", "demands": [
{"slots": 3, "links": ["x"], "now": {"start": 0}}, {"routes": [{"slots": 1, "links": ["x"]}, {"slots": 2, "links": ["x"]}]},
{"slots": 1, "links": ["y"], "now": {"start": 0}}]}"#;
    let instance = read(text).unwrap();
    let weights = json!({"kind": "weights", "weights": [{"clash": {"demand": 1, "stays": 0}, "weight": 1}]});
    let certificate: Certificate = serde_json::from_value(weights).unwrap();
    assert_eq!(json!(certificate)["weights"][0]["clash"], json!({"demand": 1, "stays": 0}));
    assert!(matches!(certificate.check(&instance, 3), Ok(Evidence::Bound(3))));
    assert!(certificate.check(&read(&text.replace(r#""band": 3"#, r#""band": 4"#)).unwrap(), 1).is_err());
}
