//! The slot-indexed model: `x_d_s` is 1 when demand `d` starts at `s`.

use crate::frame::Frame;
use crate::program::{HEIGHT, Program, Relation};

pub(crate) fn nonzeros(frame: &Frame) -> u128 {
    let covering_a_slot: u128 = frame.cliques.iter().map(|clique| u128::from(frame.weight(clique))).sum();
    (covering_a_slot + 2 * frame.widths.len() as u128) * u128::from(frame.horizon)
}

pub(crate) fn program(frame: &Frame) -> Program {
    let mut program = frame.new_program();
    let last_start = |d: usize| frame.horizon - frame.widths[d];
    let mut x = Vec::new();
    for d in 0..frame.widths.len() {
        let starts: Vec<usize> =
            (0..=last_start(d)).map(|s| program.binary(format!("x_{d}_{s}"), frame.lff[d] == s)).collect();
        program.row(format!("once_{d}"), starts.iter().map(|&column| (column, 1)), Relation::Equal, 1);
        x.push(starts);
    }

    // `used_t` is 1 when slot t lies under the height. The slots under the floor always do.
    let used: Vec<usize> = (frame.floor..frame.horizon).map(|t| program.binary(format!("used_{t}"), true)).collect();
    for (index, pair) in used.windows(2).enumerate() {
        program.row(format!("no_gap_{index}"), [(pair[0], 1), (pair[1], -1)], Relation::AtLeast, 0);
    }
    let terms = used.iter().map(|&column| (column, -1)).chain([(HEIGHT, 1)]);
    program.row("count".into(), terms, Relation::Equal, frame.floor as i64);

    for (index, clique) in frame.cliques.iter().enumerate() {
        for t in 0..frame.horizon {
            let covering =
                |&d: &usize| &x[d][(t + 1).saturating_sub(frame.widths[d]) as usize..=t.min(last_start(d)) as usize];
            let in_use = t.checked_sub(frame.floor).map(|above| (used[above as usize], -1));
            let terms = clique.iter().flat_map(covering).map(|&column| (column, 1)).chain(in_use);
            program.row(format!("clique_{index}_{t}"), terms, Relation::AtMost, in_use.is_none().into());
        }
    }

    for &(lower, upper) in &frame.twins {
        let start = |d: usize, sign: i64| x[d].iter().zip(0..).skip(1).map(move |(&column, s)| (column, sign * s));
        program.row(
            format!("twin_{upper}"),
            start(upper, 1).chain(start(lower, -1)),
            Relation::AtLeast,
            frame.widths[lower] as i64,
        );
    }
    frame.add_colouring_rows(&mut program);
    program
}

pub(crate) fn starts(frame: &Frame, values: &[f64]) -> Vec<u64> {
    let mut rest = &values[HEIGHT + 1..];
    let chosen = |width: &u64| {
        let own;
        (own, rest) = rest.split_at((frame.horizon - width + 1) as usize);
        own.iter().position(|&value| value > 0.5).unwrap_or(0) as u64
    };
    frame.widths.iter().map(chosen).collect()
}
