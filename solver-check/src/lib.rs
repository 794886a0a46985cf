//! All that one must trust in order to believe an answer of Slotproof.
//!
//! An [`Instance`] states the problem. [`check_solution`] checks an allocation of it, and [`Certificate::check`] and
//! [`check_proof`] check that none is better. Nothing here searches, and nothing reads any file but Slotproof's own.
//!
//! ```
//! use solver_check::{Certificate, Conditions, Demand, Instance, check_solution};
//!
//! let demands = vec![Demand::new("a", 2, ["x", "y"]), Demand::new("b", 3, ["y"])];
//! let instance = Instance::under(demands, Conditions::default())?;
//! assert_eq!(check_solution(&instance, &[], &[3, 0])?.makespan, 5);
//!
//! let certificate = Certificate::Link { link: "y".into() };
//! assert!(certificate.check(&instance, 5).is_ok());
//! assert!(certificate.check(&instance, 6).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The brute force is shared with the tests of other crates, and names this one as they do.
#[cfg(test)]
extern crate self as solver_check;

mod bound;
mod check;
mod deprecated;
mod error;
mod evidence;
mod format;
mod instance;
mod message;
mod meta;
mod name;
mod numbers;
mod run;
#[cfg(test)]
mod testing;
mod violation;

pub use bound::Bound;
pub use check::{Figures, Served, check_solution};
#[allow(deprecated, reason = "released programs call them")]
pub use deprecated::{check_allocation, check_routes, check_served};
pub use error::Error;
pub use evidence::{
    CHECK_TIME_LIMIT, Certificate, ClauseProof, Cnf, Evidence, Proved, Resource, Rounding, Span, Weighted, check_proof,
    check_proof_within, extract_clause_proof,
};
pub use format::{Claim, INSTANCE_VERSION, ResultFile};
pub use instance::{Choice, Conditions, Demand, Instance, Mode, Now, Objective, Occupied, Route, Topology, Window};
pub use message::{Message, Setting, SettingValue};
pub use meta::Meta;
pub use name::Name;
pub use numbers::{MAX_DEMANDS, MAX_SLOTS};
pub use run::{Answer, Options, Outcome, Progress, Rule, Start, Status, Strategy, StrategyStats};
pub use violation::Violation;

/// What the other crates of Slotproof need in order to read files and to write evidence. Like each other hidden item,
/// it is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::Result;
    pub use crate::evidence::case::{Case, Statement};
    pub use crate::evidence::proof_file::{Header, ProofLine};
    pub use crate::evidence::{Allowance, check_pins, formula, formula_too_large};
    pub use crate::format::json::parse as parse_json;
    pub use crate::format::{Stated, StatedRow};
    pub use crate::instance::Home;
    pub use crate::message::{Draft, setting};
    pub use crate::numbers::whole_float;
    pub use crate::run::{Rules, Suggestion};
}
