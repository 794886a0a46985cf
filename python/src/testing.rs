//! Verifying, hunting and comparing, with a Python function or a command as the solver.

use crate::host::{Call, Limits, parse};
use crate::instances::{Instance, Item, corpus};
use anyhow::{Error, Result};
use pyo3::prelude::*;
use serde::Deserialize;
use solver_core::Options;
use solver_core::network::Hints;
use verify_cli::{Command, Comparing, Contender, Formulation, Hunting, Reading, Reply, Solver, Verifying};

/// A command, or what a function is called and the function. That takes an instance file, and returns
/// its result file or else a traceback, and its seconds.
#[derive(FromPyObject)]
pub enum Given {
    Command(String),
    Function(String, Py<PyAny>),
}

struct Function(String, Py<PyAny>, Hints);

impl Solver for Function {
    fn run(&self, instance: &solver_core::Instance, _: &Options) -> Result<Reply> {
        let file = serde_json::to_string(instance)?;
        let (answered, text, seconds): (bool, String, f64) =
            Python::attach(|py| self.1.call1(py, (file,))?.extract(py))?;
        Ok(if answered {
            Reply::answering(instance, text.as_bytes(), &self.2, seconds)
        } else {
            Reply::crashed(text, seconds)
        })
    }

    fn describe(&self) -> String {
        format!("the Python function {}", self.0)
    }
}

impl Given {
    fn solver(self, hints: &Hints) -> Result<Box<dyn Solver>> {
        Ok(match self {
            Self::Command(text) => Box::new(text.parse::<Command>().map_err(Error::msg)?.with_hints(hints)),
            Self::Function(name, function) => Box::new(Function(name, function, hints.clone())),
        })
    }
}

#[derive(Deserialize)]
struct Asked {
    formulation: Formulation,
    bands: bool,
    windows: bool,
}

/// The findings as JSON, and whether all is well. Without items, the fixtures are used.
#[pyfunction]
pub fn verify(
    py: Python,
    solver: Option<Given>,
    items: Option<Vec<Item>>,
    settings: &str,
) -> PyResult<((String, bool), Vec<String>)> {
    Call::run(py, |call| {
        let (asked, limits, reading): (Asked, Limits, Reading) = parse(settings)?;
        let solver = solver.map(|solver| solver.solver(&reading.hints)).transpose()?;
        let mut verifying = Verifying::default();
        verifying.solver = solver.as_deref();
        verifying.formulation = asked.formulation;
        verifying.bands = asked.bands;
        verifying.windows = asked.windows || solver.is_none();
        let cases =
            items.map_or_else(|| verifying.built_in(&reading.routes, call), |items| corpus(items, &reading, call));
        let found = verifying.run(cases, &call.options(limits)?, call, |_, _, _| Ok(()))?;
        Ok((serde_json::to_string(&found)?, found.passed()))
    })
}

/// The verdict, the reason, the instance, its demands before shrinking, the solver's answer and a right one.
type Catch = (&'static str, String, Instance, usize, Option<String>, String);

/// The fault if one is found, and the number of instances that were not decided.
#[pyfunction]
pub fn hunt(py: Python, solver: Option<Given>, settings: &str) -> PyResult<(Option<Catch>, u64)> {
    let hunt = |call: &Call| {
        let solver = solver.map(|solver| solver.solver(&Hints::default())).transpose()?;
        let (mut hunting, limits): (Hunting, Limits) = parse(settings)?;
        hunting.solver = solver.as_deref();
        let hunted = hunting.run(&call.options(limits)?, call)?;
        let catch = hunted.catch.map(|catch| {
            (catch.verdict, catch.reason, catch.instance.into(), catch.shrunk_from, catch.answer, catch.right_answer)
        });
        Ok((catch, hunted.undecided))
    };
    Call::run(py, hunt).map(|done| done.0)
}

/// `results.json`, the summary as text, and what was wrong or not read.
type Report = (String, String, Vec<String>);

/// A contender without a solver is one of our methods.
#[pyfunction]
pub fn compare(
    py: Python,
    contenders: Vec<(String, Option<Given>)>,
    items: Vec<Item>,
    settings: &str,
) -> PyResult<(Report, Vec<String>)> {
    Call::run(py, |call| {
        let (mut comparing, limits, reading): (Comparing, Limits, Reading) = parse(settings)?;
        for (name, solver) in contenders {
            comparing.contenders.push(match solver {
                Some(solver) => Contender::Outside(name, solver.solver(&reading.hints)?),
                None => Contender::Own(name.parse()?),
            });
        }
        let report = comparing.run(corpus(items, &reading, call), &call.options(limits)?, call)?;
        Ok((serde_json::to_string(&report)?, report.text(), report.warnings()))
    })
}
