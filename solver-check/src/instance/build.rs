//! Validates an instance, and numbers its links and nodes.

use super::Topology;
use super::link_index::{LinkIndex, RouteChoice};
use super::topology::Numbered;
use super::validate::{fault, validate};
use super::{Conditions, Demand, Instance, Objective};
use crate::Error;
use crate::Name;
use crate::error::Result;
use std::collections::HashSet;

/// What becomes of a free demand whose ends no path joins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CutOff {
    /// Up to version 2 it is bad input, since each instance there has an allocation.
    Refused,
    /// It is blocked, or else the instance is infeasible.
    Allowed,
}

impl Instance {
    /// Validates fixed and listed `demands`. Neighbours on a link keep `guard_slots` free slots between them.
    pub fn new(demands: Vec<Demand>, guard_slots: u64) -> Result<Self> {
        Self::on_topology(demands, guard_slots, None)
    }

    /// Like [`new`](Self::new), with the topology that free demands need. Without one of those, it is not kept.
    pub fn on_topology(demands: Vec<Demand>, guard_slots: u64, topology: Option<Topology>) -> Result<Self> {
        Self::build(demands, Conditions { guard_slots, topology, ..Conditions::default() }, CutOff::Refused)
    }

    /// Validates `demands` under any conditions. The instance may be infeasible.
    pub fn under(demands: Vec<Demand>, conditions: Conditions) -> Result<Self> {
        Self::build(demands, conditions, CutOff::Allowed)
    }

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
        let pinned = (0..self.demands.len()).filter(|d| self.demands[*d].start.is_some() && !members.contains(d));
        demands.extend(pinned.map(|d| self.demands[d].clone()));
        let mut conditions = self.conditions.clone();
        if let Some(topology) = &conditions.topology {
            let listed = demands.iter().flat_map(|demand| &demand.routes).flat_map(|route| &route.links);
            let fixed = demands.iter().flat_map(|demand| &demand.links);
            let known: HashSet<&Name> = topology.links.iter().map(|[id, ..]| id).chain(listed).chain(fixed).collect();
            conditions.occupied.retain(|range| known.contains(&range.link));
        }
        Self::under(demands, conditions).expect("part of a valid instance is valid")
    }

    pub(crate) fn build(mut demands: Vec<Demand>, mut conditions: Conditions, cut_off: CutOff) -> Result<Self> {
        let ceiling = validate(&demands, &conditions)?;
        let objective = conditions.objective;
        let mut needs_version_3 = has_keys_of_version_3(&demands, &conditions);
        let cut_off = if needs_version_3 { CutOff::Allowed } else { cut_off };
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
                let cause = format!("the network has no link \"{}\", and no route has", range.link);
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
            if !needs_version_3 && !numbered.has_path(ends) {
                if cut_off == CutOff::Refused {
                    return Err(fault(d, demand, format!("the network has no path from \"{source}\" to \"{target}\"")));
                }
                needs_version_3 = true;
            }
            route_choices[d] = RouteChoice::Free(ends);
        }

        let mut links = index.names;
        let mut exits = numbered.unwrap_or_default().exits;
        let mut metres = Vec::new();
        if !needs_version_3 && !demands.iter().any(Demand::is_free) {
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
        let version = if needs_version_3 { 3 } else { 1 + u64::from(has_choices) };
        Ok(Self {
            name: None,
            meta: None,
            version,
            demands,
            conditions,
            ceiling,
            links,
            metres,
            routes,
            users,
            route_choices,
            exits,
        })
    }
}

fn has_keys_of_version_3(demands: &[Demand], conditions: &Conditions) -> bool {
    let has_them =
        |demand: &Demand| demand.start.is_some() || demand.required || demand.value != 1 || !demand.modes.is_empty();
    conditions.band.is_some()
        || !conditions.occupied.is_empty()
        || conditions.objective != Objective::Makespan
        || conditions.topology.as_ref().is_some_and(|topology| !topology.metres.is_empty())
        || demands.iter().any(has_them)
}
