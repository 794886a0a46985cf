//! `slotproof`: solves offline spectrum assignment exactly, and proves its answers.

mod args;
mod audit;
mod commands;
mod compare;
mod corpus;
mod cross_check;
mod dataset;
mod draw;
mod exit;
mod input;
mod interrupt;
mod methods;
mod output;
mod outside;
mod pool;
mod progress;
mod recipe;
mod shrink;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = commands::Cli::parse().command;
    let gives_verdict = command.gives_verdict();
    match command.run() {
        Ok(exit) => exit.into(),
        // A verdict that was cut off must not read as a pass, so it ends as SIGPIPE would.
        Err(error) if error.is::<output::ClosedPipe>() => ExitCode::from(if gives_verdict { 141 } else { 0 }),
        Err(error) => {
            output::note!("error: {error:#}");
            if methods::rejected_by_checker(&error) { exit::Exit::Wrong } else { exit::Exit::BadInput }.into()
        }
    }
}
