//! Cores: parts of the demands that alone do not fit a target.
//!
//! Any allocation of the whole holds one of each part, so a refuted part refutes the whole.

use crate::Options;
use crate::options::Rules;
use crate::random::Random;
use crate::search::engine::board::Board;
use crate::search::engine::first_fit::FirstFit;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::meter::Meter;
use crate::search::engine::problem::Problem;
use crate::search::engine::worker::{Strategy, fading};
use crate::search::rsap::{Layout, Rsap, Verdict};
use std::sync::Arc;

const FIRST_PATIENCE: u64 = 5_000_000;

fn search_of(
    problem: &Problem,
    part: &[u32],
    target: i64,
    rules: Rules,
    random: &mut Random,
    meter: &mut Meter,
) -> Rsap {
    let part = problem.restricted_to(part);
    let graph = Arc::new(ConflictGraph::new(&part, meter));
    let cliques = crate::search::bounds::cliques::heavy_cliques(&part, &graph, rules, 0, random, meter);
    let layout = Layout::new(&part, graph, &cliques, rules, meter).with_crowds(&part, rules, random, meter);
    Rsap::new(Arc::new(layout), rules, target, random.bits())
}

/// Solves a part exactly and first-fits the rest around it. Demands that end too high join the
/// part, until it is refuted or everything fits.
pub(crate) struct Growth<'a> {
    problem: &'a Problem,
    first_fit: FirstFit<'a>,
    rules: Rules,
    random: Random,
    target: i64,
    part: Vec<u32>,
    search: Option<Rsap>,
    spent: u64,
    patience: u64,
}

impl<'a> Growth<'a> {
    pub fn new(problem: &'a Problem, rules: Rules, seed: u64) -> Self {
        let (first_fit, random) = (FirstFit::new(problem), Random::new(seed));
        Self {
            problem,
            first_fit,
            rules,
            random,
            target: 0,
            part: Vec::new(),
            search: None,
            spent: 0,
            patience: FIRST_PATIENCE,
        }
    }

    fn run(&mut self, target: i64, meter: &mut Meter, end: u64) -> Verdict {
        if std::mem::replace(&mut self.target, target) != target {
            self.search = None;
        }
        while meter.within(end) {
            let before = meter.work();
            let search = self.search.get_or_insert_with(|| {
                search_of(self.problem, &self.part, target, self.rules, &mut self.random, meter)
            });
            match search.run(meter, end) {
                Verdict::Refuted => return Verdict::Refuted,
                Verdict::Fits(starts) if self.extend(&starts, meter) => {
                    return Verdict::Fits(self.first_fit.starts.clone());
                }
                Verdict::Fits(_) => (self.search, self.spent) = (None, 0),
                Verdict::Undecided => self.spent += meter.work() - before,
            }
            if self.spent > self.patience || self.part.len() > MAX_GRAPH_DEMANDS {
                self.prune();
            }
        }
        Verdict::Undecided
    }

    /// Cuts a part that is too hard back to the demands that failed most, to grow it again with
    /// more patience. Wide demands are in many failures anyway, so theirs count for less.
    fn prune(&mut self) {
        let failures = self.search.as_ref().map_or(&[][..], Rsap::failures);
        let blame = |(count, &d): (&f64, &u32)| (count / (self.problem.widths[d as usize] as f64).sqrt(), d);
        let mut ranked: Vec<(f64, u32)> = failures.iter().zip(&self.part).map(blame).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.part = ranked.iter().take(ranked.len() * 2 / 5).map(|&(_, d)| d).collect();
        (self.search, self.spent, self.patience) = (None, 0, self.patience.saturating_add(self.patience / 2));
    }

    /// Returns whether the rest fits around the part; if not, the part grows.
    fn extend(&mut self, part_starts: &[i64], meter: &mut Meter) -> bool {
        let problem = self.problem;
        // The part goes first, lowest first; the rest follows, widest first with noise.
        let noisy = |&width: &i64| (true, -((width as f64 * (1024.0 + 512.0 * self.random.unit())) as i64));
        let mut rank: Vec<(bool, i64)> = problem.widths.iter().map(noisy).collect();
        self.part.iter().zip(part_starts).for_each(|(&d, &start)| rank[d as usize] = (false, start));
        let mut order = problem.input_order();
        order.sort_by_key(|&d| rank[d as usize]);
        meter.spend(60 * order.len());
        let height = self.first_fit.run(&order, meter);
        let too_high = |d: &&u32| self.first_fit.starts[**d as usize] + problem.widths[**d as usize] > self.target;
        let before = self.part.len();
        self.part.extend(order[before..].iter().filter(too_high).take(1 + before / 6));
        height <= self.target
    }
}

impl Strategy for Growth<'_> {
    fn handicap(&self, steps: u64) -> u64 {
        fading(steps)
    }

    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        let target = board.lowest_target();
        match self.run(target, meter, end) {
            Verdict::Fits(starts) => board.offer(self.problem, &starts),
            Verdict::Refuted => {
                let (bound, reason) = self.search.as_ref().expect("a search has refuted the part").refutation();
                board.raise_bound(bound, reason.in_whole(self.problem, &self.part));
            }
            Verdict::Undecided => {}
        }
    }
}

/// A small core for `target`, ascending: grown until refuted, then thinned, narrowest first.
pub(crate) fn smallest(problem: &Problem, target: i64, options: &Options, meter: &mut Meter) -> Option<Vec<u32>> {
    let mut growth = Growth::new(problem, options.rules, options.seed);
    let Verdict::Refuted = growth.run(target, meter, u64::MAX) else { return None };
    let Growth { part: mut core, mut random, .. } = growth;
    let patience = FIRST_PATIENCE + 2 * meter.work();
    core.sort_by_key(|&d| problem.widths[d as usize]);
    let mut needed = 0;
    while needed < core.len() && !meter.stopped() {
        let d = core.remove(needed);
        let end = meter.work() + patience;
        let verdict = search_of(problem, &core, target, options.rules, &mut random, meter).run(meter, end);
        if !matches!(verdict, Verdict::Refuted) {
            core.insert(needed, d);
            needed += 1;
        }
    }
    core.sort_unstable();
    Some(core)
}
