//! A case: the allocations in which some demands use certain links and avoid others, or are blocked or served.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::band::Band;
use super::metered::Metered;
use super::paths::Lister;
use super::route::ListedRoute;
use super::units::Units;
use crate::{Conditions, Demand, Instance, MAX_SLOTS, Name, Objective};
use std::collections::BTreeSet;

/// What a split says of one demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Statement {
    Uses(usize),
    Avoids(usize),
    Blocked,
    Served,
    /// Its width is at least, or under, so many slots. These say nothing of paths that are not listed.
    AtLeast(u64),
    Under(u64),
}

impl Statement {
    pub fn opposite(self) -> Self {
        match self {
            Self::Uses(link) => Self::Avoids(link),
            Self::Avoids(link) => Self::Uses(link),
            Self::Blocked => Self::Served,
            Self::Served => Self::Blocked,
            Self::AtLeast(slots) => Self::Under(slots),
            Self::Under(slots) => Self::AtLeast(slots),
        }
    }

    fn holds_for(self, ListedRoute { slots, links, .. }: &ListedRoute, allowance: &Allowance) -> Checked<bool> {
        Ok(match self {
            Self::AtLeast(least) => *slots >= least,
            Self::Under(limit) => *slots < limit,
            Self::Uses(link) => links.contains(&link, allowance)?,
            Self::Avoids(link) => !links.contains(&link, allowance)?,
            Self::Blocked => links.is_empty(),
            Self::Served => !links.is_empty(),
        })
    }
}

/// The links that a demand must use, and those that it must avoid, each ascending.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LinkStatements {
    pub used: Metered<'static, usize>,
    pub avoided: Metered<'static, usize>,
}

struct Split {
    demand: usize,
    opposite_is_open: bool,
}

/// The allocations of an instance that keep to the splits made so far.
pub struct Case<'a> {
    pub instance: &'a Instance,
    pub(super) units: Units,
    pub(super) band: Band,
    /// Only the allocations within this height count.
    pub(super) height: u64,
    /// For each demand. A free one lists no path, unless it has been told to.
    listed: Vec<Metered<'a, ListedRoute<'a>>>,
    /// For each demand, its ends if it is free and does not list its paths.
    ends: Vec<Option<[usize; 2]>>,
    /// For each demand, what the splits say of it.
    statements: Vec<Metered<'a, Statement>>,
    splits: Vec<Split>,
}

impl<'a> Case<'a> {
    /// The case that holds each allocation, or with `within` each one of at most that many slots.
    pub fn whole(instance: &'a Instance, within: Option<u64>) -> Self {
        let units = Units::of(instance);
        let count = instance.demands().len();
        let slots = within.into_iter().chain(instance.conditions().band).fold(MAX_SLOTS, u64::min);
        let listed_by = |d: usize| {
            let mut listed = Vec::new();
            for (index, (slots, links)) in instance.candidates(d).enumerate() {
                let cost = instance.candidate_cost(d, index);
                listed.push(ListedRoute { slots, size: units.size(slots), cost, links: Metered::new(links) });
            }
            if instance.may_block(d) {
                let cost = instance.demands()[d].value / units.cost;
                listed.push(ListedRoute { slots: 0, size: 0, cost, links: Metered::default() });
            }
            Metered::new(listed)
        };
        Self {
            instance,
            units,
            band: Band::of(instance, units),
            height: units.size(slots),
            listed: (0..count).map(listed_by).collect(),
            ends: (0..count).map(|d| instance.ends(d)).collect(),
            statements: vec![Metered::default(); count],
            splits: Vec::new(),
        }
    }

    /// Makes each of these demands that is free list its usable paths.
    pub fn list_paths(&mut self, demands: &[usize], allowance: &Allowance) -> Checked<()> {
        let mut lister = Lister::new(self.instance, self.units, &self.band, self.height, allowance);
        for &d in demands {
            if let Some(ends) = self.ends[d].take() {
                let paths = lister.usable_paths(d, ends)?;
                self.listed[d] = paths.into_iter().chain(self.listed[d].pop()).collect();
            }
        }
        Ok(())
    }

    /// Drops each listed route that has no start.
    pub fn drop_unusable_routes(&mut self, allowance: &Allowance) -> Checked<()> {
        let resting_places = self.band.resting_places([]);
        for (d, _) in self.instance.demands().iter().enumerate().filter(|(_, demand)| demand.start.is_none()) {
            let has_start =
                |route: &ListedRoute| resting_places.any(allowance, |&start| self.fits(route, start, allowance));
            self.listed[d] = self.listed[d].filtered(allowance, has_start)?;
        }
        Ok(())
    }

    /// Whether `route` may start there, if no other demand is in the way.
    pub(super) fn fits(&self, route: &ListedRoute, start: u64, allowance: &Allowance) -> Checked<bool> {
        Ok(start + route.size <= self.height && self.band.is_open_on_all(&route.links, start, route.size, allowance)?)
    }

    /// The routes that demand `d` lists, and may take in this case.
    pub(super) fn candidates(&self, d: usize, allowance: &Allowance) -> Checked<Metered<'_, &ListedRoute<'a>>> {
        let mut candidates = Metered::default();
        for route in self.listed[d].iter(allowance)? {
            if self.statements[d].all(allowance, |statement| statement.holds_for(route, allowance))? {
                candidates.push(route);
            }
        }
        Ok(candidates)
    }

    /// The ends of demand `d`, if it may take paths in this case that it does not list.
    pub(super) fn free_ends(&self, d: usize, allowance: &Allowance) -> Checked<Option<[usize; 2]>> {
        let is_blocked = self.statements[d].contains(&Statement::Blocked, allowance)?;
        Ok(self.ends[d].filter(|_| !is_blocked))
    }

    /// What the splits say of the links of demand `d`.
    pub(super) fn link_statements(&self, d: usize, allowance: &Allowance) -> Checked<LinkStatements> {
        let mut used = BTreeSet::new();
        let mut avoided = BTreeSet::new();
        for statement in self.statements[d].iter(allowance)? {
            match *statement {
                Statement::Uses(link) => used.insert(link),
                Statement::Avoids(link) => avoided.insert(link),
                _ => continue,
            };
        }
        Ok(LinkStatements { used: used.into_iter().collect(), avoided: avoided.into_iter().collect() })
    }

    pub fn depth(&self) -> usize {
        self.splits.len()
    }

    /// Goes into the first of two cases: that `statement` holds of `demand`, or its opposite.
    pub fn split(&mut self, demand: usize, statement: Statement) {
        self.statements[demand].push(statement);
        self.splits.push(Split { demand, opposite_is_open: true });
    }

    /// Goes on to the opposite of the last split that has one left. Returns `false` if none has.
    pub fn close(&mut self) -> bool {
        while let Some(Split { demand, opposite_is_open }) = self.splits.pop() {
            let statement = self.statements[demand].pop().expect("each split has made a statement");
            if opposite_is_open {
                self.statements[demand].push(statement.opposite());
                self.splits.push(Split { demand, opposite_is_open: false });
                return true;
            }
        }
        false
    }

    /// These demands, each fixed to its least width and to the links that it is sure to use, and then the pinned ones.
    /// Each allocation of the case holds one of this instance.
    pub fn sure_part(&self, ids: &[Name], allowance: &Allowance) -> Checked<Instance> {
        let all = self.instance.demands();
        let mut members = self.instance.indices_of(ids)?;
        members.retain(|&d| all[d].start.is_none());
        members.extend((0..all.len()).filter(|&d| all[d].start.is_some()));
        let demands: Vec<Demand> =
            members.into_iter().map(|d| self.sure_demand(d, allowance)).collect::<Checked<_>>()?;
        if let Some(Demand { id, .. }) = demands.iter().find(|demand| demand.links.is_empty()) {
            let cause = format!("demand \"{id}\" is not sure to use any link in this case, or has no route with room");
            return Err(Unconfirmed::bad(cause));
        }
        let &Conditions { guard_slots, band, ref occupied, .. } = self.instance.conditions();
        let conditions = Conditions {
            guard_slots,
            band,
            occupied: occupied.clone(),
            topology: None,
            objective: Objective::Makespan,
        };
        Instance::under(demands, conditions).map_err(Unconfirmed::bad)
    }

    fn sure_demand(&self, d: usize, allowance: &Allowance) -> Checked<Demand> {
        let instance = self.instance;
        let demand = &self.instance.demands()[d];
        let mut links = self.link_statements(d, allowance)?.used;
        let slots = if self.ends[d].is_some() {
            demand.slots_over(links.iter(allowance)?.map(|&link| instance.link_metres(link)).sum())
        } else {
            let candidates = self.candidates(d, allowance)?;
            if let Some(first) = candidates.iter(allowance)?.next() {
                let is_on_all = |link: &usize| candidates.all(allowance, |route| route.links.contains(link, allowance));
                let common = first.links.filtered(allowance, is_on_all)?;
                links = BTreeSet::from_iter(common.iter(allowance)?.copied()).into_iter().collect();
            }
            candidates.iter(allowance)?.map(|route| route.slots).min()
        };
        let names = links.iter(allowance)?.map(|&link| instance.links()[link].clone());
        Ok(Demand { start: demand.start, ..Demand::new(demand.id.clone(), slots.unwrap_or(demand.slots), names) })
    }
}
