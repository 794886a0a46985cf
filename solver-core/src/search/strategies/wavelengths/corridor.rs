//! The links of a demand's nearly shortest paths, in an order in which one pass can price them all.

use crate::search::engine::budget::Budget;

use crate::search::model::FreeDemand;
use crate::search::model::network::Network;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Lengths count worth in these parts.
const PARTS_OF_WORTH: f32 = 1024.0;

/// A link between two of a corridor's nodes.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub link: u32,
    pub from: u32,
    pub to: u32,
}

/// Its nodes are numbered from the source, which is 0, to the target, which is the last. Each leg leads to a higher one.
#[derive(Clone)]
pub(super) struct Corridor {
    pub nodes: usize,
    /// In the order of the nodes that they leave. Some way from the source leads to each.
    pub legs: Vec<Leg>,
}

/// Makes corridors, with each link as long as it is worth.
pub(super) struct CorridorFinder<'a> {
    network: &'a Network,
    /// For each link. None is 0.
    lengths: Vec<u64>,
    /// For each target, the distance to it from each node. Each is empty until it is needed.
    distances: Vec<Vec<u64>>,
}

impl<'a> CorridorFinder<'a> {
    pub fn new(network: &'a Network, worths: &[f32]) -> Self {
        let lengths = worths.iter().map(|worth| ((PARTS_OF_WORTH * worth) as u64).max(1)).collect();
        Self { network, lengths, distances: vec![Vec::new(); network.node_count()] }
    }

    /// What the demand's shortest path is worth.
    pub fn distance(&mut self, &FreeDemand { source, target, .. }: &FreeDemand, budget: &mut Budget) -> f32 {
        let distances = &mut self.distances[target as usize];
        if distances.is_empty() {
            *distances = self.network.distances_to(target, |link| self.lengths[link as usize], budget);
        }
        distances[source as usize] as f32 / PARTS_OF_WORTH
    }

    /// It holds a shortest path, since along one each node is further from the source and nearer to the target.
    pub fn corridor(&mut self, free: &FreeDemand, detour: f32, budget: &mut Budget) -> Corridor {
        let longest = ((self.distance(free, budget) + detour) * PARTS_OF_WORTH) as u64;
        let network = self.network;
        let &FreeDemand { source, target, .. } = free;
        let to_target = &self.distances[target as usize];
        // Dijkstra's search, over only the links that some path within that length has.
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        let mut reached = Vec::new();
        let mut links = Vec::new();
        let mut is_reached = vec![false; network.node_count()];
        while let Some(Reverse((distance, node))) = queue.pop() {
            if std::mem::replace(&mut is_reached[node as usize], true) || node == target {
                continue;
            }
            reached.push((node != source, distance as i64 - to_target[node as usize] as i64, node));
            for exit in &network.exits[node as usize] {
                let further = distance + self.lengths[exit.link as usize];
                if further + to_target[exit.node as usize] <= longest {
                    links.push((node, *exit));
                    queue.push(Reverse((further, exit.node)));
                }
            }
        }
        // The source comes first, and then the nodes by how far along they are. The target is not among them.
        reached.sort_unstable();
        let mut numbers = vec![reached.len() as u32; network.node_count()];
        for (&(.., node), number) in reached.iter().zip(0..) {
            numbers[node as usize] = number;
        }
        budget.spend(200 + numbers.len() / 4 + 60 * links.len());
        let legs = links.into_iter().map(|(node, exit)| Leg {
            link: exit.link,
            from: numbers[node as usize],
            to: numbers[exit.node as usize],
        });
        let mut legs: Vec<Leg> = legs.filter(|leg| leg.from < leg.to).collect();
        legs.sort_by_key(|leg| leg.from);
        let mut is_entered = vec![false; reached.len() + 1];
        legs.retain(|leg| {
            let is_reached = leg.from == 0 || is_entered[leg.from as usize];
            is_entered[leg.to as usize] |= is_reached;
            is_reached
        });
        Corridor { nodes: reached.len() + 1, legs }
    }
}
