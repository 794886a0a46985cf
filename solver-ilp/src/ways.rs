//! The ways in which each demand can be dealt with: on a route that it lists, on any path in one mode, where it is
//! now, or not at all.

use solver_core::{Choice, Demand, Instance, Mode, Name, Objective, Window};

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Route(&'a [usize]),
    Path {
        ends: [usize; 2],
        mode: Mode,
    },
    /// On these links, and with a window that leaves it one start.
    Stay(&'a [usize]),
    Blocked,
}

#[derive(Clone, Copy)]
pub(crate) struct Way<'a> {
    /// With the guard, in the frame's unit. It is 0 for being blocked.
    pub width: u64,
    /// In the instance's own terms. A path pays for its links beside this.
    pub cost: u64,
    /// In the instance's own slots, which are then the frame's unit.
    pub window: Option<Window>,
    pub kind: Kind<'a>,
}

impl<'a> Way<'a> {
    /// The links that it is sure to use.
    pub fn links(&self) -> &'a [usize] {
        if let Kind::Route(links) | Kind::Stay(links) = self.kind { links } else { &[] }
    }
}

/// A listed route, or a mode, has its own index among them.
pub(crate) fn ways_of(instance: &Instance, d: usize, unit: u64) -> Vec<Way<'_>> {
    let demand = &instance.demands()[d];
    let width = |slots: u64| (slots + instance.guard_slots()) / unit;
    let mut ways = Vec::new();
    for (index, (slots, links)) in instance.candidates(d).enumerate() {
        ways.push(Way {
            width: width(slots),
            cost: instance.candidate_cost(d, index),
            window: instance.candidate_window(d, index),
            kind: Kind::Route(links),
        });
    }
    if let Some(ends) = instance.ends(d) {
        for mode in demand.each_mode() {
            ways.push(Way {
                width: width(mode.slots),
                cost: demand.flat_cost(instance.objective(), mode.cost),
                window: mode.within,
                kind: Kind::Path { ends, mode },
            });
        }
    }
    if let Some(home) = instance.home(d) {
        ways.push(Way {
            width: width(home.window.slots),
            cost: 0,
            window: Some(home.window),
            kind: Kind::Stay(&home.links),
        });
    }
    if instance.may_block(d) {
        ways.push(Way { width: 0, cost: demand.value, window: None, kind: Kind::Blocked });
    }
    ways
}

/// The choice for the way at `index`. `path` is that of its flow, if it has one.
pub(crate) fn choice_of(demand: &Demand, index: usize, way: &Way, path: Option<Vec<Name>>) -> Choice {
    match (way.kind, path, &demand.now) {
        (Kind::Blocked, ..) => Choice::Blocked,
        (Kind::Stay(_), _, Some(now)) => now.choice.clone(),
        (_, Some(path), _) => Choice::of_path(demand, path, index),
        _ if demand.routes.is_empty() => Choice::Fixed,
        _ => Choice::Route(index),
    }
}

/// What one link adds to the cost of a path in this mode.
pub(crate) fn link_cost(instance: &Instance, link: usize, mode: Mode) -> u64 {
    instance.objective().route_cost(mode.slots, 1, instance.link_metres(link))
}

/// The number by which all widths and starts may be divided. Pushing each demand down until it rests on another
/// makes each start a sum of widths, so no optimum is lost. That fails beside a pin, occupied slots, a window or a
/// demand that stays.
pub(crate) fn unit_of_widths(instance: &Instance) -> u64 {
    if instance.has_closed_slots() || instance.window_starts().next().is_some() {
        return 1;
    }
    common_factor((0..instance.demands().len()).flat_map(|d| ways_of(instance, d, 1)).map(|way| way.width))
}

/// The number by which all costs may be divided.
pub(crate) fn unit_of_costs(instance: &Instance, ways: &[Vec<Way>]) -> u64 {
    if instance.objective() == Objective::Makespan {
        return 1;
    }
    let mut costs = Vec::new();
    for way in ways.iter().flatten() {
        costs.push(way.cost);
        if let Kind::Path { mode, .. } = way.kind {
            costs.extend((0..instance.links().len()).map(|link| link_cost(instance, link, mode)));
        }
    }
    common_factor(costs.into_iter())
}

/// It is 1 if all of the numbers are 0.
pub(crate) fn common_factor(numbers: impl Iterator<Item = u64>) -> u64 {
    let mut factor = 0;
    for mut number in numbers {
        while number > 0 {
            let remainder = factor % number;
            factor = number;
            number = remainder;
        }
    }
    factor.max(1)
}
