use crate::sandbox::Sandbox;

#[test]
fn the_embedded_fixtures_agree_outside_the_checkout() {
    let report = Sandbox::with(&[]).run("verify --time-limit 600 --json").json(0);
    let count = report["instances"].as_array().unwrap().len();
    assert!(count >= 25);
    assert_eq!(report["summary"], serde_json::json!({"agree": count, "disagree": 0, "undecided": 0}));
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&["five-cycle", "triangle"]);
    sandbox.write("broken.json", "{");
    sandbox.run("verify .").ends(2, &["broken.json", "2 agree", "1 unreadable"]);
}

#[test]
fn a_time_out_is_undecided() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("ring.json", sandbox.run("generate --network ring:25 --widths 2..12").stdout);
    sandbox.run("verify ring.json --time-limit 0").ends(3, &["0 agree, 0 disagree, 1 undecided"]);
}

#[test]
fn hunt_finds_no_disagreement() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("hunt --count 200 --time-limit 600 --out found.json").ends(0, &["no fault in 200 instances"]);
    assert!(!sandbox.path("found.json").exists());
}

#[test]
fn the_ilp_takes_the_ordering_model_for_a_few_demands_in_a_broken_band() {
    let sandbox = Sandbox::with(&[]);
    for (demands, model) in [(5, "ordering model"), (20, "slot model")] {
        let generate =
            format!("generate --demands {demands} --widths 1..3 --band 20 --fragment 0.3 --objective blocked");
        sandbox.write("i.json", sandbox.run(&generate).stdout);
        sandbox.run("export i.json").ends(0, &[model]);
    }
}

#[test]
fn export_prints_the_chosen_model_and_format() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.run("export triangle.json --formulation slot").ends(0, &["Minimize", "x_0_0"]);
    sandbox.run("export triangle.json --format mps --formulation ordering").ends(0, &["ENDATA", "b_0_1"]);
}
