//! A route as the evidence counts it.

use super::metered::Metered;

/// A route that a demand lists. Being blocked is one too, with no links.
#[derive(Clone)]
pub(super) struct ListedRoute<'a> {
    pub slots: u64,
    pub size: u64,
    /// In the unit of costs.
    pub cost: u64,
    pub links: Metered<'a, usize>,
}
