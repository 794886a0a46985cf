//! Counts over a dataset, and its flat CSV form.

use super::record::Header;
use crate::cross_check::Agreement;
use crate::exit::Exit;
use crate::files::{Destination, cannot_write, check_distinct, check_free, write_with};
use crate::input::Lines;
use crate::text::{csv_text, optional};
use anyhow::{Context, Result, ensure};
use solver_check::internal::setting;
use solver_check::{Message, message};
use solver_inputs::WARNING;
use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A smaller dataset shows too little to be called easy.
const MIN_RECORDS_FOR_A_WARNING: u64 = 10;
/// A dataset teaches little if LFF is optimal on more than this share of it. In the paper's experiment it is on 70%.
const EASY_SHARE: f64 = 0.8;

/// How many bounds rest on each kind of evidence.
#[derive(Default, serde::Serialize)]
pub struct Tally(BTreeMap<&'static str, u64>);

impl Tally {
    /// A cost of 0 needs no evidence, whatever certificate the result has.
    pub fn add(&mut self, kind: &'static str, cost: Option<u64>) {
        let kind = if cost == Some(0) { "of cost 0" } else { kind };
        *self.0.entry(kind).or_default() += 1;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut kinds: Vec<_> = self.0.iter().collect();
        kinds.sort_by_key(|kind| std::cmp::Reverse(kind.1));
        let part = |(&kind, count): (&&str, &u64)| {
            format!("{count} {kind}{}", if kind == "search" { " (the solver's word)" } else { "" })
        };
        f.write_str(&if kinds.is_empty() {
            "none".into()
        } else {
            kinds.into_iter().map(part).collect::<Vec<_>>().join(", ")
        })
    }
}

#[derive(Default)]
pub struct Summary {
    pub records: u64,
    proved: u64,
    above_load_bound: u64,
    /// Whether that bound is not the `load_bound` of some record.
    is_load_fractional: bool,
    lff_above_optimum: u64,
    lff_optimal: u64,
    /// The value that is blocked in all records, and the part of it that fits nowhere even alone.
    blocked_value: f64,
    blocked_alone: f64,
    passed_over: u64,
    /// Agreements, disagreements and undecided.
    cross_checks: [u64; 3],
    evidence: Tally,
}

impl Summary {
    pub fn add(&mut self, header: &Header) {
        let result = &header.result;
        self.records += 1;
        self.proved += u64::from(matches!(result.status.as_str(), "optimal" | "infeasible"));
        self.above_load_bound += u64::from(header.is_above_fractional_load_bound());
        self.is_load_fractional |= header.instance.version > 1;
        self.evidence.add(if header.proof.is_some() { "proof" } else { result.certificate.kind() }, result.cost());
        self.lff_above_optimum += u64::from(header.lff.unwrap_or(u64::MAX) > result.cost().unwrap_or(u64::MAX));
        self.lff_optimal += u64::from(header.lff == Some(result.lower_bound));
        if let Some((alone, cost)) = header.blocked_alone.zip(result.cost()) {
            self.blocked_value += cost as f64;
            self.blocked_alone += alone as f64;
        }
        self.passed_over = self.passed_over.saturating_add(header.passed_over);
        if let Some(check) = &header.cross_check {
            self.cross_checks[check.verdict as usize] += 1;
        }
    }

    /// Says so if the labels hold little that a simple rule would not give.
    pub fn warnings(&self) -> Vec<Message> {
        let mut warnings = Vec::new();
        if self.records < MIN_RECORDS_FOR_A_WARNING {
            return warnings;
        }
        let easy = self.lff_optimal as f64 / self.records as f64;
        if easy > EASY_SHARE {
            let percent = 100.0 * easy;
            warnings.push(message!(
"{WARNING}LFF is optimal on {percent:.0}% of the records, so their labels teach little; more demands make them harder, and {} keeps only the others",
setting("only").word("lff-above-optimum")
));
        }
        if 2.0 * self.blocked_alone > self.blocked_value {
            warnings.push(message!(
"{WARNING}most of what is blocked fits nowhere even alone, so no method has a choice about it; narrower demands, or a lower {}, leave them room",
setting("fragment")
));
        }
        warnings
    }

    pub fn exit(&self) -> Exit {
        if self.cross_checks[Agreement::Disagree as usize] > 0 { Exit::Wrong } else { Exit::Done }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            records,
            proved,
            above_load_bound,
            is_load_fractional,
            lff_above_optimum,
            lff_optimal,
            blocked_value,
            blocked_alone,
            passed_over,
            cross_checks: [agree, disagree, undecided],
            evidence,
        } = self;
        write!(f, "{records} records: {proved} proved, {} unproved; ", records - proved)?;
        let bound = if *is_load_fractional { "fractional load bound" } else { "load bound" };
        write!(
            f,
            "{above_load_bound} above the {bound}, {lff_above_optimum} with LFF above the optimum, {lff_optimal} with LFF optimal; {passed_over} passed over"
        )?;
        if *blocked_value > 0.0 {
            write!(f, "; {:.0}% of the blocked value fits nowhere even alone", 100.0 * blocked_alone / blocked_value)?;
        }
        write!(f, "; evidence: {evidence}")?;
        if agree + disagree + undecided > 0 {
            write!(f, "; the ILP: {agree} agree, {disagree} disagree, {undecided} undecided")?;
        }
        Ok(())
    }
}

const CSV_HEADER: &str =
    "index,seed,demands,load_bound,lower_bound,makespan,lff,name,status,certificate,cross_check,seconds";
/// Older summaries end before these.
const LATER_COLUMNS: [&str; 2] = ["fractional_load_bound", "cost"];

/// Whether the file is one that [`write_csv`] wrote, or began to.
pub fn is_summary(path: &Path) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(CSV_HEADER.len() as u64).read_to_end(&mut start)).is_ok()
        && CSV_HEADER.as_bytes().starts_with(&start)
}

/// Fails if [`write_csv`] could not work, or without `force` would replace something.
pub fn check_csv(path: &Path, dataset: &Path, force: bool) -> Result<()> {
    check_distinct(path, dataset)?;
    ensure!(
        Destination::of(dataset)?.is_file(),
        message!("{} is made from the dataset's file, so {} must name one", setting("csv"), setting("out"))
    );
    check_free(path, force)
}

pub fn write_csv(dataset: &Path, path: &Path) -> Result<()> {
    write_with(path, |file| write_rows(dataset, csv::Writer::from_writer(file), path))
}

fn write_rows(dataset: &Path, mut csv: csv::Writer<impl std::io::Write>, path: &Path) -> Result<()> {
    let failed = || cannot_write(path);
    csv.write_record(CSV_HEADER.split(',').chain(LATER_COLUMNS)).with_context(failed)?;
    for line in Lines::open(dataset)? {
        let Header { index, seed, lff, fractional_load_bound, cross_check, instance, result, .. } = line?.record()?;
        let numbers = [index, seed, instance.demands.len() as u64, result.load_bound, result.lower_bound].map(Some);
        let numbers = numbers.into_iter().chain([result.makespan, lff]).map(optional);
        let later = [fractional_load_bound, result.cost()].map(optional);
        let verdict = optional(cross_check.map(|check| check.verdict.name()));
        let words = [&instance.name, &result.status, result.certificate.kind(), &verdict].map(csv_text);
        csv.write_record(numbers.chain(words).chain([result.seconds.to_string()]).chain(later)).with_context(failed)?;
    }
    csv.flush().with_context(failed)
}
