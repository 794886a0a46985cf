//! Finds the routes that each demand may take.

use super::SlotTable;
use super::balance::UsableRoute;
use super::given::Validator;
use super::given_route::{GivenRoute, HopKind};
use super::jobs::Job;
use super::options::{RouteOptions, Routing};
use super::paths::{Path, Towards};
use super::slots::worth_having;
use super::traffic::{Request, Size};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, Mode, Objective, message};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// Hears how many demands have their routes, and of how many. It may ask for routing to stop.
pub(super) type Watch<'a> = &'a dyn Fn(usize, usize) -> ControlFlow<()>;

/// The most links in all routes together, which keeps an instance within a few GB.
const MAX_HOPS_IN_ALL: usize = 50_000_000;

pub(crate) struct RouteFinder<'a> {
    pub validator: Validator<'a>,
    pub options: &'a RouteOptions,
}

impl RouteFinder<'_> {
    /// Its bit rate, if that is known.
    pub fn gbps(&self, request: &Request) -> Option<f64> {
        let rate = if let Size::Gbps(rate) = request.size { Some(rate) } else { request.rate };
        rate.map(|rate| rate * self.scale(request))
    }

    /// The scale is for the unit of a file of demands. A live lightpath's rate is in Gb/s already.
    fn scale(&self, request: &Request) -> f64 {
        if request.today.is_some() { 1.0 } else { self.options.scale }
    }

    /// The rows of the slot table that hold for it.
    fn slot_table(&self, request: &Request) -> std::result::Result<Cow<'_, SlotTable>, Message> {
        match request
            .service
            .as_ref()
            .filter(|service| service.spacing.is_some() && matches!(request.size, Size::Gbps(_)))
        {
            Some(service) => self.options.slot_table.for_service(service, request.carrier_slots),
            None => Ok(Cow::Borrowed(&self.options.slot_table)),
        }
    }

    /// An undirected pair is routed from its earlier node, so that both ways take one route.
    fn oriented(&self, [source, target]: [usize; 2]) -> [usize; 2] {
        if self.options.directed || source < target { [source, target] } else { [target, source] }
    }

    pub fn find_candidates(&self, jobs: &mut [Job], watch: Watch) -> Result<()> {
        let total = jobs.len();
        let mut by_target = Vec::from_iter(jobs);
        by_target.sort_by_key(|job| self.oriented(job.ends)[1]);
        let have_one_target = |a: &&mut Job, b: &&mut Job| self.oriented(a.ends)[1] == self.oriented(b.ends)[1];
        let go_on = |done| watch(done, total).continue_value().ok_or(Error::Interrupted);
        let too_many =
            |job: &Job| job.error(format!("the routes so far exceed the limit of {MAX_HOPS_IN_ALL} links in all"));
        // The shortest paths alone may be too much, which is far quicker to tell.
        if total.saturating_mul(self.validator.network.node_count()) > MAX_HOPS_IN_ALL {
            let mut hops = 0;
            for group in by_target.chunk_by(have_one_target) {
                go_on(0)?;
                let towards = self.validator.paths.towards(self.oriented(group[0].ends)[1]);
                hops += group.iter().map(|job| towards.hops(self.oriented(job.ends)[0])).sum::<u64>();
                if hops > MAX_HOPS_IN_ALL as u64 {
                    return Err(too_many(group[0]));
                }
            }
        }
        let mut hops = 0;
        let mut done = 0;
        for group in by_target.chunk_by_mut(have_one_target) {
            let towards = self.validator.paths.towards(self.oriented(group[0].ends)[1]);
            for job in group {
                go_on(done)?;
                done += 1;
                self.find_for(job, &towards)?;
                hops += job.candidates.iter().map(|candidate| candidate.spectra.len()).sum::<usize>();
                if hops > MAX_HOPS_IN_ALL {
                    return Err(too_many(job));
                }
            }
        }
        Ok(())
    }

    fn find_for(&self, job: &mut Job, towards: &Towards) -> Result<()> {
        if let [(route @ GivenRoute::Via(hops), _)] = job.given {
            job.dropped_hops =
                hops.iter().filter(|hop| self.validator.drops(hop)).map(|hop| hop.name.clone()).collect();
            // As in GNPy, a list of wishes that cannot be met gives way to the shortest path.
            if hops.iter().all(|hop| hop.kind == HopKind::Loose) && self.validator.follow(route, job.ends).is_err() {
                job.given = &[];
                job.has_dropped_route = true;
            }
        }
        let has_own_route = job.request.row_route.is_some() || job.today.is_some();
        let is_bound_by_its_file = !job.request.routes.is_empty() && !job.has_dropped_route;
        if !has_own_route || is_bound_by_its_file || matches!(self.options.routing, Routing::Choose | Routing::Any) {
            job.candidates = self.candidates(job, towards).map_err(|cause| match job.given_at {
                Some(place) => Error::in_candidates(place.into(), message!("for demand {}: {}", job.label(), cause)),
                None => job.error(cause),
            })?;
            job.unusable_routes = job.given.len().saturating_sub(job.candidates.len());
        }
        if let Some(route) = &job.request.row_route {
            self.follow(route, job.ends, false)
                .and_then(|path| self.list(&path, job))
                .map_err(|cause| job.error(cause))?;
        }
        if let Some(today) = job.today {
            let path = self.follow(&today.route, job.ends, job.today_backwards).map_err(|cause| today.error(cause))?;
            job.route_today = if is_bound_by_its_file {
                let spectra = Vec::from_iter(path.iter().map(|&arc| self.validator.paths.arcs[arc].spectrum));
                let listed = job.candidates.iter().position(|candidate| candidate.spectra == spectra);
                listed.ok_or_else(|| {
                    today.error(format!("its route is none of those that demand {} may take", job.label()))
                })?
            } else {
                self.list(&path, job).map_err(|cause| today.error(cause))?
            };
        }
        Ok(())
    }

    /// The path from `source` to `target` along `route`, which may be written `backwards`.
    fn follow(
        &self,
        route: &GivenRoute,
        [source, target]: [usize; 2],
        backwards: bool,
    ) -> std::result::Result<Path, Message> {
        let mut path = self.validator.follow(route, if backwards { [target, source] } else { [source, target] })?;
        if backwards {
            path.reverse();
        }
        Ok(path)
    }

    /// Makes sure that `path` is among the job's candidates, and returns its place there.
    fn list(&self, path: &Path, job: &mut Job) -> std::result::Result<usize, Message> {
        let own = self.candidate(job.request, job.request.size, path)?;
        let listed = job.candidates.iter().position(|other| other.spectra == own.spectra && other.modes == own.modes);
        Ok(listed.unwrap_or_else(|| {
            job.candidates.push(own);
            job.candidates.len() - 1
        }))
    }

    /// The modes of a free demand, narrowest first.
    pub fn modes(&self, request: &Request) -> Vec<Mode> {
        let mut modes = match request.size {
            Size::Slots(slots) => vec![whole_carriers(slots, request)],
            Size::Gbps(rate) => self
                .slot_table(request)
                .map_or(Vec::new(), |table| table.modes(rate * self.scale(request), request.carrier_slots)),
        };
        for mode in &mut modes {
            mode.reach_km = mode.reach_km.into_iter().chain(request.max_km).reduce(f64::min);
        }
        worth_having(modes)
    }

    fn candidates(&self, job: &Job, towards: &Towards) -> std::result::Result<Vec<UsableRoute>, Message> {
        let request = job.request;
        let [source, _] = job.ends;
        let usable = |paths: &[(Path, Size)]| {
            let (usable, unusable): (Vec<_>, Vec<_>) = paths
                .iter()
                .map(|(path, size)| self.candidate(request, *size, path))
                .partition(|candidate| candidate.is_ok());
            if usable.is_empty() { unusable } else { usable }.into_iter().collect::<std::result::Result<Vec<_>, _>>()
        };
        if !job.given.is_empty() {
            let mut paths = Vec::new();
            for (route, size) in job.given {
                paths.push((self.follow(route, job.ends, job.given_backwards)?, size.unwrap_or(request.size)));
            }
            paths.sort_by_key(|(path, _)| self.validator.paths.cost(path));
            return usable(&paths);
        }

        let routing = self.options.routing;
        let [first, _] = self.oriented(job.ends);
        let table = self.slot_table(request)?;
        let table_reach =
            self.gbps(request).filter(|_| matches!(request.size, Size::Gbps(_))).map(|gbps| table.reach_km(gbps));
        if routing == Routing::Any {
            self.check_freedom(request, table_reach.is_some())?;
        }
        let count = if matches!(routing, Routing::Balanced | Routing::Choose) { self.options.paths } else { 1 };
        let from_source = |mut path: Path| {
            if first != source {
                path.reverse();
            }
            (path, request.size)
        };
        let shortest: Vec<_> = towards.several(first, count).into_iter().map(from_source).collect();
        let found = usable(&shortest);
        let may_block = self.options.objective == Some(Objective::Blocked);
        let look_further = match &found {
            Ok(found) => routing == Routing::Choose && found.len() < shortest.len(),
            Err(_) => {
                matches!(routing, Routing::Choose | Routing::Any)
                    || may_block
                    || request.max_hops.is_some()
                    || request.max_km.is_some()
            }
        };
        if !look_further {
            return found;
        }
        let km = [request.max_km, table_reach].into_iter().flatten().fold(f64::INFINITY, f64::min);
        let paths = towards.within(first, count, request.max_hops.unwrap_or(u64::MAX), km);
        match paths.ok_or_else(|| {
            message!(
                "the search for paths within its limits took too long: give its routes, or fewer {}",
                setting("paths")
            )
        })? {
            // It becomes a free demand that no path can carry.
            paths if paths.is_empty() && may_block && request.max_hops.is_none() && km.is_finite() => Ok(Vec::new()),
            paths if paths.is_empty() => found.map_err(|cause| message!("no path is within its limits: {}", cause)),
            // Only a demand's own limits move it off the shortest path.
            _ if matches!(routing, Routing::Shortest | Routing::Balanced)
                && request.max_hops.is_none()
                && request.max_km.is_none() =>
            {
                found
            }
            paths => usable(&paths.into_iter().map(from_source).collect::<Vec<_>>()),
        }
    }

    /// A free demand has no limit on its hops, and none on its length unless it may have modes.
    fn check_freedom(&self, request: &Request, has_rate: bool) -> std::result::Result<(), Message> {
        let obstacle = if has_rate && self.options.slot_table.needs_lengths() && !self.options.modes {
            "its width or its reach depends on the path's length"
        } else if request.max_km.is_some() && !self.options.modes {
            "the file limits its reach"
        } else if request.max_hops.is_some_and(|hops| hops < self.validator.network.node_count() as u64 - 1) {
            "the file limits its hops"
        } else {
            return Ok(());
        };
        Err(message!(
            "{obstacle}, so it cannot be free under {}: use {}",
            setting("routing").word("any"),
            setting("routing").word("choose")
        ))
    }

    fn candidate(&self, request: &Request, size: Size, path: &Path) -> std::result::Result<UsableRoute, Message> {
        if let Some(limit) = request.max_hops.filter(|&limit| path.len() as u64 > limit) {
            return Err(format!("its path has {} links, but the file allows it {limit}", path.len()).into());
        }
        let arcs = || path.iter().map(|&arc| &self.validator.paths.arcs[arc]);
        let km = arcs().map(|arc| arc.km).sum::<Option<f64>>().map(|km| (km * 1000.0).round() / 1000.0);
        if let Some((km, limit)) = km.zip(request.max_km).filter(|(km, limit)| km > limit) {
            return Err(message!("its path has {km} km, but the file allows it {limit}"));
        }
        let modes = match size {
            Size::Slots(slots) => vec![whole_carriers(slots, request)],
            Size::Gbps(rate) => {
                self.slot_table(request)?.modes_over(km, rate * self.scale(request), request.carrier_slots)?
            }
        };
        Ok(UsableRoute { spectra: arcs().map(|arc| arc.spectrum).collect(), modes, km })
    }
}

fn whole_carriers(slots: u64, request: &Request) -> Mode {
    Mode::new(slots.div_ceil(request.carrier_slots).saturating_mul(request.carrier_slots), None)
}
