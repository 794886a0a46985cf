//! Gives each demand a route and a width.

use super::account::{describe, name_some};
use super::band::set_conditions;
use super::candidates::RouteFinder;
use super::demands::demands;
use super::fibres::Fibres;
use super::given::Validator;
use super::jobs::{Job, jobs};
use super::node_finder::NodeFinder;
use super::options::{RouteOptions, Routing};
use super::paths::{Metric, Paths};
use super::provenance::{Provenance, as_meta};
use super::topology::Network;
use super::traffic::Traffic;
use super::{Map, Routed};
use crate::notes::{Notes, warning};
use crate::read::readings::by_network::{fitting_reading, with_hint};
use solver_check::internal::{Result, setting};
use solver_check::{Conditions, Error, Instance, Objective, message};
use std::borrow::Cow;
use std::ops::ControlFlow;

const MAX_PATHS: usize = 100;

/// Routes `traffic` over `network`, or leaves the choice to the solver, as `options` say.
pub fn route(network: &Network, traffic: &Traffic, options: &RouteOptions) -> Result<Routed> {
    route_watched(network, traffic, options, &|_, _| ControlFlow::Continue(()))
}

/// Like [`route`], but it calls `watch` with the number of demands that have their routes and the number of all
/// demands. If `watch` returns a break, routing ends with [`Error::Interrupted`].
pub fn route_watched(
    network: &Network,
    traffic: &Traffic,
    options: &RouteOptions,
    watch: &dyn Fn(usize, usize) -> ControlFlow<()>,
) -> Result<Routed> {
    let options = &RouteOptions { directed: options.directed || network.own_spectra, ..options.clone() };
    check_options(options)?;
    let mut notes = Notes::default();
    let candidates = traffic.candidates.as_ref();
    let occupancy = traffic.occupancy.as_ref();
    let live = traffic.live.as_ref();
    let fits = |reading: &Traffic| {
        jobs(reading, None, None, network, &NodeFinder::new(network, options.node_key), options, &mut Notes::default())
            .is_ok()
    };
    let traffic = fitting_reading(traffic, fits, &mut notes)?;
    if !traffic.requests.is_empty() {
        network.account_for_bands(options.band, &mut notes)?;
    }
    let has_reach = options.slot_table.needs_lengths() || traffic.has_reaches();
    let needs_lengths = options.metric == Metric::Km || has_reach || options.objective == Some(Objective::Length);
    let network = &*if needs_lengths { network.measured(&mut notes)? } else { Cow::Borrowed(network) };
    let fibres = Fibres::new(network, options.listing, options.directed, &mut notes);
    let paths = Paths::new(network.node_count(), &fibres.arcs, options.metric);
    let nodes = NodeFinder::new(network, options.node_key);
    let finder =
        RouteFinder { validator: Validator { network, paths: &paths, nodes: &nodes, fibres: &fibres }, options };

    let all = jobs(traffic, live, candidates, network, &nodes, options, &mut notes)
        .map_err(|error| with_hint(error, traffic))?;
    let (empty, mut jobs): (Vec<Job>, Vec<Job>) = all.into_iter().partition(Job::is_empty);
    notes.extend(name_some(
        &empty,
        |_| true,
        |count, names| message!("left out: {count} demands that have size 0: {names}"),
    ));
    finder.find_candidates(&mut jobs, watch)?;
    if options.keep_reachable || options.objective != Some(Objective::Blocked) {
        leave_out_cut_off(&mut jobs, options, &mut notes)?;
    }
    describe(network, traffic, &jobs, candidates.is_some(), options, &mut notes);

    let mut demands = demands(jobs, &finder)?;
    let map = Map::new(network, &fibres, options.directed);
    let mut conditions = Conditions::default();
    conditions.guard_slots = options.guard_slots;
    set_conditions(
        &mut demands,
        &mut conditions,
        options,
        occupancy.map(|taken| (taken, &finder.validator as _)),
        &mut notes,
    )?;
    notes.extend(nodes.warning());
    // A basic instance has no use for lengths, and would be refused by older programs if it stated them.
    let omits_lengths = conditions.band.is_none()
        && conditions.objective == Objective::Makespan
        && conditions.occupied.is_empty()
        && demands
            .iter()
            .all(|demand| demand.modes.is_empty() && demand.now.is_none() && demand.windows().next().is_none());
    if !omits_lengths || options.routing == Routing::Any {
        conditions.topology = Some(map.topology(!omits_lengths));
    }
    let instance = Instance::under(demands, conditions)?;
    let mut provenance = Provenance::new(network, &fibres, &options.slot_table);
    provenance.network = map.is_needed_by(&instance).then(|| map.clone());
    let mut routed = Routed::new(instance, notes, Some(map));
    routed.provenance = as_meta(&provenance);
    Ok(routed)
}

fn leave_out_cut_off(jobs: &mut Vec<Job>, options: &RouteOptions, notes: &mut Notes) -> Result<()> {
    let is_cut_off = |job: &Job| job.candidates.is_empty();
    if let Some(job) = jobs.iter().find(|job| is_cut_off(job)).filter(|_| !options.keep_reachable) {
        let count = jobs.iter().filter(|job| is_cut_off(job)).count();
        return Err(job.error(message!(
            "no path joins its nodes; {} leaves out the {count} such demands",
            setting("keep-reachable").on()
        )));
    }
    notes.extend(name_some(jobs, is_cut_off, |count, names| {
        warning(format!("left out: {count} demands that have no path: {names}"))
    }));
    jobs.retain(|job| !is_cut_off(job));
    Ok(())
}

fn check_options(options: &RouteOptions) -> Result<()> {
    let cause = if !(options.scale.is_finite() && options.scale > 0.0) {
        message!("the scale is {}, but it must be a positive number", options.scale.to_string())
    } else if !(1..=MAX_PATHS).contains(&options.paths) {
        message!("the number of paths is {}, but it must be 1 to {MAX_PATHS}", options.paths.to_string())
    } else if options.symmetric && options.directed {
        message!(
            "{} counts a pair once for both directions, but here each direction has its own spectrum",
            setting("symmetric").on()
        )
    } else {
        return Ok(());
    };
    Err(Error::Settings(cause))
}
