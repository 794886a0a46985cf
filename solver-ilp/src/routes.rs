//! What both models need for a choice of routes: the routes of LFF, flows, and cliques of listed routes.

use crate::conflicts::Conflicts;
use crate::program::{Program, Relation};
use solver_core::{Choice, Instance};
use std::collections::VecDeque;

const MAX_ROUTE_CLIQUES: usize = 150;

/// One unit of flow from a free demand's source to its target, in whole numbers: a path, and perhaps idle cycles.
pub(crate) struct Flow {
    ends: [usize; 2],
    /// Each link, the nodes from and to which it is taken, and the column.
    pub arcs: Vec<(usize, usize, usize, usize)>,
}

impl Flow {
    /// With `switch`, the flow is there only if that column is 1. `initial` is the warm start's path.
    pub fn new(
        program: &mut Program,
        name: &str,
        instance: &Instance,
        ends: [usize; 2],
        switch: Option<usize>,
        initial: Option<&Choice>,
    ) -> Self {
        let ([source, target], exits) = (ends, instance.exits());
        let (mut walked, mut at) = (Vec::new(), source);
        for id in if let Some(Choice::Path(path)) = initial { &path[..] } else { &[] } {
            walked.extend(
                exits[at]
                    .iter()
                    .find(|exit| instance.links()[exit.0] == *id)
                    .map(|exit| (exit.0, std::mem::replace(&mut at, exit.1))),
            );
        }
        let (mut arcs, mut balances) = (Vec::new(), vec![Vec::new(); exits.len()]);
        for (from, exits) in exits.iter().enumerate().filter(|(from, _)| *from != target) {
            for &(link, to) in exits.iter().filter(|exit| exit.1 != source) {
                let column = program.binary(format!("f_{name}_{link}_{from}"), walked.contains(&(link, from)));
                balances[from].push((column, 1));
                balances[to].push((column, -1));
                arcs.push((link, from, to, column));
            }
        }
        // The target's row follows from the others.
        for (node, mut terms) in
            balances.into_iter().enumerate().filter(|(node, terms)| *node != target && !terms.is_empty())
        {
            terms.extend(switch.filter(|_| node == source).map(|column| (column, -1)));
            program.row(
                format!("flow_{name}_{node}"),
                terms,
                Relation::Equal,
                (node == source && switch.is_none()).into(),
            );
        }
        Self { ends, arcs }
    }

    /// A path within the flow, found breadth first.
    pub fn path(&self, instance: &Instance, values: &[f64]) -> Choice {
        let taken: Vec<_> = self.arcs.iter().filter(|arc| values[arc.3] > 0.5).collect();
        let (mut queue, mut seen) = (VecDeque::from([(self.ends[0], Vec::new())]), vec![self.ends[0]]);
        while let Some((node, path)) = queue.pop_front() {
            if node == self.ends[1] {
                return Choice::Path(path);
            }
            for &&(link, _, to, _) in taken.iter().filter(|arc| arc.1 == node) {
                if !seen.contains(&to) {
                    seen.push(to);
                    queue.push_back((to, [&path[..], &[instance.links()[link].clone()]].concat()));
                }
            }
        }
        Choice::Path(Vec::new())
    }
}

/// The choice of route `index` for a demand that is not free.
pub(crate) fn listed_choice(instance: &Instance, d: usize, index: usize) -> Choice {
    if instance.demands()[d].routes.is_empty() { Choice::Fixed } else { Choice::Route(index) }
}

/// Sets of routes that conflict in pairs, each a demand and the index of its route. Those that could
/// hold most come first.
pub(crate) fn route_cliques(instance: &Instance) -> Vec<Vec<(usize, usize)>> {
    let of_demand = |d: usize| instance.candidates(d).enumerate().map(move |(index, route)| ((d, index), route));
    let routes: Vec<_> = (0..instance.demands().len()).flat_map(of_demand).collect();
    let conflict = |a: usize, b: usize| routes[a].1.1.iter().any(|link| routes[b].1.1.contains(link));
    let mut cliques =
        Conflicts::of(routes.len(), conflict).and_then(|conflicts| conflicts.cliques()).unwrap_or_default();
    let most = |clique: &Vec<usize>| -> u64 {
        clique
            .chunk_by(|&a, &b| routes[a].0.0 == routes[b].0.0)
            .filter_map(|own| own.iter().map(|&at| routes[at].1.0).max())
            .sum()
    };
    cliques.sort_by_key(|clique| std::cmp::Reverse(most(clique)));
    cliques.iter().take(MAX_ROUTE_CLIQUES).map(|clique| clique.iter().map(|&at| routes[at].0).collect()).collect()
}
