//! The three jobs under each objective.

use crate::sandbox::{BINARY, Sandbox};
use serde_json::{Value, json};
use solver_core::Objective;

/// What `dataset` needs beside the objective. A new objective fails here until it has its own.
fn recipe(objective: Objective) -> &'static str {
    match objective.name() {
        "makespan" => "",
        "blocked" => "--band 24 --value gbps",
        "hops" | "slot-links" | "length" => "--band 60",
        "cost" => "--band 60 --slot-table prices.csv",
        "moves" => "--band 30 --widths 2..5 --fragment 0.3",
        other => panic!("give the objective {other} a recipe"),
    }
}

fn own_solver(flags: &str) -> String {
    format!("\"'{BINARY}' solve {{}} --json --threads 1 {flags}\"")
}

#[test]
fn a_solver_is_validated_under_each_objective() {
    let sandbox = Sandbox::with(&[]);
    for name in Objective::ALL.iter().map(|objective| objective.name()) {
        let asked = format!("--objective {name} --routing any --bands");
        let report = sandbox.run(&format!("verify {asked} --solver {} --json", own_solver(""))).json(0);
        let count = report["instances"].as_array().unwrap().len();
        assert_eq!(report["sent"]["objectives"], json!({name: count}));
        assert!(count >= 60 && report["sent"]["features"]["occupied slots"].as_u64() > Some(10), "{}", report["sent"]);

        let first_fit = own_solver("--method ff");
        sandbox
            .run(&format!("hunt {asked} --solver {first_fit} --suboptimal --out gap.json --force"))
            .ends(1, &["above-optimum"]);
        let shrunk: Value = serde_json::from_str(&sandbox.read("gap.json")).unwrap();
        assert_eq!(shrunk["objective"].as_str().unwrap_or("makespan"), name);
    }
}

#[test]
fn a_solver_is_sent_what_tests_the_objective_and_no_more() {
    let sandbox = Sandbox::with(&[]);
    let sent = |objective: &str| {
        let report = sandbox.run(&format!("verify --objective {objective} --solver {} --json", own_solver(""))).json(0);
        ["a band", "listed routes"].map(|feature| report["sent"]["features"][feature] != 0)
    };
    assert_eq!(["makespan", "blocked", "hops"].map(sent), [[false, false], [true, false], [true, true]]);
}

#[test]
fn a_dataset_is_labelled_and_compared_under_each_objective() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("prices.csv", "gbps_per_slot,cost\n50,2\n100,5\n");
    for &objective in Objective::ALL {
        let name = objective.name();
        let make = format!("dataset --count 8 --demands 12 --routing choose --objective {name} {}", recipe(objective));
        sandbox.run(&format!("{make} --proofs --out {name}.jsonl")).ends(0, &["8 proved"]);
        sandbox.run(&format!("check {name}.jsonl --no-ilp")).ends(0, &[" 0 valid (", "0 invalid"]);
        assert!(sandbox.read(&format!("{name}.jsonl")).contains(&format!("\"objective\":\"{name}\"")));

        let table = sandbox
            .run(&format!("compare {name}.jsonl --methods ff,auto --out {name}"))
            .ends(0, &["absolute gap"])
            .stdout;
        assert_eq!(table.contains("at load bound"), objective == Objective::Makespan, "{table}");
        assert_eq!(table.contains("blocked % by value"), objective == Objective::Blocked, "{table}");
        let results: Value = serde_json::from_str(&sandbox.read(&format!("{name}/results.json"))).unwrap();
        let [first_fit, exact] = [0, 1].map(|method| &results["summary"][method]);
        assert_eq!((&exact["at_optimum"], &exact["mean_absolute_gap"]), (&json!(8), &json!(0.0)));
        assert!(first_fit["mean_gap"].as_f64().is_none_or(|gap| gap < 1.0), "{first_fit}");
    }
}

/// Each of these solves the instance that it has misread, exactly.
#[test]
#[cfg(unix)]
fn the_fixtures_for_blocking_catch_a_solver_that_is_wrong_at_one_edge() {
    let sandbox = Sandbox::with(&[]);
    let verify = |misreading: &str| {
        sandbox.write("solver.sh", format!("sed '{misreading}' $1 | '{BINARY}' solve - --json --threads 1"));
        sandbox.run("verify --objective blocked --solver 'sh solver.sh {}'")
    };
    verify("").ends(0, &["under the objective blocked"]);
    for (misreading, verdict) in [
        (r#"s/"guard_slots":[0-9]*,//"#, "invalid-allocation"),
        (r#"s/"band":4,/"band":5,/"#, "invalid-allocation"),
        (r#"s/"band":4,/"band":3,/"#, "false-optimal"),
        (r#"s/"start":0,"slots":4}/"start":0,"slots":3}/"#, "invalid-allocation"),
        (r#"s/,"required":true//g"#, "invalid-allocation"),
        (r#"s/,"value":[0-9]*//g"#, "invalid-allocation"),
        (r#"s/\],"start":[0-9]*/]/g"#, "invalid-allocation"),
    ] {
        verify(misreading).ends(1, &[verdict]);
    }
    sandbox
        .run("verify --objective blocked --band 9 --solver 'false {}'")
        .ends(1, &["warning: the fixtures have their own"]);
}

#[test]
fn a_dataset_says_when_its_labels_teach_little() {
    let sandbox = Sandbox::with(&[]);
    let make = |flags: &str| {
        sandbox.run(&format!("dataset --count 30 --routing choose --objective blocked --value gbps {flags} --time-limit 0.2 --force --out d.jsonl"))
    };
    make("--demands 10 --band 100 --fragment 0.5")
        .ends(0, &["warning: LFF is optimal on", "warning: most of what is blocked"]);
    let harder = make("--demands 40 --rates 100,200 --band 32 --fragment 0.25").ends(0, &[]);
    assert!(!harder.stderr.contains("warning"), "{harder:#?}");
}

#[test]
fn an_instance_with_no_demands_or_no_band_has_an_answer() {
    let sandbox = Sandbox::with(&[]);
    for &objective in Objective::ALL {
        sandbox.write(
            "none.json",
            json!({"guard_slots": 2, "band": 1, "objective": objective, "demands": []}).to_string(),
        );
        assert_eq!(sandbox.run("solve none.json --json").json(0)["cost"], 0);
    }
    sandbox.write("none.json", json!({"guard_slots": 1, "demands": []}).to_string());
    assert_eq!(sandbox.run("solve none.json --json").json(0)["makespan"], 0);
    sandbox.write("one.json", json!({"objective": "hops", "demands": [{"slots": 1, "links": ["x", "y"]}]}).to_string());
    sandbox.run("export one.json --format cnf --cost 0").ends(0, &["fit 1 slots at a cost of at most 0"]);
}

#[test]
fn a_few_very_wide_demands_get_a_proof() {
    let sandbox = Sandbox::with(&[]);
    // The two occupied slots leave gaps that no sum over one link sees.
    let demand = |slots: u64| json!({"slots": slots, "links": ["x", "y"]});
    let occupied =
        [("x", 7_000_001), ("y", 3_000_001)].map(|(link, start)| json!({"link": link, "start": start, "slots": 1}));
    let demands = [3_000_000, 2_500_001, 2_000_000, 5_000_003].map(demand);
    sandbox.write("i.json", json!({"occupied": occupied, "demands": demands}).to_string());
    sandbox.write("r.json", sandbox.run("solve i.json --proof p --json").ends(0, &["wrote the proof"]).stdout);
    sandbox.run("check i.json r.json --proof p --no-ilp --require optimal").ends(0, &["trying each order"]);
}

#[test]
fn a_few_demands_around_occupied_slots_get_the_ordering_model() {
    let sandbox = Sandbox::with(&[]);
    for (count, formulation) in [(5, "ordering"), (11, "slot")] {
        let demands = Vec::from_iter((1..=count).map(|slots| json!({"slots": slots, "links": ["x"]})));
        let occupied = [json!({"link": "x", "start": 3, "slots": 2})];
        sandbox.write("i.json", json!({"band": 99, "occupied": occupied, "demands": demands}).to_string());
        let model = |flags: &str| sandbox.run(&format!("export i.json {flags}")).ends(0, &[]).stdout;
        assert_eq!(model(""), model(&format!("--formulation {formulation}")));
    }
}
