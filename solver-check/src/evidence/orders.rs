//! Refutes a capacity for a few demands by trying each order of them. Unlike a formula, that does not grow with widths.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::metered::Metered;
use super::route::ListedRoute;
use crate::Instance;

/// The most demands that are not pinned. Each is one level of recursion.
const MAX_DEMANDS: usize = 16;

/// A demand that is yet to be placed.
#[derive(Clone)]
struct Waiting<'a, 'c> {
    route: &'a ListedRoute<'c>,
    /// The top of the placed demands that share a link with it.
    floor: u64,
}

/// Whether some allocation of `part`, whose routes are all fixed, is within `capacity`. Pins only close their slots.
///
/// Take an allocation in which no demand can be lowered, and go through it by start. Each demand then lies at its lowest
/// open start above the earlier ones that it shares a link with. So some order finds that allocation, with no start
/// under the one before it.
pub(super) fn some_order_fits(part: &Instance, capacity: u64, allowance: &Allowance) -> Checked<bool> {
    let case = Case::whole(part, Some(capacity));
    let mut waiting = Metered::default();
    for d in (0..part.demands().len()).filter(|&d| part.demands()[d].start.is_none()) {
        for route in case.candidates(d, allowance)?.iter(allowance)? {
            waiting.push(Waiting { route, floor: 0 });
        }
    }
    if waiting.len() > MAX_DEMANDS {
        return Err(Unconfirmed::beyond_limit(format!("it asks for the orders of more than {MAX_DEMANDS} demands")));
    }
    Orders { case: &case, resting_places: case.band.resting_places([]), allowance }.can_place(&waiting, 0)
}

struct Orders<'a, 'c> {
    case: &'a Case<'c>,
    resting_places: Metered<'a, u64>,
    allowance: &'a Allowance,
}

impl Orders<'_, '_> {
    fn can_place(&self, waiting: &Metered<Waiting>, last_start: u64) -> Checked<bool> {
        let allowance = self.allowance;
        let mut starts = Vec::new();
        for demand in waiting.iter(allowance)? {
            // Floors only rise, so a demand that has no start now will never have one.
            let Some(start) = self.lowest_start(demand)? else { return Ok(false) };
            starts.push(start);
        }
        for (position, (next, start)) in waiting.iter(allowance)?.zip(starts).enumerate() {
            if start < last_start {
                continue;
            }
            let mut rest = Metered::default();
            for (_, other) in waiting.iter(allowance)?.enumerate().filter(|&(at, _)| at != position) {
                let meets = other.route.links.any(allowance, |link| next.route.links.contains(link, allowance))?;
                let floor = if meets { other.floor.max(start + next.route.size) } else { other.floor };
                rest.push(Waiting { floor, ..*other });
            }
            if self.can_place(&rest, start)? {
                return Ok(true);
            }
        }
        Ok(waiting.is_empty())
    }

    fn lowest_start(&self, &Waiting { route, floor }: &Waiting) -> Checked<Option<u64>> {
        self.case.band.lowest_start(route, floor, self.case.height, &self.resting_places, self.allowance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Objective;
    use crate::evidence::check_pins;
    use crate::testing::{drawn, fixed, instance, least_cost};

    #[test]
    fn some_order_fits_the_optimum_and_none_fits_a_slot_less() {
        let mut tried = 0;
        for (seed, instance) in (0..3_000).map(|seed| (seed, drawn(seed))) {
            let top_of_pins = check_pins(&instance, instance.demands().iter());
            if instance.has_choices() || top_of_pins.is_err() || instance.objective() != Objective::Makespan {
                continue;
            }
            let least = least_cost(&instance);
            let fits = |capacity| some_order_fits(&instance, capacity, &Allowance::default()).unwrap();
            assert!(least.is_none_or(fits), "{seed}");
            // The pins only close their slots, so they may lie above the capacity.
            let is_set_by_a_pin = least.is_some() && least == top_of_pins.ok();
            assert!(is_set_by_a_pin || !fits(least.map_or(instance.ceiling(), |least| least - 1)), "{seed}");
            tried += 1;
        }
        assert!(tried > 200, "{tried}");
    }

    #[test]
    fn too_many_demands_leave_the_orders_undecided() {
        let fits = |count| some_order_fits(&instance(fixed(&vec![(1, "x"); count])), 99, &Allowance::default());
        assert!(fits(MAX_DEMANDS).unwrap());
        assert!(matches!(fits(MAX_DEMANDS + 1), Err(Unconfirmed::Undecided(_))));
    }
}
