//! Solving, checking and drawing.

use crate::host::{Call, Limits, parse};
use crate::instances::{Instance, Item, corpus};
use anyhow::{Context, Result};
use pyo3::prelude::*;
use serde::Deserialize;
use solver_core::network::Map;
use std::io::Read;
use std::path::PathBuf;
use verify_cli::{Audit, Auditing, Input, Observer, Picture, Reading, Solved, Solving, read_claim, start_from};

/// A result file, its proof, and its status, makespan, bound and cost, which spare most callers the parsing.
type Answer = (String, Option<Vec<u8>>, (&'static str, Option<u64>, u64, Option<u64>));

fn answer(instance: &solver_core::Instance, solved: &Solved) -> Result<Answer> {
    let outcome = &solved.outcome;
    let proof = solved.proof.as_ref().map(|proof| proof.as_bytes().to_vec());
    Ok((solved.json(instance)?, proof, (outcome.status.name(), outcome.makespan, outcome.lower_bound, outcome.cost)))
}

#[pyfunction]
pub fn solve(py: Python, instance: &Instance, settings: &str) -> PyResult<(Answer, Vec<String>)> {
    Call::run(py, |call| {
        let (solving, limits, start): (Solving, Limits, Option<Input>) = parse(settings)?;
        let instance = &instance.inner;
        let mut options = call.options(limits)?;
        call.follow(&mut options);
        options.start = start.map(|start| start_from(&start, instance, call)).transpose()?.map(Into::into);
        answer(instance, &solving.run(instance, &options, call)?)
    })
}

/// A stored result, checked.
#[pyfunction]
pub fn stored(py: Python, instance: &Instance, result: &str) -> PyResult<Answer> {
    let read = |_: &Call| {
        let input: Input = parse(result)?;
        let solved = Solved::of_claim(&instance.inner, &read_claim(&input)?).with_context(|| input.label())?;
        answer(&instance.inner, &solved)
    };
    Call::run(py, read).map(|done| done.0)
}

/// An instance's label, and the instance with its answer, or else what is wrong with it.
type Outcome = (String, Option<(Instance, Answer)>, Option<String>);
/// Those that were finished, and what Ctrl-C has raised.
type Outcomes = (Vec<Outcome>, Option<PyErr>);

#[pyfunction]
pub fn solve_many(py: Python, items: Vec<Item>, settings: &str) -> PyResult<(Outcomes, Vec<String>)> {
    Call::run(py, |call| {
        let (solving, limits, reading): (Solving, Limits, Reading) = parse(settings)?;
        let mut outcomes = Vec::new();
        solving.run_each(corpus(items, &reading, call), &call.options(limits)?, call, |label, solved| {
            outcomes.push(match solved {
                Ok((instance, solved)) => {
                    let answer = answer(&instance, &solved)?;
                    (label, Some((instance.into(), answer)), None)
                }
                Err(error) if verify_cli::rejected_by_checker(&error) => return Err(error),
                Err(error) => (label, None, Some(call.describe(&error))),
            });
            Ok(())
        })?;
        Ok((outcomes, call.take_interruption()))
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
        let (checking, limits): (Checking, Limits) = parse(settings)?;
        let mut auditing: Auditing = Auditing::default();
        let mut proof = proof;
        auditing.no_ilp = checking.no_ilp;
        auditing.options = call.options(limits)?;
        let proof = proof.as_mut().map(|bytes| bytes as &mut dyn Read);
        let audit = Audit::run(&instance.inner, &read_claim(&checking.result)?, proof, &auditing)?;
        Ok((serde_json::to_string(&audit)?, audit.sentence()))
    };
    Call::run(py, check).map(|done| done.0)
}

/// Saves the picture if there is a path, and returns it as SVG.
#[pyfunction]
pub fn plot(py: Python, instance: &Instance, path: Option<PathBuf>, settings: &str) -> PyResult<(String, Vec<String>)> {
    Call::run(py, |call| {
        let (result, drawing, network): (_, _, Option<Map>) = parse(settings)?;
        let map = network.or_else(|| instance.map.as_deref().cloned());
        let picture = Picture::new(&instance.inner, &read_claim(&result)?)?.with_map(map);
        if let Some(path) = &path {
            picture.save_noting(path, &drawing, call)?;
        }
        picture.svg(&drawing)
    })
}
