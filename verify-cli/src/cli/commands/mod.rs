//! One module for each command.

mod check;
mod compare;
mod dataset;
mod export;
mod generate;
mod hunt;
mod merge;
mod plot;
mod route;
mod solve;
mod verify;

use crate::exit::Exit;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

/// Solves routing and spectrum assignment exactly, and proves its answers.
#[derive(Parser)]
#[command(
    name = "slotproof",
    version,
    after_long_help = "Examples:
  slotproof generate --seed 1 | slotproof solve -
  slotproof route network.gml --demands traffic.csv | slotproof solve - --json
  slotproof verify

The exit status is 0 if all is done, 1 if an answer is wrong or nothing fits,
2 for bad input or usage, and 3 if something is undecided."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve an instance, or each one in a file of JSON lines
    Solve(solve::Solve),
    /// Check a result or a dataset, with the evidence for its bound
    Check(check::Check),
    /// Test your solver, or cross-check ours with an integer program
    Verify(verify::Verify),
    /// Make an instance from a network and its demands
    Route(route::Route),
    /// Make a random instance from a seed
    Generate(generate::Generate),
    /// Write many solved instances as JSON lines
    Dataset(dataset::Dataset),
    /// Join the shards of a dataset or a comparison
    Merge(merge::Merge),
    /// Search for a small instance on which a solver is wrong
    Hunt(hunt::Hunt),
    /// Compare methods, and write tables and a report
    Compare(compare::Compare),
    /// Draw an allocation or its network as SVG, PDF or PNG
    Plot(plot::Plot),
    /// Print a lightpath table, GNPy requests, a model or a proof
    Export(export::Export),
    /// Print a completion script
    #[command(after_long_help = "Examples:\n  source <(slotproof completions bash)")]
    Completions {
        /// The shell to print it for
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Route(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Dataset(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Hunt(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "slotproof", &mut script);
                crate::cli::output::print(String::from_utf8_lossy(&script)).map(|()| Exit::Done)
            }
        }
    }

    /// Whether its exit status is the point of running it.
    pub fn gives_verdict(&self) -> bool {
        matches!(self, Self::Check(_) | Self::Verify(_) | Self::Hunt(_) | Self::Compare(_))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }
}
