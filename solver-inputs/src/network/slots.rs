//! From bit rates to widths.

use super::service::Service;
use serde::{Deserialize, Serialize};
use solver_check::internal::setting;
use solver_check::{Message, Mode, Window, message};
use std::borrow::Cow;
use std::cmp::Reverse;

/// Rates within this factor of a step count as on it: 0.1 × 3,000 must not need a seventh slot.
const TOLERANCE: f64 = 1.0 - 1e-12;

/// Each usual mode of GNPy carries at least this much on one carrier.
pub(crate) const SLOWEST_CARRIER_GBPS: f64 = 100.0;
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
    /// Any rate, on as many carriers of this rate and width as it takes.
    Carriers { gbps: f64, slots: u64 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SlotRule {
    pub capacity: Capacity,
    pub reach_km: Option<f64>,
    /// Slots that are added to each width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard_slots: Option<u64>,
    /// The name of its modulation or mode.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The type of GNPy's transceiver that has this mode.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transceiver: Option<String>,
    /// The first and the last slot in which it works, counted from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<[u64; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
}

impl SlotRule {
    pub fn new(capacity: Capacity, reach_km: Option<f64>) -> Self {
        Self { capacity, reach_km, guard_slots: None, name: None, transceiver: None, within: None, cost: None }
    }

    /// What it makes of `gbps`, if it carries that within its window. A width is a whole number of `carrier_slots`.
    fn mode(&self, gbps: f64, carrier_slots: u64) -> Option<Mode> {
        let slots = self.capacity.slots(gbps)?.saturating_add(self.guard_slots.unwrap_or(0));
        let mut mode = Mode::new(slots.div_ceil(carrier_slots).saturating_mul(carrier_slots), self.reach_km);
        mode.within = self.within.map(|[first, last]| Window::new(first, last + 1 - first));
        mode.cost = self.cost;
        mode.within.is_none_or(|window| window.slots >= mode.slots).then_some(mode)
    }

    fn reaches(&self, km: Option<f64>) -> bool {
        self.reach_km.is_none_or(|reach| km.is_some_and(|km| km <= reach))
    }
}

/// Converts bit rates to slots. A demand takes the narrowest row that carries its rate far enough. If the rows have
/// windows or prices, the demand may choose among them.
///
/// The default is the paper's Table 5: a demand takes one slot for each 50 Gb/s, rounded up, at any distance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SlotTable {
    pub(crate) modes: Vec<SlotRule>,
}

impl Default for SlotTable {
    fn default() -> Self {
        Self { modes: vec![SlotRule::new(Capacity::GbpsPerSlot(50.0), None)] }
    }
}

impl SlotTable {
    /// The name of the row that gives `gbps` these slots over `km`. Of several, it is the cheapest, and then the one with
    /// the shortest reach.
    #[doc(hidden)]
    pub fn modulation(&self, gbps: f64, km: Option<f64>, start: u64, slots: u64) -> Option<&str> {
        let has_slots = |mode: Mode| mode.slots == slots && mode.within.is_none_or(|window| window.holds(start, slots));
        let fitting = self.modes.iter().filter(|rule| rule.reaches(km) && rule.mode(gbps, 1).is_some_and(has_slots));
        let reach = |rule: &SlotRule| rule.reach_km.unwrap_or(f64::INFINITY);
        fitting.min_by(|a, b| a.cost.cmp(&b.cost).then(reach(a).total_cmp(&reach(b))))?.name.as_deref()
    }

    /// Whether some row works only in some slots. Such a table makes instances of version 4.
    pub fn has_windows(&self) -> bool {
        self.modes.iter().any(|rule| rule.within.is_some())
    }

    pub(crate) fn has_prices(&self) -> bool {
        self.modes.iter().any(|rule| rule.cost.is_some())
    }

    /// The same widths, without the names that only a lightpath table shows.
    #[doc(hidden)]
    #[must_use]
    pub fn without_names(&self) -> Self {
        Self { modes: self.modes.iter().map(|mode| SlotRule { name: None, ..mode.clone() }).collect() }
    }

    pub(crate) fn has_names(&self) -> bool {
        self.modes.iter().any(|mode| mode.name.is_some()) && !self.is_equipment()
    }

    pub(crate) fn has_guards(&self) -> bool {
        self.modes.iter().any(|mode| mode.guard_slots > Some(0))
    }

    /// Whether it lists the modes of GNPy's transceivers.
    pub(crate) fn is_equipment(&self) -> bool {
        self.modes.iter().any(|mode| mode.transceiver.is_some())
    }

    /// The table for a request of GNPy whose carriers take `slots` each. GNPy refuses a width that has too few carriers,
    /// so where the mode is not known, the slowest that it may choose counts.
    pub(crate) fn for_service(&self, service: &Service, slots: u64) -> Result<Cow<'_, Self>, Message> {
        let gbps = if self.is_equipment() {
            let rate = |mode: &SlotRule| match mode.capacity {
                Capacity::Carriers { gbps, slots: least } if least <= slots && mode.transceiver == service.trx_type => {
                    (service.trx_mode.is_none() || mode.name == service.trx_mode).then_some(gbps)
                }
                _ => None,
            };
            self.modes.iter().filter_map(rate).reduce(f64::min).ok_or_else(|| {
                let kind = service.trx_type.as_deref().unwrap_or_default();
                let mode = service.trx_mode.as_ref().map_or("a mode".into(), |mode| format!("the mode {mode:?}"));
                format!("the equipment has no transceiver {kind:?} with {mode} that fits its spacing")
            })?
        } else if *self == Self::default() {
            SLOWEST_CARRIER_GBPS
        } else {
            return Ok(Cow::Borrowed(self));
        };
        Ok(Cow::Owned(Self { modes: vec![SlotRule::new(Capacity::Carriers { gbps, slots }, None)] }))
    }

    pub(crate) fn needs_lengths(&self) -> bool {
        self.modes.iter().any(|mode| mode.reach_km.is_some())
    }

    /// The longest path that can carry `gbps`; infinite if some row has no limit, or none carries it.
    pub(crate) fn reach_km(&self, gbps: f64) -> f64 {
        let carrying = self.modes.iter().filter(|mode| mode.mode(gbps, 1).is_some());
        carrying.map(|mode| mode.reach_km.unwrap_or(f64::INFINITY)).reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// The mode of each row that carries `gbps`.
    pub(crate) fn modes(&self, gbps: f64, carrier_slots: u64) -> Vec<Mode> {
        self.modes.iter().filter_map(|rule| rule.mode(gbps, carrier_slots)).collect()
    }

    /// Those that reach `km` and are worth having there, without their reaches. There is at least one.
    pub(crate) fn modes_over(&self, km: Option<f64>, gbps: f64, carrier_slots: u64) -> Result<Vec<Mode>, Message> {
        let reaching = self.modes.iter().filter(|rule| rule.reaches(km));
        let mut modes = Vec::from_iter(reaching.filter_map(|rule| rule.mode(gbps, carrier_slots)));
        for mode in &mut modes {
            mode.reach_km = None;
        }
        if !modes.is_empty() {
            return Ok(worth_having(modes));
        }
        Err(match self.reach_km(gbps) {
            f64::INFINITY if self.has_windows() => {
                message!("no row of the slot table carries {gbps} Gb/s between its first slot and its last")
            }
            f64::INFINITY => message!("no row of the slot table carries {gbps} Gb/s"),
            reach => message!(
                "its path of {} km is beyond each reach for {gbps} Gb/s; the longest is {reach} km ({} and {} look for a shorter path)",
                km.unwrap_or(f64::NAN).to_string(),
                setting("metric").word("km"),
                setting("routing").word("choose")
            ),
        })
    }
}

/// Narrowest first, without each mode that another makes needless: that one is no wider and no dearer, reaches as far and
/// works in all its slots. It can then take the same start on the same path, so no optimum is lost.
pub(crate) fn worth_having(mut modes: Vec<Mode>) -> Vec<Mode> {
    let reach = |mode: &Mode| mode.reach_km.unwrap_or(f64::INFINITY);
    let window = |mode: &Mode| mode.within.unwrap_or(Window::new(0, u64::MAX));
    let terms = |mode: &Mode| (mode.cost, Reverse(window(mode).slots));
    modes.sort_by(|a, b| a.slots.cmp(&b.slots).then(reach(b).total_cmp(&reach(a))).then(terms(a).cmp(&terms(b))));
    let mut kept = Vec::<Mode>::new();
    for mode in modes {
        let own = window(&mode);
        let is_as_good = |other: &Mode| {
            reach(other) >= reach(&mode) && other.cost <= mode.cost && window(other).holds(own.start, own.slots)
        };
        if !kept.iter().any(is_as_good) {
            kept.push(mode);
        }
    }
    kept
}

impl Capacity {
    fn slots(&self, gbps: f64) -> Option<u64> {
        match *self {
            Self::GbpsPerSlot(each) => Some(((gbps / each * TOLERANCE).ceil() as u64).max(1)),
            Self::Carriers { gbps: each, slots } => Some(Self::GbpsPerSlot(each).slots(gbps)?.saturating_mul(slots)),
            Self::Fixed { gbps: most, slots } => (gbps * TOLERANCE <= most).then_some(slots),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wider_row_stays_only_if_it_is_cheaper_or_works_elsewhere() {
        let rule = |slots, within, cost| SlotRule {
            within,
            cost: Some(cost),
            ..SlotRule::new(Capacity::Fixed { gbps: 100.0, slots }, None)
        };
        let table = SlotTable {
            modes: vec![
                rule(3, Some([0, 4]), 9),
                rule(2, Some([0, 9]), 9),
                rule(4, Some([0, 9]), 5),
                rule(5, Some([8, 19]), 9),
                rule(6, Some([30, 34]), 0),
            ],
        };
        assert_eq!(Vec::from_iter(table.modes_over(None, 100.0, 1).unwrap().iter().map(|mode| mode.slots)), [2, 4, 5]);
    }
}
