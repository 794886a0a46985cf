use std::process::ExitCode;

/// How a command ends, from best to worst. Of several results, the worst counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Done,
    Undecided,
    BadInput,
    Wrong,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Done => 0,
            Exit::Wrong => 1,
            Exit::BadInput => 2,
            Exit::Undecided => 3,
        })
    }
}
