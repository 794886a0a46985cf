//! A demand, and the routes that it may take.

use crate::numbers::metres;
use crate::{Meta, Name, Objective};

/// A demand: it needs the same adjacent slots on each link of its route.
///
/// It is *fixed* if it has `links`, *listed* if it has `routes`, and *free* to take any path from
/// `source` to `target` if it has neither. A fixed demand with a `start` is *pinned*.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// Unique within an instance.
    pub id: Name,
    /// The width. [`Instance`](crate::Instance) sets it to that of the narrowest route or mode, if there are any.
    pub slots: u64,
    /// The route of a fixed demand. It need not be a path.
    pub links: Vec<Name>,
    /// The routes of a listed demand, of which it takes one.
    pub routes: Vec<Route>,
    /// The widths of a free demand whose width grows with its path's length.
    pub modes: Vec<Mode>,
    /// The slot at which a fixed demand is pinned. A pinned demand is never blocked.
    pub start: Option<u64>,
    /// The window in which the demand must lie. A demand with routes or modes states a window on each of those instead.
    pub within: Option<Window>,
    /// The demand's price under the objective `cost`. A demand with routes or modes states a price on each of those
    /// instead.
    pub cost: Option<u64>,
    /// The route and the start that the demand has today. They matter only under the objective `moves`.
    pub now: Option<Now>,
    /// What it costs to block or to move the demand; 1 by default.
    pub value: u64,
    /// Whether the demand must be served, even under the objective `blocked`.
    pub required: bool,
    /// The node at which the demand starts. Solvers read `source` and `target` only for a free demand.
    pub source: Option<Name>,
    /// The node at which the demand ends.
    pub target: Option<Name>,
    /// The bit rate that gave the width.
    pub gbps: Option<f64>,
    /// The length of a fixed route.
    pub km: Option<f64>,
    /// The user's own data.
    pub meta: Option<Meta>,
}

impl Demand {
    /// A fixed demand of `slots` adjacent slots on each of `links`.
    pub fn new<L: Into<Name>>(id: impl Into<Name>, slots: u64, links: impl IntoIterator<Item = L>) -> Self {
        Self {
            id: id.into(),
            slots,
            links: links.into_iter().map(Into::into).collect(),
            routes: Vec::new(),
            modes: Vec::new(),
            start: None,
            within: None,
            cost: None,
            now: None,
            value: 1,
            required: false,
            source: None,
            target: None,
            gbps: None,
            km: None,
            meta: None,
        }
    }

    /// A demand that takes one of `routes`.
    pub fn listed(id: impl Into<Name>, routes: impl IntoIterator<Item = Route>) -> Self {
        Self { routes: routes.into_iter().collect(), ..Self::new::<Name>(id, 1, []) }
    }

    /// A demand that takes any path of the instance's [`Topology`](crate::Topology).
    pub fn free(id: impl Into<Name>, slots: u64, source: impl Into<Name>, target: impl Into<Name>) -> Self {
        Self { source: Some(source.into()), target: Some(target.into()), ..Self::new::<Name>(id, slots, []) }
    }

    /// Whether it may take any path.
    pub fn is_free(&self) -> bool {
        self.links.is_empty() && self.routes.is_empty()
    }

    /// The modes of a free demand. One that has a plain width has one mode, with no reach.
    pub fn each_mode(&self) -> impl Iterator<Item = Mode> {
        let plain = (self.is_free() && self.modes.is_empty()).then_some(Mode {
            slots: self.slots,
            reach_km: None,
            within: self.within,
            cost: self.cost,
        });
        self.modes.iter().copied().chain(plain)
    }

    /// The width of the narrowest mode of a free demand that reaches this far, if one does.
    pub fn slots_over(&self, metres: u64) -> Option<u64> {
        self.each_mode().filter(|mode| mode.reaches(metres)).map(|mode| mode.slots).min()
    }

    /// Returns the modes that a free demand may take on a path of this length, each with its index. A demand that
    /// [chooses its mode](Self::chooses_mode) may take any mode that reaches so far. Any other demand takes the
    /// narrowest such mode, and the first one if several are equally narrow.
    #[doc(hidden)]
    pub fn modes_over(&self, metres: u64) -> impl Iterator<Item = (usize, Mode)> {
        let reaching = move || self.each_mode().enumerate().filter(move |(_, mode)| mode.reaches(metres));
        let narrowest = reaching().min_by_key(|(_, mode)| mode.slots).map(|(index, _)| index);
        let has_choice = self.chooses_mode();
        reaching().filter(move |&(index, _)| has_choice || Some(index) == narrowest)
    }

    /// Whether this free demand may take any mode that reaches far enough, which is so if one of its modes has a window
    /// or a price. Any other free demand takes the narrowest mode that reaches.
    pub fn chooses_mode(&self) -> bool {
        self.modes.iter().any(Mode::has_terms)
    }

    /// What it pays once for a route or a mode of this `price`, unless it stays where it is now.
    #[doc(hidden)]
    pub fn flat_cost(&self, objective: Objective, price: Option<u64>) -> u64 {
        match objective {
            Objective::Cost => price.unwrap_or(0),
            Objective::Moves if self.now.is_some() => self.value,
            _ => 0,
        }
    }

    /// Whether the demand has a `now`, and this route or this start differs from it.
    pub fn is_moved_by(&self, choice: &Choice, start: u64) -> bool {
        let keeps_route = |now: &Now| !self.links.is_empty() || now.choice == *choice;
        self.now.as_ref().is_some_and(|now| now.start != start || !keeps_route(now))
    }

    /// Each window that it, its routes or its modes state.
    #[doc(hidden)]
    pub fn windows(&self) -> impl Iterator<Item = Window> {
        let of_routes = self.routes.iter().filter_map(|route| route.within);
        self.within.into_iter().chain(of_routes).chain(self.modes.iter().filter_map(|mode| mode.within))
    }

    /// Each price that it, its routes or its modes state.
    #[doc(hidden)]
    pub fn prices(&self) -> impl Iterator<Item = u64> {
        let of_routes = self.routes.iter().filter_map(|route| route.cost);
        self.cost.into_iter().chain(of_routes).chain(self.modes.iter().filter_map(|mode| mode.cost))
    }

    pub(super) fn may_be_blocked_under(&self, objective: Objective) -> bool {
        objective == Objective::Blocked && !self.required && self.start.is_none()
    }

    /// Each width that it may have.
    #[doc(hidden)]
    pub fn widths(&self) -> impl Iterator<Item = u64> {
        let listed = self.routes.iter().map(|route| route.slots).chain(self.modes.iter().map(|mode| mode.slots));
        listed.chain((self.routes.is_empty() && self.modes.is_empty()).then_some(self.slots))
    }

    pub(crate) fn has_reach(&self) -> bool {
        self.modes.iter().any(|mode| mode.reach_km.is_some())
    }
}

/// Some adjacent slots, in which a demand must lie wholly. The window's edges need no guard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Window {
    /// The first slot.
    pub start: u64,
    /// How many slots.
    pub slots: u64,
}

impl Window {
    /// `slots` slots from `start` on.
    pub fn new(start: u64, slots: u64) -> Self {
        Self { start, slots }
    }

    /// The first slot above it.
    pub fn end(self) -> u64 {
        self.start.saturating_add(self.slots)
    }

    /// Whether a demand of `slots` that begins at `start` lies in it.
    pub fn holds(self, start: u64, slots: u64) -> bool {
        self.start <= start && start.saturating_add(slots) <= self.end()
    }
}

/// Where a demand is today, as an allocation would have it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Now {
    /// Its route.
    pub choice: Choice,
    /// Its first slot.
    pub start: u64,
}

impl Now {
    /// On the route `choice`, from the slot `start` on.
    pub fn new(choice: Choice, start: u64) -> Self {
        Self { choice, start }
    }
}

/// A width that a free demand may have, on paths of up to some length.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// The width.
    pub slots: u64,
    /// The longest path, if there is a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reach_km: Option<f64>,
    /// The window in which the mode works. `None` means that it works in all slots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<Window>,
    /// Its price under the objective `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
}

impl Mode {
    /// `slots` adjacent slots, on paths of up to `reach_km`.
    pub fn new(slots: u64, reach_km: Option<f64>) -> Self {
        Self { slots, reach_km, within: None, cost: None }
    }

    /// Whether it has a window or a price.
    #[doc(hidden)]
    pub fn has_terms(&self) -> bool {
        self.within.is_some() || self.cost.is_some()
    }

    /// Whether a path of this length is within its reach.
    pub fn reaches(&self, metres: u64) -> bool {
        self.reach_metres().is_none_or(|reach| metres <= reach)
    }

    /// The reach as it is compared.
    pub fn reach_metres(&self) -> Option<u64> {
        self.reach_km.map(metres)
    }
}

/// One route of a listed demand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The width on this route.
    pub slots: u64,
    /// The links. They need not form a path.
    pub links: Vec<Name>,
    /// The length.
    pub km: Option<f64>,
    /// The window in which the demand must lie on this route. `None` means that it may lie anywhere.
    pub within: Option<Window>,
    /// Its price under the objective `cost`.
    pub cost: Option<u64>,
    /// The user's own data.
    pub meta: Option<Meta>,
}

impl Route {
    /// A route of `slots` adjacent slots on each of `links`.
    pub fn new<L: Into<Name>>(slots: u64, links: impl IntoIterator<Item = L>) -> Self {
        Self {
            slots,
            links: links.into_iter().map(Into::into).collect(),
            km: None,
            within: None,
            cost: None,
            meta: None,
        }
    }
}

/// The route that an allocation gives a demand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The one route of a fixed demand.
    Fixed,
    /// This one of a listed demand's routes, counted from 0.
    Route(usize),
    /// The links of a free demand, in order from its source.
    Path(Vec<Name>),
    /// None: the demand is left out.
    Blocked,
    /// The links of a free demand that [chooses its mode](Demand::chooses_mode), and that mode, counted from 0.
    PathInMode(Vec<Name>, usize),
}

impl Choice {
    /// The choice of a free `demand` that takes these links in the mode at this index.
    pub fn of_path(demand: &Demand, links: Vec<Name>, mode: usize) -> Self {
        if demand.chooses_mode() { Self::PathInMode(links, mode) } else { Self::Path(links) }
    }

    /// Returns the links of the chosen path, if this is the choice of a free demand.
    pub fn path(&self) -> Option<&[Name]> {
        match self {
            Self::Path(links) | Self::PathInMode(links, _) => Some(links),
            _ => None,
        }
    }
}
