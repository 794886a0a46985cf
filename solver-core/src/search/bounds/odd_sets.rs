//! Crowds from an odd number of links.
//!
//! In one slot, 2k + 1 links hold at most k disjoint pairs of them. So if a demand counts once for
//! each pair of these links on its route, at most k can use a slot.

use crate::random::Random;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::reason::Crowd;

/// A crowd of `lanes` whose set of links no single exchange improves, grown from a random busy link.
pub(crate) fn odd_set_crowd(problem: &Problem, lanes: i64, random: &mut Random, meter: &mut Meter) -> Option<Crowd> {
    let links = problem.users.len();
    let size = 2 * lanes as usize + 1;
    if links < size {
        return None;
    }
    let mut set = LinkSet { problem, links: Vec::new(), hits: vec![0; problem.len()], gains: vec![0; links] };
    let busy = (0..3).map(|_| random.index(links)).max_by_key(|&link| problem.loads[link])?;
    set.toggle(busy, meter);
    while set.links.len() < size {
        let noisy_gain = |link: &usize| (set.gains[*link] as f64 * (1.0 + random.unit())) as i64;
        set.toggle(set.outside().max_by_key(noisy_gain)?, meter);
    }
    let mut unchanged = 0;
    while unchanged < size && !meter.stopped() {
        let oldest = set.links[0];
        set.toggle(oldest, meter);
        let best = set.outside().max_by_key(|&link| (set.gains[link], link == oldest))?;
        set.toggle(best, meter);
        unchanged = if best == oldest { unchanged + 1 } else { 0 };
    }
    let members = (0..problem.len()).flat_map(|d| std::iter::repeat_n(d as u32, set.hits[d] / 2));
    let odd_set = Some(set.links.iter().map(|&link| link as u32).collect());
    Some(Crowd { odd_set, ..Crowd::new(problem, members.collect(), lanes) })
}

struct LinkSet<'a> {
    problem: &'a Problem,
    links: Vec<usize>,
    /// For each demand, how many of the links it uses.
    hits: Vec<usize>,
    /// For each link, the width of the demands for which it would complete a pair.
    gains: Vec<i64>,
}

impl LinkSet<'_> {
    fn outside(&self) -> impl Iterator<Item = usize> {
        (0..self.gains.len()).filter(|link| !self.links.contains(link))
    }

    fn toggle(&mut self, link: usize, meter: &mut Meter) {
        let removed = self.links.iter().position(|&other| other == link).map(|at| self.links.remove(at)).is_some();
        self.links.extend((!removed).then_some(link));
        for d in self.problem.users[link].iter().map(|&d| d as usize) {
            self.hits[d] = if removed { self.hits[d] - 1 } else { self.hits[d] + 1 };
            let change = if self.hits[d] % 2 == 1 { self.problem.widths[d] } else { -self.problem.widths[d] };
            self.problem.routes[d].iter().for_each(|&other| self.gains[other as usize] += change);
            meter.spend(4 + self.problem.routes[d].len());
        }
        meter.spend(4 * self.gains.len());
    }
}
