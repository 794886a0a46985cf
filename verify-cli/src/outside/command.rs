//! A solver that is a command line.

use super::process::{self, Ending};
use super::{Reply, Solver, Verdict};
use crate::minizinc;
use anyhow::{Context, Result};
use solver_core::{Instance, Options};
use solver_inputs::Hints;
use std::time::Duration;

/// Time to start and to print, for a solver that is told the limit and keeps it by itself.
const STARTUP_GRACE: Duration = Duration::from_secs(2);

/// A command line with `{}` for the instance file or `{mzn}` for its MiniZinc model. It may have `{time}` or `{ms}` for the
/// time limit in seconds or milliseconds, and `{threads}`. It parses from that line.
#[derive(Clone, Debug)]
pub struct Command {
    line: String,
    words: Vec<String>,
    hints: Hints,
}

impl Command {
    /// The same command, whose lightpath tables are read as `hints` say.
    #[must_use]
    pub fn with_hints(self, hints: &Hints) -> Self {
        Self { hints: hints.clone(), ..self }
    }
}

impl std::str::FromStr for Command {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let words = shlex::split(line).ok_or("a quote is never closed")?;
        if !words.iter().any(|word| word.contains("{}") || word.contains("{mzn}")) {
            return Err("the command needs {} where the instance file goes, or {mzn} for its MiniZinc model".into());
        }
        Ok(Self { line: line.into(), words, hints: Hints::default() })
    }
}

impl Solver for Command {
    fn run(&self, instance: &Instance, options: &Options) -> Result<Reply> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let file = folder.path().join("instance.json");
        std::fs::write(&file, serde_json::to_string(instance)?).with_context(|| crate::files::cannot_write(&file))?;
        let model = folder.path().join("instance.mzn");
        if self.line.contains("{mzn}") {
            std::fs::write(&model, minizinc::model(instance)?).with_context(|| crate::files::cannot_write(&model))?;
        }
        let fill = |word: &String| {
            let word = word
                .replace("{time}", &options.time_limit.as_secs_f64().to_string())
                .replace("{ms}", &options.time_limit.as_millis().max(1).to_string())
                .replace("{threads}", &options.thread_count().to_string());
            word.replace("{}", &file.to_string_lossy()).replace("{mzn}", &model.to_string_lossy())
        };
        let words: Vec<String> = self.words.iter().map(fill).collect();
        let knows_limit = self.line.contains("{time}") || self.line.contains("{ms}");
        let grace = if knows_limit { options.time_limit / 10 + STARTUP_GRACE } else { Duration::ZERO };
        let run = process::run(&words, folder.path(), options.time_limit + grace, options)?;
        let seconds = run.elapsed.as_secs_f64();
        let ends = ends(&run.output, &run.errors);
        Ok(match run.ending {
            Ending::Stopped => Reply::failed(Verdict::TimeOut, format!("it was ended after {seconds:.2} s"), seconds),
            Ending::Flooded => {
                let reason = format!("it was ended for printing more than {} MiB", process::MAX_OUTPUT_BYTES >> 20);
                Reply::failed(Verdict::UnreadableOutput, reason, seconds)
            }
            Ending::Exited(status) => {
                let mut reply = Reply::answering(instance, &run.output, &self.hints, seconds);
                // A solver may end as `solve` does where a band leaves it no allocation.
                let has_none = reply.claim.as_ref().is_ok_and(|claim| matches!(claim.starts(instance), Ok(None)));
                if !(status.success() || (!instance.is_basic() && has_none && matches!(status.code(), Some(1 | 3)))) {
                    return Ok(Reply::crashed(format!("{status}{ends}"), seconds));
                }
                reply.claim = reply.claim.map_err(|(verdict, reason)| (verdict, reason + &ends));
                reply
            }
        })
    }

    fn describe(&self) -> String {
        self.line.clone()
    }
}

/// The last lines of both outputs.
fn ends(output: &[u8], errors: &[u8]) -> String {
    const LINES: usize = 6;
    const BYTES: usize = 600;
    let end = |(name, bytes): (&str, &[u8])| {
        let text = String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(BYTES)..]);
        let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        (!lines.is_empty())
            .then(|| format!("; its {name} ends: {}", lines[lines.len().saturating_sub(LINES)..].join(" | ")))
    };
    [("standard output", output), ("standard error", errors)].into_iter().filter_map(end).collect()
}
