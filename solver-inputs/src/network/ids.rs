//! Finds the demand whose id a table's row has.

use super::topology::whole_id;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

pub(super) struct Ids {
    exact: HashMap<String, usize>,
    loose: HashMap<String, usize>,
}

/// A data frame writes 7 as 7.0, and an editor may write an accent in two ways.
fn loosely(id: &str) -> String {
    whole_id(id).unwrap_or_else(|| id.nfc().collect())
}

impl Ids {
    pub fn new<'a>(ids: impl Iterator<Item = &'a str> + Clone) -> Self {
        Self { exact: ids.clone().map(String::from).zip(0..).collect(), loose: ids.map(loosely).zip(0..).collect() }
    }

    pub fn position(&self, id: &str) -> Option<usize> {
        self.exact.get(id).or_else(|| self.loose.get(&loosely(id))).copied()
    }
}
