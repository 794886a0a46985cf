use crate::sandbox::{Sandbox, project_file};
use serde_json::Value;

/// Small odd rings, where search sometimes raises the bound.
const OPTIONS: &str = "--count 40 --seed 3 --network ring:7 --demands 10 --widths 1..5 --routing balanced";

/// The records without their timings.
fn records(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    let untimed = |line| {
        let mut record: Value = serde_json::from_str(line).unwrap();
        record["result"]["seconds"].take();
        record
    };
    sandbox.read(file).lines().map(untimed).collect()
}

fn with_whole_run() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(&format!("dataset {OPTIONS} --threads 1 --out whole.jsonl")).ends(0, &["40 records: 40 proved"]);
    sandbox
}

#[test]
fn records_are_the_same_at_any_thread_count_and_can_be_made_again() {
    let sandbox = with_whole_run();
    sandbox.run(&format!("dataset {OPTIONS} --threads 4 --out four.jsonl --csv four.csv")).ends(0, &[]);
    let whole = records(&sandbox, "whole.jsonl");
    assert_eq!(records(&sandbox, "four.jsonl"), whole);
    assert_eq!(sandbox.read("four.csv").lines().count(), 41);
    let again = sandbox.run(&format!(
        "generate --network ring:7 --demands 10 --widths 1..5 --routing balanced --seed {}",
        whole[7]["seed"]
    ));
    assert_eq!(again.json(0), whole[7]["instance"]);
}

#[test]
fn resume_mends_a_file_that_is_cut_anywhere() {
    let sandbox = with_whole_run();
    let whole = sandbox.read("whole.jsonl");
    let first_end = whole.find('\n').unwrap();
    for length in [0, 5, first_end, first_end + 1, whole.len() / 2, whole.len() - 1, whole.len()] {
        sandbox.write("cut.jsonl", &whole[..length]);
        sandbox.run(&format!("dataset {OPTIONS} --resume --out cut.jsonl")).ends(0, &["40 records"]);
        assert_eq!(records(&sandbox, "cut.jsonl"), records(&sandbox, "whole.jsonl"), "cut at {length}");
    }
}

#[test]
#[cfg(unix)]
fn resume_goes_on_after_a_full_disk() {
    let sandbox = with_whole_run();
    let dataset = format!("dataset {OPTIONS} --resume --out full.jsonl");
    sandbox.shell(&format!("trap '' XFSZ; ulimit -f 20; $0 {dataset}")).ends(2, &["full.jsonl: cannot write"]);
    sandbox.run(&dataset).ends(0, &[]);
    assert_eq!(records(&sandbox, "full.jsonl"), records(&sandbox, "whole.jsonl"));
}

#[test]
fn an_existing_file_is_never_changed_unasked() {
    let sandbox = with_whole_run();
    let before = sandbox.read("whole.jsonl");
    sandbox.run(&format!("dataset {OPTIONS} --out whole.jsonl")).ends(2, &["exists already"]);
    sandbox.run(&format!("dataset {OPTIONS} --guard-slots 1 --resume --out whole.jsonl")).ends(2, &["guard_slots"]);
    sandbox.run(&format!("dataset {OPTIONS} --shard 1/2 --resume --out whole.jsonl")).ends(2, &["--shard"]);
    assert_eq!(sandbox.read("whole.jsonl"), before);
    sandbox.write("notes.jsonl", "my notes");
    sandbox.run(&format!("dataset {OPTIONS} --resume --out notes.jsonl")).ends(2, &["notes.jsonl"]);
    assert_eq!(sandbox.read("notes.jsonl"), "my notes");
}

#[test]
#[cfg(unix)]
fn the_slurm_scripts_shards_merge_into_the_single_run() {
    let sandbox = with_whole_run();
    sandbox.write("job", project_file("docs/examples/dataset.sbatch"));
    sandbox
        .shell(&format!("for i in 0 1 2; do SLOTPROOF=$0 SLURM_ARRAY_TASK_ID=$i bash job . 3 {OPTIONS}; done"))
        .ends(0, &[]);
    sandbox.run(&format!("dataset {OPTIONS} --guard-slots 1 --shard 2/3 --out other.jsonl")).ends(0, &[]);
    for (third, cause) in
        [("", "record 2 of 40 is missing"), ("part-1.jsonl", "repeated"), ("other.jsonl", "mismatched")]
    {
        sandbox.run(&format!("merge part-1.jsonl part-0.jsonl {third} --out all.jsonl")).ends(2, &[cause]);
        assert!(!sandbox.path("all.jsonl").exists());
    }
    sandbox.run("merge part-1.jsonl part-0.jsonl part-2.jsonl --out all.jsonl").ends(0, &["40 records"]);
    assert_eq!(records(&sandbox, "all.jsonl"), records(&sandbox, "whole.jsonl"));
}

#[test]
#[cfg(unix)]
fn the_slurm_script_asks_for_as_many_tasks_as_shards() {
    let sandbox = with_whole_run();
    sandbox.write("job", project_file("docs/examples/dataset.sbatch"));
    // This stands in for Slurm, and runs each task of the array.
    sandbox.write(
        "sbatch",
        "#!/bin/bash\nfor i in $(seq 0 ${2#--array=0-}); do SLURM_ARRAY_TASK_ID=$i bash \"${@:3}\"; done",
    );
    for (folder, setting) in [("array", ""), ("plain", "SLURM_JOB_ID=7")] {
        let submit = format!("{setting} SLOTPROOF=$0 PATH=$PWD:$PATH bash job {folder} 19 {OPTIONS}");
        sandbox
            .shell(&format!("chmod +x sbatch; {submit} && $0 merge {folder}/* --out {folder}.jsonl"))
            .ends(0, &["40 records"]);
    }
}

#[test]
fn filters_keep_the_telling_cases_and_count_the_rest() {
    let sandbox = Sandbox::with(&[]);
    let run = sandbox.run(&format!("dataset {OPTIONS} --only above-load-bound,lff-above-optimum --out kept.jsonl"));
    let mut passed_over = 0;
    for record in records(&sandbox, "kept.jsonl") {
        let numbers =
            [&record["result"]["load_bound"], &record["result"]["makespan"], &record["lff"]].map(Value::as_u64);
        assert!(numbers[0] < numbers[1] && numbers[1] < numbers[2]);
        assert_ne!(record["result"]["certificate"]["kind"], "search");
        passed_over += record["passed_over"].as_u64().unwrap();
    }
    run.ends(0, &["40 records", &format!("{passed_over} passed over")]);
}

#[test]
fn unproved_instances_stay_in() {
    let sandbox = Sandbox::with(&[]);
    sandbox
        .run("dataset --count 3 --network ring:25 --widths 2..12 --time-limit 0 --out open.jsonl")
        .ends(0, &["3 unproved"]);
    assert!(records(&sandbox, "open.jsonl").iter().all(|record| record["result"]["status"] == "feasible"));
}

#[test]
#[cfg(feature = "ilp")]
fn check_audits_each_record_and_that_none_is_missing() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(&format!("dataset {OPTIONS} --cross-check --out set.jsonl")).ends(0, &["the ILP: 40 agree"]);
    sandbox.run("check set.jsonl").ends(0, &["40 valid and optimal"]);
    let lines: Vec<String> = sandbox.read("set.jsonl").lines().map(|line| format!("{line}\n")).collect();
    sandbox.write("short.jsonl", lines[..39].concat());
    sandbox.run("check short.jsonl").ends(1, &["39 of 40"]);
    sandbox.write("forged.jsonl", lines.concat().replacen("\"start\":0", "\"start\":99", 1));
    sandbox.run("check forged.jsonl").ends(1, &["line 1", "1 invalid"]);
}

/// The file was written by the first release, and must never be written again.
#[test]
fn a_stored_dataset_of_version_1_still_opens() {
    let sandbox = Sandbox::with(&[]);
    let stored = project_file("verify-cli/tests/stored/dataset-v1.jsonl");
    sandbox.write("old.jsonl", &stored);
    sandbox.run("check old.jsonl").ends(0, &["3 valid and optimal"]);
    sandbox.run("merge old.jsonl --out copy.jsonl").ends(0, &[]);
    assert_eq!(sandbox.read("copy.jsonl"), stored);
    sandbox.write("new.jsonl", stored.replacen("\"version\":1", "\"version\":99", 1));
    sandbox.run("check new.jsonl").ends(2, &["version 99"]);
}

#[test]
fn whole_numbers_may_be_saved_as_floats() {
    fn as_floats(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(as_floats),
            Value::Object(fields) => fields.values_mut().for_each(as_floats),
            _ => {
                *value = value
                    .as_u64()
                    .filter(|&number| number < 1 << 53)
                    .map_or(value.clone(), |number| (number as f64).into())
            }
        }
    }
    let sandbox = Sandbox::with(&[]);
    sandbox.run("dataset --count 1 --demands 9 --out a.jsonl").ends(0, &[]);
    let mut record: Value = serde_json::from_str(&sandbox.read("a.jsonl")).unwrap();
    as_floats(&mut record);
    sandbox.write("b.jsonl", format!("{record}\n"));
    sandbox.run("check b.jsonl").ends(0, &["1 valid and optimal"]);
}
