//! Why a step failed.

use crate::{Message, Violation, message};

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
        /// The same with its settings.
        #[doc(hidden)]
        worded: Message,
    },
    /// A demand cannot be given a route or a width.
    #[error("demand {demand}: {cause}")]
    #[non_exhaustive]
    Route {
        /// The demand's id and end nodes.
        demand: String,
        /// What stands in the way.
        cause: String,
        /// The same with its settings.
        #[doc(hidden)]
        worded: Message,
    },
    /// Occupied slots do not fit the network or the band.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Occupied {
        /// Where their file states them.
        place: String,
        /// What is wrong there.
        cause: String,
        /// The same with its settings.
        #[doc(hidden)]
        worded: Message,
    },
    /// Candidate routes do not fit the network.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Candidates {
        /// Where their file states them.
        place: String,
        /// What is wrong there.
        cause: String,
        /// The same with its settings.
        #[doc(hidden)]
        worded: Message,
    },
    /// A live lightpath does not fit the network or its demand.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Live {
        /// Where its file states it.
        place: String,
        /// What is wrong there.
        cause: String,
        /// The same with its settings.
        #[doc(hidden)]
        worded: Message,
    },
    /// The options contradict each other or the input.
    #[error("{0}")]
    Options(String),
    /// Like [`Options`](Self::Options), where the message names the settings at fault.
    #[error("{0}")]
    Settings(Message),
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
    /// Returns the error's text as a [`Message`], so that a front end can write the names of settings in its own way.
    pub fn message(&self) -> Message {
        match self {
            Self::Input { place, worded, .. }
            | Self::Occupied { place, worded, .. }
            | Self::Live { place, worded, .. }
            | Self::Candidates { place, worded, .. } => message!("{place}: {}", worded.clone()),
            Self::Route { demand, worded, .. } => message!("demand {demand}: {}", worded.clone()),
            Self::Settings(message) => message.clone(),
            other => other.to_string().into(),
        }
    }

    #[doc(hidden)]
    pub fn input(place: impl ToString, cause: impl Into<Message>) -> Self {
        let worded = cause.into();
        Self::Input { place: place.to_string(), cause: worded.to_string(), worded }
    }

    pub(crate) fn in_demand(index: usize, id: &crate::Name, cause: impl Into<Message>) -> Self {
        Self::input(format!("demands[{index}] (id \"{id}\")"), cause)
    }

    pub(crate) fn newer_version(found: u64, known: u64) -> Self {
        Self::input("version", format!("version {found} is newer than this release reads ({known}): upgrade"))
    }

    #[doc(hidden)]
    pub fn in_route(demand: String, cause: impl Into<Message>) -> Self {
        let worded = cause.into();
        Self::Route { demand, cause: worded.to_string(), worded }
    }

    #[doc(hidden)]
    pub fn in_occupied(place: String, cause: impl Into<Message>) -> Self {
        let worded = cause.into();
        Self::Occupied { place, cause: worded.to_string(), worded }
    }

    #[doc(hidden)]
    pub fn in_candidates(place: String, cause: impl Into<Message>) -> Self {
        let worded = cause.into();
        Self::Candidates { place, cause: worded.to_string(), worded }
    }

    #[doc(hidden)]
    pub fn in_live(place: String, cause: impl Into<Message>) -> Self {
        let worded = cause.into();
        Self::Live { place, cause: worded.to_string(), worded }
    }

    #[doc(hidden)]
    pub fn at_line(line: usize, cause: impl Into<Message>) -> Self {
        Self::input(format!("line {line}"), cause)
    }
}

/// The result of a step that can fail with an [`Error`](enum@Error).
pub type Result<T> = std::result::Result<T, Error>;
