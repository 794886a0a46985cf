//! The exported MiniZinc model, solved by Gecode.
#![cfg(unix)]

use crate::sandbox::Sandbox;
use solver_core::Objective;

const GECODE: &str = "'minizinc --solver gecode --time-limit {ms} {mzn}'";

#[test]
#[ignore = "it needs MiniZinc; scripts/test runs it"]
fn gecode_finds_our_optimum_under_each_objective() {
    let sandbox = Sandbox::with(&[]);
    for name in Objective::ALL.iter().map(|objective| objective.name()) {
        let instances = format!("--objective {name} --with-windows --routing any --count 25 --max-demands 5");
        sandbox
            .run(&format!("hunt {instances} --solver {GECODE} --suboptimal --time-limit 600 --threads 2 --out f.json"))
            .ends(0, &["no fault in 25 instances", " 0 are undecided"]);
    }
}

#[test]
#[ignore = "it needs MiniZinc; scripts/test runs it"]
fn what_minizinc_prints_is_a_result_with_the_names_as_they_were() {
    for fixture in ["awkward-names", "mixed-kinds", "empty"] {
        let sandbox = Sandbox::with(&[fixture]);
        let solve = "minizinc --solver gecode --soln-sep '' --search-complete-msg '' m.mzn > r.json";
        let check = format!("$0 check {fixture}.json r.json");
        sandbox
            .shell(&format!("$0 export {fixture}.json --format minizinc > m.mzn && {solve} && {check}"))
            .ends(0, &["valid"]);
        sandbox.run(&format!("verify {fixture}.json --solver {GECODE} --time-limit 600")).ends(0, &["1 optimal"]);
    }
}

#[test]
fn the_last_lines_of_minizinc_are_a_claim() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("i.json", r#"{"demands": [{"id": "a", "slots": 2, "links": ["x"]}]}"#);
    let high = r#"{"allocation": [{"id": "a", "start": 1}]}"#;
    for (output, code, verdict) in [
        (format!("{high}\n----------\n"), 0, "above-optimum"),
        (format!("{high}\n----------\n==========\n"), 1, "false-optimal"),
        ("=====UNKNOWN=====\n".into(), 3, "time-out"),
        ("=====UNSATISFIABLE=====\n".into(), 1, "false-bound"),
    ] {
        sandbox.write("output", output);
        sandbox.write("solver.sh", "grep -q disjunctive \"$1\" && cat output");
        sandbox.run("verify i.json --solver 'sh solver.sh {mzn}'").ends(code, &[verdict]);
    }
}
