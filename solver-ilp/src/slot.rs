//! The slot-indexed model: `x_d_s` is 1 when demand `d` starts at `s`, and `x_d_k_s` when it does so on route `k`.

use crate::colouring;
use crate::frame::{Frame, Reader};
use crate::program::{HEIGHT, Program, Relation};
use crate::routes::{Flow, listed_choice, route_cliques};
use solver_core::Choice;

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    let (instance, weight) = (frame.instance, |clique: &Vec<usize>| u128::from(frame.weight(clique)));
    let arcs = instance.exits().iter().map(Vec::len).sum::<usize>() as u128;
    let on_links = |d: usize| match instance.ends(d) {
        Some(_) => arcs * (u128::from(frame.widths[d]) + 2),
        None => frame.routes(d).map(|(width, links)| u128::from(width) * (links.len() as u128 + 1)).sum(),
    };
    let chosen: u128 = (0..frame.widths.len()).filter(|_| instance.has_choices()).map(on_links).sum();
    (frame.cliques.iter().map(weight).sum::<u128>() + chosen + 2 * frame.widths.len() as u128)
        * u128::from(frame.horizon)
}

/// A width, and for each start the column that puts it there.
#[derive(Clone)]
struct Block(u64, Vec<usize>);

pub(crate) fn program<'a>(frame: &'a Frame) -> (Program, Reader<'a>) {
    let (mut program, instance) = (frame.new_program(), frame.instance);
    // For each demand, a block for each route; a free demand has one, and a flow for each start.
    let (mut x, mut flows) = (Vec::<Vec<Block>>::new(), Vec::<Vec<Flow>>::new());
    for d in 0..frame.widths.len() {
        let widths: Vec<u64> =
            frame.routes(d).map(|route| route.0).chain(instance.ends(d).map(|_| frame.widths[d])).collect();
        let initial = frame.lff_choices.get(d);
        let block = |(k, &width): (usize, &u64)| {
            let name = if widths.len() > 1 { format!("x_{d}_{k}") } else { format!("x_{d}") };
            let taken = widths.len() == 1 || initial == Some(&Choice::Route(k));
            let starts = 0..(frame.horizon + 1).saturating_sub(width);
            Block(width, starts.map(|s| program.binary(format!("{name}_{s}"), taken && frame.lff[d] == s)).collect())
        };
        x.push(widths.iter().enumerate().map(block).collect());
        program.row(
            format!("once_{d}"),
            x[d].iter().flat_map(|block| &block.1).map(|&column| (column, 1)),
            Relation::Equal,
            1,
        );
        let flow = |(&switch, s): (&usize, u64)| {
            let initial = initial.filter(|_| frame.lff[d] == s);
            Some(Flow::new(&mut program, &format!("{d}_{s}"), instance, instance.ends(d)?, Some(switch), initial))
        };
        flows.push(x[d][0].1.iter().zip(0..).map_while(flow).collect());
    }

    // `used_t` is 1 when slot t lies under the height. The slots under the floor always do.
    let used: Vec<usize> = (frame.floor..frame.horizon).map(|t| program.binary(format!("used_{t}"), true)).collect();
    for (index, pair) in used.windows(2).enumerate() {
        program.row(format!("no_gap_{index}"), [(pair[0], 1), (pair[1], -1)], Relation::AtLeast, 0);
    }
    let terms = used.iter().map(|&column| (column, -1)).chain([(HEIGHT, 1)]);
    program.row("count".into(), terms, Relation::Equal, frame.floor as i64);

    for (index, stack) in stacks(frame, &x, &flows).iter().enumerate() {
        for t in 0..frame.horizon {
            let covering = stack.iter().flat_map(|Block(width, columns)| {
                columns.iter().take(t as usize + 1).skip((t + 1).saturating_sub(*width) as usize)
            });
            let in_use = t.checked_sub(frame.floor).map(|above| (used[above as usize], -1));
            let terms: Vec<_> = covering.map(|&column| (column, 1)).chain(in_use).collect();
            if !terms.is_empty() {
                program.row(format!("clique_{index}_{t}"), terms, Relation::AtMost, in_use.is_none().into());
            }
        }
    }

    for &(lower, upper) in &frame.twins {
        let start = |d: usize, sign: i64| x[d][0].1.iter().zip(0..).skip(1).map(move |(&column, s)| (column, sign * s));
        program.row(
            format!("twin_{upper}"),
            start(upper, 1).chain(start(lower, -1)),
            Relation::AtLeast,
            frame.widths[lower] as i64,
        );
    }
    colouring::add_rows(frame, &mut program, |d, k| x[d][k].1.clone());

    let read = move |values: &[f64]| {
        let placed = |(d, blocks): (usize, &Vec<Block>)| {
            let start =
                |(k, block): (usize, &Block)| Some((k, block.1.iter().position(|&column| values[column] > 0.5)?));
            let (k, s) = blocks.iter().enumerate().find_map(start).unwrap_or_default();
            (
                s as u64,
                flows[d].get(s).map_or_else(|| listed_choice(instance, d, k), |flow| flow.path(instance, values)),
            )
        };
        x.iter().enumerate().map(placed).collect()
    };
    (program, Box::new(read))
}

/// Sets of blocks of which at most one covers any slot: the cliques, and with a choice of routes each link too.
fn stacks(frame: &Frame, x: &[Vec<Block>], flows: &[Vec<Flow>]) -> Vec<Vec<Block>> {
    let mut stacks: Vec<Vec<Block>> =
        frame.cliques.iter().map(|clique| clique.iter().flat_map(|&d| x[d].clone()).collect()).collect();
    if frame.instance.has_choices() {
        let mut links = vec![Vec::new(); frame.instance.links().len()];
        for (d, flows) in flows.iter().enumerate() {
            for ((_, route), block) in frame.routes(d).zip(&x[d]) {
                route.iter().for_each(|&link| links[link].push(block.clone()));
            }
            for (at, arc) in flows.iter().take(1).flat_map(|flow| flow.arcs.iter().enumerate()) {
                links[arc.0].push(Block(frame.widths[d], flows.iter().map(|flow| flow.arcs[at].3).collect()));
            }
        }
        stacks.extend(links.into_iter().filter(|blocks| !blocks.is_empty()));
        let heaviest = route_cliques(frame.instance).into_iter().take(crate::frame::HEAVIEST);
        stacks.extend(heaviest.map(|clique| clique.into_iter().map(|(d, k)| x[d][k].clone()).collect()));
    }
    stacks
}
