//! Times first fit and the bounds.

use criterion::{BenchmarkId, Criterion};
use solver_core::network::{Network, RouteOptions, Sizes, random_traffic, route};
use solver_core::{Conditions, Demand, Instance, Method, Options, Status, solve};
use std::time::Duration;

fn all_pairs(nodes: usize) -> Instance {
    let network = Network::ring(nodes).expect("the size is valid");
    let traffic = random_traffic(&network, &Sizes::uniform(), None, false, 1).expect("the mix is valid");
    route(&network, &traffic, &RouteOptions::default()).expect("a ring is connected").instance
}

/// Demands on two adjacent links of a ring of `links`.
fn arcs(count: usize, links: usize) -> Instance {
    let arc = |d: usize| [d, d + 1].map(move |link| (link % links).to_string());
    let demands = (0..count).map(|d| Demand::new(d.to_string(), 1 + d as u64 % 11, arc(d)));
    Instance::under(demands.collect(), Conditions::default()).expect("the demands are valid")
}

/// The solver's own time, which leaves out the checker.
fn measure(criterion: &mut Criterion, name: &str, instance: &Instance, method: Method, options: &Options) {
    let seconds = |_| solve(instance, method, options).expect("the checker passes it").seconds;
    criterion.bench_with_input(BenchmarkId::new(name, instance.demands().len()), &(), |bencher, ()| {
        bencher.iter_custom(|rounds| Duration::from_secs_f64((0..rounds).map(seconds).sum()));
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for nodes in [14, 50, 100] {
        measure(&mut criterion, "lff", &all_pairs(nodes), Method::Lff, &Options::default());
    }
    // With the load bound as capacity, a run is LFF and then the bounds up to the one that refutes it.
    for (name, links) in [("triple-bound", 3), ("clique-and-crowd-bounds", 5)] {
        for count in [90, 1_200] {
            let instance = arcs(count, links);
            let mut options = Options::default();
            options.capacity = Some(instance.load_bound());
            assert_eq!(solve(&instance, Method::Rsap, &options).expect("it is checked").status, Status::Infeasible);
            measure(&mut criterion, name, &instance, Method::Rsap, &options);
        }
    }
    criterion.final_summary();
}
