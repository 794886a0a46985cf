//! The methods. Each starts from first fit and ends at the checker.

mod answer;
mod bounds;
mod engine;
mod invariant;
mod model;
mod portfolio;
mod prove;
mod relaxation;
mod rsap;
mod rsap_paper;
mod sat;
mod shared;
mod simplex;
mod strategies;
mod task;
#[cfg(test)]
mod testing;
mod tree;

use engine::make_room::make_room;
pub use prove::{Proof, prove};

use crate::{
    Answer, Bound, Certificate, Error, Instance, Method, Objective, Options, Outcome, Progress, check_solution,
};
use engine::budget::Budget;
use engine::incumbent::{Incumbent, Listener, Settings};

use engine::reason::Reason;
use engine::stats::{Books, FIRST_FIT, Stats};
use model::{Allocation, Goal};
use relaxation::{Feasibility, Grain, Relaxation, Restrictions, Weights, displacement};
use solver_check::internal::Result;

use solver_check::internal::formula::MAX_CLAUSES;
use solver_check::internal::formula_too_large;
use std::time::{Duration, Instant};
use strategies::cores;
use task::{Pins, Task};

/// How long past the time limit a search may take to finish its first allocation.
const FIRST_FIT_GRACE: Duration = Duration::from_millis(25);
/// A larger core would be of no use as a certificate: `check` could not prove it again.
const MAX_CORE_DEMANDS: usize = 64;
/// `sat` lists up to this many paths for a demand whose width or cost depends on its path.
const MAX_PATHS_FOR_CLAUSES: usize = 20_000;

/// Solves `instance` with `method`. A run that is stopped returns its best allocation and bound.
///
/// `ff` and `lff` are single passes with defined results, and always run to their end.
pub fn solve(instance: &Instance, method: Method, options: &Options) -> Result<Outcome> {
    options.check_for(instance)?;
    check_method(instance, method)?;
    portfolio::check_completeness(instance, method, options.rules())?;
    let began = Instant::now();
    let answer = answer(instance, method, options, &mut Budget::new(options, began))?;
    Outcome::checked(instance, options, method.name(), answer, began.elapsed())
}

fn check_method(instance: &Instance, method: Method) -> Result<()> {
    let cause = if method == Method::RsapPaper && !instance.is_basic() {
        "rsap-paper is the paper's algorithm, for fixed routes in an empty band of any height; rsap and auto also take a band, occupied slots, pins, windows, modes and costs"
    } else if method == Method::RsapPaper && instance.has_choices() {
        "rsap-paper is the paper's algorithm, for fixed routes only; rsap and auto also choose routes"
    } else if !Method::ALL.contains(&method) {
        sat::MISSING
    } else {
        return Ok(());
    };
    Err(Error::Options(cause.into()))
}

fn answer(instance: &Instance, method: Method, options: &Options, budget: &mut Budget) -> Result<Answer> {
    let is_single_pass = matches!(method, Method::FirstFit | Method::Lff);
    let first_budget = &mut if is_single_pass { Budget::unlimited() } else { budget.with_grace(FIRST_FIT_GRACE) };
    if let Some(answer) = settled_by_start(instance, options, first_budget) {
        return Ok(answer);
    }
    let books = Books::default();
    let stats = Stats(options.stats.then_some(&books));
    let mut task = stats.turn(FIRST_FIT, first_budget, |budget| Task::new(instance, budget));
    let mut answer = answer_without_allocation(&task);
    if answer.bound(instance) == Bound::Infeasible {
        return Ok(answer);
    }
    let order = match method {
        Method::FirstFit => task.model.input_order(),
        _ if !is_single_pass && skips_lff(&task) => task.model.most_valuable_first(),
        _ => task.widest_first(),
    };
    let allocation =
        stats.turn(FIRST_FIT, first_budget, |budget| task.first_fit(&order, options.start.as_deref(), budget));
    let (bound, reason) =
        stats.turn(FIRST_FIT, first_budget, |budget| first_bound(&task, &answer, &allocation, budget));

    let observed = options.observer().map(|observer| (observer, task.without_demands()));
    let listener = |bound, value, height| {
        if let Some((observer, task)) = &observed {
            let lower_bound = task.bound(bound).to_number(instance);
            observer(Progress::new(lower_bound, task.translation.scale.slots(height), task.cost(value)));
        }
        if options.stats {
            books.hear(bound, value);
        }
    };
    let listener = (observed.is_some() || options.stats).then_some(&listener as Listener);
    let settings = Settings { listener, stats, ..task.settings(options) };
    let incumbent = Incumbent::new(&task.model, allocation, bound, reason, settings);
    if !is_single_pass && !incumbent.settled() {
        stats.turn(FIRST_FIT, budget, |budget| try_other_first_allocations(&task, &order, &incumbent, options, budget));
        search(&mut task, &incumbent, method, budget)?;
    }
    let bound = task.bound(incumbent.bound());
    let best = incumbent.into_best();
    task.take_allocation(&mut answer, &best.allocation);
    if task.has_own_goal() || bound == Bound::Infeasible {
        answer.raise_bound(bound.to_number(instance), task.certificate(&best.reason));
    }
    answer.stats = books.close(|value| task.bound(value).to_number(instance), |value| task.cost(value));
    Ok(answer)
}

/// Where many free demands are blocked, LFF blocks the most and takes the longest, since it tries all paths for each.
fn skips_lff(task: &Task) -> bool {
    task.model.goal == Goal::Cost(Objective::Blocked) && task.model.has_many_free_demands()
}

/// Most of the time, an earlier allocation has room for what is new. The other routes then need not even be looked at.
fn settled_by_start(instance: &Instance, options: &Options, budget: &mut Budget) -> Option<Answer> {
    let start = options.start.as_deref()?;
    // That model lacks options, so none of its bounds hold. Only its allocation is used.
    let task = Some(Task::keeping(instance, start, budget)).filter(|task| !task.has_stranded_demand())?;
    let mut answer = Answer::new(instance, Vec::new());
    task.take_allocation(&mut answer, &task.first_fit(&task.widest_first(), Some(start), budget));
    let cost = check_solution(instance, &answer.choices, &answer.starts).ok()?.cost;
    (cost <= options.capacity.unwrap_or(answer.lower_bound)).then_some(answer)
}

/// What the loads, the pins and the demands that have no route show.
fn answer_without_allocation(task: &Task) -> Answer {
    let instance = task.instance;
    let mut answer = Answer::new(instance, Vec::new());
    match task.pins() {
        Pins::EndAt(top, certificate) => {
            answer.raise_bound(Bound::from_makespan(top, instance).to_number(instance), certificate);
        }
        Pins::Clash(certificate) => {
            answer.lower_bound = Bound::Infeasible.to_number(instance);
            answer.certificate = certificate;
        }
        Pins::None => {}
    }
    if task.has_stranded_demand() {
        answer.raise_bound(Bound::Infeasible.to_number(instance), Certificate::weights(Vec::new(), None, Vec::new()));
    } else if task.translation.base_cost > 0 {
        answer.raise_bound(task.translation.base_cost, task.certificate_of_costs());
    }
    answer
}

fn first_bound(task: &Task, answer: &Answer, first_fit: &Allocation, budget: &mut Budget) -> (i64, Reason) {
    let model = &task.model;
    let scale = task.translation.scale;
    match model.goal {
        // Any other height holds a guard, which no demand needs here.
        Goal::Height if model.demands.is_empty() && answer.lower_bound == 0 => (0, Reason::Given),
        Goal::Height if task.has_own_goal() => (scale.height_within(answer.lower_bound), Reason::Given),
        Goal::Height => (scale.height_within(task.instance.load_bound()), Reason::Given),
        Goal::Cost(Objective::Blocked) => (0, Reason::Given),
        Goal::Cost(_) => {
            let rows = displacement::rows(model, first_fit, budget);
            let unrestricted = vec![Restrictions::default(); model.len()];
            let cheapest = Weights::new(model, rows, Some(model.band), &unrestricted, budget);
            cheapest.map_or((0, Reason::Given), |weights| (weights.bound(model), weights.reason()))
        }
    }
}

fn try_other_first_allocations(
    task: &Task,
    first_order: &[u32],
    incumbent: &Incumbent,
    options: &Options,
    budget: &mut Budget,
) {
    if task.model.has_homes() {
        let first = incumbent.best().allocation.clone();
        incumbent.offer(make_room(&task.model, first, budget));
        if incumbent.settled() {
            return;
        }
    }
    // An earlier allocation may be worse than none.
    if options.start.is_some() {
        incumbent.offer(task.first_fit(&task.widest_first(), None, budget));
    }
    if task.model.goal != Goal::Height {
        let order = task.model.most_valuable_first();
        if order != first_order || options.start.is_some() {
            incumbent.offer(task.first_fit(&order, None, budget));
        }
    }
}

fn search(task: &mut Task, incumbent: &Incumbent, method: Method, budget: &mut Budget) -> Result<()> {
    let stats = incumbent.settings.stats;
    if incumbent.settled() {
        return Ok(());
    }
    stats.turn(FIRST_FIT, budget, |budget| task.list_few_paths(budget));
    if method == Method::Sat {
        let has_formula = |task: &Task| sat::formula_of(&task.model, incumbent.highest_target(), MAX_CLAUSES).is_some();
        if !task.instance.is_basic() && !has_formula(task) {
            task.list_paths(MAX_PATHS_FOR_CLAUSES, budget);
        }
        if !has_formula(task) && !budget.stopped() {
            return Err(formula_too_large());
        }
    }
    match method {
        Method::RsapPaper => stats
            .turn(method.name(), budget, |budget| rsap_paper::search(&task.model.fixed_routes(), incumbent, budget)),
        _ => portfolio::search(&task.model, incumbent, method, budget),
    }
    Ok(())
}

/// Replaces a `search`, `odd-set` or `crowd` certificate by a small `core` that alone needs the outcome's lower bound.
///
/// It keeps to the limits in `options`, on one thread, and returns whether it found one.
/// It looks for none where there is a choice of routes.
pub fn find_core(instance: &Instance, outcome: &mut Outcome, options: &Options) -> bool {
    let above_cliques =
        matches!(outcome.certificate, Certificate::Search | Certificate::OddSet { .. } | Certificate::Crowd { .. });
    if !above_cliques
        || outcome.lower_bound == 0
        || instance.has_choices()
        || instance.objective() != Objective::Makespan
    {
        return false;
    }
    let budget = &mut Budget::new(options, Instant::now());
    let task = Task::new(instance, budget);
    let Some(target) = task.value_within(outcome.lower_bound - 1).filter(|_| !task.has_stranded_demand()) else {
        return false;
    };
    let core = cores::smallest(&task.model.fixed_routes(), target, options.rules(), options.seed, budget);
    let Some(core) = core.filter(|core| core.len() <= MAX_CORE_DEMANDS) else { return false };
    outcome.certificate = Certificate::Core { demands: task.ids(&core) };
    true
}

/// The least cost if each demand could be split over its routes, and only the load of each link counted.
///
/// It is never under what [`Instance::load_bound`] shows, and for fixed routes in an empty band it is that. A run that
/// reaches a limit in `options` returns a lower figure.
pub fn fractional_load_bound(instance: &Instance, options: &Options) -> u64 {
    if instance.is_basic_and_fixed() {
        return instance.load_bound();
    }
    let budget = &mut Budget::new(options, Instant::now());
    let task = Task::new(instance, budget);
    let model = &task.model;
    let given = answer_without_allocation(&task).bound(instance);
    if given == Bound::Infeasible || model.demands.is_empty() {
        return given.to_number(instance);
    }
    let first = task.first_fit(&task.widest_first(), None, budget);
    let scaled_for = if model.goal == Goal::Height { first.height().min(model.band) } else { 0 };
    let mut relaxation =
        Relaxation::new(model, Grain::Loads, model.target(scaled_for), &first.options, options.seed, budget);
    let mut bound = 0;
    // A link with closed slots does not gain room evenly with the height, so each new bound is asked about again.
    loop {
        let weights = match relaxation.solve(true, budget, u64::MAX) {
            Feasibility::Refuted(weights) => Some(weights),
            Feasibility::Open => relaxation.weights(budget),
            Feasibility::Paused => None,
        };
        match weights.map(|weights| weights.bound(model)).filter(|&higher| higher > bound) {
            Some(higher) => bound = higher,
            None => break,
        }
        if task.bound(bound) == Bound::Infeasible {
            break;
        }
        relaxation.set_target(model.target(bound));
    }
    given.max(task.bound(bound)).to_number(instance)
}
