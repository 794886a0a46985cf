//! Keeps the books on what each strategy does.

use super::budget::Budget;
use crate::StrategyStats;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Instant;

/// The model and the first allocations.
pub(crate) const FIRST_FIT: &str = "first-fit";
/// The bounds that counting gives, and one short try to meet them.
pub(crate) const WARM_UP: &str = "warm-up";

/// It keeps no books unless they are wanted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stats<'a>(pub Option<&'a Books>);

#[derive(Default)]
pub(crate) struct Books(Mutex<Accounts>);

#[derive(Default)]
struct Accounts {
    /// Their bounds and costs are values of the model.
    of_strategies: Vec<StrategyStats>,
    /// For each thread, the account of the strategy whose turn it has, or had last.
    turns: HashMap<ThreadId, usize>,
    bound: i64,
    value: Option<i64>,
}

impl Stats<'_> {
    /// Runs `work` as a turn of `strategy`.
    pub fn turn<'b, T>(
        self,
        strategy: &'static str,
        budget: &mut Budget<'b>,
        work: impl FnOnce(&mut Budget<'b>) -> T,
    ) -> T {
        let Some(books) = self.0 else { return work(budget) };
        let account = books.begin_turn(strategy);
        let began = Instant::now();
        let work_before = budget.work();
        let result = work(budget);
        let own = &mut books.accounts().of_strategies[account];
        own.steps += budget.work() - work_before;
        own.seconds += began.elapsed().as_secs_f64();
        result
    }
}

impl Books {
    fn accounts(&self) -> MutexGuard<'_, Accounts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin_turn(&self, strategy: &'static str) -> usize {
        let Accounts { of_strategies, turns, .. } = &mut *self.accounts();
        let account = of_strategies.iter().position(|own| own.strategy == strategy).unwrap_or_else(|| {
            let mut own = StrategyStats::default();
            own.strategy = strategy;
            of_strategies.push(own);
            of_strategies.len() - 1
        });
        turns.insert(thread::current().id(), account);
        account
    }

    /// Credits what has improved to the strategy whose turn it is on this thread.
    pub fn hear(&self, bound: i64, value: i64) {
        let accounts = &mut *self.accounts();
        let own = &mut accounts.of_strategies[accounts.turns[&thread::current().id()]];
        if bound > accounts.bound {
            accounts.bound = bound;
            own.bounds += 1;
            own.last_bound = Some(bound as u64);
        }
        if accounts.value.is_none_or(|best| value < best) {
            accounts.value = Some(value);
            own.allocations += 1;
            own.last_cost = Some(value as u64);
        }
    }

    /// The strategies that have had anything to do. The two functions turn values of the model into the instance's terms.
    pub fn close(&self, bound: impl Fn(i64) -> u64, cost: impl Fn(i64) -> Option<u64>) -> Vec<StrategyStats> {
        let mut all = std::mem::take(&mut self.accounts().of_strategies);
        all.retain(|own| own.steps + own.bounds + own.allocations > 0);
        for own in &mut all {
            own.last_bound = own.last_bound.map(|value| bound(value as i64));
            own.last_cost = own.last_cost.and_then(|value| cost(value as i64));
        }
        all
    }
}
