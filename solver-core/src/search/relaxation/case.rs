//! A case: the choices of options that some decisions leave.

use crate::search::model::{Mode, Model, RouteOption, Span};

/// Something that an option has, or has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Uses(u32),
    IsBlocked,
    /// Only for a demand that lists all its options, or chooses its mode.
    HasWidth(i64),
    /// Its window lies within this span. That of a home tells staying from moving.
    Inside(Span),
}

impl Property {
    pub fn holds_for(self, option: &RouteOption) -> bool {
        match self {
            Self::Uses(link) => option.links.has(link),
            Self::IsBlocked => option.is_blocked(),
            Self::HasWidth(least) => option.width >= least,
            Self::Inside(span) => span.holds(option.window),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    pub demand: usize,
    pub property: Property,
    pub holds: bool,
}

impl Decision {
    /// The decision on `property` that `option` keeps to.
    pub fn as_in(option: &RouteOption, demand: usize, property: Property) -> Self {
        Self { demand, property, holds: property.holds_for(option) }
    }

    pub fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

/// The decisions on one demand.
#[derive(Clone, Default)]
pub(crate) struct Restrictions(Vec<Decision>);

impl Restrictions {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn allow(&self, option: &RouteOption) -> bool {
        self.0.iter().all(|decision| decision.property.holds_for(option) == decision.holds)
    }

    /// Whether they allow any path in this mode.
    pub fn allow_mode(&self, mode: Mode) -> bool {
        self.0.iter().all(|decision| match decision.property {
            Property::Uses(_) => true,
            Property::IsBlocked => !decision.holds,
            Property::HasWidth(least) => (mode.width >= least) == decision.holds,
            Property::Inside(span) => span.holds(mode.window) == decision.holds,
        })
    }

    pub fn says(&self, property: Property) -> Option<bool> {
        self.0.iter().find(|decision| decision.property == property).map(|decision| decision.holds)
    }

    pub fn used_links(&self) -> impl Iterator<Item = u32> {
        self.0.iter().filter_map(|decision| match decision.property {
            Property::Uses(link) if decision.holds => Some(link),
            _ => None,
        })
    }

    pub fn add(&mut self, decision: Decision) {
        self.0.push(decision);
    }

    pub fn remove(&mut self, decision: Decision) {
        self.0.retain(|&other| other != decision);
    }

    /// A property that tells `option` from some other that demand `d` may still take, and that is no harder to fit.
    /// With `cheaper_too`, also from one that costs less. `None` once there is no such other.
    pub fn next_towards(&self, model: &Model, d: usize, option: &RouteOption, cheaper_too: bool) -> Option<Property> {
        if option.is_blocked() {
            return self.says(Property::IsBlocked).is_none().then_some(Property::IsBlocked);
        }
        let demand = &model.demands[d];
        // The same links in each mode stand for all paths, once the case says that they are used.
        let mut in_each_mode = Vec::new();
        let mut may_take_any_path = false;
        if let Some(free) = &demand.free {
            may_take_any_path = free.modes.iter().any(|&mode| self.allow_mode(mode));
            let modes = free.modes_over(model.network.length(&option.links)).filter(|&mode| self.allow_mode(mode));
            in_each_mode.extend(modes.map(|mode| model.option_in_mode(option.links.clone(), mode)));
        }
        let others = || demand.listed().filter(|other| self.allow(other)).chain(&in_each_mode);
        if others().any(|other| !option.window.holds(other.window)) {
            return Some(Property::Inside(option.window));
        }
        let mut uses = option.links.iter().map(|&link| Property::Uses(link));
        if let Some(undecided) = uses.find(|&uses| self.says(uses).is_none()).filter(|_| may_take_any_path) {
            return Some(undecided);
        }
        let lacking = |link: u32| others().filter(|other| !other.links.has(link)).count();
        if let Some(&link) = option.links.iter().max_by_key(|&&link| lacking(link)).filter(|&&link| lacking(link) > 0) {
            return Some(Property::Uses(link));
        }
        let other = others().find(|other| other.width < option.width || (cheaper_too && other.cost < option.cost))?;
        Some(match other.links.iter().find(|&&link| !option.links.has(link)) {
            Some(&link) => Property::Uses(link),
            None if other.window != option.window => Property::Inside(other.window),
            None => Property::HasWidth(option.width.max(other.width)),
        })
    }
}
