use crate::sandbox::Sandbox;

fn with_network() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("net.csv", "source,target,km\na,b,10\nb,c,10\n");
    sandbox
}

#[test]
fn it_says_how_it_read_the_input() {
    let sandbox = with_network();
    sandbox.write("demands.csv", "source,target,gbps\na,c,100\nb,c,400\n");
    let account =
        ["format edge-list", "3 nodes, 2 links", "2 demands", "direction:", "units:", "for the routes chosen"];
    sandbox.write(
        "routed.json",
        sandbox.run("route net.csv --demands demands.csv --guard-slots 1").ends(0, &account).stdout,
    );
    assert_eq!(sandbox.run("solve routed.json --json").json(0)["makespan"], 2 + 1 + 8);
}

#[test]
fn an_error_names_the_file_at_fault() {
    let sandbox = with_network();
    sandbox.write("demands.csv", "source,target,gbps\na,z,100\n");
    sandbox.run("route net.csv --demands demands.csv").ends(2, &["error: demands.csv", "line 2", "\"z\""]);
    sandbox.run("solve net.csv").ends(2, &["error: net.csv", "no demands"]);
}

#[test]
fn solve_takes_a_network_that_holds_its_demands() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("square.txt", crate::sandbox::project_file("solver-core/tests/inputs/sndlib.txt"));
    assert_eq!(sandbox.run("solve square.txt --json").json(0)["makespan"], 4);
}

#[test]
fn generate_follows_its_options() {
    let sandbox = with_network();
    let widths = |flags: &str| -> Vec<u64> {
        let instance = sandbox.run(&format!("generate {flags}")).json(0);
        instance["demands"].as_array().unwrap().iter().map(|demand| demand["slots"].as_u64().unwrap()).collect()
    };
    assert_eq!(widths("--seed 1").len(), 91);
    assert_ne!(widths("--seed 1"), widths("--seed 2"));
    assert_eq!(widths("--network net.csv --widths 3..3 --directed"), [3; 6]);
    assert_eq!(widths("--network ring:5 --weights 0,0,0,1,0 --demands 4"), [8; 4]);
}
