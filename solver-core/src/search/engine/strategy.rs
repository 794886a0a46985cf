//! What the portfolio asks of a strategy.

use super::budget::Budget;
use super::incumbent::Incumbent;

/// A strategy at work on one thread. It improves the incumbent or its bound, and can be paused.
pub(crate) trait Searcher {
    /// Works until it has posted something or the budget reaches about `end`. One that has nothing to do spends nothing.
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64);

    /// How many times its steps count against its share, from what it has seen of the instance.
    fn handicap(&self) -> u64 {
        1
    }
}

/// Which targets an exact strategy asks about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Those at the bound, where most optima are and pruning is strongest.
    Bound,
    /// Those between the bound and the incumbent, where an allocation is easier to find.
    Between,
}

/// 1, 1, 2, 1, 1, 2, 4, …: the lengths of runs between restarts. They grow without bound, so some run is long enough.
pub(crate) fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
