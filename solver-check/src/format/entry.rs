//! An entry of an allocation, as it is written in a result and as a demand's `now`.

use crate::{Choice, Name};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(super) struct EntryOut<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<&'a [Name]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<usize>,
    start: u64,
}

impl<'a> EntryOut<'a> {
    pub fn new(id: Option<&'a Name>, choice: &'a Choice, start: u64) -> Self {
        let route = if let &Choice::Route(index) = choice { Some(index) } else { None };
        let mode = if let &Choice::PathInMode(_, index) = choice { Some(index) } else { None };
        Self { id, route, links: choice.path(), mode, start }
    }
}
