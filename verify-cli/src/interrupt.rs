//! Ctrl-C and SIGTERM. The first asks the work to stop and report; the second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A signal this soon after the first is the same request: `timeout` sends each one twice.
const ECHO: Duration = Duration::from_millis(300);

static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Installs the handler on first use. Until then a signal ends the process as usual, which is
/// right while it only waits for input.
pub fn flag() -> Arc<AtomicBool> {
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let (raised, mut first) = (flag.clone(), None);
        // Without a handler the work cannot be asked to stop, but it can still be ended.
        let _ = ctrlc::set_handler(move || {
            raised.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                std::process::exit(130);
            }
        });
        flag
    };
    FLAG.get_or_init(install).clone()
}

pub fn requested() -> bool {
    FLAG.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}
