//! What backs a lower bound, and its checkers. They use integers only, and no code of any search.

mod allowance;
mod band;
#[doc(hidden)]
pub(crate) mod case;
mod certificate;
mod clashes;
mod cnf;
mod counting;
#[doc(hidden)]
pub mod formula;
mod lrat;
mod metered;
mod orders;

mod paths;
mod pins;
mod pricing;
mod proof;
#[doc(hidden)]
pub(crate) mod proof_file;
mod route;
mod units;
mod weighted;
mod weights;

pub use allowance::{Allowance, CHECK_TIME_LIMIT};
pub use certificate::{Certificate, Evidence};
pub use cnf::{Cnf, formula_too_large};
pub use pins::check_pins;
pub use proof::{ClauseProof, Proved, check_proof, check_proof_within, extract_clause_proof};
pub use weighted::{Resource, Rounding, Span, Weighted};
