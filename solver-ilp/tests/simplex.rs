//! The searches' own simplex method against HiGHS, on random and degenerate programs.

#[path = "../../solver-core/src/search/simplex/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the searches use more of it than these tests do")]
mod simplex;

use highs::{HighsModelStatus, RowProblem, Sense};
use simplex::{Simplex, Step};
use solver_core::network::derived_seed;

#[derive(Clone)]
struct Column {
    group: usize,
    cost: f64,
    entries: Vec<f64>,
    is_allowed: bool,
}

struct Program {
    groups: usize,
    columns: Vec<Column>,
    limits: Vec<f64>,
}

struct Draws(u64, u64);

impl Draws {
    fn below(&mut self, end: usize) -> usize {
        self.1 += 1;
        derived_seed(self.0, self.1) as usize % end
    }
}

/// A degenerate one has entries of 0 and 1, ties in each cost, and rows and columns that repeat, which would make a
/// basis singular.
fn draw(draws: &mut Draws, is_degenerate: bool) -> Program {
    let groups = 1 + draws.below(25);
    let rows = 1 + draws.below(15);
    let kinds = if is_degenerate { 1 } else { 40 };
    let mut columns = Vec::new();
    for group in 0..groups {
        for _ in 0..2 + draws.below(4) {
            let mut entries = Vec::from_iter((0..rows).map(|_| (draws.below(3) / 2 * (1 + draws.below(kinds))) as f64));
            if is_degenerate {
                entries.extend_from_within(..);
            }
            let column = Column { group, cost: draws.below(kinds + 2) as f64, entries, is_allowed: true };
            columns.extend(std::iter::repeat_n(column, 1 + usize::from(is_degenerate)));
        }
    }
    let mut limits = Vec::from_iter((0..rows).map(|_| (1 + (groups * (kinds + 1) * (4 + draws.below(4))) / 36) as f64));
    if is_degenerate {
        limits.extend_from_within(..);
    }
    Program { groups, columns, limits }
}

fn optimum_by_highs(program: &Program) -> Option<f64> {
    let mut problem = RowProblem::default();
    let shares = Vec::from_iter(
        program.columns.iter().map(|column| problem.add_column(column.cost, 0.0..=f64::from(column.is_allowed))),
    );
    let terms = |entry: &dyn Fn(&Column) -> f64| {
        Vec::from_iter(shares.iter().copied().zip(program.columns.iter().map(entry)).filter(|term| term.1 != 0.0))
    };
    for group in 0..program.groups {
        problem.add_row(1.0..=1.0, terms(&|column| f64::from(column.group == group)));
    }
    for (row, &limit) in program.limits.iter().enumerate() {
        problem.add_row(..=limit, terms(&|column| column.entries[row]));
    }
    let mut model = problem.optimise(Sense::Minimise);
    model.make_quiet();
    let solved = model.solve();
    (solved.status() == HighsModelStatus::Optimal).then(|| solved.objective_value())
}

/// Solves it from where it stands, and asserts that its duals prove what it says.
fn optimum_by_simplex(simplex: &mut Simplex, program: &Program) -> Option<f64> {
    let end = (0..100_000).map(|_| simplex.step()).find(|&step| step != Step::Moved);
    assert!(matches!(end, Some(Step::Optimal | Step::Infeasible)), "{end:?}");
    assert!(simplex.is_consistent(1e-6));
    let duals = simplex.duals();
    let cost_weight = f64::from(end == Some(Step::Optimal));
    let price = |column: &Column| {
        cost_weight * column.cost + duals.iter().map(|&(row, dual)| dual * column.entries[row]).sum::<f64>()
    };
    let cheapest = |group| {
        program
            .columns
            .iter()
            .filter(|column| column.group == group && column.is_allowed)
            .map(price)
            .fold(f64::MAX, f64::min)
    };
    let bound = (0..program.groups).map(cheapest).sum::<f64>()
        - duals.iter().map(|&(row, dual)| dual * program.limits[row]).sum::<f64>();
    if end == Some(Step::Infeasible) {
        assert!(bound > 0.0, "{bound}");
        return None;
    }
    approx::assert_abs_diff_eq!(bound, simplex.objective(), epsilon = 1e-5);
    Some(simplex.objective())
}

#[test]
fn it_agrees_with_highs_as_rows_come_and_columns_go() {
    let mut optimal = 0;
    let mut infeasible = 0;
    for seed in 0..400 {
        let mut draws = Draws(seed, 0);
        let mut program = draw(&mut draws, seed % 2 == 0);
        let mut simplex = Simplex::new(program.groups);
        let later_limits = program.limits.split_off(0);
        for column in &program.columns {
            simplex.add_column(column.group, column.cost, Vec::new());
        }
        for limits in later_limits.chunks(1 + later_limits.len() / 3) {
            for &limit in limits {
                let entries = (0..).zip(program.columns.iter().map(|column| column.entries[program.limits.len()]));
                simplex.add_row(limit, entries.filter(|entry| entry.1 != 0.0).collect());
                program.limits.push(limit);
            }
            // The first column of each group stays.
            for _ in 0..3 {
                let at = 1 + draws.below(program.columns.len() - 1);
                if program.columns[at - 1].group == program.columns[at].group {
                    program.columns[at].is_allowed ^= true;
                    simplex.allow(at, program.columns[at].is_allowed);
                }
            }
            match (optimum_by_simplex(&mut simplex, &program), optimum_by_highs(&program)) {
                (Some(own), Some(theirs)) => {
                    approx::assert_abs_diff_eq!(own, theirs, epsilon = 1e-5);
                    optimal += 1;
                }
                (None, None) => infeasible += 1,
                other => panic!("{seed}: {other:?}"),
            }
        }
    }
    assert!(optimal > 300 && infeasible > 30, "{optimal} {infeasible}");
}
