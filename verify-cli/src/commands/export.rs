use crate::args::RoutingChoices;
use crate::exit::Exit;
use crate::methods::{Formulation, ModelFormat, ilp};
use crate::{input, output};
use anyhow::{Context, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof export instance.json --format lp > model.lp
  slotproof export instance.json --format mps --formulation slot > model.mps")]
pub struct Export {
    /// An instance, or a network file that holds its demands; - is standard input
    file: PathBuf,
    /// The file format to print
    #[arg(long, default_value = "lp")]
    format: ModelFormat,
    /// The integer program
    #[arg(long, value_name = "F", default_value = "auto")]
    formulation: Formulation,
    #[command(flatten)]
    routing: RoutingChoices,
}

impl Export {
    pub fn run(self) -> Result<Exit> {
        let instance = input::load_instance(&self.file, None, &self.routing)?;
        let model = ilp::export(&instance, self.formulation, self.format).with_context(|| input::label(&self.file))?;
        output::print(&model).map(|()| Exit::Done)
    }
}
