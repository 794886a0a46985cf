//! The methods. Each starts from first fit and ends at the checker.

mod board;
mod cliques;
mod components;
mod cores;
mod crowds;
mod first_fit;
mod graph;
mod meter;
mod odd_sets;
mod portfolio;
mod probe;
mod problem;
mod reorder;
mod rsap;
mod rsap_paper;
mod sketch;
mod spectrum;
mod triples;

use crate::error::Result;
use crate::{Answer, Certificate, Instance, Method, Options, Outcome};
use board::{Board, Proof};
use first_fit::FirstFit;
use meter::Meter;
use problem::{Problem, Scale};
use std::time::{Duration, Instant};

/// How long past the time limit a search may take to finish its first allocation.
const FIRST_FIT_GRACE: Duration = Duration::from_millis(25);

/// Solves `instance` with `method`. A run that is stopped returns its best allocation and bound.
///
/// `ff` and `lff` are single passes with defined results, and always run to their end.
pub fn solve(instance: &Instance, method: Method, options: &Options) -> Result<Outcome> {
    let began = Instant::now();
    let mut meter = Meter::new(options, began);
    let scale = Scale::of(instance);
    let problem = Problem::of(instance, scale);

    let mut first_fit = FirstFit::new(&problem);
    match method {
        Method::FirstFit => first_fit.run(&problem.input_order(), &mut Meter::unlimited()),
        Method::Lff => first_fit.run(&problem.widest_first(), &mut Meter::unlimited()),
        _ => first_fit.run(&problem.widest_first(), &mut meter.with_grace(FIRST_FIT_GRACE)),
    };
    let board = Board::new(&problem, first_fit.into_starts(), scale, options);
    match method {
        Method::FirstFit | Method::Lff => {}
        Method::RsapPaper => rsap_paper::search(&problem, &board, &mut meter),
        Method::Rsap | Method::Auto => components::search(&problem, &board, method, &mut meter),
    }
    let answer = answer_in_slots(instance, &board, scale);
    Outcome::checked(instance, options, method.name(), answer, began.elapsed())
}

fn answer_in_slots(instance: &Instance, board: &Board, scale: Scale) -> Answer {
    let best = board.best();
    let mut answer = Answer::new(instance, best.starts.iter().map(|&start| scale.start_in_slots(start)).collect());
    let certificate = match &best.proof {
        Proof::Load => return answer,
        Proof::Clique(members) => Certificate::Clique { demands: ids(instance, members) },
        Proof::Search => Certificate::Search,
    };
    answer.raise_bound(scale.makespan_in_slots(board.bound()), certificate);
    answer
}

fn ids(instance: &Instance, demands: &[u32]) -> Vec<crate::Name> {
    demands.iter().map(|&d| instance.demands()[d as usize].id.clone()).collect()
}

/// Replaces a `search` certificate by a small `core` that alone needs the outcome's lower bound.
///
/// It keeps to the limits in `options`, on one thread, and returns whether it found one.
pub fn find_core(instance: &Instance, outcome: &mut Outcome, options: &Options) -> bool {
    if outcome.certificate != Certificate::Search || outcome.lower_bound == 0 {
        return false;
    }
    let scale = Scale::of(instance);
    let target = scale.height_within(outcome.lower_bound - 1);
    let mut meter = Meter::new(options, Instant::now());
    let Some(core) = cores::smallest(&Problem::of(instance, scale), target, options, &mut meter) else { return false };
    outcome.certificate = Certificate::Core { demands: ids(instance, &core) };
    true
}
