//! A result as a user hands it in: JSON, or a lightpath table.

use super::Input;
use super::source::pass_on;
use crate::Observer;
use anyhow::{Context, Result};
use solver_core::{Claim, Instance, Start, Violation};
use solver_inputs::{Hints, Lightpaths, Map, WARNING};

/// A result that has been read from JSON or from a lightpath table. A table becomes a claim only once it is matched
/// with its instance.
pub struct Submitted {
    label: String,
    content: Content,
}

enum Content {
    Json(Box<Claim>),
    Table(Lightpaths),
}

impl Submitted {
    /// Reads a result. For a lightpath table, `hints` gives the frequency of the lowest slot and the number from which
    /// the table counts slots.
    pub fn read(input: &Input, hints: &Hints, observer: &dyn Observer) -> Result<Self> {
        let parse = |text: &str| {
            // A file that is meant as JSON is better refused as broken JSON than as a table.
            if text.trim_start().starts_with('{') || text.contains("\"allocation\":") {
                return Ok((Content::Json(Box::new(Claim::from_json(text)?)), Vec::new()));
            }
            Lightpaths::parse(text, hints).map(|(table, notes)| (Content::Table(table), notes))
        };
        Ok(Self { label: input.label(), content: input.parse(observer, parse)?.0 })
    }

    /// What it claims of `instance`. `map` is the network, if more of it is known than the instance shows.
    pub fn claim(&self, instance: &Instance, map: Option<&Map>, observer: &dyn Observer) -> Result<Claim> {
        match &self.content {
            Content::Json(claim) => Ok((**claim).clone()),
            Content::Table(table) => {
                let (claim, notes) = table.claim(instance, map).with_context(|| self.label.clone())?;
                pass_on(notes, &self.label, observer);
                Ok(claim)
            }
        }
    }

    /// Returns the routes and starts from which a search can begin. It warns if the result allocates no demand of
    /// `instance`.
    pub fn start(&self, instance: &Instance, map: Option<&Map>, observer: &dyn Observer) -> Result<Start> {
        let claim = self.claim(instance, map, observer)?;
        if let Err(unfit @ Violation::UnfitRow { .. }) = claim.starts(instance) {
            observer.note(&format!(
                "{WARNING}{}: each row that does not fit its demand is left out, such as {unfit}",
                self.label
            ));
        }
        let start = claim.start_for(instance);
        if start.demand_count() == 0 && !instance.demands().is_empty() {
            observer.note(&format!(
                "{WARNING}{}: it allocates no demand of this instance, so the search cannot begin from it",
                self.label
            ));
        }
        Ok(start)
    }

    /// Its label and its rows, if it is a table.
    pub(super) fn table(&self) -> Option<(&str, &Lightpaths)> {
        if let Content::Table(table) = &self.content { Some((&self.label, table)) } else { None }
    }
}
