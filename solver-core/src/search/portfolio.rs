//! `rsap` and `auto` on one component: cheap steps first, then several strategies on all threads.

use super::board::{Board, Proof};
use super::cliques::heavy_cliques;
use super::cores::Growth;
use super::crowds::heavy_crowds;
use super::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use super::meter::Meter;
use super::probe::{Aim, Probe};
use super::problem::Problem;
use super::reorder::Reorder;
use super::rsap::{Layout, Rsap, Verdict};
use super::sketch::Sketch;
use super::triples::heavy_triples;
use crate::random::Random;
use crate::{Method, Rule};
use std::sync::Arc;

/// Steps in one turn of a strategy.
const TURN: u64 = 200_000;
/// Steps before threads start: most instances are settled in less time than starting them takes.
const SOLO_STEPS: u64 = 1_000_000;
/// Steps, for each pair of demands, of the first try at the bound: enough for a few descents.
const FIRST_TRY_STEPS: u64 = 20;
const CLIQUE_MOVES: usize = 200;
/// The cliques that guide local search on a problem that is too large to list its conflicts.
const LARGE_CLIQUES: usize = 8;

/// A way to improve the board that can be paused.
pub(crate) trait Strategy {
    /// Works until it has posted something or the meter reaches about `end`.
    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64);
}

pub(crate) fn search(problem: &Problem, board: &Board, method: Method, outer: &mut Meter) {
    let mut meter = outer.until(&board.settled);
    let mut random = Random::new(board.options.seed);
    let portfolio = Portfolio::prepare(problem, board, method, &mut random, &mut meter);
    if !board.settled() && !meter.stopped() {
        let mut first = portfolio.worker(0, 1, &mut random);
        let solo_end = meter.work() + SOLO_STEPS;
        first.run(board, &mut meter, solo_end);
        let threads = if board.settled() { 1 } else { board.options.thread_count() };
        if threads > 1 {
            first = portfolio.worker(0, threads, &mut random);
        }
        std::thread::scope(|scope| {
            for thread in 1..threads {
                let (portfolio, mut meter, mut random) = (&portfolio, meter.clone(), Random::new(random.bits()));
                let work = move || portfolio.worker(thread, threads, &mut random).run(board, &mut meter, u64::MAX);
                // Each worker is complete by itself, so a thread that the system refuses costs only time.
                if std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                    break;
                }
            }
            first.run(board, &mut meter, u64::MAX);
        });
    }
    outer.catch_up(&meter);
}

struct Portfolio<'a> {
    problem: &'a Problem,
    board: &'a Board<'a>,
    method: Method,
    cliques: Vec<Vec<u32>>,
    /// `None` for a problem that is too large to list its conflicts.
    layout: Option<Arc<Layout>>,
}

impl<'a> Portfolio<'a> {
    /// Finds the bounds, each only if the cheaper steps before it have not settled the board.
    fn prepare(
        problem: &'a Problem,
        board: &'a Board<'a>,
        method: Method,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Self {
        let rules = board.options.rules;
        let mut this = Self { problem, board, method, cliques: Vec::new(), layout: None };
        let done = |meter: &mut Meter| board.settled() || meter.stopped();
        let small = problem.len() <= MAX_GRAPH_DEMANDS;
        if rules.has(Rule::Cliques) && !done(meter) {
            let (above, count) = if small { (board.bound(), 1) } else { (board.bound() * 9 / 10, LARGE_CLIQUES) };
            this.take_cliques(heavy_triples(problem, above, count, meter));
        }
        if !small && !done(meter) {
            this.take_bounds_of_sketch(random, meter);
        }
        if !small || done(meter) {
            return this;
        }
        let graph = Arc::new(ConflictGraph::new(problem, meter));
        let layout = Arc::new(Layout::new(problem, graph.clone(), &this.cliques, rules, meter));
        let end = meter.work() + FIRST_TRY_STEPS * problem.len().pow(2) as u64;
        // A refutation is not posted yet: a clique may show the same, and anyone can check a clique.
        if let Verdict::Fits(starts) = Rsap::new(layout, rules, board.lowest_target(), random.bits()).run(meter, end) {
            board.offer(problem, &starts);
        }
        if !done(meter) {
            this.take_cliques(heavy_cliques(problem, &graph, rules, CLIQUE_MOVES.min(problem.len()), random, meter));
            let layout = Layout::new(problem, graph.clone(), &this.cliques, rules, meter)
                .with_crowds(problem, rules, random, meter);
            board.raise_bound(layout.bound(), Proof::Search);
            this.layout = Some(Arc::new(layout));
        }
        this
    }

    fn take_bounds_of_sketch(&mut self, random: &mut Random, meter: &mut Meter) {
        // One try at the allocation first: most large instances lack that, and not a better bound.
        Reorder::new(self.problem, &self.cliques, random.bits()).advance(self.board, meter, u64::MAX);
        let rules = self.board.options.rules;
        for max_groups in [MAX_GRAPH_DEMANDS / 4, MAX_GRAPH_DEMANDS] {
            if self.board.settled() || meter.stopped() {
                return;
            }
            let sketch = Sketch::new(self.problem, max_groups, meter);
            let graph = ConflictGraph::new(&sketch.problem, meter);
            let cliques = heavy_cliques(&sketch.problem, &graph, rules, CLIQUE_MOVES, random, meter);
            self.take_cliques(cliques.iter().take(LARGE_CLIQUES).map(|clique| sketch.demands_of(clique)).collect());
            if rules.has(Rule::Crowds) && !self.board.settled() {
                let crowds = heavy_crowds(&sketch.problem, &graph, random, meter);
                self.board.raise_bound(crowds.first().map_or(0, |crowd| crowd.bound), Proof::Search);
            }
        }
    }

    fn take_cliques(&mut self, cliques: Vec<Vec<u32>>) {
        if let Some(heaviest) = cliques.first() {
            self.board.raise_bound(self.problem.weight(heaviest), Proof::Clique(heaviest.clone()));
        }
        self.cliques = cliques;
    }

    /// Even threads press on the bound, odd ones on the allocation; a lone thread does both.
    fn worker(&self, thread: usize, threads: usize, random: &mut Random) -> Worker<'a> {
        let rules = self.board.options.rules;
        let (low, high) = (thread.is_multiple_of(2), thread % 2 == 1 || threads == 1);
        let mut worker = Worker::default();
        if let Some(layout) = &self.layout {
            worker.add(if low { 6 } else { 3 }, Probe::new(layout.clone(), Aim::Bound, random.bits()));
            if high {
                worker.add(3, Probe::new(layout.clone(), Aim::Between, random.bits()));
            }
        }
        if self.layout.is_none() || (high && self.method == Method::Auto) {
            worker.add(
                if self.layout.is_none() { 6 } else { 1 },
                Reorder::new(self.problem, &self.cliques, random.bits()),
            );
        }
        if low && rules.has(Rule::Cores) {
            worker.add(3, Growth::new(self.problem, rules, random.bits()));
        }
        worker
    }
}

struct Seat<'a> {
    strategy: Box<dyn Strategy + 'a>,
    share: u64,
    spent: u64,
}

/// Gives one thread's time to its strategies in proportion to their shares.
#[derive(Default)]
struct Worker<'a> {
    seats: Vec<Seat<'a>>,
}

impl<'a> Worker<'a> {
    fn add(&mut self, share: u64, strategy: impl Strategy + 'a) {
        self.seats.push(Seat { strategy: Box::new(strategy), share, spent: 0 });
    }

    fn run(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        while !board.settled() && meter.within(end) {
            let Some(seat) = self.seats.iter_mut().min_by_key(|seat| seat.spent / seat.share) else { return };
            let before = meter.work();
            seat.strategy.advance(board, meter, before + TURN);
            seat.spent += meter.work() - before;
        }
    }
}
