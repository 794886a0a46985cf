//! Makes a failing instance as small as it can be while it still fails.

use anyhow::Result;
use solver_core::{Demand, Instance};

/// Stops when no demand, link or guard slot can go and no width can fall without the failure going too.
pub fn shrink(mut instance: Instance, mut fails: impl FnMut(&Instance) -> Result<bool>) -> Result<Instance> {
    // Each pass resumes where the last success was, since what failed before it mostly still does.
    let mut resume_at = 0;
    loop {
        let mut candidates: Vec<_> = simpler(&instance).into_iter().enumerate().collect();
        let pivot = resume_at.min(candidates.len());
        candidates.rotate_left(pivot);
        let mut found = None;
        for (position, candidate) in candidates {
            if fails(&candidate)? {
                found = Some((position, candidate));
                break;
            }
        }
        match found {
            Some(smaller) => (resume_at, instance) = smaller,
            None => return Ok(instance),
        }
    }
}

/// Each instance that is one step simpler, boldest steps first.
fn simpler(instance: &Instance) -> Vec<Instance> {
    let (demands, guard_slots) = (instance.demands(), instance.guard_slots());
    let mut simpler = Vec::new();
    let mut add = |guard_slots: u64, change: &dyn Fn(usize, &mut Demand)| {
        let mut changed = demands.to_vec();
        changed.iter_mut().enumerate().for_each(|(index, demand)| change(index, demand));
        changed.retain(|demand| !demand.links.is_empty());
        // No demands at all is valid, but tells nobody anything.
        simpler.extend(Instance::new(changed, guard_slots).ok().filter(|instance| !instance.demands().is_empty()));
    };
    (0..guard_slots).for_each(|fewer| add(fewer, &|_, _| {}));
    for d in 0..demands.len() {
        add(guard_slots, &|index, demand| demand.links.retain(|_| index != d));
    }
    for link in instance.links() {
        add(guard_slots, &|_, demand| demand.links.retain(|other| other != link));
    }
    if demands.iter().any(|demand| demand.slots > 1) {
        add(guard_slots, &|_, demand| demand.slots = 1);
        add(guard_slots, &|_, demand| demand.slots = demand.slots.div_ceil(2));
    }
    for (d, Demand { links, slots, .. }) in demands.iter().enumerate() {
        for link in links.iter().filter(|_| links.len() > 1) {
            add(guard_slots, &|index, demand| demand.links.retain(|other| index != d || other != link));
        }
        for narrower in 1..*slots {
            add(guard_slots, &|index, demand| demand.slots = if index == d { narrower } else { demand.slots });
        }
    }
    simpler
}
