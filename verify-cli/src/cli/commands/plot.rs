//! `slotproof plot`.

use crate::cli::args::{Answered, RoutingArgs, answered, one_of};
use crate::cli::output::note;
use crate::cli::terminal::Terminal;
use crate::exit::Exit;

use crate::{Drawing, Input, Mapped, Picture, Routes, View};
use anyhow::{Context, Result};
use solver_core::Violation;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof plot instance.json result.json --out allocation.svg
  slotproof solve instance.json --json | \\
      slotproof plot instance.json - --out allocation.svg
  slotproof plot instance.json result.json --view network \\
      --network germany50.txt --demand d7 --out network.svg
  slotproof plot dataset.jsonl --record 7 --width 3.5in --out figure.pdf")]
pub struct Plot {
    /// An instance or a dataset
    ///
    /// If the result is a lightpath table, a network file is enough.
    instance: PathBuf,
    /// A result or a lightpath table
    ///
    /// It may come from any solver, and the name - is standard input. For a record of a dataset, the record's own
    /// result is used unless you give this.
    result: Option<PathBuf>,
    /// The picture to write: SVG, PDF or PNG
    ///
    /// The ending of its name picks the format.
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// What to draw: spectrum or network
    ///
    /// The view spectrum, which is the default, shows links by slots. The view network shows the nodes and each link's
    /// load.
    #[arg(long, default_value = "spectrum", hide_default_value = true, hide_possible_values = true, value_parser = one_of([("spectrum", View::Spectrum), ("network", View::Network)]))]
    view: View,
    /// The network that the instance was routed over. It gives the places of the nodes, and the links that no demand
    /// uses
    #[arg(long, value_name = "FILE")]
    network: Option<PathBuf>,
    /// Show the route of this demand on the network
    #[arg(long, value_name = "ID")]
    demand: Option<String>,
    /// The width, such as 3.5in, 88mm or 800px
    #[arg(long, value_name = "W")]
    width: Option<String>,
    /// The title [default: the instance's name and the cost]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Leave out the title and the key
    ///
    /// The demands that are blocked are still named.
    #[arg(long, conflicts_with = "title")]
    no_title: bool,
    /// Overwrite the file even if it is not a picture
    #[arg(long)]
    force: bool,
    /// Pick one record of a dataset by its index. In another file of JSON lines, pick this line, counted from 0
    #[arg(long, visible_alias = "index", value_name = "N")]
    record: Option<u64>,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Plot {
    pub fn run(self) -> Result<Exit> {
        let terminal = Terminal::default();
        let mut reading = self.routing.reading();
        let map = self.network.as_ref().map(|network| reading.map(&network.into(), &terminal)).transpose()?;
        // These two then speak of that file.
        if map.is_some() {
            reading.routes = Routes { directed: false, listing: None, ..reading.routes };
        }
        let Answered { mapped: Mapped { instance, map: own_map }, claim, .. } =
            answered(&self.instance, self.result.as_deref(), self.record, &reading, &terminal)?;
        let result = Input::from(self.result.as_ref().unwrap_or(&self.instance)).label();
        let picture = match Picture::new(&instance, &claim) {
            Err(error) if error.is::<Violation>() => {
                note!("{result}: invalid, and cannot be drawn: {error}");
                return Ok(Exit::Wrong);
            }
            picture => picture.with_context(|| result.clone())?.with_map(map.or(own_map)),
        };
        let title = self.title.or(self.no_title.then(String::new));
        let drawing = Drawing { width: self.width, title, force: self.force, view: self.view, demand: self.demand };
        picture.save_noting(&self.out, &drawing, &terminal)?;
        if let Some(violation) = picture.fault() {
            note!("{result}: invalid: {violation}");
            return Ok(Exit::Wrong);
        }
        Ok(Exit::Done)
    }
}
