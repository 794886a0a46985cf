//! Gives each demand a route and a width.

use super::account::{describe, name_some};
use super::balance::{Candidate, level};
use super::candidates::Router;
use super::fibres::Fibres;
use super::given::Validator;
use super::jobs::{Job, jobs};
use super::node_finder::NodeFinder;
use super::options::{RouteOptions, Routing};
use super::paths::{Metric, Paths};
use super::topology::Network;
use super::traffic::Traffic;
use crate::error::Result;
use crate::{Demand, Error, Instance, Name, Route, Topology};
use std::borrow::Cow;

const MAX_PATHS: usize = 100;

/// An instance, and an account of how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed {
    /// The routed demands.
    pub instance: Instance,
    /// Direction, units, and each thing that was assumed or left out, as lines for the user.
    /// One that may mean a wrong problem starts with [`WARNING`](super::WARNING).
    pub notes: Vec<String>,
}

/// Routes `traffic` over `network`, or leaves the choice to the solver, as `options` say.
pub fn route(network: &Network, traffic: &Traffic, options: &RouteOptions) -> Result<Routed> {
    let options = &RouteOptions { directed: options.directed || network.own_spectra, ..options.clone() };
    check_options(options)?;
    let mut notes = Vec::new();
    let needs_lengths = options.metric == Metric::Km || options.slot_table.needs_lengths() || traffic.has_reaches();
    let network = &*if needs_lengths { network.measured(&mut notes)? } else { Cow::Borrowed(network) };
    let fibres = Fibres::new(network, options.listing, options.directed, &mut notes);
    let paths = Paths::new(network.node_count(), &fibres.arcs, options.metric);
    let nodes = NodeFinder::new(network, options.node_key);
    let router = Router { validator: Validator { network, paths: &paths, nodes: &nodes }, options };

    let (empty, mut jobs): (Vec<Job>, Vec<Job>) =
        jobs(traffic, network, &nodes, options, &mut notes)?.into_iter().partition(Job::is_empty);
    notes.extend(name_some(
        &empty,
        |_| true,
        |count, names| format!("left out: {count} demands that have size 0: {names}"),
    ));
    router.find_candidates(&mut jobs)?;
    let (cut_off, jobs): (Vec<Job>, Vec<Job>) = jobs.into_iter().partition(|job| job.candidates.is_empty());
    if let Some(job) = cut_off.first().filter(|_| !options.keep_reachable) {
        let count = cut_off.len();
        return Err(job.error(format!("no path joins its nodes; --keep-reachable leaves out the {count} such demands")));
    }
    describe(network, traffic, &jobs, &cut_off, options, &mut notes);
    notes.extend(nodes.warning());

    let chosen = match options.routing {
        Routing::Balanced => {
            let candidates: Vec<&[Candidate]> = jobs.iter().map(|job| &job.candidates[..]).collect();
            level(&candidates, fibres.names.len(), options.guard_slots)
        }
        _ => vec![0; jobs.len()],
    };
    let route = |Candidate { spectra, slots, km }: &Candidate| Route {
        km: *km,
        ..Route::new(*slots, spectra.iter().map(|&spectrum| fibres.names[spectrum].clone()))
    };
    let demand = |(job, choice): (Job, usize)| {
        let [source, target] = job.ends.map(|node| Some(network.name(node).into()));
        let (gbps, Route { slots, links, km, .. }) = (router.gbps(job.request.size), route(&job.candidates[choice]));
        let demand = match (options.routing, job.given.len()) {
            (Routing::Any, 0) => Demand::new::<Name>(job.id, slots, []),
            (Routing::Any, 2..) | (Routing::Choose, _) => Demand::listed(job.id, job.candidates.iter().map(route)),
            _ => Demand { km, links, ..Demand::new::<Name>(job.id, slots, []) },
        };
        Demand { source, target, gbps, ..demand }
    };
    let topology = (options.routing == Routing::Any).then(|| {
        let links = fibres.arcs.chunk_by(|a, b| a.spectrum == b.spectrum).map(|arcs| &arcs[0]);
        Topology::new(
            options.directed,
            links.map(|arc| [fibres.names[arc.spectrum].as_str(), network.name(arc.from), network.name(arc.to)]),
        )
    });
    let instance =
        Instance::on_topology(jobs.into_iter().zip(chosen).map(demand).collect(), options.guard_slots, topology)?;
    Ok(Routed { instance, notes })
}

fn check_options(options: &RouteOptions) -> Result<()> {
    let cause = if !(options.scale.is_finite() && options.scale > 0.0) {
        format!("the scale is {}, but it must be a positive number", options.scale)
    } else if !(1..=MAX_PATHS).contains(&options.paths) {
        format!("the number of paths is {}, but it must be 1 to {MAX_PATHS}", options.paths)
    } else if options.symmetric && options.directed {
        "--symmetric counts a pair once for both directions, but here each direction has its own spectrum".into()
    } else {
        return Ok(());
    };
    Err(Error::Options(cause))
}
