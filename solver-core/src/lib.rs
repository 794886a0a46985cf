//! x
mod certificate;
mod check;
mod error;
mod format;
mod instance;
mod name;
pub mod network;
mod options;
mod outcome;
mod random;
mod read;
mod search;

pub use certificate::{Certificate, Evidence};
pub use check::{Violation, check_allocation};
pub use error::Error;
pub use format::{Claim, MAX_FILE_BYTES, Meta, ResultFile, Text};
pub use instance::{Demand, Instance, MAX_DEMANDS, MAX_SLOTS};
pub use name::Name;
pub use options::{Method, Options, Progress, Rule};
pub use outcome::{Answer, Outcome, Status};
pub use search::{find_core, solve};
