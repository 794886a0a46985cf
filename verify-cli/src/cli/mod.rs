//! The `slotproof` command. Each subcommand only parses its flags, calls the library and prints.

mod args;
mod commands;
mod help;
mod interrupt;
mod output;
mod terminal;

use crate::exit::Exit;
use clap::{CommandFactory, FromArgMatches};
use commands::Cli;
use std::ffi::OsString;

/// Runs the command, and returns its exit status. The first argument is the program's name.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = help::divided(Cli::command()).try_get_matches_from(args);
    let command = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli.command,
        Err(usage) => {
            // If even this cannot be printed, the status still tells.
            let _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    let gives_verdict = command.gives_verdict();
    match command.run() {
        Ok(exit) => exit.code(),
        // A verdict that was cut off must not read as a pass, so it ends as SIGPIPE would.
        Err(error) if error.is::<output::ClosedPipe>() => {
            if gives_verdict {
                141
            } else {
                0
            }
        }
        Err(error) => {
            output::note!("error: {error:#}");
            Exit::after(&error).code()
        }
    }
}
