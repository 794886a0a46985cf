//! When checking must stop. A few kilobytes of evidence can ask for hours of it.

use crate::{Options, Violation};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// The time that checking gets where the caller sets no limit.
pub const CHECK_TIME_LIMIT: Duration = Duration::from_secs(300);
/// Steps between two looks at the clock: about a millisecond, so that small evidence is checked under any limit.
const POLL_INTERVAL: u64 = 1_000_000;

/// Why evidence was not confirmed.
#[derive(Debug)]
pub enum Unconfirmed {
    Wrong(Violation),
    /// A limit was reached. The evidence may still be true.
    Undecided(String),
}

impl Unconfirmed {
    pub fn bad(cause: impl ToString) -> Self {
        Self::Wrong(Violation::BadCertificate(cause.to_string()))
    }

    pub fn false_step(cause: impl ToString) -> Self {
        Self::Wrong(Violation::BadProof(cause.to_string()))
    }

    pub fn beyond_limit(cause: impl std::fmt::Display) -> Self {
        Self::Undecided(format!("it is beyond the checker's limits: {cause}"))
    }
}

impl From<Violation> for Unconfirmed {
    fn from(violation: Violation) -> Self {
        Self::Wrong(violation)
    }
}

pub type Checked<T> = Result<T, Unconfirmed>;

/// The time limit and the interrupt flag of one check.
///
/// A list that the evidence controls is a `Metered`, which charges each pass over it. Each
/// line of a proof is charged for a pass over the whole instance, and a formula for each clause that it may have.
pub struct Allowance {
    options: Options,
    deadline: Option<Instant>,
    steps_since_poll: Cell<u64>,
}

impl Allowance {
    /// It begins now.
    pub fn new(options: &Options) -> Self {
        let deadline = Instant::now().checked_add(options.time_limit);
        Self { options: options.clone(), deadline, steps_since_poll: Cell::new(0) }
    }

    /// Counts `steps` of about a nanosecond each, and fails from the moment that it is time to stop.
    pub fn spend(&self, steps: usize) -> Checked<()> {
        let steps = self.steps_since_poll.get().saturating_add(steps as u64);
        self.steps_since_poll.set(steps);
        if steps < POLL_INTERVAL {
            return Ok(());
        }
        if self.options.interrupted() {
            return Err(Unconfirmed::Undecided("the check was interrupted".into()));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Unconfirmed::Undecided("the check ran out of time".into()));
        }
        self.steps_since_poll.set(0);
        Ok(())
    }
}

impl Default for Allowance {
    fn default() -> Self {
        let mut options = Options::default();
        options.time_limit = CHECK_TIME_LIMIT;
        Self::new(&options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;

    #[test]
    fn once_it_is_time_to_stop_each_charge_fails() {
        let mut out_of_time = Options::default();
        out_of_time.time_limit = Duration::ZERO;
        let mut interrupted = Options::default();
        interrupted.interrupt = Some(Arc::new(true.into()));
        for options in [out_of_time, interrupted] {
            let allowance = Allowance::new(&options);
            assert!(allowance.spend(1_000).is_ok());
            assert!(matches!(allowance.spend(POLL_INTERVAL as usize), Err(Unconfirmed::Undecided(_))));
            assert!(allowance.spend(0).is_err());
        }
        assert!(Allowance::default().spend(usize::MAX).is_ok());
    }
}
