//! The optimum by trying each route and start of each demand. It shares no code or idea with a solver.

use solver_core::{Instance, Name, Options, Outcome, Status};

/// Each width and set of links that demand `d` can have.
fn routes_of(instance: &Instance, d: usize) -> Vec<(u64, Vec<Name>)> {
    let demand = &instance.demands()[d];
    if !demand.is_free() {
        let fixed = demand.routes.is_empty().then(|| (demand.slots, demand.links.clone()));
        return demand.routes.iter().map(|route| (route.slots, route.links.clone())).chain(fixed).collect();
    }
    let topology = instance.topology().unwrap();
    let (mut paths, mut open) = (Vec::new(), vec![(vec![demand.source.as_ref().unwrap()], Vec::new())]);
    while let Some((nodes, links)) = open.pop() {
        if nodes.last().copied() == demand.target.as_ref() {
            paths.push((demand.slots, links));
            continue;
        }
        for [id, source, target] in &topology.links {
            for (from, to) in [(source, target), (target, source)].into_iter().take(2 - usize::from(topology.directed))
            {
                if nodes.last() == Some(&from) && !nodes.contains(&to) {
                    open.push(([&nodes[..], &[to]].concat(), [&links[..], std::slice::from_ref(id)].concat()));
                }
            }
        }
    }
    paths
}

/// A width with its guard, and a bit for each link.
type Shape = (u64, u128);

fn fits(shapes: &[Vec<Shape>], placed: &mut Vec<(u64, Shape)>, height: u64) -> bool {
    let Some(own) = shapes.get(placed.len()) else { return true };
    own.iter().any(|&(size, links)| {
        (0..(height + 1).saturating_sub(size)).any(|start| {
            placed.iter().all(|&(at, other)| at + other.0 <= start || start + size <= at || links & other.1 == 0) && {
                placed.push((start, (size, links)));
                let found = fits(shapes, placed, height);
                placed.pop();
                found
            }
        })
    })
}

pub fn optimum(instance: &Instance) -> u64 {
    let (guard, bit) =
        (instance.guard_slots(), |link: &Name| 1 << instance.links().iter().position(|other| other == link).unwrap());
    let shape = |(slots, links): (u64, Vec<Name>)| (slots + guard, links.iter().map(bit).sum::<u128>());
    let mut shapes: Vec<Vec<Shape>> =
        (0..instance.demands().len()).map(|d| routes_of(instance, d).into_iter().map(shape).collect()).collect();
    // Wide demands first fail sooner; the order changes nothing else.
    shapes.sort_by_key(|own| std::cmp::Reverse(own[0].0));
    // From above, so that only one capacity has to be refuted.
    let stacked: u64 = shapes.iter().map(|own| own[0].0).sum();
    (0..=stacked).rev().take_while(|&capacity| fits(&shapes, &mut Vec::new(), capacity + guard)).last().unwrap()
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
