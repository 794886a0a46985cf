//! The methods. Each starts from first fit and ends at the checker.

mod answer;
mod bounds;
mod engine;
mod fixed;
mod prove;
mod routes;
mod rsap;
mod rsap_paper;
mod sat;
mod strategies;

pub use prove::{Proof, prove};

use crate::error::Result;
use crate::evidence::formula::MAX_CLAUSES;
use crate::{Certificate, Error, Instance, Method, Options, Outcome};
use answer::{answer, ids};
use engine::board::{Best, Board};
use engine::first_fit::FirstFit;
use engine::menu::Menu;
use engine::meter::Meter;
use engine::problem::{Problem, Scale};
use engine::reason::Reason;
use std::time::{Duration, Instant};
use strategies::cores;

/// How long past the time limit a search may take to finish its first allocation.
const FIRST_FIT_GRACE: Duration = Duration::from_millis(25);
/// A larger core would be of no use as a certificate: the ILP could not prove it again.
const MAX_CORE_DEMANDS: usize = 64;

/// Solves `instance` with `method`. A run that is stopped returns its best allocation and bound.
///
/// `ff` and `lff` are single passes with defined results, and always run to their end.
pub fn solve(instance: &Instance, method: Method, options: &Options) -> Result<Outcome> {
    if method == Method::RsapPaper && instance.has_choices() {
        let advice = "rsap-paper is the paper's algorithm, for fixed routes only; rsap and auto also choose routes";
        return Err(Error::Options(advice.into()));
    }
    if !Method::ALL.contains(&method) {
        return Err(Error::Options(sat::MISSING.into()));
    }
    let began = Instant::now();
    let meter = &mut Meter::new(options, began);
    let single_pass = matches!(method, Method::FirstFit | Method::Lff);
    let first_meter = &mut if single_pass { Meter::unlimited() } else { meter.with_grace(FIRST_FIT_GRACE) };
    let scale = Scale::of(instance);
    // With a choice of routes, this has only the links and widths that no choice avoids.
    let sure = Problem::of(instance, scale);
    let order = if method == Method::FirstFit { sure.input_order() } else { sure.widest_first() };
    let bound = sure.widths.iter().copied().fold(sure.load_bound(), i64::max);

    let board;
    if instance.has_choices() {
        let menu = Menu::of(instance, scale, first_meter);
        let (routes, starts) = routes::first_fit(&menu, &order, first_meter);
        board = Board::new(&menu.routed(&routes), Best { starts, routes, reason: Reason::Load }, bound, scale, options);
        refuse_large_formula(method, &board, || menu.clone())?;
        if !single_pass {
            routes::search(&menu, &board, method, meter);
        }
    } else {
        let mut first_fit = FirstFit::new(&sure);
        first_fit.run(&order, first_meter);
        let best = Best { starts: first_fit.into_starts(), routes: Vec::new(), reason: Reason::Load };
        board = Board::new(&sure, best, bound, scale, options);
        refuse_large_formula(method, &board, || Menu::of_fixed(&sure))?;
        match method {
            Method::FirstFit | Method::Lff => {}
            Method::RsapPaper => rsap_paper::search(&sure, &board, meter),
            Method::Rsap | Method::Auto | Method::Sat => fixed::search(&sure, &board, method, meter),
        }
    }
    Outcome::checked(instance, options, method.name(), answer(instance, &board, scale), began.elapsed())
}

fn refuse_large_formula(method: Method, board: &Board, menu: impl FnOnce() -> Menu) -> Result<()> {
    let fits = || sat::Learning::formula(&menu(), board.highest_target(), MAX_CLAUSES).is_some();
    if method != Method::Sat || board.settled() || fits() { Ok(()) } else { Err(Error::formula_too_large()) }
}

/// Replaces a `search`, `odd-set` or `crowd` certificate by a small `core` that alone needs the outcome's lower bound.
///
/// It keeps to the limits in `options`, on one thread, and returns whether it found one.
/// It looks for none where there is a choice of routes.
pub fn find_core(instance: &Instance, outcome: &mut Outcome, options: &Options) -> bool {
    let above_cliques =
        matches!(outcome.certificate, Certificate::Search | Certificate::OddSet { .. } | Certificate::Crowd { .. });
    if !above_cliques || outcome.lower_bound == 0 || instance.has_choices() {
        return false;
    }
    let scale = Scale::of(instance);
    let target = scale.height_within(outcome.lower_bound - 1);
    let mut meter = Meter::new(options, Instant::now());
    let core = cores::smallest(&Problem::of(instance, scale), target, options, &mut meter);
    let Some(core) = core.filter(|core| core.len() <= MAX_CORE_DEMANDS) else { return false };
    outcome.certificate = Certificate::Core { demands: ids(instance, &core) };
    true
}
