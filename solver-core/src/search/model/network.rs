//! The network over which free demands find their paths.

use crate::Instance;
use crate::search::engine::budget::Budget;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) const UNREACHED: u64 = u64::MAX / 4;

/// A link, and the node at its other end.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub link: u32,
    pub node: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Network {
    /// For each node, the links that leave it, and those that enter it.
    pub exits: Vec<Vec<Arc>>,
    entries: Vec<Vec<Arc>>,
    /// For each link. Empty if there are no nodes.
    pub metres: Vec<u64>,
}

/// What a search for a cheap path is asked.
pub(crate) struct PathQuery<'a> {
    pub source: u32,
    pub target: u32,
    /// The longest that the path may be, and for each node the fewest metres from it to the target.
    pub reach: Option<(u64, &'a [u64])>,
}

/// How a search has come to a node.
#[derive(Clone, Copy)]
struct Arrival {
    price: f32,
    metres: u64,
    from: Arc,
}

impl Network {
    pub fn of(instance: &Instance) -> Self {
        let narrow = |&(link, node): &(usize, usize)| Arc { link: link as u32, node: node as u32 };
        let exits: Vec<Vec<Arc>> = instance.exits().iter().map(|exits| exits.iter().map(narrow).collect()).collect();
        let link_count = if exits.is_empty() { 0 } else { instance.links().len() };
        Self::new(exits, (0..link_count).map(|link| instance.link_metres(link)).collect())
    }

    pub fn new(exits: Vec<Vec<Arc>>, metres: Vec<u64>) -> Self {
        let mut entries = vec![Vec::new(); exits.len()];
        for (from, exits) in exits.iter().enumerate() {
            for exit in exits {
                entries[exit.node as usize].push(Arc { link: exit.link, node: from as u32 });
            }
        }
        Self { exits, entries, metres }
    }

    pub fn node_count(&self) -> usize {
        self.exits.len()
    }

    pub fn length(&self, links: &[u32]) -> u64 {
        links.iter().map(|&link| self.metres[link as usize]).sum()
    }

    /// For each node, the fewest links from it to `target`.
    pub fn hops_to(&self, target: u32, budget: &mut Budget) -> Vec<u64> {
        let mut hops = vec![UNREACHED; self.node_count()];
        let mut queue = vec![target];
        let mut next = 0;
        hops[target as usize] = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for entry in &self.entries[node as usize] {
                if hops[entry.node as usize] == UNREACHED {
                    hops[entry.node as usize] = hops[node as usize] + 1;
                    queue.push(entry.node);
                }
            }
        }
        budget.spend(20 * hops.len());
        hops
    }

    /// For each node, the fewest metres from it to `target`.
    pub fn metres_to(&self, target: u32, budget: &mut Budget) -> Vec<u64> {
        self.distances_to(target, |link| self.metres[link as usize], budget)
    }

    /// For each node, the least sum of `length` from it to `target`.
    pub fn distances_to(&self, target: u32, length: impl Fn(u32) -> u64, budget: &mut Budget) -> Vec<u64> {
        let tree = self.shortest_tree(target, |link| Some(length(link)), budget);
        tree.into_iter().map(|(distance, _)| distance).collect()
    }

    /// The links of the shortest path over the links that are open, if there is one. Of equals, it has the fewest.
    pub fn shortest(
        &self,
        source: u32,
        target: u32,
        is_open: impl Fn(u32) -> bool,
        budget: &mut Budget,
    ) -> Option<Vec<u32>> {
        let tree = self.shortest_tree(target, |link| is_open(link).then(|| self.metres[link as usize]), budget);
        let mut path = Vec::new();
        let mut node = source;
        while node != target {
            let (_, exit) = tree[node as usize];
            path.push(exit?.link);
            node = exit?.node;
        }
        Some(path)
    }

    /// For each node, its distance to `target` and the first link of that path. This is Dijkstra's search.
    /// `length` is `None` for a link that is closed.
    fn shortest_tree(
        &self,
        target: u32,
        length: impl Fn(u32) -> Option<u64>,
        budget: &mut Budget,
    ) -> Vec<(u64, Option<Arc>)> {
        let mut tree = vec![(UNREACHED, None); self.node_count()];
        tree[target as usize] = (0, None);
        let mut queue = BinaryHeap::from([Reverse((0, 0, target))]);
        budget.spend(50 + tree.len());
        while let Some(Reverse((distance, hops, node))) = queue.pop() {
            if distance > tree[node as usize].0 {
                continue;
            }
            for entry in &self.entries[node as usize] {
                let (known, exit) = &mut tree[entry.node as usize];
                if *known > distance
                    && let Some(longer) = length(entry.link).map(|length| distance + length)
                    && longer < *known
                {
                    *known = longer;
                    *exit = Some(Arc { link: entry.link, node });
                    queue.push(Reverse((longer, hops + 1, entry.node)));
                }
            }
            budget.spend(30 + 12 * self.entries[node as usize].len());
        }
        tree
    }

    /// Answers 64 questions at once, one in each bit: whether open links lead from `source` to `target`. `open` gives a
    /// link's bits among those that it is asked for.
    pub fn joins(
        &self,
        source: u32,
        target: u32,
        asked: u64,
        open: impl Fn(u32, u64) -> u64,
        budget: &mut Budget,
    ) -> u64 {
        let mut asked = asked;
        for arcs in [&self.entries[target as usize], &self.exits[source as usize]] {
            asked = arcs.iter().fold(0, |bits, arc| bits | open(arc.link, asked));
            budget.spend(10 * arcs.len());
            if asked == 0 {
                return 0;
            }
        }
        let mut reached = vec![0; self.node_count()];
        reached[source as usize] = asked;
        let mut to_visit = vec![(source, asked)];
        while let Some((node, bits)) = to_visit.pop() {
            for exit in &self.exits[node as usize] {
                let new = open(exit.link, bits & !reached[exit.node as usize]);
                reached[exit.node as usize] |= new;
                to_visit.extend((new != 0).then_some((exit.node, new)));
            }
            budget.spend(10 * self.exits[node as usize].len());
        }
        reached[target as usize]
    }

    /// For each link that leaves `source`, the path that takes it and then the first link that leads
    /// closer at each node, unless that comes back. The `most` shortest, with ties in the links' order.
    pub fn first_paths(&self, source: u32, hops: &[u64], most: usize) -> Vec<Vec<u32>> {
        let path = |Arc { link, mut node }: Arc| {
            let mut path = vec![link];
            while hops[node as usize] > 0 && node != source {
                let leads_closer = |exit: &&Arc| hops[exit.node as usize] < hops[node as usize];
                let exit = self.exits[node as usize].iter().find(leads_closer)?;
                path.push(exit.link);
                node = exit.node;
            }
            (node != source).then_some(path)
        };
        let mut exits = self.exits[source as usize].clone();
        exits.retain(|exit| hops[exit.node as usize] != UNREACHED);
        exits.sort_by_key(|exit| hops[exit.node as usize]);
        exits.into_iter().filter_map(path).take(most).collect()
    }

    /// The links of a cheap path, in order, if it finds one. `toll` is `None` for a link that is closed, and
    /// `at_least` never overstates the price from a node on. This is A*: without a reach it finds the cheapest.
    pub fn cheap_path(
        &self,
        PathQuery { source, target, reach }: PathQuery,
        mut toll: impl FnMut(u32) -> Option<f32>,
        at_least: impl Fn(u32) -> f32,
        budget: &mut Budget,
    ) -> Option<Vec<u32>> {
        let unreached = Arrival { price: f32::INFINITY, metres: 0, from: Arc { link: 0, node: 0 } };
        let mut arrivals = vec![unreached; self.node_count()];
        arrivals[source as usize].price = 0.0;
        budget.spend(50 + arrivals.len() / 2);
        // The bits of a float from 0 on sort as it does.
        let mut queue = BinaryHeap::from([Reverse((at_least(source).to_bits(), source))]);
        while let Some(Reverse((estimate, node))) = queue.pop() {
            if node == target {
                let mut path = Vec::new();
                let mut node = target;
                while node != source {
                    path.push(arrivals[node as usize].from.link);
                    node = arrivals[node as usize].from.node;
                }
                path.reverse();
                return Some(path);
            }
            let here = arrivals[node as usize];
            if estimate > (here.price + at_least(node)).to_bits() {
                continue;
            }
            for exit in &self.exits[node as usize] {
                let next = &mut arrivals[exit.node as usize];
                let metres = here.metres + self.metres[exit.link as usize];
                let is_beyond_reach = reach.is_some_and(|(reach, rest)| metres + rest[exit.node as usize] > reach);
                if is_beyond_reach || next.price <= here.price {
                    continue;
                }
                if let Some(price) = toll(exit.link).map(|toll| here.price + toll).filter(|&price| price < next.price) {
                    *next = Arrival { price, metres, from: Arc { link: exit.link, node } };
                    queue.push(Reverse(((price + at_least(exit.node)).to_bits(), exit.node)));
                }
            }
            budget.spend(30 + 15 * self.exits[node as usize].len());
        }
        None
    }
}
