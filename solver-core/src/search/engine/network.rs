//! Paths for free demands.

use super::meter::Meter;
use crate::Instance;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(crate) struct Network {
    /// For each node, each link that leaves it, with the node that it leads to.
    pub exits: Vec<Vec<(u32, u32)>>,
    /// For each node, the nodes from which a link leads to it.
    entries: Vec<Vec<u32>>,
}

impl Network {
    pub fn of(instance: &Instance) -> Self {
        let narrow = |exits: &Vec<(usize, usize)>| exits.iter().map(|&(link, to)| (link as u32, to as u32)).collect();
        let exits: Vec<Vec<(u32, u32)>> = instance.exits().iter().map(narrow).collect();
        let mut entries = vec![Vec::new(); exits.len()];
        for (exits, from) in exits.iter().zip(0..) {
            exits.iter().for_each(|&(_, to)| entries[to as usize].push(from));
        }
        Self { exits, entries }
    }

    /// For each node, the fewest links from it to `target`.
    pub fn hops_to(&self, target: u32, meter: &mut Meter) -> Vec<u32> {
        let (mut hops, mut queue, mut next) = (vec![UNREACHED; self.exits.len()], vec![target], 0);
        hops[target as usize] = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for &from in &self.entries[node as usize] {
                if hops[from as usize] == UNREACHED {
                    hops[from as usize] = hops[node as usize] + 1;
                    queue.push(from);
                }
            }
        }
        meter.spend(20 * hops.len());
        hops
    }

    /// For each link that leaves `source`, the path that takes it and then the first link that leads
    /// closer at each node, unless that comes back. The `most` shortest, with ties in the links' order.
    pub fn first_paths(&self, source: u32, hops: &[u32], most: usize) -> Vec<Vec<u32>> {
        let path = |(link, mut node): (u32, u32)| {
            let mut path = vec![link];
            while hops[node as usize] > 0 && node != source {
                let closer = |exit: &&(u32, u32)| hops[exit.1 as usize] < hops[node as usize];
                let &(link, next) = self.exits[node as usize].iter().find(closer)?;
                path.push(link);
                node = next;
            }
            (node != source).then_some(path)
        };
        let mut exits = self.exits[source as usize].clone();
        exits.retain(|exit| hops[exit.1 as usize] != UNREACHED);
        exits.sort_by_key(|exit| hops[exit.1 as usize]);
        exits.into_iter().filter_map(path).take(most).collect()
    }

    /// The links of the cheapest path, in order, if there is one. `toll` is `None` for a link that is
    /// closed, and `at_least` never overstates the price from a node on. This is A*.
    pub fn cheapest(
        &self,
        [source, target]: [u32; 2],
        mut toll: impl FnMut(u32) -> Option<f32>,
        at_least: impl Fn(u32) -> f32,
        meter: &mut Meter,
    ) -> Option<Vec<u32>> {
        // For each node: its price, and the link and the node before it.
        let mut reached = vec![(f32::INFINITY, 0, 0); self.exits.len()];
        reached[source as usize].0 = 0.0;
        meter.spend(50 + reached.len() / 2);
        // The bits of a float from 0 on sort as it does.
        let mut queue = BinaryHeap::from([Reverse((at_least(source).to_bits(), source))]);
        while let Some(Reverse((estimate, node))) = queue.pop() {
            if node == target {
                let steps = std::iter::successors(Some(target), |&node| Some(reached[node as usize].2));
                let mut path: Vec<u32> =
                    steps.take_while(|&node| node != source).map(|node| reached[node as usize].1).collect();
                path.reverse();
                return Some(path);
            }
            let price = reached[node as usize].0;
            if estimate > (price + at_least(node)).to_bits() {
                continue;
            }
            for &(link, next) in &self.exits[node as usize] {
                if let Some(price) = toll(link).map(|toll| price + toll).filter(|&new| new < reached[next as usize].0) {
                    reached[next as usize] = (price, link, node);
                    queue.push(Reverse(((price + at_least(next)).to_bits(), next)));
                }
            }
            meter.spend(30 + 15 * self.exits[node as usize].len());
        }
        None
    }
}
