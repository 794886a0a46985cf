//! What is proved about the cost of each allocation.

use crate::{Instance, MAX_SLOTS, Objective};

/// A proved limit on the cost of every allocation. Of two bounds, the greater one is the stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No allocation costs less than this.
    AtLeast(u64),
    /// There is no allocation at all.
    Infeasible,
}

impl Bound {
    /// Reads the `number` that a file, or a field such as `lower_bound`, holds for a bound. If the instance has any
    /// allocation, then one costs at most its [ceiling](Instance::ceiling). So a number above the ceiling means that no
    /// allocation exists.
    pub fn from_number(number: u64, instance: &Instance) -> Self {
        if number > instance.ceiling() { Self::Infeasible } else { Self::AtLeast(number) }
    }

    /// Returns the number that stands for this bound in a file.
    pub fn to_number(self, instance: &Instance) -> u64 {
        match self {
            Self::AtLeast(cost) => cost,
            Self::Infeasible => instance.ceiling() + 1,
        }
    }

    /// Returns the bound that follows if every allocation needs at least `slots` slots. Where the cost is a sum, the
    /// bound is 0 unless the band has fewer slots than that, which makes the instance infeasible.
    pub fn from_makespan(slots: u64, instance: &Instance) -> Self {
        if slots > instance.conditions().band.unwrap_or(MAX_SLOTS) {
            Self::Infeasible
        } else if instance.objective() == Objective::Makespan {
            Self::from_number(slots, instance)
        } else {
            Self::AtLeast(0)
        }
    }

    /// Whether it shows that no allocation costs `cost` or less.
    pub fn refutes(self, cost: u64) -> bool {
        self > Self::AtLeast(cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fixed, instance, with};
    use serde_json::json;

    #[test]
    fn only_a_number_above_the_ceiling_says_that_there_is_no_allocation() {
        let banded = instance(with(fixed(&[(2, "x")]), json!({"band": 5})));
        assert_eq!([5, 6].map(|number| Bound::from_number(number, &banded)), [Bound::AtLeast(5), Bound::Infeasible]);
        assert_eq!([Bound::AtLeast(5), Bound::Infeasible].map(|bound| bound.to_number(&banded)), [5, 6]);
    }

    #[test]
    fn under_a_sum_a_makespan_shows_only_whether_the_band_is_too_small() {
        let by_hops = instance(with(fixed(&[(2, "xy")]), json!({"band": 5, "objective": "hops"})));
        assert_eq!([5, 6].map(|slots| Bound::from_makespan(slots, &by_hops)), [Bound::AtLeast(0), Bound::Infeasible]);
    }

    #[test]
    fn a_bound_refutes_only_what_is_under_it() {
        assert_eq!([3, 4].map(|cost| Bound::AtLeast(4).refutes(cost)), [true, false]);
        assert!(Bound::Infeasible.refutes(u64::MAX));
    }
}
