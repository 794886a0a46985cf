//! From bit rates to widths.

use serde::{Deserialize, Serialize};
use solver_check::internal::setting;
use solver_check::{Message, message};

/// Rates within this factor of a step count as on it: 0.1 × 3,000 must not need a seventh slot.
const TOLERANCE: f64 = 1.0 - 1e-12;

pub(crate) const SLOT_GHZ: f64 = 12.5;

pub(crate) fn slots_for_ghz(ghz: f64) -> u64 {
    ((ghz / SLOT_GHZ - 1e-9).ceil() as u64).max(1)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Capacity {
    /// Any rate, at one slot for each so many Gb/s begun.
    GbpsPerSlot(f64),
    /// Rates up to `gbps`.
    Fixed { gbps: f64, slots: u64 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SlotRule {
    pub capacity: Capacity,
    pub reach_km: Option<f64>,
}

/// Converts bit rates to slots. A demand takes the narrowest row that carries it far enough.
///
/// The default is the paper's Table 5: one slot for each 50 Gb/s begun, at any distance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SlotTable {
    pub(crate) modes: Vec<SlotRule>,
}

impl Default for SlotTable {
    fn default() -> Self {
        Self { modes: vec![SlotRule { capacity: Capacity::GbpsPerSlot(50.0), reach_km: None }] }
    }
}

impl SlotTable {
    pub(crate) fn needs_lengths(&self) -> bool {
        self.modes.iter().any(|mode| mode.reach_km.is_some())
    }

    /// The longest path that can carry `gbps`; infinite if some row has no limit, or none carries it.
    pub(crate) fn reach_km(&self, gbps: f64) -> f64 {
        let carrying = self.modes.iter().filter(|mode| mode.capacity.slots(gbps).is_some());
        carrying.map(|mode| mode.reach_km.unwrap_or(f64::INFINITY)).reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// The width and the reach of each row that carries `gbps`.
    pub(crate) fn modes(&self, gbps: f64) -> Vec<solver_check::Mode> {
        self.modes
            .iter()
            .filter_map(|mode| Some(solver_check::Mode::new(mode.capacity.slots(gbps)?, mode.reach_km)))
            .collect()
    }

    pub(crate) fn slots(&self, gbps: f64, km: Option<f64>) -> Result<u64, Message> {
        let reaches = |mode: &&SlotRule| mode.reach_km.is_none_or(|reach| km.is_some_and(|km| km <= reach));
        self.modes.iter().filter(reaches).filter_map(|mode| mode.capacity.slots(gbps)).min().ok_or_else(|| match self.reach_km(gbps) {
            f64::INFINITY => message!("no row of the slot table carries {gbps} Gb/s"),
            reach => message!("its path of {} km is beyond each reach for {gbps} Gb/s; the longest is {reach} km ({} and {} look for a shorter path)", km.unwrap_or(f64::NAN).to_string(), setting("metric").word("km"), setting("routing").word("choose")),
        })
    }
}

impl Capacity {
    fn slots(&self, gbps: f64) -> Option<u64> {
        match *self {
            Self::GbpsPerSlot(each) => Some(((gbps / each * TOLERANCE).ceil() as u64).max(1)),
            Self::Fixed { gbps: most, slots } => (gbps * TOLERANCE <= most).then_some(slots),
        }
    }
}
