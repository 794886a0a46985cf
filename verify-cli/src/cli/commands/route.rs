//! `slotproof route`.

use crate::cli::args::{RoutingArgs, TrafficArgs, formats, layouts};
use crate::cli::output::{note, print};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::explain::size_of;
use crate::{Traffic, instance_text};
use anyhow::Result;
use solver_inputs::{Format, Layout};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof route network.gml --demands traffic.csv > instance.json
  slotproof route germany50.txt --metric km --guard-slots 1
  slotproof route network.graphml --traffic high --seed 7 --routing balanced
  slotproof route nsfnet --demands traffic.xlsx --symmetric --routing choose
  slotproof route nsfnet --demands new.csv --routing any --band 320 \\
      --occupied live.csv --objective blocked
  slotproof route nsfnet --demands new.csv --band 320 --live live.csv")]
pub struct Route {
    /// A network file, nsfnet, ring:N or line:N
    ///
    /// The name - is standard input.
    network: PathBuf,
    /// A list or a matrix of demands
    ///
    /// GNPy's service requests are read too. Without this, the demands are those in the network file, or else random
    /// ones.
    #[arg(long, value_name = "FILE", conflicts_with = "TrafficArgs")]
    demands: Option<PathBuf>,
    /// The format of the demand file [default: Slotproof tells it from the content]
    #[arg(long, value_name = "F", requires = "demands", value_parser = formats())]
    demands_format: Option<Format>,
    /// How the table in the demand file is laid out [default: the one layout that fits it]
    #[arg(long, value_name = "L", requires = "demands", value_parser = layouts())]
    demands_layout: Option<Layout>,
    /// The names of the columns in the demand file, such as source,target,slots. A column that is named - is skipped
    #[arg(long, value_name = "C,…", requires = "demands", value_delimiter = ',', allow_hyphen_values = true)]
    demands_columns: Vec<String>,
    /// The seed of random traffic
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    traffic: TrafficArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Route {
    pub fn run(self) -> Result<Exit> {
        let demands = self.demands.as_ref().map(Into::into);
        let mut traffic = Traffic { demands, sizes: self.traffic.choices(), seed: self.seed, ..Traffic::default() };
        traffic.demands_format = self.demands_format;
        traffic.demands_hints.layout = self.demands_layout;
        traffic.demands_hints.columns = self.demands_columns;
        let instance = self.routing.reading().route(&(&self.network).into(), &traffic, &Terminal::default())?;
        note!("routed {}", size_of(&instance));
        print(instance_text(&instance)?).map(|()| Exit::Done)
    }
}
