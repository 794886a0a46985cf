//! What a verification has put to the test.

use serde::Serialize;
use solver_core::{Demand, Instance};
use std::collections::BTreeMap;
use std::fmt;

/// Something that a solver can get wrong, and whether an instance has it.
type Feature = (&'static str, fn(&Instance) -> bool);

const FEATURES: [Feature; 12] = [
    ("listed routes", |of| any_demand(of, |demand| !demand.routes.is_empty())),
    ("free demands", |of| any_demand(of, Demand::is_free)),
    ("guard slots", |of| of.guard_slots() > 0),
    ("a band", |of| of.conditions().band.is_some()),
    ("occupied slots", |of| !of.conditions().occupied.is_empty()),
    ("pins", |of| any_demand(of, |demand| demand.start.is_some())),
    ("modes", |of| any_demand(of, |demand| !demand.modes.is_empty())),
    ("values", |of| any_demand(of, |demand| demand.value != 1)),
    ("required demands", |of| any_demand(of, |demand| demand.required)),
    ("windows", Instance::has_windows),
    ("prices", |of| any_demand(of, |demand| demand.prices().next().is_some())),
    ("live demands", |of| any_demand(of, |demand| demand.now.is_some())),
];

fn any_demand(instance: &Instance, has: fn(&Demand) -> bool) -> bool {
    instance.demands().iter().any(has)
}

/// How many instances have each objective, and each thing that a solver can get wrong. It displays as a sentence.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Sent {
    /// By the objective's name.
    pub objectives: BTreeMap<&'static str, u64>,
    /// By words such as "guard slots". What no instance has is there too, with 0.
    pub features: BTreeMap<&'static str, u64>,
}

impl Sent {
    pub(super) fn add(&mut self, instance: &Instance) {
        *self.objectives.entry(instance.objective().name()).or_default() += 1;
        for (name, has) in FEATURES {
            *self.features.entry(name).or_default() += u64::from(has(instance));
        }
    }
}

impl fmt::Display for Sent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let objectives = self.objectives.iter().map(|(name, count)| format!("{count} under the objective {name}"));
        f.write_str(&Vec::from_iter(objectives).join(", "))?;
        let counts = FEATURES.iter().filter_map(|&(name, _)| Some((name, *self.features.get(name)?)));
        let (tested, untested): (Vec<_>, Vec<_>) = counts.partition(|&(_, count)| count > 0);
        if !tested.is_empty() {
            write!(
                f,
                "; {}",
                Vec::from_iter(tested.iter().map(|(name, count)| format!("{count} with {name}"))).join(", ")
            )?;
        }
        if !untested.is_empty() {
            write!(f, "; none with {}", Vec::from_iter(untested.iter().map(|&(name, _)| name)).join(", "))?;
        }
        Ok(())
    }
}
