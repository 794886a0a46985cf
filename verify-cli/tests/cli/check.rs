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
#[cfg(feature = "ilp")]
fn a_core_is_proved_again_and_a_thinned_one_is_refused() {
    check("line-above-load", "--core", |_| ()).ends(0, &["valid and optimal", "proved again by the ILP"]);
    let thin = |result: &mut Value| drop(result["certificate"]["demands"].as_array_mut().unwrap().pop());
    check("line-above-load", "--core", thin).ends(1, &["not the claimed"]);
}
