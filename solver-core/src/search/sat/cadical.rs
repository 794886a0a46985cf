//! CaDiCaL, in turns of counted steps.

use super::trace::Trace;
use crate::evidence::formula::{Formula, Literal, TRUE};
use crate::search::engine::meter::Meter;
use rustsat::solvers::{ControlSignal, GetInternalStats, LimitConflicts, Solve, SolverResult, Terminate};
use rustsat::types::{Lit, TernaryVal};
use rustsat_cadical::CaDiCaL;
use std::io::Write;

/// On these formulas, plain search in the stable mode is about twice as fast as the defaults.
const SETTINGS: [(&str, i32); 8] = [
    ("inprocessing", 0),
    ("preprocesslight", 0),
    ("lucky", 0),
    ("stabilizeonly", 1),
    ("chrono", 0),
    ("walk", 0),
    ("rephase", 0),
    ("shrink", 0),
];
const CONFLICTS_PER_TURN: u32 = 500;
const STEPS_PER_PROPAGATION: usize = 200;
const STEPS_PER_CLAUSE: usize = 150;

pub(crate) struct Solver<'a> {
    cadical: CaDiCaL<'a, 'a>,
    clause: Vec<Lit>,
}

impl<'a> Solver<'a> {
    /// A solver that has the formula's clauses, unless `meter` stops first. `alarm` ends a turn early.
    pub fn new(formula: &Formula, alarm: Meter<'a>, seed: u64, meter: &mut Meter) -> Option<Self> {
        let mut solver = Self::empty(alarm, seed)?;
        solver.load(formula, meter).map(|()| solver)
    }

    fn empty(alarm: Meter<'a>, seed: u64) -> Option<Self> {
        let mut cadical = CaDiCaL::default();
        let variety = [("phase", (seed & 1 == 0).into()), ("scorefactor", 950 - (seed >> 1 & 31) as i32)];
        SETTINGS.into_iter().chain(variety).try_for_each(|(name, value)| cadical.set_option(name, value).ok())?;
        cadical
            .attach_terminator(move || if alarm.rings() { ControlSignal::Terminate } else { ControlSignal::Continue });
        Some(Self { cadical, clause: Vec::new() })
    }

    fn load(&mut self, formula: &Formula, meter: &mut Meter) -> Option<()> {
        formula.clauses(|clause| {
            meter.spend(STEPS_PER_CLAUSE);
            self.add(clause).filter(|()| !meter.stopped())
        })
    }

    pub fn add(&mut self, clause: &[Literal]) -> Option<()> {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&literal| lit(literal)));
        self.cadical.add_clause_ref(&self.clause[..]).ok()
    }

    /// Takes one turn. Returns whether the clauses can all hold, if that is known by then.
    pub fn run(&mut self, meter: &mut Meter) -> Option<bool> {
        let before = self.cadical.propagations();
        let result = self.cadical.limit_conflicts(Some(CONFLICTS_PER_TURN)).and_then(|()| self.cadical.solve());
        meter.spend(100_000 + STEPS_PER_PROPAGATION * (self.cadical.propagations() - before));
        result.ok().filter(|result| *result != SolverResult::Interrupted).map(|result| result == SolverResult::Sat)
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

/// Writes a trimmed LRAT proof that the formula cannot hold, if one is found before the meter stops.
pub(crate) fn refutation(formula: &Formula, meter: &mut Meter, out: &mut dyn Write) -> Option<()> {
    let mut solver = Solver::empty(meter.clone(), 0)?;
    let handle = solver.cadical.connect_proof_tracer(Trace::default(), true);
    let mut holds = solver.load(formula, meter).map_or(Some(true), |()| None);
    while holds.is_none() && !meter.stopped() && !solver.cadical.proof_tracer_mut(&handle).is_full() {
        holds = solver.run(meter);
    }
    let trace = solver.cadical.disconnect_proof_tracer(handle).ok()?;
    (holds == Some(false)).then(|| trace.write(out).ok())?
}
