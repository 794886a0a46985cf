//! First fit's last resort for a free demand: the lowest start at which any path at all has room.

use super::budget::Budget;
use super::graph::set_bits;
use super::spectrum::Spectrum;
use crate::search::model::{FreeDemand, Mode, Model, RouteOption};
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

/// It serves a spectrum that only fills.
#[derive(Default)]
pub(super) struct AnyPath {
    /// Where a demand can rest, in words of 64 starts: the lowest start that it can take is one of these.
    resting_places: BTreeMap<i64, u64>,
    /// The demands that have found no room. Their equals will find none either.
    hopeless: HashSet<Arc<FreeDemand>>,
}

impl AnyPath {
    /// `ends` has the first slot above each demand that is placed already.
    pub fn new(model: &Model, ends: impl Iterator<Item = i64>) -> Self {
        let mut this = Self::default();
        for slot in ends.chain(model.closures.resting_places().iter().copied()) {
            this.add_resting_place(slot);
        }
        this
    }

    pub fn add_resting_place(&mut self, slot: i64) {
        *self.resting_places.entry(slot / 64).or_default() |= 1 << (slot % 64);
    }

    pub fn find(
        &mut self,
        model: &Model,
        free: &Arc<FreeDemand>,
        spectrum: &Spectrum,
        budget: &mut Budget,
    ) -> Option<RouteOption> {
        if self.hopeless.contains(free) {
            return None;
        }
        for &mode in &free.modes {
            self.add_resting_place(mode.window.from);
            if let Some(option) = self.find_in_mode(model, free, mode, spectrum, budget) {
                return Some(option);
            }
        }
        self.hopeless.insert(free.clone());
        None
    }

    fn find_in_mode(
        &self,
        model: &Model,
        free: &FreeDemand,
        mode: Mode,
        spectrum: &Spectrum,
        budget: &mut Budget,
    ) -> Option<RouteOption> {
        let allowed = mode.window.from..=mode.window.to.min(model.band) - mode.width;
        let words =
            self.resting_places.range(allowed.start() / 64..).take_while(|&(word, _)| 64 * word <= *allowed.end());
        for (&word, &places) in words {
            let open = |link, asked| spectrum.free_starts(link, word, asked, mode.width);
            let joined = [model.network.joins(free.source, free.target, places, open, budget)];
            for start in set_bits(&joined).map(|bit| 64 * word + i64::from(bit)).filter(|start| allowed.contains(start))
            {
                let is_free = |link| spectrum.is_free(&[link], start, mode.width);
                if let Some(option) = model.path_at(free, mode, start, is_free, budget) {
                    return Some(option);
                }
            }
        }
        None
    }
}
