//! What routing comes to.

use super::Map;
use solver_check::Instance;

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
}
