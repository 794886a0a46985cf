//! What is proved about the cost of each allocation.

use crate::{Instance, MAX_SLOTS, Objective};

/// What is proved about the cost of each allocation. The greater of two bounds says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No allocation costs less than this.
    AtLeast(u64),
    /// There is no allocation at all.
    Infeasible,
}

impl Bound {
    /// The bound that a file, or a field such as `lower_bound`, means by `number`. If the instance has any allocation,
    /// it has one within its [ceiling](Instance::ceiling), so a number above that says that it has none.
    pub fn from_number(number: u64, instance: &Instance) -> Self {
        if number > instance.ceiling() { Self::Infeasible } else { Self::AtLeast(number) }
    }

    /// The number that a file holds for it.
    pub fn to_number(self, instance: &Instance) -> u64 {
        match self {
            Self::AtLeast(cost) => cost,
            Self::Infeasible => instance.ceiling() + 1,
        }
    }

    /// The bound that follows if each allocation needs `slots`. Where the cost is a sum, that shows something only if
    /// the band has fewer.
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
