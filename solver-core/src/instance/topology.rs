//! The network within an instance, over which free demands find their paths.

use crate::error::Result;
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
}

impl Topology {
    /// A topology of `links`, each an id, a source and a target.
    pub fn new<N: Into<Name>>(directed: bool, links: impl IntoIterator<Item = [N; 3]>) -> Self {
        Self { directed, links: links.into_iter().map(|link| link.map(Into::into)).collect() }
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
    pub fn new(topology: &'a Topology, indices: &[usize]) -> Result<Self> {
        let mut this = Self::default();
        let mut position_of = HashMap::new();
        for (position, ([id, source, target], &link)) in topology.links.iter().zip(indices).enumerate() {
            if let Some(first) = position_of.insert(link, position) {
                let cause = format!("the id is repeated: links[{first}] has it too; parallel links need their own ids");
                return Err(Error::input(format!("network.links[{position}] (id \"{id}\")"), cause));
            }
            let [a, b] = [source, target].map(|node| this.number(node));
            for (from, to) in [(a, b), (b, a)].into_iter().take(if topology.directed { 1 } else { 2 }) {
                this.exits[from].extend((from != to).then_some((link, to)));
                this.graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        this.component = vec![0; this.exits.len()];
        for (number, nodes) in kosaraju_scc(&this.graph).iter().enumerate() {
            nodes.iter().for_each(|node| this.component[node.index()] = number);
        }
        Ok(this)
    }

    fn number(&mut self, node: &'a Name) -> usize {
        *self.nodes.entry(node).or_insert_with(|| {
            self.exits.push(Vec::new());
            self.graph.add_node(()).index()
        })
    }

    /// The numbers of a free demand's ends, or why it has no path.
    pub fn ends(&self, source: &Name, target: &Name) -> std::result::Result<[usize; 2], String> {
        let find = |key: &str, node: &Name| {
            let unknown = || format!("its {key} is unknown node \"{node}\": no link of the network ends there");
            self.nodes.get(node).copied().ok_or_else(unknown)
        };
        let [from, to] = [find("source", source)?, find("target", target)?];
        let reached = || Dfs::new(&self.graph, NodeIndex::new(from)).iter(&self.graph).any(|node| node.index() == to);
        if from == to {
            Err(format!("its source and its target are both \"{source}\""))
        } else if self.component[from] == self.component[to] || reached() {
            Ok([from, to])
        } else {
            Err(format!("the network has no path from \"{source}\" to \"{target}\""))
        }
    }
}
