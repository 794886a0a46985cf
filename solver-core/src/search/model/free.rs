//! What the model knows of a free demand: its ends and its modes.

use super::scale::Scale;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    pub width: i64,
    /// In the instance's own terms, for costs.
    pub slots: u64,
    /// In metres.
    pub reach: Option<u64>,
}

impl Mode {
    pub fn reaches(self, metres: u64) -> bool {
        self.reach.is_none_or(|reach| metres <= reach)
    }
}

pub(crate) struct FreeDemand {
    pub source: u32,
    pub target: u32,
    /// Each is wider than the one before, and reaches further.
    pub modes: Vec<Mode>,
}

impl FreeDemand {
    pub(super) fn new([source, target]: [usize; 2], demand: &crate::Demand, scale: Scale) -> Self {
        let in_units = |mode: crate::Mode| Mode {
            width: scale.height_within(mode.slots),
            slots: mode.slots,
            reach: mode.reach_metres(),
        };
        let mut modes: Vec<Mode> = demand.each_mode().map(in_units).collect();
        modes.sort_by_key(|mode| (mode.width, std::cmp::Reverse(mode.reach.unwrap_or(u64::MAX))));
        modes.dedup_by(|wider, narrower| narrower.reaches(wider.reach.unwrap_or(u64::MAX)));
        Self { source: source as u32, target: target as u32, modes }
    }

    pub fn mode_over(&self, metres: u64) -> Option<Mode> {
        self.modes.iter().copied().find(|mode| mode.reaches(metres))
    }

    pub fn has_reach(&self) -> bool {
        self.modes[0].reach.is_some()
    }
}
