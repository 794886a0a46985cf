//! How well a piece of work went.

/// How a command ends, from best to worst. Of several results, the worst counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Done,
    Undecided,
    BadInput,
    Wrong,
}

impl Exit {
    /// How work ends that has failed with `error`.
    pub fn after(error: &anyhow::Error) -> Self {
        match error.downcast_ref() {
            Some(solver_core::Error::Rejected { .. }) => Self::Wrong,
            Some(solver_core::Error::Interrupted) => Self::Undecided,
            _ => Self::BadInput,
        }
    }

    pub fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Wrong => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}
