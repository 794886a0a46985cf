//! Gives each demand a route and a width.

use super::balance::{Candidate, level};
use super::candidates::{Job, Router, ids};
use super::fibres::{Fibres, Listing};
use super::given::Validator;
use super::paths::{Metric, Paths};
use super::topology::{Network, NodeFinder, NodeKey};
use super::traffic::{Size, Traffic};
use super::{SlotTable, some_of};
use crate::error::Result;
use crate::{Demand, Error, Instance};
use serde::{Deserialize, Serialize};

const MAX_PATHS: usize = 100;

/// How a route is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Routing {
    /// The shortest path.
    #[default]
    Shortest,
    /// One of the few shortest, chosen to level the load.
    Balanced,
}

/// Settings of [`route`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RouteOptions {
    /// What makes a path short.
    pub metric: Metric,
    /// How a route is chosen.
    pub routing: Routing,
    /// The shortest paths among which balanced routing chooses; 3 by default.
    pub paths: usize,
    /// Gives the two directions of a fibre separate spectra.
    pub directed: bool,
    /// What one listed link stands for.
    pub listing: Listing,
    /// How demands from another file name nodes.
    pub node_key: NodeKey,
    /// Converts bit rates to slots.
    pub slot_table: SlotTable,
    /// Multiplies each bit rate.
    pub scale: f64,
    /// Free slots between neighbours on a link.
    pub guard_slots: u64,
    /// Leaves out the demands that have no path, with a note, rather than fail.
    pub keep_reachable: bool,
}

impl Default for RouteOptions {
    fn default() -> Self {
        Self {
            metric: Metric::default(),
            routing: Routing::default(),
            paths: 3,
            directed: false,
            listing: Listing::default(),
            node_key: NodeKey::default(),
            slot_table: SlotTable::default(),
            scale: 1.0,
            guard_slots: 0,
            keep_reachable: false,
        }
    }
}

/// An instance, and an account of how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed {
    /// The routed demands.
    pub instance: Instance,
    /// Direction, units, and each thing that was assumed or left out, as lines for the user.
    pub notes: Vec<String>,
}

/// Routes `traffic` over `network`. An optimum of the instance is the optimum for these routes.
pub fn route(network: &Network, traffic: &Traffic, options: &RouteOptions) -> Result<Routed> {
    check_options(network, traffic, options)?;
    let mut notes = Vec::new();
    let fibres = Fibres::new(network, options.listing, options.directed, &mut notes);
    describe(network, traffic, options, &mut notes);
    let paths = Paths::new(network.node_count(), &fibres.arcs, options.metric);
    let nodes = NodeFinder::new(network, traffic.node_key.unwrap_or(options.node_key));
    let router = Router { validator: Validator { network, paths: &paths, nodes: &nodes }, options };

    let jobs: Vec<Job> = traffic
        .requests
        .iter()
        .zip(ids(traffic))
        .map(|(request, id)| Job::new(request, id, &nodes))
        .collect::<Result<_>>()?;
    let (empty, mut jobs): (Vec<Job>, Vec<Job>) = jobs.into_iter().partition(Job::is_empty);
    note_left_out(&empty, "have size 0", &mut notes);
    router.find_candidates(&mut jobs)?;
    let (cut_off, jobs): (Vec<Job>, Vec<Job>) = jobs.into_iter().partition(|job| job.candidates.is_empty());
    if let Some(job) = cut_off.first().filter(|_| !options.keep_reachable) {
        return Err(job.error(format!(
            "no path joins its nodes; --keep-reachable leaves out the {} such demands",
            cut_off.len()
        )));
    }
    note_left_out(&cut_off, "have no path", &mut notes);

    let chosen = match options.routing {
        Routing::Shortest => vec![0; jobs.len()],
        Routing::Balanced => level(
            &jobs.iter().map(|job| &job.candidates[..]).collect::<Vec<_>>(),
            fibres.names.len(),
            options.guard_slots,
        ),
    };
    let demand = |(job, choice): (Job, usize)| {
        let Candidate { spectra, slots, km } = &job.candidates[choice];
        let [source, target] = job.ends.map(|node| Some(network.name(node).into()));
        let links = spectra.iter().map(|&spectrum| fibres.names[spectrum].clone());
        Demand { source, target, gbps: router.gbps(job.request.size), km: *km, ..Demand::new(job.id, *slots, links) }
    };
    let instance = Instance::new(jobs.into_iter().zip(chosen).map(demand).collect(), options.guard_slots)?;
    Ok(Routed { instance, notes })
}

fn check_options(network: &Network, traffic: &Traffic, options: &RouteOptions) -> Result<()> {
    let needs_lengths = options.metric == Metric::Km || options.slot_table.needs_lengths();
    let mut unmeasured = network
        .links
        .iter()
        .filter(|link| link.ends[0] != link.ends[1] && link.km.or_else(|| network.great_circle_km(link)).is_none());
    let cause = if !(options.scale.is_finite() && options.scale > 0.0) {
        format!("the scale is {}, but it must be a positive number", options.scale)
    } else if !(1..=MAX_PATHS).contains(&options.paths) {
        format!("the number of paths is {}, but it must be 1 to {MAX_PATHS}", options.paths)
    } else if let Some(order) = traffic.matrix_order.filter(|&order| order != network.node_count()) {
        format!("the matrix has {order} rows and no labels, but the network has {} nodes", network.node_count())
    } else if let Some(link) = unmeasured.next().filter(|_| needs_lengths) {
        let [from, to] = link.ends.map(|node| network.name(node));
        let cause = "has no length and no geographic coordinates, which km routing and reaches need";
        return Err(Error::input(&link.place, format!("the link from {from:?} to {to:?} {cause}")));
    } else {
        return Ok(());
    };
    Err(Error::Options(cause))
}

fn describe(network: &Network, traffic: &Traffic, options: &RouteOptions, notes: &mut Vec<String>) {
    let scale = if options.scale == 1.0 { String::new() } else { format!("; rates multiplied by {}", options.scale) };
    let rates = traffic.requests.iter().any(|request| matches!(request.size, Size::Gbps(_)));
    let table = match options.slot_table == SlotTable::default() {
        true if rates => "; one slot for each 50 Gb/s begun",
        false if rates => "; slots from the given table",
        _ => "",
    };
    notes.push(format!("units: {}{scale}{table}", traffic.units));
    let derived =
        network.links.iter().filter(|link| link.km.is_none() && network.great_circle_km(link).is_some()).count();
    notes.extend(
        (derived > 0).then(|| {
            format!("lengths: {derived} links have none listed and get the great-circle km between their ends")
        }),
    );
    let given = traffic.requests.iter().filter(|request| !request.routes.is_empty()).count();
    notes.extend((given > 0).then(|| format!("routes: {given} demands keep to routes that the file gives")));
    let metric = if options.metric == Metric::Km { "km" } else { "hops" };
    let rule = match options.routing {
        Routing::Shortest => format!("shortest by {metric}"),
        Routing::Balanced => format!("balanced over the {} shortest by {metric}", options.paths),
    };
    notes.push(format!("routing: {rule}; an optimum is for the routes chosen, and other routes may need fewer slots"));
}

fn note_left_out(jobs: &[Job], why: &str, notes: &mut Vec<String>) {
    let labels: Vec<String> = jobs.iter().map(Job::label).collect();
    notes.extend(
        (!jobs.is_empty()).then(|| format!("left out: {} demands that {why}: {}", jobs.len(), some_of(&labels))),
    );
}
