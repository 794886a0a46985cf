//! The independent checker for allocations. It shares no code with any solver.

mod routes;

pub use routes::Served;

use crate::{Choice, Instance, Objective, Violation};

/// The makespan and the cost of a valid allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The highest `start + slots`.
    pub makespan: u64,
    /// The value of the instance's objective.
    pub cost: u64,
}

/// Checks an allocation, which has one choice and one start for each demand, in input order. `choices` may be empty if
/// the instance has no choices.
pub fn check_solution(instance: &Instance, choices: &[Choice], starts: &[u64]) -> Result<Figures, Violation> {
    let served = Served::of(instance, choices)?;
    if starts.len() != instance.demands().len() {
        return Err(Violation::WrongLength { expected: instance.demands().len(), found: starts.len() });
    }
    let makespan = check_starts(&served.instance, &Vec::from_iter(served.demands.iter().map(|&d| starts[d])))?;
    let cost = match instance.objective() {
        Objective::Makespan => makespan,
        Objective::Moves => instance.moved(choices, starts).map(|demand| demand.value).sum(),
        _ => served.cost,
    };
    Ok(Figures { makespan, cost })
}

/// Checks one start for each demand of an instance whose routes are all fixed, and returns the makespan.
fn check_starts(instance: &Instance, starts: &[u64]) -> Result<u64, Violation> {
    let demands = instance.demands();
    if let Some(d) = starts.iter().position(|&start| start > u64::MAX / 2) {
        return Err(Violation::BadStart { demand: demands[d].id.clone(), start: starts[d].to_string() });
    }
    check_each_alone(instance, starts)?;
    let end = |d: usize| starts[d] + demands[d].slots;

    let mut by_start: Vec<usize> = (0..demands.len()).collect();
    by_start.sort_by_key(|&d| starts[d]);
    let mut last_on_link: Vec<Option<usize>> = vec![None; instance.links().len()];
    for upper in by_start {
        for &link in &instance.routes()[upper] {
            let Some(lower) = last_on_link[link].replace(upper) else { continue };
            let slot = starts[upper];
            if slot < end(lower) + instance.guard_slots() {
                let first = demands[lower].id.clone();
                let second = demands[upper].id.clone();
                let link = instance.links()[link].clone();
                return Err(if slot < end(lower) {
                    Violation::Overlap { first, second, link, slot }
                } else {
                    Violation::GuardBand { first, second, link, slot }
                });
            }
        }
    }
    Ok((0..demands.len()).map(end).max().unwrap_or(0))
}

/// Checks each demand against its pin, its window, the band and the occupied slots.
fn check_each_alone(instance: &Instance, starts: &[u64]) -> Result<(), Violation> {
    let demands = instance.demands();
    let conditions = instance.conditions();
    for (demand, &start) in demands.iter().zip(starts) {
        if let Some(pin) = demand.start.filter(|&pin| pin != start) {
            return Err(Violation::Unpinned { demand: demand.id.clone(), start, pin });
        }
        let end = start + demand.slots;
        if let Some(window) = demand.within.filter(|window| !window.holds(start, demand.slots)) {
            return Err(Violation::OutsideWindow {
                demand: demand.id.clone(),
                slots: start..=end - 1,
                window: window.start..=window.end() - 1,
            });
        }
        if let Some(band) = conditions.band.filter(|&band| end > band) {
            return Err(Violation::BeyondBand { demand: demand.id.clone(), end, band });
        }
    }
    if conditions.occupied.is_empty() {
        return Ok(());
    }
    for (link, mut ranges) in instance.occupied_by_link().into_iter().enumerate() {
        ranges.sort_unstable_by_key(|range| range.start);
        let mut users = instance.users()[link].clone();
        users.sort_by_key(|&d| starts[d]);
        // A range that ends under one demand ends under each later one too.
        let mut ranges = ranges.into_iter().peekable();
        for d in users {
            while ranges.next_if(|range| range.end <= starts[d]).is_some() {}
            if let Some(range) = ranges.peek().filter(|range| range.start < starts[d] + demands[d].slots) {
                let demand = demands[d].id.clone();
                let link = instance.links()[link].clone();
                return Err(Violation::Occupied { demand, link, slot: starts[d].max(range.start) });
            }
        }
    }
    Ok(())
}

impl Violation {
    /// That `bound` is above the `cost` of a valid allocation of `instance`.
    pub fn bound_above(instance: &Instance, bound: u64, cost: u64) -> Self {
        match instance.objective() {
            Objective::Makespan => Self::BoundAboveMakespan { bound, makespan: cost },
            _ => Self::BoundAboveCost { bound, cost },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Draws, assert_mentions, drawn, fixed, instance, with};
    use serde_json::json;

    /// Whether the starts of fixed routes are valid, slot by slot.
    fn is_valid(instance: &Instance, starts: &[u64]) -> bool {
        let conditions = instance.conditions();
        let mut taken = std::collections::HashSet::new();
        instance.demands().iter().zip(starts).all(|(demand, &start)| {
            let end = start + demand.slots;
            let is_clear = |range: &crate::Occupied| {
                !demand.links.contains(&range.link)
                    || (range.start..range.end()).all(|slot| !(start..end).contains(&slot))
            };
            let with_guard = start..end + conditions.guard_slots;
            demand.start.is_none_or(|pin| pin == start)
                && demand.within.is_none_or(|window| window.start <= start && end <= window.start + window.slots)
                && conditions.band.is_none_or(|band| end <= band)
                && conditions.occupied.iter().all(is_clear)
                && demand.links.iter().all(|link| with_guard.clone().all(|slot| taken.insert((link, slot))))
        })
    }

    #[test]
    fn it_accepts_exactly_the_starts_that_are_valid_slot_by_slot() {
        let mut verdicts = [0; 2];
        for (seed, instance) in (0..400).map(|seed| (seed, drawn(seed))).filter(|(_, instance)| !instance.has_choices())
        {
            let draws = &mut Draws(seed);
            for _ in 0..60 {
                let starts: Vec<u64> = instance.demands().iter().map(|_| draws.below(7)).collect();
                let checked = check_solution(&instance, &[], &starts);
                assert_eq!(checked.is_ok(), is_valid(&instance, &starts), "{seed} {starts:?}");
                verdicts[usize::from(checked.is_ok())] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
    }

    #[test]
    fn a_pin_holds_beside_a_choice_of_routes_too() {
        let demands = json!([{"slots": 1, "links": ["x"], "start": 3}, {"routes": [{"slots": 1, "links": ["y"]}]}]);
        let instance = instance(json!({"demands": demands}));
        let check = |start| check_solution(&instance, &[Choice::Fixed, Choice::Route(0)], &[start, 0]);
        assert_eq!(check(3).unwrap().makespan, 4);
        assert_mentions(check(0).unwrap_err(), "pinned at 3");
    }

    #[test]
    fn a_violation_says_what_is_wrong_and_where() {
        let keys = json!({"band": 9, "guard_slots": 1, "occupied": [{"link": "y", "start": 6, "slots": 2}]});
        let instance = instance(with(fixed(&[(3, "x"), (2, "xy")]), keys));
        assert_eq!(check_solution(&instance, &[], &[0, 4]), Ok(Figures { makespan: 6, cost: 6 }));
        for (starts, cause) in [
            (&[0, 2][..], "both use slot 2 on link \"x\""),
            (&[0, 3], "starts at slot 3, inside the guard band"),
            (&[0, 5], "uses slot 6 on link \"y\", which is occupied"),
            (&[7, 0], "beyond the band: it needs 10 slots"),
            (&[u64::MAX / 2 + 1, 0], "which is no slot"),
            (&[0], "1 starts for 2 demands"),
        ] {
            assert_mentions(check_solution(&instance, &[], starts).unwrap_err(), cause);
        }
    }
}
