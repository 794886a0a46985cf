//! Standard output and standard error.

use crate::files::Destination;
use anyhow::{Context, Result};
use serde::Serialize;
use std::fmt::{self, Display};
use std::io::{ErrorKind, Write};
use std::path::Path;

/// The reader of standard output has gone.
#[derive(Debug)]
pub struct ClosedPipe;

impl Display for ClosedPipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("standard output is closed")
    }
}

impl std::error::Error for ClosedPipe {}

pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(ClosedPipe.into()),
        written => written.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(&(serde_json::to_string(value)? + "\n"))
}

/// Prints a line of results.
macro_rules! say {
    ($($format:tt)*) => {
        $crate::cli::output::print(&($crate::text::printable(&format!($($format)*)) + "\n"))
    };
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
macro_rules! note {
    ($($format:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "{}", $crate::text::printable(&format!($($format)*)));
    }};
}

pub(crate) use note;
pub(crate) use say;

/// Says what was written, but never into that output itself.
pub fn report_on(output: &Path, summary: impl Display) -> Result<()> {
    if Destination::of(output)? == Destination::StandardOutput {
        note!("{}: {summary}", output.display());
        return Ok(());
    }
    say!("{}: {summary}", output.display())
}
