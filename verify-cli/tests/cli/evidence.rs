//! Proofs, from `solve` and `dataset` to `check` and to an outside checker.
#![cfg(feature = "sat")]

use crate::sandbox::Sandbox;

fn proved(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[fixture, "triangle"]);
    sandbox.write("r.json", sandbox.run(&format!("solve {fixture}.json --proof p --json")).ends(0, &[]).stdout);
    sandbox
}

#[test]
fn a_proof_file_establishes_what_the_certificate_cannot() {
    let sandbox = proved("line-above-load");
    sandbox.run("check line-above-load.json r.json --no-ilp").ends(0, &["valid: ", "not established"]);
    sandbox.run("check line-above-load.json r.json --no-ilp --proof p").ends(0, &["valid and optimal", "proof file"]);
    sandbox.run("check line-above-load.json r.json --proof missing").ends(2, &["missing: cannot read"]);
    let proof = std::fs::read(sandbox.path("p")).unwrap();
    sandbox.write("cut", &proof[..proof.len() - 1]);
    sandbox.run("check line-above-load.json r.json --proof cut").ends(1, &["does not hold"]);
    sandbox.write("t.json", sandbox.run("solve triangle.json --json").stdout);
    sandbox.run("check triangle.json t.json --proof p").ends(1, &["another instance"]);
}

#[test]
fn no_file_is_written_where_the_certificate_is_enough() {
    let sandbox = proved("five-cycle");
    assert!(!sandbox.path("p").exists());
    sandbox.run("check five-cycle.json r.json --no-ilp --proof p").ends(0, &["valid and optimal", "odd-set"]);
}

#[test]
#[cfg(target_os = "linux")]
fn changed_proofs_end_within_a_cap_on_memory_and_time() {
    let sandbox = proved("line-above-load");
    let text = solver_core::Text::decode(&std::fs::read(sandbox.path("p")).unwrap()).unwrap().content;
    let numbers: Vec<usize> = text.match_indices([' ', ':']).map(|found| found.0 + 1).collect();
    for round in 0..40 {
        let (before, after) =
            text.split_at(numbers[solver_core::network::derived_seed(round, 0) as usize % numbers.len()]);
        sandbox.write(
            "changed",
            format!("{before}{}{after}", ["99999999", "9999999999999999", "-9999"][round as usize % 3]),
        );
        sandbox.shell("ulimit -v 1000000 -t 60; $0 check line-above-load.json r.json --no-ilp --proof changed; [[ $? == [12] ]]").ends(0, &[]);
    }
}

#[test]
#[cfg(unix)]
#[ignore = "needs the proof checker rate; scripts/test installs it"]
fn an_outside_checker_confirms_a_clause_proof() {
    let sandbox = proved("line-above-load");
    let export = |flags: &str| sandbox.run(&format!("export line-above-load.json {flags}")).ends(0, &[]).stdout;
    sandbox.write("f.cnf", export("--format cnf --proof p"));
    sandbox.write("f.drat", export("--format drat --proof p"));
    sandbox.shell("rate f.cnf f.drat").ends(0, &["s VERIFIED"]);
    sandbox.write("loose.cnf", export("--format cnf --capacity 100"));
    sandbox.shell("! rate loose.cnf f.drat").ends(0, &["s NOT VERIFIED"]);
}

#[test]
fn a_dataset_keeps_its_proofs_through_shards_a_resume_and_compression() {
    let sandbox = Sandbox::with(&[]);
    let make = "dataset --network ring:6 --widths 3..9 --demands 9 --routing choose --only above-load-bound --count 12 --proofs";
    sandbox.run(&format!("{make} --shard 0/2 --out a.jsonl.gz")).ends(0, &[]);
    let whole = std::fs::read(sandbox.path("a.jsonl.gz")).unwrap();
    sandbox.write("a.jsonl.gz", &whole[..whole.len() * 2 / 3]);
    sandbox.run(&format!("{make} --shard 0/2 --out a.jsonl.gz --resume")).ends(0, &[]);
    sandbox.run(&format!("{make} --shard 1/2 --out b.jsonl --threads 1")).ends(0, &[]);
    sandbox.run("merge a.jsonl.gz b.jsonl --out all.jsonl").ends(0, &[]);
    let audit = sandbox.run("check all.jsonl --no-ilp --json").json(0);
    assert!(audit["optimal"] == 12 && audit["evidence"]["proof"].as_u64() > Some(0), "{audit}");
    let with_proof = sandbox.read("all.jsonl").lines().position(|line| line.contains("\"proof\":")).unwrap();
    sandbox.run(&format!("check all.jsonl --record {with_proof} --no-ilp --require optimal")).ends(0, &["proof file"]);
    sandbox.write("changed.jsonl", sandbox.read("all.jsonl").replace("\"proof\":\"H4sI", "\"proof\":\"H4sJ"));
    sandbox.run("check changed.jsonl --no-ilp").ends(1, &["does not hold"]);
}

#[test]
fn hunt_checks_our_own_proofs() {
    let hunt = "hunt --proofs --above-load-bound --routing any --count 60 --out f.json";
    Sandbox::with(&[]).run(hunt).ends(0, &["no fault in 60 instances: 60 have an optimum above"]);
}
