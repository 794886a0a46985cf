//! What the model knows of a free demand: its ends and its modes.

use super::option::Span;
use super::scale::Scale;
use crate::Objective;
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mode {
    pub width: i64,
    /// In the instance's own terms, for costs.
    pub slots: u64,
    /// In metres.
    pub reach: Option<u64>,
    pub window: Span,
    /// What it costs beside its links.
    pub cost: i64,
}

impl Mode {
    pub fn reaches(self, metres: u64) -> bool {
        self.reach.is_none_or(|reach| metres <= reach)
    }

    /// The start of its window and the ascending `places` above that, as long as it ends within the window and `height`.
    pub fn starts_among(self, places: &[i64], height: i64) -> impl Iterator<Item = i64> {
        let higher = places.iter().copied().filter(move |&place| place > self.window.from);
        [self.window.from]
            .into_iter()
            .chain(higher)
            .take_while(move |start| start + self.width <= self.window.to.min(height))
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct FreeDemand {
    pub source: u32,
    pub target: u32,
    /// The narrowest first. Unless it chooses among them, each reaches further than the one before.
    pub modes: Vec<Mode>,
    pub chooses_mode: bool,
}

impl FreeDemand {
    pub(super) fn new(
        [source, target]: [usize; 2],
        demand: &crate::Demand,
        objective: Objective,
        scale: Scale,
        band: i64,
    ) -> Self {
        let in_units = |mode: crate::Mode| Mode {
            width: scale.height_within(mode.slots),
            slots: mode.slots,
            reach: mode.reach_metres(),
            window: scale.span(mode.within, band),
            cost: scale.cost(demand.flat_cost(objective, mode.cost)),
        };
        let chooses_mode = demand.chooses_mode();
        let mut modes: Vec<Mode> = demand.each_mode().map(in_units).collect();
        modes.sort_by_key(|mode| (mode.width, Reverse(mode.reach.unwrap_or(u64::MAX))));
        if !chooses_mode {
            modes.dedup_by(|wider, narrower| narrower.reaches(wider.reach.unwrap_or(u64::MAX)));
        }
        Self { source: source as u32, target: target as u32, modes, chooses_mode }
    }

    /// The narrowest that reaches.
    pub fn mode_over(&self, metres: u64) -> Option<Mode> {
        self.modes.iter().copied().find(|mode| mode.reaches(metres))
    }

    /// The mode that it gets on a path of this length if it asks for `wanted`: the cheapest that reaches and is like that.
    pub fn mode_like(&self, wanted: Mode, metres: u64) -> Option<Mode> {
        if !self.chooses_mode {
            return self.mode_over(metres);
        }
        let alike = self.modes.iter().filter(|mode| mode.width == wanted.width && mode.window == wanted.window);
        alike.copied().filter(|mode| mode.reaches(metres)).min_by_key(|mode| mode.cost)
    }

    /// Each mode that it can get on a path of this length.
    pub fn modes_over(&self, metres: u64) -> impl Iterator<Item = Mode> {
        self.modes.iter().copied().filter(move |&mode| self.mode_like(mode, metres) == Some(mode))
    }

    pub fn has_reach(&self) -> bool {
        self.modes.iter().any(|mode| mode.reach.is_some())
    }

    /// Whether each path gives it the same width, and any start that the links leave.
    pub fn is_plain(&self) -> bool {
        matches!(self.modes[..], [Mode { reach: None, window: Span::ALL, .. }])
    }
}
