//! Makes a failing instance as small as it can be while it still fails.

use anyhow::Result;
use solver_core::{Demand, Instance, Name, Route, Topology};

/// Stops when no demand, route, link or guard slot can go and no width can fall without the failure going too.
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

/// Each instance that is one step simpler, boldest steps first. No step gives a demand a choice that it did not have.
fn simpler(instance: &Instance) -> Vec<Instance> {
    let (demands, guard_slots) = (instance.demands(), instance.guard_slots());
    let mut simpler = Vec::new();
    // `change` gets each demand's routes: one if it is fixed, and one without links if it is free.
    let mut add = |guard_slots: u64, lost: Option<&Name>, change: &dyn Fn(usize, &mut Vec<Route>)| {
        let changed = demands.iter().enumerate().filter_map(|(d, demand)| {
            let mut routes = routes_of(demand);
            change(d, &mut routes);
            routes.iter_mut().for_each(|route| route.links.retain(|link| Some(link) != lost));
            routes.retain(|route| demand.is_free() || !route.links.is_empty());
            let (mut changed, first) = (demand.clone(), routes.first()?.clone());
            if demand.routes.is_empty() {
                (changed.slots, changed.links) = (first.slots, first.links);
            } else {
                changed.routes = routes;
            }
            Some(changed)
        });
        let without = |topology: &Topology| {
            Topology::new(topology.directed, topology.links.iter().filter(|link| Some(&link[0]) != lost).cloned())
        };
        let made = Instance::on_topology(changed.collect(), guard_slots, instance.topology().map(without));
        // No demands at all is valid, but tells nobody anything.
        simpler.extend(made.ok().filter(|instance| !instance.demands().is_empty()));
    };
    lower_numbers(0, guard_slots).into_iter().for_each(|fewer| add(fewer, None, &|_, _| {}));
    for d in 0..demands.len() {
        add(guard_slots, None, &|index, routes| routes.retain(|_| index != d));
    }
    instance.links().iter().for_each(|link| add(guard_slots, Some(link), &|_, _| {}));
    if demands.iter().flat_map(routes_of).any(|route| route.slots > 1) {
        add(guard_slots, None, &|_, routes| routes.iter_mut().for_each(|route| route.slots = 1));
        add(guard_slots, None, &|_, routes| routes.iter_mut().for_each(|route| route.slots = route.slots.div_ceil(2)));
    }
    for (d, routes) in demands.iter().map(routes_of).enumerate() {
        let mut add = |change: &dyn Fn(&mut Vec<Route>)| {
            add(guard_slots, None, &|index, routes| {
                if index == d {
                    change(routes)
                }
            })
        };
        for (k, Route { links, slots, .. }) in routes.iter().enumerate() {
            (routes.len() > 1).then(|| add(&|routes| drop(routes.remove(k))));
            (0..links.len()).filter(|_| links.len() > 1).for_each(|at| add(&|routes| drop(routes[k].links.remove(at))));
            for narrower in lower_numbers(1, *slots) {
                add(&|routes| routes[k].slots = narrower);
            }
        }
    }
    simpler
}

/// Numbers from `least` to just under `present`, ascending: all if they are few, and else in halving steps.
fn lower_numbers(least: u64, present: u64) -> Vec<u64> {
    const FEW: u64 = 32;
    let mut numbers = Vec::new();
    let mut distance = present - least;
    while distance > 0 {
        numbers.push(present - distance);
        distance = if present - least > FEW { distance / 2 } else { distance - 1 };
    }
    numbers
}

fn routes_of(demand: &Demand) -> Vec<Route> {
    if demand.routes.is_empty() { vec![Route::new(demand.slots, demand.links.clone())] } else { demand.routes.clone() }
}
