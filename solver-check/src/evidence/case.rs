//! A case: the allocations in which some demands use certain links and avoid others, or are blocked or served.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::band::Band;
use super::metered::Metered;
use super::paths::Lister;
use super::route::ListedRoute;
use super::units::Units;
use super::weighted::Span;
use crate::instance::Home;
use crate::{Demand, Instance, MAX_SLOTS, Mode, Name, Window};
use std::collections::BTreeSet;

/// What a split says of one demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Statement {
    Uses(usize),
    Avoids(usize),
    Blocked,
    Served,
    /// Its width is at least, or under, so many slots. These say nothing of paths that are not listed, unless the demand
    /// chooses its mode.
    AtLeast(u64),
    Under(u64),
    /// The window of its route or its mode lies within this span, or does not.
    Inside(Span),
    Outside(Span),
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
            Self::Inside(span) => Self::Outside(span),
            Self::Outside(span) => Self::Inside(span),
        }
    }

    /// Whether some route of this width, if that is known, and with this window can obey it.
    fn allows_shape(self, slots: Option<u64>, window: Span) -> bool {
        match self {
            Self::AtLeast(least) => slots.is_none_or(|slots| slots >= least),
            Self::Under(limit) => slots.is_none_or(|slots| slots < limit),
            Self::Inside(span) => span.holds(window),
            Self::Outside(span) => !span.holds(window),
            Self::Uses(_) | Self::Avoids(_) | Self::Served | Self::Blocked => true,
        }
    }

    fn holds_for(self, ListedRoute { slots, span, links, .. }: &ListedRoute, allowance: &Allowance) -> Checked<bool> {
        Ok(match self {
            Self::Uses(link) => links.contains(&link, allowance)?,
            Self::Avoids(link) => !links.contains(&link, allowance)?,
            Self::Blocked => links.is_empty(),
            Self::Served => !links.is_empty(),
            _ => self.allows_shape(Some(*slots), *span),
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
            if let Some(Home { links, window }) = instance.home(d) {
                let route = ListedRoute::new(units, Metered::new(links), window.slots, Some(*window), 0);
                listed.push(ListedRoute { is_home: true, ..route });
            }
            for (index, (slots, links)) in instance.candidates(d).enumerate() {
                let window = instance.candidate_window(d, index);
                listed.push(ListedRoute::new(
                    units,
                    Metered::new(links),
                    slots,
                    window,
                    instance.candidate_cost(d, index),
                ));
            }
            if instance.may_block(d) {
                listed.push(ListedRoute::new(units, Metered::default(), 0, None, instance.demands()[d].value));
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
                let (home, blocked): (Vec<_>, Vec<_>) =
                    self.listed[d].iter(allowance)?.cloned().partition(|route| route.is_home);
                self.listed[d] = home.into_iter().chain(paths).chain(blocked).collect();
            }
        }
        Ok(())
    }

    /// Drops each listed route that has no start.
    pub fn drop_unusable_routes(&mut self, allowance: &Allowance) -> Checked<()> {
        let resting_places = self.band.resting_places([]);
        for (d, _) in self.instance.demands().iter().enumerate().filter(|(_, demand)| demand.start.is_none()) {
            let has_start = |route: &ListedRoute| {
                Ok(self.band.lowest_start(route, 0, self.height, &resting_places, allowance)?.is_some())
            };
            self.listed[d] = self.listed[d].filtered(allowance, has_start)?;
        }
        Ok(())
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

    /// The modes in which demand `d` may take paths in this case that it does not list.
    pub(super) fn modes(&self, d: usize, allowance: &Allowance) -> Checked<Vec<Mode>> {
        let demand = &self.instance.demands()[d];
        let chooses_mode = demand.chooses_mode();
        let mut modes = Vec::new();
        for mode in demand.each_mode().filter(|_| self.ends[d].is_some()) {
            let slots = chooses_mode.then_some(mode.slots);
            let window = self.units.span(mode.within);
            if self.statements[d].iter(allowance)?.all(|statement| statement.allows_shape(slots, window)) {
                modes.push(mode);
            }
        }
        Ok(modes)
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

    /// These demands, each fixed to its least width and to the links and the window that it is sure to use, and
    /// then the pinned ones. Each allocation of the case holds one of this instance.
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
        Instance::under(demands, self.instance.conditions().of_band_alone()).map_err(Unconfirmed::bad)
    }

    fn sure_demand(&self, d: usize, allowance: &Allowance) -> Checked<Demand> {
        let instance = self.instance;
        let demand = &self.instance.demands()[d];
        let mut links = self.link_statements(d, allowance)?.used;
        let candidates = self.candidates(d, allowance)?;
        let mut modes = self.modes(d, allowance)?;
        if modes.is_empty()
            && let Some(first) = candidates.iter(allowance)?.next()
        {
            let is_on_all = |link: &usize| candidates.all(allowance, |route| route.links.contains(link, allowance));
            let common = first.links.filtered(allowance, is_on_all)?;
            links = BTreeSet::from_iter(common.iter(allowance)?.copied()).into_iter().collect();
        }
        let metres = links.iter(allowance)?.map(|&link| instance.link_metres(link)).sum();
        modes.retain(|mode| mode.reaches(metres));
        let of_routes = candidates.iter(allowance)?.map(|route| (route.slots, route.window));
        let (widths, windows): (Vec<u64>, Vec<_>) =
            of_routes.chain(modes.iter().map(|mode| (mode.slots, mode.within))).unzip();
        let slots = widths.into_iter().min().unwrap_or(demand.slots);
        let names = links.iter(allowance)?.map(|&link| instance.links()[link].clone());
        Ok(Demand { start: demand.start, within: hull(&windows), ..Demand::new(demand.id.clone(), slots, names) })
    }
}

/// The least window that holds all of these, where `None` is any slots.
fn hull(windows: &[Option<Window>]) -> Option<Window> {
    let windows: Vec<Window> = windows.iter().copied().collect::<Option<_>>()?;
    let start = windows.iter().map(|window| window.start).min()?;
    Some(Window::new(start, windows.iter().map(|window| window.end()).max()? - start))
}
