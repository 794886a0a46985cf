//! Flags that several commands share.

use crate::{input, interrupt};
use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use solver_core::Options;
use solver_core::network::{Format, Listing, Metric, NodeKey, RouteOptions, Routing, Sizes, SlotTable};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const MAX_THREADS: u16 = 1024;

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

pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err("a number of seconds, 0 or more, is needed".into()),
    }
}

#[derive(Args, Clone, Debug)]
pub struct RunArgs {
    /// Seconds for each instance and method
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Duration,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_THREADS)))]
    pub threads: Option<u16>,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl RunArgs {
    /// From here on, Ctrl-C asks the work to stop.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit;
        options.threads = self.threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        options.threads = NonZeroUsize::new(options.thread_count());
        options.seed = self.seed;
        options.interrupt = Some(interrupt::flag());
        options
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Networks and routing")]
pub struct RoutingArgs {
    /// The file's format [default: found from its content]
    #[arg(long, value_name = "F", value_parser = formats())]
    pub format: Option<Format>,
    #[command(flatten)]
    pub choices: RoutingChoices,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Networks and routing")]
pub struct RoutingChoices {
    /// What makes a path short [default: hops]
    #[arg(long, value_parser = one_of([("hops", Metric::Hops), ("km", Metric::Km)]))]
    metric: Option<Metric>,
    /// Take the shortest path, or level the load over the few shortest [default: shortest]
    #[arg(long, value_parser = one_of([("shortest", Routing::Shortest), ("balanced", Routing::Balanced)]))]
    routing: Option<Routing>,
    /// Paths for each demand among which balanced routing chooses [default: 3]
    #[arg(long, short = 'k', value_name = "K")]
    paths: Option<usize>,
    /// Give the two directions of a fibre separate spectra
    #[arg(long)]
    directed: bool,
    /// Whether a listed link is a whole fibre or one direction [default: auto]
    #[arg(long, value_parser = one_of([("auto", Listing::Auto), ("fibres", Listing::Fibres), ("arcs", Listing::Arcs)]))]
    listing: Option<Listing>,
    /// How a demand file names nodes [default: auto]
    #[arg(long, value_parser = one_of([("auto", NodeKey::Auto), ("id", NodeKey::Id), ("label", NodeKey::Label), ("position", NodeKey::Position)]))]
    node_key: Option<NodeKey>,
    /// CSV of gbps and slots, or gbps_per_slot, with an optional reach_km [default: 50 Gb/s a slot]
    #[arg(long, value_name = "FILE")]
    slot_table: Option<PathBuf>,
    /// Multiply each bit rate, for matrices in other units
    #[arg(long, value_name = "X")]
    scale: Option<f64>,
    /// Free slots between neighbours on a link [default: 0]
    #[arg(long, value_name = "N")]
    pub guard_slots: Option<u64>,
    /// Leave out demands that have no path, rather than fail
    #[arg(long)]
    keep_reachable: bool,
}

impl RoutingChoices {
    /// Whether a flag is set that means nothing for demands that are routed already.
    pub fn asks_for_routing(&self) -> bool {
        *self != Self { guard_slots: self.guard_slots, ..Self::default() }
    }

    pub fn options(&self) -> Result<RouteOptions> {
        anyhow::ensure!(
            self.paths.is_none() || self.routing == Some(Routing::Balanced),
            "--paths goes with --routing balanced"
        );
        let mut options = RouteOptions::default();
        options.metric = self.metric.unwrap_or_default();
        options.routing = self.routing.unwrap_or_default();
        options.paths = self.paths.unwrap_or(options.paths);
        options.directed = self.directed;
        options.listing = self.listing.unwrap_or_default();
        options.node_key = self.node_key.unwrap_or_default();
        options.scale = self.scale.unwrap_or(options.scale);
        options.guard_slots = self.guard_slots.unwrap_or_default();
        options.keep_reachable = self.keep_reachable;
        if let Some(path) = &self.slot_table {
            options.slot_table =
                SlotTable::parse(&input::read_text(path)?.content).with_context(|| input::label(path))?;
        }
        Ok(options)
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Mix {
    Uniform,
    Low,
    High,
}

impl Mix {
    pub fn sizes(self) -> Sizes {
        match self {
            Self::Uniform => Sizes::uniform(),
            Self::Low => Sizes::low(),
            Self::High => Sizes::high(),
        }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Random traffic")]
pub struct TrafficArgs {
    /// One of the paper's mixes of 10, 40, 100, 400 and 1,000 Gb/s [default: uniform]
    #[arg(long, value_name = "MIX", conflicts_with_all = ["weights", "rates", "widths"])]
    traffic: Option<Mix>,
    /// A weight for each rate
    #[arg(long, value_name = "W,…", value_delimiter = ',', conflicts_with = "widths")]
    weights: Vec<f64>,
    /// Rates in Gb/s in place of the paper's five
    #[arg(long, value_name = "R,…", value_delimiter = ',', conflicts_with = "widths")]
    rates: Vec<f64>,
    /// Widths in slots, drawn evenly from a range such as 2..12
    #[arg(long, value_name = "LOW..HIGH", value_parser = width_range)]
    widths: Option<(u64, u64)>,
}

fn width_range(text: &str) -> Result<(u64, u64), String> {
    let (low, high) = ["..=", "..", "-", ":"].iter().find_map(|mark| text.split_once(mark)).unwrap_or((text, text));
    low.parse().ok().zip(high.parse().ok()).ok_or_else(|| "a range of whole numbers such as 2..12 is needed".into())
}

impl TrafficArgs {
    /// `None` if no flag is given.
    pub fn sizes(&self) -> Result<Option<Sizes>> {
        Ok(Some(match (self.traffic, self.widths, &self.rates[..], &self.weights[..]) {
            (Some(mix), ..) => mix.sizes(),
            (_, Some((low, high)), ..) => Sizes::Widths(low, high),
            (.., [], []) => return Ok(None),
            (.., [], weights) => Sizes::paper_rates(
                weights.try_into().ok().context("--weights needs five numbers, or one for each of --rates")?,
            ),
            (.., rates, []) => Sizes::Rates(rates.iter().map(|&rate| (rate, 1.0)).collect()),
            (.., rates, weights) => {
                anyhow::ensure!(rates.len() == weights.len(), "--weights needs one number for each of --rates");
                Sizes::Rates(rates.iter().copied().zip(weights.iter().copied()).collect())
            }
        }))
    }
}
