//! RSAP made strong: a complete search for an allocation within a target height.

mod descent;
mod guide;
mod hindsight;
mod layout;
mod nogoods;

pub(crate) use layout::Layout;

use super::meter::Meter;
use crate::options::Rules;
use descent::Descent;
use guide::Guide;
use std::sync::Arc;

pub(crate) enum Verdict {
    Fits(Vec<i64>),
    Refuted,
    Undecided,
}

/// A search that can be paused and taken up again.
pub(crate) struct Rsap {
    descent: Descent,
    guide: Guide,
    restarts: u64,
    failures_left: u64,
    unit: u64,
    k: [f64; 4],
    first_learned: usize,
    random: crate::random::Random,
    memory: usize,
}

impl Rsap {
    pub fn new(layout: Arc<Layout>, rules: Rules, target: i64, seed: u64) -> Self {
        let guide = Guide::new(&layout.problem, seed);
        Self {
            k: hindsight::knobs(),
            first_learned: layout.problem.users.len(),
            random: crate::random::Random::new(!seed),
            descent: Descent::new(layout, rules, target),
            guide,
            restarts: 0,
            failures_left: 0,
            unit: super::knob("UNIT", 60.0) as u64,
            memory: super::knob("MEM", 10000.0) as usize,
        }
    }

    pub fn target(&self) -> i64 {
        self.descent.target
    }

    /// Searches until the meter reaches `end`.
    pub fn run(&mut self, meter: &mut Meter, end: u64) -> Verdict {
        if self.descent.layout.bound() > self.target() {
            return Verdict::Refuted;
        }
        while meter.within(end) {
            if !self.descent.propagate() {
                self.guide.failed(&self.descent);
                self.failures_left = self.failures_left.saturating_sub(1);
                if !self.descent.backtrack() {
                    return Verdict::Refuted;
                }
                if self.descent.nogoods.size() > self.memory {
                    self.descent.nogoods.clear();
                }
            } else if self.failures_left == 0 {
                self.restarts += 1;
                self.failures_left = self.unit * luby(self.restarts);
                let missed = (self.restarts > 2 && self.k[3] > 0.0)
                    .then(|| hindsight::missed_clique(&self.descent, &self.k, &mut self.random, meter))
                    .flatten();
                self.descent.restart();
                if let Some(clique) = missed {
                    let link = self.guide.seat_for_clique(self.first_learned, self.k[3] as usize);
                    self.descent.set_link(link, &clique);
                }
                self.guide.restart(&self.descent);
            } else if let Some(d) = self.guide.next(&mut self.descent) {
                self.descent.place(d);
            } else {
                return Verdict::Fits(self.descent.floors.clone());
            }
            meter.spend(20 + std::mem::take(&mut self.descent.steps));
        }
        Verdict::Undecided
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …: the terms grow without bound, so some run is long enough to finish.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
