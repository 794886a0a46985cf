//! Runs library calls inside Python: without the GIL, stopped by Ctrl-C, and with errors as exceptions.

use anyhow::{Result, anyhow, ensure};
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use solver_core::Options;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

pyo3::import_exception!(slotproof._errors, InputError);
pyo3::import_exception!(slotproof._errors, InternalError);

/// A look at Python's signals waits for the GIL, so it is taken only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Asking the system takes longer than a small solve.
static CORES: LazyLock<usize> = LazyLock::new(|| Options::default().thread_count());

/// Reads arguments that Python has put into JSON.
pub fn parse<T: DeserializeOwned>(json: &str) -> Result<T> {
    let value: serde_json::Value = serde_json::from_str(json)?;
    serde_path_to_error::deserialize(value).map_err(|error| {
        let name = error.path().to_string();
        anyhow!("{}: {}", name.rsplit('.').next().unwrap_or_default(), error.inner())
    })
}

#[derive(Deserialize)]
pub struct Limits {
    /// `None` is no limit.
    time_limit: Option<f64>,
    threads: Option<NonZeroUsize>,
    seed: u64,
    capacity: Option<u64>,
}

/// One call from Python.
#[derive(Default)]
pub struct Call {
    /// What the library has to say.
    pub notes: Mutex<Vec<String>>,
    stop: Arc<Stop>,
}

#[derive(Default)]
struct Stop {
    flag: Arc<AtomicBool>,
    cause: Mutex<Option<PyErr>>,
}

impl Stop {
    fn raise(&self, cause: PyErr) {
        self.cause.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
        self.flag.store(true, Ordering::Relaxed);
    }
}

impl Call {
    /// Runs `work` without the GIL, and returns its value with the notes.
    pub fn run<T: Send>(py: Python, work: impl FnOnce(&Self) -> Result<T> + Send) -> PyResult<(T, Vec<String>)> {
        let call = Self::default();
        let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&call))));
        if let Some(cause) = call.stop.cause.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Err(cause);
        }
        match outcome {
            Ok(Ok(value)) => Ok((value, call.notes.into_inner().unwrap_or_else(PoisonError::into_inner))),
            Ok(Err(error)) => Err(match error.downcast::<PyErr>() {
                Ok(raised) => raised,
                Err(error) if verify_cli::rejected_by_checker(&error) => InternalError::new_err(format!("{error:#}")),
                Err(error) => InputError::new_err(format!("{error:#}")),
            }),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Err(InternalError::new_err(format!("{}; please report this", text.unwrap_or("an unknown fault"))))
            }
        }
    }

    /// Options under which Ctrl-C stops the work. Python hears signals on the calling thread alone.
    pub fn options(&self, limits: Limits) -> Result<Options> {
        let mut options = Options::default();
        let seconds = limits.time_limit.unwrap_or(f64::MAX);
        ensure!(seconds >= 0.0, "time_limit: a number of seconds, 0 or more, is needed");
        let most = verify_cli::MAX_THREADS;
        ensure!(
            limits.threads.is_none_or(|threads| threads.get() <= most.into()),
            "threads: at most {most} can be used"
        );
        options.time_limit = Duration::from_secs_f64(seconds.min(1e9));
        options.threads = limits.threads.or(NonZeroUsize::new(*CORES));
        (options.seed, options.capacity, options.interrupt) =
            (limits.seed, limits.capacity, Some(self.stop.flag.clone()));
        let (stop, caller, last) = (self.stop.clone(), std::thread::current().id(), Mutex::new(Instant::now()));
        options.on_poll(move || {
            let is_due = |mut last: std::sync::MutexGuard<Instant>| {
                (last.elapsed() >= SIGNAL_INTERVAL).then(|| *last = Instant::now()).is_some()
            };
            if std::thread::current().id() == caller
                && last.lock().is_ok_and(is_due)
                && let Some(Err(cause)) = Python::try_attach(|py| py.check_signals())
            {
                stop.raise(cause);
            }
        });
        Ok(options)
    }
}
