//! One way to read a table, while it is being tried.

use super::frame::Frame;
use crate::read::{Document, Expected, Layout};
use solver_check::Error;

/// Why a reading does not fit.
pub(crate) enum Misfit {
    /// The rows have another shape.
    Shape(Error),
    /// The shape is right, so this is likely the reading that was meant.
    Content(Error),
}

impl From<Error> for Misfit {
    fn from(error: Error) -> Self {
        Self::Content(error)
    }
}

pub(crate) type Parsed<T> = std::result::Result<T, Misfit>;

/// One reading, as its parser fills it in.
pub(crate) struct Attempt<'a> {
    pub frame: &'a Frame<'a>,
    pub expected: &'a Expected,
    pub layout: Layout,
    pub document: Document,
    /// What is unusual about the table if it is read so.
    pub oddity: Option<String>,
}

impl Attempt<'_> {
    pub fn is_odd(&mut self, oddity: impl ToString) {
        self.oddity.get_or_insert_with(|| oddity.to_string());
    }

    /// Whether the user has said that this is the reading.
    pub fn is_stated(&self) -> bool {
        self.expected.hints.layout.is_some() || self.expected.format.is_some()
    }
}
