//! `rsap` and `auto` on one component: cheap steps first, then several strategies on all threads.

use crate::random::Random;
use crate::search::bounds::cliques::heavy_cliques;
use crate::search::bounds::colouring;
use crate::search::bounds::crowds::heavy_crowds;
use crate::search::bounds::sketch::Sketch;
use crate::search::bounds::triples::heavy_triples;
use crate::search::engine::board::Board;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::menu::Menu;
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::reason::Reason;
use crate::search::engine::worker::{SOLO_STEPS, Strategy, Worker, run_workers};
use crate::search::rsap::{Layout, Rsap, Verdict};
use crate::search::sat::Learning;
use crate::search::strategies::beam::Beam;
use crate::search::strategies::cores::Growth;
use crate::search::strategies::counting::Counting;
use crate::search::strategies::ejection::Ejection;
use crate::search::strategies::probe::{Aim, Probe};
use crate::search::strategies::reorder::Reorder;
use crate::{Method, Rule};
use std::sync::{Arc, OnceLock};

/// Steps, for each pair of demands, of the first try at the bound: enough for a few descents.
const FIRST_TRY_STEPS: u64 = 20;
const CLIQUE_MOVES: usize = 200;
/// The cliques that guide local search on a problem that is too large to list its conflicts.
const LARGE_CLIQUES: usize = 8;

pub(crate) fn search(problem: &Problem, board: &Board, method: Method, outer: &mut Meter) {
    let mut meter = outer.until(&board.settled);
    let mut random = Random::new(board.seed);
    let portfolio = Portfolio::prepare(problem, board, method, &mut random, &mut meter);
    let alarm = meter.clone();
    run_workers(board, SOLO_STEPS, &mut random, &mut meter, |thread, threads, random| {
        portfolio.worker(thread, threads, &alarm, random)
    });
    outer.catch_up(&meter);
}

/// Raises the bound by cliques and crowds, with no search.
pub(crate) fn count(problem: &Problem, board: &Board, meter: &mut Meter) {
    Portfolio::prepare(problem, board, Method::Sat, &mut Random::new(board.seed), meter);
}

struct Portfolio<'a> {
    problem: &'a Problem,
    board: &'a Board<'a>,
    method: Method,
    cliques: Vec<Vec<u32>>,
    /// `None` for a problem that is too large to list its conflicts.
    layout: Option<Arc<Layout>>,
    /// The problem for the strategies that also choose routes, once one needs it.
    menu: OnceLock<Menu>,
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
        let mut this = Self { problem, board, method, cliques: Vec::new(), layout: None, menu: OnceLock::new() };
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
        let end = meter.work() + if method == Method::Sat { 0 } else { FIRST_TRY_STEPS * problem.len().pow(2) as u64 };
        // A refutation is not posted yet: a clique may show the same, and anyone can check a clique.
        if let Verdict::Fits(starts) = Rsap::new(layout, rules, board.lowest_target(), random.bits()).run(meter, end) {
            board.offer(problem, &starts);
        }
        if !done(meter) {
            this.take_cliques(heavy_cliques(problem, &graph, rules, CLIQUE_MOVES.min(problem.len()), random, meter));
            let layout = Layout::new(problem, graph.clone(), &this.cliques, rules, meter)
                .with_crowds(problem, rules, random, meter);
            if let Some(crowd) = layout.crowds.first() {
                board.raise_bound(crowd.bound, Reason::Crowd { crowd: crowd.clone(), links: Vec::new() });
            }
            this.layout = Some(Arc::new(layout));
        }
        this
    }

    fn take_bounds_of_sketch(&mut self, random: &mut Random, meter: &mut Meter) {
        // One try at the allocation first: most large instances lack that, and not a better bound.
        if self.method != Method::Sat {
            Reorder::new(self.problem, &self.cliques, random.bits()).advance(self.board, meter, u64::MAX);
        }
        let rules = self.board.options.rules;
        for max_groups in [MAX_GRAPH_DEMANDS / 4, MAX_GRAPH_DEMANDS] {
            if self.board.settled() || meter.stopped() {
                return;
            }
            let sketch = Sketch::new(self.problem, max_groups, meter);
            let graph = ConflictGraph::new(&sketch.problem, meter);
            let cliques = heavy_cliques(&sketch.problem, &graph, rules, CLIQUE_MOVES, random, meter);
            self.take_cliques(cliques.iter().take(LARGE_CLIQUES).map(|clique| sketch.demands_of(clique)).collect());
            if rules.has(Rule::Crowds)
                && !self.board.settled()
                && let Some(crowd) = heavy_crowds(&sketch.problem, &graph, random, meter).first()
            {
                self.board.raise_bound(crowd.bound, sketch.reason_of(crowd));
            }
        }
    }

    fn take_cliques(&mut self, cliques: Vec<Vec<u32>>) {
        if let Some(heaviest) = cliques.first() {
            self.board.raise_bound(self.problem.weight(heaviest), Reason::Clique(heaviest.clone()));
        }
        self.cliques = cliques;
    }

    /// Even threads press on the bound, odd ones on the allocation; a lone thread does both.
    fn worker<'b>(&'b self, thread: usize, threads: usize, alarm: &Meter<'b>, random: &mut Random) -> Worker<'b> {
        let (rules, menu) = (self.board.options.rules, || self.menu.get_or_init(|| Menu::of_fixed(self.problem)));
        let (low, high) = (thread.is_multiple_of(2), thread % 2 == 1 || threads == 1);
        let mut worker = Worker::default();
        if thread == threads.min(2) - 1 && rules.has(Rule::Crowds) && self.problem.len() <= colouring::MAX_DEMANDS {
            worker.add(3, Counting::Waiting(self.problem));
        }
        if self.method == Method::Sat {
            worker.add(1, Learning::new(menu(), self.method, alarm.clone(), thread as u64));
            return worker;
        }
        match &self.layout {
            None => worker.add(6, Reorder::new(self.problem, &self.cliques, random.bits())),
            Some(layout) => {
                worker.add(if low { 6 } else { 3 }, Probe::new(layout.clone(), Aim::Bound, random.bits()));
                if high {
                    worker.add(3, Probe::new(layout.clone(), Aim::Between, random.bits()));
                }
            }
        }
        if low && rules.has(Rule::Cores) {
            worker.add(3, Growth::new(self.problem, rules, random.bits()));
        }
        if self.method == Method::Auto {
            worker.add(1 + u64::from(high), Ejection::new(menu(), random.bits()));
            if high && self.layout.is_some() {
                worker.add(5, Beam::new(self.problem, random.bits()));
            }
            if low && self.layout.is_some() {
                worker.add(40, Learning::new(menu(), self.method, alarm.clone(), thread as u64 / 2));
            }
        }
        worker
    }
}
