//! A table that is written as JSON: a list with an object for each row.

use super::names::cell_of;
use super::row::Row;
use serde_json::{Map, Value};
use solver_check::Error;
use solver_check::internal::Result;

/// A header of all keys, and then a row for each record.
pub(super) fn rows(text: &str) -> Result<Vec<Row>> {
    let records: Vec<Map<String, Value>> = serde_json::from_str(text).map_err(|error| {
        let kind = if serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok() {
            "a list"
        } else {
            "a broken list or a printed array"
        };
        Error::at_line(
            error.line(),
            format!(
                "this is JSON of an unknown kind, {kind}; give a table as CSV, or as a list with an object for each row"
            ),
        )
    })?;
    let mut keys = Map::new();
    keys.extend(records.iter().flat_map(Map::keys).map(|key| (key.clone(), Value::Null)));
    if keys.len().saturating_mul(records.len()) > text.len().saturating_mul(8) {
        return Err(Error::at_line(1, "the records have too few keys in common to be the rows of a table"));
    }
    let mut rows = vec![Row::new(1, keys.keys().cloned().collect())];
    for (position, record) in records.iter().enumerate() {
        let mut cells: Vec<String> = keys.keys().map(|key| record.get(key).map_or(String::new(), cell)).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        rows.push(Row { record: Some(position), ..Row::new(position + 2, cells) });
    }
    Ok(rows)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) if text.is_empty() || text.parse::<f64>().is_ok() => text.clone(),
        Value::String(text) => cell_of(text),
        other => other.to_string(),
    }
}
