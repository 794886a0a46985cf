//! The account of how an instance was made, with a warning wherever it may not be what the files meant.

use super::jobs::Job;
use super::options::{RouteOptions, Routing};
use super::service::Service;
use super::slots::SLOWEST_CARRIER_GBPS;
use super::traffic::{Size, Traffic};
use super::{Metric, Network, SlotTable};
use crate::notes::{Notes, some_of, warning};
use solver_check::internal::setting;
use solver_check::{Message, Objective, message};

/// The line that `words` makes of the count and the names of the jobs that it `concerns`, if there are any.
pub(super) fn name_some(
    jobs: &[Job],
    concerns: impl Fn(&Job) -> bool,
    words: impl Fn(usize, &str) -> Message,
) -> Option<Message> {
    let labels: Vec<String> = jobs.iter().filter(|job| concerns(job)).map(Job::label).collect();
    (!labels.is_empty()).then(|| words(labels.len(), &some_of(&labels)))
}

pub(super) fn describe(
    network: &Network,
    traffic: &Traffic,
    jobs: &[Job],
    has_candidates: bool,
    options: &RouteOptions,
    notes: &mut Notes,
) {
    let scale = if options.scale == 1.0 { String::new() } else { format!("; rates multiplied by {}", options.scale) };
    let rates = traffic.requests.iter().any(|request| matches!(request.size, Size::Gbps(_)));
    let table = if !rates {
        ""
    } else if options.slot_table == SlotTable::default()
        && traffic.requests.iter().all(|request| request.service.is_some())
    {
        "; a demand takes one carrier for each 100 Gb/s, rounded up"
    } else if options.slot_table == SlotTable::default() {
        "; a demand takes one slot for each 50 Gb/s, rounded up"
    } else {
        "; slots from the given table"
    };
    notes.push(message!("units: {}{scale}{table}", traffic.units.clone()));
    let has_values = jobs.iter().any(|job| job.value.is_some());
    let uses_own_values = options.uses_values() && options.value.is_none();
    if has_values {
        if uses_own_values {
            notes.push("values: the column \"value\" says what each demand is worth");
        } else {
            notes.warn(message!(
                "the column \"value\" is not used: it matters only under {} or moves, and only without {}",
                setting("objective").word("blocked"),
                setting("value")
            ));
        }
    }
    notes.extend(traffic.doubts.0.iter().cloned());
    let derived =
        network.links.iter().filter(|link| link.km.is_none() && network.great_circle_km(link).is_some()).count();
    if derived > 0 {
        notes.push(format!(
            "lengths: {derived} links have no length in the file, so they get the great-circle km between their ends"
        ));
    }
    let given = jobs.iter().filter(|job| !job.given.is_empty()).count();
    if given > 0 {
        notes.push(format!("routes: {given} demands keep to routes that a file gives"));
    }
    let live = jobs.iter().filter(|job| job.today.is_some()).count();
    if live > 0 && matches!(options.routing, Routing::Shortest | Routing::Balanced) {
        notes.push(message!(
            "live: {live} lightpaths may change their slots, and keep their routes (see {})",
            setting("routing").word("choose")
        ));
    } else if live > 0 {
        notes.push(format!("live: {live} lightpaths may change their slots and their routes"));
    }
    let paths = options.paths;
    let metric = if options.metric == Metric::Km { "km" } else { "hops" };
    let fixed = message!(
        "an optimum is for the routes chosen, and other routes may need fewer slots (see {})",
        setting("routing").word("choose")
    );
    notes.push(match options.routing {
        Routing::Shortest | Routing::Balanced
            if !jobs.is_empty() && jobs.iter().all(|job| job.request.row_route.is_some() || job.today.is_some()) =>
        {
            message!("routing: each lightpath keeps its route; {}", fixed)
        }
        Routing::Shortest => message!("routing: shortest by {metric}; {}", fixed),
        Routing::Balanced => message!("routing: balanced over the {paths} shortest paths by {metric}; {}", fixed),
        Routing::Choose if given == jobs.len() => "routing: an optimum is over the given candidates".into(),
        Routing::Choose => message!(
            "routing: the {paths} shortest usable paths by {metric} are listed; an optimum is over these candidates"
        ),
        Routing::Any => "routing: demands are free; an optimum is over all paths".into(),
    });

    let mut warn = |concerns: &dyn Fn(&Job) -> bool, what: Message| {
        notes.extend(name_some(jobs, concerns, |count, names| {
            warning(message!("{count} demands {}: {names}", what.clone()))
        }));
    };
    warn(
        &|job| options.routing == Routing::Any && !job.given.is_empty(),
        "are not free, since a file gives their routes".into(),
    );
    warn(&|job| has_candidates && job.given.is_empty(), "have no given candidates, and are routed as usual".into());
    warn(
        &|job| job.unusable_routes > 0,
        "have given routes that are beyond their reach or limits, which are not used".into(),
    );
    warn(&|job| job.candidates.is_empty(), "have no path within their reach, and are always blocked".into());
    warn(
        &|job| options.directed && job.request.both_ways,
        message!(
            "are bidirectional, but with {} only the direction from source to target is allocated",
            setting("directed").on()
        ),
    );
    warn(
        &|job| job.has_dropped_route,
        "have loose hops that no path passes, and are routed as if they had none".into(),
    );
    let counts = |job: &Job| job.today.is_some() || options.objective != Some(Objective::Moves);
    warn(
        &|job| has_values && uses_own_values && counts(job) && job.value.is_none(),
        "have no value, so each counts 1".into(),
    );
    let slot_table = &options.slot_table;
    let has_terms = slot_table.has_windows() || slot_table.has_prices();
    let may_change_route = matches!(options.routing, Routing::Choose | Routing::Any);
    let escapes_a_reach = |job: &Job| slot_table.needs_lengths() && job.today.is_some() && may_change_route;
    warn(
        &|job| (has_terms || escapes_a_reach(job)) && matches!(job.request.size, Size::Slots(_)),
        "state their own widths, so no reach, window or price of the slot table holds for them (give their gbps instead)".into(),
    );
    let may_have_several_carriers = |job: &Job| {
        let has_open_mode = |service: &Service| service.trx_mode.is_none() || !options.slot_table.is_equipment();
        job.request.service.as_ref().is_some_and(has_open_mode)
            && matches!(job.request.size, Size::Gbps(rate) if rate > SLOWEST_CARRIER_GBPS)
    };
    warn(&may_have_several_carriers, guess_of_carriers(&options.slot_table));
    if options.slot_table.has_guards() && options.guard_slots > 0 {
        notes.warn(message!(
            "the slot table adds a guard to each width, and {} keeps a second guard between neighbours",
            setting("guard-slots")
        ));
    }
    let dropped = |job: &Job| job.dropped_hops.iter().map(|hop| format!("{hop:?} of {:?}", job.id)).collect::<Vec<_>>();
    let dropped: Vec<String> = jobs.iter().flat_map(dropped).collect();
    if !dropped.is_empty() {
        notes.warn(format!("loose hops that the network does not have are skipped: {}", some_of(&dropped)));
    }
}

fn guess_of_carriers(table: &SlotTable) -> Message {
    let settling = message!("give M, or GNPy's equipment file with {}", setting("slot-table"));
    let guess = if table.is_equipment() {
        "they get enough carriers for the slowest mode that fits their spacing (give the mode to settle it)".into()
    } else if *table == SlotTable::default() {
        message!(
            "they get one carrier for each {SLOWEST_CARRIER_GBPS} Gb/s, rounded up, which may be more than they need ({})",
            settling
        )
    } else {
        message!("the slot table decides their width, which GNPy may refuse ({})", settling)
    };
    message!("need a number of carriers that depends on the transceiver's mode, which is not known here, so {}", guess)
}
