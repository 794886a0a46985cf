//! The ejection search where each demand is free and one slot wide, which is routing and wavelength assignment.
//!
//! The order of the slots then means nothing, so a move can price all nearly shortest paths on all slots in one pass.
//! With moves that good, prices need to rise only slowly. It proves nothing.

mod corridor;
mod grid;
mod tolls;
mod tuning;

use crate::search::engine::budget::Budget;
use crate::search::engine::incumbent::Incumbent;
use crate::search::engine::strategy::Searcher;
use crate::search::model::{Allocation, Demand, FreeDemand, Goal, Model};
use crate::search::shared::Shared;
use corridor::{Corridor, CorridorFinder};
use grid::{Grid, Price};
use solver_inputs::Random;
use tolls::Tolls;
use tuning::{Tuning, Turns};

/// The most entries in the grid, and in the table of distances.
const MAX_ENTRIES: usize = 1 << 23;
const HANDICAP_BEFORE_THE_ROOT: u64 = 24;
/// What the longest of the shortest paths is worth in the grid. With tolls and lifting, a path can cost 30 times that.
const PRICE_OF_THE_LONGEST: f32 = 1_000.0;

/// Whether it can start from an allocation of this height.
pub(crate) fn suit(model: &Model, height: i64) -> bool {
    let is_plain =
        |demand: &Demand| demand.narrowest() == 1 && demand.free.as_ref().is_some_and(|free| free.is_plain());
    model.goal == Goal::Height
        && model.closures.is_empty()
        && model.demands.iter().all(is_plain)
        && model.network.node_count().pow(2).max(model.link_count * height as usize) <= MAX_ENTRIES
}

fn free_demand(model: &Model, d: usize) -> &FreeDemand {
    model.demands[d].free.as_ref().expect("the table asks for this strategy only where each demand is free")
}

#[derive(Clone, Default)]
struct Lightpath {
    /// Empty while it is left out.
    path: Vec<u32>,
    slot: usize,
    /// Since the last whole allocation.
    has_moved: bool,
    /// What its shortest path is worth, and what lifting it out costs.
    base: f32,
    price: f32,
    /// `None` until it is needed.
    corridor: Option<Corridor>,
}

impl Lightpath {
    fn price_of_lifting(&self, tolls: &Tolls, tuning: &Tuning) -> Price {
        let worth: f32 = self.path.iter().map(|&link| tolls.worths[link as usize]).sum();
        tolls.price_of(self.price + tuning.fee - tuning.refund * (worth - self.base))
    }
}

pub(crate) struct Wavelengths<'a> {
    shared: &'a Shared<'a>,
    random: Random,
    tolls: Tolls,
    /// Whether the tolls know the duals of the relaxation yet.
    has_root: bool,
    corridors: CorridorFinder<'a>,
    lightpaths: Vec<Lightpath>,
    out: Vec<u32>,
    grid: Grid,
    /// The last whole allocation, and the value that it has. `None` until its first turn.
    last: Allocation,
    last_value: Option<i64>,
    moves: usize,
    turns: Turns,
}

impl<'a> Wavelengths<'a> {
    /// With `goes_round` it turns to a tuning for irregular meshes when it is stuck, and otherwise to one for tori.
    pub fn new(shared: &'a Shared<'a>, goes_round: bool, seed: u64) -> Self {
        Self {
            shared,
            random: Random::new(seed),
            tolls: Tolls::new(shared.model.link_count),
            has_root: false,
            corridors: CorridorFinder::new(&shared.model.network, &[]),
            lightpaths: Vec::new(),
            out: Vec::new(),
            grid: Grid::default(),
            last: Allocation::default(),
            last_value: None,
            moves: 0,
            turns: Turns::new(goes_round),
        }
    }

    fn start_from_the_incumbent(&mut self, incumbent: &Incumbent, budget: &mut Budget) {
        let model = self.shared.model;
        self.last = incumbent.best().allocation.clone();
        self.last_value = Some(self.last.height());
        self.grid.clear(model.link_count, self.last.height() as usize);
        self.out.clear();
        self.lightpaths.resize(model.len(), Lightpath::default());
        for (d, own) in self.lightpaths.iter_mut().enumerate() {
            own.path.clear();
            own.path.extend(self.last.options[d].links.iter());
            own.slot = self.last.starts[d] as usize;
            own.has_moved = false;
            self.grid.hold(&own.path, own.slot, d as u32, 0);
        }
        budget.spend(80 * model.len());
        self.appraise(incumbent, budget);
        self.end_round(budget);
    }

    /// Takes in the best duals that there are. Where they are new, so are the bases and the corridors. Returns
    /// whether they are, in which case the grid needs its prices anew.
    fn appraise(&mut self, incumbent: &Incumbent, budget: &mut Budget) -> bool {
        let model = self.shared.model;
        self.has_root = self.shared.root().is_some();
        if !self.tolls.follow(&self.shared.duals(incumbent)) {
            return false;
        }
        self.corridors = CorridorFinder::new(&model.network, &self.tolls.worths);
        for (d, own) in self.lightpaths.iter_mut().enumerate() {
            let base = self.corridors.distance(free_demand(model, d), budget);
            own.price += base - own.base;
            own.base = base;
            own.corridor = None;
        }
        self.tolls.scale = PRICE_OF_THE_LONGEST / self.lightpaths.iter().map(|own| own.base).fold(1.0, f32::max);
        true
    }

    fn lift(&mut self, d: u32) {
        let own = &mut self.lightpaths[d as usize];
        self.grid.release(&own.path, own.slot);
        own.path.clear();
        self.out.push(d);
    }

    fn lower_to(&mut self, height: usize, budget: &mut Budget) {
        for d in 0..self.lightpaths.len() {
            if self.lightpaths[d].slot >= height && !self.lightpaths[d].path.is_empty() {
                self.lift(d as u32);
            }
        }
        self.grid.height = height;
        self.turns.note_gain();
        budget.spend(5 * self.lightpaths.len());
    }

    /// Places one of the demands that are left out where that costs least, and lifts out those in its way.
    fn make_move(&mut self, budget: &mut Budget) {
        let d = self.out.swap_remove(self.random.index(self.out.len()));
        let own = &mut self.lightpaths[d as usize];
        let free = free_demand(self.shared.model, d as usize);
        let corridor =
            own.corridor.get_or_insert_with(|| self.corridors.corridor(free, self.turns.tuning.detour, budget));
        let mut path = std::mem::take(&mut own.path);
        let slot = self.grid.cheapest_place(corridor, &self.tolls.of_links, &mut path, &mut self.random, budget);
        for &link in &path {
            if let Some(other) = self.grid.holder(link, slot) {
                self.lift(other);
            }
        }
        budget.spend(50 + 20 * path.len());
        let own = &mut self.lightpaths[d as usize];
        own.price += self.turns.tuning.rise * own.base;
        own.path = path;
        self.grid.hold(&own.path, slot, d, own.price_of_lifting(&self.tolls, self.turns.tuning));
        own.slot = slot;
        own.has_moved = true;
        self.moves += 1;

        if self.moves.is_multiple_of(self.lightpaths.len()) {
            if self.turns.note_round() {
                for own in &mut self.lightpaths {
                    own.corridor = None;
                }
            }
            self.end_round(budget);
        }
    }

    fn end_round(&mut self, budget: &mut Budget) {
        for (own, d) in self.lightpaths.iter_mut().zip(0..) {
            own.price = own.base + (own.price - own.base) * self.turns.tuning.decay;
            self.grid.hold(&own.path, own.slot, d, own.price_of_lifting(&self.tolls, self.turns.tuning));
        }
        self.tolls.adjust(self.turns.tuning, |link| self.grid.vacancies(link));
        budget.spend(20 * self.lightpaths.len() + self.shared.model.link_count * (10 + self.grid.height / 4));
    }

    fn post(&mut self, incumbent: &Incumbent, budget: &mut Budget) {
        let model = self.shared.model;
        for (d, own) in self.lightpaths.iter_mut().enumerate().filter(|(_, own)| own.has_moved) {
            let option = model.path_options(free_demand(model, d), own.path.iter().copied()).next();
            self.last.options[d] = option.expect("with no reach and no closed slots, each path is an option");
            self.last.starts[d] = own.slot as i64;
            own.has_moved = false;
            budget.spend(100);
        }
        budget.spend(20 * model.len());
        self.last_value = Some(self.last.height());
        incumbent.offer(self.last.clone());
    }
}

impl Searcher for Wavelengths<'_> {
    fn advance(&mut self, incumbent: &Incumbent, budget: &mut Budget, end: u64) {
        let target = incumbent.highest_target();
        if target < incumbent.bound().max(1) {
            return;
        }
        if self.last_value.is_none_or(|value| incumbent.value() < value) {
            self.start_from_the_incumbent(incumbent, budget);
        }
        let is_too_high = self.grid.height as i64 > target;
        let may_have_new_duals = is_too_high || self.has_root != self.shared.root().is_some();
        if may_have_new_duals && self.appraise(incumbent, budget) {
            self.end_round(budget);
        }
        if is_too_high {
            self.lower_to(target as usize, budget);
        }
        while !self.out.is_empty() && budget.within(end) {
            self.make_move(budget);
        }
        if self.out.is_empty() {
            self.post(incumbent, budget);
        }
    }

    /// The bound and the tolls both wait for the first relaxation.
    fn handicap(&self) -> u64 {
        if self.has_root { 1 } else { HANDICAP_BEFORE_THE_ROOT }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{assert_finds_optima, on_a_ring};

    #[test]
    fn it_finds_most_optima_by_itself() {
        // The others need the long way round the ring, which no corridor holds.
        assert_finds_optima(
            60,
            |seed| on_a_ring(5, crate::network::Sizes::Widths(1, 1), 7, seed),
            |run| run.work(Wavelengths::new(run.shared, false, 0), 1_000_000),
        );
    }
}
