//! Divides the help in two: `-h` has the flags that most people need and fits one screen, and `--help` has them all.

use clap::{Arg, Command};

/// Longer lines are hard to read, however wide the terminal is.
const MAX_LINE_LENGTH: usize = 100;

/// The ids of the flags that `-h` shows for each command. A command that is not here shows all.
const COMMON_FLAGS: [(&str, &[&str]); 10] = [
    ("solve", &["routing", "band", "objective", "time_limit", "method", "proof", "csv", "json"]),
    ("check", &["proof", "no_ilp", "require", "routing", "json"]),
    ("verify", &["solver", "routing", "objective", "time_limit", "json"]),
    ("route", &["demands", "routing", "slot_table", "band", "objective", "value", "live"]),
    ("generate", &["seed", "network", "demands", "widths", "routing", "band", "objective"]),
    (
        "dataset",
        &[
            "count",
            "out",
            "seed",
            "network",
            "demands",
            "widths",
            "routing",
            "band",
            "objective",
            "time_limit",
            "proofs",
            "resume",
        ],
    ),
    ("hunt", &["solver", "out", "suboptimal", "count", "routing", "objective"]),
    ("compare", &["methods", "solver", "time_limit", "out", "resume"]),
    ("plot", &["out", "view", "demand", "width", "no_title"]),
    ("export", &["format", "result"]),
];

pub fn divided(program: Command) -> Command {
    program.max_term_width(MAX_LINE_LENGTH).mut_subcommands(|command| {
        let command = with_first_example(command);
        match COMMON_FLAGS.iter().find(|(name, _)| *name == command.get_name()) {
            Some((_, common)) => command.mut_args(|arg| placed(arg, common)),
            None => command,
        }
    })
}

/// The common flags come first, under no heading of their own.
fn placed(arg: Arg, common: &[&str]) -> Arg {
    match common.iter().position(|id| arg.get_id() == id) {
        Some(place) => arg.help_heading(None::<&str>).display_order(place),
        None if arg.is_positional() => arg,
        None => {
            let heading = arg.get_help_heading().unwrap_or("More options").to_owned();
            arg.help_heading(heading).hide_short_help(true)
        }
    }
}

/// The long help lists its examples under a heading, and the short one shows the first.
fn with_first_example(command: Command) -> Command {
    let examples = command.get_after_long_help().map(ToString::to_string).unwrap_or_default();
    let first = examples.lines().nth(1).unwrap_or_default();
    command.after_help(format!("Example:\n{first}"))
}
