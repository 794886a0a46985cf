use crate::sandbox::{Run, Sandbox};
use serde_json::{Value, json};

/// Solves a fixture, changes the result, and checks it.
fn check(fixture: &str, flags: &str, change: impl FnOnce(&mut Value)) -> Run {
    let sandbox = Sandbox::with(&[fixture]);
    let mut result = sandbox.run(&format!("solve {fixture}.json --json {flags}")).json(0);
    change(&mut result);
    sandbox.write("result.json", result.to_string());
    sandbox.run(&format!("check {fixture}.json result.json --time-limit 600"))
}

#[test]
fn it_says_what_it_established_and_on_what_evidence() {
    check("paper-table-2", "", |_| ()).ends(0, &["valid and optimal", "link certificate"]);
    check("triangle", "", |_| ()).ends(0, &["valid and optimal", "conflict in pairs"]);
    check("line-above-load", "", |_| ()).ends(0, &["valid: ", "not checked"]);
    check("paper-table-2", "--method ff", |_| ()).ends(0, &["valid: makespan 8"]);
}

#[test]
fn a_result_that_is_wrong_on_purpose_exits_1() {
    check("paper-table-2", "", |result| result["allocation"][0]["start"] = 3.into())
        .ends(1, &["\"3\" and \"1\" both use slot 3 on link \"2\""]);
    let claim_optimal = |result: &mut Value| (result["status"], result["lower_bound"]) = ("optimal".into(), 8.into());
    check("paper-table-2", "--method ff", claim_optimal).ends(1, &["supports a bound of 6, not the claimed 8"]);
    check("paper-table-2", "", |result| result["certificate"] = json!({"kind": "clique", "demands": [2, 3]}))
        .ends(1, &["share no link"]);
}

#[test]
#[cfg(feature = "sat")]
fn a_core_is_proved_again_and_a_thinned_one_is_refused() {
    check("line-above-load", "--core", |_| ()).ends(0, &["valid and optimal", "proved again and checked in integers"]);
    let thin = |result: &mut Value| drop(result["certificate"]["demands"].as_array_mut().unwrap().pop());
    check("line-above-load", "--core", thin).ends(1, &["not the claimed"]);
}

#[test]
#[cfg(feature = "ilp")]
fn a_core_too_large_for_a_proof_is_said_to_rest_on_the_solvers() {
    // An odd ring needs three neighbours stacked, which no sum shows. So many slots make too many clauses.
    let demand = |d: u64| json!({"id": d, "slots": 30_000 + d % 2, "links": [d, (d + 1) % 41]});
    let sandbox = Sandbox::with(&[]);
    sandbox.write("ring.json", json!({"version": 1, "demands": Vec::from_iter((0..41).map(demand))}).to_string());
    sandbox.write("result.json", sandbox.run("solve ring.json --json --core --time-limit 600").json(0).to_string());
    let audit = sandbox.run("check ring.json result.json --json --time-limit 600").json(0);
    assert_eq!((&audit["rests_on"], &audit["proved_bound"]), (&json!("solvers"), &json!(90_001)));
}

#[test]
fn a_script_can_require_the_optimum() {
    let sandbox = Sandbox::with(&["line-above-load", "triangle"]);
    for (fixture, flags, code) in [("triangle", "", 0), ("line-above-load", "", 3), ("triangle", "--capacity 1", 1)] {
        sandbox.write("r.json", sandbox.run(&format!("solve {fixture}.json --json {flags}")).stdout);
        sandbox.run(&format!("check {fixture}.json r.json")).ends(0, &[]);
        sandbox.run(&format!("check {fixture}.json r.json --require optimal")).ends(code, &[]);
    }
}

/// Demands in pairs, each pair on its own link, and the true crowd of them all. It has 3^pairs sets to go through.
fn with_slow_crowd(pairs: u64) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    let demands: Vec<Value> =
        (0..2 * pairs).map(|d| json!({"id": d, "slots": 1, "links": [d / 2, 1_000 + d]})).collect();
    let allocation: Vec<Value> = (0..2 * pairs).map(|d| json!({"id": d, "start": d % 2})).collect();
    let crowd = json!({"kind": "crowd", "demands": Vec::from_iter(0..2 * pairs), "per_slot": pairs});
    sandbox.write("i.json", json!({"demands": demands}).to_string());
    sandbox.write("r.json", json!({"status": "optimal", "certificate": crowd, "allocation": allocation}).to_string());
    sandbox
}

#[test]
fn a_true_certificate_that_takes_too_long_is_undecided() {
    with_slow_crowd(5).run("check i.json r.json").ends(0, &["valid and optimal", "crowd"]);
    with_slow_crowd(60).run("check i.json r.json --time-limit 0.1").ends(3, &["undecided", "ran out of time"]);
}

/// Free demands cross a chain of `steps` double links, which one odd set names. No path beats another.
fn with_slow_weights(steps: usize) -> Sandbox {
    let link = |side: &str, at: usize| json!({"id": format!("{side}{at}"), "source": at, "target": at + 1});
    let links: Vec<Value> = (0..steps).flat_map(|at| [link("up", at), link("down", at)]).collect();
    let ids: Vec<&Value> = links.iter().map(|link| &link["id"]).collect();
    let route: Vec<&Value> = ids.iter().copied().step_by(2).collect();
    let demands = (0..40).map(|d| json!({"id": d, "slots": d + 1, "source": 0, "target": steps}));
    let allocation = (0..40).map(|d| json!({"id": d, "start": d * (d + 1) / 2, "links": route}));
    let weights = json!({"kind": "weights", "weights": [{"weight": 1, "odd_set": ids}]});
    let sandbox = Sandbox::with(&[]);
    let network = json!({"directed": true, "links": links});
    sandbox.write("i.json", json!({"version": 2, "network": network, "demands": Vec::from_iter(demands)}).to_string());
    let result = json!({"lower_bound": 40, "certificate": weights, "allocation": Vec::from_iter(allocation)});
    sandbox.write("r.json", result.to_string());
    sandbox
}

#[test]
fn weights_that_leave_too_many_paths_are_undecided() {
    with_slow_weights(4).run("check i.json r.json").ends(0, &["valid"]);
    with_slow_weights(12).run("check i.json r.json --time-limit 0.05").ends(3, &["ran out of time"]);
    with_slow_weights(14).run("check i.json r.json").ends(3, &["beyond the checker's limits"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_a_check() {
    // Bit 14 of SigCgt shows that the handler for SIGTERM is in place.
    let script = r#"$0 check i.json r.json --time-limit 100000 &
        until (( 0x$(awk '/SigCgt/ {print $2}' /proc/$!/status) & 1 << 14 )) && [[ /proc/$!/exe -ef $0 ]]; do sleep 0.01; done
        kill -TERM $!; wait $!"#;
    with_slow_crowd(60).shell(script).ends(3, &["undecided", "interrupted"]);
}

#[test]
fn a_record_is_named_by_the_index_that_picks_it() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("dataset --count 6 --demands 8 --shard 1/2 --out d.jsonl").ends(0, &[]);
    sandbox.run("solve d.jsonl").ends(0, &["d.jsonl record 1: ", "d.jsonl record 5: "]);
    sandbox.run("check d.jsonl --record 3 --require optimal").ends(0, &["valid and optimal"]);
    sandbox.run("compare d.jsonl --methods lff --out out").ends(0, &[]);
    let record: Value = serde_json::from_str(sandbox.read("d.jsonl").lines().nth(1).unwrap()).unwrap();
    let table = sandbox.read("out/results.csv");
    assert!(table.lines().next().unwrap().contains(",index,name,seed,"), "{table}");
    assert!(table.lines().nth(2).unwrap().contains(&format!(",3,nsfnet-{0},{0},", record["seed"])), "{table}");
}
