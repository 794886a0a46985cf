//! Files as people and their tools write them, each with the optimum that it means or the reason to refuse it.

use crate::sandbox::{Run, Sandbox};

pub const NORDIC: &str = "source,target,km\nOslo,Gävle,390\nGävle,Turku,290\n";
pub const NUMBERED: &str = "source,target,km\n0,1,100\n1,2,100\n";
const DETOUR: &str = "source,target,km\nA,C,1200\nA,B,200\nB,C,300\n";
const ONE_DEMAND: &str = "source,target,gbps\nA,B,300\n";

/// Routes `demands`, or the network's own if that is empty. The flags may name `extra`.
fn route(network: &str, demands: &str, flags: &str, extra: &str) -> (Sandbox, Run) {
    let sandbox = Sandbox::with(&[]);
    for (name, text) in [("network", network), ("demands", demands), ("extra", extra)].iter() {
        sandbox.write(name, text);
    }
    let run =
        sandbox.run(&format!("route network {} {flags}", if demands.is_empty() { "" } else { "--demands demands" }));
    (sandbox, run)
}

#[track_caller]
fn solved((sandbox, run): (Sandbox, Run), optimum: u64, notes: &[&str]) -> Run {
    let run = run.ends(0, notes);
    sandbox.write("instance.json", &run.stdout);
    assert_eq!(sandbox.run("solve instance.json --json").json(0)["makespan"], optimum, "{run:#?}");
    run
}

#[track_caller]
pub fn means(network: &str, demands: &str, flags: &str, optimum: u64, notes: &[&str]) -> Run {
    solved(route(network, demands, flags, ""), optimum, notes)
}

#[track_caller]
pub fn is_refused(network: &str, demands: &str, flags: &str, parts: &[&str]) {
    route(network, demands, flags, "").1.ends(2, parts);
}

#[test]
fn a_clear_file_gets_no_warning() {
    assert!(!means(NORDIC, "source,target,gbps\nOslo,Turku,250\n", "", 5, &[]).stderr.contains("warning"));
}

#[test]
fn line_1_is_read_for_what_it_says() {
    means(NUMBERED, "source target slots\n0\t2\t7\n1\t2\t6\n", "", 13, &[]);
    means(NUMBERED, "# source target slots\n0 2 7\n1 2 6\n", "", 13, &[]);
    means(NUMBERED, "48 2\n0 2 7\n1 2 6\n", "", 13, &["--fits-in 48"]);
    means(NORDIC, "# Turku Oslo Gävle\n0 0 100\n0 0 300\n0 0 0\n", "", 6, &[]);
    is_refused("Ort,Ziel,Strecke\nA,B,40\n", "", "--rates 50", &["line 1", "header"]);
    is_refused("Site 1,Site 2\nA,B\nB,C\n", "", "--rates 50", &["line 1", "header"]);
    is_refused("A B 1 2 3 4\nB C 5 6 7 8\n", "", "--rates 50", &["header"]);
}

#[test]
fn what_pandas_numpy_and_networkx_write_is_read() {
    let demands = "source,target,slots\n0,2,4\n0,1,3\n";
    means(",source,target\n0,0,1\n1,1,2\n", demands, "", 7, &[]);
    means("0.000e+00 1.000e+00\n1.000e+00 2.000e+00\n", demands, "", 7, &[]);
    means("0 1 {}\n1 2 {}\n", demands, "", 7, &[]);
    means(NUMBERED, "source,target,slots\n0.0,2.0,4.0\n", "", 4, &[]);
    means("source,target,weight\n0,2,900\n0,1,100\n1,2,100\n", demands, "--metric km", 7, &["weight"]);
    means("graph [ node [ id 0 x NAN ] node [ id 1 ] edge [ source 0 target 1 ] ]", "", "--rates 150", 3, &[]);
}

#[test]
fn a_guess_that_decides_the_answer_is_refused_or_named() {
    let gml = r#"graph [ node [ id 0 label "2" ] node [ id 1 label "0" ] node [ id 2 label "1" ]
        edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"#;
    let matrix = "0 100 250\n0 0 0\n0 0 0\n";
    is_refused(gml, matrix, "", &["--node-key"]);
    means(gml, matrix, "--node-key position", 7, &[]);
    means(gml, matrix, "--node-key label", 5, &[]);
    means(
        "source,target\nOslo,Turku\nturku,Riga\nRiga,Oslo\n",
        "source,target,slots\nOslo,Riga,1\n",
        "",
        1,
        &["warning", "\"turku\""],
    );
}

#[test]
fn the_usual_names_of_columns_are_known() {
    means(NUMBERED, "src,dst,slices\n0,2,9\n", "", 9, &[]);
    means("source;target;km;cost\nA;B;10;1,500\n", "", "--rates 100", 2, &[]);
    means(
        r#"{"nodes": [{"id": 0}, {"id": 1}], "links": [{"id": 0, "src": 0, "dst": 1, "length": 5}]}"#,
        "",
        "--rates 150",
        3,
        &[],
    );
    means("id,start,end,size\na,0,2,5\nb,2,4,4\n", "", "", 9, &[]);
    for (table, slots) in [
        ("modulation,max_length,spectral_efficiency\nQPSK,2000,2\n16QAM,500,4\n", 6),
        ("Mode,Data rate (Gbps),Reach (km),Number of slots\nfast,300,900,5\n", 5),
        ("gbps,slots,comment\n300,7,in stock\n", 7),
    ] {
        solved(route(DETOUR, ONE_DEMAND, "--slot-table extra", table), slots, &[]);
    }
}

#[test]
fn a_demands_own_limits_and_candidates_are_kept() {
    means(DETOUR, "source,target,slots,reach_km\nA,C,4,600\nA,B,3,\n", "", 7, &[]);
    means(DETOUR, "source,target,slots,reach_km\nA,C,4,600\nA,B,3,\n", "--routing choose", 7, &[]);
    means(DETOUR, "source,target,slots,max_hops\nA,C,4,1\nA,C,3,1\n", "--routing choose", 7, &[]);
    means(DETOUR, "source,target,slots,reach_km\nA,C,4,600\nA,C,3,\n", "--routing any", 4, &[]);
    means(DETOUR, "source,target,slots,reach_km\nA,C,4,600\nA,C,3,600\n", "--routing any", 7, &[]);
    let rows = "id,source,target,slots,path\nx,A,C,4,A C\nx,A,C,5,A B C\ny,A,C,3,A C\n";
    means(DETOUR, rows, "--routing choose", 5, &[]);
    let routes = r#"{"routes": [{"src": "A", "dst": "C", "paths": [["A", "B", "C"]]}]}"#;
    solved(route(DETOUR, "source,target,slots\nA,C,4\nA,C,3\n", "--routing choose --candidates extra", routes), 7, &[]);
    let with_widths =
        route(DETOUR, "source,target,slots\nA,C,4\n", "--routing choose --candidates extra", "path,slots\nA C,9\n");
    with_widths.1.ends(2, &["line 1", "no width"]);

    let by_reach = "gbps,slots,reach_km\n300,4,600\n300,9,2000\n";
    let twice = "source,target,gbps\nA,C,300\nA,C,300\nA,C,300\n";
    solved(route(DETOUR, twice, "--routing choose --slot-table extra", by_reach), 9, &[]);
    solved(route(DETOUR, twice, "--routing any --slot-table extra", by_reach), 9, &[]);
}

fn sndlib(unit: &str, demands: &str, rest: &str) -> String {
    format!(
        "?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = {unit}\n)\n\
         NODES (\n A ( 10 50 )\n B ( 11 50 )\n C ( 12 50 )\n)\n\
         LINKS (\n ab ( A B ) 0 0 0 0 ( )\n bc ( B C ) 0 0 0 0 ( )\n ac ( A C ) 0 0 0 0 ( )\n)\n\
         DEMANDS (\n{demands}\n)\n{rest}"
    )
}

#[test]
fn sndlib_units_limits_and_paths() {
    means(&sndlib("GBITPERSEC", "d ( A C ) 100 3 UNLIMITED", ""), "", "", 6, &[]);
    means(&sndlib("BITSPERSEC", "d ( A C ) 1 250000000000 UNLIMITED ( )", ""), "", "", 5, &[]);
    let two = |hops| format!("d ( A C ) 1 200 {hops}\ne ( A C ) 1 150 {hops}");
    means(&sndlib("GBITPERSEC", &two("1"), ""), "", "--routing choose", 7, &[]);
    means(&sndlib("GBITPERSEC", &two("UNLIMITED"), ""), "", "--routing choose", 4, &[]);
    let paths = "ADMISSIBLE_PATHS (\n d ( p ( ab bc ) )\n e ( p ( ab bc ) )\n)\n";
    means(&sndlib("GBITPERSEC", &two("UNLIMITED"), paths), "", "--routing choose", 7, &[]);
    let pixels = r#"<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes>
        <node id="A"><coordinates><x>3</x><y>4</y></coordinates></node><node id="B"><coordinates><x>9</x><y>4</y></coordinates></node>
        </nodes><links><link id="l"><source>A</source><target>B</target></link></links></networkStructure></network>"#;
    is_refused(pixels, "", "--rates 50 --metric km", &["length"]);
}

fn gnpy_requests(requests: &[(&str, &str, &str)], rest: &str) -> String {
    let request = |(id, bandwidth, more): &(&str, &str, &str)| {
        format!(
            r#"{{"request-id": "{id}", "source": "tx", "destination": "rx", {more}
                "path-constraints": {{"te-bandwidth": {{"path_bandwidth": "1e11", {bandwidth}}}}}}}"#
        )
    };
    let requests: Vec<_> = requests.iter().map(request).collect();
    format!(r#"{{"gnpy-path-computation:services": {{"path-request": [{}] {rest}}}}}"#, requests.join(","))
}

#[test]
fn gnpy_constraints_are_kept_or_named() {
    let network = r#"{"gnpy-network-topology:topology": {"elements": [
        {"uid": "tx", "type": "Transceiver"}, {"uid": "west", "type": "Roadm"}, {"uid": "east", "type": "Roadm"},
        {"uid": "rx", "type": "Transceiver"}, {"uid": "f", "type": "Fiber", "params": {"length": "75", "length_units": "km"}}],
        "connections": [{"from_node": "west", "to_node": "tx"}, {"from_node": "west", "to_node": "f"},
        {"from_node": "f", "to_node": "east"}, {"from_node": "east", "to_node": "rx"}]}}"#;
    let narrow = r#""spacing": 37.5e9"#;
    let wide = r#""spacing": "87.5e9""#;
    means(network, &gnpy_requests(&[("a", narrow, ""), ("b", wide, "")], ""), "", 10, &[]);
    let apart = r#", "synchronization": [{"svec": {"disjointness": "link", "request-id-number": ["main", "backup"]}}]"#;
    means(
        network,
        &gnpy_requests(&[("main", narrow, ""), ("backup", narrow, "")], apart),
        "",
        6,
        &["warning", "main", "backup"],
    );
    let loose = r#""explicit-route-objects": {"route-object-include-exclude": [{"explicit-route-usage": "route-include-ero",
        "index": 0, "num-unnum-hop": {"node-id": "nowhere", "hop-type": "LOOSE"}}]},"#;
    means(network, &gnpy_requests(&[("a", narrow, loose)], ""), "", 3, &["warning", "nowhere"]);
    let two_slots = r#""effective-freq-slot": [{"N": 0, "M": 4}, {"N": 16, "M": 4}]"#;
    is_refused(network, &gnpy_requests(&[("a", two_slots, "")], ""), "", &["slot"]);
}

#[test]
fn a_gnpy_response_is_never_routed_over_links_that_are_guessed() {
    let hop = |node: &str| {
        format!(
            r#"{{"path-route-object": {{"num-unnum-hop": {{"node-id": "{node}", "link-tp-id": "{node}"}}}}}},
        {{"path-route-object": {{"label-hop": [{{"N": 0, "M": 3}}]}}}}"#
        )
    };
    let response = |nodes: &[&str]| {
        let hops: Vec<_> = nodes.iter().map(|node| hop(node)).collect();
        format!(
            r#"{{"gnpy-path-computation:responses": {{"response": [{{"response-id": "1",
            "path-properties": {{"path-route-objects": [{}]}}}}]}}}}"#,
            hops.join(",")
        )
    };
    let run = means(&response(&["trx P", "roadm P", "span 1", "hub", "span 2", "roadm R", "trx R"]), "", "", 3, &[]);
    assert!(!run.stdout.contains("roadm P->roadm R"), "{run:#?}");
}

#[test]
fn an_unknown_kind_of_file_is_called_that() {
    is_refused(r#"<network version="6"><layer id="1"/><node id="2" name="A"/></network>"#, "", "", &["Net2Plan"]);
    is_refused("<svg><g/></svg>", "", "", &["XML", "svg"]);
    is_refused("[[0. 1.]\n [1. 0.]]\n", "", "", &["unknown kind", "printed array"]);
    is_refused(r#"{"elements": {"nodes": []}}"#, "", "", &["unknown kind", "Cytoscape"]);
    is_refused(r#"{"features": []}"#, "", "", &["JSON", "features"]);
    is_refused(r#"{"nodes": [{"id": 1}]}"#, "", "", &["\"links\""]);
}

#[test]
fn workbooks_compressed_files_and_built_in_networks() {
    let packed = format!("{}/../solver-core/tests/packed", env!("CARGO_MANIFEST_DIR"));
    let sandbox = Sandbox::with(&[]);
    let run = sandbox.run(&format!("route '{packed}/links.csv.gz' --demands '{packed}/traffic.xlsx'"));
    sandbox.write("demands.csv", "source,target,slots\n0,2,4\n1,2,3\n");
    sandbox.run("route line:3 --demands demands.csv").ends(0, &["routed 2 demands"]);
    solved((sandbox, run), 7, &[]);
}

#[test]
fn min_rwa_files_are_directed() {
    let ring = "3 6 3\n0\t1\n1\t0\n1\t2\n2\t1\n2\t0\n0\t2\n0 1\n0 1\n1 0\n";
    means(ring, "", "", 2, &[]);
    means(ring, "", "--routing any", 1, &[]);
}
