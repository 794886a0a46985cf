//! New paths for free demands.

use super::walk::{Bid, Distances, Walk};
use super::worth::TOLL;
use crate::search::engine::budget::Budget;
use crate::search::model::network::PathQuery;
use crate::search::model::{FreeDemand, Mode, RouteOption};

/// The most entries in the tables of distances, which guide the search for paths.
const MAX_DISTANCES_KEPT: usize = 1 << 22;
/// Distances count worth in these parts.
const PARTS_OF_WORTH: f32 = 1024.0;

impl Walk<'_> {
    /// On each second move, the path that has least in its way: at the best start so far, or at another.
    pub(super) fn fresh_path(&mut self, free: &FreeDemand, best: Bid, budget: &mut Budget) -> Option<RouteOption> {
        let draw = self.random.below(4);
        if draw > 1 {
            return None;
        }
        let mode = self
            .mode_to_try(free, budget)
            .filter(|mode| mode.window.from + mode.width <= self.schedule.height.into())?;
        let start = if draw == 0 { best.start } else { self.any_start(mode) };
        let start = start.min((mode.window.to - mode.width).min(i32::MAX.into()) as i32).max(mode.window.from as i32);
        self.model.path_option(free, mode, self.cheap_path(free, mode, start, budget)?)
    }

    /// That of some other demand, since one in between would cut into two on each link.
    fn any_start(&mut self, mode: Mode) -> i32 {
        let other = self.schedule.spans[self.random.index(self.model.len())];
        other.earliest_start().min(self.schedule.height - mode.width as i32)
    }

    /// Any mode, if the demand chooses. Else mostly the narrowest that reaches at all, and sometimes the next.
    /// It works out the distances too.
    fn mode_to_try(&mut self, free: &FreeDemand, budget: &mut Budget) -> Option<Mode> {
        let network = &self.model.network;
        if network.node_count().pow(2) > MAX_DISTANCES_KEPT {
            self.distances.fill(Distances::default());
        }
        let distances = &mut self.distances[free.target as usize];
        if distances.worth.is_empty() {
            let worth = |link: u32| (self.worth.of_links[link as usize] * PARTS_OF_WORTH) as u64;
            distances.worth = network.distances_to(free.target, worth, budget);
        }
        if distances.metres.is_empty() && free.has_reach() {
            distances.metres = network.metres_to(free.target, budget);
        }
        let shortest = distances.metres.get(free.source as usize).copied().unwrap_or(0);
        if free.chooses_mode {
            return Some(free.modes[self.random.index(free.modes.len())]).filter(|mode| mode.reaches(shortest));
        }
        let narrowest = free.modes.iter().position(|mode| mode.reaches(shortest))?;
        let is_widened = free.modes.len() > 1 && self.random.below(4) == 0;
        Some(free.modes[(narrowest + usize::from(is_widened)).min(free.modes.len() - 1)])
    }

    fn cheap_path(&self, free: &FreeDemand, mode: Mode, start: i32, budget: &mut Budget) -> Option<Vec<u32>> {
        let model = self.model;
        let distances = &self.distances[free.target as usize];
        let toll = |link: u32| {
            if !model.closures.is_empty() && !model.closures.is_open(link, start.into(), mode.width) {
                return None;
            }
            let in_the_way = self.schedule.in_the_way(link, start, start + mode.width as i32);
            let lifting: f32 = in_the_way.map(|other| self.standings[other as usize].price).sum();
            Some(
                TOLL * mode.width as f32 * self.worth.of_links[link as usize]
                    + self.tuning.share_for_each_link * lifting,
            )
        };
        let at_least = |node: u32| TOLL * mode.width as f32 * distances.worth[node as usize] as f32 / PARTS_OF_WORTH;
        let reach = mode.reach.map(|reach| (reach, &distances.metres[..]));
        model.network.cheap_path(PathQuery { source: free.source, target: free.target, reach }, toll, at_least, budget)
    }
}
