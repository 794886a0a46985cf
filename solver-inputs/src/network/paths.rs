//! Shortest paths with a fixed tie-break, and the next shortest.

use super::fibres::Arc;
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, Reversed};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// What makes a path short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Metric {
    /// Fewest links.
    #[default]
    Hops,
    /// Fewest metres, then fewest links.
    Km,
}

/// Indices of arcs, from source to target.
pub(crate) type Path = Vec<usize>;

pub(crate) struct Paths<'a> {
    pub arcs: &'a [Arc],
    graph: DiGraph<(), u64>,
    costs: Vec<u64>,
    /// For each node its arcs, by the node that they lead to and then as listed.
    pub leaving: Vec<Vec<usize>>,
}

impl<'a> Paths<'a> {
    /// With [`Metric::Km`], each arc must have a length.
    pub fn new(nodes: usize, arcs: &'a [Arc], metric: Metric) -> Self {
        // Whole numbers make ties exact. The low 16 bits count hops.
        let cost = |arc: &Arc| match (metric, arc.km) {
            (Metric::Km, Some(km)) => (((km * 1000.0).round() as u64) << 16) + 1,
            _ => 1,
        };
        let costs: Vec<u64> = arcs.iter().map(cost).collect();
        let mut graph = DiGraph::new();
        let indices: Vec<_> = (0..nodes).map(|_| graph.add_node(())).collect();
        let mut leaving = vec![Vec::new(); nodes];
        for (index, arc) in arcs.iter().enumerate() {
            graph.add_edge(indices[arc.from], indices[arc.to], costs[index]);
            leaving[arc.from].push(index);
        }
        for list in leaving.iter_mut() {
            list.sort_by_key(|&arc| arcs[arc].to);
        }
        Self { arcs, graph, costs, leaving }
    }

    pub fn cost(&self, path: &[usize]) -> u64 {
        path.iter().map(|&arc| self.costs[arc]).sum()
    }

    pub fn towards(&self, target: usize) -> Towards<'_> {
        let mut distances = vec![None; self.leaving.len()];
        for (node, distance) in dijkstra(Reversed(&self.graph), NodeIndex::new(target), None, |edge| *edge.weight()) {
            distances[node.index()] = Some(distance);
        }
        Towards { paths: self, target, distances }
    }
}

/// The distances to one target.
pub(crate) struct Towards<'a> {
    paths: &'a Paths<'a>,
    target: usize,
    distances: Vec<Option<u64>>,
}

impl Towards<'_> {
    pub fn distance(&self, source: usize) -> Option<u64> {
        self.distances[source]
    }

    /// The links of the shortest path. Under each metric, the low 16 bits of a distance count them.
    pub fn hops(&self, source: usize) -> u64 {
        self.distances[source].map_or(0, |distance| distance & 0xffff)
    }

    /// Of the shortest paths, the one that takes the earliest node at each step.
    pub fn shortest(&self, source: usize) -> Option<Path> {
        let Paths { arcs, costs, leaving, .. } = self.paths;
        let mut path = Vec::new();
        let mut node = source;
        while node != self.target {
            let remaining = self.distances[node]?;
            let arc = *leaving[node]
                .iter()
                .find(|&&arc| self.distances[arcs[arc].to].map(|rest| rest + costs[arc]) == Some(remaining))?;
            path.push(arc);
            node = arcs[arc].to;
        }
        Some(path)
    }

    /// Up to `count` shortest paths that repeat no node, by Yen's algorithm.
    pub fn several(&self, source: usize, count: usize) -> Vec<Path> {
        let mut found: Vec<Path> = self.shortest(source).into_iter().collect();
        let mut candidates = BTreeSet::new();
        while let Some(last) = found.last().filter(|_| found.len() < count) {
            for fork in 0..last.len() {
                let root = &last[..fork];
                let used: Vec<usize> =
                    found.iter().filter_map(|path| path.strip_prefix(root)?.first().copied()).collect();
                candidates.extend(self.detour(source, root, &used).map(|path| (self.paths.cost(&path), path)));
            }
            let Some((_, next)) = candidates.pop_first() else { break };
            found.push(next);
        }
        found
    }

    /// Up to `count` shortest paths that repeat no node and have at most `hops` links and `km`.
    /// `None` if that takes too long to tell. This is a best-first search over the beginnings of paths.
    pub fn within(&self, source: usize, count: usize, hops: u64, km: f64) -> Option<Vec<Path>> {
        const MAX_BEGINNINGS: usize = 2_000_000;
        let Paths { arcs, costs, leaving, graph } = self.paths;
        let least = |measure: &dyn Fn(&Arc) -> f64| {
            dijkstra(Reversed(graph), NodeIndex::new(self.target), None, |edge| measure(&arcs[edge.id().index()]))
        };
        let least_hops = least(&|_| 1.0);
        let least_km = least(&|arc| arc.km.unwrap_or(0.0));
        let mut found = Vec::new();
        let mut queue = BinaryHeap::from([Reverse((0, 0, Path::new()))]);
        for _ in 0..MAX_BEGINNINGS {
            let Some(Reverse((_, _, path))) = queue.pop().filter(|_| found.len() < count) else { return Some(found) };
            let node = path.last().map_or(source, |&arc| arcs[arc].to);
            if node == self.target {
                found.push(path);
                continue;
            }
            let cost = self.paths.cost(&path);
            let so_far = path.iter().filter_map(|&arc| arcs[arc].km).sum::<f64>();
            for &arc in &leaving[node] {
                let next = arcs[arc].to;
                let index = NodeIndex::new(arcs[arc].to);
                let Some(rest) = self.distances[next] else { continue };
                let is_new = next != source && path.iter().all(|&earlier| arcs[earlier].to != next);
                // Lengths count to the metre.
                let in_reach = so_far + arcs[arc].km.unwrap_or(0.0) + least_km[&index] < km + 0.000_5;
                if is_new && in_reach && (path.len() + 1) as f64 + least_hops[&index] <= hops as f64 {
                    queue.push(Reverse((cost + costs[arc] + rest, rest, [&path[..], &[arc]].concat())));
                }
            }
        }
        None
    }

    /// The shortest path that starts with `root` and goes on by none of `used`.
    /// It is A* with its own tie-break, because stored seeds depend on which path wins.
    fn detour(&self, source: usize, root: &[usize], used: &[usize]) -> Option<Path> {
        const NONE: usize = usize::MAX;
        let Paths { arcs, costs, leaving, .. } = self.paths;
        let mut entered_by = vec![None; leaving.len()];
        entered_by[source] = Some(NONE);
        for &arc in root.iter() {
            entered_by[arcs[arc].to] = Some(arc);
        }
        let mut node = root.last().map_or(source, |&arc| arcs[arc].to);
        let mut cost = 0;
        let mut queue = BinaryHeap::new();
        while node != self.target {
            for &arc in leaving[node].iter().filter(|&&arc| entered_by[arcs[arc].to].is_none() && !used.contains(&arc))
            {
                queue.extend(self.distances[arcs[arc].to].map(|rest| Reverse((cost + costs[arc] + rest, rest, arc))));
            }
            let Reverse((total, rest, arc)) =
                std::iter::from_fn(|| queue.pop()).find(|entry| entered_by[arcs[entry.0.2].to].is_none())?;
            node = arcs[arc].to;
            cost = total - rest;
            entered_by[node] = Some(arc);
        }
        let entering = |node: usize| entered_by[node].filter(|&arc| arc != NONE);
        let mut path: Path = std::iter::successors(entering(node), |&arc| entering(arcs[arc].from)).collect();
        path.reverse();
        Some(path)
    }
}
