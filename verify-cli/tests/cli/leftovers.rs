//! What a file says beside its data is used, warned of or refused, and the user can say it outright.

use crate::inputs::{NUMBERED, is_refused, means};
use crate::sandbox::Sandbox;

#[test]
fn a_remark_that_names_a_unit_is_not_passed_over() {
    let counted = "# each entry is a number of wavelengths\n0 3 4\n0 0 0\n0 0 0\n";
    is_refused(NUMBERED, counted, "", &["line 1", "--unit wavelengths"]);
    means(NUMBERED, counted, "--unit wavelengths", 7, &["routed 7 demands"]);
    means(NUMBERED, counted, "--unit slots", 7, &["routed 2 demands"]);
    means(NUMBERED, "Traffic in Tb/s\nsource,target,value\n0,2,0.4\n", "", 8, &["warning", "Tb/s"]);
    is_refused("# lengths in miles\n0 1 100\n1 2 90\n", "", "--rates 50", &["--length-unit"]);
}

#[test]
fn what_is_not_used_is_named() {
    let demand = "source,target,slots\n0,2,4\n";
    means("source,target,fibers\n0,1,2\n1,2,2\n", demand, "", 4, &["warning", "fibers"]);
    let graph = "graph [ node [ id 0 ] node [ id 2 ] edge [ source 0 target 2 fibers 4 ] ]";
    means(graph, demand, "", 4, &["warning", "fibers"]);
    means(NUMBERED, "source,target,slots,priority\n0,2,4,1\n", "", 4, &["priority"]);
}

#[test]
fn two_sources_of_a_length_are_not_ranked_in_silence() {
    let graph = "graph [ node [ id 0 Longitude 7 Latitude 47 ] node [ id 1 Longitude 8 Latitude 47 ]
        edge [ source 0 target 1 weight 120 ] ]";
    is_refused(graph, "", "--rates 50 --metric km", &["--length weight", "--length coordinates"]);
    assert!(means(graph, "", "--rates 50 --metric km --length weight", 1, &[]).stdout.contains("\"km\":120.0"));
    assert!(means(graph, "", "--rates 50 --metric km --length coordinates", 1, &[]).stdout.contains("\"km\":75."));
}

#[test]
fn the_flags_say_what_the_columns_are() {
    let unknown = "Von,Nach,Breite\n0,2,4\n1,2,3\n";
    is_refused(NUMBERED, unknown, "", &["--demands-columns"]);
    means(NUMBERED, unknown, "--demands-columns source,target,slots", 7, &[]);
    means(NUMBERED, "7 2 0 4\n8 2 1 3\n", "--demands-columns=-,target,source,slots", 7, &[]);
}

#[test]
fn a_cell_is_what_it_is() {
    is_refused("source,target\nA,B\nB,#REF!\n", "", "--rates 50", &["line 3", "#REF!"]);
    is_refused(NUMBERED, "0,inf,50\n0,0,0\n0,0,0\n", "", &["line 1", "infinite"]);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    is_refused("*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n", "", "", &["Pajek"]);
    is_refused("graph G {\n a -- b;\n}\n", "", "", &["DOT"]);
}

#[test]
fn gnpys_sheets_are_read_and_a_request_makes_no_u_turn() {
    let links = "Node A,Node Z,Distance (km),Distance (km)\nA,B,10,\nB,C,10,\nB,D,10,\nC,D,90,\n";
    let service = "route id,Source,Destination,System: spacing,routing: path,routing: is loose?\nr,A,D,50,C,no\n";
    let run = means(links, service, "--metric km", 4, &[]);
    assert!(run.stdout.contains(r#""links":["A-B","B-C","C-D"]"#), "{run:#?}");
}

#[test]
fn slot_tables_in_ghz_and_one_path_on_each_line() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("demands.csv", "source,target,gbps\n0,1,400\n");
    sandbox.write("modes.csv", "gbps,spacing_ghz\n100,37.5\n400,75\n");
    sandbox.write("paths.txt", "0 2 1\n");
    let run = sandbox.run("route ring:3 --demands demands.csv --slot-table modes.csv --candidates paths.txt");
    run.ends(0, &[r#""slots":6,"links":["0-2","1-2"]"#]);
    sandbox.write("paths.txt", "0 2 1\n0 2 9\n");
    sandbox.run("route ring:3 --demands demands.csv --candidates paths.txt").ends(2, &["paths.txt: line 2", "\"9\""]);
}

#[test]
fn routing_that_must_exceed_a_limit_is_refused_before_it_begins() {
    Sandbox::with(&[]).run("generate --network ring:1999 --routing choose").ends(2, &["limit"]);
}
