//! The network within an instance, over which free demands find their paths.

use crate::{Error, Name};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};
use std::collections::HashMap;

/// The links that free demands may use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// Whether a link leads only from its source to its target. If not, both ways share its spectrum.
    pub directed: bool,
    /// The id, source and target of each link.
    pub links: Vec<[Name; 3]>,
    /// The length of each link in metres, where it is known. Empty if none is.
    pub metres: Vec<Option<u64>>,
}

impl Topology {
    /// A topology of `links`, each an id, a source and a target.
    pub fn new<N: Into<Name>>(directed: bool, links: impl IntoIterator<Item = [N; 3]>) -> Self {
        Self { directed, links: links.into_iter().map(|link| link.map(Into::into)).collect(), metres: Vec::new() }
    }

    /// The same topology with a length in km for each link, where it is known.
    #[must_use]
    pub fn with_km(mut self, lengths: impl IntoIterator<Item = Option<f64>>) -> Self {
        self.metres = lengths.into_iter().map(|km| km.map(crate::numbers::metres)).collect();
        if self.metres.iter().all(Option::is_none) {
            self.metres.clear();
        }
        self
    }

    /// The length in metres of the link at `position` in [`links`](Self::links).
    pub fn metres_of(&self, position: usize) -> Option<u64> {
        self.metres.get(position).copied().flatten()
    }
}

/// A topology with its nodes numbered in order of first mention.
#[derive(Default)]
pub(super) struct Numbered<'a> {
    nodes: HashMap<&'a Name, usize>,
    /// For each node, each link that leaves it, with the node that it leads to.
    pub exits: Vec<Vec<(usize, usize)>>,
    graph: DiGraph<(), ()>,
    /// For each node, its strongly connected component.
    component: Vec<usize>,
}

impl<'a> Numbered<'a> {
    /// `indices` are the instance's numbers of the topology's links.
    pub fn new(topology: &'a Topology, indices: &[usize]) -> Result<Self, Error> {
        let mut this = Self::default();
        let mut position_of = HashMap::new();
        for (position, ([id, source, target], &link)) in topology.links.iter().zip(indices).enumerate() {
            if let Some(first) = position_of.insert(link, position) {
                let cause = format!("the id is repeated: links[{first}] has it too; parallel links need their own ids");
                return Err(Error::input(format!("network.links[{position}] (id \"{id}\")"), cause));
            }
            let [a, b] = [source, target].map(|node| this.number(node));
            for (from, to) in [(a, b), (b, a)].into_iter().take(if topology.directed { 1 } else { 2 }) {
                if from != to {
                    this.exits[from].push((link, to));
                }
                this.graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        this.component = vec![0; this.exits.len()];
        for (number, nodes) in kosaraju_scc(&this.graph).iter().enumerate() {
            for node in nodes.iter() {
                this.component[node.index()] = number;
            }
        }
        Ok(this)
    }

    fn number(&mut self, node: &'a Name) -> usize {
        *self.nodes.entry(node).or_insert_with(|| {
            self.exits.push(Vec::new());
            self.graph.add_node(()).index()
        })
    }

    /// The numbers of a free demand's ends. With `may_be_cut_off`, a node at which no link ends becomes a new one.
    pub fn ends(&mut self, source: &'a Name, target: &'a Name, may_be_cut_off: bool) -> Result<[usize; 2], String> {
        if source == target {
            return Err(format!("its source and its target are both \"{source}\""));
        }
        for (key, node) in [("source", source), ("target", target)] {
            if !may_be_cut_off && self.nodes.get(node).is_none_or(|&number| number >= self.component.len()) {
                return Err(format!("its {key} is unknown node \"{node}\": no link of the network ends there"));
            }
        }
        Ok([self.number(source), self.number(target)])
    }

    pub fn has_path(&self, [from, to]: [usize; 2]) -> bool {
        let together = self.component.get(from).is_some_and(|own| self.component.get(to) == Some(own));
        together || Dfs::new(&self.graph, NodeIndex::new(from)).iter(&self.graph).any(|node| node.index() == to)
    }
}
