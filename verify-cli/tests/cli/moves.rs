//! Live lightpaths, and the fewest moves.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

const LIVE: &str = "id,path,start,slots\nbank,A B,1,2\ncampus,A B C,4,2\nclinic,B C,0,2\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.csv", "source,target,km\nA,B,100\nB,C,100\nA,D,100\nD,B,100\n");
    sandbox.write("live.csv", LIVE);
    sandbox.write("new.csv", "id,source,target,gbps\nstudio,A,C,200\n");
    sandbox
}

fn route(sandbox: &Sandbox, flags: &str) -> Value {
    let routed = sandbox.run(&format!("route net.csv --band 8 {flags}")).ends(0, &[]).stdout;
    sandbox.write("i.json", &routed);
    serde_json::from_str(&routed).unwrap()
}

#[test]
fn a_newcomer_is_admitted_with_the_fewest_moves_under_each_routing() {
    let sandbox = sandbox();
    for (routing, moved) in
        [("shortest", json!(["bank", "clinic"])), ("choose", json!(["clinic"])), ("any", json!(["clinic"]))]
    {
        let instance = route(&sandbox, &format!("--demands new.csv --live live.csv --routing {routing}"));
        assert_eq!((&instance["version"], &instance["objective"]), (&json!(4), &json!("moves")));
        for method in ["auto", "rsap"] {
            assert_eq!(sandbox.run(&format!("solve i.json --method {method} --json")).json(0)["moved"], moved);
        }
        sandbox.run("solve i.json --csv after.csv").ends(0, &["clinic: from slots 0-1 on the path B > C to slots 6-7"]);
        assert_eq!(sandbox.read("after.csv").matches(",moved").count(), moved.as_array().unwrap().len());
        sandbox
            .run(&format!("check net.csv after.csv --live live.csv --band 8 --routing {routing}"))
            .ends(0, &["valid"]);
        sandbox.run("check i.json after.csv --require optimal").ends(0, &[]);
    }
}

#[test]
fn live_rows_join_an_instance_that_is_routed_already() {
    let sandbox = sandbox();
    route(&sandbox, "--demands new.csv");
    sandbox.run("solve i.json --live live.csv").ends(0, &["moved: 2 of 3 live demands, all at once"]);
    route(&sandbox, "--demands new.csv --live live.csv");
    sandbox.run("solve i.json --csv after.csv").ends(0, &[]);
    assert_eq!(sandbox.run("solve i.json --live after.csv --json").json(0)["cost"], 0);
}

#[test]
fn live_lightpaths_alone_can_be_cleared_from_the_top_of_the_band() {
    assert_eq!(sandbox().run("solve net.csv --live live.csv --band 5 --json").json(0)["cost"], 1);
}

#[test]
fn a_lightpath_that_is_wider_than_it_need_be_keeps_its_slots_until_it_moves() {
    let sandbox = sandbox();
    sandbox.write("modes.csv", "gbps_per_slot,reach_km\n50,1000\n");
    sandbox.write("wide.csv", "path,start,slots,gbps\nB C,2,5,100\n");
    for routing in ["shortest", "choose", "any"] {
        for (demands, cost) in [("", 0), ("--demands new.csv", 1)] {
            route(
                &sandbox,
                &format!("{demands} --live wide.csv --slot-table modes.csv --routing {routing} --scale 1.5"),
            );
            assert_eq!(sandbox.run("solve i.json --json").json(0)["cost"], cost, "{routing}");
        }
    }
}

#[test]
fn a_bad_live_row_names_its_file_and_its_line() {
    let sandbox = sandbox();
    sandbox.write("modes.csv", "gbps_per_slot\n50\n");
    for (row, cause) in [
        ("a,A,C,A C,0,2,", "needs a link from \"A\" to \"C\""),
        ("a,A,C,,0,2,", "needs its path"),
        ("studio,A,B,A B,0,2,", "other ends"),
        ("a,A,B,A B,0,1,100", "narrower than the 2 slots"),
    ] {
        sandbox.write("bad.csv", format!("id,source,target,path,start,slots,gbps\n{row}\n"));
        sandbox
            .run("route net.csv --demands new.csv --live bad.csv --slot-table modes.csv")
            .ends(2, &["bad.csv: line 2", cause]);
    }
    sandbox.run("route net.csv --demands new.csv --objective moves").ends(0, &["nothing can move"]);
}

#[test]
fn a_generated_live_state_takes_the_slots_that_would_be_occupied() {
    let sandbox = sandbox();
    let generate = |objective: &str| {
        sandbox
            .run(&format!(
                "generate --band 40 --fragment 0.4 --demands 0 --widths 1..4 --routing choose --objective {objective}"
            ))
            .json(0)
    };
    let size = |value: &Value| value["slots"].as_u64().unwrap();
    let area = |demand: &Value| {
        let route = &demand["routes"][demand["now"]["route"].as_u64().unwrap() as usize];
        size(route) * route["links"].as_array().unwrap().len() as u64
    };
    let live = generate("moves");
    let occupied: u64 = generate("blocked")["occupied"].as_array().unwrap().iter().map(size).sum();
    assert!(occupied > 300 && occupied == live["demands"].as_array().unwrap().iter().map(area).sum::<u64>());
    sandbox.write("i.json", live.to_string());
    assert_eq!(sandbox.run("solve i.json --json").json(0)["cost"], 0);
}

#[test]
fn a_picture_shows_a_move_from_a_link_that_nothing_uses_afterwards() {
    let sandbox = sandbox();
    let routes = [json!({"slots": 2, "links": ["old", "cut"]}), json!({"slots": 2, "links": ["new"]})];
    let demands = [json!({"id": "<a>", "routes": routes, "now": {"route": 0, "start": 1}, "value": 3})];
    let occupied = [json!({"link": "cut", "start": 0, "slots": 4})];
    sandbox.write(
        "i.json",
        json!({"band": 4, "objective": "moves", "occupied": occupied, "demands": demands}).to_string(),
    );
    sandbox.write("r.json", sandbox.run("solve i.json --json").stdout);
    sandbox.run("plot i.json r.json --out p.svg").ends(0, &[]);
    for part in ["cost 3 (moved value)", ">old<", "&lt;a&gt; today: slots 1 to 2", "class=\"move\""] {
        assert!(sandbox.read("p.svg").contains(part), "{part}");
    }
}

#[test]
fn a_live_row_with_the_id_of_a_demand_gives_it_its_place_and_its_value() {
    let sandbox = sandbox();
    sandbox.write("all.csv", "id,source,target,slots\n1,A,B,2\nnew,A,B,5\n");
    sandbox.write("row.csv", "id,path,start,slots,value\n1.0,B A,3,2,7\n");
    let solve = "solve net.csv --band 8 --live row.csv --json";
    route(&sandbox, "--demands all.csv");
    assert_eq!(sandbox.run(&solve.replace("net.csv", "i.json")).json(0)["cost"], 7);
    assert_eq!(route(&sandbox, "--demands all.csv --live row.csv")["demands"].as_array().unwrap().len(), 2);
    assert_eq!(sandbox.run("solve i.json --json").json(0)["cost"], 7);

    sandbox.write("row.csv", "id,path,start,slots,value\n1,A B,3,2,8\n");
    sandbox.run("solve i.json --live row.csv").ends(2, &["row.csv: line 2", "its value is 8"]);
    sandbox.write("all.csv", "id,path,slots\n1,A D B,2\n");
    sandbox.run("route net.csv --demands all.csv --live row.csv").ends(2, &["row.csv: line 2", "none of those"]);
}

#[test]
fn what_may_not_be_meant_of_a_live_state_is_said() {
    let sandbox = sandbox();
    sandbox.write("modes.csv", "gbps_per_slot,reach_km\n50,250\n");
    sandbox.write("valued.csv", "path,start,slots,value\nA B,0,2,4\nB C,0,2,\n");
    sandbox.write("windows.csv", "gbps_per_slot,first_slot,last_slot\n50,1,8\n");
    sandbox.write("spans.csv", "source,target,first_slot,last_slot\nA,B,0,5\n");
    for (flags, warning) in [
        ("--live live.csv", "the band has no end"),
        ("--live live.csv --routing any --slot-table modes.csv", "no reach, window or price"),
        ("--live valued.csv", "1 demands have no value"),
        ("--demands new.csv --slot-table windows.csv", "--count-from 1"),
        ("--demands spans.csv", "and no window"),
    ] {
        sandbox.run(&format!("route net.csv {flags}")).ends(0, &[warning]);
    }
    sandbox
        .run("route net.csv --demands new.csv --live live.csv --value gbps")
        .ends(2, &["live.csv: lightpath \"bank\""]);
    route(&sandbox, "--live live.csv");
    sandbox.run("solve i.json --live valued.csv").ends(0, &["have no row, and stay live"]);
}

#[test]
fn a_certificate_holds_where_the_window_of_a_free_demand_is_just_its_home() {
    let sandbox = Sandbox::with(&[]);
    let links = r#"[{"id": "x", "source": "A", "target": "B"}, {"id": "y", "source": "B", "target": "C"}]"#;
    let live = r#"{"id": "live", "slots": 6, "source": "A", "target": "C", "within": {"start": 8, "slots": 6},
                   "now": {"links": ["x", "y"], "start": 8}}"#;
    let new = r#"{"id": "new", "slots": 2, "source": "B", "target": "C", "within": {"start": 10, "slots": 5}}"#;
    let instance = format!(r#"{{"objective": "moves", "network": {{"links": {links}}}, "demands": [{new}, {live}]}}"#);
    sandbox.write("i.json", instance);
    assert_eq!(sandbox.run("solve i.json --json").json(1)["status"], "infeasible");
}
