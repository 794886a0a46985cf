//! A column that decides the answer is obeyed or refused, and nothing is assumed of a matrix.

use crate::sandbox::{Run, Sandbox};

/// Routes one of `demands` over a chain of two links, with one more file for `flags` to name as `t`.
fn route(network: &str, demands: &str, table: &str, flags: &str) -> (Sandbox, Run) {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("n", if network.is_empty() { "source,target,km\nA,B,100\nB,C,100\n" } else { network });
    sandbox.write("d", demands);
    sandbox.write("t", table);
    let run = sandbox.run(&format!("route n --demands d {flags}"));
    (sandbox, run)
}

fn cost(demands: &str, table: &str, flags: &str) -> u64 {
    let (sandbox, run) = route("", demands, table, flags);
    sandbox.write("i.json", run.ends(0, &[]).stdout);
    sandbox.run("solve i.json --json").json(0)["lower_bound"].as_u64().unwrap()
}

const ONE_RATE: &str = "source,target,gbps\nA,B,400\n";
const ONE_WIDTH: &str = "source,target,slots\nA,B,2\n";

#[test]
fn a_slot_table_may_have_a_width_for_each_rate_a_guard_and_rows_of_no_reach() {
    for (table, slots) in [
        ("format,se,reach_km,slots_100G,slots_400G\nQPSK,2,900,4,13\n8QAM,3,500,3,9\n64QAM,6,90,2,5\n", 9),
        ("format,100 Gb/s,400 Gb/s\nBPSK,8,-\nQPSK,4,15\n", 15),
        ("gbps_per_slot,guard_slots\n50,1\n", 9),
        ("gbps_per_slot,reach_km\n50,300\n100,0\n", 8),
        (r#"[{"gbps": 400, "slots": 7}]"#, 7),
    ] {
        assert_eq!(cost(ONE_RATE, table, "--slot-table t"), slots, "{table}");
    }
    route("", ONE_RATE, "gbps,slots,reach_km,slots_L\n400,8,500,9\n", "--slot-table t")
        .1
        .ends(2, &["\"slots_L\" holds slots"]);
}

#[test]
fn a_demand_keeps_its_rate_beside_its_width_and_its_value_beside_both() {
    let blocking = "--band 3 --objective blocked";
    assert_eq!(
        cost("source,target,gbps,slots\nA,B,400,3\nA,B,10,1\nA,B,20,1\n", "", &format!("{blocking} --value gbps")),
        30
    );
    assert_eq!(cost("source,target,gbps,value\nA,B,100,7\nA,B,150,4\n", "", blocking), 4);
    assert_eq!(cost("source,target,slots,value\nA,B,2,7\nA,B,3,4\n", "", blocking), 4);
    assert_eq!(cost("source,target,value\nA,B,400\n", "", ""), 8);
}

#[test]
fn a_demand_list_may_be_records_bare_pairs_or_have_spaces_in_its_paths() {
    assert_eq!(
        cost(
            r#"[{"startNode": "A", "endNode": "C", "gbps": 400}, {"startNode": "A", "endNode": "B", "gbps": 1}]"#,
            "",
            ""
        ),
        9
    );
    assert_eq!(cost("source,target\nA,B\nA,C\n", "", "--unit wavelengths"), 2);
    assert_eq!(cost("A B\nA C\n", "", "--unit wavelengths"), 2);
    route("", "source,target\nA,B\n", "", "").1.ends(2, &["--unit wavelengths"]);
    route("", r#"[{"src": "A", "dst": "B", "gbps": 1}, {"src": "A", "dst": "B"}]"#, "", "")
        .1
        .ends(2, &["row 1: the size is missing"]);
    route("0 1\n1 2\n", "source,target,slots,path\n0,2,3,0 1 2\n1,2,2,1 2\n", "", "").1.ends(0, &["load bound 5"]);
    route("", "source,target,slots,primary_path\nA,C,2,A B C\n", "", "").1.ends(2, &["\"primary_path\" holds routes"]);
}

#[test]
fn a_route_that_has_nodes_and_links_must_have_both_agree() {
    let network = "id,source,target\n0,0,1\n1,1,2\n2,0,2\n";
    let candidates = |table| route(network, "source,target,slots\n0,2,1\n", table, "--routing choose --candidates t").1;
    candidates("nodes,links\n0 1 2,0 1\n").ends(0, &[r#""links":["0","1"]"#]);
    candidates("nodes,links\n0 1 2,2 1\n").ends(2, &["t: line 2", "link \"2\" leads to \"2\""]);
    candidates(r#"{"routes": [{"src": 0, "dst": 2, "paths": [[2], [0, 1]]}]}"#).ends(2, &["t: routes[0]"]);
    route(
        "id,source,target\n5,0,1\n6,1,2\n",
        "source,target,slots\n0,2,1\n",
        r#"{"routes": [{"src": 0, "dst": 2, "paths": [[5, 6]]}]}"#,
        "--candidates t",
    )
    .1
    .ends(0, &["ids of links", r#""links":["5","6"]"#]);
}

#[test]
fn slots_for_each_band_are_refused_until_the_band_is_given() {
    let in_json =
        r#"{"nodes": [{"id": "A"}, {"id": "B"}], "links": [{"src": "A", "dst": "B", "slots": {"C": 4, "L": 6}}]}"#;
    for network in [in_json, "source,target,slots_C,slots_L\nA,B,4,6\n"] {
        route(network, ONE_WIDTH, "", "").1.ends(2, &["slots for each band", "--band"]);
        route(network, ONE_WIDTH, "", "--band 10").1.ends(0, &["warning", "slots for each band"]);
    }
}

#[test]
fn the_sense_of_a_matrix_of_occupied_slots_is_what_its_file_says() {
    let matrix = "1 1 1 0 0\n0 0 0 0 0\n";
    for (above, makespan) in
        [("", 5), ("Live slots\n\n", 5), ("# 0 = free\n", 5), ("# 1: free, 0: in use\n", 2), ("# available = 1\n", 2)]
    {
        assert_eq!(cost(ONE_WIDTH, &format!("{above}{matrix}"), "--band 5 --occupied t"), makespan, "{above}");
    }
    for above in ["# available slots\n", "# 1 = free\n# 1 = used\n"] {
        route("", ONE_WIDTH, &format!("{above}{matrix}"), "--band 5 --occupied t").1.ends(2, &["what 1 means"]);
    }
    assert_eq!(cost(ONE_WIDTH, ",link,s0,s1,s2,s3\n0,B-C,0,0,0,0\n1,A-B,1,1,0,0\n", "--band 4 --occupied t"), 4);
    assert_eq!(cost(ONE_WIDTH, "link,first,last\nA-B,1,3\n", "--occupied t --count-from 1"), 5);
}

#[test]
fn a_matrix_without_labels_is_refused_where_the_links_have_two_orders() {
    let matrix = "1 0\n0 0\n0 0\n0 0\n";
    let directed = "--directed --band 2 --occupied t";
    route("A B\nB A\nB C\nC B\n", ONE_WIDTH, matrix, directed).1.ends(0, &[r#""link":"A>B""#]);
    route("A B\nB C\nB A\nC B\n", ONE_WIDTH, matrix, directed).1.ends(2, &["begin each row with its link's two nodes"]);
}
