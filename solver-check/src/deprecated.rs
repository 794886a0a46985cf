//! The released twins of the one way to read, to build and to check an instance.

use crate::error::Result;
use crate::{Choice, Claim, Conditions, Demand, Instance, Served, Topology, Violation, check_solution};
use std::borrow::Cow;

type Checked<T> = std::result::Result<T, Violation>;

impl Instance {
    /// Validates fixed and listed `demands`. Neighbours on a link keep `guard_slots` free slots between them.
    #[deprecated(note = "use `Instance::under`")]
    pub fn new(demands: Vec<Demand>, guard_slots: u64) -> Result<Self> {
        Self::under(demands, Conditions { guard_slots, ..Conditions::default() })
    }

    /// Validates `demands` on a topology, and refuses a free demand whose ends no path joins.
    #[deprecated(note = "use `Instance::under`")]
    pub fn on_topology(demands: Vec<Demand>, guard_slots: u64, topology: Option<Topology>) -> Result<Self> {
        Self::under(demands, Conditions { guard_slots, topology, ..Conditions::default() })?.without_cut_off()
    }

    /// Reads an instance file of version 1, whose routes are all fixed.
    #[deprecated(note = "use `Instance::from_json_up_to`")]
    pub fn from_json(text: &str) -> Result<Self> {
        Self::from_json_up_to(text, 1)
    }

    /// Reads an instance file of version 1 or 2.
    #[deprecated(note = "use `Instance::from_json_up_to`")]
    pub fn from_json_with_choices(text: &str) -> Result<Self> {
        Self::from_json_up_to(text, 2)
    }
}

impl Claim {
    /// Checks the allocation, if there is one, and returns its makespan.
    #[deprecated(note = "use `Claim::check_solution`")]
    pub fn check_allocation(&self, instance: &Instance) -> Checked<Option<u64>> {
        Ok(self.check_solution(instance)?.map(|figures| figures.makespan))
    }
}

/// Checks one start for each demand of an instance without choices, and returns the makespan.
#[deprecated(note = "use `check_solution`")]
pub fn check_allocation(instance: &Instance, starts: &[u64]) -> Checked<u64> {
    Ok(check_solution(instance, &[], starts)?.makespan)
}

/// Checks one choice for each demand, and fixes those routes.
#[deprecated(note = "use `Served::of`")]
pub fn check_served<'a>(instance: &'a Instance, choices: &[Choice]) -> Checked<Served<'a>> {
    Served::of(instance, choices)
}

/// Returns the instance with these routes fixed, and refuses to block a demand.
#[deprecated(note = "use `Served::of`")]
pub fn check_routes<'a>(instance: &'a Instance, choices: &[Choice]) -> Checked<Cow<'a, Instance>> {
    match instance.demands().iter().zip(choices).find(|(_, choice)| **choice == Choice::Blocked) {
        Some((demand, _)) => Err(Violation::Blocked(demand.id.clone())),
        None => Ok(Served::of(instance, choices)?.instance),
    }
}
