//! What any method is given, and what it must give back.

mod options;
mod outcome;

pub use options::{Options, Progress, Rule, Rules, Start, Suggestion};
pub use outcome::{Answer, Outcome, Status};
