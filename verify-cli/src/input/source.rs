//! From a path or a text to a document. Each error names the file.

use crate::Observer;
use anyhow::{Context, Result};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use solver_check::internal::setting;
use solver_check::{Message, message};
use solver_core::{Claim, Text};
use solver_inputs::{Document, Expected, Network, Traffic, WARNING};
use std::fs::File;
use std::path::{Path, PathBuf};

/// Something to read.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Input {
    /// A file. `-` is standard input, and `book.xlsx#Links` is one sheet of a workbook.
    Path(PathBuf),
    /// Text in memory. The first string is its name in messages, and the second is its content.
    Text(String, String),
}

impl From<&PathBuf> for Input {
    fn from(path: &PathBuf) -> Self {
        Self::Path(path.clone())
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> Result<File> {
    File::open(path).with_context(|| format!("{}: cannot read", path.display()))
}

/// The two parts of a name such as `book.xlsx#Links`.
fn book_and_sheet(name: &str) -> Option<(&str, &str)> {
    let at = [".xlsx#", ".xls#"].iter().find_map(|ending| Some(name.rfind(ending)? + ending.len()))?;
    Some((&name[..at - 1], &name[at..]))
}

impl Input {
    /// What messages call it.
    pub fn label(&self) -> String {
        match self {
            Self::Path(path) if is_stdin(path) => "standard input".into(),
            Self::Path(path) => path.display().to_string(),
            Self::Text(label, _) => label.clone(),
        }
    }

    pub(crate) fn text(&self) -> Result<Text> {
        let text = match self {
            Self::Text(_, text) => Text::decode(text.as_bytes()),
            Self::Path(path) if is_stdin(path) => Text::read(std::io::stdin().lock()),
            Self::Path(path) => match path.to_str().and_then(book_and_sheet).filter(|_| !path.exists()) {
                Some((book, sheet)) => Text::read_sheet(open(book.as_ref())?, sheet),
                None => {
                    let file = open(path)?;
                    Text::check_size(file.metadata().map_or(0, |file| file.len())).and_then(|()| Text::read(file))
                }
            },
        };
        text.with_context(|| self.label())
    }

    /// What `parse` makes of its text, and that text. The notes on both go to `observer`.
    pub(crate) fn parse<T, Note: Into<Message>>(
        &self,
        observer: &dyn Observer,
        parse: impl FnOnce(&str) -> Result<(T, Vec<Note>), solver_core::Error>,
    ) -> Result<(T, String)> {
        let text = self.text()?;
        let (parsed, notes) = parse(&text.content).with_context(|| self.label())?;
        pass_on(
            notes.into_iter().map(Into::into).chain(text.notes.into_iter().map(Message::from)),
            &self.label(),
            observer,
        );
        Ok((parsed, text.content))
    }

    /// A file's name without its folder, or the label of a text.
    pub(crate) fn file_name(&self) -> String {
        if let Self::Path(path) = self {
            path.file_name().unwrap_or_default().to_string_lossy().into_owned()
        } else {
            self.label()
        }
    }
}

/// Reads a result file in JSON. [`Submitted`](super::Submitted) reads a lightpath table too.
pub fn read_claim(input: &Input) -> Result<Claim> {
    Claim::from_json(&input.text()?.content).with_context(|| input.label())
}

pub fn sha256(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

/// A file that has been read.
pub struct Source {
    pub label: String,
    /// The name for an instance that is made of it.
    pub stem: Option<String>,
    pub text: Text,
    pub document: Document,
}

impl Source {
    pub fn read(input: &Input, expected: &Expected) -> Result<Self> {
        Self::of_text(input, input.text()?, expected)
    }

    pub fn of_text(input: &Input, text: Text, expected: &Expected) -> Result<Self> {
        let document = Document::of_text(&text, expected).with_context(|| input.label())?;

        let name = input.file_name();
        let stem = Path::new(name.strip_suffix(".gz").unwrap_or(&name))
            .file_stem()
            .map(|stem| stem.to_string_lossy().into_owned());
        Ok(Self {
            label: input.label(),
            stem: stem.filter(|_| matches!(input, Input::Path(path) if !is_stdin(path))),
            text,
            document,
        })
    }

    pub fn notes(&self) -> impl Iterator<Item = Message> {
        self.document.messages().iter().cloned().chain(self.text.notes.iter().cloned().map(Message::from))
    }

    /// Says how the file was read.
    pub fn describe(&self, observer: &dyn Observer) {
        let Document { format, network, traffic, instance, .. } = &self.document;
        let demands =
            traffic.as_ref().map(Traffic::demand_count).or(instance.as_ref().map(|instance| instance.demands().len()));
        let size = network.as_ref().map_or(String::new(), |network| {
            format!("{} nodes, {} links, ", network.node_count(), network.link_count())
        });
        let format = format.name();
        let encoding = self.text.encoding;
        observer.note(&format!(
            "{}: format {format} in {encoding}: {size}{} demands",
            self.label,
            demands.unwrap_or(0)
        ));
        pass_on(self.notes(), &self.label, observer);
    }

    pub fn network(&self) -> Result<&Network> {
        let format = self.document.format.name();
        self.document.network.as_ref().with_context(|| {
            message!("{}: read as {format}, it holds no network; use `route` on a network, with {} for this file, or choose another {}", self.label.as_str(), setting("demands"), setting("format"))
        })
    }
}

/// The routine account is indented under its file. The warnings follow it, each with the file's name.
pub fn pass_on(notes: impl IntoIterator<Item = Message>, label: &str, observer: &dyn Observer) {
    let lines: Vec<String> = notes.into_iter().map(|note| observer.text(&note)).collect();
    for line in lines.iter().filter(|line| !line.starts_with(WARNING)) {
        observer.note(&format!("  {line}"));
    }
    for line in lines.iter().filter_map(|line| line.strip_prefix(WARNING)) {
        observer.note(&format!("{WARNING}{label}: {line}"));
    }
}
