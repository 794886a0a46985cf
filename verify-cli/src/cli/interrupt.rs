//! Ctrl-C, SIGTERM and SIGHUP. The first asks the work to stop and report; the second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once, OnceLock};
use std::time::{Duration, Instant};

/// A signal this soon after the first is the same request: `timeout` sends each one twice.
const ECHO: Duration = Duration::from_millis(300);

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Installs the handlers on first use. Until then a signal ends the process as usual, which is
/// right while it only waits for input.
pub fn flag() -> Arc<AtomicBool> {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        // Without a handler the work cannot be asked to stop, but it can still be ended.
        // A shell ignores SIGINT for each background job unasked, so that one is handled regardless.
        let _ = ctrlc::set_handler(ask_to_stop);
        #[cfg(unix)]
        let _ = handle_termination();
    });
    FLAG.clone()
}

pub fn is_asked_to_stop() -> bool {
    FLAG.load(Ordering::Relaxed)
}

fn ask_to_stop() {
    static FIRST: OnceLock<Instant> = OnceLock::new();
    FLAG.store(true, Ordering::Relaxed);
    if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
        std::process::exit(130);
    }
}

/// A signal that the process was told to ignore, as `nohup` does, stays ignored.
#[cfg(unix)]
fn handle_termination() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where the system does not tell, a hang-up is left alone.
    let ignored = ignored.unwrap_or(1 << (SIGHUP - 1));
    let mut signals = signal_hook::iterator::Signals::new(
        [SIGHUP, SIGTERM].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0),
    )?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| ask_to_stop())).map(drop)
}
