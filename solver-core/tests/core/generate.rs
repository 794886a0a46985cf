use crate::support::{assert_mentions, outline};
use approx::assert_abs_diff_eq;
use solver_core::Instance;
use solver_core::network::{Network, RouteOptions, Sizes, derived_seed, random_traffic, route};

fn generate(network: &Network, sizes: &Sizes, count: Option<usize>, seed: u64) -> Instance {
    let traffic = random_traffic(network, sizes, count, false, seed).unwrap();
    route(network, &traffic, &RouteOptions::default()).unwrap().instance
}

/// Stored datasets rest on these draws: a changed snapshot is a broken promise, not an update.
#[test]
fn seeds_keep_their_meaning() {
    let mut lines = outline(&generate(&Network::nsfnet(), &Sizes::uniform(), None, 1));
    lines.extend(outline(&generate(&Network::ring(7).unwrap(), &Sizes::Widths(2, 9), Some(6), derived_seed(3, 4))));
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn nsfnet_is_the_papers() {
    let network = Network::nsfnet();
    let instance = generate(&network, &Sizes::uniform(), None, 0);
    assert_eq!((network.node_count(), network.link_count(), instance.demands().len()), (14, 21, 91));
    assert_eq!(instance.routes().iter().map(Vec::len).max(), Some(3));
}

#[test]
fn each_mix_has_the_papers_mean_width() {
    for (sizes, mean) in [(Sizes::uniform(), 6.4), (Sizes::low(), 4.15), (Sizes::high(), 8.65)] {
        let instance = generate(&Network::line(2).unwrap(), &sizes, Some(50_000), 1);
        assert_abs_diff_eq!(instance.load_bound() as f64 / 50_000.0, mean, epsilon = 0.1);
    }
}

#[test]
fn impossible_sizes_are_refused() {
    for (sizes, cause) in [
        (Sizes::Widths(0, 3), "range"),
        (Sizes::Widths(4, 3), "range"),
        (Sizes::paper_rates([0.0; 5]), "weights"),
        (Sizes::Rates(vec![(f64::NAN, 1.0)]), "positive"),
    ] {
        assert_mentions(random_traffic(&Network::nsfnet(), &sizes, None, false, 0).unwrap_err(), &[cause]);
    }
}
