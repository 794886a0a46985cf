//! Lists the paths of a free demand.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::band::Band;
use super::metered::Metered;
use super::route::ListedRoute;
use super::units::Units;
use crate::Instance;

/// The most links in the listed paths of all demands together.
const MAX_LINKS_LISTED: usize = 20_000_000;

pub(super) struct Lister<'a> {
    instance: &'a Instance,
    units: Units,
    band: &'a Band,
    height: u64,
    allowance: &'a Allowance,
    resting_places: Metered<'a, u64>,
    links_listed: usize,
}

/// The end of a path that has been begun.
struct PathEnd {
    node: usize,
    next_exit: usize,
    metres: u64,
    /// The resting places at which the demand's narrowest mode is open on each link so far.
    starts: Metered<'static, u64>,
}

impl<'a> Lister<'a> {
    pub fn new(instance: &'a Instance, units: Units, band: &'a Band, height: u64, allowance: &'a Allowance) -> Self {
        Self { instance, units, band, height, allowance, resting_places: band.resting_places([]), links_listed: 0 }
    }

    /// Each path that repeats no node, in each mode that it may take, if it has a start. They come depth first, by the
    /// nodes' exits, and then by mode.
    pub fn usable_paths(&mut self, d: usize, [source, target]: [usize; 2]) -> Checked<Vec<ListedRoute<'static>>> {
        let instance = self.instance;
        let demand = &self.instance.demands()[d];
        let least = self.units.size(demand.slots);
        let allowance = self.allowance;
        let starts =
            self.resting_places.iter(allowance)?.copied().filter(|start| start + least <= self.height).collect();
        let mut steps = vec![PathEnd { node: source, next_exit: 0, metres: 0, starts }];
        let mut found = Vec::new();
        let mut links = Metered::default();
        allowance.spend(instance.exits().len())?;
        let mut visited = vec![false; instance.exits().len()];
        visited[source] = true;
        while let Some(step) = steps.last_mut() {
            allowance.spend(40 + 10 * demand.modes.len())?;
            let Some(&(link, node)) = instance.exits()[step.node].get(step.next_exit) else {
                visited[step.node] = false;
                steps.pop();
                links.pop();
                continue;
            };
            step.next_exit += 1;
            let metres = step.metres + instance.link_metres(link);
            if visited[node] || demand.slots_over(metres).is_none() {
                continue;
            }
            let starts = step.starts.filtered(allowance, |&start| Ok(self.band.is_open(link, start, least)))?;
            if starts.is_empty() {
                continue;
            }
            links.push(link);
            if node != target {
                visited[node] = true;
                steps.push(PathEnd { node, next_exit: 0, metres, starts });
                continue;
            }
            for (_, mode) in demand.modes_over(metres) {
                let objective = instance.objective();
                let cost = objective.route_cost(mode.slots, links.len() as u64, metres)
                    + demand.flat_cost(objective, mode.cost);
                let route = ListedRoute::new(self.units, links.clone(), mode.slots, mode.within, cost);
                if self.band.lowest_start(&route, 0, self.height, &starts, allowance)?.is_some() {
                    found.push(route);
                    self.links_listed += links.len();
                }
            }
            if self.links_listed > MAX_LINKS_LISTED {
                return Err(Unconfirmed::beyond_limit("the free demands have too many paths to list"));
            }
            links.pop();
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{instance, triangle, with};
    use serde_json::{Value, json};

    /// Each path from A to C as its width, its cost in hops and its links.
    fn listed(keys: Value, modes: Value) -> Vec<(u64, u64, Vec<usize>)> {
        let demand = json!({"source": "A", "target": "C", "modes": modes});
        let instance = instance(with(json!({"objective": "hops", "network": triangle(), "demands": [demand]}), keys));
        let units = Units::of(&instance);
        let band = Band::of(&instance, units);
        let allowance = Allowance::default();
        let paths = Lister::new(&instance, units, &band, 4, &allowance).usable_paths(0, instance.ends(0).unwrap());
        let links = |path: &ListedRoute| path.links.iter(&allowance).unwrap().copied().collect();
        paths.unwrap().iter().map(|path| (path.slots, path.cost, links(path))).collect()
    }

    #[test]
    fn each_path_that_is_within_reach_and_has_a_start_is_listed_at_its_width() {
        let modes = json!([{"slots": 2, "reach_km": 300}, {"slots": 3}]);
        let both = [(2, 2, vec![0, 1]), (3, 1, vec![2])];
        let taken = |link, start, slots| json!({"occupied": [{"link": link, "start": start, "slots": slots}]});
        assert_eq!(listed(json!({}), modes.clone()), both);
        assert_eq!(listed(taken("z", 0, 1), modes.clone()), both);
        assert_eq!(listed(taken("y", 0, 2), modes.clone()), both);
        assert_eq!(listed(taken("z", 0, 2), modes.clone()), both[..1]);
        assert_eq!(listed(taken("y", 1, 2), modes), both[1..]);
        assert_eq!(listed(json!({}), json!([{"slots": 2, "reach_km": 399}, {"slots": 3, "reach_km": 1}])), both[..1]);
    }
}
