//! GNPy's files, in and out.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

/// The workbook has ROADMs at North, East and South. Two amplifiers stand between North and South, and that link of 210 km
/// is longer than the way through East. Its requests are `plain`, of 250 Gb/s; `via`, which must pass the site Hut2; and
/// `wish`, whose loose hops no path passes.
fn with_workbook() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.xls", include_bytes!("../inputs/gnpy-workbook.xls"));
    sandbox
}

fn widths_and_hops(instance: &Value) -> Vec<(u64, usize)> {
    let demands = instance["demands"].as_array().unwrap();
    demands
        .iter()
        .map(|demand| (demand["slots"].as_u64().unwrap(), demand["links"].as_array().unwrap().len()))
        .collect()
}

#[test]
fn a_workbook_has_its_roadms_as_nodes_and_its_requests_as_demands() {
    let run = with_workbook()
        .run("route net.xls --metric km")
        .ends(0, &["3 nodes, 6 links", "loose hops that no path passes"]);
    let instance = run.json(0);
    assert_eq!(widths_and_hops(&instance), [(12, 2), (4, 1), (4, 1)]);
    assert_eq!(instance["demands"][1]["km"], 210.0);
}

#[test]
fn the_equipment_says_how_many_carriers_a_mode_needs() {
    let sandbox = with_workbook();
    let mode = |format, gbps: f64| json!({"format": format, "bit_rate": gbps * 1e9, "min_spacing": 50e9});
    let with_modes = |modes: Value| {
        sandbox.write("eqpt.json", json!({"Transceiver": [{"type_variety": "coherent", "mode": modes}]}).to_string());
        sandbox.run("route net.xls --slot-table eqpt.json")
    };
    assert_eq!(
        widths_and_hops(&with_modes(json!([mode("fast", 200.0), mode("slow", 50.0)])).json(0)),
        [(8, 1), (8, 1), (8, 1)]
    );
    with_modes(json!([mode("slow", 50.0)])).ends(2, &["no transceiver \"coherent\" with the mode \"fast\""]);
}

#[test]
fn requests_in_json_name_the_elements_of_a_network_from_sheets() {
    let sandbox = with_workbook();
    let services = |hop_type: &str, hops: &[&str]| {
        let hop = |(index, uid)| json!({"index": index, "num-unnum-hop": {"node-id": uid, "hop-type": hop_type}});
        let bandwidth =
            json!({"spacing": 50e9, "path_bandwidth": 100e9, "effective-freq-slot": [{"N": "null", "M": "null"}]});
        let request = json!({"source": "trx North", "destination": "trx South", "path-constraints": {"te-bandwidth": bandwidth},
            "explicit-route-objects": {"route-object-include-exclude": Vec::from_iter(hops.iter().enumerate().map(hop))}});
        sandbox.write(
            "s.json",
            json!({"gnpy-api:api": {"gnpy-path-computation:services": {"path-request": [request]}}}).to_string(),
        );
        sandbox.run("route net.xls#Links --demands s.json")
    };
    assert_eq!(widths_and_hops(&services("STRICT", &["roadm East"]).json(0)), [(4, 2)]);
    assert_eq!(widths_and_hops(&services("LOOSE", &["roadm South", "roadm East"]).json(0)), [(4, 1)]);
    services("STRICT", &["roadm South", "roadm East"]).ends(2, &["no path passes its hops"]);
}

#[test]
fn an_answer_goes_back_as_requests_with_strict_paths_and_slots() {
    let sandbox = with_workbook();
    sandbox.run("solve net.xls --metric km --method ff --csv t.csv").ends(0, &[]);
    let exported = sandbox.run("export net.xls --metric km --result t.csv --format gnpy-services").json(0);
    let via = &exported["path-request"][1];
    assert_eq!([&via["source"], &via["destination"]], ["trx South", "trx North"]);
    let bandwidth = &via["path-constraints"]["te-bandwidth"];
    assert_eq!(bandwidth["effective-freq-slot"], json!([{"N": -284, "M": 4}]));
    assert_eq!([&bandwidth["trx_type"], &bandwidth["spacing"]], [&json!("coherent"), &json!(50e9)]);
    let hops = via["explicit-route-objects"]["route-object-include-exclude"].as_array().unwrap();
    assert!(hops.iter().all(|hop| hop["num-unnum-hop"]["hop-type"] == "STRICT"));
    // Without the fibre, GNPy would go through East.
    assert_eq!(
        Vec::from_iter(hops.iter().map(|hop| &hop["num-unnum-hop"]["node-id"])),
        ["roadm South", "fiber (South -> Hut2)-", "roadm North"]
    );
    sandbox.write("s.json", exported.to_string());
    assert_eq!(widths_and_hops(&sandbox.run("route net.xls --demands s.json").json(0)), [(12, 2), (4, 1), (4, 1)]);
}

#[test]
fn a_damaged_workbook_is_refused_or_read_and_never_crashes() {
    let sandbox = with_workbook();
    let whole = std::fs::read(sandbox.path("net.xls")).unwrap();
    for round in 0..150 {
        let mut bytes = whole.clone();
        for index in 0..4 {
            let draw = solver_core::network::derived_seed(round, index) as usize;
            bytes[8 + draw % (whole.len() - 8)] = (draw >> 32) as u8;
        }
        sandbox.write("bad.xls", bytes);
        let run = sandbox.run("route bad.xls");
        let code = if run.stdout.is_empty() { 2 } else { 0 };
        assert!(!run.ends(code, &[]).stderr.contains("panicked"), "{round}");
    }
}
