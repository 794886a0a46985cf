//! `rsap` and `auto` with a choice of routes.

mod balance;
mod case;
mod cuts;
mod first_fit;
mod pricing;
mod relaxation;
mod router;
mod shared;
mod tree;
mod weights;

pub(crate) use first_fit::first_fit;
pub(crate) use tree::Step;

use super::engine::board::Board;
use super::engine::menu::Menu;
use super::engine::meter::Meter;
use super::engine::reason::Reason;
use super::engine::worker::{SOLO_STEPS, Strategy, Worker, run_workers};
use super::sat::Learning;
use super::strategies::ejection::Ejection;
use super::strategies::probe::Aim;
use crate::Method;
use crate::random::Random;
use router::Router;
use shared::Shared;
use tree::{FEW_DEMANDS, Tree};

pub(crate) fn search(menu: &Menu, board: &Board, method: Method, outer: &mut Meter) {
    let mut meter = outer.until(&board.settled);
    let shared = Shared { menu, method, learned: Default::default() };
    if method == Method::Sat {
        let mut tree = Tree::new(&shared, Aim::Bound, board.seed);
        while shared.learned().advice.is_none() && !board.settled() && !meter.stopped() {
            let end = meter.work() + SOLO_STEPS / 100;
            tree.advance(board, &mut meter, end);
        }
    }
    let alarm = meter.clone();
    // Even threads press on the bound, odd ones on the allocation; a lone thread does both.
    run_workers(
        board,
        if menu.len() > FEW_DEMANDS { 0 } else { SOLO_STEPS },
        &mut Random::new(board.seed),
        &mut meter,
        |thread, threads, random| {
            let (low, high) = (thread.is_multiple_of(2), thread % 2 == 1 || threads == 1);
            let mut worker = Worker::default();
            if method == Method::Sat {
                worker.add(1, Learning::new(menu, method, alarm.clone(), thread as u64));
                return worker;
            }
            let ejects = method == Method::Auto;
            let large = menu.ends.iter().flatten().count() > FEW_DEMANDS;
            if low {
                worker.add(4, Tree::new(&shared, Aim::Bound, random.bits()));
            }
            if ejects && (high || large) {
                worker.add(3, Ejection::new(menu, random.bits()));
            }
            // With many free demands, nothing keeps up with the ejection search.
            if ejects && large {
                return worker;
            }
            if low {
                worker.add(2, Router::new(&shared, Aim::Bound, random.bits()));
            }
            if high {
                worker.add(4, Tree::new(&shared, Aim::Between, random.bits()));
                worker.add(2, Router::new(&shared, Aim::Between, random.bits()));
            }
            if high && ejects {
                worker.add(1, Learning::new(menu, method, alarm.clone(), thread as u64 / 2));
            }
            worker
        },
    );
    outer.catch_up(&meter);
}

/// Gives `work` a tree that aims at the board's capacity. A call of it searches until the meter
/// reaches a count, and returns the tree's record once all its cases are closed.
pub(crate) fn with_tree<T>(
    menu: &Menu,
    board: &Board,
    work: impl FnOnce(&mut dyn FnMut(u64, &mut Meter) -> Option<Vec<Step>>) -> T,
) -> T {
    let shared = Shared { menu, method: Method::Auto, learned: Default::default() };
    let mut tree = Tree::new(&shared, Aim::Bound, board.seed);
    tree.record = Some(Vec::new());
    work(&mut |end, meter| {
        tree.advance(board, meter, end);
        let record = tree.record.take_if(|_| board.bound() > board.lowest_target())?;
        // The first levelling of the load can refute the capacity before there is a tree.
        match &board.best().reason {
            Reason::Weights(rows) if record.is_empty() => Some(vec![Step::Weights(rows.clone())]),
            _ => Some(record),
        }
    })
}
