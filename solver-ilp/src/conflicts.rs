//! Maximal sets of demands that all conflict, or of which none do. Both give valid rows.

use solver_core::Instance;

/// Above this many demands the links alone serve as cliques.
const MAX_DEMANDS: usize = 128;
const MAX_SETS: usize = 2_000;
const MAX_CALLS: usize = 200_000;

pub(crate) struct Conflicts {
    neighbours: Vec<u128>,
}

impl Conflicts {
    /// Among the demands, on the links that they use whatever they choose.
    pub fn new(instance: &Instance) -> Option<Self> {
        let routes = instance.routes();
        Self::of(routes.len(), |a, b| routes[a].iter().any(|link| routes[b].contains(link)))
    }

    pub fn of(count: usize, conflict: impl Fn(usize, usize) -> bool) -> Option<Self> {
        let met = |a: usize| (0..count).filter(|&b| a != b && conflict(a, b)).map(|b| 1 << b).sum();
        (1..=MAX_DEMANDS).contains(&count).then(|| Self { neighbours: (0..count).map(met).collect() })
    }

    /// Each maximal clique, or `None` if there are too many.
    pub fn cliques(&self) -> Option<Vec<Vec<usize>>> {
        maximal_cliques(&self.neighbours)
    }

    /// Each maximal set of demands that may use the same slot, or `None` if there are too many.
    pub fn independent_sets(&self) -> Option<Vec<Vec<usize>>> {
        let all = everyone(self.neighbours.len());
        maximal_cliques(&self.neighbours.iter().enumerate().map(|(d, met)| all & !met & !(1 << d)).collect::<Vec<_>>())
    }
}

fn everyone(count: usize) -> u128 {
    u128::MAX >> (MAX_DEMANDS - count)
}

/// Bron and Kerbosch's enumeration, with a pivot.
fn maximal_cliques(neighbours: &[u128]) -> Option<Vec<Vec<usize>>> {
    let members = |set: u128| (0..neighbours.len()).filter(move |d| set >> d & 1 == 1);
    let mut cliques = Vec::new();
    let mut calls = vec![(0, everyone(neighbours.len()), 0)];
    for _ in 0..MAX_CALLS {
        let Some((clique, mut open, mut closed)) = calls.pop() else { return Some(cliques) };
        let Some(pivot) = members(open | closed).max_by_key(|&d| (neighbours[d] & open).count_ones()) else {
            cliques.push(members(clique).collect());
            if cliques.len() > MAX_SETS {
                break;
            }
            continue;
        };
        for d in members(open & !neighbours[pivot]) {
            calls.push((clique | 1 << d, open & neighbours[d], closed & neighbours[d]));
            open &= !(1 << d);
            closed |= 1 << d;
        }
    }
    None
}
