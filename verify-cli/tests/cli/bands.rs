//! A band, occupied slots and costs, through each command.

use crate::sandbox::{BINARY, Sandbox};
use serde_json::{Value, json};

const BLOCKING: &str = "--band 6 --objective blocked";

/// Two demands want the link from B to C, which has room for either.
fn with_line() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("line.csv", "source,target,km\nA,B,100\nB,C,200\n");
    sandbox.write("wanted.csv", "id,source,target,gbps\nfar,A,C,150\nnear,B,C,200\n");
    sandbox
}

fn solved(sandbox: &Sandbox, flags: &str, code: i32) -> Value {
    sandbox.write("i.json", sandbox.run(&format!("route line.csv --demands wanted.csv {flags}")).ends(0, &[]).stdout);
    let result = sandbox.run("solve i.json --json").json(code);
    sandbox.write("r.json", result.to_string());
    result
}

#[test]
fn the_value_decides_what_is_blocked() {
    let sandbox = with_line();
    for (value, cost) in [("count", 1), ("gbps", 150), ("slots", 3)] {
        let _ = std::fs::remove_file(sandbox.path("p"));
        assert_eq!(solved(&sandbox, &format!("{BLOCKING} --value {value}"), 0)["cost"], cost);
        sandbox.write("r.json", sandbox.run("solve i.json --proof p --json").stdout);
        let proof = if sandbox.path("p").exists() { "--proof p" } else { "" };
        sandbox.run(&format!("check i.json r.json {proof} --no-ilp --require optimal")).ends(0, &["valid and optimal"]);
    }
    sandbox.run("solve i.json").ends(0, &["blocked: 1 of 2 demands: far", "B-C"]);
    assert_eq!(solved(&sandbox, "--band 6", 1)["status"], "infeasible");
    sandbox.run("solve i.json --method lff").ends(1, &["infeasible"]);
    sandbox.run("solve i.json --method rsap-paper").ends(2, &["rsap-paper"]);
}

#[test]
fn each_table_of_occupied_slots_means_the_same() {
    let sandbox = with_line();
    for table in [
        "link,start,slots\nB-C,3,1\n",
        "source,target,start,slots\nC,B,3,1\n",
        "0,0,0,0,0,0\n0,0,0,1,0,0\n",
        "B-C 0 0 0 1 0 0\n",
        ",0,1,2,3,4,5\n0,False,False,False,False,False,False\n1,False,False,False,True,False,False\n",
    ] {
        sandbox.write("taken.csv", table);
        let result = solved(&sandbox, &format!("{BLOCKING} --value gbps --occupied taken.csv"), 0);
        assert_eq!((&result["cost"], &result["blocked"]), (&json!(200), &json!(["near"])), "{table}");
    }
}

#[test]
fn a_bad_band_names_its_place_and_cause() {
    let sandbox = with_line();
    for (table, parts) in [
        ("link,start,slots\nB-C,4,3\n", ["line 2", "beyond the band"]),
        ("source,target,start,slots\nA,C,0,1\n", ["line 2", "no link"]),
        ("0,0,0,0,0,0\n0,0,2,0,0,0\n", ["line 2", "neither 0 nor 1"]),
    ] {
        sandbox.write("taken.csv", table);
        let run = sandbox.run(&format!("route line.csv --demands wanted.csv {BLOCKING} --occupied taken.csv"));
        run.ends(2, &["taken.csv"]).ends(2, &parts);
    }
    sandbox.run("route line.csv --objective blocked").ends(2, &["--band"]);
    sandbox.run("generate --fragment 0.5").ends(2, &["--band"]);
}

#[test]
fn a_start_keeps_what_still_holds() {
    let sandbox = with_line();
    solved(&sandbox, "--band 20 --objective blocked", 0);
    sandbox.write("earlier.json", r#"{"allocation": [{"id": "near", "start": 0}, {"id": "gone", "start": 4}]}"#);
    let result = sandbox.run("solve i.json --start earlier.json --json").json(0);
    assert_eq!(result["allocation"], json!([{"id": "far", "start": 4}, {"id": "near", "start": 0}]));
}

#[test]
fn a_dataset_of_live_networks_holds_its_network_and_checks_without_a_solver() {
    let sandbox = Sandbox::with(&[]);
    let flags = "--demands 12 --routing choose --band 60 --fragment 0.5 --objective blocked --value gbps";
    sandbox.run(&format!("dataset --count 6 {flags} --proofs --out d.jsonl")).ends(0, &["6 proved"]);
    sandbox.run("check d.jsonl --no-ilp --require optimal").ends(0, &["6 valid and optimal"]);
    let record: Value = serde_json::from_str(sandbox.read("d.jsonl").lines().next().unwrap()).unwrap();
    let links = record["network"]["links"].as_array().unwrap();
    assert!(links.len() == 21 && links.iter().all(|link| link["km"].as_f64().is_some()));
    let ranges = record["instance"]["occupied"].as_array().unwrap();
    let taken: u64 = ranges.iter().map(|range| range["slots"].as_u64().unwrap()).sum();
    assert!(ranges.len() > 21 && (500..760).contains(&taken), "{} ranges of {taken} slots", ranges.len());
    assert_eq!(sandbox.run(&format!("generate --seed {} {flags}", record["seed"])).json(0), record["instance"]);
}

#[test]
fn a_picture_shows_what_is_occupied_and_names_what_is_blocked() {
    let sandbox = with_line();
    sandbox.write("taken.csv", "link,start,slots\nB-C,3,1\n");
    solved(&sandbox, &format!("{BLOCKING} --occupied taken.csv"), 0);
    for view in ["spectrum", "network"] {
        sandbox.run(&format!("plot i.json r.json --view {view} --out p.svg")).ends(0, &[]);
        let svg = sandbox.read("p.svg");
        assert!(["occupied", "near", "these routes"].iter().all(|part| svg.contains(part)), "{svg}");
    }
}

#[test]
fn an_outside_solver_gets_a_band_only_if_it_asks() {
    let sandbox = Sandbox::with(&[]);
    let solver = format!("--solver \"'{BINARY}' solve {{}} --json\"");
    assert!(!sandbox.run(&format!("verify {solver} --routing any")).ends(0, &[]).stdout.contains("blocked-value"));
    sandbox.run(&format!("verify {solver} --routing any --bands")).ends(0, &["blocked-value", "pins-clash"]);
    let heuristic = format!("--solver \"'{BINARY}' solve {{}} --json --method ff\"");
    sandbox.run(&format!("hunt {heuristic} --objective blocked --suboptimal --out gap.json")).ends(1, &[]);
    let shrunk: Value = serde_json::from_str(&sandbox.read("gap.json")).unwrap();
    assert!(shrunk["objective"] == "blocked" && shrunk["demands"].as_array().unwrap().len() <= 3, "{shrunk}");
}

#[test]
fn a_comparison_counts_the_cost() {
    let sandbox = with_line();
    solved(&sandbox, &format!("{BLOCKING} --value gbps"), 0);
    sandbox.run("compare i.json --methods ff,auto --out out").ends(0, &[]);
    let rows = &serde_json::from_str::<Value>(&sandbox.read("out/results.json")).unwrap()["rows"];
    assert_eq!([&rows[0]["cost"], &rows[1]["cost"], &rows[0]["best_bound"]], [200, 150, 150]);
}
