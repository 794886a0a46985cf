//! The cuts by area: what must lie above a slot has to fit there.

use super::Descent;
use crate::search::engine::graph::set_bits;
use std::cmp::Reverse;

impl Descent {
    /// Demands on one link do not overlap, so those that start above a slot must fit above it.
    pub(super) fn links_fit(&mut self, highest_rise: i64) -> bool {
        for link in set_bits(&self.touched_links).map(|link| link as usize) {
            let users = &self.constraints.fixed.users[link];
            // Stack the open demands so that they end at the target. `reach` is the top of those
            // whose floor lets them join the stack so far.
            let slack = self.target - self.open_loads[link];
            let mut reach = slack;
            while reach < highest_rise && reach < self.target {
                let joined = |&d: &u32| if self.floors[d as usize] <= reach { self.open_widths[d as usize] } else { 0 };
                let next = slack + users.iter().map(joined).sum::<i64>();
                self.steps += users.len();
                if next == reach {
                    self.late.clear();
                    self.late.extend(
                        users.iter().filter(|&&d| self.open_widths[d as usize] > 0 && self.floors[d as usize] > reach),
                    );
                    let floor = if self.constraints.is_small() {
                        spare_the_narrow(&mut self.late, reach + 1, &self.floors, &self.open_widths)
                    } else {
                        reach + 1
                    };
                    for &d in &self.late {
                        self.conflict.require(d, floor);
                    }
                    self.failed_link = Some(link);
                    return false;
                }
                reach = next;
            }
        }
        true
    }

    /// How much of `d` is sure to lie at `slot` or above.
    pub fn part_above(&self, d: usize, slot: i64) -> i64 {
        let width = self.constraints.fixed.widths[d];
        (self.floors[d] + width - slot).clamp(0, width)
    }

    /// Above any slot, the parts of an inequality's members that lie there can share each slot only up to its rank.
    pub(super) fn inequalities_hold(&mut self) -> bool {
        for counted in &self.constraints.inequalities {
            let members = || counted.members.iter().map(|&d| d as usize);
            let rank = counted.inequality.rank;
            // No slot up to this one can fail, since the parts above a slot only shrink as it rises.
            let mut safe = -1;
            let open_floor = |d: usize, safe: i64| {
                if (self.open_widths[d] > 0) & (self.floors[d] > safe) { self.floors[d] } else { i64::MAX }
            };
            while let Some(slot) = members().map(|d| open_floor(d, safe)).min().filter(|&slot| slot < i64::MAX) {
                let area: i64 = members().map(|d| self.part_above(d, slot)).sum();
                self.steps += 3 * counted.members.len();
                safe = self.target - (area + rank - 1) / rank;
                if safe < slot {
                    let widths = &self.constraints.fixed.widths;
                    for d in members().filter(|&d| self.floors[d] + widths[d] > slot) {
                        self.conflict.require(d as u32, self.floors[d].min(slot));
                    }
                    return false;
                }
            }
        }
        true
    }
}

/// `late` does not fit above `floor`. Without one of them, the rest does not fit above a floor
/// that is higher by its width. Returns the floor for what is left: a conflict without the narrow
/// demands holds for each order of them.
fn spare_the_narrow(late: &mut Vec<u32>, mut floor: i64, floors: &[i64], widths: &[i64]) -> i64 {
    late.sort_unstable_by_key(|&d| (Reverse(widths[d as usize]), d));
    while let [wider @ .., narrowest] = &late[..] {
        let higher = floor + widths[*narrowest as usize];
        if wider.is_empty() || wider.iter().any(|&d| floors[d as usize] < higher) {
            break;
        }
        floor = higher;
        late.pop();
    }
    floor
}
