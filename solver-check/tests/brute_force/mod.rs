//! The optimum by trying each route and start of each demand. It shares no code or idea with a solver.

use solver_check::{Choice, Demand, Instance, Name, Objective, Options, Outcome, Status, Window};

/// One route of a demand, or one path in one mode.
struct Route {
    choice: Choice,
    slots: u64,
    links: Vec<Name>,
    length: u64,
    within: Option<Window>,
    price: Option<u64>,
}

fn metres(km: Option<f64>) -> u64 {
    (1000.0 * km.unwrap_or(0.0)).round() as u64
}

fn routes_of(instance: &Instance, demand: &Demand) -> Vec<Route> {
    if !demand.links.is_empty() {
        let &Demand { slots, km, within, cost, .. } = demand;
        return vec![Route {
            choice: Choice::Fixed,
            slots,
            links: demand.links.clone(),
            length: metres(km),
            within,
            price: cost,
        }];
    }
    if !demand.routes.is_empty() {
        let listed = |(index, own): (usize, &solver_check::Route)| Route {
            choice: Choice::Route(index),
            slots: own.slots,
            links: own.links.clone(),
            length: metres(own.km),
            within: own.within,
            price: own.cost,
        };
        return demand.routes.iter().enumerate().map(listed).collect();
    }
    let topology = instance.topology().unwrap();
    let mut paths = Vec::new();
    let mut open = vec![(vec![demand.source.as_ref().unwrap()], Vec::new(), 0)];
    while let Some((nodes, links, length)) = open.pop() {
        if nodes.last().copied() == demand.target.as_ref() {
            paths.extend(in_each_mode(demand, &links, length));
            continue;
        }
        for (position, [id, source, target]) in topology.links.iter().enumerate() {
            let longer = length + topology.metres_of(position).unwrap_or(0);
            for (from, to) in [(source, target), (target, source)].into_iter().take(2 - usize::from(topology.directed))
            {
                if nodes.last() == Some(&from) && !nodes.contains(&to) {
                    open.push(([&nodes[..], &[to]].concat(), [&links[..], std::slice::from_ref(id)].concat(), longer));
                }
            }
        }
    }
    paths
}

fn in_each_mode(demand: &Demand, links: &[Name], length: u64) -> Vec<Route> {
    let route = |choice, slots, within, price| Route { choice, slots, links: links.to_vec(), length, within, price };
    let path = Choice::Path(links.to_vec());
    if demand.modes.is_empty() {
        return vec![route(path, demand.slots, demand.within, demand.cost)];
    }
    let reaching =
        demand.modes.iter().enumerate().filter(|(_, mode)| mode.reach_km.is_none() || length <= metres(mode.reach_km));
    if demand.modes.iter().all(|mode| mode.within.is_none() && mode.cost.is_none()) {
        return Vec::from_iter(reaching.map(|(_, mode)| mode.slots).min().map(|slots| route(path, slots, None, None)));
    }
    reaching
        .map(|(index, mode)| route(Choice::PathInMode(links.to_vec(), index), mode.slots, mode.within, mode.cost))
        .collect()
}

/// One thing that can be done with a demand. Being blocked takes no links.
#[derive(Clone, Copy)]
struct Placing {
    start: u64,
    /// With the guard.
    size: u64,
    /// A bit for each.
    links: u128,
    cost: u64,
}

fn placings(instance: &Instance, demand: &Demand, slots_there: u64) -> Vec<Placing> {
    let bit = |link: &Name| 1_u128 << instance.links().iter().position(|other| other == link).unwrap();
    let mut placings = Vec::new();
    for Route { choice, slots, links, length, within, price } in routes_of(instance, demand) {
        for start in (0..(slots_there + 1).saturating_sub(slots)).filter(|&at| demand.start.is_none_or(|pin| pin == at))
        {
            let mut occupied = instance.conditions().occupied.iter().filter(|range| links.contains(&range.link));
            if occupied.any(|range| range.start < start + slots && start < range.start + range.slots) {
                continue;
            }
            if within.is_some_and(|window| start < window.start || start + slots > window.start + window.slots) {
                continue;
            }
            let moves = demand.now.as_ref().is_some_and(|now| now.start != start || now.choice != choice);
            let cost = match instance.objective() {
                Objective::Cost => price.unwrap_or(0),
                Objective::Moves if moves => demand.value,
                Objective::Makespan => start + slots,
                Objective::Hops => links.len() as u64,
                Objective::SlotLinks => slots * links.len() as u64,
                Objective::Length => length,
                _ => 0,
            };
            placings.push(Placing {
                start,
                size: slots + instance.guard_slots(),
                links: links.iter().map(bit).sum(),
                cost,
            });
        }
    }
    if instance.objective() == Objective::Blocked && !demand.required && demand.start.is_none() {
        placings.push(Placing { start: 0, size: 0, links: 0, cost: demand.value });
    }
    placings.sort_by_key(|placing| placing.cost);
    placings
}

/// Lowers `best` to each cost that the demands with these placings can reach, on top of `so_far`.
fn lower(open: &[Vec<Placing>], so_far: u64, join: fn(u64, u64) -> u64, best: &mut u64) {
    let Some(least) = open.iter().try_fold(so_far, |least, own| Some(join(least, own.first()?.cost))) else { return };
    let Some((own, others)) = open.split_first() else { return *best = so_far };
    for a in own {
        if least.max(join(so_far, a.cost)) >= *best {
            return;
        }
        let cost = join(so_far, a.cost);
        let is_apart =
            |b: &&Placing| a.links & b.links == 0 || a.start + a.size <= b.start || b.start + b.size <= a.start;
        let rest: Vec<Vec<Placing>> = others.iter().map(|own| own.iter().filter(is_apart).copied().collect()).collect();
        lower(&rest, cost, join, best);
    }
}

/// The least cost, or `None` if there is no allocation.
pub fn least_cost(instance: &Instance) -> Option<u64> {
    let demands = instance.demands();
    let conditions = instance.conditions();
    let widest = |demand| routes_of(instance, demand).iter().map(|route| route.slots).max().unwrap_or(0);
    let stacked: u64 = demands.iter().map(|demand| widest(demand) + instance.guard_slots()).sum();
    let closed = conditions.occupied.iter().map(|range| range.end()).chain(demands.iter().filter_map(|d| d.start));
    let windows = demands.iter().flat_map(|demand| routes_of(instance, demand)).filter_map(|route| route.within);
    let nows = demands.iter().filter_map(|demand| Some(demand.now.as_ref()?.start));
    let highest = closed.chain(windows.map(|window| window.start)).chain(nows).max().unwrap_or(0);
    let slots_there = conditions.band.unwrap_or(stacked + highest);
    // Wide demands first fail sooner; the order changes nothing else.
    let mut widest_first: Vec<&Demand> = demands.iter().collect();
    widest_first.sort_by_key(|demand| (demand.start.is_none(), std::cmp::Reverse(demand.slots)));
    let open: Vec<_> = widest_first.into_iter().map(|demand| placings(instance, demand, slots_there)).collect();
    let join = if instance.objective() == Objective::Makespan { u64::max } else { u64::saturating_add };
    let mut best = u64::MAX;
    lower(&open, 0, join, &mut best);
    (best < u64::MAX).then_some(best)
}

pub fn optimum(instance: &Instance) -> u64 {
    least_cost(instance).unwrap()
}

/// Asserts that `outcome` has the least cost and proves that, or proves that there is no allocation.
#[track_caller]
pub fn assert_decides(label: &str, outcome: &Outcome, least_cost: Option<u64>) {
    let status = if least_cost.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((outcome.status, outcome.cost), (status, least_cost), "{label}");
}

/// Asserts that `solve` fits `optimum` as a capacity, and refutes one slot less.
#[track_caller]
pub fn assert_capacities(label: &str, mut options: Options, optimum: u64, solve: impl Fn(&Options) -> Outcome) {
    options.capacity = Some(optimum);
    assert_eq!(solve(&options).makespan, Some(optimum), "{label}");
    options.capacity = Some(optimum - 1);
    let refuted = solve(&options);
    assert_eq!((refuted.status, refuted.lower_bound), (Status::Infeasible, optimum), "{label}");
}
