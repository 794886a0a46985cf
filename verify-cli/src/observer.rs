//! How long work tells its caller what it is doing.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

/// Hears notes and progress, from any thread. `()` hears nothing.
pub trait Observer: Sync {
    /// A line for the user. One that starts with [`WARNING`](solver_core::network::WARNING) may mean a wrong problem.
    fn note(&self, _line: &str) {}

    /// Work on `total` items begins, if their number is known, with `done` of them there already.
    fn begin(&self, _done: u64, _total: Option<u64>) {}

    /// What is being worked on.
    fn status(&self, _line: &str) {}

    /// One more item is done.
    fn advance(&self) {}

    /// So many demands of one instance have their routes. It is called for each, and a break ends the routing.
    fn routing(&self, _done: usize, _total: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}

/// Keeps the notes.
impl Observer for Mutex<Vec<String>> {
    fn note(&self, line: &str) {
        self.lock().unwrap_or_else(PoisonError::into_inner).push(line.into());
    }
}
