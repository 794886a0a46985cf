//! What routing comes to.

use super::Map;
use crate::notes::Notes;
use solver_check::{Instance, Message, Meta};

/// An instance, and an account of how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed {
    /// The routed demands.
    pub instance: Instance,
    /// Direction, units, and each thing that was assumed or left out, as lines for the user.
    /// One that may mean a wrong problem starts with [`WARNING`](crate::WARNING).
    pub notes: Vec<String>,
    /// The whole network. It is `None` only for an instance that was routed already, and does not show its network.
    pub map: Option<Map>,
    /// What the instance may keep as its `meta`, so that its results can be written in the words of its files.
    #[doc(hidden)]
    pub provenance: Option<Meta>,
    account: Notes,
}

impl Routed {
    pub(super) fn new(instance: Instance, account: Notes, map: Option<Map>) -> Self {
        Self { instance, notes: account.lines(), map, provenance: None, account }
    }

    /// The [`notes`](Self::notes) as they were made, with the settings that they name kept apart.
    pub fn messages(&self) -> &[Message] {
        &self.account.0
    }
}
