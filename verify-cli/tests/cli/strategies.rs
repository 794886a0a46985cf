//! `solve --stats` and `--disable`.

use crate::sandbox::Sandbox;
use serde_json::Value;
use solver_core::{INSTANCE_VERSION, Instance, Method, Options, Outcome, Strategy, solve};
use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::time::Duration;

fn with_a_choice_of_routes() -> Sandbox {
    let sandbox = Sandbox::with(&["line-above-load"]);
    sandbox.write("i.json", sandbox.run("generate --seed 1 --demands 40 --routing choose").stdout);
    sandbox
}

fn strategies(result: &Value) -> Vec<&str> {
    result["stats"].as_array().unwrap().iter().map(|row| row["strategy"].as_str().unwrap()).collect()
}

#[test]
fn the_stats_say_who_found_the_bound_and_the_allocation() {
    let sandbox = with_a_choice_of_routes();
    let result = sandbox.run("solve i.json --stats --json --threads 1 --time-limit 600").json(0);
    let rows = result["stats"].as_array().unwrap();
    let values = |key: &str| Vec::from_iter(rows.iter().filter_map(|row| row[key].as_u64()));
    assert_eq!(values("last_bound").into_iter().max(), result["lower_bound"].as_u64());
    assert_eq!(values("last_cost").into_iter().min(), result["makespan"].as_u64());
    assert!(strategies(&result).contains(&"tree") && values("steps").iter().sum::<u64>() > 0, "{result}");
    sandbox.run("solve i.json --stats").ends(0, &["last bound", "first-fit", "tree"]);
    assert!(sandbox.run("solve i.json --json").json(0).get("stats").is_none());
}

#[test]
fn a_strategy_that_is_switched_off_no_longer_runs_and_the_bounds_still_hold() {
    let sandbox = Sandbox::with(&[]);
    let mut tried = BTreeSet::new();
    for recipe in [
        "--demands 40 --routing choose",
        "--network ring:25 --widths 2..12",
        "--network ring:21 --widths 1..1 --routing any",
    ] {
        sandbox.write("i.json", sandbox.run(&format!("generate --seed 1 {recipe}")).stdout);
        let instance = Instance::from_json_up_to(&sandbox.read("i.json"), INSTANCE_VERSION).unwrap();
        let mut options = Options::default();
        options.stats = true;
        options.threads = NonZeroUsize::new(1);
        options.time_limit = Duration::from_secs(600);
        options.work_limit = Some(60_000_000);
        let whole = solve(&instance, Method::Auto, &options).unwrap();
        let has_run = |outcome: &Outcome, strategy: Strategy| {
            outcome.stats.iter().flatten().any(|row| row.strategy == strategy.name())
        };
        for &strategy in
            Strategy::ALL.iter().filter(|&&strategy| strategy != Strategy::Tree && has_run(&whole, strategy))
        {
            let mut without = options.clone();
            without.disable_strategy(strategy);
            let reduced = solve(&instance, Method::Auto, &without).unwrap();
            assert!(!has_run(&reduced, strategy), "{strategy:?}");
            assert!(whole.lower_bound.max(reduced.lower_bound) <= whole.cost.min(reduced.cost).unwrap());
            tried.insert(strategy.name());
        }
    }
    assert!(tried.len() >= 6, "only {tried:?} have run");
}

#[test]
fn a_run_must_keep_a_strategy_that_is_complete() {
    let sandbox = with_a_choice_of_routes();
    sandbox.run("solve i.json --disable tree").ends(2, &["--disable leaves no strategy that is complete", "tree"]);
    sandbox.run("solve line-above-load.json --disable rsap,cores").ends(2, &["rsap or cores"]);
    sandbox.run("solve line-above-load.json --disable tree").ends(0, &["optimal"]);
    sandbox.run("solve i.json --disable nothing").ends(2, &["nothing", "ejection"]);
}
