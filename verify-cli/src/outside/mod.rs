//! Someone else's solver: running it, and judging what it prints.

mod command;
mod judgement;
mod process;
mod reply;
mod verdict;

pub use command::Command;
pub use judgement::Judgement;
pub use reply::Reply;
pub use verdict::Verdict;

use anyhow::Result;
use solver_core::{Instance, Options};

/// A solver to test.
pub trait Solver: Sync {
    /// Fails only if the solver cannot be started. Any fault of its own is in the reply.
    fn run(&self, instance: &Instance, options: &Options) -> Result<Reply>;

    /// What it is, for a report.
    fn describe(&self) -> String;
}
