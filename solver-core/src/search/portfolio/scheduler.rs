//! Divides threads among strategies, in turns of counted steps.

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use solver_inputs::Random;

/// Steps in one turn of a strategy: short enough to share out a millisecond.
const TURN: u64 = 200_000;
/// The steps of a strategy that fades count once more for each so many that it has taken without a gain.
const FADING_STEPS: u64 = 150_000_000;

/// A strategy that has raised the bound is the likeliest to do so again, so each rise adds this many times its share.
const FAVOUR_FOR_A_RISE: u64 = 2;
const MOST_FAVOUR: u64 = 7;
/// The bounds of a thread's first steps come from counting, and say nothing of a strategy.
const STEPS_OF_FIRST_BOUNDS: u64 = 3_000_000;

#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub number: usize,
    pub is_alone: bool,
}

/// On what a strategy gets its time. The portfolio's table explains each.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub name: &'static str,
    pub share: u64,
    pub wait: u64,
    pub fades: bool,
}

struct Scheduled<'a> {
    strategy: Box<dyn Searcher + 'a>,
    terms: Terms,
    /// Since it last improved the incumbent or the bound.
    steps_without_gain: u64,
    /// How often it has raised the bound.
    rises: u64,
    /// Its steps times their handicaps, and the turns that it gave away.
    charged: u64,
}

/// Gives one thread's time to its strategies in proportion to their shares, and more to those that make progress.
#[derive(Default)]
pub(super) struct Scheduler<'a> {
    strategies: Vec<Scheduled<'a>>,
}

impl<'a> Scheduler<'a> {
    pub fn add(&mut self, terms: Terms, strategy: Box<dyn Searcher + 'a>) {
        self.strategies.push(Scheduled { strategy, terms, steps_without_gain: 0, rises: 0, charged: 0 });
    }

    fn run(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let began = budget.work();
        while !incumbent.settled() && budget.within(end) {
            let Some(scheduled) =
                self.strategies.iter_mut().min_by_key(|scheduled| scheduled.charged / scheduled.terms.share)
            else {
                return;
            };
            let work_before = budget.work();
            let value_before = incumbent.value();
            let bound_before = incumbent.bound();
            if work_before - began >= scheduled.terms.wait {
                let Scheduled { strategy, terms, .. } = scheduled;
                incumbent
                    .settings
                    .stats
                    .turn(terms.name, budget, |budget| strategy.advance(incumbent, budget, work_before + TURN));
            }
            let steps = budget.work() - work_before;
            if steps == 0 {
                // A strategy with nothing to do gives its turn away.
                scheduled.charged += TURN;
                budget.spend(20);
                continue;
            }
            let has_gained = incumbent.value() < value_before || incumbent.bound() > bound_before;

            if incumbent.bound() > bound_before && work_before - began >= STEPS_OF_FIRST_BOUNDS {
                scheduled.rises += 1;
            }
            scheduled.steps_without_gain = if has_gained { 0 } else { scheduled.steps_without_gain + steps };
            let fading = if scheduled.terms.fades { 1 + scheduled.steps_without_gain / FADING_STEPS } else { 1 };
            let favour = (1 + FAVOUR_FOR_A_RISE * scheduled.rises).min(MOST_FAVOUR);
            scheduled.charged += steps * fading * scheduled.strategy.handicap() / favour;
        }
    }
}

/// Works alone for `solo_steps`, and then on all threads, until the incumbent is settled or the budget stops.
pub(super) fn run_threads<'a>(
    incumbent: &Incumbent,
    solo_steps: u64,
    random: &mut Random,
    budget: &mut Budget,
    scheduler_for: impl Fn(Thread, &mut Random) -> Scheduler<'a> + Sync,
) {
    let mut first = scheduler_for(Thread { number: 0, is_alone: true }, random);
    first.run(incumbent, budget, budget.work() + solo_steps);
    let threads = if incumbent.settled() { 1 } else { incumbent.settings.threads() };
    if threads > 1 {
        first = scheduler_for(Thread { number: 0, is_alone: false }, random);
    }
    std::thread::scope(|scope| {
        for number in 1..threads {
            let scheduler_for = &scheduler_for;
            let mut budget = budget.clone();
            let mut random = Random::new(random.bits());
            let work = move || {
                scheduler_for(Thread { number, is_alone: false }, &mut random).run(incumbent, &mut budget, u64::MAX)
            };
            // The first thread is complete by itself, so one that the system refuses costs only time.
            if std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        first.run(incumbent, budget, u64::MAX);
    });
}
