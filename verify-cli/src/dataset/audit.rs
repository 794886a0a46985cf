//! Audits a whole dataset: each result, each record's provenance, and that none is missing.

use super::label::instance_seed;
use super::record::{Header, Settings};
use super::summary::Tally;
use crate::Observer;
use crate::audit::{Audit, Auditing, Backing, Finding, Requirement};
use crate::blocking::blocked_alone;
use crate::cross_check::Agreement;
use crate::exit::Exit;
use crate::input::{Generator, Input, Line, Lines, Mapped};
use crate::methods::Method;
use anyhow::{Result, ensure};
use serde::Serialize;
use solver_core::{INSTANCE_VERSION, Instance, Options};
use std::path::Path;

/// Problems that are spelled out; the rest are counted.
const LISTED: usize = 100;

#[derive(Default, Serialize)]
pub struct DatasetAudit {
    pub records: u64,
    pub optimal: u64,
    /// Shown here to have no allocation.
    #[serde(skip_serializing_if = "is_zero")]
    pub infeasible: u64,
    /// Valid, and not shown here to be optimal.
    pub valid: u64,
    pub invalid: u64,
    pub unreadable: u64,
    /// Of the valid ones, those whose bound rests on the solver's word or an unfinished core.
    pub not_checked: u64,
    /// What the check established the optimal ones on.
    pub evidence: Tally,
    pub coverage: Option<String>,
    pub problems: Vec<String>,
    #[serde(skip)]
    pub exit: Exit,
    #[serde(skip)]
    required: Requirement,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl DatasetAudit {
    pub fn run(path: &Path, auditing: &Auditing, required: Requirement, observer: &dyn Observer) -> Result<Self> {
        let options = &auditing.options;
        let label = Input::Path(path.into()).label();
        let mut this = Self { required, ..Self::default() };
        let mut provenance = None;
        observer.begin(0, None);
        for line in Lines::open(path)?.take_while(|_| !options.interrupted()) {
            this.records += 1;
            if let Err(error) = line.and_then(|line| this.add(&line, &mut provenance, auditing)) {
                this.unreadable += 1;
                this.report(Exit::BadInput, format!("{error:#}"));
            }
            observer.advance();
        }
        if options.interrupted() {
            this.report(Exit::Undecided, "interrupted before the end".into());
            return Ok(this);
        }
        ensure!(this.records > 0, "{label}: the dataset is empty");
        match provenance.filter(|_| this.unreadable == 0).map(|provenance| provenance.coverage()) {
            Some(Ok(coverage)) => this.coverage = Some(coverage),
            Some(Err(gap)) => this.report(Exit::Wrong, format!("{label}: {gap}")),
            None => {}
        }
        Ok(this)
    }

    pub fn counts(&self) -> String {
        let Self { records, optimal, valid, invalid, unreadable, not_checked, .. } = self;
        let infeasible =
            if self.infeasible > 0 { format!("{} proved infeasible, ", self.infeasible) } else { String::new() };
        format!(
            "{records} records: {optimal} valid and optimal, {infeasible}{valid} valid ({not_checked} with a bound not checked), {invalid} invalid, {unreadable} unreadable"
        )
    }

    fn report(&mut self, exit: Exit, problem: String) {
        self.exit = self.exit.max(exit);
        if self.problems.len() < LISTED {
            self.problems.push(problem);
        }
    }

    fn add(&mut self, line: &Line, provenance: &mut Option<Provenance>, auditing: &Auditing) -> Result<()> {
        let instance = line.instance(INSTANCE_VERSION)?;
        let claim = line.claim()?;
        let mut audit = line.audit(&instance, &claim, auditing)?;
        if line.has_options()? {
            let header: Header = line.record()?;
            let fault = provenance.get_or_insert_with(|| Provenance::new(&header)).fault(
                &header,
                &Mapped { instance: instance.clone(), map: line.map()? },
                &auditing.options,
            )?;
            if let Some(fault) = fault.filter(|_| audit.verdict != Finding::Invalid) {
                audit = Audit::invalid(&instance, fault);
            }
        }
        match audit.verdict {
            Finding::Optimal => {
                self.optimal += 1;
                self.evidence.add(audit.rests_on, Some(audit.proved_bound));
            }
            Finding::Infeasible => self.infeasible += 1,
            Finding::Invalid => self.invalid += 1,
            _ => {
                self.valid += 1;
                self.not_checked += u64::from(audit.certificate != Backing::Checked);
            }
        }
        let exit = audit.exit(self.required);
        if exit != Exit::Done {
            self.report(exit, format!("{}: {}", line.place, audit.sentence()));
        }
        Ok(())
    }
}

/// What the records so far say about the run that made them.
struct Provenance {
    settings: Settings,
    generator: Option<Generator>,
    seen: u64,
    first: u64,
    last: Option<u64>,
    /// The smallest and the largest step from one index to the next.
    strides: Option<(u64, u64)>,
}

impl Provenance {
    fn new(header: &Header) -> Self {
        let generator = Generator::from_recipe(&header.options.generate);
        Self { settings: header.options.clone(), generator, seen: 0, first: header.index, last: None, strides: None }
    }

    fn fault(&mut self, header: &Header, stored: &Mapped, options: &Options) -> Result<Option<String>> {
        let &Header { index, seed, .. } = header;
        let instance = &stored.instance;
        if let Some(difference) = header.options.difference(&self.settings) {
            return Ok(Some(format!("it is from another dataset: {difference}")));
        }
        if index >= self.settings.count || self.last.is_some_and(|last| index <= last) {
            return Ok(Some(format!("record {index} is repeated or out of order")));
        }
        if let Some(stride) = self.last.replace(index).map(|last| index - last) {
            self.strides =
                Some(self.strides.map_or((stride, stride), |(low, high)| (low.min(stride), high.max(stride))));
        }
        self.seen += 1;
        let again = self.generator.as_ref().map(|generator| generator.make_mapped(seed, &())).transpose()?;
        Ok(
            if seed != instance_seed(&self.settings, index, header.passed_over)
                || again.is_some_and(|again| {
                    !same_problem(&again.instance, instance) || (stored.map.is_some() && stored.map != again.map)
                })
            {
                Some("the instance is not the one that its options and seed give".into())
            } else if Method::LFF.solve(instance, options)?.cost != header.lff
                || header.result.load_bound != instance.load_bound()
            {
                Some("its lff or load_bound is not the instance's".into())
            } else if header.blocked_alone.is_some() && header.blocked_alone != blocked_alone(instance) {
                Some("its blocked_alone is not the instance's".into())
            } else if header.fractional_load_bound > header.result.cost().or(Some(u64::MAX)) {
                Some("its fractional_load_bound is above its own allocation".into())
            } else {
                header
                    .cross_check
                    .as_ref()
                    .filter(|check| check.verdict == Agreement::Disagree)
                    .map(|_| "the ILP disagreed with its result".into())
            },
        )
    }

    fn coverage(&self) -> Result<String, String> {
        let count = self.settings.count;
        let seen = self.seen;
        let after_last = count - self.last.unwrap_or(0);
        match self.strides {
            _ if seen == count => Ok(format!("all {count} records are there")),
            Some((stride, widest)) if stride == widest && self.first < stride && after_last <= stride => {
                Ok(format!("it is the whole of shard {}/{stride}", self.first))
            }
            None if self.first > 0 && seen == 1 => Ok(format!("it is a shard of one record, of {count}")),
            _ => Err(format!("records are missing: it has {seen} of {count}, and is no whole shard")),
        }
    }
}

fn same_problem(a: &Instance, b: &Instance) -> bool {
    let same = |d: usize| {
        let terms = |instance: &Instance| {
            let demand = &instance.demands()[d];
            let costs: Vec<u64> = (0..instance.candidates(d).len()).map(|k| instance.candidate_cost(d, k)).collect();
            let limits = (demand.start, demand.value, demand.required, demand.modes.clone());
            (demand.id.clone(), demand.slots, instance.ends(d), limits, costs)
        };
        terms(a) == terms(b) && a.candidates(d).eq(b.candidates(d))
    };
    a.conditions() == b.conditions()
        && a.links() == b.links()
        && a.demands().len() == b.demands().len()
        && (0..a.demands().len()).all(same)
}
