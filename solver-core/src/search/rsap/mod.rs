//! RSAP made strong: a complete search for an allocation within a target height.

mod descent;
mod guide;
mod hindsight;
mod layout;
mod nogoods;

pub(crate) use layout::Layout;

use crate::Rule;
use crate::options::Rules;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::Reason;
use descent::Descent;
use guide::Guide;
use hindsight::Hindsight;
use std::sync::Arc;

/// Most searches end within these restarts, too soon for learned cliques to pay.
const RESTARTS_WITHOUT_HINDSIGHT: u64 = 2;

struct Tuning {
    /// The failures in the shortest run between two restarts.
    restart_unit: u64,
    /// Nogoods are forgotten at this many premises.
    max_premises: usize,
}

const TO_FIND: Tuning = Tuning { restart_unit: 60, max_premises: 10_000 };
const TO_REFUTE: Tuning = Tuning { restart_unit: 300, max_premises: 1_000_000 };

pub(crate) enum Verdict {
    Fits(Vec<i64>),
    Refuted,
    Undecided,
}

/// A search that can be paused and taken up again.
pub(crate) struct Rsap {
    descent: Descent,
    guide: Guide,
    hindsight: Option<Hindsight>,
    tuning: Tuning,
    restarts: u64,
    failures_left: u64,
}

impl Rsap {
    pub fn new(layout: Arc<Layout>, rules: Rules, target: i64, seed: u64) -> Self {
        Self {
            guide: Guide::new(&layout.problem, seed),
            hindsight: rules.has(Rule::Cliques).then(|| Hindsight::new(layout.problem.users.len(), !seed)),
            tuning: if layout.is_small() { TO_REFUTE } else { TO_FIND },
            descent: Descent::new(layout, rules, target),
            restarts: 0,
            failures_left: 0,
        }
    }

    pub fn target(&self) -> i64 {
        self.descent.target
    }

    /// The bound that a refutation has shown. If a clique or a crowd shows it too, that is the reason.
    pub fn refutation(&self) -> (i64, Reason) {
        let layout = &self.descent.layout;
        if layout.bound() > self.target() {
            (layout.bound(), layout.reason())
        } else {
            (self.target() + 1, Reason::Search)
        }
    }

    /// For each demand, its part in the recent failures.
    pub fn failures(&self) -> &[f64] {
        &self.guide.demand_failures
    }

    /// Searches until the meter reaches `end`.
    pub fn run(&mut self, meter: &mut Meter, end: u64) -> Verdict {
        if self.descent.layout.bound() > self.target() {
            return Verdict::Refuted;
        }
        while meter.within(end) {
            if !self.descent.propagate() {
                self.count_failure();
                if !self.descent.backtrack() {
                    return Verdict::Refuted;
                }
            } else if self.failures_left == 0 {
                self.restart(meter);
            } else if let Some(d) = self.guide.next(&mut self.descent) {
                self.descent.place(d);
            } else {
                return Verdict::Fits(self.first_fit_of_permutation(meter));
            }
            meter.spend(20 + std::mem::take(&mut self.descent.steps));
        }
        Verdict::Undecided
    }

    fn count_failure(&mut self) {
        self.guide.failed(&self.descent);
        self.hindsight.iter_mut().for_each(|hindsight| hindsight.failed(&self.descent));
        self.failures_left = self.failures_left.saturating_sub(1);
        if self.descent.nogoods.size() > self.tuning.max_premises {
            self.descent.nogoods.clear();
        }
    }

    fn restart(&mut self, meter: &mut Meter) {
        self.restarts += 1;
        self.failures_left = self.tuning.restart_unit * luby(self.restarts);
        let hindsight = self.hindsight.as_mut().filter(|_| self.restarts > RESTARTS_WITHOUT_HINDSIGHT);
        let learned = hindsight.and_then(|own| Some((own.missed_clique(&self.descent, meter)?, own.make_room())));
        self.descent.restart();
        if let Some((clique, link)) = learned {
            self.guide.reset_link(link);
            self.descent.set_link(link, &clique);
        }
        self.guide.restart(&self.descent);
    }

    /// First fit in order of the floors puts no demand above its floor, and may put some lower.
    fn first_fit_of_permutation(&self, meter: &mut Meter) -> Vec<i64> {
        let problem = &self.descent.layout.problem;
        let mut first_fit = FirstFit::new(problem);
        first_fit.run(&problem.lowest_first(&self.descent.floors), &mut Meter::unlimited());
        meter.spend(100 * problem.len());
        first_fit.into_starts()
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …: the terms grow without bound, so some run is long enough to finish.
pub(crate) fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
