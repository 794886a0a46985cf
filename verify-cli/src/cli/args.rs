//! Flags that several commands share.

use super::interrupt;
use crate::input::{Line, Lines, is_dataset};
use crate::{
    Formulation, Generating, Input, MAX_THREADS, Mapped, Mix, Observer, Reading, Routes, Submitted, TrafficChoices,
};
use anyhow::{Result, bail, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use solver_core::{Claim, Objective, Options};
use solver_inputs::{Format, Layout, LengthUnit, Listing, Metric, NodeKey, Routing, Unit, Valuation};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Parses one of a fixed set of words, which `--help` and the completions then list.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .map(move |word| choices.iter().find(|choice| choice.0 == word).expect("clap accepts only these words").1)
}

pub fn formats() -> impl TypedValueParser<Value = Format> {
    one_of(Format::ALL.iter().map(|&format| (format.name(), format)))
}

pub fn layouts() -> impl TypedValueParser<Value = Layout> {
    one_of(Layout::ALL.iter().map(|&layout| (layout.name(), layout)))
}

pub fn formulations() -> impl TypedValueParser<Value = Formulation> {
    one_of([("auto", Formulation::Auto), ("slot", Formulation::Slot), ("ordering", Formulation::Ordering)])
}

pub fn routings() -> impl TypedValueParser<Value = Routing> {
    one_of([
        ("shortest", Routing::Shortest),
        ("balanced", Routing::Balanced),
        ("choose", Routing::Choose),
        ("any", Routing::Any),
    ])
}

pub fn objectives() -> impl TypedValueParser<Value = Objective> {
    one_of(Objective::ALL.iter().map(|&objective| (objective.name(), objective)))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err("a number of seconds, 0 or more, is needed".into()),
    }
}

#[derive(Args, Clone, Debug)]
pub struct RunArgs {
    /// Seconds for each instance
    ///
    /// Each method gets this much time on each instance. Reading and writing files do not count.
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Duration,
    /// The number of threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_THREADS)))]
    pub threads: Option<u16>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl RunArgs {
    /// From here on, Ctrl-C asks the work to stop.
    pub fn options(&self) -> Options {
        let mut options = self.limits();
        options.interrupt = Some(interrupt::flag());
        options
    }

    pub fn limits(&self) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit;
        options.threads = self.threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        options.threads = NonZeroUsize::new(options.thread_count());
        options.seed = self.seed;
        options
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Networks and routing")]
pub struct RoutingArgs {
    /// The format of the file [default: Slotproof tells it from the content]
    #[arg(long, value_name = "F", value_parser = formats())]
    pub format: Option<Format>,
    #[command(flatten)]
    pub choices: RoutingChoices,
}

impl RoutingArgs {
    pub fn reading(&self) -> Reading {
        Reading { format: self.format, ..self.choices.reading() }
    }
}

/// The instance in `file`, and the line that holds it if that is one `record` of a file of JSON lines.
pub fn instance_in(
    file: &Path,
    record: Option<u64>,
    reading: &Reading,
    observer: &dyn Observer,
) -> Result<(Mapped, Option<Line>)> {
    // A file of one line is read as any other.
    let many = is_dataset(file) && Lines::open(file).is_ok_and(|mut lines| lines.nth(1).is_some());
    ensure!(record.is_some() || !many, "{}: it holds many instances; pick one with --record", file.display());
    let Some(record) = record else { return Ok((reading.mapped(&Input::Path(file.into()), observer)?, None)) };
    ensure!(reading.routes == Routes::default(), "{}: routing flags do not apply to a dataset", file.display());
    let line = Lines::open(file)?.pick(record)?;
    Ok((Mapped { instance: line.instance(reading.newest())?, map: line.map()? }, Some(line)))
}

/// An instance and a result for it.
pub struct Answered {
    pub mapped: Mapped,
    pub claim: Claim,
    /// The line that holds the result, if one does.
    pub line: Option<Line>,
}

/// The result is that in the file `result`, or else that of the instance's own line.
pub fn answered(
    file: &Path,
    result: Option<&Path>,
    record: Option<u64>,
    reading: &Reading,
    observer: &dyn Observer,
) -> Result<Answered> {
    let Some(result) = result.filter(|result| record.is_none() || !is_dataset(result)) else {
        let (mapped, own_line) = instance_in(file, record, reading, observer)?;
        let line = match (result.zip(record), own_line) {
            (Some((result, record)), _) => Lines::open(result)?.pick(record)?,
            (None, Some(line)) => line,
            (None, None) => bail!("give the result after the instance, or pick a dataset's record with --record"),
        };
        return Ok(Answered { mapped, claim: line.claim()?, line: Some(line) });
    };
    let submitted = Submitted::read(&Input::Path(result.into()), &reading.hints, observer)?;
    let mapped = if record.is_some() || is_dataset(file) {
        instance_in(file, record, reading, observer)?.0
    } else {
        reading.mapped_for(&Input::Path(file.into()), &submitted, observer)?
    };
    Ok(Answered { claim: submitted.claim(&mapped.instance, mapped.map.as_ref(), observer)?, mapped, line: None })
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Networks and routing")]
pub struct RoutingChoices {
    /// What makes a path short: few links, or few kilometres [default: hops]
    #[arg(long, value_parser = one_of([("hops", Metric::Hops), ("km", Metric::Km)]))]
    metric: Option<Metric>,
    /// Routes: shortest, balanced, choose or any
    ///
    /// With shortest, which is the default, each demand is fixed to its shortest path. With balanced, it is fixed to
    /// the one of its K shortest paths that levels the load best. With choose, the solver picks among those K paths.
    /// With any, the solver may pick any path.
    #[arg(long, value_name = "R", value_parser = routings(), hide_possible_values = true)]
    routing: Option<Routing>,
    /// The number of shortest paths that --routing balanced and choose consider for each demand [default: 3]
    #[arg(long, short = 'k', value_name = "K")]
    paths: Option<usize>,
    /// A file of your own routes for pairs of nodes. It is CSV with a path column, or Flex Net Sim's routes file
    #[arg(long, visible_alias = "routes", value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// Count each pair of nodes once, where the traffic states it in both directions
    #[arg(long)]
    symmetric: bool,
    /// Give each direction of a fibre its own spectrum
    #[arg(long)]
    directed: bool,
    /// Whether each link in the file is a whole fibre, or one direction of a fibre [default: auto]
    #[arg(long, value_parser = one_of([("auto", Listing::Auto), ("fibres", Listing::Fibres), ("arcs", Listing::Arcs)]))]
    listing: Option<Listing>,
    /// How the demand file names the network's nodes [default: auto]
    #[arg(long, value_parser = one_of([("auto", NodeKey::Auto), ("id", NodeKey::Id), ("label", NodeKey::Label), ("position", NodeKey::Position)]))]
    node_key: Option<NodeKey>,
    /// A table that turns Gb/s into slots
    ///
    /// It is CSV with the columns gbps and slots, or gbps_per_slot, or spectral_efficiency. It may also have reach_km,
    /// first_slot, last_slot and cost. GNPy's equipment file is read too. Without a table, each slot carries 50 Gb/s.
    #[arg(long, value_name = "FILE")]
    slot_table: Option<PathBuf>,
    /// Multiply each bit rate by this number
    #[arg(long, value_name = "X")]
    scale: Option<f64>,
    /// Keep so many slots free between two neighbours on a link [default: 0]
    #[arg(long, value_name = "N")]
    guard_slots: Option<u64>,
    /// Leave out the demands that have no path. Without this, such a demand is an error
    #[arg(long)]
    keep_reachable: bool,
    /// The number of slots on each link
    ///
    /// Without this, a link has as many slots as are needed.
    #[arg(long, value_name = "N", help_heading = BAND, value_parser = clap::value_parser!(u64).range(1..))]
    band: Option<u64>,
    /// What to minimise: makespan, blocked, moves or others
    ///
    /// The default is the makespan, which is the number of slots up to the highest one in use. With blocked, demands may be left out, and
    /// their value is minimised. With hops, slot-links or length, the routes are to be short. With cost, the prices in
    /// the slot table are minimised. With moves, as few live lightpaths as possible change their place.
    #[arg(long, value_name = "O", help_heading = BAND, value_parser = objectives(), hide_possible_values = true)]
    objective: Option<Objective>,
    /// What it costs to block or to move a demand: 1, its rate, or its width [default: count]
    #[arg(long, value_name = "V", help_heading = BAND, value_parser = one_of([("count", Valuation::Count), ("gbps", Valuation::Gbps), ("slots", Valuation::Slots)]))]
    value: Option<Valuation>,
    /// A file of the slots that are taken. It is a lightpath table, a table with the columns link, start and slots, or
    /// a matrix of 0 and 1 with a row for each link
    #[arg(long, value_name = "FILE", help_heading = BAND)]
    occupied: Option<PathBuf>,
    /// The lightpaths of today, which may move
    ///
    /// The file is a lightpath table. The objective is then moves, unless you give another.
    #[arg(long, value_name = "TABLE", help_heading = BAND)]
    live: Option<PathBuf>,
    /// How the table in the file is laid out [default: the one layout that fits it]
    #[arg(long, value_name = "L", help_heading = READING, value_parser = layouts())]
    layout: Option<Layout>,
    /// The names of the columns in the file, such as source,target,km. A column that is named - is skipped
    #[arg(long, value_name = "C,…", help_heading = READING, value_delimiter = ',', allow_hyphen_values = true)]
    columns: Vec<String>,
    /// The unit of the traffic [default: what the file says, or else gbps]
    #[arg(long, value_name = "U", help_heading = READING, visible_alias = "demands-unit", value_parser = one_of(Unit::ALL.iter().map(|&unit| (unit.name(), unit))))]
    unit: Option<Unit>,
    /// The column or attribute that holds the lengths of the links. The word coordinates takes them from the places of
    /// the nodes
    #[arg(long, value_name = "NAME", help_heading = READING)]
    length: Option<String>,
    /// The unit of those lengths [default: what the file says, or else km]
    #[arg(long, value_name = "U", help_heading = READING, value_parser = one_of([("km", LengthUnit::Km), ("m", LengthUnit::M), ("mi", LengthUnit::Mi)]))]
    length_unit: Option<LengthUnit>,
    /// The number that your tables give the lowest slot [default: 0]
    #[arg(long, value_name = "0|1", help_heading = READING, value_parser = clap::value_parser!(u64).range(..=1))]
    count_from: Option<u64>,
    /// The frequency in THz at which the lowest slot begins [default: 191.3]
    #[arg(long, value_name = "THZ", help_heading = READING)]
    grid_start: Option<f64>,
}

const BAND: &str = "The band and the objective";
const READING: &str = "How to read the files";

impl RoutingChoices {
    pub fn reading(&self) -> Reading {
        let mut reading = Reading { routes: self.routes(), bands: true, windows: true, ..Reading::default() };
        reading.hints.layout = self.layout;
        reading.hints.columns = self.columns.clone();
        reading.hints.unit = self.unit;
        reading.hints.length = self.length.clone();
        reading.hints.length_unit = self.length_unit;
        reading.hints.count_from = self.count_from;
        reading.hints.grid_start = self.grid_start;
        reading
    }

    fn routes(&self) -> Routes {
        let file = |path: &Option<PathBuf>| path.as_ref().map(Input::from);
        Routes {
            metric: self.metric,
            routing: self.routing,
            paths: self.paths,
            directed: self.directed,
            listing: self.listing,
            node_key: self.node_key,
            slot_table: file(&self.slot_table),
            candidates: file(&self.candidates),
            scale: self.scale,
            guard_slots: self.guard_slots,
            keep_reachable: self.keep_reachable,
            symmetric: self.symmetric,
            band: self.band,
            objective: self.objective,
            value: self.value,
            occupied: file(&self.occupied),
            live: file(&self.live),
        }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Random traffic")]
pub struct TrafficArgs {
    /// Draw rates of 10, 40, 100, 400 and 1,000 Gb/s evenly, or with more low or more high ones [default: uniform]
    #[arg(long, value_name = "MIX", value_parser = one_of([("uniform", Mix::Uniform), ("low", Mix::Low), ("high", Mix::High)]), conflicts_with_all = ["weights", "rates", "widths"])]
    traffic: Option<Mix>,
    /// How likely each rate is, relative to the others
    #[arg(long, value_name = "W,…", value_delimiter = ',', conflicts_with = "widths")]
    weights: Vec<f64>,
    /// Draw from these rates in Gb/s, in place of the usual five
    #[arg(long, value_name = "R,…", value_delimiter = ',', conflicts_with = "widths")]
    rates: Vec<f64>,
    /// Draw widths in slots, such as 2..12
    ///
    /// Each width in the range is equally likely, and the demands have no rates.
    #[arg(long, value_name = "A..B", value_parser = width_range)]
    widths: Option<(u64, u64)>,
}

fn width_range(text: &str) -> Result<(u64, u64), String> {
    let (low, high) = ["..=", "..", "-", ":"].iter().find_map(|mark| text.split_once(mark)).unwrap_or((text, text));
    low.parse().ok().zip(high.parse().ok()).ok_or_else(|| "a range of whole numbers such as 2..12 is needed".into())
}

impl TrafficArgs {
    pub fn choices(&self) -> TrafficChoices {
        TrafficChoices {
            mix: self.traffic,
            weights: self.weights.clone(),
            rates: self.rates.clone(),
            widths: self.widths,
        }
    }
}

#[derive(Args, Debug)]
pub struct RecipeArgs {
    /// nsfnet, ring:N, line:N or a file
    #[arg(long, alias = "topology", value_name = "NET", default_value = "nsfnet")]
    network: PathBuf,
    /// The number of demands [default: one for each pair]
    ///
    /// With this, each demand joins a random pair of nodes.
    #[arg(long, value_name = "N", value_parser = count_of_demands)]
    demands: Option<usize>,
    /// Begin with a band of which about this share is taken. Random requests arrive and leave under first fit until it
    /// is. Under --objective moves, the lightpaths that remain may move
    #[arg(long, value_name = "SHARE", requires = "band", conflicts_with_all = ["occupied", "live"])]
    fragment: Option<f64>,
    #[command(flatten)]
    traffic: TrafficArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

fn count_of_demands(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "here it is the number of random demands; give a file of demands to `slotproof route`")
}

impl RecipeArgs {
    pub fn generating(&self) -> Generating {
        Generating {
            network: Some((&self.network).into()),
            demands: self.demands,
            fragment: self.fragment,
            sizes: self.traffic.choices(),
            reading: self.routing.reading(),
        }
    }
}
