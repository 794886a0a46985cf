//! Makes the proof file for a bound that no certificate backs, by refuting again with a log.

use super::answer::{certificate, ids};
use super::bounds::colouring::{self, Colouring};
use super::engine::board::{Best, Board};
use super::engine::menu::Menu;
use super::engine::meter::Meter;
use super::engine::problem::{Problem, Scale};
use super::engine::reason::Reason;
use super::fixed;
use super::routes::{self, Step};
use super::sat::refutation;
use super::strategies::cores;
use crate::evidence::case::Case;
use crate::evidence::proof_file::{Entry, Header, VERSION, digest};
use crate::{Certificate, Cnf, Instance, Name, Options};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{BufWriter, Write};
use std::time::Instant;

/// Steps for finding a core where the whole would do too. A core's proof is smaller and quicker.
const CORE_STEPS: u64 = 200_000_000;
const COUNTING_STEPS: u64 = 1_000_000_000;
/// Steps of the first try of each way, where there is a choice of routes. They double in each round.
const FIRST_TRY: u64 = 2_000_000_000;

/// A proof file, gzipped. [`check_proof`](crate::check_proof) checks it.
#[derive(Clone, Debug)]
pub struct Proof(Vec<u8>);

impl Proof {
    /// The file's content.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Proves that no allocation of `instance` has a makespan under `bound`, on one thread.
///
/// `None` if it finds no proof within the limits in `options`. Without the crate's feature `sat`
/// it finds only those that need no clauses.
pub fn prove(instance: &Instance, bound: u64, options: &Options) -> Option<Proof> {
    let mut options = options.clone();
    (options.capacity, options.observer) = (Some(bound.checked_sub(1)?), None);
    let (prover, meter) =
        (Prover { instance, capacity: bound - 1, options: &options }, &mut Meter::new(&options, Instant::now()));
    if !instance.has_choices() {
        let all = instance.demands().iter().map(|demand| demand.id.clone()).collect();
        return prover.file(|out| prover.fixed(&Case::whole(instance), all, meter, out));
    }
    let scale = Scale::of(instance);
    let (menu, mut steps) = (Menu::of(instance, scale, meter), FIRST_TRY);
    let (routes, starts) = routes::first_fit(&menu, &Problem::of(instance, scale).widest_first(), meter);
    let board = Board::new(&menu.routed(&routes), Best { starts, routes, reason: Reason::Load }, 0, scale, &options);
    let whole = Cnf::new(instance, prover.capacity).ok();
    routes::with_tree(&menu, &board, |tree| {
        while !board.settled() && !meter.stopped() {
            if let Some(record) = tree(meter.work().saturating_add(steps), meter) {
                return prover.file(|out| prover.cases(record, meter, out));
            }
            let by_clauses = |cnf: &Cnf| {
                meter.for_at_most(steps / 4, |meter| {
                    prover.file(|out| {
                        line(out, &Entry::Clauses(None)).and_then(|()| refutation(&cnf.formula, meter, out))
                    })
                })
            };
            if let Some(proof) = whole.as_ref().and_then(by_clauses) {
                return Some(proof);
            }
            steps = steps.saturating_mul(2);
        }
        None
    })
}

struct Prover<'a> {
    instance: &'a Instance,
    capacity: u64,
    options: &'a Options,
}

fn line(out: &mut dyn Write, value: &impl serde::Serialize) -> Option<()> {
    writeln!(out, "{}", serde_json::to_string(value).ok()?).ok()
}

impl Prover<'_> {
    fn file(&self, body: impl FnOnce(&mut dyn Write) -> Option<()>) -> Option<Proof> {
        let mut out = BufWriter::with_capacity(1 << 16, GzEncoder::new(Vec::new(), Compression::new(2)));
        line(&mut out, &Header { proof: VERSION, instance: digest(self.instance), capacity: self.capacity })?;
        body(&mut out)?;
        out.into_inner().ok()?.finish().ok().map(Proof)
    }

    fn cases(&self, record: Vec<Step>, meter: &mut Meter, out: &mut dyn Write) -> Option<()> {
        let instance = self.instance;
        let mut case = Case::whole(instance);
        for step in record {
            match step {
                Step::Split(decision) => {
                    let (d, link) = (decision.demand as usize, decision.link as usize);
                    let (demand, link) = (instance.demands()[d].id.clone(), instance.links()[link].clone());
                    line(out, &Entry::Split { demand, link, uses: decision.uses })?;
                    case.split(d, decision.link as usize, decision.uses);
                    continue;
                }
                Step::Weights(rows) => {
                    let Certificate::Weights { weights } = certificate(instance, &Reason::Weights(rows)) else {
                        return None;
                    };
                    line(out, &Entry::Weights(weights))?;
                }
                Step::Core(core) => self.fixed(&case, ids(instance, &core), meter, out)?,
            }
            case.close();
        }
        Some(())
    }

    /// Closes a case in which `demands` do not fit on the links that they are sure to use.
    fn fixed(&self, case: &Case, mut demands: Vec<Name>, meter: &mut Meter, out: &mut dyn Write) -> Option<()> {
        let mut part = case.sure_part(&demands).ok()?;
        if let Some(certificate) = self.count(&part, meter) {
            return line(out, &Entry::Count { demands, certificate });
        }
        let scale = Scale::of(&part);
        let steps = if Cnf::new(&part, self.capacity).is_ok() { CORE_STEPS } else { u64::MAX };
        let (problem, target) = (Problem::of(&part, scale), scale.height_within(self.capacity));
        if let Some(core) = meter.for_at_most(steps, |meter| cores::smallest(&problem, target, self.options, meter)) {
            demands = ids(&part, &core);
            part = case.sure_part(&demands).ok()?;
            if let Some(certificate) = self.count(&part, meter) {
                return line(out, &Entry::Count { demands, certificate });
            }
        }
        // Clause learning does best with the widest demands first.
        let mut widest_first: Vec<_> = part.demands().iter().collect();
        widest_first.sort_by_key(|demand| std::cmp::Reverse((demand.slots, demand.links.len())));
        demands = widest_first.into_iter().map(|demand| demand.id.clone()).collect();
        let cnf = Cnf::new(&case.sure_part(&demands).ok()?, self.capacity).ok()?;
        line(out, &Entry::Clauses(Some(demands)))?;
        refutation(&cnf.formula, meter, out)
    }

    /// A certificate that refutes the capacity, if the finders of bounds come on one.
    fn count(&self, part: &Instance, meter: &mut Meter) -> Option<Certificate> {
        let scale = Scale::of(part);
        let problem = Problem::of(part, scale);
        // All demands in one stack are an allocation, and none is needed here.
        let starts = problem.widths.iter().scan(0, |top, width| Some(std::mem::replace(top, *top + width))).collect();
        let best = Best { starts, routes: Vec::new(), reason: Reason::Load };
        let board = Board::new(&problem, best, problem.load_bound(), scale, self.options);
        fixed::count(&problem, &board, meter);
        if !board.settled() && problem.len() <= colouring::MAX_DEMANDS {
            let end = meter.work() + COUNTING_STEPS;
            let crowd = Colouring::new(&problem, meter).run(board.lowest_target(), meter, end).break_value().flatten();
            crowd
                .into_iter()
                .for_each(|crowd| board.raise_bound(crowd.bound, Reason::Crowd { crowd, links: Vec::new() }));
        }
        (board.bound() > board.lowest_target()).then(|| certificate(part, &board.best().reason))
    }
}
