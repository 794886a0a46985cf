//! The shortest path that repeats no node and passes given nodes and links in order, as GNPy routes a request.

use super::paths::{Path, Paths};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_BEGINNINGS: usize = 500_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waypoint {
    Node(usize),
    Arc(usize),
}

/// The last waypoint is the target.
pub(super) fn path_through(paths: &Paths, source: usize, waypoints: &[Waypoint]) -> Result<Path, String> {
    let arcs = paths.arcs;
    let entry = |waypoint| match waypoint {
        Waypoint::Node(node) => node,
        Waypoint::Arc(arc) => arcs[arc].from,
    };
    let none = || "no path passes its hops in order without coming to a node twice".to_owned();
    // Leg by leg is the shortest walk. If that repeats no node, it is the shortest path too.
    let towards: Vec<_> = waypoints.iter().map(|&waypoint| paths.towards(entry(waypoint))).collect();
    let mut walk = Path::new();
    let mut reached_at = Vec::new();
    let end_of = |path: &Path| path.last().map_or(source, |&arc| arcs[arc].to);
    for (&waypoint, towards) in waypoints.iter().zip(&towards) {
        walk.extend(towards.shortest(end_of(&walk)).ok_or_else(none)?);
        reached_at.push(paths.cost(&walk));
        if let Waypoint::Arc(arc) = waypoint {
            walk.push(arc);
        }
    }
    let is_new = |path: &[usize], node: usize| node != source && path.iter().all(|&arc| arcs[arc].to != node);
    if (0..walk.len()).all(|at| is_new(&walk[..at], arcs[walk[at]].to)) {
        return Ok(walk);
    }

    // Best first over the beginnings of paths. The rest of the walk never overstates what is left.
    let total = paths.cost(&walk);
    let mut queue = BinaryHeap::from([Reverse((total, Path::new(), 0))]);
    for _ in 0..MAX_BEGINNINGS {
        let Reverse((_, path, mut passed)) = queue.pop().ok_or_else(none)?;
        let node = end_of(&path);
        while waypoints.get(passed) == Some(&Waypoint::Node(node)) {
            passed += 1;
        }
        if passed == waypoints.len() {
            return Ok(path);
        }
        for &arc in paths.leaving[node].iter().filter(|&&arc| is_new(&path, arcs[arc].to)) {
            let passed = passed + usize::from(waypoints[passed] == Waypoint::Arc(arc));
            if let Some(to_next) = towards[passed].distance(arcs[arc].to) {
                let longer = [&path[..], &[arc]].concat();
                queue.push(Reverse((paths.cost(&longer) + to_next + total - reached_at[passed], longer, passed)));
            }
        }
    }
    Err("the search for a path through its hops took too long: list more of them".into())
}
