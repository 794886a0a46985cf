//! Splits a model into components: sets of demands that can share no link with the others, whatever they choose.

use super::closures::Closures;
use super::network::{Arc as Exit, Network};
use super::{Demand, LinkSet, Model, RouteOption};
use petgraph::unionfind::UnionFind;
use std::sync::Arc;

/// Some demands of a model and their links, both ascending. A part's own model numbers them by their places here.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Part {
    pub demands: Vec<u32>,
    pub links: Vec<u32>,
}

impl Part {
    fn place_of(&self, link: u32) -> Option<u32> {
        self.links.binary_search(&link).ok().map(|place| place as u32)
    }

    /// An option of one of its demands, in its own numbers.
    pub fn option_within(&self, option: &RouteOption) -> RouteOption {
        let links: LinkSet =
            option.links.iter().map(|&link| self.place_of(link).expect("a part has its links")).collect();
        RouteOption { links, ..option.clone() }
    }
}

impl Model {
    /// It needs each demand to have an option that is not blocked.
    pub fn components(&self) -> Vec<Part> {
        // The links, and after them the nodes. A free demand may use any link that the network joins to its path.
        let mut joined = UnionFind::new(self.link_count + self.network.node_count());
        if self.free_count() > 0 {
            for (node, exits) in self.network.exits.iter().enumerate() {
                for exit in exits {
                    joined.union(exit.link, (self.link_count + node) as u32);
                    joined.union(exit.link, self.link_count as u32 + exit.node);
                }
            }
        }
        let first_link = |demand: &Demand| demand.options[0].links[0];
        for demand in &self.demands {
            for &link in demand.options.iter().flat_map(|option| &option.links[..]) {
                joined.union(first_link(demand), link);
            }
        }
        let mut parts = Vec::<Part>::new();
        let mut part_of = vec![None; joined.len()];
        for (d, demand) in self.demands.iter().enumerate() {
            let index = *part_of[joined.find_mut(first_link(demand)) as usize].get_or_insert(parts.len());
            if index == parts.len() {
                parts.push(Part::default());
            }
            parts[index].demands.push(d as u32);
        }
        for link in 0..self.link_count as u32 {
            if let Some(index) = part_of[joined.find_mut(link) as usize] {
                parts[index].links.push(link);
            }
        }
        parts
    }

    pub fn restricted_to(&self, part: &Part) -> Self {
        let within = |&d: &u32| {
            let Demand { options, free } = &self.demands[d as usize];
            Demand { options: options.iter().map(|option| part.option_within(option)).collect(), free: free.clone() }
        };
        let demands: Vec<Demand> = part.demands.iter().map(within).collect();
        let mut network = Network::default();
        if demands.iter().any(|demand| demand.free.is_some()) {
            let within = |exit: &Exit| Some(Exit { link: part.place_of(exit.link)?, ..*exit });
            let exits = self.network.exits.iter().map(|exits| exits.iter().filter_map(within).collect()).collect();
            network = Network::new(exits, part.links.iter().map(|&link| self.network.metres[link as usize]).collect());
        }
        let closures =
            part.links.iter().filter_map(|&link| self.closures.by_link.get(link as usize).cloned()).collect();
        Self {
            demands,
            link_count: part.links.len(),
            network: Arc::new(network),
            closures: Arc::new(Closures::new(closures)),
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    #[test]
    fn demands_are_in_one_component_if_any_of_their_options_meet() {
        let on = |link| json!({"slots": 1, "links": [link]});
        let model =
            model_of(&instance(json!({"demands": [on("x"), on("y"), on("z"), {"routes": [on("z"), on("x")]}]})));
        let parts = model.components();
        assert_eq!(Vec::from_iter(parts.iter().map(|part| &part.demands[..])), [&[0, 2, 3][..], &[1]]);
        assert_eq!(model.restricted_to(&parts[0]).demands[1].options[0].links[..], [1]);
    }
}
