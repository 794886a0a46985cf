//! Why a step failed.

use crate::Violation;

/// Why a step failed. The caller knows which file it read, and adds its name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes could not be read.
    #[error("cannot read")]
    Read(#[from] std::io::Error),
    /// The input is malformed, or describes something invalid.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Input {
        /// A line, a JSON path or a named item.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// A demand cannot be given a route or a width.
    #[error("demand {demand}: {cause}")]
    #[non_exhaustive]
    Route {
        /// The demand's id and end nodes.
        demand: String,
        /// What stands in the way.
        cause: String,
    },
    /// Occupied slots do not fit the network or the band.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Occupied {
        /// Where their file states them.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// Candidate routes do not fit the network.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Candidates {
        /// Where their file states them.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// The options contradict each other or the input.
    #[error("{0}")]
    Options(String),
    /// The instance is too large for this method or format. Nothing was built.
    #[error("{0}")]
    TooLarge(String),
    /// A proof file does not show what it says.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Proof {
        /// The line that fails, counted from 1.
        line: usize,
        /// Why it does.
        cause: String,
    },
    /// Checking a proof file reached a limit or was interrupted. The proof may still hold.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Undecided {
        /// The line that was being checked, counted from 1.
        line: usize,
        /// What stopped it.
        cause: String,
        /// The bound that the file sets out to prove.
        claimed: u64,
    },
    /// The caller asked for routing to stop.
    #[error("interrupted")]
    Interrupted,
    /// A method's answer failed the checker. This is a bug in the method.
    #[error("the checker rejected the answer of {method}: {violation}")]
    #[non_exhaustive]
    Rejected {
        /// The method that answered.
        method: String,
        /// What the checker found.
        violation: Violation,
    },
}

impl Error {
    #[doc(hidden)]
    pub fn input(place: impl ToString, cause: impl ToString) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn in_demand(index: usize, id: &crate::Name, cause: impl ToString) -> Self {
        Self::input(format!("demands[{index}] (id \"{id}\")"), cause)
    }

    pub(crate) fn newer_version(found: u64, known: u64) -> Self {
        Self::input("version", format!("version {found} is newer than this release reads ({known}): upgrade"))
    }

    #[doc(hidden)]
    pub fn in_route(demand: String, cause: impl ToString) -> Self {
        Self::Route { demand, cause: cause.to_string() }
    }

    #[doc(hidden)]
    pub fn in_occupied(place: String, cause: impl ToString) -> Self {
        Self::Occupied { place, cause: cause.to_string() }
    }

    #[doc(hidden)]
    pub fn in_candidates(place: String, cause: impl ToString) -> Self {
        Self::Candidates { place, cause: cause.to_string() }
    }

    #[doc(hidden)]
    pub fn at_line(line: usize, cause: impl ToString) -> Self {
        Self::input(format!("line {line}"), cause)
    }
}

/// What a step comes to.
pub type Result<T> = std::result::Result<T, Error>;
