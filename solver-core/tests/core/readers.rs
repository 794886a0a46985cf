//! One small file for each format, with the quirks that real files of that format have.

use crate::support::{assert_mentions, files_in, input, outline, routed};
use approx::assert_abs_diff_eq;
use solver_core::network::{Document, Format, Metric, NodeKey, Role};

#[test]
fn each_format_is_found_from_the_content_with_its_counts() {
    let expected = [
        ("adjacency.txt", Format::AdjacencyMatrix, Some((4, 4)), 0),
        ("candidates.csv", Format::DemandList, None, 2),
        ("counted-demands.txt", Format::CountedDemandList, None, 2),
        ("min-rwa.txt", Format::MinRwa, Some((3, 4)), 3),
        ("networkx.edgelist", Format::Networkx, Some((3, 2)), 0),
        ("pivot.csv", Format::Matrix, None, 3),
        ("demands.csv", Format::DemandList, None, 3),
        ("directed.json", Format::NodeLink, Some((3, 4)), 0),
        ("fusion.txt", Format::EdgeList, Some((4, 5)), 0),
        ("gnpy-response.json", Format::GnpyResponse, Some((2, 1)), 1),
        ("gnpy-services.json", Format::GnpyServices, None, 2),
        ("gnpy.json", Format::Gnpy, Some((2, 2)), 0),
        ("links.csv", Format::EdgeList, Some((3, 3)), 0),
        ("matrix.csv", Format::Matrix, None, 3),
        ("minimalloc.csv", Format::Minimalloc, None, 0),
        ("rl-gym.txt", Format::CountedEdgeList, Some((3, 2)), 0),
        ("rsainstances.txt", Format::CountedEdgeList, Some((4, 3)), 0),
        ("sndlib.txt", Format::Sndlib, Some((4, 4)), 2),
        ("sndlib.xml", Format::SndlibXml, Some((3, 3)), 2),
        ("topohub.json", Format::NodeLink, Some((3, 2)), 2),
        ("zoo.gml", Format::Gml, Some((4, 5)), 0),
        ("zoo.graphml", Format::Graphml, Some((3, 1)), 0),
    ];
    assert_eq!(expected.len(), files_in("tests/inputs").len());
    for (name, format, size, demands) in expected {
        let role =
            if matches!(format, Format::Matrix | Format::CountedDemandList) { Role::Demands } else { Role::Network };
        let file = Document::parse(&input(name), role, None).unwrap();
        let found_size = file.network.map(|network| (network.node_count(), network.link_count()));
        let found_demands = file.traffic.map_or(0, |traffic| traffic.demand_count());
        assert_eq!((file.format, found_size, found_demands), (format, size, demands), "{name}");
    }
}

#[test]
fn a_named_format_overrides_the_guess() {
    let file = Document::parse(&input("rsainstances.txt"), Role::Network, Some(Format::EdgeList)).unwrap();
    assert_eq!(file.network.unwrap().link_count(), 4);
}

#[test]
fn sndlib_text_gives_units_paths_and_longitude_first() {
    let instance = routed(&input("sndlib.txt"), "", |_| ()).unwrap().instance;
    assert_eq!(outline(&instance), ["2: L1", "2: L1 L2 L3"]);
    // A degree of longitude at 60° north is half a degree of latitude.
    assert_abs_diff_eq!(instance.demands()[0].km.unwrap(), 55.6, epsilon = 0.1);
}

#[test]
fn sndlib_xml_keeps_parallel_links_and_repeated_pairs_and_measures_no_pixels() {
    assert_eq!(outline(&routed(&input("sndlib.xml"), "", |_| ()).unwrap().instance), ["2: L1 L3", "1: L2 L3"]);
    let by_km = routed(&input("sndlib.xml"), "", |options| options.metric = Metric::Km);
    assert_mentions(by_km.unwrap_err(), &["line 10", "no length"]);
}

#[test]
fn gml_decodes_entities_and_refuses_a_repeated_label_as_a_name() {
    let found = routed(&input("zoo.gml"), "source,target,slots\nZürich,R&D [1],3\n", |_| ()).unwrap();
    assert_eq!(found.instance.demands()[0].links.len(), 3);
    assert_mentions(found.notes.join("\n"), &["self-loops", "parallel fibres"]);
    assert_mentions(routed(&input("zoo.gml"), "source,target,slots\n0,None,3\n", |_| ()).unwrap_err(), &["\"None\""]);
}

#[test]
fn graphml_resolves_keys_by_name_and_offers_the_reachable_pairs() {
    let demands = "source,target,slots\nZürich,Bern,1\nBern,Island,1\n";
    assert_mentions(routed(&input("zoo.graphml"), demands, |_| ()).unwrap_err(), &["Island", "--keep-reachable"]);
    let kept = routed(&input("zoo.graphml"), demands, |options| options.keep_reachable = true).unwrap();
    assert_abs_diff_eq!(kept.instance.demands()[0].km.unwrap(), 55.6, epsilon = 0.1);
    assert_mentions(kept.notes.join("\n"), &["left out: 1 demands", "Island"]);
}

#[test]
fn topohub_demands_match_integer_ids() {
    let instance = routed(&input("topohub.json"), "", |_| ()).unwrap().instance;
    assert_eq!(outline(&instance), ["3: a-b b-c", "1: b-c"]);
    assert_eq!(instance.demands()[0].km, Some(30.5));
}

#[test]
fn gnpy_chains_become_links_and_services_become_widths() {
    let instance = routed(&input("gnpy.json"), &input("gnpy-services.json"), |_| ()).unwrap().instance;
    assert_eq!(outline(&instance), ["4: roadm A-roadm B", "6: roadm A-roadm B"]);
    assert_eq!(instance.demands()[0].km, Some(80.0));
    let nameless = input("gnpy-response.json").replace("\"trx A\"", "null");
    assert_mentions(Document::parse(&nameless, Role::Network, None).unwrap_err(), &["node-id"]);
    let response = Document::parse(&input("gnpy-response.json"), Role::Network, None).unwrap();
    assert_mentions(response.notes.join("\n"), &["no path", "\"r2\""]);
}

#[test]
fn both_directions_without_a_flag_are_one_fibre() {
    let found = routed(&input("fusion.txt"), "source,target,slots\n3,0,1\n", |_| ()).unwrap();
    assert_eq!(outline(&found.instance), ["1: 2-3 1-2 0-1"]);
    assert_mentions(found.notes.join("\n"), &["3 fibres", "one way only", "differ in length"]);
}

#[test]
fn ids_from_0_are_not_matched_to_ids_from_1_unasked() {
    let demands = "source,target,slots\n0,2,1\n";
    assert_mentions(routed(&input("rl-gym.txt"), demands, |_| ()).unwrap_err(), &["\"0\"", "--node-key"]);
    let by_position = routed(&input("rl-gym.txt"), demands, |options| options.node_key = NodeKey::Position);
    assert_eq!(outline(&by_position.unwrap().instance), ["1: 1-2 2-3"]);
}

#[test]
fn matrices_read_alike_with_and_without_labels() {
    for matrix in [input("matrix.csv").as_str(), ",1,2,3\n1,,100,\n2,50,-,0\n3,0,0.5,0\n"] {
        let instance = routed(&input("directed.json"), matrix, |_| ()).unwrap().instance;
        assert_eq!(outline(&instance), ["2: 1-2", "1: 1-2", "1: 2-3"]);
    }
    assert_mentions(routed(&input("fusion.txt"), &input("matrix.csv"), |_| ()).unwrap_err(), &["3 rows", "4 nodes"]);
}

#[test]
fn minimalloc_lifetimes_are_half_open() {
    let instance = Document::parse(&input("minimalloc.csv"), Role::Network, None).unwrap().instance.unwrap();
    assert_eq!(outline(&instance), ["4: t0", "4: t3", "2: t0 t3"]);
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["empty"]),
        ("{\"nodes\": [],\n\"links\": [],}", &["line 2", "broken JSON"]),
        ("// mine\n{\"nodes\": []}", &["line 1", "broken JSON"]),
        (r#"{"nodes": [{"id": 0}], "graph": {"demands": {"0": {"1": null}}}}"#, &["graph.demands.0.1", "null"]),
        ("id,lower,upper,size\nx,1,2,4\nTotal,1,2,4\n", &["line 3", "totals"]),
        ("0,1,1,1\n1,0,n/a,1\n1,1,0,1\n1,1,1,0\n", &["line 2", "cell 3", "n/a"]),
        ("4 9\n0 1 5\n1 2 5\n", &["line 1", "9 links", "lists 2"]),
        ("source,target,km\na,b,1\nb,c,far\n", &["line 3", "\"far\""]),
        ("source,target,km\na,b,-4\n", &["line 2", "-4"]),
        ("source,target,km\na,b,1,5\n", &["line 2", "decimal comma"]),
        ("source;target;km\na;b;1.200\n", &["line 2", "thousands"]),
        ("source,target,slots\na,b,1.5\n", &["line 2", "whole number"]),
        ("id,lower,upper,size,alignment\nx,0,1,4,8\n", &["line 2", "alignment"]),
        ("graph [\n node [ id 0 ]\n edge [ source 0 target 9 ]\n]", &["line 3", "\"9\""]),
        ("graph [\n node [ id 0 ]\n node [ id 0 ]\n]", &["\"0\""]),
        ("NODES (\n a ( 1 2 )\n", &["line 2", "ends"]),
        ("<?xml version=\"1.0\"?>\n<graphml>\n<graph></graphml>", &["line 3"]),
    ];
    for (text, parts) in cases {
        assert_mentions(Document::parse(text, Role::Network, None).unwrap_err(), parts);
    }
}

#[test]
fn deep_nesting_and_entity_expansion_are_refused() {
    let deep = |open: &str| open.repeat(200_000);
    let laughs = "<?xml version=\"1.0\"?><!DOCTYPE g [<!ENTITY a \"ha\"><!ENTITY b \"&a;&a;\">]><graphml>&b;</graphml>";
    for (text, cause) in [
        (format!("graph [\n{}", deep("a [ ")), "64"),
        (format!("<?xml version=\"1.0\"?><graphml>{}", deep("<a>")), "64"),
        (format!("{{\"nodes\": {}{}}}", deep("["), deep("]")), "limit"),
        (laughs.into(), "entit"),
    ] {
        assert_mentions(Document::parse(&text, Role::Network, None).unwrap_err(), &[cause]);
    }
}
