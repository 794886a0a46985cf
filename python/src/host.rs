//! Runs library calls inside Python: without the GIL, stopped by Ctrl-C, and with errors as exceptions.

use anyhow::{Result, anyhow, ensure};
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use solver_core::{Options, Setting, SettingValue};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::{Duration, Instant};
use verify_cli::Observer;

pyo3::import_exception!(slotproof._errors, InputError);
pyo3::import_exception!(slotproof._errors, InternalError);

/// A look at Python's signals waits for the GIL, so it is taken only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Shorter work shows no progress.
const QUIET_AT_FIRST: Duration = Duration::from_secs(1);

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
    #[serde(default)]
    disable: Vec<String>,
    #[serde(default)]
    stats: bool,
}

/// One call from Python. It keeps what the library has to say, and shows how the work is getting on.
#[derive(Default)]
pub struct Call {
    notes: Mutex<Vec<String>>,
    watch: Arc<Watch>,
}

#[derive(Default)]
struct Progress {
    done: u64,
    total: Option<u64>,
    status: String,
    is_shown: bool,
}

/// What the threads of a call share with the thread that Python waits on.
struct Watch {
    caller: ThreadId,
    began: Instant,
    last_look: Mutex<Instant>,
    progress: Mutex<Progress>,
    flag: Arc<AtomicBool>,
    cause: Mutex<Option<PyErr>>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            caller: std::thread::current().id(),
            began: Instant::now(),
            last_look: Instant::now().into(),
            progress: Mutex::default(),
            flag: Arc::default(),
            cause: Mutex::default(),
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    /// Python hears signals on the calling thread alone.
    fn poll(&self) {
        if std::thread::current().id() != self.caller || locked(&self.last_look).elapsed() < SIGNAL_INTERVAL {
            return;
        }
        *locked(&self.last_look) = Instant::now();
        if let Some(Err(cause)) = Python::try_attach(|py| py.check_signals().and_then(|()| self.show(py))) {
            locked(&self.cause).get_or_insert(cause);
            self.flag.store(true, Ordering::Relaxed);
        }
    }

    fn show(&self, py: Python) -> PyResult<()> {
        if self.began.elapsed() < QUIET_AT_FIRST {
            return Ok(());
        }
        let mut progress = locked(&self.progress);
        progress.is_shown = true;
        let news = (self.began.elapsed().as_secs_f64(), progress.done, progress.total, progress.status.clone());
        drop(progress);
        py.import("slotproof._progress")?.call_method1("show", news).map(drop)
    }
}

impl Observer for Call {
    fn note(&self, line: &str) {
        self.notes.note(line);
    }

    /// Python has a keyword for each flag.
    fn setting(&self, setting: &Setting) -> String {
        let keyword = if setting.name == "demands" { "traffic".into() } else { setting.name.replace('-', "_") };
        match &setting.value {
            SettingValue::On => format!("{keyword}=True"),
            SettingValue::Word(word) => format!("{keyword}='{word}'"),
            SettingValue::Number(number) => format!("{keyword}={number}"),
            SettingValue::List(names) => format!("{keyword}=['{}']", names.join("', '")),
            _ => format!("{keyword}="),
        }
    }

    fn begin(&self, done: u64, total: Option<u64>) {
        let mut progress = locked(&self.watch.progress);
        progress.done = done;
        progress.total = total;
    }

    fn status(&self, line: &str) {
        locked(&self.watch.progress).status = line.into();
    }

    fn advance(&self) {
        locked(&self.watch.progress).done += 1;
    }

    fn routing(&self, done: usize, total: usize) -> ControlFlow<()> {
        if self.watch.began.elapsed() >= QUIET_AT_FIRST {
            self.status(&format!("routing {done} of {total} demands"));
        }
        self.watch.poll();
        if self.watch.flag.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Call {
    /// Takes what Ctrl-C has raised, so that the call can return what it has.
    pub fn take_interruption(&self) -> Option<PyErr> {
        locked(&self.watch.cause).take()
    }

    /// Shows the bounds of one search as its progress.
    pub fn follow(&self, options: &mut Options) {
        let watch = self.watch.clone();
        options.on_progress(move |now| {
            let best = now.cost.map_or("none".into(), |cost| cost.to_string());
            locked(&watch.progress).status = format!("lower bound {}, best {best}", now.lower_bound);
        });
    }

    /// Runs `work` without the GIL, and returns its value with the notes.
    pub fn run<T: Send>(py: Python, work: impl FnOnce(&Self) -> Result<T> + Send) -> PyResult<(T, Vec<String>)> {
        let call = Self::default();
        let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&call))));
        if locked(&call.watch.progress).is_shown {
            py.import("slotproof._progress")?.call_method0("finish")?;
        }
        if let Some(cause) = call.take_interruption() {
            return Err(cause);
        }
        match outcome {
            Ok(Ok(value)) => Ok((value, call.notes.into_inner().unwrap_or_else(PoisonError::into_inner))),
            Ok(Err(error)) => Err(match error.downcast::<PyErr>() {
                Ok(raised) => raised,
                Err(error) if verify_cli::rejected_by_checker(&error) => InternalError::new_err(call.describe(&error)),
                Err(error) => InputError::new_err(call.describe(&error)),
            }),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Err(InternalError::new_err(format!("{}; please report this", text.unwrap_or("an unknown fault"))))
            }
        }
    }

    /// Options under which Ctrl-C stops the work.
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
        options.seed = limits.seed;
        options.capacity = limits.capacity;
        options.interrupt = Some(self.watch.flag.clone());
        options.stats = limits.stats;
        for name in &limits.disable {
            options.disable_named(name)?;
        }
        let watch = self.watch.clone();
        options.on_poll(move || watch.poll());
        Ok(options)
    }
}
