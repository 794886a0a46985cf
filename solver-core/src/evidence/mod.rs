//! What backs a lower bound, and its checkers. They use integers only, and no code of any search.

pub(crate) mod allowance;
pub(crate) mod case;
mod certificate;
mod cnf;
mod counting;
pub(crate) mod formula;
mod lrat;
mod proof;
pub(crate) mod proof_file;
mod units;
mod weights;

pub use allowance::CHECK_TIME_LIMIT;
pub(crate) use certificate::distinct_indices;
pub use certificate::{Certificate, Evidence};
pub use cnf::Cnf;
pub use proof::{ClauseProof, Proved, check_proof, check_proof_within, extract_clause_proof};
pub use weights::{Resource, Rounding, Weighted};
