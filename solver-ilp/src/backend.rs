//! Hands a program to HiGHS through good_lp, and reads back the solution and the true dual bound.

use crate::Error;
use crate::callback::Watch;
use crate::program::{Program, Relation};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::{HighsModelStatus, HighsSolutionStatus};
use solver_core::Options;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long HiGHS gets to stop by itself on an interrupt, which gives its bound too.
const INTERRUPT_GRACE: Duration = Duration::from_millis(300);
/// A dual bound this close above an integer is taken for that integer, never for the next.
const BOUND_TOLERANCE: f64 = 1e-3;

/// In HiGHS 1.16 this rule of presolve can leave a model whose solutions break rows of ours. HiGHS then discards
/// them, and calls a feasible model infeasible. The bit is the rule's place in a list of HiGHS, so its release is pinned.
const PRESOLVE_BY_ENUMERATION: i32 = 1 << 16;

pub(crate) enum DualBound {
    /// The proved bound on the program's objective.
    AtLeast(u64),
    Infeasible,
}

pub(crate) struct Report {
    pub values: Option<Vec<f64>>,
    pub bound: DualBound,
}

/// The threads in which HiGHS was slow to stop.
static ABANDONED: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Waits until each run of HiGHS that [`solve`](crate::solve) left in the background has ended, or until an interrupt.
/// Call this before you time a run, so that no earlier run competes with it.
pub fn wait_until_idle(options: &Options) {
    while !options.interrupted() && abandon(None) > 0 {
        std::thread::sleep(POLL_INTERVAL);
    }
}

/// Returns how many abandoned threads still run.
fn abandon(thread: Option<JoinHandle<()>>) -> usize {
    let mut threads = ABANDONED.lock().unwrap_or_else(PoisonError::into_inner);
    threads.retain(|thread| !thread.is_finished());
    threads.extend(thread);
    threads.len()
}

/// HiGHS gets a thread of its own: it can be slow to stop, and it keeps its thread count for the
/// life of the thread that calls it.
pub(crate) fn run(program: Program, options: &Options, began: Instant) -> Result<Report, Error> {
    let (sender, receiver) = mpsc::channel();
    let watch = Arc::new(Watch::default());
    let columns = program.columns.len();
    let own_options = options.clone();
    let own_watch = watch.clone();
    let solve = move || drop(sender.send(solve(&program, &own_options, &own_watch, began)));
    let thread = std::thread::Builder::new()
        .stack_size(64 << 20)
        .spawn(solve)
        .map_err(|error| Error::Highs(error.to_string()))?;
    let mut patience = options.time_limit.saturating_add(options.time_limit / 10 + 3 * POLL_INTERVAL);
    while began.elapsed() < patience {
        if options.interrupted() && !watch.stop.swap(true, Ordering::Relaxed) {
            patience = patience.min(began.elapsed() + INTERRUPT_GRACE);
        }
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(report) => return report,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Highs("its thread ended without an answer".into()));
            }
        }
    }
    watch.stop.store(true, Ordering::Relaxed);
    abandon(Some(thread));
    Ok(Report { values: watch.take_best().filter(|values| values.len() == columns), bound: DualBound::AtLeast(0) })
}

fn solve(program: &Program, options: &Options, watch: &Watch, began: Instant) -> Result<Report, Error> {
    let mut model = load(program)?;
    let refused = |_| Error::Highs("it refused an option".into());
    let seconds = options.time_limit.saturating_sub(began.elapsed()).as_secs_f64();
    model.try_set_option("time_limit", seconds).map_err(refused)?;
    model.try_set_option("mip_rel_gap", 0.0).map_err(refused)?;
    model.try_set_option("threads", options.thread_count().min(1024) as i32).map_err(refused)?;
    model.try_set_option("random_seed", (options.seed % i32::MAX as u64) as i32).map_err(refused)?;
    model.try_set_option("presolve_rule_off", PRESOLVE_BY_ENUMERATION).map_err(refused)?;
    let failed = |status| Error::Highs(format!("{status:?}"));
    if program.warm_start {
        let initial: Vec<f64> = program.columns.iter().map(|column| column.initial as f64).collect();
        model.try_set_solution(Some(&initial), None, None, None).map_err(failed)?;
    }

    let solved = watch.solve(model).map_err(failed)?;
    let bound = match solved.status() {
        HighsModelStatus::Infeasible => DualBound::Infeasible,
        HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {
            DualBound::AtLeast(round_bound_up(solved.double_info_value(c"mip_dual_bound").map_err(failed)?))
        }
        other => return Err(Error::Highs(format!("it stopped with status {other:?}"))),
    };
    let feasible = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    Ok(Report { values: feasible.then(|| solved.get_solution().columns().to_vec()), bound })
}

fn round_bound_up(bound: f64) -> u64 {
    if bound.is_finite() { (bound - BOUND_TOLERANCE).ceil() as u64 } else { 0 }
}

/// good_lp's own `solve` hides the dual bound, so the model is taken out of it before solving.
fn load(program: &Program) -> Result<highs::Model, Error> {
    let mut variables = ProblemVariables::new();
    let define = |column: &crate::program::Column| {
        let definition = variable().min(column.lower as f64).max(column.upper as f64);
        variables.add(if column.integer { definition.integer() } else { definition })
    };
    let columns: Vec<_> = program.columns.iter().map(define).collect();
    let mut problem = variables.minimise(columns[program.objective]).using(good_lp::highs);
    for row in &program.rows {
        let sum: Expression = row.terms.iter().map(|&(column, factor)| factor as f64 * columns[column]).sum();
        let constant = row.constant as f64;
        problem.add_constraint(match row.relation {
            Relation::AtMost => sum.leq(constant),
            Relation::Equal => sum.eq(constant),
            Relation::AtLeast => sum.geq(constant),
        });
    }
    problem.try_into_inner().map_err(|error| Error::Highs(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::HEIGHT;
    use approx::assert_abs_diff_eq;
    use solver_core::{Conditions, Demand, Instance, Route};

    #[test]
    fn noise_in_a_dual_bound_never_raises_it() {
        assert_eq!(
            [5.9999999, 6.0, 6.0000001, 6.2, -3.0, f64::NEG_INFINITY, f64::INFINITY].map(round_bound_up),
            [6, 6, 6, 7, 0, 0, 0]
        );
    }

    #[test]
    fn highs_rounds_a_fractional_relaxation_up() {
        let mut program = Program::default();
        program.integer("height".into(), 0..=10, 10);
        let half = program.continuous("half".into(), 10, 0);
        program.row("least".into(), [(HEIGHT, 2)], Relation::AtLeast, 7);
        program.row("halve".into(), [(half, 8), (HEIGHT, -1)], Relation::Equal, 0);
        let watch = Watch::default();
        let report = solve(&program, &Options::default(), &watch, Instant::now()).unwrap();
        assert_abs_diff_eq!(report.values.unwrap()[..], [4.0, 0.5][..], epsilon = 1e-6);
        assert!(matches!(report.bound, DualBound::AtLeast(4)));
    }

    #[test]
    fn the_watch_holds_the_best_solution_of_a_run() {
        let lanes = |(slots, id): (u64, u64)| {
            Demand::listed(id.to_string(), ["north", "south"].map(|link| Route::new(slots, [link])))
        };
        let instance =
            Instance::under([3, 3, 2, 2, 2].into_iter().zip(0..).map(lanes).collect(), Conditions::default()).unwrap();
        let frame = crate::Frame::new(&instance).unwrap();
        let watch = Watch::default();
        solve(&crate::ordering::program(&frame).0, &Options::default(), &watch, Instant::now()).unwrap();
        assert!(watch.take_best().unwrap()[HEIGHT] < frame.horizon as f64 - 0.5);
    }
}
