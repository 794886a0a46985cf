use super::problem::{Problem, Scale};
use crate::{Options, Progress};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Why no allocation is lower than the bound.
#[derive(Clone, Debug)]
pub(crate) enum Proof {
    Load,
    Clique(Vec<u32>),
    Search,
}

pub(crate) struct Best {
    pub starts: Vec<i64>,
    pub proof: Proof,
}

/// The best allocation and bound of a run, shared by its threads.
pub(crate) struct Board<'a> {
    pub options: &'a Options,
    scale: Scale,
    /// The height of the demands that this board does not cover, for progress reports.
    height_elsewhere: i64,
    capacity: Option<i64>,
    // Written under the lock, read without it.
    height: AtomicI64,
    bound: AtomicI64,
    pub settled: AtomicBool,
    best: Mutex<Best>,
}

impl<'a> Board<'a> {
    pub fn new(problem: &Problem, starts: Vec<i64>, scale: Scale, options: &'a Options) -> Self {
        let board = Self {
            options,
            scale,
            height_elsewhere: 0,
            capacity: options.capacity.map(|slots| scale.height_within(slots)),
            height: problem.height(&starts).into(),
            bound: problem.load_bound().into(),
            settled: false.into(),
            best: Mutex::new(Best { starts, proof: Proof::Load }),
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
            best: Mutex::new(Best { starts, proof: Proof::Search }),
            ..*self
        }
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

    /// Keeps the allocation if it is the lowest so far.
    pub fn offer(&self, problem: &Problem, starts: &[i64]) {
        let height = problem.height(starts);
        let mut best = self.best();
        if height < self.height() {
            best.starts.copy_from_slice(starts);
            self.height.store(height, Relaxed);
            self.announce();
        }
    }

    pub fn raise_bound(&self, bound: i64, proof: Proof) {
        let mut best = self.best();
        if bound > self.bound() {
            best.proof = proof;
            self.bound.store(bound, Relaxed);
            self.announce();
        }
    }

    /// Records that an exhausted search found nothing within `target`.
    pub fn refute(&self, target: i64) {
        self.raise_bound(target + 1, Proof::Search);
    }

    fn announce(&self) {
        if self.height() <= self.lowest_target() || self.bound() > self.highest_target() {
            self.settled.store(true, Relaxed);
        }
        if let Some(observer) = &self.options.observer {
            let slots = |height| self.scale.makespan_in_slots(height);
            observer(Progress {
                lower_bound: slots(self.bound()),
                makespan: slots(self.height().max(self.height_elsewhere)),
            });
        }
    }
}
