//! Notes and progress on standard error. A bar is drawn only on a terminal.

use super::output::note;
use crate::Observer;
use crate::text::printable;
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

const BETWEEN_LOG_LINES: Duration = Duration::from_secs(10);
const BETWEEN_ROUTING_LINES: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Terminal {
    bar: OnceLock<ProgressBar>,
    /// If progress also goes to a log: when its last line was written.
    logged: Option<Mutex<Instant>>,
    /// When the present routing began, or last said how far it was.
    routing_since: Mutex<Option<Instant>>,
}

impl Terminal {
    /// Where there is no terminal, this one writes a line of progress now and then.
    pub fn with_log() -> Self {
        Self { logged: Some(Instant::now().into()), ..Self::default() }
    }

    /// Shows that one long piece of work goes on.
    pub fn spin(&self) -> &ProgressBar {
        self.show(ProgressBar::new_spinner(), "{spinner} {elapsed} {wide_msg}")
    }

    fn show(&self, bar: ProgressBar, template: &str) -> &ProgressBar {
        let style = ProgressStyle::with_template(template).expect("the templates here are valid");
        let bar = self.bar.get_or_init(|| bar.with_style(style).with_finish(ProgressFinish::AndClear));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        bar
    }

    /// Runs `print` with the bar out of the way.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn finish(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}

impl Observer for Terminal {
    fn note(&self, line: &str) {
        self.aside(|| note!("{line}"));
    }

    fn begin(&self, done: u64, total: Option<u64>) {
        let bar = match total {
            Some(total) => {
                self.show(ProgressBar::new(total).with_position(done), "{bar:30} {pos}/{len}, {eta} left {wide_msg}")
            }
            None => self.show(ProgressBar::no_length(), "{spinner} {pos} done, {elapsed} {wide_msg}"),
        };
        bar.reset_eta();
        if let Some(total) = total
            && bar.is_hidden()
            && self.logged.is_some()
        {
            note!("{done} of {total} instances are done");
        }
    }

    fn status(&self, line: &str) {
        if let Some(bar) = self.bar.get() {
            bar.set_message(printable(line));
        }
    }

    fn routing(&self, done: usize, total: usize) -> ControlFlow<()> {
        let mut since = self.routing_since.lock().unwrap_or_else(PoisonError::into_inner);
        if since.get_or_insert_with(Instant::now).elapsed() >= BETWEEN_ROUTING_LINES {
            self.note(&format!("routing: {done} of {total} demands are done"));
            *since = None;
        }
        if done + 1 == total {
            *since = None;
        }
        if super::interrupt::is_asked_to_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn advance(&self) {
        let Some(bar) = self.bar.get() else { return };
        bar.inc(1);
        let Some((logged, total)) = self.logged.as_ref().zip(bar.length()).filter(|_| bar.is_hidden()) else { return };
        let mut logged = logged.lock().unwrap_or_else(PoisonError::into_inner);
        if logged.elapsed() >= BETWEEN_LOG_LINES {
            *logged = Instant::now();
            note!("{} of {total} instances are done; about {} left", bar.position(), HumanDuration(bar.eta()));
        }
    }
}
