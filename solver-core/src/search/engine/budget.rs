//! When a search must stop.

use crate::Options;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Steps between two looks at the clock: about 50 µs.
const POLL_INTERVAL: u64 = 50_000;

/// One thread's stop condition. It counts steps of about a nanosecond each, and the searches
/// schedule themselves by that count and never by the clock, which makes them repeatable.
#[derive(Clone, Debug)]
pub(crate) struct Budget<'a> {
    deadline: Option<Instant>,
    work_limit: u64,
    /// For their interrupt flag.
    options: Option<&'a Options>,
    /// Of the question at hand, and of the outermost one that it serves.
    settled: [Option<&'a AtomicBool>; 2],
    work: u64,
    next_poll: u64,
    stopped: bool,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options, began: Instant) -> Self {
        Self {
            deadline: began.checked_add(options.time_limit),
            work_limit: options.work_limit.unwrap_or(u64::MAX),
            options: Some(options),
            ..Self::unlimited()
        }
    }

    pub fn unlimited() -> Self {
        Self {
            deadline: None,
            work_limit: u64::MAX,
            options: None,
            settled: [None; 2],
            work: 0,
            next_poll: POLL_INTERVAL,
            stopped: false,
        }
    }

    /// A copy that also stops once another thread has settled the question.
    pub fn until<'b>(&self, settled: &'b AtomicBool) -> Budget<'b>
    where
        'a: 'b,
    {
        let [inner, outermost] = self.settled;
        Budget { settled: [Some(settled), outermost.or(inner)], ..self.clone() }
    }

    /// A copy that stops only by the clock, a little late: for work that any answer needs.
    pub fn with_grace(&self, grace: Duration) -> Self {
        Self { deadline: self.deadline.and_then(|deadline| deadline.checked_add(grace)), ..Self::unlimited() }
    }

    /// Runs `work` for at most about `steps` steps, and counts them.
    pub fn for_at_most<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut slice = Self { work_limit: self.work_limit.min(self.work.saturating_add(steps)), ..self.clone() };
        let result = work(&mut slice);
        self.catch_up(&slice);
        result
    }

    /// Takes over the count of a copy.
    pub fn catch_up(&mut self, copy: &Budget) {
        self.work = copy.work;
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn spend(&mut self, steps: usize) {
        self.work += steps as u64;
    }

    pub fn stopped(&mut self) -> bool {
        if self.work >= self.next_poll && !self.stopped {
            self.next_poll = self.work + POLL_INTERVAL;
            self.stopped = self.work >= self.work_limit || self.is_told_to_stop();
        }
        self.stopped
    }

    /// Whether the clock or a flag says to stop, whatever the count.
    pub fn is_told_to_stop(&self) -> bool {
        self.settled.into_iter().flatten().any(|flag| flag.load(Ordering::Relaxed))
            || self.options.is_some_and(Options::interrupted)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether work may go on in a slice that ends at the count `end`.
    pub fn within(&mut self, end: u64) -> bool {
        self.work < end && !self.stopped()
    }
}
