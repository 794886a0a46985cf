//! The lightpath table, out and in.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};
use solver_core::network::{Hints, adversarial_band, adversarial_choices, derived_seed};
use solver_core::{INSTANCE_VERSION, Instance, Options};
use verify_cli::{Input, LightpathTable, Solving, Submitted};

/// A triangle with a long side, and a spur.
fn with_network() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.csv", "source,target,km\nA,B,100\nB,C,110\nA,C,500\nC,D,50\n");
    sandbox.write("demands.csv", "id,source,target,gbps\nx,A,C,200\ny,A,B,100\nz,D,B,600\n");
    sandbox.write("modes.csv", "modulation,gbps_per_slot,reach_km\nQPSK,25,2000\n16QAM,50,400\n");
    sandbox
}

fn route(sandbox: &Sandbox, flags: &str) {
    sandbox.write("i.json", sandbox.run(&format!("route net.csv --demands demands.csv {flags}")).ends(0, &[]).stdout);
}

#[test]
fn solve_and_export_write_the_same_table_with_all_that_is_known() {
    let sandbox = with_network();
    route(&sandbox, "--metric km --slot-table modes.csv --band 6 --objective blocked");
    sandbox.write("r.json", sandbox.run("solve i.json --method ff --json --csv t.csv").ends(0, &[]).stdout);
    assert_eq!(
        sandbox.read("t.csv"),
        "id,source,target,path,links,start,slots,gbps,km,modulation,n,m,centre_thz,status\n\
         x,A,C,A B C,A-B B-C,0,4,200,210,16QAM,-284,4,191.325,served\n\
         y,A,B,A B,A-B,4,2,100,100,16QAM,-278,2,191.3625,served\n\
         z,D,B,,,,,600,,,,,,blocked\n"
    );
    let export = |flags: &str| sandbox.run(&format!("export i.json --format lightpaths {flags}")).ends(0, &[]).stdout;
    assert_eq!(export("--result r.json"), sandbox.read("t.csv"));
    assert_eq!(export("--result t.csv"), sandbox.read("t.csv"));
    assert!(export("--result r.json --count-from 1 --grid-start 193.1").contains(",1,4,200,210,16QAM,4,4,193.125,"));
    sandbox.run("solve i.json --csv t.csv --grid-start 191.301").ends(2, &["--grid-start"]);
    sandbox.run("solve i.json --csv demands.csv").ends(2, &["exists already"]);
    sandbox.run("solve i.json --csv t.csv --start t.csv").ends(2, &["uses that file for something else"]);
}

#[test]
fn an_instance_keeps_the_nodes_and_lengths_that_its_format_has_no_place_for() {
    let sandbox = with_network();
    sandbox.write("net.csv", "id,source,target,km\np,A,B,100\nq,B,C,110\nr,C,D,50\n");
    sandbox.write("demands.csv", "source,target,slots\nA,D,2\n");
    for routing in ["shortest", "any"] {
        route(&sandbox, &format!("--routing {routing}"));
        sandbox.run("solve i.json --csv t.csv").ends(0, &[]);
        assert!(sandbox.read("t.csv").contains("A B C D,p q r,0,2,,260,"), "{}", sandbox.read("t.csv"));
    }
}

#[test]
fn a_network_and_a_table_are_enough_to_learn_how_far_it_is_from_the_optimum() {
    let sandbox = with_network();
    sandbox.write("t.csv", "path;first_slot;last_slot\nA-B-C;0;3\nA-B;5;6\n");
    sandbox
        .run("check net.csv t.csv")
        .ends(0, &["valid: makespan 7, which is 1 (16.7%) above the optimum of 6 over these routes"]);
    for routing in ["choose", "any"] {
        let audit = sandbox.run(&format!("check net.csv t.csv --routing {routing} --json")).json(0);
        assert_eq!([&audit["proved_bound"], &audit["best_cost"], &audit["absolute_gap"]], [4, 4, 3]);
    }
    sandbox.run("check net.csv t.csv --require optimal").ends(3, &[]);
    // The one shortest path of each is listed, and so is the table's own.
    sandbox.run("check net.csv t.csv --routing choose -k 1").ends(0, &["optimum of 4 over these candidates"]);
    sandbox.run("plot net.csv t.csv --out t.svg").ends(0, &[]);

    sandbox.write("t.csv", "path,start,slots,gbps\nA C,0,4,200\n");
    sandbox.run("check net.csv t.csv").ends(0, &["valid and optimal"]);
    sandbox
        .run("check net.csv t.csv --slot-table modes.csv")
        .ends(1, &["line 2: it takes 4 slots", "the demand has 8"]);
}

#[test]
fn what_is_wrong_with_a_table_names_its_rows() {
    let sandbox = with_network();
    route(&sandbox, "--routing choose -k 2");
    for (rows, fault) in [
        ("x,A B C,0,4\nz,D C B,20,12\ny,A B,3,2", "line 2 and line 4: demands \"x\" and \"y\" both use slot 3"),
        ("x,A C,0,4\ny,A B,0,2", "leaves out demand \"z\""),
        ("x,A C,0,4\nx,A C,4,4", "line 2 and line 3: demand \"x\" is listed twice"),
        ("x,A C,0,3", "line 2: it takes 3 slots"),
        ("x,A D C,0,4", "line 2: its path needs a link from \"A\" to \"D\""),
        ("x,A B,0,4", "line 2: it leads from \"A\" to \"B\""),
        ("x,,0,4", "line 2: the demand has a choice of routes"),
        ("x,A C,0,4\nw,A C,4,4", "line 3: the instance has no demand \"w\""),
    ] {
        sandbox.write("t.csv", format!("id,path,start,slots\n{rows}\n"));
        sandbox.run("check i.json t.csv").ends(1, &["invalid", fault]);
    }
    for (table, fault) in [
        ("id,path,slots\nx,A C,4", "needs a header with a column start"),
        ("id,start\nx,1.5", "line 2: the start is \"1.5\""),
        ("id,start,last,slots\nx,0,5,4", "line 2: it cannot start at 0 and end at 5"),
        ("id,start,last\nx,,5", "it has a last slot, but its start is missing"),
        ("id,start,status\nx,,served", "its start is missing"),
        ("id,start,backup_path\nx,0,A B C", "\"backup_path\" holds routes"),
    ] {
        sandbox.write("t.csv", table);
        sandbox.run("check i.json t.csv").ends(2, &["t.csv", fault]);
    }
}

#[test]
fn a_table_may_tell_its_demands_and_its_slots_in_each_usual_way() {
    let sandbox = with_network();
    sandbox.write("demands.csv", "source,target,slots\nA,B,1\nA,B,3\nB,C,1\n");
    route(&sandbox, "");
    for (table, flags) in [
        ("id,start\nd0,3\nd1,0\nd2,0", ""),
        ("from\tto\tstart\tslots\nB\tA\t0\t3\nA\tB\t3\t1\nB\tC\t0\t1", ""),
        ("id,start_slot,end_slot\nd0,3,4\nd1,0,3\nd2,0,1", ""),
        ("id,start_slot,end_slot\nd0,3,3\nd1,0,2\nd2,0,0", ""),
        ("id,start\nd0,4\nd1,1\nd2,1", "--count-from 1"),
        ("# slots count from 1\nid,start\nd0,4\nd1,1\nd2,1", ""),
        ("id,n,m\nd0,-281,1\nd1,-285,3\nd2,-287,1", ""),
        (r#"[{"id": "d0", "start": 3}, {"id": "d1", "start": 0, "path": ["A", "B"]}, {"id": "d2", "start": 0}]"#, ""),
    ] {
        sandbox.write("t.csv", table);
        sandbox.run(&format!("check i.json t.csv {flags}")).ends(0, &["valid and optimal: makespan 4"]);
    }
    sandbox.write("t.csv", "id,start\nd0,4\nd1,1\nd2,1");
    sandbox.run("check i.json t.csv").ends(0, &["makespan 5", "warning", "--count-from 1"]);
}

#[test]
fn the_number_of_a_wavelength_is_a_start_and_never_a_count() {
    let sandbox = with_network();
    sandbox.write("t.csv", "source,target,path,wavelength\nA,C,A B C,0\nA,B,A B,7\n");
    sandbox.run("check net.csv t.csv").ends(0, &["makespan 8", "optimum of 2"]);
    sandbox.run("route net.csv --demands t.csv").ends(0, &["routed 2 demands", "load bound 2"]);
}

#[test]
fn a_search_starts_from_a_table_and_says_how_much_it_kept() {
    let sandbox = with_network();
    route(&sandbox, "--metric km");
    sandbox.write("t.csv", "id,start\nx,12\nz,0\n");
    sandbox.run("solve i.json --start t.csv").ends(0, &["makespan 16", "places 2 of the 3 demands", "kept 2"]);
}

#[test]
fn occupied_lightpaths_close_the_links_of_their_paths_and_keep_their_guards() {
    let sandbox = with_network();
    sandbox.write("demands.csv", "source,target,slots\nA,B,2\n");
    sandbox.write("live.csv", "source,target,path,start,slots,status\nA,C,A B C,2,4,served\nA,B,,,,blocked\n");
    for (guard, makespan) in [(0, 2), (1, 9)] {
        route(&sandbox, &format!("--occupied live.csv --guard-slots {guard}"));
        assert_eq!(sandbox.run("solve i.json --json").json(0)["makespan"], makespan);
    }
    sandbox.write("live.csv", "path,start,end\nA B C,2,4\n");
    sandbox.run("route net.csv --demands demands.csv --occupied live.csv").ends(2, &["live.csv", "last_slot"]);
}

#[test]
#[cfg(unix)]
fn an_outside_solver_may_print_a_table_among_its_log() {
    let sandbox = with_network();
    route(&sandbox, "--metric km");
    for (rows, code, verdict) in [("x,0\\ny,4\\nz,4", 0, "optimal"), ("x,0\\ny,3\\nz,4", 1, "line 3 and line 4")] {
        sandbox.write(
            "solver.sh",
            format!("echo 'reading the id and the start'; printf 'id,start\\n{rows}\\n'; echo done"),
        );
        sandbox.run("verify i.json --solver 'sh solver.sh {}'").ends(code, &[verdict]);
    }
}

const PIECES: [&str; 34] = [
    "", "a", "A", "7", "7.0", " ", "  ", "-", ",", ";", "|", "\t", "\n", "\r", "\"", "'", "=", "@", "#", "[", "]", "(",
    ")", "->", ">", "total", "#N/A", "\\", "ü", "u\u{308}", "\u{feff}", "\0", "東", "id",
];

/// The instance with each name replaced by one that is hard to keep in a table.
fn with_odd_names(instance: &Instance, seed: u64) -> Instance {
    fn rename(value: &mut Value, name_for: &mut impl FnMut(&str) -> String) {
        match value {
            Value::String(name) => *name = name_for(name),
            Value::Array(items) => items.iter_mut().for_each(|item| rename(item, name_for)),
            Value::Object(keys) => keys.values_mut().for_each(|item| rename(item, name_for)),
            _ => {}
        }
    }
    let mut draws = (0..).map(|index| derived_seed(seed, index) as usize);
    let mut names = std::collections::HashMap::<String, String>::new();
    let mut name_for = |plain: &str| {
        while !names.contains_key(plain) {
            let length = 1 + draws.next().unwrap() % 3;
            let odd: String = draws.by_ref().take(length).map(|draw| PIECES[draw % PIECES.len()]).collect();
            if !names.values().any(|taken| *taken == odd) {
                names.insert(plain.into(), odd);
            }
        }
        names[plain].clone()
    };
    let mut file = json!(instance);
    for key in ["demands", "network", "occupied"] {
        if let Some(part) = file.get_mut(key) {
            rename(part, &mut name_for);
        }
    }
    Instance::from_json_up_to(&file.to_string(), INSTANCE_VERSION).unwrap()
}

#[test]
fn each_result_survives_the_way_out_and_in_whatever_its_names() {
    let mut options = Options::default();
    options.threads = std::num::NonZeroUsize::new(1);
    let mut survived = 0;
    for seed in 0..1_500 {
        let plain = adversarial_choices(5, 2, true, seed);
        let instance =
            with_odd_names(&if seed % 2 == 0 { plain } else { adversarial_band(&plain, None, seed).unwrap() }, seed);
        let claim = Solving::default().run(&instance, &options, &()).unwrap().claim(&instance).unwrap();
        let Some(figures) = claim.check_solution(&instance).unwrap() else { continue };
        let mut hints = Hints::default();
        hints.count_from = Some(seed / 2 % 2);
        let table = |claim| LightpathTable::new(&instance, None, claim, &hints).unwrap().csv().unwrap();
        let csv = table(&claim);
        let read = Submitted::read(&Input::Text("t".into(), csv.clone()), &hints, &())
            .and_then(|read| read.claim(&instance, None, &()));
        let read = read.unwrap_or_else(|error| panic!("{seed}: {error:#}\n{csv}"));
        assert_eq!(read.check_solution(&instance), Ok(Some(figures)), "{seed}\n{csv}");
        assert_eq!(table(&read), csv, "{seed}");
        for record in csv::Reader::from_reader(csv.as_bytes()).records() {
            assert!(
                !record.unwrap().iter().take(5).any(|cell| cell.trim_start().starts_with(['=', '@', '-', '+'])),
                "{csv}"
            );
        }
        survived += 1;
    }
    assert!(survived > 1_000, "{survived}");
}

#[test]
fn what_a_table_leaves_in_doubt_is_refused_or_named() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.csv", "source,target,km\nA,B,100\nB,C,100\nA,C,300\n");
    sandbox.write("modes.csv", "gbps_per_slot,reach_km\n50,1000\n");
    for (table, flags, code, said) in [
        ("path,gbps,start,slots\nA B,100,0,5", "--slot-table modes.csv", 1, "it takes 5 slots"),
        ("source,target,hops,start,slots\nA,C,A-B-C,0,2", "", 2, "\"hops\" holds routes"),
        ("source,target,start,slots\nA,C,0,2", "", 0, "we guess their routes: line 2"),
        ("path,bandwidth,start\nA B,3,0", "--unit slots", 0, "makespan 3"),
        ("# nodes are 1-based\npath,start,slots\nA B,1,2", "", 0, "makespan 3"),
        ("# slots are not 1-based\npath,start,slots\nA B,1,2", "", 2, "line 1: this leaves it open"),
        ("path,start,n,m\nA B,1,-286,2", "", 0, "n is not the centre"),
        ("path,start,slots", "", 2, "no rows"),
        ("demand,path,start,slots\n100,A B,0,2\n100,B C,0,2", "", 2, "t.csv: line 3: the id is repeated"),
        ("path,start,slots\nA B,,2", "", 1, "only under --objective blocked"),
    ] {
        sandbox.write("t.csv", table);
        sandbox.run(&format!("check net.csv t.csv {flags}")).ends(code, &[said]);
    }
    sandbox.write("t.csv", "source,target,path,start,slots\nA,C,A B,0,2");
    sandbox.run("route net.csv --occupied t.csv").ends(2, &["t.csv: line 2: its path does not begin or end at \"C\""]);
    sandbox.write("t.csv", "# slots count from 1\nA,B,1,2");
    sandbox.run("route net.csv --occupied t.csv").ends(0, &["\"start\":0,\"slots\":2"]);
}
