//! Clause learning as a strategy. It asks for less than the best allocation, so either answer helps.

use super::Solver;
use crate::Method;
use crate::evidence::formula::{Formula, Item, MAX_CLAUSES};
use crate::search::engine::board::Board;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::worker::Strategy;

/// `auto` leaves a larger formula alone, and gives less time to one that comes near.
const MAX_CLAUSES_IN_AUTO: u64 = 1_000_000;
const QUICK_CLAUSES: u64 = 250_000;
/// In `auto` it waits this many steps, and these more for each clause, so that easy instances pay nothing.
const WAIT: [u64; 2] = [20_000_000, 300];

pub(crate) struct Learning<'a> {
    menu: &'a Menu,
    method: Method,
    alarm: Meter<'a>,
    seed: u64,
    wait: u64,
    running: Option<(Formula, Solver<'a>)>,
    target: i64,
}

impl<'a> Learning<'a> {
    pub fn new(menu: &'a Menu, method: Method, alarm: Meter<'a>, seed: u64) -> Self {
        Self {
            menu,
            method,
            alarm,
            seed,
            wait: if method == Method::Sat { 0 } else { WAIT[0] },
            running: None,
            target: 0,
        }
    }

    /// The formula for `target`, unless it may have more than `most` clauses.
    pub fn formula(menu: &Menu, target: i64, most: u64) -> Option<Formula> {
        let widen = |route: &Route| (route.width as u64, route.links.iter().map(|&link| link as usize).collect());
        let item = |(routes, ends): (&Vec<Route>, &Option<[u32; 2]>)| match ends {
            Some(ends) => Item::Free(routes[0].width as u64, ends.map(|node| node as usize)),
            None => Item::Routes(routes.iter().map(widen).collect()),
        };
        let exits = menu
            .network
            .exits
            .iter()
            .map(|exits| exits.iter().map(|&(link, to)| (link as usize, to as usize)).collect());
        Formula::new(
            menu.routes.iter().zip(&menu.ends).map(item).collect(),
            &exits.collect::<Vec<_>>(),
            target as u64,
            most,
        )
    }

    fn start(&mut self, meter: &mut Meter) -> Option<(Formula, Solver<'a>)> {
        let alone = self.method == Method::Sat;
        let formula = Self::formula(self.menu, self.target, if alone { MAX_CLAUSES } else { MAX_CLAUSES_IN_AUTO });
        if self.wait == WAIT[0] || formula.is_none() {
            self.wait = formula.map_or(u64::MAX, |formula| WAIT[0] + 1 + WAIT[1] * formula.size);
            return None;
        }
        let formula = formula?;
        Solver::new(&formula, self.alarm.clone(), self.seed, meter).map(|solver| (formula, solver))
    }

    /// First fit in the order of the solution's starts puts no demand higher, and may put some lower.
    fn offer(&self, formula: &Formula, solver: &Solver, board: &Board) {
        let route = |d: usize| {
            let (own, routes) = (&formula.demands[d], &self.menu.routes[d]);
            let used = own.links.iter().filter(|link| solver.holds(*link.1)).map(|link| *link.0 as u32);
            let listed = own.routes.iter().position(|&taken| solver.holds(taken));
            listed.map_or_else(|| Route::new(routes[0].width, used), |index| routes[index].clone())
        };
        let start = |d: usize| (1..).take_while(|&slot| solver.holds(formula.starts_from(d, slot))).count() as i64;
        let (routes, starts): (Vec<Route>, Vec<i64>) = (0..self.menu.len()).map(|d| (route(d), start(d))).unzip();
        let problem = self.menu.routed(&routes);
        let mut first_fit = FirstFit::new(&problem);
        first_fit.run(&problem.lowest_first(&starts), &mut Meter::unlimited());
        board.offer_routed(&routes, &first_fit.starts);
    }
}

impl Strategy for Learning<'_> {
    fn advance(&mut self, board: &Board, meter: &mut Meter, _end: u64) {
        let lowered = std::mem::replace(&mut self.target, board.highest_target()) != self.target;
        let Some((formula, mut solver)) = self.running.take().or_else(|| self.start(meter)) else { return };
        // What it has learned under a higher target holds under this one.
        if lowered && formula.ceilings(self.target, |clause| solver.add(clause)).is_none() {
            return;
        }
        match solver.run(meter) {
            Some(true) => self.offer(&formula, &solver, board),
            Some(false) => board.refute(self.target),
            None => {}
        }
        self.running = Some((formula, solver));
    }

    fn wait(&self) -> u64 {
        self.wait
    }

    fn handicap(&self, _steps: u64) -> u64 {
        self.running.as_ref().map_or(1, |running| (1 + running.0.size / QUICK_CLAUSES).pow(2))
    }
}
