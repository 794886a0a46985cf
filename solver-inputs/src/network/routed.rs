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
    /// Lines for the user that tell the direction, the units, and each thing that was assumed or left out. A line
    /// starts with [`WARNING`](crate::WARNING) if the instance may not be the problem that the user meant.
    pub notes: Vec<String>,
    /// The whole network. It is `None` only for an instance that was routed already, and does not show its network.
    pub map: Option<Map>,
    /// Data that the instance may keep as its `meta`, so that its results can be written with the names that its input
    /// files use.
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
