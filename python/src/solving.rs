//! Solving, checking and drawing.

use crate::host::{Call, Limits, parse};
use crate::instances::{Instance, Item, corpus};
use anyhow::Result;
use pyo3::prelude::*;
use serde::Deserialize;
use std::io::Read;
use std::path::PathBuf;
use verify_cli::{Audit, Auditing, Input, Picture, Reading, Solved, Solving, read_claim};

/// A result file, its proof, and its status, makespan and bound, which spare most callers the parsing.
type Answer = (String, Option<Vec<u8>>, (&'static str, Option<u64>, u64));

fn answer(instance: &solver_core::Instance, solved: &Solved) -> Result<Answer> {
    let (outcome, proof) = (&solved.outcome, solved.proof.as_ref().map(|proof| proof.as_bytes().to_vec()));
    Ok((solved.json(instance)?, proof, (outcome.status.name(), outcome.makespan, outcome.lower_bound)))
}

#[pyfunction]
pub fn solve(py: Python, instance: &Instance, settings: &str) -> PyResult<(Answer, Vec<String>)> {
    Call::run(py, |call| {
        let (solving, limits): (Solving, Limits) = parse(settings)?;
        answer(&instance.0, &solving.run(&instance.0, &call.options(limits)?, &call.notes)?)
    })
}

/// Each instance's label, the instance and its answer.
type Answers = Vec<(String, Instance, Answer)>;

#[pyfunction]
pub fn solve_many(py: Python, items: Vec<Item>, settings: &str) -> PyResult<(Answers, Vec<String>)> {
    Call::run(py, |call| {
        let (solving, limits, reading): (Solving, Limits, Reading) = parse(settings)?;
        let mut answers = Vec::new();
        solving.run_each(corpus(items, &reading, call), &call.options(limits)?, &call.notes, |label, solved| {
            let (instance, solved) = solved?;
            let answer = answer(&instance, &solved)?;
            answers.push((label, Instance(instance), answer));
            Ok(())
        })?;
        Ok(answers)
    })
}

#[derive(Deserialize)]
struct Checking {
    result: Input,
    no_ilp: bool,
}

/// The findings as JSON, and in a sentence.
#[pyfunction]
pub fn check(py: Python, instance: &Instance, proof: Option<&[u8]>, settings: &str) -> PyResult<(String, String)> {
    let check = |call: &Call| {
        let ((checking, limits), mut auditing, mut proof): ((Checking, Limits), Auditing, _) =
            (parse(settings)?, Auditing::default(), proof);
        (auditing.no_ilp, auditing.options) = (checking.no_ilp, call.options(limits)?);
        let proof = proof.as_mut().map(|bytes| bytes as &mut dyn Read);
        let audit = Audit::run(&instance.0, &read_claim(&checking.result)?, proof, &auditing)?;
        Ok((serde_json::to_string(&audit)?, audit.sentence()))
    };
    Call::run(py, check).map(|done| done.0)
}

/// Saves the picture if there is a path, and returns it as SVG.
#[pyfunction]
pub fn plot(py: Python, instance: &Instance, path: Option<PathBuf>, settings: &str) -> PyResult<String> {
    let draw = |_: &Call| {
        let (result, drawing) = parse(settings)?;
        let picture = Picture::new(&instance.0, &read_claim(&result)?)?;
        path.iter().try_for_each(|path| picture.save(path, &drawing))?;
        picture.svg(&drawing)
    };
    Call::run(py, draw).map(|done| done.0)
}
