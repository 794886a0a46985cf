//! The ordering model: `s_d` is the start of demand `d`, and `b_i_j` is 1 when `i` lies below `j`.

use crate::colouring;
use crate::frame::{Frame, Reader};
use crate::program::{HEIGHT, Program, Relation};
use crate::routes::{Flow, listed_choice, route_cliques};
use solver_core::Choice;
use std::collections::BTreeMap;

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    let sure: u128 = frame.cliques.iter().map(|clique| 5 * (clique.len() as u128).pow(2)).sum();
    sure + frame.possible_users().iter().map(|&users| 4 * users * (users + 1)).sum::<u128>()
}

/// A demand's columns for its route.
enum Routing {
    Fixed,
    /// `r_d_k` is 1 when it takes route `k`.
    Listed(Vec<usize>),
    Free(Flow),
}

/// A sum of columns, and a constant.
#[derive(Clone, Default)]
struct Sum(Vec<(usize, i64)>, i64);

pub(crate) fn program<'a>(frame: &'a Frame) -> (Program, Reader<'a>) {
    let mut program = frame.new_program();
    let (count, horizon) = (frame.widths.len(), frame.horizon as i64);
    let s: Vec<usize> = (0..count)
        .map(|d| program.integer(format!("s_{d}"), 0..=frame.horizon - frame.widths[d], frame.lff[d]))
        .collect();
    let routings: Vec<Routing> = (0..count).map(|d| routing(frame, d, &mut program)).collect();
    // The start, and what the route adds to the least width.
    let raised = |d: usize| {
        let Routing::Listed(columns) = &routings[d] else { return vec![(s[d], 1)] };
        let extra =
            frame.routes(d).zip(columns).map(|((width, _), &column)| (column, (width - frame.widths[d]) as i64));
        [(s[d], 1)].into_iter().chain(extra.filter(|term| term.1 > 0)).collect()
    };
    for d in 0..count {
        let terms = raised(d).into_iter().map(|(column, factor)| (column, -factor));
        program.row(
            format!("top_{d}"),
            [(HEIGHT, 1)].into_iter().chain(terms),
            Relation::AtLeast,
            frame.widths[d] as i64,
        );
    }
    // `lower` ends under `upper` when `binary` is `when`.
    let keep_apart = |program: &mut Program, name: String, [lower, upper]: [usize; 2], binary: usize, when: bool| {
        let terms = raised(lower).into_iter().chain([(s[upper], -1), (binary, if when { horizon } else { -horizon })]);
        program.row(name, terms, Relation::AtMost, i64::from(when) * horizon - frame.widths[lower] as i64);
    };

    let mut below = BTreeMap::new();
    for clique in &frame.cliques {
        for (position, &i) in clique.iter().enumerate() {
            for &j in &clique[position + 1..] {
                below
                    .entry((i, j))
                    .or_insert_with(|| program.binary(format!("b_{i}_{j}"), frame.lff[i] < frame.lff[j]));
            }
        }
    }
    for (&(i, j), &b) in &below {
        keep_apart(&mut program, format!("under_{i}_{j}"), [i, j], b, true);
        keep_apart(&mut program, format!("over_{i}_{j}"), [j, i], b, false);
    }
    for pair in &frame.twins {
        program.columns[below[pair]].lower = 1;
    }
    add_clique_rows(frame, &s, &below, &mut program);

    // Two demands that may or may not meet have a binary for each order, and need one of them if they do.
    let mut orders = BTreeMap::new();
    for (link, users) in add_load_rows(frame, &routings, &mut program).iter().enumerate() {
        let pairs = users.iter().flat_map(|first| users.range(first.0 + 1..).map(move |second| (first, second)));
        for ((&i, first), (&j, second)) in pairs.filter(|(first, second)| !below.contains_key(&(*first.0, *second.0))) {
            let binaries = *orders.entry((i, j)).or_insert_with(|| {
                let binaries = [[i, j], [j, i]].map(|[lower, upper]| {
                    let binary =
                        program.binary(format!("b_{lower}_{upper}"), frame.lff_tops[lower] <= frame.lff[upper]);
                    keep_apart(&mut program, format!("under_{lower}_{upper}"), [lower, upper], binary, true);
                    (binary, -1)
                });
                program.row(format!("either_{i}_{j}"), binaries, Relation::AtLeast, -1);
                binaries
            });
            let terms = first.0.iter().chain(&second.0).copied().chain(binaries);
            program.row(format!("meet_{i}_{j}_{link}"), terms, Relation::AtMost, 1 - first.1 - second.1);
        }
    }
    colouring::add_rows(frame, &mut program, |d, k| match &routings[d] {
        Routing::Listed(columns) => vec![columns[k]],
        _ => Vec::new(),
    });

    let read = move |values: &[f64]| {
        let choice = |(d, routing): (usize, &Routing)| match routing {
            Routing::Fixed => listed_choice(frame.instance, d, 0),
            Routing::Listed(columns) => {
                Choice::Route(columns.iter().position(|&column| values[column] > 0.5).unwrap_or(0))
            }
            Routing::Free(flow) => flow.path(frame.instance, values),
        };
        s.iter().map(|&column| values[column].round() as u64).zip(routings.iter().enumerate().map(choice)).collect()
    };
    (program, Box::new(read))
}

fn routing(frame: &Frame, d: usize, program: &mut Program) -> Routing {
    let initial = frame.lff_choices.get(d);
    match (frame.instance.ends(d), frame.routes(d).count()) {
        (Some(ends), _) => Routing::Free(Flow::new(program, &d.to_string(), frame.instance, ends, None, initial)),
        (None, 1) => Routing::Fixed,
        (None, count) => {
            let columns: Vec<usize> =
                (0..count).map(|k| program.binary(format!("r_{d}_{k}"), initial == Some(&Choice::Route(k)))).collect();
            program.row(format!("route_{d}"), columns.iter().map(|&column| (column, 1)), Relation::Equal, 1);
            Routing::Listed(columns)
        }
    }
}

/// The members of a clique that lie below `d` fit under its start, and the others above its top.
fn add_clique_rows(frame: &Frame, s: &[usize], below: &BTreeMap<(usize, usize), usize>, program: &mut Program) {
    let width = |d: usize| frame.widths[d] as i64;
    for (index, clique) in frame.cliques.iter().enumerate().filter(|(_, clique)| clique.len() > 2) {
        for &d in clique {
            let minus_width_below = |&other: &usize| {
                if other < d { (below[&(other, d)], -width(other)) } else { (below[&(d, other)], width(other)) }
            };
            let terms: Vec<_> =
                clique.iter().filter(|&&other| other != d).map(minus_width_below).chain([(s[d], 1)]).collect();
            let later: i64 = clique.iter().filter(|&&other| other > d).map(|&other| width(other)).sum();
            program.row(format!("head_{index}_{d}"), terms.clone(), Relation::AtLeast, later);
            let terms = terms.into_iter().chain([(HEIGHT, -1)]);
            program.row(format!("tail_{index}_{d}"), terms, Relation::AtMost, later - frame.weight(clique) as i64);
        }
    }
}

/// With a choice of routes, keeps the load of each link and each clique of routes within the height.
/// Returns for each link the demands that may use it, each with the sum that is 1 if it does.
fn add_load_rows(frame: &Frame, routings: &[Routing], program: &mut Program) -> Vec<BTreeMap<usize, Sum>> {
    if !frame.instance.has_choices() {
        return Vec::new();
    }
    let add = |sum: &mut Sum, d: usize, k: usize, factor: u64| match &routings[d] {
        Routing::Fixed => sum.1 += factor as i64,
        Routing::Listed(columns) => sum.0.push((columns[k], factor as i64)),
        Routing::Free(flow) => sum.0.push((flow.arcs[k].3, factor as i64)),
    };
    let mut users = vec![BTreeMap::<usize, Sum>::new(); frame.instance.links().len()];
    let mut loads = vec![Sum::default(); users.len()];
    for (d, routing) in routings.iter().enumerate() {
        let arcs = if let Routing::Free(flow) = routing { &flow.arcs[..] } else { &[] };
        let uses = frame.routes(d).chain(arcs.iter().map(|arc| (frame.widths[d], std::slice::from_ref(&arc.0))));
        for (k, (width, links)) in uses.enumerate() {
            for &link in links {
                add(users[link].entry(d).or_default(), d, k, 1);
                add(&mut loads[link], d, k, width);
            }
        }
    }
    for clique in route_cliques(frame.instance) {
        let mut load = Sum::default();
        clique.into_iter().for_each(|(d, k)| add(&mut load, d, k, frame.routes(d).nth(k).map_or(0, |route| route.0)));
        loads.push(load);
    }
    for (index, Sum(terms, constant)) in loads.into_iter().enumerate() {
        program.row(format!("load_{index}"), terms.into_iter().chain([(HEIGHT, -1)]), Relation::AtMost, -constant);
    }
    users
}
