//! The cheapest paths from one node, where cliques, odd sets and a reach keep prices from simply adding up.

use super::price::Price;
use crate::search::engine::budget::Budget;
use crate::search::model::network::Network;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most paths that are kept for one node. The checker allows more.
const MAX_LABELS: usize = 256;
const NONE: u32 = u32::MAX;

/// What a path has gathered. A link adds the same three.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub price: Price,
    /// A bit for each of its links that a clique or an odd set names.
    pub marks: u64,
    pub metres: u64,
}

impl Tally {
    pub fn plus(self, link: Self) -> Self {
        Self { price: self.price + link.price, marks: self.marks | link.marks, metres: self.metres + link.metres }
    }
}

struct Label {
    tally: Tally,
    node: u32,
    link: u32,
    previous: u32,
    /// The next label that is kept at its node.
    next_kept: u32,
}

pub(super) struct Labels {
    labels: Vec<Label>,
    /// For each node, the last of the labels there that no other beats.
    last_kept: Vec<u32>,
}

impl Labels {
    /// Dijkstra's search on labels. One that is no cheaper than another at its node, is no shorter, and has each of
    /// that one's marks, leads to nothing cheaper. `toll` is `None` for a link that is closed.
    ///
    /// `None` if there are too many paths to tell.
    pub fn search(
        network: &Network,
        source: u32,
        first: Tally,
        reach: u64,
        toll: impl Fn(u32) -> Option<Tally>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut this =
            Self { labels: Vec::with_capacity(2 * network.node_count()), last_kept: vec![NONE; network.node_count()] };
        this.labels.push(Label { tally: first, node: source, link: 0, previous: NONE, next_kept: NONE });
        // Of equal prices, fewer marks go first, and then fewer links.
        let mut queue = BinaryHeap::from([Reverse((first.price, 0_u32, 0_u32, 0_u32))]);
        while let Some(Reverse((_, _, hops, index))) = queue.pop() {
            let Label { tally, node, .. } = this.labels[index as usize];
            let kept = this.kept_at(node).count();
            budget.spend(40 + 4 * kept);
            if this.is_beaten(node, tally) {
                continue;
            }
            if kept == MAX_LABELS {
                return None;
            }
            this.labels[index as usize].next_kept = std::mem::replace(&mut this.last_kept[node as usize], index);
            for exit in &network.exits[node as usize] {
                let Some(longer) = toll(exit.link).map(|toll| tally.plus(toll)) else { continue };
                if longer.metres <= reach && !this.is_beaten(exit.node, longer) {
                    queue.push(Reverse((longer.price, longer.marks.count_ones(), hops + 1, this.labels.len() as u32)));
                    this.labels.push(Label {
                        tally: longer,
                        node: exit.node,
                        link: exit.link,
                        previous: index,
                        next_kept: NONE,
                    });
                }
            }
            budget.spend(10 * network.exits[node as usize].len());
        }
        Some(this)
    }

    /// The labels at `node` that no other beats, each with its number.
    pub fn kept_at(&self, node: u32) -> impl Iterator<Item = (u32, Tally)> {
        let listed = |index: u32| Some(index).filter(|&index| index != NONE);
        let next = move |&index: &u32| listed(self.labels[index as usize].next_kept);
        std::iter::successors(listed(self.last_kept[node as usize]), next)
            .map(|index| (index, self.labels[index as usize].tally))
    }

    fn is_beaten(&self, node: u32, tally: Tally) -> bool {
        self.kept_at(node).any(|(_, kept)| kept.marks & !tally.marks == 0 && kept.metres <= tally.metres)
    }

    /// The links of a label's path.
    pub fn path(&self, mut index: u32) -> Vec<u32> {
        let mut links = Vec::new();
        while self.labels[index as usize].previous != NONE {
            links.push(self.labels[index as usize].link);
            index = self.labels[index as usize].previous;
        }
        links
    }
}
