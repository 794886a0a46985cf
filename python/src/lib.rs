//! `slotproof._native`: thin bindings on `verify-cli`. Settings and results cross as JSON, and the
//! package's Python files give them their form.

mod host;
mod instances;
mod solving;
mod testing;

use pyo3::prelude::*;

/// Runs the `slotproof` command, and returns its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> PyResult<u8> {
    host::Call::run(py, |_| Ok(verify_cli::cli::run(arguments))).map(|done| done.0)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::instances::{Instance, Records, generate, merge, network, read, read_for, read_many, records, route};
    #[pymodule_export]
    use super::solving::{check, plot, rows, solve, solve_many, stored};
    #[pymodule_export]
    use super::testing::{compare, hunt, verify};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const CHECK_TIME_LIMIT: f64 = solver_core::CHECK_TIME_LIMIT.as_secs_f64();
    #[pymodule_export]
    const WARNING: &str = solver_core::network::WARNING;
}
