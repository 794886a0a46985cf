//! The slot-indexed model: `x_d_s` is 1 when demand `d` starts at `s`, and `x_d_k_s` when it does so in way `k`.

use crate::colouring;
use crate::frame::{Frame, HEAVIEST, Reader};
use crate::program::{HEIGHT, Program, Relation, Sum};
use crate::routes::{Flow, FlowPlan, route_cliques};
use crate::ways::{Kind, Way, choice_of};
use solver_core::Choice;
use std::collections::BTreeMap;

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    let instance = frame.instance;
    let weight = |clique: &Vec<usize>| u128::from(frame.weight(clique));
    let arcs = instance.exits().iter().map(Vec::len).sum::<usize>() as u128;
    let on_links = |way: &Way| match way.kind {
        Kind::Path { .. } => arcs * (u128::from(way.width) + 2),
        _ => u128::from(way.width) * (way.links().len() as u128 + 1),
    };
    let chosen: u128 = frame.ways.iter().flatten().filter(|_| instance.has_choices()).map(on_links).sum();
    (frame.cliques.iter().map(weight).sum::<u128>() + chosen + 2 * frame.widths.len() as u128)
        * u128::from(frame.horizon)
}

/// A width, and for each start the columns that put it there.
#[derive(Clone)]
struct Block {
    width: u64,
    by_start: BTreeMap<u64, Vec<usize>>,
}

impl Block {
    fn columns(&self) -> impl Iterator<Item = usize> {
        self.by_start.values().flatten().copied()
    }

    fn covering(&self, slot: u64) -> impl Iterator<Item = usize> {
        self.by_start.range((slot + 1).saturating_sub(self.width)..slot + 1).flat_map(|(_, columns)| columns).copied()
    }
}

/// The columns of one way of one demand. A path has a flow for each start.
struct Placing {
    block: Block,
    flows: BTreeMap<u64, Flow>,
}

pub(crate) fn program<'a>(frame: &'a Frame) -> (Program, Reader<'a>) {
    let mut program = frame.new_program();
    let instance = frame.instance;
    let mut x = Vec::<Vec<Placing>>::new();
    let mut costs = Sum::default();
    for (d, ways) in frame.ways.iter().enumerate() {
        x.push((0..ways.len()).map(|k| placing(frame, d, k, &mut program)).collect());
        let all = x[d].iter().flat_map(|placing| placing.block.columns());
        program.row(format!("once_{d}"), all.map(|column| (column, 1)), Relation::Equal, 1);
        for (way, placing) in ways.iter().zip(&x[d]) {
            for column in placing.block.columns() {
                costs.add(Some(column), way.cost);
            }
            for flow in placing.flows.values() {
                flow.add_costs(instance, &mut costs);
            }
        }
    }
    frame.minimise_costs(&mut program, costs);

    // `used_t` is 1 when slot t lies under the height. The slots under the floor always do.
    let used: Vec<usize> = (frame.floor..frame.horizon).map(|t| program.binary(format!("used_{t}"), true)).collect();
    for (index, pair) in used.windows(2).enumerate() {
        program.row(format!("no_gap_{index}"), [(pair[0], 1), (pair[1], -1)], Relation::AtLeast, 0);
    }
    let terms = used.iter().map(|&column| (column, -1)).chain([(HEIGHT, 1)]);
    program.row("count".into(), terms, Relation::Equal, frame.floor as i64);

    for (index, stack) in stacks(frame, &x).iter().enumerate() {
        for t in 0..frame.horizon {
            let covering = stack.iter().flat_map(|block| block.covering(t));
            let in_use = t.checked_sub(frame.floor).map(|above| (used[above as usize], -1));
            let terms: Vec<_> = covering.map(|column| (column, 1)).chain(in_use).collect();
            if !terms.is_empty() {
                program.row(format!("clique_{index}_{t}"), terms, Relation::AtMost, in_use.is_none().into());
            }
        }
    }

    for &(lower, upper) in &frame.twins {
        let start = |d: usize, sign: i64| {
            x[d][0].block.by_start.range(1..).map(move |(&start, columns)| (columns[0], sign * start as i64))
        };
        let terms = start(upper, 1).chain(start(lower, -1));
        program.row(format!("twin_{upper}"), terms, Relation::AtLeast, frame.widths[lower] as i64);
    }
    colouring::add_rows(frame, &mut program, |d, k| x[d][k].block.columns().collect());

    let read = move |values: &[f64]| (0..x.len()).map(|d| read_demand(frame, d, &x[d], values)).collect();
    (program, Box::new(read))
}

fn placing(frame: &Frame, d: usize, k: usize, program: &mut Program) -> Placing {
    let way = &frame.ways[d][k];
    let initial = frame.warm.choices.get(d);
    let pin = frame.instance.demands()[d].start;
    let is_only = frame.ways[d].len() == 1;
    let name = if is_only { d.to_string() } else { format!("{d}_{k}") };
    let starts = if let Kind::Blocked = way.kind { 1 } else { (frame.horizon + 1).saturating_sub(way.width) };
    let mut placing = Placing { block: Block { width: way.width, by_start: BTreeMap::new() }, flows: BTreeMap::new() };
    let is_in_window = |&start: &u64| way.window.is_none_or(|window| window.holds(start, way.width - frame.guard));
    for start in (0..starts).filter(is_in_window) {
        let is_open = |link: usize| frame.is_open(link, start, way.width);
        let is_allowed = pin.is_none_or(|pin| pin == start) && way.links().iter().all(|&link| is_open(link));
        let is_initial = frame.warm.starts[d] == start && (is_only || initial == Some(&Choice::Route(k)));
        let column = program.binary_if(is_allowed, format!("x_{name}_{start}"), is_initial);
        placing.block.by_start.insert(start, vec![column]);
        if let Kind::Path { ends, mode } = way.kind {
            let name = format!("{name}_{start}");
            let initial = initial.filter(|_| is_initial);
            let plan = FlowPlan { name, ends, mode, switch: Some(column), initial };
            placing.flows.insert(start, Flow::new(program, frame.instance, plan, is_open));
        }
    }
    placing
}

fn read_demand(frame: &Frame, d: usize, placings: &[Placing], values: &[f64]) -> (u64, Choice) {
    for (k, Placing { block, flows }) in placings.iter().enumerate() {
        if let Some((&start, _)) = block.by_start.iter().find(|(_, columns)| values[columns[0]] > 0.5) {
            let path = flows.get(&start).map(|flow| flow.path(frame.instance, values));
            return (start, choice_of(&frame.instance.demands()[d], k, &frame.ways[d][k], path));
        }
    }
    // The checker refuses this.
    (u64::MAX / frame.unit, Choice::Fixed)
}

/// Sets of blocks of which at most one covers any slot: the cliques, and with a choice of routes each link too.
fn stacks(frame: &Frame, x: &[Vec<Placing>]) -> Vec<Vec<Block>> {
    let blocks_of = |&d: &usize| x[d].iter().map(|placing| placing.block.clone());
    let mut stacks: Vec<Vec<Block>> =
        frame.cliques.iter().map(|clique| clique.iter().flat_map(blocks_of).collect()).collect();
    if !frame.instance.has_choices() {
        return stacks;
    }
    let mut links = vec![Vec::new(); frame.instance.links().len()];
    for (way, placing) in frame.ways.iter().flatten().zip(x.iter().flatten()) {
        for &link in way.links() {
            links[link].push(placing.block.clone());
        }
        let mut on_links = BTreeMap::<usize, BTreeMap<u64, Vec<usize>>>::new();
        for (&start, flow) in &placing.flows {
            for arc in &flow.arcs {
                on_links.entry(arc.link).or_default().entry(start).or_default().push(arc.column);
            }
        }
        for (link, by_start) in on_links {
            links[link].push(Block { width: way.width, by_start });
        }
    }
    stacks.extend(links.into_iter().filter(|blocks| !blocks.is_empty()));
    let heaviest = route_cliques(frame.instance).into_iter().take(HEAVIEST);
    stacks.extend(heaviest.map(|clique| clique.into_iter().map(|(d, k)| x[d][k].block.clone()).collect()));
    stacks
}
