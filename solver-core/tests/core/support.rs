use solver_core::network::{Document, Network, Role, RouteOptions, Routed, Routing, Sizes, random_traffic, route};
use solver_core::{Demand, Error, Instance, Method, Options};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Repeatable, and free of the clock.
pub fn one_thread() -> Options {
    let mut options = Options::default();
    options.threads = NonZeroUsize::new(1);
    options.time_limit = Duration::MAX;
    options
}

/// Those that take any instance, and that this build has.
pub fn exact_methods() -> impl Iterator<Item = Method> {
    [Method::Rsap, Method::Auto, Method::Sat].into_iter().filter(|method| Method::ALL.contains(method))
}

/// Demands named by position, each a width and a route of one-letter links.
pub fn instance(demands: &[(u64, &str)], guard_slots: u64) -> Instance {
    let demand = |(id, &(slots, links)): (usize, &(u64, &str))| {
        Demand::new(id.to_string(), slots, links.chars().map(String::from))
    };
    Instance::new(demands.iter().enumerate().map(demand).collect(), guard_slots).unwrap()
}

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The names and contents of the files in a folder, given from this crate's root.
pub fn files_in(folder: &str) -> Vec<(String, String)> {
    let entries = in_crate(folder).read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
    let mut files: Vec<_> = entries
        .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap()))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

pub fn fixture(name: &str) -> Instance {
    let text = std::fs::read_to_string(in_crate(&format!("../fixtures/{name}.json"))).unwrap();
    Instance::from_json_with_choices(&text).unwrap()
}

pub fn input(name: &str) -> String {
    std::fs::read_to_string(in_crate("tests/inputs").join(name)).unwrap()
}

/// Routes `demands`, or the network's own if that is empty.
pub fn routed(network: &str, demands: &str, change: impl FnOnce(&mut RouteOptions)) -> Result<Routed, Error> {
    let file = Document::parse(network, Role::Network, None)?;
    let traffic =
        if demands.is_empty() { file.traffic } else { Document::parse(demands, Role::Demands, None)?.traffic };
    let mut options = RouteOptions::default();
    change(&mut options);
    route(&file.network.unwrap(), &traffic.unwrap(), &options)
}

/// Each demand as "slots: links".
pub fn outline(instance: &Instance) -> Vec<String> {
    let links = |demand: &Demand| demand.links.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    instance.demands().iter().map(|demand| format!("{}: {}", demand.slots, links(demand))).collect()
}

#[track_caller]
pub fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts.iter() {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

/// Random traffic between `count` pairs of nodes, or between all.
pub fn routed_at_random(
    network: &Network,
    sizes: &Sizes,
    count: Option<usize>,
    routing: Routing,
    seed: u64,
) -> Instance {
    let mut options = RouteOptions::default();
    options.routing = routing;
    route(network, &random_traffic(network, sizes, count, false, seed).unwrap(), &options).unwrap().instance
}
