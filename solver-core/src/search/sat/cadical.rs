//! CaDiCaL, in turns of counted steps.

use super::trace::Trace;
use crate::search::engine::budget::Budget;
use rustsat::solvers::{
    ControlSignal, GetInternalStats, LimitConflicts, Solve, SolveIncremental, SolverResult, Terminate,
};
use rustsat::types::{Lit, TernaryVal};
use rustsat_cadical::CaDiCaL;
use solver_check::internal::formula::{Formula, Literal, TRUE};
use std::io::Write;

/// On these formulas, plain search in the stable mode is about twice as fast as the defaults. Proofs rely on some of these: see `trace.rs`.
const SETTINGS: [(&str, i32); 12] = [
    ("factor", 0),
    ("block", 0),
    ("inprocessing", 0),
    ("preprocesslight", 0),
    ("lucky", 0),
    ("stabilizeonly", 1),
    ("chrono", 0),
    ("walk", 0),
    ("rephase", 0),
    ("shrink", 0),
    ("otfs", 0),
    ("eagersubsume", 0),
];
/// A turn of a few milliseconds. Each begins with a restart, so shorter ones waste time.
const CONFLICTS_PER_TURN: u32 = 500;
/// About the nanoseconds that each takes, with all that CaDiCaL does beside it.
const STEPS_PER_PROPAGATION: usize = 200;
const STEPS_PER_CLAUSE: usize = 150;

pub(crate) struct Solver<'a> {
    cadical: CaDiCaL<'a, 'a>,
    clause: Vec<Lit>,
}

impl<'a> Solver<'a> {
    /// A solver that has the formula's clauses, unless `budget` stops first. `terminator` ends a turn early.
    pub fn new(formula: &Formula, terminator: Budget<'a>, seed: u64, budget: &mut Budget) -> Option<Self> {
        let mut solver = Self::empty(terminator, seed)?;
        solver.load(formula, budget)?;
        Some(solver)
    }

    fn empty(terminator: Budget<'a>, seed: u64) -> Option<Self> {
        let mut cadical = CaDiCaL::default();
        let variety = [("phase", (seed & 1 == 0).into()), ("scorefactor", 920 - (seed >> 1 & 31) as i32)];
        for (name, value) in SETTINGS.into_iter().chain(variety) {
            cadical.set_option(name, value).ok()?;
        }
        cadical.attach_terminator(move || {
            if terminator.is_told_to_stop() { ControlSignal::Terminate } else { ControlSignal::Continue }
        });
        Some(Self { cadical, clause: Vec::new() })
    }

    fn load(&mut self, formula: &Formula, budget: &mut Budget) -> Option<()> {
        formula.clauses(|clause: &[Literal]| {
            budget.spend(STEPS_PER_CLAUSE);
            self.add(clause).filter(|()| !budget.stopped())
        })
    }

    pub fn add(&mut self, clause: &[Literal]) -> Option<()> {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&literal| lit(literal)));
        self.cadical.add_clause_ref(&self.clause[..]).ok()
    }

    /// Takes one turn. Returns whether the clauses can all hold with the `assumed` literals, if that is known by then.
    pub fn run(&mut self, assumed: &[Literal], budget: &mut Budget) -> Option<bool> {
        if assumed.contains(&-TRUE) {
            return Some(false);
        }
        let assumed = Vec::from_iter(assumed.iter().filter(|&&literal| literal != TRUE).map(|&literal| lit(literal)));
        let before = self.cadical.propagations();
        let result =
            self.cadical.limit_conflicts(Some(CONFLICTS_PER_TURN)).and_then(|()| self.cadical.solve_assumps(&assumed));
        budget.spend(100_000 + STEPS_PER_PROPAGATION * (self.cadical.propagations() - before));
        match result {
            Ok(SolverResult::Sat) => Some(true),
            Ok(SolverResult::Unsat) => Some(false),
            Ok(SolverResult::Interrupted) | Err(_) => None,
        }
    }

    /// Its value in the solution that the last turn found.
    pub fn holds(&self, literal: Literal) -> bool {
        if literal.abs() == TRUE {
            literal > 0
        } else {
            self.cadical.lit_val(lit(literal)).is_ok_and(|value| value == TernaryVal::True)
        }
    }
}

fn lit(literal: Literal) -> Lit {
    Lit::new(literal.unsigned_abs() - 1, literal < 0)
}

/// Writes a trimmed LRAT proof that the formula cannot hold, if one is found before the budget stops.
pub(crate) fn refutation(formula: &Formula, budget: &mut Budget, out: &mut dyn Write) -> Option<()> {
    let mut solver = Solver::empty(budget.clone(), 0)?;
    let handle = solver.cadical.connect_proof_tracer(Trace::default(), true);
    let is_loaded = solver.load(formula, budget).is_some();
    let mut holds = None;
    while is_loaded && holds.is_none() && !budget.stopped() && !solver.cadical.proof_tracer_mut(&handle).is_full() {
        holds = solver.run(&[], budget);
    }
    let trace = solver.cadical.disconnect_proof_tracer(handle).ok()?;
    if holds == Some(false) { trace.write(out).ok() } else { None }
}
