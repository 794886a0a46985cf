use crate::sandbox::Sandbox;
use serde_json::json;

#[test]
fn the_result_has_the_documented_keys() {
    let mut result = Sandbox::with(&["paper-table-2"]).run("solve paper-table-2.json --method rsap --json").json(0);
    assert!(result["seconds"].take().is_f64());
    assert_eq!(result["meta"].take()["optimum"], 6);
    let allocation = [("1", 4), ("2", 0), ("3", 0), ("4", 4)].map(|(id, start)| json!({"id": id, "start": start}));
    let expected = json!({
        "name": "paper-table-2", "method": "rsap", "status": "optimal", "optimum_over": "these routes", "makespan": 6, "lower_bound": 6,
        "load_bound": 6, "seconds": null, "certificate": {"kind": "link", "link": "2"}, "meta": null,
        "allocation": allocation,
    });
    assert_eq!(result, expected);
}

#[test]
fn the_bound_is_explained_and_the_allocation_drawn() {
    let run = Sandbox::with(&["triangle"]).run("solve triangle.json").ends(0, &["optimal: makespan"]);
    insta::assert_snapshot!(run.stdout.split_once('\n').unwrap().1);
}

#[test]
fn the_exit_status_tells_a_proof_from_a_stop() {
    let sandbox = Sandbox::with(&["paper-table-2"]);
    assert_eq!(sandbox.run("solve paper-table-2.json --capacity 6 --json").json(0)["makespan"], 6);
    assert_eq!(sandbox.run("solve paper-table-2.json --capacity 5 --json").json(1)["status"], "infeasible");
    assert_eq!(sandbox.run("solve paper-table-2.json --capacity 7 --method ff --json").json(3)["status"], "unknown");
}

#[test]
fn bad_input_exits_2_and_names_the_file() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.write("zero.json", r#"{"demands": [{"slots": 0, "links": [1]}]}"#);
    assert_eq!(sandbox.run("solve zero.json").ends(2, &["zero.json: demands[0]", "slots is 0"]).stdout, "");
    assert_eq!(sandbox.run("solve .").ends(2, &[".: cannot read"]).stderr.matches("os error").count(), 1);
    sandbox.run("solve absent.json").ends(2, &["absent.json: cannot read"]);
    sandbox.run("solve triangle.json --time-limit -1").ends(2, &["--time-limit"]);
    sandbox.run("solve triangle.json --metric km").ends(2, &["triangle.json", "routed already"]);
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_is_a_quiet_exit() {
    let run = Sandbox::with(&[]).shell("set -o pipefail; $0 generate --network ring:60 | head -c 1").ends(0, &[]);
    assert_eq!(run.stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_prints_the_best_so_far_even_if_it_comes_twice() {
    // Bits 1 and 14 of SigCgt show that the handlers for SIGINT and SIGTERM are in place.
    let script = r#"set -m
        $0 generate --network ring:25 --widths 2..12 > ring.json
        $0 solve ring.json --method rsap-paper --time-limit 600 --json &
        caught() { (( 0x$(awk '/SigCgt/ {print $2}' /proc/$!/status) & 1 << $1 )); }
        until [[ /proc/$!/exe -ef $0 ]] && caught 1 && caught 14; do sleep 0.01; done
        kill -INT $!; kill -TERM $!; wait $!"#;
    assert_eq!(Sandbox::with(&[]).shell(script).ends(0, &["interrupted"]).json(0)["status"], "feasible");
}

#[test]
fn json_lines_get_a_result_each_in_order_and_one_can_be_picked() {
    let sandbox = Sandbox::with(&[]);
    let line = |slots: u64| json!({"demands": [{"slots": slots, "links": ["x"]}]}).to_string() + "\n";
    sandbox.write("many.jsonl", (1..=40).chain([0, 41]).map(line).collect::<String>());
    let run = sandbox.run("solve many.jsonl --json --threads 3").ends(2, &["many.jsonl: line 41"]);
    let makespan = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["makespan"].as_u64();
    assert!(run.stdout.lines().map(makespan).eq((1..=40).map(Some).chain([None, Some(41)])), "{run:?}");
    assert_eq!(sandbox.run("solve many.jsonl --record 6 --json").json(0)["makespan"], 7);
    sandbox.run("export many.jsonl --format cnf --capacity 3").ends(2, &["--record"]);
    sandbox.run("export many.jsonl --record 99 --format cnf --capacity 3").ends(2, &["99"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_hang_up_that_is_ignored_stays_ignored() {
    // Bits 0 and 14 are SIGHUP and SIGTERM.
    let script = r#"$0 generate --network ring:25 --widths 2..12 > ring.json
        nohup $0 solve ring.json --method rsap-paper --time-limit 600 > /dev/null &
        mask() { echo 0x$(awk "/$1/ {print \$2}" /proc/$!/status); }
        until (( $(mask SigCgt) & 1 << 14 )) && [[ /proc/$!/exe -ef $0 ]]; do sleep 0.01; done
        echo ignored $(( $(mask SigIgn) & 1 )), caught $(( $(mask SigCgt) & 1 ))
        kill -TERM $!; wait $!"#;
    Sandbox::with(&[]).shell(script).ends(0, &["ignored 1, caught 0"]);
}
