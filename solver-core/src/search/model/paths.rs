//! The options of free demands.

use super::free::{FreeDemand, Mode};
use super::option::Interval;
use super::{Goal, LinkSet, Model, RouteOption, Starts};
use crate::search::engine::budget::Budget;

/// The steps that listing takes for each path that it is allowed, before it gives a demand up.
const STEPS_PER_PATH: usize = 60;

/// The end of a path that has been begun.
struct PathEnd {
    node: u32,
    next_exit: usize,
    metres: u64,
    /// Where the narrowest mode can start on each link so far.
    intervals: Vec<Interval>,
}

impl Model {
    /// What one link adds to the cost of a path in this mode.
    pub fn link_cost(&self, link: u32, mode: Mode) -> i64 {
        match self.goal {
            Goal::Cost(objective) => objective.route_cost(mode.slots, 1, self.network.metres[link as usize]) as i64,
            Goal::Height => 0,
        }
    }

    /// What a path in this mode costs beside its links.
    pub fn mode_cost(&self, mode: Mode) -> i64 {
        if self.goal == Goal::Height { 0 } else { mode.cost }
    }

    /// The option of a free demand on these links, in the mode that it gets for `wanted`, unless they are beyond its
    /// reach or have no start in the band.
    pub fn path_option(
        &self,
        free: &FreeDemand,
        wanted: Mode,
        links: impl IntoIterator<Item = u32>,
    ) -> Option<RouteOption> {
        let links: LinkSet = links.into_iter().collect();
        let mode = free.mode_like(wanted, self.network.length(&links))?;
        Some(self.option_in_mode(links, mode)).filter(|option| option.fits(self.band))
    }

    /// Each option of a free demand on these links.
    pub fn path_options(
        &self,
        free: &FreeDemand,
        links: impl IntoIterator<Item = u32>,
    ) -> impl Iterator<Item = RouteOption> {
        let links: LinkSet = links.into_iter().collect();
        let modes = free.modes_over(self.network.length(&links));
        modes.map(move |mode| self.option_in_mode(links.clone(), mode)).filter(|option| option.fits(self.band))
    }

    pub fn option_in_mode(&self, links: LinkSet, mode: Mode) -> RouteOption {
        let cost = self.mode_cost(mode) + links.iter().map(|&link| self.link_cost(link, mode)).sum::<i64>();
        self.option(links, mode.width, mode.window, cost)
    }

    /// An option that can take one of `starts`, on links where `is_free(link, start, width)`, if there is any.
    pub fn find_path(
        &self,
        free: &FreeDemand,
        starts: &[i64],
        is_free: impl Fn(u32, i64, i64) -> bool,
        budget: &mut Budget,
    ) -> Option<RouteOption> {
        for &mode in &free.modes {
            for start in mode.starts_among(starts, self.band) {
                let is_open = |link| self.closures.is_open(link, start, mode.width) && is_free(link, start, mode.width);
                budget.spend(20);
                if !self.network.exits[free.source as usize].iter().any(|exit| is_open(exit.link)) {
                    continue;
                }
                let path = self.network.shortest(free.source, free.target, is_open, budget);
                if let Some(path) = path.filter(|path| mode.reaches(self.network.length(path))) {
                    return self.path_option(free, mode, path);
                }
            }
        }
        None
    }

    /// Gives each free demand the paths that first fit tries. One that is left without has no path at all.
    pub(super) fn seed_paths(&mut self, budget: &mut Budget) {
        let ends = |d: usize| self.demands[d].free.as_ref().map(|free| (free.target, free.source, d));
        let mut by_target: Vec<(u32, u32, usize)> = (0..self.len()).filter_map(ends).collect();
        by_target.sort_unstable();
        let has_lengths = self.network.metres.iter().any(|&metres| metres > 0);
        for group in by_target.chunk_by(|(a, ..), (b, ..)| a == b) {
            let (target, ..) = group[0];
            let hops = self.network.hops_to(target, budget);
            for &(_, source, d) in group {
                let Some(free) = self.demands[d].free.clone() else { continue };
                let mut paths = self.network.first_paths(source, &hops, if budget.stopped() { 1 } else { usize::MAX });
                if has_lengths && !budget.stopped() {
                    paths.extend(self.network.shortest(source, target, |_| true, budget));
                }
                budget.spend(200 * paths.len());
                let mut options = Vec::with_capacity(paths.len());
                for option in paths.into_iter().flat_map(|path| self.path_options(&free, path)) {
                    if !options.contains(&option) {
                        options.push(option);
                    }
                }
                if options.is_empty() {
                    options.extend(self.find_path(&free, self.closures.resting_places(), |_, _, _| true, budget));
                }
                if options.is_empty() {
                    self.demands[d].free = None;
                }
                self.demands[d].options.append(&mut options);
            }
        }
    }

    /// Makes each free demand that has at most `most` usable paths list them. Returns those demands.
    pub fn list_paths(&mut self, most: usize, budget: &mut Budget) -> Vec<usize> {
        let mut listed = Vec::new();
        for d in 0..self.len() {
            let Some(free) = self.demands[d].free.clone().filter(|_| !budget.stopped()) else { continue };
            if let Some(mut options) = self.usable_paths(&free, most, budget) {
                options.sort_by_key(|option| (option.cost, option.width * option.links.len() as i64));
                let demand = &self.demands[d];
                options.retain(|option| demand.home().is_none_or(|home| !home.is_like(option)));
                let options =
                    demand.home().cloned().into_iter().chain(options).chain(demand.blocked().cloned()).collect();
                self.demands[d] = super::Demand { options, free: None };
                listed.push(d);
            }
        }
        listed
    }

    /// Each path that repeats no node, is within reach and has a start, unless there are more than `most`.
    fn usable_paths(&self, free: &FreeDemand, most: usize, budget: &mut Budget) -> Option<Vec<RouteOption>> {
        let network = &self.network;
        let narrowest = free.modes[0].width;
        let rest = network.metres_to(free.target, budget);
        let mut steps =
            vec![PathEnd { node: free.source, next_exit: 0, metres: 0, intervals: Starts::ANY.intervals().to_vec() }];
        let mut found = Vec::new();
        let mut links = Vec::new();
        let mut visited = vec![false; network.node_count()];
        visited[free.source as usize] = true;
        for _ in 0..STEPS_PER_PATH * most {
            let Some(step) = steps.last_mut() else { return Some(found) };
            budget.spend(10);
            let Some(&exit) = network.exits[step.node as usize].get(step.next_exit) else {
                visited[step.node as usize] = false;
                steps.pop();
                links.pop();
                continue;
            };
            step.next_exit += 1;
            let metres = step.metres + network.metres[exit.link as usize];
            if visited[exit.node as usize] || free.mode_over(metres + rest[exit.node as usize]).is_none() {
                continue;
            }
            let intervals = self.closures.narrowed(&step.intervals, exit.link, narrowest);
            budget.spend(60 + 10 * step.intervals.len());
            if intervals[0].first + narrowest > self.band {
                continue;
            }
            if exit.node == free.target {
                found.extend(self.path_options(free, links.iter().copied().chain([exit.link])));
                budget.spend(200);
            } else {
                visited[exit.node as usize] = true;
                links.push(exit.link);
                steps.push(PathEnd { node: exit.node, next_exit: 0, metres, intervals });
            }
            if found.len() > most || budget.stopped() {
                break;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use crate::search::engine::budget::Budget;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    #[test]
    fn a_free_demand_lists_its_usable_paths_unless_they_are_too_many() {
        let link = |(id, km): (&str, u64)| json!({"id": id, "source": &id[..1], "target": &id[1..], "km": km});
        let links = [("AB", 1), ("BC", 1), ("AC", 3), ("AD", 4), ("DC", 4)].map(link);
        let modes = json!([{"slots": 2, "reach_km": 2}, {"slots": 3, "reach_km": 7}]);
        let mut model = model_of(&instance(
            json!({"network": {"links": links}, "demands": [{"source": "A", "target": "C", "modes": modes}]}),
        ));
        assert!(model.list_paths(1, &mut Budget::unlimited()).is_empty());
        assert_eq!(model.list_paths(2, &mut Budget::unlimited()), [0]);
        let listed = model.demands[0].options.iter().map(|option| (option.links.to_vec(), option.width));
        assert_eq!(Vec::from_iter(listed), [(vec![2], 3), (vec![0, 1], 2)]);
    }
}
