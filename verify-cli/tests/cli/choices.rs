//! A choice of routes, through each command.

use crate::sandbox::Sandbox;
use serde_json::json;

#[test]
fn solve_says_what_the_optimum_is_over_and_which_links_bound_it() {
    let sandbox = Sandbox::with(&["free-cut", "listed-partition"]);
    sandbox.run("solve free-cut.json").ends(0, &["optimal: makespan 4, the least over all paths", "\"ac\"", "\"bd\""]);
    sandbox.run("solve listed-partition.json").ends(0, &["makespan 6, the least over these candidates"]);
    sandbox.run("solve free-cut.json --method rsap-paper").ends(2, &["free-cut.json", "fixed"]);
}

#[test]
fn more_choice_never_costs_slots() {
    let sandbox = Sandbox::with(&[]);
    let optimum = |routing: &str| {
        sandbox.write(
            "i.json",
            sandbox.run(&format!("generate --network ring:6 --widths 1..3 --routing {routing}")).ends(0, &[]).stdout,
        );
        sandbox.run("solve i.json --json").json(0)["makespan"].as_u64().unwrap()
    };
    assert!(optimum("shortest") > optimum("choose"));
    assert_eq!(optimum("choose"), optimum("any"));
    assert_eq!(optimum("choose -k 1"), optimum("shortest"));
}

#[test]
fn check_and_plot_follow_the_chosen_routes() {
    let sandbox = Sandbox::with(&["mixed-kinds"]);
    let mut result = sandbox.run("solve mixed-kinds.json --json").json(0);
    sandbox.write("r.json", result.to_string());
    sandbox.run("check mixed-kinds.json r.json --no-ilp").ends(0, &["valid and optimal"]);
    sandbox.run("plot mixed-kinds.json r.json --out a.svg").ends(0, &[]);
    assert!(sandbox.read("a.svg").contains("ab2"));
    result["allocation"][2]["links"] = json!(["ac"]);
    sandbox.write("r.json", result.to_string());
    sandbox.run("check mixed-kinds.json r.json").ends(1, &["not at its target"]);
}

#[test]
#[cfg(unix)]
fn an_outside_solver_gets_a_choice_only_when_it_is_asked_for() {
    let sandbox = Sandbox::with(&[]);
    let fixed_only = format!(
        "'sh -c \"grep -q -e routes -e network $0 && exit 9; {} solve $0 --json\" {{}}'",
        crate::sandbox::BINARY
    );
    sandbox.run(&format!("hunt --solver {fixed_only} --count 10 --out f.json")).ends(0, &["no fault"]);
    sandbox
        .run(&format!("hunt --solver {fixed_only} --routing choose --out f.json"))
        .ends(1, &["crash", "to 1 demands"]);
    sandbox.run("check f.json f.right.json").ends(0, &["valid and optimal"]);
}

#[test]
#[cfg(feature = "ilp")]
fn hunt_and_compare_set_choices_against_the_ilp() {
    let sandbox = Sandbox::with(&["mixed-kinds", "listed-partition"]);
    sandbox.run("hunt --routing any --count 100 --max-demands 6 --out f.json").ends(0, &["no fault in 100"]);
    sandbox.run("compare . --methods rsap,ilp-slot,ilp-ordering --out results").ends(0, &["ilp-slot"]);
    assert_eq!(sandbox.read("results/results.csv").matches("optimal").count(), 6);
}
