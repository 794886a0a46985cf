//! The best allocation and the best bound of a run, shared by its threads.

use super::reason::Reason;
use super::stats::Stats;
use crate::search::invariant::invariant;
use crate::search::model::{Allocation, Goal, Model};
use solver_check::internal::Rules;
use std::num::NonZeroUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Hears the bound, and the value and the height of the best allocation, whenever one of them improves.
pub(crate) type Listener<'a> = &'a (dyn Fn(i64, i64, i64) + Sync);

/// How a search is to go about it.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub rules: Rules,
    pub seed: u64,
    /// All cores when `None`.
    pub threads: Option<NonZeroUsize>,
    /// If the question is only whether some allocation has at most this value.
    pub capacity: Option<i64>,
    /// Whether it answers a question of another search, which has done all that weights can do.
    pub is_nested: bool,
    pub listener: Option<Listener<'a>>,
    pub stats: Stats<'a>,
}

impl Settings<'_> {
    /// For a question that a strategy asks on its own thread.
    pub fn nested(self, seed: u64, capacity: Option<i64>) -> Self {
        Self {
            seed,
            threads: Some(NonZeroUsize::MIN),
            capacity,
            is_nested: true,
            listener: None,
            stats: Stats::default(),
            ..self
        }
    }

    /// Asking the system takes longer than a small search, so this is left until threads are to start.
    pub fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

pub(crate) struct Best {
    /// It may end above the band, and is then only something to start from.
    pub allocation: Allocation,
    pub reason: Reason,
}

pub(crate) struct Incumbent<'a> {
    pub settings: Settings<'a>,
    goal: Goal,
    band: i64,
    ceiling: i64,
    // Written under the lock, read without it.
    value: AtomicI64,
    bound: AtomicI64,
    pub settled: AtomicBool,
    best: Mutex<Best>,
}

impl<'a> Incumbent<'a> {
    pub fn new(model: &Model, allocation: Allocation, bound: i64, reason: Reason, settings: Settings<'a>) -> Self {
        let this = Self {
            settings,
            goal: model.goal,
            band: model.band,
            ceiling: model.ceiling,
            value: 0.into(),
            bound: bound.into(),
            settled: false.into(),
            best: Mutex::new(Best { allocation, reason }),
        };
        let best = this.best();
        this.value.store(this.value_of(&best.allocation), Relaxed);
        this.announce(best);
        this
    }

    /// An allocation that ends above the band has a value above the ceiling, and the more so the higher it ends.
    fn value_of(&self, allocation: &Allocation) -> i64 {
        let height = allocation.height();
        match self.goal {
            Goal::Height => height,
            Goal::Cost(_) if height > self.band => self.ceiling + height - self.band,
            Goal::Cost(_) => allocation.cost(),
        }
    }

    pub fn value(&self) -> i64 {
        self.value.load(Relaxed)
    }

    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    pub fn settled(&self) -> bool {
        self.settled.load(Relaxed)
    }

    /// The lowest value that is worth asking for: an allocation within it ends the run.
    pub fn lowest_target(&self) -> i64 {
        self.settings.capacity.unwrap_or_else(|| self.bound()).min(self.ceiling)
    }

    /// The highest value that is worth asking for: its refutation ends the run.
    pub fn highest_target(&self) -> i64 {
        self.settings.capacity.unwrap_or_else(|| self.value() - 1).min(self.ceiling)
    }

    pub fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn into_best(self) -> Best {
        self.best.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the allocation if it is the best so far.
    pub fn offer(&self, allocation: Allocation) {
        let value = self.value_of(&allocation);
        let mut best = self.best();
        invariant!(allocation.starts.len() == best.allocation.starts.len() && is_valid(&allocation));
        if value < self.value() {
            best.allocation = allocation;
            self.value.store(value, Relaxed);
            self.announce(best);
        }
    }

    /// Like [`offer`](Self::offer), where no demand has a choice.
    pub fn offer_starts(&self, height: i64, starts: &[i64]) {
        let mut best = self.best();
        if height < self.value() {
            best.allocation.starts.copy_from_slice(starts);
            invariant!(best.allocation.height() == height && is_valid(&best.allocation));
            self.value.store(height, Relaxed);
            self.announce(best);
        }
    }

    pub fn raise_bound(&self, bound: i64, reason: Reason) {
        // Values above the ceiling need no refuting, so of two bounds that pass it neither says more.
        let highest_refuted = (bound - 1).min(self.ceiling);
        let bound = highest_refuted + 1;
        let mut best = self.best();
        // A sum that anyone can check is worth more than a search that came to the same bound first.
        if bound > self.bound() || (bound == self.bound() && matches!(best.reason, Reason::Search)) {
            invariant!(bound <= self.value(), "the bound {bound} is above an allocation of {}", self.value());
            best.reason = reason;
            self.bound.store(bound, Relaxed);
            self.announce(best);
        }
    }

    /// Records that an exhausted search found nothing within `target`.
    pub fn refute(&self, target: i64) {
        self.raise_bound(target + 1, Reason::Search);
    }

    fn announce(&self, best: MutexGuard<Best>) {
        if self.value() <= self.lowest_target() || self.bound() > self.highest_target() {
            self.settled.store(true, Relaxed);
        }

        if let Some(listener) = self.settings.listener {
            listener(self.bound(), self.value(), best.allocation.height());
        }
    }
}

/// Whether each demand has a start that it may take, and no two overlap.
fn is_valid(Allocation { options, starts }: &Allocation) -> bool {
    let mut blocks = Vec::new();
    for (option, &start) in options.iter().zip(starts) {
        blocks.extend(option.links.iter().map(|&link| (link, start, start + option.width)));
    }
    blocks.sort_unstable();
    let are_apart =
        |&(link, _, end): &(u32, i64, i64), &(other, start, _): &(u32, i64, i64)| link != other || end <= start;
    blocks.windows(2).all(|pair| are_apart(&pair[0], &pair[1]))
        && options.iter().zip(starts).all(|(option, &start)| start >= 0 && option.starts.next_from(start) == start)
}
