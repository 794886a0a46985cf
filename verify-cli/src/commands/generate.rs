use crate::exit::Exit;
use crate::input::describe_notes;
use crate::output::{instance_text, note, print};
use crate::recipe::{Generator, RecipeArgs};
use anyhow::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof generate --seed 1
  slotproof generate --network ring:13 --widths 2..12 --routing balanced --seed 1
  slotproof generate --network network.gml --traffic low --demands 500")]
pub struct Generate {
    /// The same seed and options give the same instance on each platform
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    recipe: RecipeArgs,
}

impl Generate {
    pub fn run(self) -> Result<Exit> {
        let routed = Generator::from_args(&self.recipe)?.make(self.seed)?;
        print(&instance_text(&routed.instance)?)?;
        note!("generated {} demands on {} links", routed.instance.demands().len(), routed.instance.links().len());
        describe_notes(&routed.notes);
        Ok(Exit::Done)
    }
}
