//! The problem: demands, each with a fixed route or a choice of routes, in a band that may be limited and partly taken.

mod build;
mod conditions;
mod demand;
mod link_index;
mod route_taken;
mod topology;
mod validate;

pub use conditions::{Conditions, Objective, Occupied};

pub use demand::{Choice, Demand, Mode, Now, Route, Window};
pub(crate) use route_taken::{PathChecker, route_taken};
pub use topology::Topology;

use crate::{Name, Violation};

use crate::Meta;
use crate::numbers::metres;
use link_index::RouteChoice;
use std::collections::HashMap;
use std::ops::Range;

/// A spectrum assignment problem. Each way to make an `Instance` validates it, so every instance is valid.
///
/// A caller gets an instance of a later [version](Self::version) only by asking for one. So a program that knows only
/// fixed routes never meets a choice of routes, and a program that knows only the makespan never meets a band or a
/// cost.
#[derive(Clone, Debug)]
pub struct Instance {
    name: Option<String>,
    meta: Option<Meta>,
    is_basic: bool,
    demands: Vec<Demand>,
    conditions: Conditions,
    ceilings: validate::Ceilings,
    links: Vec<Name>,
    /// For each link. Empty if the topology has no lengths.
    metres: Vec<u64>,
    routes: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
    /// Empty if no demand has a choice.
    route_choices: Vec<RouteChoice>,
    exits: Vec<Vec<(usize, usize)>>,
    /// For each demand. Empty unless the objective is `moves`.
    homes: Vec<Option<Home>>,
    /// The first free demand whose ends no path joins, if nothing else keeps the instance from being basic.
    cut_off: Option<usize>,
}

/// The route and the start at which a demand costs nothing under the objective `moves`. A demand has none if it has
/// no `now`, or if that lies outside its window.
#[derive(Clone, Debug)]
pub struct Home {
    /// As indices into [`Instance::links`].
    pub links: Vec<usize>,
    /// Exactly the slots that the demand has there.
    pub window: Window,
}

fn has_closed_slots(demands: &[Demand], conditions: &Conditions) -> bool {
    !conditions.occupied.is_empty() || demands.iter().any(|demand| demand.start.is_some())
}

/// Whether an instance states values, required demands or lengths of links. A basic one has no use for them.
pub(crate) fn has_values_or_lengths(demands: &[Demand], conditions: &Conditions) -> bool {
    demands.iter().any(|demand| demand.required || demand.value != 1)
        || conditions.topology.as_ref().is_some_and(|topology| !topology.metres.is_empty())
}

impl Instance {
    /// The same instance under a name.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The same instance with free-form data attached.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = Some(meta);
        self
    }

    /// The name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The free-form data, if any.
    pub fn meta(&self) -> Option<&Meta> {
        self.meta.as_ref()
    }

    /// Free slots between neighbours on a link. The band's edges need none.
    pub fn guard_slots(&self) -> u64 {
        self.conditions.guard_slots
    }

    /// Everything but the demands.
    pub fn conditions(&self) -> &Conditions {
        &self.conditions
    }

    /// What is minimised. Its value for an allocation is that allocation's *cost*.
    pub fn objective(&self) -> Objective {
        self.conditions.objective
    }

    /// Returns a cost that some allocation stays within, if there is any allocation at all. A bound above this ceiling
    /// therefore shows that the instance has no allocation.
    pub fn ceiling(&self) -> u64 {
        self.ceilings.cost
    }

    /// Returns the band. Without a band, it returns enough slots to stack all demands above each other, and above all
    /// occupied and pinned slots.
    #[doc(hidden)]
    pub fn slots_enough(&self) -> u64 {
        self.ceilings.slots
    }

    /// Whether demand `d` may be left out.
    pub fn may_block(&self, d: usize) -> bool {
        self.demands[d].may_be_blocked_under(self.objective())
    }

    /// The demands, in input order.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The links, in order of first use, then the rest of the topology's, and then those that are only occupied.
    pub fn links(&self) -> &[Name] {
        &self.links
    }

    /// The length in metres of one of [`links`](Self::links), or 0 if the topology gives it none.
    pub fn link_metres(&self, link: usize) -> u64 {
        self.metres.get(link).copied().unwrap_or(0)
    }

    /// For each demand, its links as indices into [`links`](Self::links).
    /// For a demand with a choice, these are only the links that it uses whatever it chooses.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// For each link, the demands that have it in [`routes`](Self::routes), as ascending indices.
    pub fn users(&self) -> &[Vec<usize>] {
        &self.users
    }

    /// Whether any demand is listed or free, or may be blocked.
    pub fn has_choices(&self) -> bool {
        !self.route_choices.is_empty()
    }

    /// Whether it asks only for the least makespan in an empty band of any height, each demand can be routed, no
    /// width depends on a path's length and no window limits a start. Such an instance always has an allocation.
    pub fn is_basic(&self) -> bool {
        self.is_basic
    }

    /// Whether it is [basic](Self::is_basic) and each route is fixed. That is the problem of the paper.
    pub fn is_basic_and_fixed(&self) -> bool {
        self.is_basic && !self.has_choices()
    }

    /// Whether any demand, route or mode has a window.
    pub fn has_windows(&self) -> bool {
        self.demands.iter().any(|demand| demand.windows().next().is_some())
    }

    /// Whether any slot is occupied, or any demand is pinned.
    pub fn has_closed_slots(&self) -> bool {
        has_closed_slots(&self.demands, &self.conditions)
    }

    /// Says in plain words which routes an optimum of this instance holds for.
    pub fn optimum_over(&self) -> &'static str {
        let any_listed = self.demands.iter().any(|demand| !demand.routes.is_empty());
        match (any_listed, self.demands.iter().any(Demand::is_free)) {
            (false, false) => "these routes",
            (true, false) => "these candidates",
            (false, true) => "all paths",
            (true, true) => "these candidates and all paths",
        }
    }

    /// The width and link indices of each route that demand `d` lists: one if it is fixed, none if it is free.
    pub fn candidates(&self, d: usize) -> impl ExactSizeIterator<Item = (u64, &[usize])> + Clone {
        let demand = &self.demands[d];
        let routes = match self.route_choices.get(d) {
            Some(RouteChoice::Listed(routes)) => &routes[..],
            Some(RouteChoice::Free(_)) => &[],
            _ => std::slice::from_ref(&self.routes[d]),
        };
        let slots = |index: usize| demand.routes.get(index).map_or(demand.slots, |route| route.slots);
        routes.iter().enumerate().map(move |(index, links)| (slots(index), &links[..]))
    }

    /// What it costs to serve demand `d` on the route at `index` among its [`candidates`](Self::candidates). Under the
    /// objective `moves`, that is the cost at any start but the one where it is now.
    pub fn candidate_cost(&self, d: usize, index: usize) -> u64 {
        let demand = &self.demands[d];
        let (slots, links, km, price) = match demand.routes.get(index) {
            Some(route) => (route.slots, route.links.len(), route.km, route.cost),
            None => (demand.slots, demand.links.len(), demand.km, demand.cost),
        };
        let objective = self.objective();
        objective.route_cost(slots, links as u64, km.map_or(0, metres)) + demand.flat_cost(objective, price)
    }

    /// The window of demand `d` on the route at `index` among its [`candidates`](Self::candidates), if it has one.
    pub fn candidate_window(&self, d: usize, index: usize) -> Option<Window> {
        let demand = &self.demands[d];
        demand.routes.get(index).map_or(demand.within, |route| route.within)
    }

    /// Where demand `d` can stay for nothing, as far as it alone is concerned.
    #[doc(hidden)]
    pub fn home(&self, d: usize) -> Option<&Home> {
        self.homes.get(d)?.as_ref()
    }

    /// The slots at which a window or a [home](Self::home) begins.
    #[doc(hidden)]
    pub fn window_starts(&self) -> impl Iterator<Item = u64> {
        let homes = self.homes.iter().flatten().map(|home| home.window);
        self.demands.iter().flat_map(Demand::windows).chain(homes).map(|window| window.start)
    }

    /// Returns the demands to which an allocation gives another route or start than they have now. `choices` may be
    /// empty if the instance has no choices.
    pub fn moved<'a>(&'a self, choices: &[Choice], starts: &[u64]) -> impl Iterator<Item = &'a Demand> {
        let choices = choices.iter().chain(std::iter::repeat(&Choice::Fixed));
        let entries = self.demands.iter().zip(choices.zip(starts));
        entries.filter(|&(demand, (choice, &start))| demand.is_moved_by(choice, start)).map(|(demand, _)| demand)
    }

    /// The source and target of demand `d` as indices into [`exits`](Self::exits), if it is free.
    pub fn ends(&self, d: usize) -> Option<[usize; 2]> {
        if let Some(&RouteChoice::Free(ends)) = self.route_choices.get(d) { Some(ends) } else { None }
    }

    /// For each node of the topology, each link that leaves it, with the node that it leads to.
    pub fn exits(&self) -> &[Vec<(usize, usize)>] {
        &self.exits
    }

    /// The topology. A [basic](Self::is_basic) instance with no values and no lengths keeps it only if some demand is free.
    pub fn topology(&self) -> Option<&Topology> {
        self.conditions.topology.as_ref()
    }

    /// The largest sum of widths on one link, with the guards between them. Of the demands with a
    /// choice, it counts only what no choice avoids. It bounds the makespan, whatever the objective.
    pub fn load_bound(&self) -> u64 {
        let widest = self.widest_served().map_or(0, |demand| demand.slots);
        self.users.iter().map(|users| self.stack_height(users)).fold(widest, u64::max)
    }

    /// The first of the widest demands that may not be blocked.
    pub(crate) fn widest_served(&self) -> Option<&Demand> {
        let served = self.demands.iter().filter(|demand| !demand.may_be_blocked_under(self.objective()));
        served.rev().max_by_key(|demand| demand.slots)
    }

    /// For each of [`links`](Self::links), its ranges of occupied slots, in input order. They may overlap.
    pub fn occupied_by_link(&self) -> Vec<Vec<Range<u64>>> {
        let numbers = self.link_numbers();
        let mut by_link = vec![Vec::new(); self.links.len()];
        for range in &self.conditions().occupied {
            by_link[numbers[&range.link]].push(range.start..range.end());
        }
        by_link
    }

    /// The indices of the demands with these ids, of which none may be unknown or repeated.
    pub(crate) fn indices_of<'a>(&self, ids: impl IntoIterator<Item = &'a Name>) -> Result<Vec<usize>, Violation> {
        let index_by_id = self.index_by_id();
        let mut seen = vec![false; self.demands.len()];
        let look_up = |id: &Name| match index_by_id.get(id) {
            None => Err(Violation::UnknownDemand(id.clone())),
            Some(&index) if std::mem::replace(&mut seen[index], true) => Err(Violation::RepeatedDemand(id.clone())),
            Some(&index) => Ok(index),
        };
        ids.into_iter().map(look_up).collect()
    }

    /// For each link, its index.
    #[doc(hidden)]
    pub fn link_numbers(&self) -> HashMap<&Name, usize> {
        self.links.iter().zip(0..).collect()
    }

    pub(crate) fn busiest_link(&self) -> Option<usize> {
        (0..self.links.len()).rev().max_by_key(|&link| self.stack_height(&self.users[link]))
    }

    /// The slots that these demands fill when no two may overlap.
    pub(crate) fn stack_height(&self, demands: &[usize]) -> u64 {
        let padded: u64 = demands.iter().map(|&d| self.demands[d].slots + self.guard_slots()).sum();
        padded.saturating_sub(self.guard_slots())
    }

    #[doc(hidden)]
    pub fn index_by_id(&self) -> HashMap<&Name, usize> {
        self.demands.iter().enumerate().map(|(index, demand)| (&demand.id, index)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fixed, instance, triangle, with};
    use serde_json::json;

    #[test]
    fn it_tells_a_search_which_properties_it_has() {
        let has = |keys| {
            let instance = instance(with(fixed(&[(2, "x")]), keys));
            (instance.is_basic_and_fixed(), instance.has_closed_slots())
        };
        assert_eq!(has(json!({})), (true, false));
        assert_eq!(has(json!({"band": 4})), (false, false));
        assert_eq!(has(json!({"occupied": [{"link": "x", "start": 0, "slots": 1}]})), (false, true));
        assert_eq!(has(json!({"demands": [{"slots": 1, "links": ["x"], "start": 1}]})), (false, true));
    }

    #[test]
    fn the_load_bound_is_at_least_the_widest_demand_that_has_no_sure_link() {
        let instance =
            instance(json!({"network": triangle(), "demands": [{"slots": 7, "source": "A", "target": "B"}]}));
        assert_eq!(instance.load_bound(), 7);
        assert_eq!([0, 1, 2].map(|link| instance.link_metres(link)), [100_000, 200_000, 400_000]);
    }

    #[test]
    #[allow(deprecated, reason = "it tests a released constructor")]
    fn each_constructor_keeps_what_it_is_given() {
        let demands = vec![Demand::free("0", 1, "A", "B"), Demand::listed("1", [Route::new(2, ["x"])])];
        let built = Instance::on_topology(demands, 3, Some(Topology::new(false, [["x", "A", "B"]]))).unwrap();
        let file = json!({"guard_slots": 3, "network": {"links": [{"id": "x", "source": "A", "target": "B"}]}, "demands": [
        {"slots": 1, "source": "A", "target": "B"}, {"routes": [{"slots": 2, "links": ["x"]}]},
        ]});
        assert_eq!(json!(built), json!(instance(file)));
    }
}
