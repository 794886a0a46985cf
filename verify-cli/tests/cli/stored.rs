//! A file of each format version, as it was first written. None of them is ever written anew.

use crate::sandbox::Sandbox;

fn check(arguments: &str) -> crate::sandbox::Run {
    Sandbox::with(&[]).run(&format!(
        "check --no-ilp {}",
        arguments.replace('@', concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/"))
    ))
}

#[test]
fn instance_2_with_its_result_and_proof_1() {
    check("'@instance-v2.json' '@result-v1-choices.json' --proof '@proof-v1.gz'")
        .ends(0, &["valid and optimal", "proof file"]);
}

#[test]
fn dataset_2() {
    check("'@dataset-v2.jsonl'").ends(0, &["4 records: 4 valid and optimal"]);
}

#[test]
fn instance_3_with_its_result_and_proof_2() {
    check("'@instance-v3.json' '@result-v1-band.json' --proof '@proof-v2.gz'")
        .ends(0, &["valid and optimal", "proof file"]);
}

#[test]
fn dataset_3() {
    check("'@dataset-v3.jsonl'").ends(0, &["3 records: 3 valid and optimal"]);
}

#[test]
fn instance_4_with_its_result_and_proof_3() {
    check("'@instance-v4.json' '@result-v1-moves.json' --proof '@proof-v3.gz'")
        .ends(0, &["valid and optimal", "proof file"]);
}

#[test]
fn dataset_4() {
    check("'@dataset-v4.jsonl'").ends(0, &["3 records: 3 valid and optimal"]);
}
