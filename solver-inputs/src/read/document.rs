//! What a file holds.

use super::Format;
use crate::network::{Network, Traffic};
use crate::notes::Notes;
use solver_check::{Instance, Message};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The format in which it was read.
    pub format: Format,
    /// Its network.
    pub network: Option<Network>,
    /// Its demands, if they still need routes.
    pub traffic: Option<Traffic>,
    /// Its demands, if they are routed already.
    pub instance: Option<Instance>,
    /// Lines for the user that tell each thing that was assumed or passed over. A line starts with
    /// [`WARNING`](crate::WARNING) if the file may not have been read as the user meant.
    pub notes: Vec<String>,
    pub(crate) account: Notes,
}

impl Document {
    pub(super) fn empty(format: Format) -> Self {
        Self { format, network: None, traffic: None, instance: None, notes: Vec::new(), account: Notes::default() }
    }

    /// The [`notes`](Self::notes) as they were read, with the settings that they name kept apart.
    pub fn messages(&self) -> &[Message] {
        &self.account.0
    }
}
