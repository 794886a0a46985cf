use crate::args::RoutingArgs;
use crate::exit::Exit;
use crate::output::{check_distinct, note, write_file};
use crate::{draw, input};
use anyhow::{Context, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof plot instance.json result.json --out allocation.svg
  slotproof solve instance.json --json | slotproof plot instance.json - --out allocation.svg")]
pub struct Plot {
    /// The instance
    instance: PathBuf,
    /// Its result, from any solver; - is standard input
    result: PathBuf,
    /// The picture to write
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Plot {
    pub fn run(self) -> Result<Exit> {
        check_distinct(&self.out, [self.instance.as_path(), self.result.as_path()])?;
        let instance = input::load_instance(&self.instance, self.routing.format, &self.routing.choices)?;
        let claim = input::read_claim(&self.result)?;
        let result = input::label(&self.result);
        let starts = match claim.starts(&instance) {
            Ok(starts) => starts.with_context(|| format!("{result}: it has no allocation to draw"))?,
            Err(violation) => {
                note!("{result}: invalid, and cannot be drawn: {violation}");
                return Ok(Exit::Wrong);
            }
        };
        let picture = draw::Picture::new(&instance, &claim, &starts);
        write_file(&self.out, &picture.svg())?;
        Ok(picture.fault.map_or(Exit::Done, |violation| {
            note!("{result}: invalid: {violation}");
            Exit::Wrong
        }))
    }
}
