//! Makes a failing instance as small as it can be while it still fails.

use anyhow::Result;
use solver_core::{Choice, Conditions, Demand, Instance, Name, Now, Window};

/// Stops when no demand, route, link, range, window or guard slot can go and no width can fall without the failure going too.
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

/// The instances that are one step simpler than one.
struct Steps<'a> {
    instance: &'a Instance,
    found: Vec<Instance>,
}

/// Boldest steps first. A solver must not be blamed for what it was never meant to take. So no step changes the
/// objective, gives a demand a choice, cuts a demand off from its target, or needs a later version of the format.
fn simpler(instance: &Instance) -> Vec<Instance> {
    let mut steps = Steps { instance, found: Vec::new() };
    for fewer in lower_numbers(0, instance.guard_slots()) {
        steps.add(|_, conditions| conditions.guard_slots = fewer);
    }
    for d in 0..instance.demands().len() {
        steps.add(|demands, _| drop(demands.remove(d)));
    }
    for link in instance.links() {
        steps.add(|demands, conditions| remove_link(link, demands, conditions));
    }
    steps.ease_the_band();
    if instance.demands().iter().any(|demand| widths(&mut demand.clone()).any(|slots| *slots > 1)) {
        for narrowed in [|_| 1, |slots: u64| slots.div_ceil(2)] {
            steps.add(|demands, _| {
                for slots in demands.iter_mut().flat_map(widths) {
                    *slots = narrowed(*slots);
                }
            });
        }
    }
    for d in 0..instance.demands().len() {
        steps.simplify_demand(d);
    }
    steps.found
}

impl Steps<'_> {
    fn add(&mut self, change: impl FnOnce(&mut Vec<Demand>, &mut Conditions)) {
        // No demands at all is valid, but tells nobody anything.
        if let Ok(changed) = self.instance.clone().changed(change)
            && !changed.demands().is_empty()
            && changed.version() <= self.instance.version()
            && has_a_path_for_each_demand(&changed)
        {
            self.found.push(changed);
        }
    }

    fn ease_the_band(&mut self) {
        let conditions = self.instance.conditions();

        if let Some(band) = conditions.band {
            self.add(|_, conditions| conditions.band = None);
            for fewer in lower_numbers(1, band) {
                self.add(|_, conditions| conditions.band = Some(fewer));
            }
        }
        for (at, range) in conditions.occupied.iter().enumerate() {
            self.add(|_, conditions| drop(conditions.occupied.remove(at)));
            for fewer in lower_numbers(1, range.slots) {
                self.add(|_, conditions| conditions.occupied[at].slots = fewer);
            }
        }
    }

    fn simplify_demand(&mut self, d: usize) {
        let demand = &self.instance.demands()[d];
        let mut add = |change: &dyn Fn(&mut Demand)| self.add(|demands, _| change(&mut demands[d]));
        if demand.start.is_some() {
            add(&|demand| demand.start = None);
        }
        if let Some(now) = &demand.now {
            add(&|demand| demand.now = None);
            for lower in lower_numbers(0, now.start) {
                add(&|demand| demand.now = Some(Now::new(now.choice.clone(), lower)));
            }
        }
        for (k, (within, cost)) in terms(&mut demand.clone()).enumerate() {
            if within.is_some() {
                add(&|demand| _ = terms(demand).nth(k).map(|(within, _)| *within = None));
            }
            for lower in lower_numbers(0, cost.unwrap_or(0)) {
                add(&|demand| _ = terms(demand).nth(k).map(|(_, cost)| *cost = Some(lower)));
            }
        }
        if demand.required {
            add(&|demand| demand.required = false);
        }
        for lower in lower_numbers(1, demand.value) {
            add(&|demand| demand.value = lower);
        }
        for k in (0..demand.routes.len()).filter(|_| demand.routes.len() > 1) {
            add(&|demand| {
                demand.routes.remove(k);
                renumber_now(demand, k);
            });
        }
        for k in (0..demand.modes.len()).filter(|_| demand.modes.len() > 1) {
            add(&|demand| {
                demand.modes.remove(k);
                renumber_now(demand, k);
            });
        }
        for (k, links) in link_lists(&mut demand.clone()).enumerate().filter(|(_, links)| links.len() > 1) {
            for at in 0..links.len() {
                add(&|demand| drop(link_lists(demand).nth(k).map(|links| links.remove(at))));
            }
        }
        for (k, slots) in widths(&mut demand.clone()).enumerate() {
            for narrower in lower_numbers(1, *slots) {
                add(&|demand| _ = widths(demand).nth(k).map(|slots| *slots = narrower));
            }
        }
    }
}

fn has_a_path_for_each_demand(instance: &Instance) -> bool {
    (0..instance.demands().len()).filter_map(|d| instance.ends(d)).all(|[source, target]| {
        let mut is_reached = vec![false; instance.exits().len()];
        let mut open = vec![source];
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                open.extend(instance.exits()[node].iter().map(|&(_, next)| next));
            }
        }
        is_reached[target]
    })
}

/// A route that is left without links goes too, and so does a demand that is left without routes.
fn remove_link(lost: &Name, demands: &mut Vec<Demand>, conditions: &mut Conditions) {
    demands.retain_mut(|demand| {
        let was_free = demand.is_free();
        for links in link_lists(demand) {
            links.retain(|link| link != lost);
        }
        demand.routes.retain(|route| !route.links.is_empty());
        was_free || !demand.is_free()
    });
    conditions.occupied.retain(|range| range.link != *lost);
    if let Some(topology) = &mut conditions.topology
        && let Some(position) = topology.links.iter().position(|[id, ..]| id == lost)
    {
        topology.links.remove(position);
        if !topology.metres.is_empty() {
            topology.metres.remove(position);
        }
    }
}

/// Keeps a demand's `now` on its route or mode, after the one at `removed` has gone.
fn renumber_now(demand: &mut Demand, removed: usize) {
    if let Some(Now { choice: Choice::Route(index) | Choice::PathInMode(_, index), .. }) = &mut demand.now {
        *index -= usize::from(*index > removed);
    }
}

/// Each window and each price that it may have.
fn terms(demand: &mut Demand) -> impl Iterator<Item = (&mut Option<Window>, &mut Option<u64>)> {
    let of_routes = demand.routes.iter_mut().map(|route| (&mut route.within, &mut route.cost));
    let of_modes = demand.modes.iter_mut().map(|mode| (&mut mode.within, &mut mode.cost));
    of_routes.chain(of_modes).chain([(&mut demand.within, &mut demand.cost)])
}

fn link_lists(demand: &mut Demand) -> impl Iterator<Item = &mut Vec<Name>> {
    demand.routes.iter_mut().map(|route| &mut route.links).chain([&mut demand.links])
}

fn widths(demand: &mut Demand) -> impl Iterator<Item = &mut u64> {
    let own = (demand.routes.is_empty() && demand.modes.is_empty()).then_some(&mut demand.slots);
    let of_modes = demand.modes.iter_mut().map(|mode| &mut mode.slots);
    demand.routes.iter_mut().map(|route| &mut route.slots).chain(of_modes).chain(own)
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
