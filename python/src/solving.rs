//! Solving, checking and drawing.

use crate::host::{Call, Limits, parse};
use crate::instances::{Instance, Item, corpus};
use anyhow::{Context, Result};
use pyo3::prelude::*;
use serde::Deserialize;
use solver_core::Claim;
use solver_core::network::{Hints, Map};
use std::io::Read;
use std::path::PathBuf;
use verify_cli::{Audit, Auditing, Input, LightpathTable, Observer, Picture, Reading, Solved, Solving, Submitted};

/// A result file, its proof, and its status, makespan, bound and cost, which spare most callers the parsing.
type Answer = (String, Option<Vec<u8>>, (&'static str, Option<u64>, u64, Option<u64>));

fn answer(instance: &solver_core::Instance, solved: &Solved) -> Result<Answer> {
    let outcome = &solved.outcome;
    let proof = solved.proof.as_ref().map(|proof| proof.as_bytes().to_vec());
    Ok((solved.json(instance)?, proof, (outcome.status.name(), outcome.makespan, outcome.lower_bound, outcome.cost)))
}

/// A result or a lightpath table, and how its slots are numbered.
#[derive(Deserialize)]
pub struct Given(Input, Hints);

impl Given {
    pub fn read(&self, call: &Call) -> Result<Submitted> {
        Submitted::read(&self.0, &self.1, call)
    }

    fn claim(&self, instance: &Instance, call: &Call) -> Result<Claim> {
        self.read(call)?.claim(&instance.inner, instance.map.as_deref(), call)
    }
}

#[pyfunction]
pub fn solve(py: Python, instance: &Instance, settings: &str) -> PyResult<(Answer, Vec<String>)> {
    Call::run(py, |call| {
        let (solving, limits, start): (Solving, Limits, Option<Given>) = parse(settings)?;
        let map = instance.map.as_deref();
        let instance = &instance.inner;
        let mut options = call.options(limits)?;
        call.follow(&mut options);
        options.start = start.map(|start| start.read(call)?.start(instance, map, call)).transpose()?.map(Into::into);
        answer(instance, &solving.run(instance, &options, call)?)
    })
}

/// A stored result, checked.
#[pyfunction]
pub fn stored(py: Python, instance: &Instance, result: &str) -> PyResult<(Answer, Vec<String>)> {
    Call::run(py, |call| {
        let given: Given = parse(result)?;
        let solved =
            Solved::of_claim(&instance.inner, &given.claim(instance, call)?).with_context(|| given.0.label())?;
        answer(&instance.inner, &solved)
    })
}

/// The rows of the lightpath table, as JSON.
#[pyfunction]
pub fn rows(py: Python, instance: &Instance, result: &str) -> PyResult<String> {
    let rows = |call: &Call| {
        let given: Given = parse(result)?;
        let table =
            LightpathTable::new(&instance.inner, instance.map.as_deref(), &given.claim(instance, call)?, &given.1)?;
        Ok(serde_json::to_string(&table)?)
    };
    Call::run(py, rows).map(|done| done.0)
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
    result: Given,
    no_ilp: bool,
}

/// The findings as JSON, and in a sentence.
#[pyfunction]
pub fn check(
    py: Python,
    instance: &Instance,
    proof: Option<&[u8]>,
    settings: &str,
) -> PyResult<((String, String), Vec<String>)> {
    Call::run(py, |call| {
        let (checking, limits): (Checking, Limits) = parse(settings)?;
        let mut auditing: Auditing = Auditing::default();
        let mut proof = proof;
        auditing.no_ilp = checking.no_ilp;
        auditing.options = call.options(limits)?;
        let claim = checking.result.claim(instance, call)?;
        let audit = match proof.as_mut().map(|bytes| bytes as &mut dyn Read) {
            None => Audit::with_distance(&instance.inner, &claim, &auditing, call)?,
            proof => Audit::run(&instance.inner, &claim, proof, &auditing)?,
        };
        Ok((serde_json::to_string(&audit)?, audit.sentence()))
    })
}

/// Saves the picture if there is a path, and returns it as SVG.
#[pyfunction]
pub fn plot(py: Python, instance: &Instance, path: Option<PathBuf>, settings: &str) -> PyResult<(String, Vec<String>)> {
    Call::run(py, |call| {
        let (result, drawing, network): (Given, _, Option<Map>) = parse(settings)?;
        let map = network.or_else(|| instance.map.as_deref().cloned());
        let picture = Picture::new(&instance.inner, &result.claim(instance, call)?)?.with_map(map);
        if let Some(path) = &path {
            picture.save_noting(path, &drawing, call)?;
        }
        picture.svg(&drawing)
    })
}
