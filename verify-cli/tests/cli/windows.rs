//! Bands and prices as columns of the slot table.

use crate::sandbox::{BINARY, Sandbox};
use serde_json::json;
use verify_cli::{Input, Reading};

const TABLE: &str =
    "name,gbps_per_slot,reach_km,first_slot,last_slot,cost\nC16,50,300,0,7,10\nC4,25,2000,0,7,6\nL4,25,1000,10,19,7\n";

fn sandbox(table: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.csv", "source,target,km\nA,B,100\nB,C,100\n");
    sandbox.write("new.csv", "source,target,gbps\nA,C,200\nB,C,100\nA,C,100\n");
    sandbox.write("table.csv", table);
    sandbox
}

const ROUTE: &str = "route net.csv --demands new.csv --slot-table table.csv";

#[test]
fn each_routing_chooses_among_the_rows_and_its_table_reads_back() {
    let sandbox = sandbox(TABLE);
    for routing in ["shortest", "balanced", "choose", "any"] {
        for (objective, cost, modulation) in [("cost", 19, ",L4,"), ("makespan", 8, ",C16,")] {
            sandbox
                .write("i.json", sandbox.run(&format!("{ROUTE} --routing {routing} --objective {objective}")).stdout);
            assert_eq!(sandbox.run("solve i.json --json --csv t.csv").json(0)["cost"], cost, "{routing}");
            assert!(sandbox.read("t.csv").contains(modulation));
            sandbox.run("check i.json t.csv --require optimal").ends(0, &[]);
        }
    }
}

#[test]
fn prices_alone_change_no_instance_of_another_objective() {
    let routed = sandbox("gbps_per_slot,reach_km,cost\n50,300,1.5\n").run(ROUTE).ends(0, &["the prices are not used"]);
    assert_eq!(routed.json(0)["version"], 1);
}

#[test]
fn windows_may_count_from_1() {
    let instance =
        sandbox("gbps_per_slot,first_slot,last_slot\n50,1,8\n").run(&format!("{ROUTE} --count-from 1")).json(0);
    assert_eq!(instance["demands"][0]["within"], json!({"start": 0, "slots": 8}));
}

#[test]
fn a_bad_window_or_price_names_its_place_and_cause() {
    for (table, said) in [
        ("gbps,slots,first_slot,last_slot,cost\n200,4,0,2,1", "table.csv: line 2: its window of 3 slots is narrower"),
        ("gbps,slots,first_slot,last_slot,cost\n200,4,9,2,1", "table.csv: line 2: the last slot is under the first"),
        ("gbps,slots,first_slot,last_slot,cost\n200,4,9,,1", "table.csv: line 2: give both"),
        ("gbps,slots,reach_km,first_slot,cost\n200,4,900,9,1", "table.csv: line 1: the slots in which a row works"),
        ("gbps,slots,cost\n200,4,1.5", "table.csv: line 2: the cost"),
        ("gbps,slots,cost\n200,4,900000000000000", "could overflow"),
        ("gbps,slots\n200,4", "needs prices"),
    ] {
        sandbox(table).run(&format!("{ROUTE} --objective cost")).ends(2, &[said]);
    }
}

#[test]
fn a_program_that_knows_only_bands_never_gets_windows_in_silence() {
    let text = json!({"demands": [{"slots": 1, "links": ["x"], "within": {"start": 1, "slots": 1}}]}).to_string();
    let file = Input::Text("i.json".into(), text);
    let mut reading = Reading::default();
    reading.bands = true;
    assert!(reading.instance(&file, &()).is_err());
    reading.routes.slot_table = Some(Input::Text("table.csv".into(), TABLE.into()));
    assert!(reading.route(&Input::Path("nsfnet".into()), &Default::default(), &()).is_err());
    reading.routes.slot_table = None;
    reading.windows = true;
    assert!(reading.instance(&file, &()).unwrap().has_windows());

    let sent = |flags: &str| {
        let solver = format!("\"'{BINARY}' solve {{}} --json --threads 1\"");
        let report = sandbox("").run(&format!("verify {flags} --solver {solver} --json")).json(0);
        ["windows", "prices", "live demands"].map(|feature| report["sent"]["features"][feature] != 0)
    };
    assert_eq!(["--bands", "--objective blocked", "--with-windows"].map(sent), [[false; 3], [false; 3], [true; 3]]);
}

#[test]
#[cfg(all(feature = "ilp", feature = "sat"))]
fn hunt_finds_no_fault_among_windows_prices_and_moves() {
    for against in ["--max-demands 5 --count 100", "--proofs --count 1500"] {
        sandbox("")
            .run(&format!("hunt --with-windows --routing any {against} --time-limit 600 --out f.json"))
            .ends(0, &["no fault"]);
    }
}
