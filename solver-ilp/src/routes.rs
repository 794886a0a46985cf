//! What both models need for a choice of routes: flows, and cliques of listed routes.

use crate::conflicts::Conflicts;
use crate::program::{Program, Relation, Sum};
use crate::ways::{common_factor, link_cost};
use solver_core::{Choice, Instance, Mode, Name};
use std::collections::VecDeque;

const MAX_ROUTE_CLIQUES: usize = 150;

/// A link, taken from one node to another if its column is 1.
pub(crate) struct Arc {
    pub link: usize,
    from: usize,
    to: usize,
    pub column: usize,
}

/// What a flow is to be.
pub(crate) struct FlowPlan<'a> {
    pub name: String,
    pub ends: [usize; 2],
    pub mode: Mode,
    /// The flow is there only if this column is 1.
    pub switch: Option<usize>,
    /// The warm start's path.
    pub initial: Option<&'a Choice>,
}

/// One unit of flow from a free demand's source to its target, in whole numbers: a path, and perhaps idle cycles.
pub(crate) struct Flow {
    ends: [usize; 2],
    mode: Mode,
    pub arcs: Vec<Arc>,
}

impl Flow {
    /// It keeps to the links that are open, and to the mode's reach.
    pub fn new(program: &mut Program, instance: &Instance, plan: FlowPlan, is_open: impl Fn(usize) -> bool) -> Self {
        let FlowPlan { name, ends, mode, switch, initial } = plan;
        let [source, target] = ends;
        let exits = instance.exits();
        let walked = walk(instance, source, initial);
        let mut arcs = Vec::new();
        let mut balances = vec![Vec::new(); exits.len()];
        for (from, exits) in exits.iter().enumerate().filter(|(from, _)| *from != target) {
            for &(link, to) in exits.iter().filter(|&&(link, to)| to != source && is_open(link)) {
                let column = program.binary(format!("f_{name}_{link}_{from}"), walked.contains(&(link, from)));
                balances[from].push((column, 1));
                balances[to].push((column, -1));
                arcs.push(Arc { link, from, to, column });
            }
        }
        balances[source].extend(switch.map(|column| (column, -1)));
        // The target's row follows from the others.
        for (node, terms) in balances.into_iter().enumerate() {
            if node != target && !terms.is_empty() {
                let leaving = node == source && switch.is_none();
                program.row(format!("flow_{name}_{node}"), terms, Relation::Equal, leaving.into());
            }
        }
        if let Some(reach) = mode.reach_metres().filter(|_| !arcs.is_empty()) {
            // Small whole numbers keep HiGHS's tolerances from passing a path that is a metre too long.
            let unit = common_factor(arcs.iter().map(|arc| instance.link_metres(arc.link)));
            let whole: u64 = arcs.iter().map(|arc| instance.link_metres(arc.link)).sum();
            let terms = arcs.iter().map(|arc| (arc.column, (instance.link_metres(arc.link) / unit) as i64));
            program.row(format!("reach_{name}"), terms, Relation::AtMost, (reach.min(whole) / unit) as i64);
        }
        Self { ends, mode, arcs }
    }

    pub fn add_costs(&self, instance: &Instance, costs: &mut Sum) {
        for arc in &self.arcs {
            costs.add(Some(arc.column), link_cost(instance, arc.link, self.mode));
        }
    }

    /// A path within the flow, found breadth first.
    pub fn path(&self, instance: &Instance, values: &[f64]) -> Vec<Name> {
        let taken: Vec<&Arc> = self.arcs.iter().filter(|arc| values[arc.column] > 0.5).collect();
        let mut queue = VecDeque::from([(self.ends[0], Vec::new())]);
        let mut seen = vec![self.ends[0]];
        while let Some((node, path)) = queue.pop_front() {
            if node == self.ends[1] {
                return path;
            }
            for arc in taken.iter().filter(|arc| arc.from == node) {
                if !seen.contains(&arc.to) {
                    seen.push(arc.to);
                    queue.push_back((arc.to, [&path[..], &[instance.links()[arc.link].clone()]].concat()));
                }
            }
        }
        Vec::new()
    }
}

/// Each link of a path from `source`, with the node from which it is taken.
fn walk(instance: &Instance, source: usize, choice: Option<&Choice>) -> Vec<(usize, usize)> {
    let Some(path) = choice.and_then(Choice::path) else { return Vec::new() };
    let mut walked = Vec::new();
    let mut at = source;
    for id in path {
        if let Some(&(link, next)) = instance.exits()[at].iter().find(|&&(link, _)| instance.links()[link] == *id) {
            walked.push((link, at));
            at = next;
        }
    }
    walked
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
