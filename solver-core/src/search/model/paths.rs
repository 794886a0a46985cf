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

    /// The option on the shortest path that can take `start` in `mode`, over the open links that are free there.
    pub fn path_at(
        &self,
        demand: &FreeDemand,
        mode: Mode,
        start: i64,
        is_free: impl Fn(u32) -> bool,
        budget: &mut Budget,
    ) -> Option<RouteOption> {
        let is_open = |link| self.closures.is_open(link, start, mode.width) && is_free(link);
        budget.spend(20);
        if !self.network.exits[demand.source as usize].iter().any(|exit| is_open(exit.link)) {
            return None;
        }
        let path = self.network.shortest(demand.source, demand.target, is_open, budget)?;
        mode.reaches(self.network.length(&path)).then(|| self.path_option(demand, mode, path))?
    }

    /// An option that has a start among the closed slots, if the demand has any.
    fn any_option(&self, free: &FreeDemand, budget: &mut Budget) -> Option<RouteOption> {
        free.modes.iter().find_map(|&mode| {
            let mut starts = mode.starts_among(self.closures.resting_places(), self.band);
            starts.find_map(|start| self.path_at(free, mode, start, |_| true, budget))
        })
    }

    /// Gives each free demand the paths that first fit tries. One that is left without has no path at all.
    pub(super) fn seed_paths(&mut self, budget: &mut Budget) {
        let free_of = |d: usize| Some((self.demands[d].free.clone()?, d));
        let mut by_target = Vec::from_iter((0..self.len()).filter_map(free_of));
        by_target.sort_by_key(|(free, _)| (free.target, free.source, free.modes[0].width));
        let has_lengths = self.network.metres.iter().any(|&metres| metres > 0);
        for group in by_target.chunk_by(|(a, _), (b, _)| a.target == b.target) {
            let hops = self.network.hops_to(group[0].0.target, budget);
            for alike in group.chunk_by(|(a, _), (b, _)| a == b) {
                let (free, _) = &alike[0];
                let options = self.first_options(free, &hops, has_lengths, budget);
                for &(_, d) in alike {
                    self.demands[d].free = (!options.is_empty()).then(|| free.clone());
                    self.demands[d].options.extend_from_slice(&options);
                }
            }
        }
    }

    fn first_options(
        &self,
        free: &FreeDemand,
        hops: &[u64],
        has_lengths: bool,
        budget: &mut Budget,
    ) -> Vec<RouteOption> {
        let mut paths = self.network.first_paths(free.source, hops, if budget.stopped() { 1 } else { usize::MAX });
        if has_lengths && !budget.stopped() {
            paths.extend(self.network.shortest(free.source, free.target, |_| true, budget));
        }
        budget.spend(200 * paths.len());
        let mut options = Vec::with_capacity(paths.len());
        for option in paths.into_iter().flat_map(|path| self.path_options(free, path)) {
            if !options.contains(&option) {
                options.push(option);
            }
        }
        if options.is_empty() {
            options.extend(self.any_option(free, budget));
        }
        options
    }

    /// Makes each free demand that has at most `most` usable paths list them. Returns those demands.
    pub fn list_paths(&mut self, most: usize, budget: &mut Budget) -> Vec<usize> {
        let mut listed = Vec::new();
        for d in 0..self.len() {
            let Some(free) = self.demands[d].free.clone().filter(|_| most > 0 && !budget.stopped()) else { continue };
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
