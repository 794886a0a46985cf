//! The verdicts on an outside solver's result.

use crate::exit::Exit;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Optimal,
    /// It rightly says that there is no allocation.
    Infeasible,
    AboveOptimum,
    /// Valid, where we have no optimum to compare with.
    Valid,
    /// It claims a bound that we can neither confirm nor refute.
    Undecided,
    TimeOut,
    InvalidAllocation,
    FalseOptimal,
    FalseBound,
    /// Its own figures contradict each other or the instance.
    Inconsistent,
    Crash,
    UnreadableOutput,
    /// Its valid allocation is under our bound, so the fault is ours.
    BeatsOurBound,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::AboveOptimum => "above-optimum",
            Self::Valid => "valid",
            Self::Undecided => "undecided",
            Self::TimeOut => "time-out",
            Self::InvalidAllocation => "invalid-allocation",
            Self::FalseOptimal => "false-optimal",
            Self::FalseBound => "false-bound",
            Self::Inconsistent => "inconsistent",
            Self::Crash => "crash",
            Self::UnreadableOutput => "unreadable-output",
            Self::BeatsOurBound => "beats-our-bound",
        }
    }

    pub fn exit(self) -> Exit {
        match self {
            Self::Optimal | Self::Infeasible | Self::AboveOptimum | Self::Valid => Exit::Done,
            Self::Undecided | Self::TimeOut => Exit::Undecided,
            _ => Exit::Wrong,
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
