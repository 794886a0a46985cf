//! `verify --solver` and `hunt`, on the docs' example solver and on broken copies of it.
#![cfg(unix)]

use crate::sandbox::{Sandbox, project_file};
use serde_json::Value;

fn with_solver(replace: &str, by: &str) -> Sandbox {
    let source = project_file("docs/examples/first_fit.py");
    assert!(source.contains(replace));
    let sandbox = Sandbox::with(&[]);
    sandbox.write("solver.py", source.replace(replace, by));
    sandbox
}

#[test]
fn the_example_solver_passes_with_its_gap() {
    let sandbox = with_solver("", "");
    sandbox.run("verify --solver 'python3 solver.py {}'").ends(0, &["above-optimum lff-above-optimum", "mean gap"]);
    sandbox.run("hunt --solver 'python3 solver.py {}' --count 30 --out found.json").ends(0, &["no fault"]);
    sandbox.run("hunt --solver 'python3 solver.py {}' --suboptimal --out found.json").ends(1, &["above-optimum"]);
}

#[test]
fn the_example_solver_blocks_what_does_not_fit_and_is_never_wrong() {
    let sandbox = with_solver("", "");
    sandbox.run("verify --objective blocked --routing any --solver 'python3 solver.py {}'").ends(3, &[" optimal"]);
}

#[test]
fn hunt_catches_and_shrinks_three_broken_solvers() {
    for (replace, by, verdict, most_demands) in [
        ("max(start, high)", "max(start, high - 1)", "invalid-allocation", 2),
        ("demand[\"links\"]", "demand[\"links\"][:-1]", "invalid-allocation", 2),
        ("{\"allocation\"", "{\"status\": \"optimal\", \"allocation\"", "false-optimal", 6),
    ] {
        let sandbox = with_solver(replace, by);
        sandbox.run("hunt --solver 'python3 solver.py {}' --out found.json").ends(1, &[verdict]);
        let found: Value = serde_json::from_str(&sandbox.read("found.json")).unwrap();
        assert!(found["demands"].as_array().unwrap().len() <= most_demands, "{found}");
        sandbox.run("verify found.json --solver 'python3 solver.py {}'").ends(1, &[verdict]);
    }
}

#[test]
fn each_kind_of_fault_has_its_own_verdict() {
    let sandbox = Sandbox::with(&["paper-table-2"]);
    let prints = |claims: &str, starts: [u64; 4]| {
        let allocation: Vec<_> =
            (1..).zip(starts).map(|(id, start)| format!(r#"{{"id": {id}, "start": {start}}}"#)).collect();
        format!(r#"echo '{{{claims} "allocation": [{}]}}'"#, allocation.join(","))
    };
    for (script, code, verdict, reason) in [
        (prints(r#""status": "optimal","#, [4, 0, 0, 4]), 0, "optimal", "6"),
        (
            format!("echo 'Licence {{academic}}'; echo '{{\"log\": 1}}'; {}; echo done", prints("", [4, 0, 0, 4])),
            0,
            "optimal",
            "6",
        ),
        ("echo 'no licence today'".into(), 1, "unreadable-output", "no licence today"),
        ("echo 'out of memory'; exit 1".into(), 1, "crash", "out of memory"),
        (prints("", [5, 0, 0, 4]), 0, "above-optimum", "16.7%"),
        (prints("", [3, 0, 0, 4]), 1, "invalid-allocation", "slot 3 on link \"2\""),
        (prints(r#""status": "optimal","#, [5, 0, 0, 4]), 1, "false-optimal", "6 slots suffice"),
        (prints(r#""lower_bound": 7,"#, [6, 0, 0, 4]), 1, "false-bound", "bound of 7"),
        ("echo oops >&2; exit 9".into(), 1, "crash", "oops"),
        ("echo solved!".into(), 1, "unreadable-output", "line 1"),
        ("yes".into(), 1, "unreadable-output", "128 MiB"),
    ] {
        sandbox.write("solver.sh", script);
        let report =
            sandbox.run("verify paper-table-2.json --solver 'sh solver.sh {}' --time-limit 600 --json").json(code);
        assert_eq!(report["instances"][0]["verdict"], verdict);
        assert!(report["instances"][0]["reason"].as_str().unwrap().contains(reason), "{report}");
    }
}

#[test]
fn a_time_out_ends_the_solver_and_its_children() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.write("solver.sh", "sleep 600 > pipe & wait");
    // `cat` ends only when the child has let go of the pipe.
    let verify = "$0 verify triangle.json --solver 'sh solver.sh {}' --time-limit 2";
    sandbox.shell(&format!("mkfifo pipe; timeout 60 cat pipe & {verify}; wait $!")).ends(0, &["1 time-out"]);
}

#[test]
fn the_command_is_started_without_a_shell() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.run("verify triangle.json --solver 'echo {} > made'").ends(1, &["unreadable-output"]);
    assert!(!sandbox.path("made").exists());
    sandbox.run("verify triangle.json --solver './absent {}'").ends(2, &["cannot start"]);
}

#[test]
fn children_end_after_a_normal_exit_too() {
    let sandbox = with_solver("", "");
    sandbox.write("one.json", r#"{"demands": [{"id": 1, "slots": 1, "links": [1]}]}"#);
    sandbox.write("solver.sh", "exec 3> pipe; sleep 600 & python3 solver.py $1");
    let verify = "$0 verify one.json --solver 'sh solver.sh {}'";
    sandbox.shell(&format!("mkfifo pipe; timeout 60 cat pipe & {verify}; wait $!")).ends(0, &["1 optimal"]);
}

#[test]
fn hunt_looks_at_its_output_first_and_saves_both_answers() {
    let sandbox = with_solver("max(start, high)", "max(start, high - 1)");
    sandbox.run("hunt --solver 'touch started {}' --out absent/found.json").ends(2, &["absent"]);
    assert!(!sandbox.path("started").exists());
    sandbox.run("hunt --solver 'python3 solver.py {}' --out found.json").ends(1, &[]);
    sandbox.run("check found.json found.answer.json").ends(1, &["invalid"]);
    sandbox.run("check found.json found.right.json").ends(0, &["valid and optimal"]);
}
