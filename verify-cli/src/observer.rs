//! How long work tells its caller what it is doing.

use solver_check::{Message, Setting, message};
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

/// Receives notes and progress from long work, which may call it from any thread. The observer `()` ignores everything.
pub trait Observer: Sync {
    /// A line for the user. It starts with [`WARNING`](solver_inputs::WARNING) if the problem may not be the one that
    /// the user meant.
    fn note(&self, _line: &str) {}

    /// How the user of this front end writes a setting that a note or an error names. By default that is a flag.
    fn setting(&self, setting: &Setting) -> String {
        setting.flag()
    }

    /// What `{:#}` shows of `error`, with each setting as this observer writes it.
    fn describe(&self, error: &anyhow::Error) -> String {
        message_of(error).text(|setting| self.setting(setting))
    }

    /// Work on `total` items begins, if their number is known, with `done` of them there already.
    fn begin(&self, _done: u64, _total: Option<u64>) {}

    /// What is being worked on.
    fn status(&self, _line: &str) {}

    /// One more item is done.
    fn advance(&self) {}

    /// Tells how many demands of one instance have their routes. It is called once for each demand, and routing ends
    /// if it returns a break.
    fn routing(&self, _done: usize, _total: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl dyn Observer + '_ {
    pub(crate) fn text(&self, message: &Message) -> String {
        message.text(|setting| self.setting(setting))
    }

    pub(crate) fn tell(&self, message: &Message) {
        self.note(&self.text(message));
    }
}

/// An error after its contexts, as one message that keeps their settings.
pub(crate) fn message_of(error: &anyhow::Error) -> Message {
    // The chain hides the type of a context, so a context that is a message is known by its text.
    let context = error.downcast_ref::<Message>();
    let message = |cause: &(dyn std::error::Error + 'static)| match cause.downcast_ref::<solver_core::Error>() {
        Some(error) => error.message(),
        None => context
            .filter(|context| context.to_string() == cause.to_string())
            .cloned()
            .unwrap_or_else(|| cause.to_string().into()),
    };
    error.chain().map(message).reduce(|outer, cause| message!("{}: {}", outer, cause)).unwrap_or_default()
}

impl Observer for () {}

/// Keeps the notes.
impl Observer for Mutex<Vec<String>> {
    fn note(&self, line: &str) {
        self.lock().unwrap_or_else(PoisonError::into_inner).push(line.into());
    }
}
