//! `solve --stats` and `--disable`.

use crate::sandbox::Sandbox;
use serde_json::Value;
use solver_core::Strategy;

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
fn a_strategy_that_is_switched_off_does_not_run_and_the_optimum_stays() {
    let sandbox = with_a_choice_of_routes();
    for file in ["i.json", "line-above-load.json"] {
        let solve = |flags: &str| sandbox.run(&format!("solve {file} --stats --json --time-limit 600 {flags}")).json(0);
        let optimum = solve("")["makespan"].clone();
        for name in Strategy::ALL.iter().map(|strategy| strategy.name()).filter(|&name| name != "tree") {
            let result = solve(&format!("--disable {name}"));
            assert_eq!((&result["status"], &result["makespan"]), (&"optimal".into(), &optimum), "{file} {name}");
            assert!(!strategies(&result).contains(&name), "{result}");
        }
    }
}

#[test]
fn a_run_must_keep_a_strategy_that_is_complete() {
    let sandbox = with_a_choice_of_routes();
    sandbox.run("solve i.json --disable tree").ends(2, &["--disable leaves no strategy that is complete", "tree"]);
    sandbox.run("solve line-above-load.json --disable rsap,cores").ends(2, &["rsap or cores"]);
    sandbox.run("solve line-above-load.json --disable tree").ends(0, &["optimal"]);
    sandbox.run("solve i.json --disable nothing").ends(2, &["nothing", "ejection"]);
}
