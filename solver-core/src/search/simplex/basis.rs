//! The basis, with generalised upper bounding.
//!
//! Each group has a *key* column, which takes the share that its other columns leave. The other columns in the
//! basis are as many as the *tight* rows, and only that square part is inverted. So neither a group nor a row with
//! slack makes it larger.

use super::inverse::Inverse;

/// The place of a row that is not tight, and of a column that is not among the basics.
pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entering {
    Column(usize),
    /// The slack of the tight row at this place.
    Slack(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaving {
    /// The basic column at this place.
    Basic(usize),
    /// The slack of this row.
    Slack(usize),
    KeyOf(usize),
}

/// Which method took the last step. Each keeps only what it needs up to date.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Phase {
    /// The prices are current, and may hold shifts of the costs. The duals have been moved along with them.
    Dual,
    /// The duals are those of the true costs, and the prices are out of date.
    #[default]
    Primal,
}

#[derive(Clone, Default)]
pub(crate) struct Basis {
    pub(super) keys: Vec<u32>,
    /// For each group, how many of its columns are among the basics.
    pub(super) basic_counts: Vec<u32>,
    pub(super) basics: Vec<u32>,
    pub(super) shares: Vec<f64>,
    pub(super) tight: Vec<u32>,
    /// For each column its place among the basics, and for each row its place among the tight ones.
    pub(super) column_places: Vec<u32>,
    pub(super) row_places: Vec<u32>,
    /// Of the tight rows' entries in the basic columns, each less that of its key.
    pub(super) inverse: Inverse,
    /// For each row: what it would have left if each group took its key alone, what it has left, and its dual.
    pub(super) key_slacks: Vec<f64>,
    pub(super) slacks: Vec<f64>,
    pub(super) duals: Vec<f64>,
    /// For each column, its cost and what its entries cost at the duals.
    pub(super) prices: Vec<f64>,
    pub(super) phase: Phase,
    pub(super) pivots: usize,
    /// How often a limit had been changed when the slacks were worked out.
    pub(super) limit_changes: u64,
}

impl Basis {
    pub(super) fn of_keys(keys: Vec<u32>) -> Self {
        Self { keys, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        8 * self.inverse.len() + 12 * self.prices.len() + 28 * self.slacks.len() + 8 * self.keys.len()
    }

    pub(super) fn copying_work(&self) -> usize {
        300 + self.bytes() / 16
    }
}
