//! The strategies among which a search divides its time, and what each has done.

use serde::Serialize;

/// A strategy of `auto`, `rsap` or `sat`. Switching one off changes the time, never the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The complete search for fixed routes, which asks whether the lower bound can be met.
    Rsap,
    /// The same search, at heights between the bound and the best allocation.
    RsapBetween,
    /// The same search on a growing part of the demands. [`Rule::Cores`](crate::Rule::Cores) switches it off too.
    Cores,
    /// The bound from a fractional colouring of the conflicts.
    Colouring,
    /// First fit again and again, with the demands that ended too high put earlier.
    Reorder,
    /// A beam search that fills the band from the bottom.
    Beam,
    /// Branch, price and cut over the routes, at the bound.
    Tree,
    /// The same tree with restarts, at costs between the bound and the best allocation.
    TreeBetween,
    /// The same tree with a row for each slot of a broken-up band.
    SlotTree,
    /// A local search over routings, each judged by how nearly it can be packed.
    Rerouting,
    /// A local search that places one demand at a time, and lifts out those in its way.
    Ejection,
    /// The ejection search for free demands that are one slot wide.
    Wavelengths,
    /// A search that gives the demands of each width their own part of the band.
    Strata,
    /// A search that cuts the band into slices, and gives each slice a similar share of the demands.
    Slices,
    /// Clause learning.
    Clauses,
}

impl Strategy {
    /// Each strategy.
    pub const ALL: &[Self] = &[
        Self::Rsap,
        Self::RsapBetween,
        Self::Cores,
        Self::Colouring,
        Self::Reorder,
        Self::Beam,
        Self::Tree,
        Self::TreeBetween,
        Self::SlotTree,
        Self::Rerouting,
        Self::Ejection,
        Self::Wavelengths,
        Self::Strata,
        Self::Slices,
        Self::Clauses,
    ];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rsap => "rsap",
            Self::RsapBetween => "rsap-between",
            Self::Cores => "cores",
            Self::Colouring => "colouring",
            Self::Reorder => "reorder",
            Self::Beam => "beam",
            Self::Tree => "tree",
            Self::TreeBetween => "tree-between",
            Self::SlotTree => "slot-tree",
            Self::Rerouting => "rerouting",
            Self::Ejection => "ejection",
            Self::Wavelengths => "wavelengths",
            Self::Strata => "strata",
            Self::Slices => "slices",
            Self::Clauses => "clauses",
        }
    }
}

/// What one strategy has done in a run, on all threads together. If the strategy starts another search for a smaller
/// question, that search counts as the strategy's own work.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct StrategyStats {
    /// The name of a [`Strategy`], or else `first-fit` or `warm-up`, which come before the strategies.
    pub strategy: &'static str,
    /// Its counted steps, about 10^9 to a second.
    pub steps: u64,
    /// Its time.
    pub seconds: f64,
    /// How often it has raised the lower bound.
    pub bounds: u64,
    /// The last of those bounds.
    pub last_bound: Option<u64>,
    /// How often it has found a better allocation.
    pub allocations: u64,
    /// The cost of the last allocation that the strategy found. It is `None` if that allocation ends above the band.
    pub last_cost: Option<u64>,
}
