//! Makes the proof file for a bound that no certificate backs, by refuting again with a log.

use super::bounds::colouring::{self, Colouring};
use super::engine::budget::Budget;
use super::engine::incumbent::{Incumbent, Settings};
use super::engine::reason::Reason;
use super::engine::strategy::{Aim, Searcher};
use super::portfolio::{self, grains_for};
use super::relaxation::{Decision, Property};
use super::sat::refutation;
use super::shared::Shared;
use super::strategies::cores;
use super::task::{Pins, Task};
use super::tree::{Tree, TreeNode};
use crate::{Certificate, Cnf, Instance, MAX_SLOTS, Method, Name, Objective, Options};
use flate2::Compression;
use flate2::write::GzEncoder;
use solver_check::internal::{Allowance, Case, Header, ProofLine, Statement};
use std::io::{BufWriter, Write};
use std::num::NonZeroUsize;
use std::time::Instant;

/// Steps for finding a core where the whole would do too. A core's proof is smaller and quicker.
const CORE_STEPS: u64 = 200_000_000;
/// Steps for the fractional colouring bound, which mostly takes far fewer.
const COUNTING_STEPS: u64 = 1_000_000_000;
/// The trees take turns of this many steps.
const TURN: u64 = 2_000_000;
/// The steps that the trees take before the whole formula gets a quarter as many. They double in each round.
const FIRST_ROUND: u64 = 2_000_000_000;

/// Up to so many demands, the checker can try each order of them. Above this height that is quicker than a formula.
const MAX_DEMANDS_FOR_ORDERS: usize = 10;
const MIN_HEIGHT_FOR_ORDERS: i64 = 1_000;

/// A proof file, gzipped. [`check_proof`](crate::check_proof) checks it.
#[derive(Clone, Debug)]
pub struct Proof(Vec<u8>);

impl Proof {
    /// The file's content.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Proves that no allocation of `instance` costs less than `bound`, on one thread.
///
/// `None` if it finds no proof within the limits in `options`. Without the crate's feature `sat`
/// it finds only those that need no clauses.
pub fn prove(instance: &Instance, bound: u64, options: &Options) -> Option<Proof> {
    let refuted = bound.checked_sub(1)?.min(MAX_SLOTS);
    let budget = &mut Budget::new(options, Instant::now());
    let mut task = Task::new(instance, budget);
    task.list_few_paths(budget);
    let listed = task.listed.iter().map(|&d| instance.demands()[d].id.clone()).collect();
    let capacity = match instance.objective() {
        Objective::Makespan => refuted,
        _ => instance.conditions().band.unwrap_or(MAX_SLOTS),
    };
    let prover = Prover { task: &task, header: Header::new(instance, refuted, listed), capacity, options };
    match (task.pins(), task.value_within(refuted)) {
        (Pins::Clash(certificate), _) => prover.one_line(ProofLine::Count { demands: Vec::new(), certificate }),
        (Pins::EndAt(top, certificate), _) if top > capacity => {
            prover.one_line(ProofLine::Count { demands: Vec::new(), certificate })
        }
        _ if task.has_stranded_demand() => prover.one_line(ProofLine::Weights(Vec::new())),
        (_, None) => match task.certificate_of_costs() {
            Certificate::Weights { weights, .. } => prover.one_line(ProofLine::Weights(weights)),
            _ => None,
        },
        _ if task.model.demands.is_empty() => None,
        (_, Some(value)) => prover.by_cases(value, refuted, budget),
    }
}

struct Prover<'a> {
    task: &'a Task<'a>,
    header: Header,
    /// A part closes a case if it does not fit this many slots.
    capacity: u64,
    options: &'a Options,
}

fn line(out: &mut dyn Write, value: &impl serde::Serialize) -> Option<()> {
    writeln!(out, "{}", serde_json::to_string(value).ok()?).ok()
}

impl Prover<'_> {
    fn file(&self, body: impl FnOnce(&mut dyn Write) -> Option<()>) -> Option<Proof> {
        let mut out = BufWriter::with_capacity(1 << 16, GzEncoder::new(Vec::new(), Compression::new(2)));
        line(&mut out, &self.header)?;
        body(&mut out)?;
        out.into_inner().ok()?.finish().ok().map(Proof)
    }

    fn one_line(&self, entry: ProofLine) -> Option<Proof> {
        self.file(|out| line(out, &entry))
    }

    /// An incumbent that asks only whether the task has an allocation within `value`.
    fn asking(&self, task: &Task, value: i64, budget: &mut Budget) -> Incumbent<'static> {
        let settings =
            Settings { capacity: Some(value), threads: Some(NonZeroUsize::MIN), ..task.settings(self.options) };
        Incumbent::new(&task.model, task.first_fit(&task.widest_first(), None, budget), 0, Reason::Search, settings)
    }

    /// Lets the trees and the whole formula take turns, until one refutes `value`.
    fn by_cases(&self, value: i64, refuted: u64, budget: &mut Budget) -> Option<Proof> {
        let model = &self.task.model;
        // With nothing to split on, the tree is one case that holds all demands. It would refute them only to do so again.
        if self.task.instance.is_basic_and_fixed() && model.demands.iter().all(|demand| demand.narrowest() <= value) {
            return self.of_record(&[TreeNode::Core(model.input_order())], budget);
        }
        let incumbent = self.asking(self.task, value, budget);
        let shared = Shared::new(model, Method::Auto, portfolio::search);
        let tree = |grain| Tree::new(&shared, Aim::Bound, grain, self.options.seed).recording();
        let mut trees = Vec::from_iter(grains_for(model).iter().copied().map(tree));
        let mut steps = FIRST_ROUND;
        let has_allocation = || incumbent.value() <= value;
        while !has_allocation() && !budget.stopped() {
            let end = budget.work().saturating_add(steps);
            while !has_allocation() && budget.within(end) {
                for tree in &mut trees {
                    tree.advance(&incumbent, budget, budget.work() + TURN);
                    if let Some(record) = tree.take_record() {
                        return self.of_record(&record, budget);
                    }
                }
            }
            if !has_allocation()
                && !budget.stopped()
                && let Ok(cnf) = Cnf::within_cost(self.task.instance, refuted)
                && let Some(proof) =
                    budget.for_at_most(steps / 4, |budget| self.file(|out| clauses(None, &cnf, budget, out)))
            {
                return Some(proof);
            }
            steps = steps.saturating_mul(2);
        }
        None
    }

    /// The proof in the oldest version that can hold it. Versions differ in their cases, so it may take a second try.
    fn of_record(&self, record: &[TreeNode], budget: &mut Budget) -> Option<Proof> {
        self.file(|out| self.cases(record, budget, out)).or_else(|| {
            let newer = Prover { header: self.header.in_version_3(), ..*self };
            newer.file(|out| newer.cases(record, budget, out))
        })
    }

    fn cases(&self, record: &[TreeNode], budget: &mut Budget, out: &mut dyn Write) -> Option<()> {
        let mut case = self.header.root(self.task.instance, &Allowance::default()).ok()?;
        for node in record {
            match node {
                &TreeNode::Split(decision) => {
                    let (statement, entry) = self.split(decision);
                    line(out, &entry)?;
                    case.split(self.task.translation.demands[decision.demand], statement);
                }
                TreeNode::Weights(rows) => {
                    line(out, &ProofLine::Weights(self.task.weights(rows)))?;
                    case.close();
                }
                TreeNode::Core(core) => {
                    self.part(&case, self.task.ids(core), budget, out)?;
                    case.close();
                }
            }
        }
        Some(())
    }

    fn split(&self, Decision { demand, property, holds }: Decision) -> (Statement, ProofLine) {
        let instance = self.task.instance;
        let translation = &self.task.translation;
        let demand = instance.demands()[translation.demands[demand]].id.clone();
        let (statement, entry) = match property {
            Property::Uses(link) => {
                let name = instance.links()[link as usize].clone();
                (Statement::Uses(link as usize), ProofLine::Split { demand, link: name, uses: holds })
            }
            Property::Inside(span) => {
                let span = span.in_evidence();
                (Statement::Inside(span), ProofLine::Window { demand, span, inside: holds })
            }
            Property::IsBlocked => (Statement::Blocked, ProofLine::Block { demand, blocked: holds }),
            Property::HasWidth(width) => {
                let slots = translation.scale.slots(width);
                (Statement::AtLeast(slots), ProofLine::Width { demand, slots, at_least: holds })
            }
        };
        (if holds { statement } else { statement.opposite() }, entry)
    }

    /// Closes a case in which `demands` do not fit on the links that they are sure to use.
    fn part(&self, case: &Case, mut demands: Vec<Name>, budget: &mut Budget, out: &mut dyn Write) -> Option<()> {
        let part = case.sure_part(&demands, &Allowance::default()).ok()?;
        let task = Task::new(&part, budget);
        if let Some(certificate) = self.count(&task, budget) {
            return line(out, &ProofLine::Count { demands, certificate });
        }
        let steps = if Cnf::new(&part, self.capacity).is_ok() { CORE_STEPS } else { u64::MAX };
        let fixed = task.model.fixed_routes();
        let target = task.value_within(self.capacity)?;
        let options = self.options;
        if let Some(core) =
            budget.for_at_most(steps, |budget| cores::smallest(&fixed, target, options.rules(), options.seed, budget))
        {
            demands = task.ids(&core);
            if let Some(certificate) =
                self.count(&Task::new(&case.sure_part(&demands, &Allowance::default()).ok()?, budget), budget)
            {
                return line(out, &ProofLine::Count { demands, certificate });
            }
        }
        if demands.len() <= MAX_DEMANDS_FOR_ORDERS && target >= MIN_HEIGHT_FOR_ORDERS {
            return line(out, &self.header.is_of_version_3().then_some(ProofLine::Orders(demands))?);
        }
        // Clause learning does best with the widest demands first.
        let index_by_id = part.index_by_id();
        demands.sort_by_key(|id| {
            let demand = &part.demands()[index_by_id[id]];
            std::cmp::Reverse((demand.slots, demand.links.len()))
        });
        let cnf = Cnf::new(&case.sure_part(&demands, &Allowance::default()).ok()?, self.capacity).ok()?;
        clauses(Some(demands), &cnf, budget, out)
    }

    /// A certificate that refutes the capacity for a part, if the finders of bounds come on one.
    fn count(&self, part: &Task, budget: &mut Budget) -> Option<Certificate> {
        let target = part.value_within(self.capacity)?;
        if part.instance.load_bound() > self.capacity {
            return Some(Certificate::of_load_bound(part.instance));
        }
        if part.model.demands.iter().any(|demand| !demand.options.iter().any(|option| option.fits(target))) {
            return Some(Certificate::weights(Vec::new(), Some(self.capacity), Vec::new()));
        }
        let fixed = part.model.fixed_routes();
        let incumbent = self.asking(part, target, budget);
        incumbent.raise_bound(fixed.load_bound(), Reason::Given);
        portfolio::count(&fixed, &incumbent, budget);
        if !incumbent.settled() && fixed.len() <= colouring::MAX_DEMANDS {
            let end = budget.work() + COUNTING_STEPS;
            if let Some(Some(counted)) = Colouring::new(&fixed, budget).run(target, budget, end).break_value() {
                incumbent.raise_bound(counted.height, Reason::rank(counted.inequality));
            }
        }
        (incumbent.bound() > target).then(|| part.certificate(&incumbent.best().reason))
    }
}

fn clauses(demands: Option<Vec<Name>>, cnf: &Cnf, budget: &mut Budget, out: &mut dyn Write) -> Option<()> {
    line(out, &ProofLine::Clauses(demands))?;
    refutation(cnf.formula(), budget, out)
}
