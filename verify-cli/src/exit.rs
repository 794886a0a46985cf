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
    pub fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Wrong => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}
