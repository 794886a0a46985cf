//! What a solver gave back.

use super::Verdict;
use crate::minizinc;
use serde::de::IgnoredAny;
use solver_core::{Claim, Instance, Status, Text};
use solver_inputs::{Hints, Lightpaths};

/// A solver's result, or why there is none.
pub struct Reply {
    pub(crate) claim: Result<Claim, (Verdict, String)>,
    /// The result as the solver wrote it.
    pub(crate) text: Option<String>,
    pub(crate) wall_seconds: f64,
}

impl Reply {
    /// The last result in `output`, which may have log lines before and after it.
    pub fn printed(output: &[u8], wall_seconds: f64) -> Self {
        let text =
            Text::decode(output).map_or_else(|_| String::from_utf8_lossy(output).into_owned(), |text| text.content);
        let objects = json_objects(&text);
        // A damaged result must not give way to an earlier one, and a log line in JSON must not hide it.
        let found =
            objects.iter().rfind(|object| object.contains("\"allocation\"") || Claim::from_json(object).is_ok());
        // MiniZinc says on a line of its own whether its last solution is optimal, or that there is none.
        let status = minizinc::status_in(&text);
        let found = found.copied().unwrap_or(match status {
            Some(Status::Infeasible) => r#"{"status": "infeasible"}"#,
            Some(Status::Unknown) => r#"{"status": "unknown"}"#,
            _ => &text,
        });
        match Claim::from_json(found) {
            Ok(mut claim) => {
                claim.status = claim.status.or(status);
                Self { claim: Ok(claim), text: Some(found.into()), wall_seconds }
            }
            Err(_) if text.trim().is_empty() => {
                Self::failed(Verdict::UnreadableOutput, "the solver printed no result".into(), wall_seconds)
            }
            Err(error) => Self::failed(
                Verdict::UnreadableOutput,
                format!("the solver's output holds no result ({error})"),
                wall_seconds,
            ),
        }
    }

    /// Like [`printed`](Self::printed), where a lightpath table for `instance` may stand for the result.
    pub fn answering(instance: &Instance, output: &[u8], hints: &Hints, wall_seconds: f64) -> Self {
        let in_json = Self::printed(output, wall_seconds);
        let is_open = in_json.claim.is_err();
        let table = Text::decode(output).ok().filter(|_| is_open).and_then(|text| Lightpaths::table_in(&text.content));
        let Some(table) = table else { return in_json };
        match Lightpaths::parse(&table, hints).and_then(|(rows, _)| rows.claim(instance, None)) {
            Ok((claim, _)) => Self { claim: Ok(claim), text: Some(table.trim_start().into()), wall_seconds },
            Err(error) => Self::failed(
                Verdict::UnreadableOutput,
                format!("the solver's table cannot be read ({error})"),
                wall_seconds,
            ),
        }
    }

    /// The solver ended with an error.
    pub fn crashed(reason: String, wall_seconds: f64) -> Self {
        Self::failed(Verdict::Crash, reason, wall_seconds)
    }

    pub(crate) fn failed(verdict: Verdict, reason: String, wall_seconds: f64) -> Self {
        Self { claim: Err((verdict, reason)), text: None, wall_seconds }
    }
}

/// Each JSON object in `text` that is not part of another.
fn json_objects(text: &str) -> Vec<&str> {
    let mut objects = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find('{') {
        rest = &rest[start..];
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        let length = match values.next() {
            Some(Ok(_)) => values.byte_offset(),
            // The next try starts where this one failed, which keeps the work linear.
            Some(Err(error)) => {
                rest.split_inclusive('\n').take(error.line() - 1).map(str::len).sum::<usize>()
                    + error.column().saturating_sub(1)
            }
            None => break,
        };
        if values.byte_offset() == length && length > 0 {
            objects.push(&rest[..length]);
        }
        rest = &rest[(length.max(1)..)
            .find(|&at| at >= rest.len() || rest.is_char_boundary(at))
            .unwrap_or_default()
            .min(rest.len())..];
    }
    objects
}
