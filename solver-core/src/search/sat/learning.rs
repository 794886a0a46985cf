//! Clause learning as a strategy. It asks for less than the best allocation, so either answer helps.

use super::Solver;
use super::cases::{Cases, Statement};
use crate::Method;
use crate::search::engine::budget::Budget;
use crate::search::engine::first_fit::compacted;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::closures::Closure;
use crate::search::model::{Allocation, Demand, Goal, Model, RouteOption};
use solver_check::internal::Allowance;
use solver_check::internal::formula::{
    Alternative, AnyPath, Closed, Formula, Item, Literal, MAX_CLAUSES, Question, Variables,
};
use std::sync::Arc;

/// `auto` leaves a larger formula alone: it would only take time from the other strategies.
const MAX_CLAUSES_IN_AUTO: u64 = 1_000_000;
/// A formula of more clauses gets less time, by the square of its size.
const QUICK_CLAUSES: u64 = 250_000;
/// In `auto` its thread takes this many steps for each clause first, so that easy instances load no formula.
const WAIT_PER_CLAUSE: u64 = 300;

/// The formula that asks for `value` or less. `None` if it may have more than `most_clauses`, or if a free demand's
/// paths have a cost, a window or several widths, which the variables of a path do not know.
pub(crate) fn formula_of(model: &Model, value: i64, most_clauses: u64) -> Option<Formula> {
    let target = model.target(value);
    let charges_links = matches!(model.goal, Goal::Cost(objective) if objective.charges_links());
    let alternative = |option: &RouteOption| Alternative {
        size: option.width as u64,
        span: option.window.in_evidence(),
        cost: option.cost as u64,
        links: option.links.iter().map(|&link| link as usize).collect(),
    };
    let mut items = Vec::with_capacity(model.len());
    for demand in &model.demands {
        let paths = match &demand.free {
            Some(free) if !free.is_plain() || charges_links || model.mode_cost(free.modes[0]) > 0 => return None,
            Some(free) => {
                Some(AnyPath { size: free.modes[0].width as u64, ends: [free.source as usize, free.target as usize] })
            }
            None => None,
        };
        items.push(Item { routes: demand.listed().map(alternative).collect(), paths });
    }
    let exits = model.network.exits.iter();
    let exits: Vec<Vec<_>> =
        exits.map(|exits| exits.iter().map(|exit| (exit.link as usize, exit.node as usize)).collect()).collect();
    let closed = |&Closure { low, high }: &Closure| Closed { low: low as u64, high: high as u64 };
    let closed = model.closures.by_link.iter().map(|closures| closures.iter().map(closed).collect()).collect();
    let cost = (model.goal != Goal::Height && value < model.ceiling).then_some(target.cost);
    Formula::new(
        Question { items, exits: &exits, closed, height: target.height as u64, cost },
        most_clauses,
        &Allowance::default(),
    )
}

enum State<'a> {
    /// No formula has been sized up for the present target.
    Unsized,
    /// It loads the formula once its thread has taken this many steps.
    Waiting {
        until: u64,
    },
    Running {
        formula: Box<Formula>,
        solver: Solver<'a>,
    },
    /// The formula for this target is too large. That for a lower one may not be.
    TooLarge {
        target: i64,
    },
}

pub(crate) struct Learning<'a> {
    model: &'a Model,
    method: Method,
    /// Stops CaDiCaL within a turn.
    terminator: Budget<'a>,
    seed: u64,
    state: State<'a>,
    target: i64,
    cases: Arc<Cases>,
    /// The case that it has taken last.
    case: Option<u32>,
}

impl<'a> Learning<'a> {
    /// Each thread's number gives it other settings.
    pub fn new(model: &'a Model, method: Method, terminator: Budget<'a>, cases: Arc<Cases>, thread: usize) -> Self {
        let seed = if method == Method::Sat { thread } else { thread / 2 } as u64;
        Self { model, method, terminator, seed, state: State::Unsized, target: 0, cases, case: None }
    }

    fn work_on_a_case(&mut self, formula: &Formula, solver: &mut Solver, incumbent: &Incumbent, budget: &mut Budget) {
        let Some((case, statements)) = self.cases.take(self.case, self.model, self.target) else { return };
        self.case = Some(case);
        let literal =
            |Statement { demand, slot, holds }| formula.demands[demand].starts_from(slot) * if holds { 1 } else { -1 };
        match solver.run(&Vec::from_iter(statements.into_iter().map(literal)), budget) {
            Some(true) => incumbent.offer(self.solution(formula, solver)),
            Some(false) => {
                if let Some(target) = self.cases.close(case, self.target) {
                    incumbent.refute(target);
                }
            }
            None => {}
        }
    }

    fn formula(&self, budget: &mut Budget) -> Option<Formula> {
        let most = if self.method == Method::Sat { MAX_CLAUSES } else { MAX_CLAUSES_IN_AUTO };
        budget.spend(1_000 * self.model.len());
        formula_of(self.model, self.target, most)
    }

    fn size_up(&self, budget: &mut Budget) -> State<'a> {
        match self.formula(budget) {
            Some(_) if self.method == Method::Sat => State::Waiting { until: 0 },
            Some(formula) => State::Waiting { until: self.terminator.work() + WAIT_PER_CLAUSE * formula.size },
            None => State::TooLarge { target: self.target },
        }
    }

    fn load(&self, budget: &mut Budget) -> State<'a> {
        if let Some(formula) = self.formula(budget)
            && let Some(solver) = Solver::new(&formula, self.terminator.clone(), self.seed, budget)
        {
            return State::Running { formula: Box::new(formula), solver };
        }
        State::TooLarge { target: self.target }
    }

    /// What it has learned under a higher target holds under this one. `None` if that takes a new formula.
    fn lower_target(&self, formula: &Formula, solver: &mut Solver) -> Option<()> {
        let add = |clause: &[Literal]| solver.add(clause);
        match self.model.goal {
            Goal::Height => formula.ceiling_clauses(self.target, add),
            Goal::Cost(_) => formula.lower_cost_clauses(self.target, add),
        }
    }

    fn solution(&self, formula: &Formula, solver: &Solver) -> Allocation {
        let mut allocation = Allocation::default();
        for (demand, own) in self.model.demands.iter().zip(&formula.demands) {
            allocation.options.push(self.option_taken(demand, own, solver));
            allocation.starts.push((1..).take_while(|&slot| solver.holds(own.starts_from(slot))).count() as i64);
        }
        compacted(self.model, allocation)
    }

    fn option_taken(&self, demand: &Demand, own: &Variables, solver: &Solver) -> RouteOption {
        if let Some((option, _)) = demand.listed().zip(&own.routes).find(|&(_, &taken)| solver.holds(taken)) {
            return option.clone();
        }
        let used = own.links.iter().filter(|&(_, &uses)| solver.holds(uses)).map(|(&link, _)| link as u32);
        let path = demand.free.as_ref().and_then(|free| self.model.path_option(free, free.modes[0], used));
        path.expect("a demand that takes no listed option has a path")
    }
}

impl Searcher for Learning<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, _end: u64) {
        let last_target = std::mem::replace(&mut self.target, incumbent.highest_target());
        let is_lowered = self.target != last_target;
        self.state = match std::mem::replace(&mut self.state, State::Unsized) {
            State::Unsized => self.size_up(budget),
            State::TooLarge { target } if 10 * self.target < 9 * target => self.size_up(budget),
            State::Waiting { until } if budget.work() >= until => self.load(budget),
            State::Running { formula, mut solver } => {
                if is_lowered && self.lower_target(&formula, &mut solver).is_none() {
                    return;
                }
                self.work_on_a_case(&formula, &mut solver, incumbent, budget);
                State::Running { formula, solver }
            }
            idle => idle,
        };
    }

    fn handicap(&self) -> u64 {
        match &self.state {
            State::Running { formula, .. } => (1 + formula.size / QUICK_CLAUSES).pow(2),
            _ => 1,
        }
    }
}

#[cfg(test)]
#[cfg(feature = "sat")]
mod tests {
    use super::*;
    use crate::search::testing::{assert_is_exact, in_a_band, with_choices, with_fixed_routes};

    #[test]
    fn it_is_exact_by_itself() {
        for draw in [with_fixed_routes, with_choices, in_a_band] {
            assert_is_exact(draw, |run| {
                run.work(
                    Learning::new(run.shared.model, Method::Sat, Budget::unlimited(), Arc::default(), 0),
                    u64::MAX,
                );
            });
        }
    }

    #[test]
    fn two_share_a_refutation_though_their_formulas_are_for_different_heights() {
        assert_is_exact(with_fixed_routes, |run| {
            let cases = Arc::<Cases>::default();
            let mut both = [0, 1]
                .map(|thread| Learning::new(run.shared.model, Method::Sat, Budget::unlimited(), cases.clone(), thread));
            // The first has loaded its formula and taken one case before the second begins.
            for turn in (0..).take_while(|_| !run.incumbent.settled()) {
                both[if turn < 4 { 0 } else { turn % 2 }].advance(run.incumbent, &mut Budget::unlimited(), u64::MAX);
            }
        });
    }
}
