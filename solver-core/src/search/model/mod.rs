//! An instance as each search sees it: no names, no guards, and for each demand its options.
//!
//! A fixed route is the case of one option, and each objective that is a sum is a cost on the options.

mod bands;
mod build;
pub mod closures;
mod fixed_routes;
mod free;
mod lists;
pub mod network;
mod option;
mod parts;
mod paths;
mod scale;
pub mod symmetry;

pub(crate) use bands::bands_of;
pub(crate) use build::Translation;
pub(crate) use fixed_routes::FixedRoutes;
pub(crate) use free::{FreeDemand, Mode};
pub(crate) use lists::Lists;
pub(crate) use option::{LinkSet, RouteOption, Shape, Span, Starts};
pub(crate) use parts::Part;

use crate::Objective;
use closures::Closures;
use network::Network;
use std::cmp::Reverse;
use std::sync::Arc;

/// Above this many demands, the simplex method needs level routes to start from, and strong branching is too slow.
pub(crate) const MANY_DEMANDS: usize = 500;

#[derive(Clone)]
pub(crate) struct Demand {
    /// Its home comes first and being blocked last, if they are among them. A free demand has only the paths that first
    /// fit tries.
    pub options: Vec<RouteOption>,
    /// Its ends and modes, if it may take paths that are not among its options.
    pub free: Option<Arc<FreeDemand>>,
}

impl Demand {
    pub fn has_choice(&self) -> bool {
        self.options.len() != 1 || self.free.is_some()
    }

    /// The least width that it has if it is served.
    pub fn narrowest(&self) -> i64 {
        let served = self.options.iter().filter(|option| !option.is_blocked()).map(|option| option.width);
        served.chain(self.free.iter().map(|free| free.modes[0].width)).min().unwrap_or(0)
    }

    pub fn has_choice_of_width(&self) -> bool {
        let narrowest = self.narrowest();
        let of_modes = self.free.iter().flat_map(|free| &free.modes).map(|mode| mode.width);
        self.options.iter().map(|option| option.width).chain(of_modes).any(|width| width > narrowest)
    }

    pub fn home(&self) -> Option<&RouteOption> {
        self.options.first().filter(|option| option.is_home)
    }

    /// What each option but its home costs, if it has a home. One that has no other option cannot move at any cost.
    pub fn cost_of_moving(&self) -> i64 {
        self.options.get(1).map_or(1, |option| option.cost)
    }

    /// Its options, but for the paths of a free demand, which are only some of those that it may take.
    pub fn listed(&self) -> impl Iterator<Item = &RouteOption> + Clone {
        self.options.iter().filter(|option| self.free.is_none() || option.is_blocked() || option.is_home)
    }

    /// The window of each of its options and modes, but for its home.
    fn windows(&self) -> impl Iterator<Item = Span> {
        let of_modes = self.free.iter().flat_map(|free| &free.modes).map(|mode| mode.window);
        self.listed().filter(|option| !option.is_home).map(|option| option.window).chain(of_modes)
    }

    pub fn blocked(&self) -> Option<&RouteOption> {
        self.options.last().filter(|option| option.is_blocked())
    }
}

/// What is minimised. Its amount for an allocation is that allocation's *value*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Height,
    /// The sum of the options' costs, within the band.
    Cost(Objective),
}

/// What a search asks about: is there an allocation within this height and this cost?
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub height: i64,
    pub cost: i64,
}

#[derive(Clone)]
pub(crate) struct Model {
    pub demands: Vec<Demand>,
    pub link_count: usize,
    pub network: Arc<Network>,
    pub closures: Arc<Closures>,
    pub goal: Goal,
    /// The height of the band. Where there is none, a height at which all demands can be stacked.
    pub band: i64,
    /// If there is any allocation, there is one whose value is at most this.
    pub ceiling: i64,
    /// Whether weights pass over the options that do not fit the height. In a basic instance that gains next to nothing,
    /// since each option may start at 0, and it would keep the weights from speaking of any greater height.
    pub weights_know_height: bool,
}

impl Model {
    pub fn len(&self) -> usize {
        self.demands.len()
    }

    /// If not, the strategies for fixed routes may take it. They know only heights, so a cost counts as a choice.
    pub fn has_options_to_choose(&self) -> bool {
        self.goal != Goal::Height || self.demands.iter().any(Demand::has_choice)
    }

    /// Whether closed slots or windows keep any demand from any start.
    pub fn has_closed_starts(&self) -> bool {
        let has_window =
            |demand: &Demand| demand.home().is_some() || demand.windows().any(|window| window != Span::ALL);
        !self.closures.is_empty() || self.demands.iter().any(has_window)
    }

    /// Each demand that can stay where it is, with that option.
    pub fn homes(&self) -> impl Iterator<Item = (usize, &RouteOption)> {
        self.demands.iter().enumerate().filter_map(|(d, demand)| Some((d, demand.home()?)))
    }

    pub fn has_homes(&self) -> bool {
        self.homes().next().is_some()
    }

    /// An option with the starts that its window and the closed slots leave.
    pub fn option(&self, links: LinkSet, width: i64, window: Span, cost: i64) -> RouteOption {
        let starts = self.closures.starts(&links, width).within(window, width, self.band);
        RouteOption { links, width, window, starts, cost, is_home: false }
    }

    pub fn free_count(&self) -> usize {
        self.demands.iter().filter(|demand| demand.free.is_some()).count()
    }

    /// Then the first relaxation gives nearly each bound, and local search each allocation.
    pub fn has_many_free_demands(&self) -> bool {
        self.free_count() > MANY_DEMANDS
    }

    /// The question whether some allocation has at most this value.
    pub fn target(&self, value: i64) -> Target {
        match self.goal {
            Goal::Height => Target { height: value, cost: 0 },
            Goal::Cost(_) => Target { height: self.band, cost: value },
        }
    }

    /// The compact view of a model that has no choices.
    pub fn fixed_routes(&self) -> FixedRoutes {
        FixedRoutes::of(self.demands.iter().map(|demand| &demand.options[0]), self.link_count)
    }

    /// The model in which demands have only these options, of which none is blocked, and must fit `height`.
    pub fn with_only(&self, options: impl Iterator<Item = RouteOption>, height: i64) -> Self {
        Self {
            demands: options
                .map(|option| Demand { options: vec![RouteOption { cost: 0, is_home: false, ..option }], free: None })
                .collect(),
            link_count: self.link_count,
            network: self.network.clone(),
            closures: self.closures.clone(),
            goal: Goal::Height,
            ceiling: height,
            ..*self
        }
    }

    pub fn input_order(&self) -> Vec<u32> {
        (0..self.len() as u32).collect()
    }

    /// The demands by source, so that neighbours can share a search for paths.
    pub fn by_source(&self) -> Vec<u32> {
        let mut order = self.input_order();
        order.sort_by_key(|&d| self.demands[d as usize].free.as_ref().map(|free| free.source));
        order
    }

    /// An order for first fit that blocks little: first what must be served, then what earns most for its room.
    pub fn most_valuable_first(&self) -> Vec<u32> {
        let rank = |demand: &Demand| {
            let served = demand.options.iter().filter(|option| !option.is_blocked());
            let room = served.map(|option| option.width as f64 * option.links.len() as f64).fold(f64::MAX, f64::min);
            let worth = demand.blocked().map_or(f64::MAX, |blocked| blocked.cost as f64 / room);
            Reverse((worth.to_bits(), demand.narrowest()))
        };
        let mut order = self.input_order();
        order.sort_by_cached_key(|&d| rank(&self.demands[d as usize]));
        order
    }
}

/// One option and one start for each demand. It may end above the band.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allocation {
    pub options: Vec<RouteOption>,
    pub starts: Vec<i64>,
}

impl Allocation {
    pub fn height(&self) -> i64 {
        self.starts.iter().zip(&self.options).map(|(start, option)| start + option.width).fold(0, i64::max)
    }

    pub fn cost(&self) -> i64 {
        self.options.iter().map(|option| option.cost).sum()
    }
}
