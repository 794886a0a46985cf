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
    /// The options contradict each other or the input.
    #[error("{0}")]
    Options(String),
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
    pub(crate) fn input(place: impl ToString, cause: impl ToString) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn at_line(line: usize, cause: impl ToString) -> Self {
        Self::input(format!("line {line}"), cause)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
