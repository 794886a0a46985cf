//! What any method is given, and what it must give back.

mod options;
mod outcome;
mod strategy;

pub use options::{Options, Progress, Rule, Rules, Start, Suggestion};
pub use outcome::{Answer, Outcome, Status};
pub use strategy::{Strategy, StrategyStats};
