//! Reading, routing and generating instances, and datasets of them.

use crate::host::{Call, parse};
use anyhow::{Result, bail};
use pyo3::prelude::*;
use solver_core::INSTANCE_VERSION;
use solver_core::network::Map;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use verify_cli::{Corpus, Generator, Input, Mapped, Merging, Reading, Submitted, Traffic, Writing};

/// A valid instance, and the network that it was routed over.
#[pyclass(frozen, module = "slotproof._native")]
pub struct Instance {
    pub inner: solver_core::Instance,
    pub map: Option<Arc<Map>>,
}

impl From<solver_core::Instance> for Instance {
    fn from(inner: solver_core::Instance) -> Self {
        Self { inner, map: None }
    }
}

impl From<Mapped> for Instance {
    fn from(mapped: Mapped) -> Self {
        Self { inner: mapped.instance, map: mapped.map.map(Arc::new) }
    }
}

#[pymethods]
impl Instance {
    #[new]
    #[pyo3(signature = (json, network = None))]
    fn new(py: Python, json: &str, network: Option<&str>) -> PyResult<Self> {
        let read = |_: &Call| {
            let inner = solver_core::Instance::from_json_up_to(json, INSTANCE_VERSION)?;
            Ok(Self { inner, map: network.map(parse).transpose()?.map(Arc::new) })
        };
        Call::run(py, read).map(|done| done.0)
    }

    /// Without the demands that have the ids `removed`, and with those of the instance file `added`.
    fn changed(&self, py: Python, added: &str, removed: Vec<String>) -> PyResult<Self> {
        let change = |_: &Call| {
            let added = solver_core::Instance::from_json_up_to(added, INSTANCE_VERSION)?;
            let mut unmet: HashSet<&str> = removed.iter().map(String::as_str).collect();
            let inner = self.inner.clone().changed(|demands, _| {
                demands.retain(|demand| !unmet.remove(demand.id.as_str()));
                demands.extend_from_slice(added.demands());
            })?;
            match unmet.into_iter().min() {
                Some(id) => bail!("remove: the instance has no demand {id:?}"),
                None => Ok(Self { inner, map: self.map.clone() }),
            }
        };
        Call::run(py, change).map(|done| done.0)
    }

    /// Its network as JSON, as far as that is known.
    fn network(&self, py: Python) -> PyResult<String> {
        let json = |_: &Call| match &self.map {
            Some(map) => Ok(serde_json::to_string(&**map)?),
            None => Ok(serde_json::to_string(&Map::of(&self.inner))?),
        };
        Call::run(py, json).map(|done| done.0)
    }

    fn links(&self) -> Vec<&str> {
        self.inner.links().iter().map(|link| link.as_str()).collect()
    }

    fn json(&self, py: Python) -> PyResult<String> {
        Call::run(py, |_| Ok(serde_json::to_string(&self.inner)?)).map(|done| done.0)
    }

    /// Its name, and the numbers of its demands and links.
    fn outline(&self) -> (Option<&str>, usize, usize) {
        (self.inner.name(), self.inner.demands().len(), self.inner.links().len())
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
        Item::Given(label, instance) => Corpus::of_instances(vec![(label, instance.get().inner.clone())]),
        Item::Path(path) => Corpus::of(&[path], reading, call),
    };
    Corpus::join(items.into_iter().map(part).collect())
}

#[pyfunction]
pub fn read(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (input, reading): (Input, Reading) = parse(settings)?;
        reading.mapped(&input, call).map(Instance::from)
    })
}

/// The instance that a result is for. A network gets the rows of a lightpath table as its demands.
#[pyfunction]
pub fn read_for(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (input, result, reading): (Input, Input, Reading) = parse(settings)?;
        // The table is read again for its claim, and its notes come then.
        reading.mapped_for(&input, &Submitted::read(&result, &reading.hints, &())?, call).map(Instance::from)
    })
}

#[pyfunction]
pub fn read_many(py: Python, items: Vec<Item>, reading: &str) -> PyResult<(Vec<Instance>, Vec<String>)> {
    Call::run(py, |call| corpus(items, &parse(reading)?, call).map(|case| case.instance.map(Instance::from)).collect())
}

#[pyfunction]
pub fn route(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (network, traffic, reading): (Input, Traffic, Reading) = parse(settings)?;
        reading.route_mapped(&network, &traffic, call).map(Instance::from)
    })
}

/// A network alone, as JSON.
#[pyfunction]
pub fn network(py: Python, settings: &str) -> PyResult<String> {
    let read = |call: &Call| {
        let (network, reading): (Input, Reading) = parse(settings)?;
        Ok(serde_json::to_string(&reading.map(&network, call)?)?)
    };
    Call::run(py, read).map(|done| done.0)
}

/// Returns the summary.
#[pyfunction]
pub fn merge(py: Python, settings: &str) -> PyResult<(String, Vec<String>)> {
    Call::run(py, |call| {
        let (merging, limits): (Merging, _) = parse(settings)?;
        merging.run(&call.options(limits)?, call)
    })
}

#[pyfunction]
pub fn generate(py: Python, settings: &str) -> PyResult<(Instance, Vec<String>)> {
    Call::run(py, |call| {
        let (generating, Seed { seed }) = parse(settings)?;
        Generator::new(&generating, call)?.make_mapped(seed, call).map(Instance::from)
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
        verify_cli::Records::new(&labelling, &call.options(limits)?, call).map(Records)
    })
}

#[pymethods]
impl Records {
    /// Returns the summary.
    fn write(&self, py: Python, settings: &str) -> PyResult<(String, Vec<String>)> {
        Call::run(py, |call| {
            let (writing, limits): (Writing, _) = parse(settings)?;
            writing.run(&self.0, &call.options(limits)?, call)
        })
    }

    fn make(&self, py: Python, indices: Vec<u64>, limits: &str) -> PyResult<Vec<String>> {
        let make = |call: &Call| -> Result<_> {
            let mut lines = Vec::new();
            self.0.make(indices.into_iter(), &call.options(parse(limits)?)?, |line| {
                lines.push(line);
                Ok(())
            })?;
            Ok(lines)
        };
        Call::run(py, make).map(|done| done.0)
    }
}
