use crate::support::{assert_mentions, outline, routed};
use solver_core::network::{Metric, RouteOptions, Routing, SlotTable};

/// A square whose side d-a is long.
const SQUARE: &str = "id,source,target,km\nab,a,b,100\nbc,b,c,100\ncd,c,d,100\nda,d,a,500\n";

fn routes(demands: &str, change: impl FnOnce(&mut RouteOptions)) -> Vec<String> {
    outline(&routed(SQUARE, demands, change).unwrap().instance)
}

#[test]
fn hops_is_the_default_metric() {
    let demands = "source,target,slots\na,d,1\n";
    assert_eq!(routes(demands, |_| ()), ["1: da"]);
    assert_eq!(routes(demands, |options| options.metric = Metric::Km), ["1: ab bc cd"]);
}

#[test]
fn a_tie_goes_to_the_earliest_node_and_both_ways_take_the_same_path() {
    assert_eq!(routes("source,target,slots\na,c,1\nc,a,1\nb,d,1\n", |_| ()), ["1: ab bc", "1: bc ab", "1: ab da"]);
}

#[test]
fn directions_share_a_spectrum_unless_directed() {
    let load = |directed| {
        let found = routed(SQUARE, "source,target,slots\na,b,2\nb,a,3\n", |options| options.directed = directed);
        found.unwrap().instance.load_bound()
    };
    assert_eq!((load(false), load(true)), (5, 3));
}

#[test]
fn balanced_routing_levels_the_load() {
    let demands = "source,target,slots\na,c,4\na,c,4\n";
    assert_eq!(routed(SQUARE, demands, |_| ()).unwrap().instance.load_bound(), 8);
    assert_eq!(
        routed(SQUARE, demands, |options| options.routing = Routing::Balanced).unwrap().instance.load_bound(),
        4
    );
}

#[test]
fn given_routes_are_kept_and_validated() {
    assert_eq!(routes("source,target,slots,path\na,b,1,a d c b\n", |_| ()), ["1: da cd bc"]);
    assert_eq!(routes("source,target,slots,links\na,b,1,da cd bc\n", |_| ()), ["1: da cd bc"]);
    for (column, route, cause) in [
        ("path", "a c b", "there is none"),
        ("path", "a d", "not at its target"),
        ("path", "a b a b", "twice"),
        ("links", "cd", "no such link"),
    ] {
        let demands = format!("id,source,target,slots,{column}\nmine,a,b,1,{route}\n");
        assert_mentions(routed(SQUARE, &demands, |_| ()).unwrap_err(), &["mine", cause]);
    }
}

#[test]
fn the_default_table_is_the_papers() {
    let demands = "source,target,gbps\na,b,10\na,b,40\na,b,100\na,b,400\na,b,1000\na,b,50.5\n";
    assert_eq!(routes(demands, |_| ()), ["1: ab", "1: ab", "2: ab", "8: ab", "20: ab", "2: ab"]);
    assert_eq!(routes("source,target,gbps\na,b,3000\n", |options| options.scale = 0.1), ["6: ab"]);
}

#[test]
fn a_demand_takes_the_narrowest_mode_that_reaches() {
    let table = || SlotTable::parse("gbps,slots,reach_km\n100,2,100\n100,3,400\n").unwrap();
    let demands = "source,target,gbps\na,b,100\na,c,100\n";
    assert_eq!(routes(demands, |options| options.slot_table = table()), ["2: ab", "3: ab bc"]);
    for (row, cause) in [("a,d,100", "beyond each reach"), ("a,b,101", "no row")] {
        let found = routed(SQUARE, &format!("source,target,gbps\n{row}\n"), |options| options.slot_table = table());
        assert_mentions(found.unwrap_err(), &[cause]);
    }
    assert_mentions(SlotTable::parse("gbps,slots,raech\n100,2,100\n").unwrap_err(), &["raech"]);
}

#[test]
fn a_demand_that_cannot_be_routed_is_named() {
    for (row, cause) in [("a,nowhere,1", "\"nowhere\""), ("a,a,1", "same"), ("a,b,-1", "-1")] {
        let found = routed(SQUARE, &format!("source,target,gbps\na,b,1\n{row}\n"), |_| ());
        assert_mentions(found.unwrap_err(), &["line 3", cause]);
    }
}
