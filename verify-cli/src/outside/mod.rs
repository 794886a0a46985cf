//! Someone else's solver: running it, and judging what it prints.

mod process;
mod verdict;

pub use verdict::{Judgement, Verdict};

use anyhow::{Context, Result};
use process::{Ending, Run};
use solver_core::{Claim, Instance, Options, Text};
use std::time::Duration;

/// Time to start and to print, for a solver that is told the limit and keeps it by itself.
const STARTUP_GRACE: Duration = Duration::from_secs(2);

/// A command line with `{}` for the instance file, and perhaps `{time}` and `{threads}`.
#[derive(Clone, Debug)]
pub struct Solver {
    pub command: String,
    words: Vec<String>,
}

impl std::str::FromStr for Solver {
    type Err = String;

    fn from_str(command: &str) -> Result<Self, String> {
        let words = shlex::split(command).ok_or("a quote is never closed")?;
        if !words.iter().any(|word| word.contains("{}")) {
            return Err("the command needs {} where the instance file goes".into());
        }
        Ok(Self { command: command.into(), words })
    }
}

pub struct Reply {
    /// What it printed, or the verdict on a run that printed no result, with the reason.
    pub claim: Result<Claim, (Verdict, String)>,
    pub wall_seconds: f64,
}

impl Solver {
    /// Fails only if the solver cannot be started.
    pub fn run(&self, instance: &Instance, options: &Options) -> Result<Reply> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let file = folder.path().join("instance.json");
        crate::output::write_file(&file, &serde_json::to_string(instance)?)?;
        let fill = |word: &String| {
            let word = word
                .replace("{time}", &options.time_limit.as_secs_f64().to_string())
                .replace("{threads}", &options.thread_count().to_string());
            word.replace("{}", &file.to_string_lossy())
        };
        let words: Vec<String> = self.words.iter().map(fill).collect();
        let grace =
            if self.command.contains("{time}") { options.time_limit / 10 + STARTUP_GRACE } else { Duration::ZERO };
        let run = process::run(&words, folder.path(), options.time_limit + grace)?;
        Ok(Reply { wall_seconds: run.elapsed.as_secs_f64(), claim: read(run) })
    }
}

fn read(run: Run) -> Result<Claim, (Verdict, String)> {
    let claim = Text::decode(&run.output).and_then(|text| Claim::from_json(&text.content));
    match (run.ending, claim) {
        (Ending::Stopped, _) => {
            Err((Verdict::TimeOut, format!("it was ended after {:.2} s", run.elapsed.as_secs_f64())))
        }
        (Ending::Flooded, _) => Err((
            Verdict::UnreadableOutput,
            format!("it was ended for printing more than {} MiB", process::MAX_OUTPUT_BYTES >> 20),
        )),
        (Ending::Exited(status), _) if !status.success() => Err((
            Verdict::Crash,
            format!("{status}{}", run.last_error_line.map_or(String::new(), |line| format!("; it said: {line}"))),
        )),
        (_, Err(error)) => Err((Verdict::UnreadableOutput, error.to_string())),
        (_, Ok(claim)) => Ok(claim),
    }
}
