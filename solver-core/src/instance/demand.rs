//! A demand, and the routes that it may take.

use crate::{Meta, Name};

/// A demand: it needs the same adjacent slots on each link of its route.
///
/// It is *fixed* if it has `links`, *listed* if it has `routes`, and *free* to take any path from
/// `source` to `target` if it has neither.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// Unique within an instance.
    pub id: Name,
    /// The width. For a listed demand, [`Instance`](crate::Instance) sets it to that of the narrowest route.
    pub slots: u64,
    /// The route of a fixed demand. It need not be a path.
    pub links: Vec<Name>,
    /// The routes of a listed demand, of which it takes one.
    pub routes: Vec<Route>,
    /// Where it starts. Solvers read this and `target` only for a free demand, and never the fields below.
    pub source: Option<Name>,
    /// Where it ends.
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
        let (id, links) = (id.into(), links.into_iter().map(Into::into).collect());
        Self { id, slots, links, routes: Vec::new(), source: None, target: None, gbps: None, km: None, meta: None }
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
}

/// One route of a listed demand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The width on this route.
    pub slots: u64,
    /// The links. They need not form a path.
    pub links: Vec<Name>,
    /// The length, which no solver reads.
    pub km: Option<f64>,
    /// The user's own data.
    pub meta: Option<Meta>,
}

impl Route {
    /// A route of `slots` adjacent slots on each of `links`.
    pub fn new<L: Into<Name>>(slots: u64, links: impl IntoIterator<Item = L>) -> Self {
        Self { slots, links: links.into_iter().map(Into::into).collect(), km: None, meta: None }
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
}
