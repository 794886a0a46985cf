//! A band as live traffic leaves it. Datasets store seeds, so the draws here must never change.

use super::occupancy::{LinkName, Occupancy, Taken};
use super::{Network, RouteOptions, Routing, Sizes, derived_seed, random_traffic, route};
use crate::random::Random;
use solver_check::internal::{Result, setting};
use solver_check::{Error, Instance, message};

/// The requests from which each arrival is drawn.
const POOL: usize = 300;
/// The arrivals after the band has first filled, for each demand that is live then. Few of those first ones are left.
const TURNOVER: usize = 5;
/// If so many arrivals in a row are blocked, the band is as full as first fit makes it.
const MAX_BLOCKED_IN_A_ROW: usize = 100;
const MAX_CELLS: u64 = 20_000_000;

struct Live {
    demand: usize,
    route: usize,
    start: usize,
}

struct Simulation<'a> {
    pool: &'a Instance,
    /// For each link and slot.
    is_taken: Vec<Vec<bool>>,
    slots_taken: usize,
    live: Vec<Live>,
}

/// The slots that are in use after seeded arrivals and departures under first fit, which keep about `share` of all
/// slots taken. Each arrival tries the few shortest paths in turn. Guards count as taken, so new demands keep them too.
pub fn fragmented_band(
    network: &Network,
    sizes: &Sizes,
    options: &RouteOptions,
    share: f64,
    seed: u64,
) -> Result<Occupancy> {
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
    let traffic = random_traffic(network, sizes, Some(POOL), options.directed, derived_seed(seed, u64::MAX))?;
    let routed = route(network, &traffic, &listing)?;
    let pool = &routed.instance;
    let links = routed.map.map_or(0, |map| map.links.len());
    if band.saturating_mul(links as u64) > MAX_CELLS {
        return Err(Error::Settings(message!(
            "{} takes up to {MAX_CELLS} slots on all links together",
            setting("fragment")
        )));
    }
    let mut state = Simulation {
        pool,
        is_taken: vec![vec![false; band as usize]; pool.links().len()],
        slots_taken: 0,
        live: Vec::new(),
    };
    if !pool.demands().is_empty() {
        state.simulate(
            (share * band as f64 * links as f64) as usize,
            &mut Random::new(derived_seed(seed, u64::MAX - 1)),
        );
    }
    Ok(state.occupancy())
}

impl Simulation<'_> {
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
        let guard = self.pool.guard_slots() as usize;
        for (route, (slots, links)) in self.pool.candidates(demand).enumerate() {
            let band = self.is_taken[links[0]].len();
            let mut free = guard;
            for slot in 0..band + guard.min(band) {
                let is_free = slot >= band || links.iter().all(|&link| !self.is_taken[link][slot]);
                free = if is_free { free + 1 } else { 0 };
                if free as u64 == slots + 2 * guard as u64 {
                    let arrived = Live { demand, route, start: slot + 1 - guard - slots as usize };
                    self.mark(&arrived, true);
                    self.live.push(arrived);
                    return true;
                }
            }
        }
        false
    }

    fn mark(&mut self, live: &Live, is_taken: bool) {
        let (slots, links) = self.pool.candidates(live.demand).nth(live.route).expect("it took this route");
        for &link in links {
            self.is_taken[link][live.start..][..slots as usize].fill(is_taken);
        }
        let area = slots as usize * links.len();
        self.slots_taken = if is_taken { self.slots_taken + area } else { self.slots_taken - area };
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
