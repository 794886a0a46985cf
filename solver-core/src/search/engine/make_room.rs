//! Admits a demand that first fit has found no room for, by moving those in its way. Mostly one move is enough.

use super::budget::Budget;
use super::first_fit::{Placement, allocate};
use super::spectrum::Spectrum;
use crate::search::model::{Allocation, Model, RouteOption};

/// The places that are tried for one demand. The later ones cost more, and seldom do better.
const MAX_PLACES: usize = 60;

/// A place for a demand, and the demands in its way.
struct Place<'a> {
    /// What the option and the moves add to the cost, and then the slots that must move.
    rank: (i64, i64),
    option: &'a RouteOption,
    start: i64,
    in_the_way: Vec<usize>,
}

struct Mover<'a> {
    model: &'a Model,
    allocation: Allocation,
    /// It has the demands that are within the band.
    spectrum: Spectrum,
}

/// Brings the demands that end above the band into it, until it comes to one for which it can clear no place.
pub(crate) fn make_room(model: &Model, allocation: Allocation, budget: &mut Budget) -> Allocation {
    let spectrum = Spectrum::new(allocation.options.iter().map(|option| option.width), model.link_count);
    let mut mover = Mover { model, allocation, spectrum };
    let (within, above): (Vec<usize>, Vec<usize>) = (0..model.len()).partition(|&d| mover.is_within(d));
    for d in within {
        mover.occupy(d);
    }
    budget.spend(100 * model.len());
    for d in above {
        let places = mover.places(d, budget);
        if budget.stopped() || !places.iter().any(|place| mover.take(d, place, budget)) {
            // A moved demand may have taken slots of one that begins within the band and ends above it.
            return allocate(model, Placement::all_of(mover.allocation), &model.input_order(), budget);
        }
    }
    mover.allocation
}

impl<'a> Mover<'a> {
    fn is_within(&self, d: usize) -> bool {
        self.allocation.starts[d] + self.allocation.options[d].width <= self.model.band
    }

    fn occupy(&mut self, d: usize) {
        let option = &self.allocation.options[d];
        self.spectrum.occupy(&option.links, self.allocation.starts[d], option.width);
    }

    fn release(&mut self, d: usize) {
        let option = &self.allocation.options[d];
        self.spectrum.release(&option.links, self.allocation.starts[d], option.width);
    }

    fn put(&mut self, d: usize, option: &RouteOption, start: i64) {
        self.allocation.options[d] = option.clone();
        self.allocation.starts[d] = start;
    }

    /// The best places for demand `d`, each of which rests on another demand or on an edge.
    fn places(&self, d: usize, budget: &mut Budget) -> Vec<Place<'a>> {
        let model = self.model;
        let Allocation { options, starts } = &self.allocation;
        let mut places = Vec::new();
        for option in &model.demands[d].options {
            let neighbours = Vec::from_iter(
                (0..model.len()).filter(|&other| self.is_within(other) && options[other].links.meets(&option.links)),
            );
            let tops = neighbours.iter().map(|&other| starts[other] + options[other].width);
            let mut resting = Vec::from_iter(tops.chain([0]).map(|slot| option.starts.next_from(slot)));
            resting.sort_unstable();
            resting.dedup();
            budget.spend(5 * model.len() + resting.len() * (60 + 2 * neighbours.len()));
            for start in resting.into_iter().take_while(|start| start + option.width <= model.band) {
                let overlaps = |&other: &usize| {
                    starts[other] < start + option.width && start < starts[other] + options[other].width
                };
                let in_the_way = Vec::from_iter(neighbours.iter().copied().filter(overlaps));
                let leaving_home = in_the_way.iter().filter(|&&other| options[other].is_home);
                let cost: i64 = leaving_home.map(|&other| model.demands[other].cost_of_moving()).sum();
                let width = in_the_way.iter().map(|&other| options[other].width).sum();
                places.push(Place { rank: (option.cost + cost, width), option, start, in_the_way });
            }
        }
        places.sort_by_key(|place| place.rank);
        places.truncate(MAX_PLACES);
        places
    }

    /// Puts demand `d` at `place`, unless one of those in its way then finds no room. Returns whether it has.
    fn take(&mut self, d: usize, place: &Place, budget: &mut Budget) -> bool {
        let entry = |&own: &usize| (own, self.allocation.options[own].clone(), self.allocation.starts[own]);
        let before = Vec::from_iter([d].iter().chain(&place.in_the_way).map(entry));
        for &other in &place.in_the_way {
            self.release(other);
        }
        self.put(d, place.option, place.start);
        self.occupy(d);
        let moved = place.in_the_way.iter().take_while(|&&other| self.move_away(other, budget)).count();
        if moved == place.in_the_way.len() {
            return true;
        }
        for &(own, ..) in &before[..=moved] {
            self.release(own);
        }
        for (own, option, start) in before {
            self.put(own, &option, start);
            if own != d {
                self.occupy(own);
            }
        }
        false
    }

    /// Gives demand `d` the first of its options that has room. Returns whether there was one.
    fn move_away(&mut self, d: usize, budget: &mut Budget) -> bool {
        let model = self.model;
        for option in &model.demands[d].options {
            let start = self.spectrum.lowest_start(option.shape(), budget);
            if start + option.width <= model.band {
                self.put(d, option, start);
                self.occupy(d);
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::task::Task;
    use crate::search::testing::instance;
    use serde_json::json;

    #[test]
    fn it_clears_the_cheapest_place_whose_demands_find_room_elsewhere() {
        let live =
            |start, value, links: &[&str]| json!({"slots": 1, "links": links, "now": {"start": start}, "value": value});
        // The cheapest cannot move, since the link y has no other slot.
        let demands =
            [live(1, 1, &["x", "y"]), live(3, 2, &["x"]), live(5, 5, &["x"]), json!({"slots": 2, "links": ["x"]})];
        let occupied = [json!({"link": "y", "start": 0, "slots": 1}), json!({"link": "y", "start": 2, "slots": 5})];
        let instance = instance(json!({"band": 7, "objective": "moves", "occupied": occupied, "demands": demands}));
        let budget = &mut Budget::unlimited();
        let task = Task::new(&instance, budget);
        let allocation = make_room(&task.model, task.first_fit(&task.widest_first(), None, budget), budget);
        assert_eq!((allocation.cost(), allocation.starts), (2, vec![1, 0, 5, 2]));
    }
}
