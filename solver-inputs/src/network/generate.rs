//! Seeded traffic and instances. Datasets store seeds, so the draws here must never change.

use super::traffic::{Request, Size, Traffic};
use super::{Network, NodeKey};
use crate::random::Random;
use serde::{Deserialize, Serialize};
use solver_check::internal::Result;
use solver_check::{Error, MAX_DEMANDS, MAX_SLOTS};

const PAPER_GBPS: [f64; 5] = [10.0, 40.0, 100.0, 400.0, 1000.0];

/// The distribution of demand sizes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sizes {
    /// Pairs of a bit rate in Gb/s and its relative weight.
    Rates(Vec<(f64, f64)>),
    /// Widths drawn evenly from the first to the second, both included.
    Widths(u64, u64),
}

impl Sizes {
    /// The paper's five rates, 10 to 1,000 Gb/s, with these weights.
    pub fn paper_rates(weights: [f64; 5]) -> Self {
        Self::Rates(PAPER_GBPS.into_iter().zip(weights).collect())
    }

    /// The paper's uniform mix.
    pub fn uniform() -> Self {
        Self::paper_rates([0.2; 5])
    }

    /// The paper's mix that is skewed to low rates.
    pub fn low() -> Self {
        Self::paper_rates([0.30, 0.25, 0.20, 0.15, 0.10])
    }

    /// The paper's mix that is skewed to high rates.
    pub fn high() -> Self {
        Self::paper_rates([0.10, 0.15, 0.20, 0.25, 0.30])
    }

    fn check(&self) -> Result<()> {
        let cause = match self {
            Self::Widths(low, high) if !(1 <= *low && low <= high && *high <= MAX_SLOTS) => {
                format!("widths {low} to {high} are not a range within 1 to {MAX_SLOTS}")
            }
            Self::Rates(rates) if rates.iter().any(|rate| !(rate.0.is_finite() && rate.0 > 0.0)) => {
                "each rate must be a positive number".into()
            }
            Self::Rates(rates) if rates.iter().any(|rate| rate.1 < 0.0) || !total_weight(rates).is_normal() => {
                "weights must be 0 or more, and not all 0".into()
            }
            _ => return Ok(()),
        };
        Err(Error::Options(cause))
    }

    fn draw(&self, random: &mut Random) -> Size {
        match self {
            Self::Widths(low, high) => Size::Slots(random.between(*low, *high)),
            Self::Rates(rates) => {
                let mut left = random.unit() * total_weight(rates);
                let mut drawn = 0.0;
                for &(gbps, weight) in rates.iter().filter(|rate| rate.1 > 0.0) {
                    if left >= 0.0 {
                        drawn = gbps;
                    }
                    left -= weight;
                }
                Size::Gbps(drawn)
            }
        }
    }
}

fn total_weight(rates: &[(f64, f64)]) -> f64 {
    rates.iter().map(|rate| rate.1).sum()
}

/// One demand for each pair of nodes, or `count` demands between pairs drawn with replacement.
/// With `ordered`, the two ways between a pair are separate.
pub fn random_traffic(
    network: &Network,
    sizes: &Sizes,
    count: Option<usize>,
    ordered: bool,
    seed: u64,
) -> Result<Traffic> {
    sizes.check()?;
    let nodes = network.node_count();
    let ordered = ordered || network.own_spectra;
    let total = count.unwrap_or(nodes * (nodes - 1) / if ordered { 1 } else { 2 });
    if total > MAX_DEMANDS || (nodes < 2 && total > 0) {
        return Err(Error::Options(format!(
            "cannot make {total} demands among {nodes} nodes; the limit is {MAX_DEMANDS}"
        )));
    }
    let mut random = Random::new(seed);
    let draw_pair = |_| {
        let a = random.index(nodes);
        let b = (a + 1 + random.index(nodes - 1)) % nodes;
        if ordered { (a, b) } else { (a.min(b), a.max(b)) }
    };
    let pairs: Vec<(usize, usize)> = match count {
        Some(count) => (0..count).map(draw_pair).collect(),
        None => (0..nodes)
            .flat_map(|a| (0..nodes).map(move |b| (a, b)))
            .filter(|(a, b)| a < b || (ordered && a > b))
            .collect(),
    };
    let requests = pairs
        .into_iter()
        .map(|(a, b)| Request::new(&network.nodes[a].id, &network.nodes[b].id, sizes.draw(&mut random)));
    let units = if matches!(sizes, Sizes::Widths(..)) { "slots" } else { "Gb/s" };
    Ok(Traffic::new(requests.collect(), Some(NodeKey::Id), units))
}

/// The seed of item `index` in a series. Series with different seeds are unrelated.
/// It has 53 bits, which any JSON reader keeps whole.
pub fn derived_seed(seed: u64, index: u64) -> u64 {
    Random::new(Random::new(seed).bits() ^ index).bits() >> 11
}
