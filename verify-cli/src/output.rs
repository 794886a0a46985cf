//! Standard output, standard error and result files.

use anyhow::{Context, Result, bail};
use serde::Serialize;
use solver_core::Instance;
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

pub fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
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
        $crate::output::print(&($crate::output::printable(&format!($($format)*)) + "\n"))
    };
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
macro_rules! note {
    ($($format:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), "{}", $crate::output::printable(&format!($($format)*)));
    }};
}

pub(crate) use {note, say};

/// Escapes control characters, which could drive a terminal and are not allowed in XML.
pub fn printable(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if unfit(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

/// Text for HTML or SVG, in an element or an attribute.
pub fn markup(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

/// Text for a CSV cell. A leading apostrophe keeps a spreadsheet from running it as a formula.
pub fn csv_text(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula { format!("'{text}") } else { text.into() }
}

/// A number, or nothing.
pub fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{:.3} ms", seconds * 1000.0),
        _ => format!("{seconds:.2} s"),
    }
}

/// An instance file with one demand on each line.
pub fn instance_text(instance: &Instance) -> Result<String> {
    #[derive(serde::Deserialize)]
    struct Demands<'a> {
        #[serde(borrow)]
        demands: Vec<&'a serde_json::value::RawValue>,
    }
    let compact = serde_json::to_string(instance)?;
    let demands: Vec<&str> =
        serde_json::from_str::<Demands>(&compact)?.demands.iter().map(|demand| demand.get()).collect();
    // The demands are the last key.
    Ok(match compact.strip_suffix(&format!("{}]}}", demands.join(","))) {
        Some(head) if !demands.is_empty() => format!("{head}\n{}\n]}}\n", demands.join(",\n")),
        _ => compact + "\n",
    })
}

pub fn write_file(path: &Path, content: &str) -> Result<()> {
    std::fs::write(path, content).with_context(|| format!("{}: cannot write", path.display()))
}

/// Fails if writing to `path` would destroy something, or cannot work.
pub fn check_free(path: &Path, force: bool) -> Result<()> {
    if !force && path.metadata().is_ok_and(|file| file.len() > 0) {
        bail!("{}: it exists already; --force overwrites it", path.display());
    }
    if !folder_of(path).is_dir() {
        bail!("{}: cannot write: its folder does not exist", path.display());
    }
    Ok(())
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails if `output` names one of `others`, even with --force.
pub fn check_distinct<'a>(output: &Path, others: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let resolved = |path: &Path| {
        path.canonicalize().ok().or_else(|| Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?)))
    };
    if others.into_iter().any(|other| resolved(other).is_some() && resolved(other) == resolved(output)) {
        bail!("{}: this command also uses that file for something else", output.display());
    }
    Ok(())
}
