//! Rank inequalities from an odd number of links.
//!
//! In one slot, 2k + 1 links hold at most k disjoint pairs of them. So if a demand counts once for
//! each pair of these links on its route, at most k can use a slot.

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::RankInequality;
use crate::search::model::FixedRoutes;
use solver_inputs::Random;

/// An odd set of this rank that no single exchange of links improves, grown from a random busy link.
pub(crate) fn heavy_odd_set(
    fixed: &FixedRoutes,
    rank: i64,
    random: &mut Random,
    budget: &mut Budget,
) -> Option<RankInequality> {
    let links = fixed.users.len();
    let size = 2 * rank as usize + 1;
    if links < size {
        return None;
    }
    let mut set = OddSet { fixed, links: Vec::new(), hits: vec![0; fixed.len()], gains: vec![0; links] };
    let busy = (0..3).map(|_| random.index(links)).max_by_key(|&link| fixed.loads[link])?;
    set.add(busy, budget);
    while set.links.len() < size {
        let noisy_gain = |link: &usize| (set.gains[*link] as f64 * (1.0 + random.unit())) as i64;
        set.add(set.outside().max_by_key(noisy_gain)?, budget);
    }
    let mut unchanged = 0;
    while unchanged < size && !budget.stopped() {
        let oldest = set.remove_oldest(budget);
        let best = set.outside().max_by_key(|&link| (set.gains[link], link == oldest))?;
        set.add(best, budget);
        unchanged = if best == oldest { unchanged + 1 } else { 0 };
    }
    (set.links.len() == size).then(|| RankInequality::odd_set(set.links.iter().map(|&link| link as u32).collect()))
}

struct OddSet<'a> {
    fixed: &'a FixedRoutes,
    links: Vec<usize>,
    /// For each demand, how many of the links it uses.
    hits: Vec<i32>,
    /// For each link, the width of the demands for which it would complete a pair.
    gains: Vec<i64>,
}

impl OddSet<'_> {
    fn outside(&self) -> impl Iterator<Item = usize> {
        (0..self.gains.len()).filter(|link| !self.links.contains(link))
    }

    fn add(&mut self, link: usize, budget: &mut Budget) {
        self.links.push(link);
        self.count(link, 1, budget);
    }

    fn remove_oldest(&mut self, budget: &mut Budget) -> usize {
        let link = self.links.remove(0);
        self.count(link, -1, budget);
        link
    }

    fn count(&mut self, link: usize, change: i32, budget: &mut Budget) {
        for d in self.fixed.users[link].iter().map(|&d| d as usize) {
            self.hits[d] += change;
            let gain = if self.hits[d] % 2 == 1 { self.fixed.widths[d] } else { -self.fixed.widths[d] };
            for &other in &self.fixed.routes[d] {
                self.gains[other as usize] += gain;
            }
            budget.spend(4 + self.fixed.routes[d].len());
        }
        budget.spend(4 * self.gains.len());
    }
}
