//! Strong branching: which split a case gets. It decides only the order of the cases, never which exist.

use super::{FEW_DEMANDS, Tree};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::Stack;
use crate::search::routes::case::Decision;
use crate::search::routes::cuts::Share;
use crate::search::routes::relaxation::Relaxation;
use crate::search::strategies::probe::Aim;

const SPLITS_TRIED: usize = 8;
/// Added to each rise of the excess, so that a case with none does not hide the other's.
const LEAST_RISE: f64 = 1e-4;

impl Tree<'_> {
    /// For the widest demands that the solution splits, it tries both cases of a split, and takes the
    /// one that raises the excess most in both. The case with the lower excess goes first.
    pub(super) fn most_telling_split(&mut self, relaxation: &mut Relaxation, meter: &mut Meter) -> Option<Decision> {
        let mut link_weights = vec![0.0; self.shared.menu.link_count];
        for (row, weight) in relaxation.weights() {
            if let Stack::Link(link) = row.stack {
                link_weights[link as usize] += weight;
            }
        }
        let split_of = |shares: &[(usize, Share)]| {
            let &[(d, (main, share)), (_, (other, _)), ..] = shares else { return None };
            let links = main.links.iter().chain(&other.links[..]);
            let differing = links.filter(|link| main.links.contains(link) != other.links.contains(link));
            let &link = differing.max_by(|&&a, &&b| link_weights[a as usize].total_cmp(&link_weights[b as usize]))?;
            let merit = main.width.max(other.width) as f64 * (1.0 - share).sqrt().sqrt();
            Some((merit, Decision { demand: d as u32, link, uses: main.links.contains(&link) }))
        };
        let mut splits: Vec<_> = relaxation.shares().chunk_by(|a, b| a.0 == b.0).filter_map(split_of).collect();
        meter.spend(500 + 20 * self.shared.menu.len());
        splits.sort_by(|a, b| b.0.total_cmp(&a.0));
        if splits.len() < 2 || self.shared.menu.len() > FEW_DEMANDS {
            return splits.first().map(|split| split.1);
        }
        let before = relaxation.excess();
        let mut best = (f64::MIN, splits[0].1);
        for &(size, decision) in splits.iter().take(SPLITS_TRIED) {
            let cases = [decision, decision.opposite()];
            let [first, second] = cases.map(|case| relaxation.excess_after(case, meter));
            let decision = cases[usize::from(second < first)];
            if first.max(second) > 0.0 {
                return Some(decision.opposite());
            }
            // The tree that restarts is after an allocation, so it settles wide demands first, with noise.
            let bias = if self.aim == Aim::Bound { 1.0 } else { size * size * (1.0 + 3.0 * self.random.unit()) };
            let merit =
                bias * [first, second].map(|excess| (excess - before).max(0.0) + LEAST_RISE).iter().product::<f64>();
            best = if merit > best.0 { (merit, decision) } else { best };
        }
        Some(best.1)
    }
}
