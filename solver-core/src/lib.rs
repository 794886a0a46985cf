//! Exact offline spectrum assignment for elastic optical networks.
//!
//! Each [`Demand`] needs the same adjacent slots on all links of its route, which is fixed, one of a
//! list, or any path of a [`Topology`]. [`solve`] minimises the highest slot in use, or under other
//! [`Conditions`] a cost such as what is blocked. It returns an [`Outcome`], which
//! has passed the independent checker, and holds a proved lower bound with a [`Certificate`]. Where
//! the certificate cannot back the bound by itself, [`prove`] makes a proof for [`check_proof`]. The
//! [`network`] module makes instances from topologies and traffic.
//!
//! ```
//! use solver_core::{Conditions, Demand, Instance, Method, Options, Status, solve};
//!
//! // Three demands that conflict in pairs, though no link carries more than two.
//! let demands = vec![
//!     Demand::new("a", 2, ["x", "y"]),
//!     Demand::new("b", 3, ["y", "z"]),
//!     Demand::new("c", 4, ["z", "x"]),
//! ];
//! let outcome = solve(&Instance::under(demands, Conditions::default())?, Method::Auto, &Options::default())?;
//! assert_eq!((outcome.status, outcome.makespan, outcome.load_bound), (Status::Optimal, Some(9), 7));
//! assert_eq!(outcome.certificate.kind(), "clique");
//! # Ok::<(), solver_core::Error>(())
//! ```

mod method;
pub mod network;
mod search;

pub use method::Method;
pub use search::{Proof, find_core, fractional_load_bound, prove, solve};
pub use solver_check::{
    Answer, Bound, CHECK_TIME_LIMIT, Certificate, Choice, Claim, ClauseProof, Cnf, Conditions, Demand, Error, Evidence,
    Figures, INSTANCE_VERSION, Instance, MAX_DEMANDS, MAX_SLOTS, Message, Meta, Mode, Name, Now, Objective, Occupied,
    Options, Outcome, Progress, Proved, Resource, ResultFile, Rounding, Route, Rule, Served, Setting, SettingValue,
    Span, Start, Status, Strategy, StrategyStats, Topology, Violation, Weighted, Window, check_proof,
    check_proof_within, check_solution, extract_clause_proof,
};
#[allow(deprecated, reason = "released programs call them")]
pub use solver_check::{check_allocation, check_routes, check_served};
pub use solver_inputs::{MAX_FILE_BYTES, Text};
