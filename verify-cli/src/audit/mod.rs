//! The audit of one result.

mod core;
mod distance;
mod findings;

pub(crate) use findings::Requirement;
pub use findings::{Audit, Auditing, Backing, Finding};
