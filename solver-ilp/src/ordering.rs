//! The ordering model: `s_d` is the start of demand `d`, and `b_i_j` is 1 when `i` lies below `j`.

use crate::frame::Frame;
use crate::program::{HEIGHT, Program, Relation};
use std::collections::BTreeMap;

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    frame.cliques.iter().map(|clique| 5 * (clique.len() as u128).pow(2)).sum()
}

pub(crate) fn program(frame: &Frame) -> Program {
    let mut program = frame.new_program();
    let width = |d: usize| frame.widths[d] as i64;
    let horizon = frame.horizon as i64;
    let mut s = Vec::new();
    for d in 0..frame.widths.len() {
        s.push(program.integer(format!("s_{d}"), 0..=frame.horizon - frame.widths[d], frame.lff[d]));
        program.row(format!("top_{d}"), [(HEIGHT, 1), (s[d], -1)], Relation::AtLeast, width(d));
    }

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
        program.row(
            format!("under_{i}_{j}"),
            [(s[i], 1), (s[j], -1), (b, horizon)],
            Relation::AtMost,
            horizon - width(i),
        );
        program.row(format!("over_{i}_{j}"), [(s[j], 1), (s[i], -1), (b, -horizon)], Relation::AtMost, -width(j));
    }
    for pair in &frame.twins {
        program.columns[below[pair]].lower = 1;
    }

    // The members of a clique that lie below `d` fit under its start, and the others above its top.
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
    frame.add_colouring_rows(&mut program);
    program
}

pub(crate) fn starts(frame: &Frame, values: &[f64]) -> Vec<u64> {
    values[HEIGHT + 1..][..frame.widths.len()].iter().map(|value| value.round() as u64).collect()
}
