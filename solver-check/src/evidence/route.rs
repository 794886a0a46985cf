//! A route as the evidence counts it.

use super::metered::Metered;
use super::units::Units;
use super::weighted::Span;
use crate::Window;

/// A route that a demand lists. Being blocked is one too, with no links. So is its home, whose window has no more
/// than its width.
#[derive(Clone)]
pub(super) struct ListedRoute<'a> {
    pub slots: u64,
    pub size: u64,
    /// In the instance's own slots, and in units.
    pub window: Option<Window>,
    pub span: Span,
    /// In the unit of costs.
    pub cost: u64,
    pub links: Metered<'a, usize>,
    pub is_home: bool,
}

impl<'a> ListedRoute<'a> {
    pub fn new(units: Units, links: Metered<'a, usize>, slots: u64, window: Option<Window>, cost: u64) -> Self {
        let size = if links.is_empty() { 0 } else { units.size(slots) };
        Self { slots, size, window, span: units.span(window), cost: cost / units.cost, links, is_home: false }
    }
}
