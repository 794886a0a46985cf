//! The fractional colouring rows, which both models have.

use crate::conflicts::Conflicts;
use crate::frame::Frame;
use crate::program::{HEIGHT, Program, Relation};
use solver_core::Choice;

/// The routes that use one slot lie in some maximal independent set. Counting the slots of each
/// set covers the width of each route that is taken, within the height.
///
/// `taken(d, k)` gives the columns whose sum is 1 if demand `d`, which has a choice, takes route `k`.
pub(crate) fn add_rows(frame: &Frame, program: &mut Program, taken: impl Fn(usize, usize) -> Vec<usize>) {
    if frame.floor == frame.horizon && program.warm_start {
        return;
    }
    let of_demand = |d: usize| frame.routes(d).map(move |(k, width, links)| (d, k, width, links));
    let routes: Vec<_> = (0..frame.widths.len()).flat_map(of_demand).collect();
    let conflict =
        |a: usize, b: usize| routes[a].0 == routes[b].0 || routes[a].3.iter().any(|link| routes[b].3.contains(link));
    let Some(sets) = Conflicts::of(routes.len(), conflict).and_then(|conflicts| conflicts.independent_sets()) else {
        return;
    };
    let has_choice = |d: usize| frame.ways[d].len() > 1;

    let mut slots_of_set = vec![0; sets.len()];
    for slot in 0..frame.horizon {
        let in_use = |&at: &usize| {
            let (d, k, ..) = routes[at];
            (frame.warm.starts[d]..frame.warm.tops[d]).contains(&slot)
                && (!has_choice(d) || frame.warm.choices[d] == Choice::Route(k))
        };
        let users: Vec<usize> = (0..routes.len()).filter(in_use).collect();
        if let Some(index) = sets.iter().position(|set| users.iter().all(|at| set.contains(at))) {
            slots_of_set[index] += 1;
        }
    }
    let column = |(index, &slots): (usize, &u64)| program.continuous(format!("set_{index}"), frame.horizon, slots);
    let columns: Vec<usize> = slots_of_set.iter().enumerate().map(column).collect();
    for (at, &(d, k, width, _)) in routes.iter().enumerate() {
        let terms = sets.iter().zip(&columns).filter(|(set, _)| set.contains(&at)).map(|(_, &column)| (column, 1));
        if has_choice(d) {
            let needed = taken(d, k).into_iter().map(|column| (column, -(width as i64)));
            program.row(format!("cover_{d}_{k}"), terms.chain(needed), Relation::AtLeast, 0);
        } else {
            program.row(format!("cover_{d}"), terms, Relation::AtLeast, width as i64);
        }
    }
    let terms = columns.iter().map(|&column| (column, 1)).chain([(HEIGHT, -1)]);
    program.row("colouring".into(), terms, Relation::AtMost, 0);
}
