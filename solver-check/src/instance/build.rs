//! Validates an instance, and numbers its links and nodes.

use super::link_index::{LinkIndex, RouteChoice};
use super::topology::Numbered;
use super::validate::{fault, validate};
use super::{
    Choice, Conditions, Demand, Home, Instance, Objective, PathChecker, Window, has_closed_slots,
    has_values_or_lengths, route_taken,
};
use crate::error::Result;
use crate::{Error, Name};
use std::collections::HashSet;

impl Instance {
    /// The instance after `change` has had its demands and its conditions. It keeps its name and its free-form data.
    pub fn changed(mut self, change: impl FnOnce(&mut Vec<Demand>, &mut Conditions)) -> Result<Self> {
        change(&mut self.demands, &mut self.conditions);
        Ok(Self { name: self.name, meta: self.meta, ..Self::under(self.demands, self.conditions)? })
    }

    /// The same demands with another guard band.
    pub fn with_guard_slots(self, guard_slots: u64) -> Result<Self> {
        self.changed(|_, conditions| conditions.guard_slots = guard_slots)
    }

    /// These demands alone, and after them the other pinned ones.
    pub(crate) fn part(&self, members: &[usize]) -> Self {
        let mut demands: Vec<Demand> = members.iter().map(|&d| self.demands[d].clone()).collect();
        let members = HashSet::<&usize>::from_iter(members);
        let pinned = (0..self.demands.len()).filter(|d| self.demands[*d].start.is_some() && !members.contains(d));
        demands.extend(pinned.map(|d| self.demands[d].clone()));
        let mut conditions = self.conditions.clone();
        if let Some(topology) = &conditions.topology {
            let listed = demands.iter().flat_map(|demand| &demand.routes).flat_map(|route| &route.links);
            let fixed = demands.iter().flat_map(|demand| &demand.links);
            let known: HashSet<&Name> = topology.links.iter().map(|[id, ..]| id).chain(listed).chain(fixed).collect();
            conditions.occupied.retain(|range| known.contains(&range.link));
        }
        Self::numbered(demands, conditions).expect("part of a valid instance is valid")
    }

    /// Fails if a free demand has no path, and the instance is otherwise basic and states no values and no lengths.
    pub(crate) fn without_cut_off(self) -> Result<Self> {
        let Some(d) = self.cut_off.filter(|_| !has_values_or_lengths(&self.demands, &self.conditions)) else {
            return Ok(self);
        };
        let demand = &self.demands[d];
        let [source, target] =
            [&demand.source, &demand.target].map(|end| end.as_ref().expect("a free demand has both ends"));
        Err(fault(d, demand, format!("the network has no path from \"{source}\" to \"{target}\"")))
    }

    /// Validates `demands` under these conditions. The instance may be infeasible.
    pub fn under(demands: Vec<Demand>, conditions: Conditions) -> Result<Self> {
        let has_no_price = |demand: &Demand| demand.prices().next().is_none();
        if conditions.objective == Objective::Cost && !demands.is_empty() && demands.iter().all(has_no_price) {
            return Err(Error::input("objective", "cost needs prices, but no demand, route or mode has a \"cost\""));
        }
        Self::numbered(demands, conditions)
    }

    fn numbered(mut demands: Vec<Demand>, mut conditions: Conditions) -> Result<Self> {
        let ceilings = validate(&demands, &conditions)?;
        let objective = conditions.objective;
        let mut is_basic = objective == Objective::Makespan
            && conditions.band.is_none()
            && !has_closed_slots(&demands, &conditions)
            && demands.iter().all(|demand| demand.modes.is_empty() && demand.windows().next().is_none());
        let mut cut_off = None;
        let has_choices =
            demands.iter().any(|demand| demand.links.is_empty() || demand.may_be_blocked_under(objective));

        let mut index = LinkIndex::default();
        let mut routes = Vec::with_capacity(demands.len());
        let mut route_choices = Vec::new();
        for (d, demand) in demands.iter_mut().enumerate() {
            demand.slots = demand.widths().min().unwrap_or(demand.slots);
            let may_block = demand.may_be_blocked_under(objective);
            let (route, route_choice) = index.demand(demand, may_block).map_err(|cause| fault(d, demand, cause))?;
            routes.push(route);
            if has_choices {
                route_choices.push(route_choice);
            }
        }
        let named_by_routes = index.names.len();
        let listed = conditions.topology.iter_mut().flat_map(|topology| &mut topology.links);
        let numbers: Vec<usize> = listed.map(|[id, ..]| index.number(id)).collect();
        for (position, range) in conditions.occupied.iter_mut().enumerate() {
            if conditions.topology.is_some() && !index.has(&range.link) {
                let cause = format!("the network has no link \"{}\", and no route uses such a link", range.link);
                return Err(Error::input(format!("occupied[{position}]"), cause));
            }
            index.number(&mut range.link);
        }

        let mut numbered =
            conditions.topology.as_ref().map(|topology| Numbered::new(topology, &numbers)).transpose()?;
        for (d, demand) in demands.iter().enumerate().filter(|(_, demand)| demand.is_free()) {
            let (Some(source), Some(target)) = (&demand.source, &demand.target) else {
                let cause =
                    "links is empty, but a route has at least one link; a free demand has a source and a target";
                return Err(fault(d, demand, cause));
            };
            let Some(numbered) = &mut numbered else {
                return Err(fault(d, demand, "it has no links and no routes, so it is free, and needs a network"));
            };
            let ends = numbered.ends(source, target, objective == Objective::Blocked);
            let ends = ends.map_err(|cause| fault(d, demand, cause))?;
            if is_basic && !numbered.has_path(ends) {
                is_basic = false;
                cut_off = Some(d);
            }
            route_choices[d] = RouteChoice::Free(ends);
        }

        let mut homes = homes_of(&demands, &conditions, &index)?;
        if objective != Objective::Moves {
            homes.clear();
        }
        let mut links = index.names;
        let mut exits = numbered.unwrap_or_default().exits;
        let mut metres = Vec::new();
        if is_basic && !has_values_or_lengths(&demands, &conditions) && !demands.iter().any(Demand::is_free) {
            links.truncate(named_by_routes);
            conditions.topology = None;
            exits.clear();
        }
        if let Some(topology) = conditions.topology.as_ref().filter(|topology| !topology.metres.is_empty()) {
            metres = vec![0; links.len()];
            for (&link, length) in numbers.iter().zip(&topology.metres) {
                metres[link] = length.unwrap_or(0);
            }
        }
        let mut users = vec![Vec::new(); links.len()];
        for (d, route) in routes.iter().enumerate() {
            for &link in route {
                users[link].push(d);
            }
        }

        Ok(Self {
            name: None,
            meta: None,
            is_basic,
            cut_off,
            demands,
            conditions,
            ceilings,
            links,
            metres,
            routes,
            users,
            route_choices,
            exits,
            homes,
        })
    }
}

/// Fails if a `now` is on no route of its demand. Empty if no demand has one.
fn homes_of(demands: &[Demand], conditions: &Conditions, index: &LinkIndex) -> Result<Vec<Option<Home>>> {
    if demands.iter().all(|demand| demand.now.is_none()) {
        return Ok(Vec::new());
    }
    let paths = conditions.topology.as_ref().map(PathChecker::new);
    let home = |(d, demand): (usize, &Demand)| {
        let Some(now) = &demand.now else { return Ok(None) };
        let route = match now.choice {
            Choice::Route(_) | Choice::Path(_) | Choice::PathInMode(..) if !demand.links.is_empty() => {
                Err("the demand is fixed, so its entry has only a \"start\"".to_owned())
            }
            Choice::Blocked => Err("a demand that is blocked today has no \"now\"".to_owned()),
            _ => route_taken(demand, Some(&now.choice), paths.as_ref()),
        };
        let route = route.map_err(|cause| {
            fault(d, demand, format!("its \"now\" is on no route that the demand may take: {cause}"))
        })?;
        let links = route.links.iter().map(|name| index.number_of(name)).collect();
        let is_in_window = route.within.is_none_or(|window| window.holds(now.start, route.slots));
        Ok(is_in_window.then(|| Home { links, window: Window::new(now.start, route.slots) }))
    };
    demands.iter().enumerate().map(home).collect()
}
