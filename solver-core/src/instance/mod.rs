//! The problem: demands, each with a fixed route or a choice of routes.

mod demand;
mod link_index;
mod topology;
mod validate;

pub use demand::{Choice, Demand, Route};
pub use topology::Topology;

use crate::Name;
use crate::error::Result;
use crate::format::Meta;
use link_index::{Freedom, LinkIndex};
use std::collections::HashMap;
use topology::Numbered;
use validate::{fault, validate_demands};

/// The most demands in an instance.
pub const MAX_DEMANDS: usize = 2_000_000;
/// The largest sum of all widths and guards. Any JSON reader holds such numbers exactly.
pub const MAX_SLOTS: u64 = 1_000_000_000_000_000;

/// A spectrum assignment problem. One that exists is valid.
///
/// An instance with a choice of routes comes only from a call that asks for one, so a program that
/// knows fixed routes alone never meets it.
#[derive(Clone, Debug)]
pub struct Instance {
    name: Option<String>,
    meta: Option<Meta>,
    guard_slots: u64,
    demands: Vec<Demand>,
    topology: Option<Topology>,
    links: Vec<Name>,
    routes: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
    /// Empty if each demand is fixed.
    freedoms: Vec<Freedom>,
    exits: Vec<Vec<(usize, usize)>>,
}

impl Instance {
    /// Validates fixed and listed `demands`. Neighbours on a link keep `guard_slots` free slots between them.
    pub fn new(demands: Vec<Demand>, guard_slots: u64) -> Result<Self> {
        Self::on_topology(demands, guard_slots, None)
    }

    /// Like [`new`](Self::new), with the topology that free demands need. Without one of those, it is not kept.
    pub fn on_topology(mut demands: Vec<Demand>, guard_slots: u64, mut topology: Option<Topology>) -> Result<Self> {
        validate_demands(&demands, guard_slots)?;
        let mut index = LinkIndex::default();
        let (mut routes, mut freedoms) = (Vec::with_capacity(demands.len()), Vec::new());
        let has_choices = demands.iter().any(|demand| demand.links.is_empty());
        for (d, demand) in demands.iter_mut().enumerate() {
            let (route, freedom) = index.demand(demand).map_err(|cause| fault(d, demand, cause))?;
            routes.push(route);
            freedoms.extend(has_choices.then_some(freedom));
        }
        let named_by_routes = index.names.len();
        let listed = topology.iter_mut().flat_map(|topology| &mut topology.links);
        let numbers: Vec<usize> = listed.map(|[id, ..]| index.number(id)).collect();
        let numbered = topology.as_ref().map(|topology| Numbered::new(topology, &numbers)).transpose()?;
        for (d, demand) in demands.iter().enumerate().filter(|(_, demand)| demand.is_free()) {
            let ends = match (&numbered, &demand.source, &demand.target) {
                (Some(numbered), Some(source), Some(target)) => numbered.ends(source, target),
                (None, Some(_), Some(_)) => {
                    Err("it has no links and no routes, so it is free, and needs a network".into())
                }
                _ => {
                    Err("links is empty, but a route has at least one link; a free demand has a source and a target"
                        .into())
                }
            };
            freedoms[d] = Freedom::Free(ends.map_err(|cause| fault(d, demand, cause))?);
        }
        let (mut links, mut exits) = (index.names, numbered.unwrap_or_default().exits);
        if !demands.iter().any(Demand::is_free) {
            links.truncate(named_by_routes);
            (topology, exits) = (None, Vec::new());
        }
        let mut users = vec![Vec::new(); links.len()];
        routes.iter().enumerate().for_each(|(d, route)| route.iter().for_each(|&link| users[link].push(d)));
        Ok(Self { name: None, meta: None, guard_slots, demands, topology, links, routes, users, freedoms, exits })
    }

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

    /// The same demands with another guard band.
    pub fn with_guard_slots(mut self, guard_slots: u64) -> Result<Self> {
        validate_demands(&self.demands, guard_slots)?;
        self.guard_slots = guard_slots;
        Ok(self)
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
        self.guard_slots
    }

    /// The demands, in input order.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The links, in order of first use, and then the rest of the topology's.
    pub fn links(&self) -> &[Name] {
        &self.links
    }

    /// For each demand, its links as indices into [`links`](Self::links).
    /// For a demand with a choice, these are only the links that all its listed routes have.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// For each link, the demands that have it in [`routes`](Self::routes), as ascending indices.
    pub fn users(&self) -> &[Vec<usize>] {
        &self.users
    }

    /// Whether any demand is listed or free.
    pub fn has_choices(&self) -> bool {
        !self.freedoms.is_empty()
    }

    /// What an optimum of this instance is over, in plain words.
    pub fn optimum_over(&self) -> &'static str {
        match (self.freedoms.iter().any(|freedom| matches!(freedom, Freedom::Listed(_))), self.topology.is_some()) {
            (false, false) => "these routes",
            (true, false) => "these candidates",
            (false, true) => "all paths",
            (true, true) => "these candidates and all paths",
        }
    }

    /// The width and link indices of each route that demand `d` lists: one if it is fixed, none if it is free.
    pub fn candidates(&self, d: usize) -> impl ExactSizeIterator<Item = (u64, &[usize])> + Clone {
        let (demand, routes) = (
            &self.demands[d],
            match self.freedoms.get(d) {
                Some(Freedom::Listed(routes)) => &routes[..],
                Some(Freedom::Free(_)) => &[],
                _ => std::slice::from_ref(&self.routes[d]),
            },
        );
        let slots = |index: usize| demand.routes.get(index).map_or(demand.slots, |route| route.slots);
        routes.iter().enumerate().map(move |(index, links)| (slots(index), &links[..]))
    }

    /// The source and target of demand `d` as indices into [`exits`](Self::exits), if it is free.
    pub fn ends(&self, d: usize) -> Option<[usize; 2]> {
        if let Some(&Freedom::Free(ends)) = self.freedoms.get(d) { Some(ends) } else { None }
    }

    /// For each node of the topology, each link that leaves it, with the node that it leads to.
    pub fn exits(&self) -> &[Vec<(usize, usize)>] {
        &self.exits
    }

    /// The topology, if any demand is free.
    pub fn topology(&self) -> Option<&Topology> {
        self.topology.as_ref()
    }

    /// The largest sum of widths on one link, with the guards between them. Of the demands with a
    /// choice, it counts only what no choice avoids.
    pub fn load_bound(&self) -> u64 {
        let widest = self.demands.iter().map(|demand| demand.slots);
        self.users.iter().map(|users| self.stack_height(users)).chain(widest).max().unwrap_or(0)
    }

    /// These demands alone.
    pub(crate) fn part(&self, demands: &[usize]) -> Self {
        let demands = demands.iter().map(|&d| self.demands[d].clone()).collect();
        Self::on_topology(demands, self.guard_slots, self.topology.clone()).expect("part of a valid instance is valid")
    }

    pub(crate) fn busiest_link(&self) -> Option<usize> {
        (0..self.links.len()).rev().max_by_key(|&link| self.stack_height(&self.users[link]))
    }

    /// The slots that these demands fill when no two may overlap.
    pub(crate) fn stack_height(&self, demands: &[usize]) -> u64 {
        let padded: u64 = demands.iter().map(|&d| self.demands[d].slots + self.guard_slots).sum();
        padded.saturating_sub(self.guard_slots)
    }

    pub(crate) fn index_by_id(&self) -> HashMap<&Name, usize> {
        self.demands.iter().enumerate().map(|(index, demand)| (&demand.id, index)).collect()
    }
}
