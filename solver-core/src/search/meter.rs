use crate::Options;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Steps between two looks at the clock: about 50 µs.
const POLL_INTERVAL: u64 = 50_000;

/// One thread's stop condition. It counts steps of about a nanosecond each, and the searches
/// schedule themselves by that count and never by the clock, which makes them repeatable.
#[derive(Clone, Debug)]
pub(crate) struct Meter<'a> {
    deadline: Option<Instant>,
    work_limit: u64,
    interrupt: Option<&'a AtomicBool>,
    settled: Option<&'a AtomicBool>,
    work: u64,
    next_poll: u64,
    stopped: bool,
}

impl<'a> Meter<'a> {
    pub fn new(options: &'a Options, began: Instant) -> Self {
        Self {
            deadline: began.checked_add(options.time_limit),
            work_limit: options.work_limit.unwrap_or(u64::MAX),
            interrupt: options.interrupt.as_deref(),
            ..Self::unlimited()
        }
    }

    pub fn unlimited() -> Self {
        Self {
            deadline: None,
            work_limit: u64::MAX,
            interrupt: None,
            settled: None,
            work: 0,
            next_poll: POLL_INTERVAL,
            stopped: false,
        }
    }

    /// A copy that also stops once another thread has settled the question.
    pub fn until<'b>(&self, settled: &'b AtomicBool) -> Meter<'b>
    where
        'a: 'b,
    {
        Meter { settled: Some(settled), ..self.clone() }
    }

    /// A copy that stops only by the clock, a little late: for work that any answer needs.
    pub fn with_grace(&self, grace: Duration) -> Self {
        Self { deadline: self.deadline.and_then(|deadline| deadline.checked_add(grace)), ..Self::unlimited() }
    }

    /// A copy that also stops after `steps` more steps.
    pub fn slice(&self, steps: u64) -> Self {
        Self { work_limit: self.work_limit.min(self.work.saturating_add(steps)), ..self.clone() }
    }

    /// Takes over the count of a copy.
    pub fn catch_up(&mut self, copy: &Meter) {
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
            self.stopped = self.work >= self.work_limit
                || [self.interrupt, self.settled].into_iter().flatten().any(|flag| flag.load(Ordering::Relaxed))
                || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        }
        self.stopped
    }

    /// Whether work may go on in a slice that ends at the count `end`.
    pub fn within(&mut self, end: u64) -> bool {
        self.work < end && !self.stopped()
    }
}
