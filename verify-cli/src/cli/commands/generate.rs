//! `slotproof generate`.

use crate::cli::args::RecipeArgs;
use crate::cli::output::{note, print};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::{Generator, Observer, instance_text};
use anyhow::Result;
use std::ops::ControlFlow;
use std::sync::Mutex;

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof generate --seed 1 > instance.json
  slotproof generate --network ring:13 --widths 2..12 --routing balanced
  slotproof generate --network network.gml --traffic low --demands 500
  slotproof generate --band 320 --fragment 0.4 --demands 40 \\
      --routing choose --objective blocked
  slotproof generate --band 100 --fragment 0.6 --demands 5 --widths 2..8 \\
      --routing choose --objective moves")]
pub struct Generate {
    /// The seed of the traffic
    ///
    /// The same seed and options give the same instance, on each platform and in each release.
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    recipe: RecipeArgs,
}

impl Generate {
    pub fn run(self) -> Result<Exit> {
        let account = Deferring::default();
        let instance = Generator::new(&self.recipe.generating(), &Terminal::default())?.make(self.seed, &account)?;
        // The account comes last, so that a closed pipe ends the command quietly.
        print(instance_text(&instance)?)?;
        note!("generated {} demands on {} links", instance.demands().len(), instance.links().len());
        for line in account.notes.into_inner()? {
            note!("{line}");
        }
        Ok(Exit::Done)
    }
}

/// Shows progress at once, and keeps the notes.
#[derive(Default)]
struct Deferring {
    terminal: Terminal,
    notes: Mutex<Vec<String>>,
}

impl Observer for Deferring {
    fn note(&self, line: &str) {
        self.notes.note(line);
    }

    fn routing(&self, done: usize, total: usize) -> ControlFlow<()> {
        self.terminal.routing(done, total)
    }
}
