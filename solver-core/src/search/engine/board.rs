//! The best allocation and bound of a run, shared by its threads.

use super::menu::Route;
use super::problem::{Problem, Scale};
use super::reason::Reason;
use crate::{Options, Progress};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) struct Best {
    pub starts: Vec<i64>,
    /// Empty if the routes are fixed.
    pub routes: Vec<Route>,
    pub reason: Reason,
}

pub(crate) struct Board<'a> {
    pub options: &'a Options,
    pub seed: u64,
    scale: Scale,
    /// The height of the demands that this board does not cover, for progress reports.
    height_elsewhere: i64,
    capacity: Option<i64>,
    /// Whether it serves one strategy's own question, and so has one thread and reports nothing.
    aside: bool,
    // Written under the lock, read without it.
    height: AtomicI64,
    bound: AtomicI64,
    pub settled: AtomicBool,
    best: Mutex<Best>,
}

impl<'a> Board<'a> {
    /// `problem` has the routes of the allocation `best`, and `bound` holds for any routes.
    pub fn new(problem: &Problem, best: Best, bound: i64, scale: Scale, options: &'a Options) -> Self {
        let board = Self {
            options,
            seed: options.seed,
            scale,
            height_elsewhere: 0,
            capacity: options.capacity.map(|slots| scale.height_within(slots)),
            aside: false,
            height: problem.height(&best.starts).into(),
            bound: bound.into(),
            settled: false.into(),
            best: Mutex::new(best),
        };
        board.announce();
        board
    }

    /// A board for one component. It starts from this bound: going lower gains the whole nothing.
    pub fn for_part(&self, part: &Problem, starts: Vec<i64>, height_elsewhere: i64) -> Self {
        Self {
            height_elsewhere,
            height: part.height(&starts).into(),
            bound: self.bound().into(),
            settled: false.into(),
            best: Mutex::new(Best { starts, routes: Vec::new(), reason: Reason::Search }),
            ..*self
        }
    }

    /// A board that asks whether one choice of routes fits `target`.
    pub fn aside(&self, routed: &Problem, starts: Vec<i64>, target: i64, seed: u64) -> Self {
        let mut board = Self { seed, capacity: Some(target), aside: true, ..self.for_part(routed, starts, 0) };
        board.bound = routed.load_bound().into();
        board.best().reason = Reason::Load;
        board.announce();
        board
    }

    pub fn thread_count(&self) -> usize {
        if self.aside { 1 } else { self.options.thread_count() }
    }

    pub fn height(&self) -> i64 {
        self.height.load(Relaxed)
    }

    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    pub fn settled(&self) -> bool {
        self.settled.load(Relaxed)
    }

    /// The lowest height that is worth asking for: an allocation within it ends the run.
    pub fn lowest_target(&self) -> i64 {
        self.capacity.unwrap_or_else(|| self.bound())
    }

    /// The highest height that is worth asking for: its refutation ends the run.
    pub fn highest_target(&self) -> i64 {
        self.capacity.unwrap_or_else(|| self.height() - 1)
    }

    pub fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the allocation of fixed routes if it is the lowest so far.
    pub fn offer(&self, problem: &Problem, starts: &[i64]) {
        self.keep(problem.height(starts), starts, &[]);
    }

    /// Keeps the routes and their allocation if it is the lowest so far.
    pub fn offer_routed(&self, routes: &[Route], starts: &[i64]) {
        self.keep(
            starts.iter().zip(routes).map(|(start, route)| start + route.width).fold(0, i64::max),
            starts,
            routes,
        );
    }

    fn keep(&self, height: i64, starts: &[i64], routes: &[Route]) {
        let mut best = self.best();
        if height < self.height() {
            best.starts.copy_from_slice(starts);
            best.routes.iter_mut().zip(routes).for_each(|(kept, route)| kept.clone_from(route));
            self.height.store(height, Relaxed);
            self.announce();
        }
    }

    pub fn raise_bound(&self, bound: i64, reason: Reason) {
        let mut best = self.best();
        // A sum that anyone can check is worth more than a search that came to the same bound first.
        if bound > self.bound() || (bound == self.bound() && matches!(best.reason, Reason::Search)) {
            best.reason = reason;
            self.bound.store(bound, Relaxed);
            self.announce();
        }
    }

    /// Records that an exhausted search found nothing within `target`.
    pub fn refute(&self, target: i64) {
        self.raise_bound(target + 1, Reason::Search);
    }

    fn announce(&self) {
        if self.height() <= self.lowest_target() || self.bound() > self.highest_target() {
            self.settled.store(true, Relaxed);
        }
        if let Some(observer) = self.options.observer.as_ref().filter(|_| !self.aside) {
            let slots = |height| self.scale.makespan_in_slots(height);
            observer(Progress {
                lower_bound: slots(self.bound()),
                makespan: slots(self.height().max(self.height_elsewhere)),
            });
        }
    }
}
