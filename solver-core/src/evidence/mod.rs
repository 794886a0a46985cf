//! What backs a lower bound, and its checkers. They use integers only, and no code of any search.

mod allowance;
mod band;
pub(crate) mod case;
mod certificate;
mod cnf;
mod counting;
pub(crate) mod formula;
mod lrat;
mod paths;
mod proof;
pub(crate) mod proof_file;
mod tariff;
mod units;
mod weights;

pub(crate) use allowance::Allowance;
pub use allowance::CHECK_TIME_LIMIT;
pub use certificate::{Certificate, Evidence};
pub(crate) use certificate::{bound_from_makespan, distinct_indices};
pub use cnf::Cnf;
pub use proof::{ClauseProof, Proved, check_proof, check_proof_within, extract_clause_proof};
pub use weights::{Resource, Rounding, Weighted};

/// The bound that evidence gives where there is no allocation at all.
const IMPOSSIBLE: u64 = u64::MAX;
