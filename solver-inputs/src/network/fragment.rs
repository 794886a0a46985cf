//! A band as live traffic leaves it. Datasets store seeds, so the draws here must never change.

use super::given_route::GivenRoute;
use super::occupancy::{LinkName, Occupancy, Taken};
use super::today::Today;
use super::traffic::{Live, Request, Size, Traffic};
use super::{Network, NodeKey, RouteOptions, Routing, Sizes, derived_seed, random_traffic, route};
use crate::random::Random;
use solver_check::internal::{Result, setting};
use solver_check::{Error, Instance, Name, message};

/// The requests from which each arrival is drawn.
const POOL: usize = 300;
/// The arrivals after the band has first filled, for each demand that is live then. Few of those first ones are left.
const TURNOVER: usize = 5;
/// If so many arrivals in a row are blocked, the band is as full as first fit makes it.
const MAX_BLOCKED_IN_A_ROW: usize = 100;
const MAX_CELLS: u64 = 20_000_000;

struct Lightpath {
    demand: usize,
    route: usize,
    start: usize,
}

struct Simulation {
    pool: Instance,
    /// The requests that the pool's demands were made from.
    requests: Vec<Request>,
    /// For each link and slot.
    is_taken: Vec<Vec<bool>>,
    slots_taken: usize,
    live: Vec<Lightpath>,
}

/// Simulates seeded arrivals and departures under first fit, which keep about `share` of all slots taken, and returns
/// the slots that are in use at the end. Each arrival tries the few shortest paths in turn. Guard slots count as taken,
/// so new demands keep their distance too.
pub fn fragmented_band(
    network: &Network,
    sizes: &Sizes,
    options: &RouteOptions,
    share: f64,
    seed: u64,
) -> Result<Occupancy> {
    Ok(simulated(network, sizes, options, share, seed)?.occupancy())
}

/// The lightpaths that take the slots of the [`fragmented_band`] with the same arguments.
pub fn live_lightpaths(
    network: &Network,
    sizes: &Sizes,
    options: &RouteOptions,
    share: f64,
    seed: u64,
) -> Result<Live> {
    Ok(simulated(network, sizes, options, share, seed)?.lightpaths())
}

fn simulated(network: &Network, sizes: &Sizes, options: &RouteOptions, share: f64, seed: u64) -> Result<Simulation> {
    let band =
        options.band.ok_or_else(|| Error::Settings(message!("{} needs {}", setting("fragment"), setting("band"))))?;
    if !(0.0..=1.0).contains(&share) {
        return Err(Error::Settings(message!(
            "{} is {share}, but it is a share of the band, from 0 to 1",
            setting("fragment")
        )));
    }
    let listing = RouteOptions {
        routing: Routing::Choose,
        keep_reachable: true,
        band: None,
        objective: None,
        value: None,
        ..options.clone()
    };
    let mut traffic = random_traffic(network, sizes, Some(POOL), options.directed, derived_seed(seed, u64::MAX))?;
    for (index, request) in traffic.requests.iter_mut().enumerate() {
        request.id = Some(index.to_string());
    }
    let routed = route(network, &traffic, &listing)?;
    let pool = routed.instance;
    let index_by_id = pool.index_by_id();
    // Routing has left out those that have no path.
    traffic
        .requests
        .retain(|request| request.id.as_deref().is_some_and(|id| index_by_id.contains_key(&Name::from(id))));
    let links = routed.map.map_or(0, |map| map.links.len());
    if band.saturating_mul(links as u64) > MAX_CELLS {
        return Err(Error::Settings(message!(
            "{} takes up to {MAX_CELLS} slots on all links together",
            setting("fragment")
        )));
    }
    let mut state = Simulation {
        is_taken: vec![vec![false; band as usize]; pool.links().len()],
        pool,
        requests: traffic.requests,
        slots_taken: 0,
        live: Vec::new(),
    };
    if !state.requests.is_empty() {
        state.simulate(
            (share * band as f64 * links as f64) as usize,
            &mut Random::new(derived_seed(seed, u64::MAX - 1)),
        );
    }
    Ok(state)
}

impl Simulation {
    fn simulate(&mut self, wanted: usize, random: &mut Random) {
        let mut blocked_in_a_row = 0;
        while self.slots_taken < wanted && blocked_in_a_row < MAX_BLOCKED_IN_A_ROW {
            blocked_in_a_row = if self.arrive(random) { 0 } else { blocked_in_a_row + 1 };
        }
        let level = self.slots_taken;
        for _ in 0..TURNOVER * self.live.len() {
            while self.slots_taken >= level {
                let leaving = self.live.swap_remove(random.index(self.live.len()));
                self.mark(&leaving, false);
            }
            self.arrive(random);
        }
    }

    /// Returns whether it found room.
    fn arrive(&mut self, random: &mut Random) -> bool {
        let demand = random.index(self.pool.demands().len());
        let Some(arrived) = self.first_fit(demand) else { return false };
        self.mark(&arrived, true);
        self.live.push(arrived);
        true
    }

    fn first_fit(&self, demand: usize) -> Option<Lightpath> {
        let guard = self.pool.guard_slots() as usize;
        for (route, (slots, links)) in self.pool.candidates(demand).enumerate() {
            let band = self.is_taken[links[0]].len();
            let window = self.pool.candidate_window(demand, route);
            let mut free = guard;
            for slot in 0..band + guard.min(band) {
                let is_free = slot >= band || links.iter().all(|&link| !self.is_taken[link][slot]);
                free = if is_free { free + 1 } else { 0 };
                if free as u64 >= slots + 2 * guard as u64 {
                    let start = slot + 1 - guard - slots as usize;
                    if window.is_none_or(|window| window.holds(start as u64, slots)) {
                        return Some(Lightpath { demand, route, start });
                    }
                }
            }
        }
        None
    }

    fn mark(&mut self, live: &Lightpath, is_taken: bool) {
        let (slots, links) = self.pool.candidates(live.demand).nth(live.route).expect("it took this route");
        for &link in links {
            self.is_taken[link][live.start..][..slots as usize].fill(is_taken);
        }
        let area = slots as usize * links.len();
        self.slots_taken = if is_taken { self.slots_taken + area } else { self.slots_taken - area };
    }

    fn lightpaths(&self) -> Live {
        let request = |(number, live): (usize, &Lightpath)| {
            let demand = &self.pool.demands()[live.demand];
            let route = &demand.routes[live.route];
            let links = GivenRoute::Links(route.links.iter().map(Name::to_string).collect());
            let id = format!("live{number}");
            let today = Today { route: links, start: live.start as u64, slots: Some(route.slots), place: id.clone() };
            let size = demand.gbps.map_or(Size::Slots(route.slots), Size::Gbps);
            Request { id: Some(id), size, today: Some(today), ..self.requests[live.demand].clone() }
        };
        Live(Box::new(Traffic::new(self.live.iter().enumerate().map(request).collect(), Some(NodeKey::Id), "drawn")))
    }

    fn occupancy(&self) -> Occupancy {
        let guard = self.pool.guard_slots();
        let mut taken = Vec::new();
        for (name, row) in self.pool.links().iter().zip(&self.is_taken) {
            let mut ranges: Vec<std::ops::Range<u64>> = Vec::new();
            for slot in (0..row.len() as u64).filter(|&slot| row[slot as usize]) {
                let guarded = slot.saturating_sub(guard)..(slot + 1 + guard).min(row.len() as u64);
                match ranges.last_mut() {
                    Some(last) if last.end >= guarded.start => last.end = guarded.end,
                    _ => ranges.push(guarded),
                }
            }
            taken.push(Taken { link: LinkName::Id(name.as_str().into()), ranges, place: "the fragmented band".into() });
        }
        Occupancy { taken, width: None }
    }
}
