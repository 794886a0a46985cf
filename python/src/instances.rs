//! Reading, routing and generating instances, and datasets of them.

use crate::host::{Call, parse};
use anyhow::Result;
use pyo3::prelude::*;
use std::path::PathBuf;
use verify_cli::{Corpus, Generator, Input, Reading, Traffic};

/// A valid instance.
#[pyclass(frozen, module = "slotproof._native")]
pub struct Instance(pub solver_core::Instance);

#[pymethods]
impl Instance {
    #[new]
    fn new(py: Python, json: &str) -> PyResult<Self> {
        Call::run(py, |_| Ok(Self(solver_core::Instance::from_json_with_choices(json)?))).map(|done| done.0)
    }

    fn json(&self, py: Python) -> PyResult<String> {
        Call::run(py, |_| Ok(serde_json::to_string(&self.0)?)).map(|done| done.0)
    }

    /// Its name, and the numbers of its demands and links.
    fn outline(&self) -> (Option<&str>, usize, usize) {
        (self.0.name(), self.0.demands().len(), self.0.links().len())
    }
}

/// A file, folder or dataset, or an instance under a label.
#[derive(FromPyObject)]
pub enum Item {
    Given(String, Py<Instance>),
    Path(PathBuf),
}

pub fn corpus<'a>(items: Vec<Item>, reading: &'a Reading, call: &'a Call) -> Corpus<'a> {
    let part = |item| match item {
        Item::Given(label, instance) => Corpus::of_instances(vec![(label, instance.get().0.clone())]),
        Item::Path(path) => Corpus::of(&[path], reading, &call.notes),
    };
    Corpus::join(items.into_iter().map(part).collect())
}

#[pyfunction]
pub fn read(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (input, reading): (Input, Reading) = parse(settings)?;
        reading.instance(&input, &call.notes).map(Instance)
    })
}

#[pyfunction]
pub fn read_many(py: Python, items: Vec<Item>, reading: &str) -> PyResult<(Vec<Instance>, Vec<String>)> {
    Call::run(py, |call| corpus(items, &parse(reading)?, call).map(|case| case.instance.map(Instance)).collect())
}

#[pyfunction]
pub fn route(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (network, traffic, reading): (Input, Traffic, Reading) = parse(settings)?;
        reading.route(&network, &traffic, &call.notes).map(Instance)
    })
}

#[pyfunction]
pub fn generate(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (generating, Seed { seed }) = parse(settings)?;
        Generator::new(&generating, &call.notes)?.make(seed, &call.notes).map(Instance)
    })
}

#[derive(serde::Deserialize)]
struct Seed {
    seed: u64,
}

/// The records of a dataset, made on demand.
#[pyclass(frozen, module = "slotproof._native")]
pub struct Records(verify_cli::Records);

#[pyfunction]
pub fn records(py: Python, settings: &str) -> PyResult<(Records, Vec<String>)> {
    Call::run(py, |call| {
        let (labelling, limits) = parse(settings)?;
        verify_cli::Records::new(&labelling, &call.options(limits)?, &call.notes).map(Records)
    })
}

#[pymethods]
impl Records {
    fn make(&self, py: Python, start: u64, end: u64, limits: &str) -> PyResult<Vec<String>> {
        let make = |call: &Call| -> Result<_> {
            let mut lines = Vec::new();
            self.0.make(start..end, &call.options(parse(limits)?)?, |line| {
                lines.push(line);
                Ok(())
            })?;
            Ok(lines)
        };
        Call::run(py, make).map(|done| done.0)
    }
}
