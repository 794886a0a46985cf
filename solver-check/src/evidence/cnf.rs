//! An instance's formula, and its DIMACS file.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::formula::{Alternative, AnyPath, Formula, Item, MAX_CLAUSES, Question};
use super::pins::top_of_pins;
use super::route::ListedRoute;
use crate::error::Result;
use crate::{Error, Instance, Objective};
use std::fmt;

/// A formula that is satisfiable exactly when an instance fits a capacity, or a cost. It displays as DIMACS.
pub struct Cnf {
    formula: Formula,
    capacity: u64,
    cost: Option<u64>,
}

impl Cnf {
    /// Asks whether some allocation is within `capacity` slots. Fails if the formula would be too large, before it is built.
    pub fn new(instance: &Instance, capacity: u64) -> Result<Self> {
        Self::build(instance, capacity, None, &Allowance::default()).map_err(|_| formula_too_large())
    }

    /// Asks whether some allocation costs at most `cost`, whatever the objective is.
    pub fn within_cost(instance: &Instance, cost: u64) -> Result<Self> {
        Self::of_cost(instance, cost, &Allowance::default()).map_err(|_| formula_too_large())
    }

    #[doc(hidden)]
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub(crate) fn of_cost(instance: &Instance, cost: u64, allowance: &Allowance) -> Checked<Self> {
        match instance.objective() {
            Objective::Makespan => Self::build(instance, cost, None, allowance),
            _ => {
                let cost = Some(cost).filter(|&cost| cost < instance.ceiling());
                Self::build(instance, instance.slots_enough(), cost, allowance)
            }
        }
    }

    pub(crate) fn build(instance: &Instance, capacity: u64, cost: Option<u64>, allowance: &Allowance) -> Checked<Self> {
        // Windows can clash at any capacity, even in a band without end. More slots than the room then change nothing.
        let capacity = if instance.has_windows() { capacity.min(instance.slots_enough()) } else { capacity };

        let capacity = capacity.min(instance.conditions().band.unwrap_or(u64::MAX));
        let demands = instance.demands();
        let mut case = Case::whole(instance, Some(capacity));
        // The variables of a path know one size, no window and no cost, so any other free demand lists its paths.
        let objective = instance.objective();
        let needs_list = |&d: &usize| {
            let demand = &demands[d];
            let has_cost = objective.charges_links() || demand.flat_cost(objective, demand.cost) > 0;
            !demand.modes.is_empty() || demand.within.is_some() || (cost.is_some() && has_cost)
        };
        case.list_paths(&Vec::from_iter((0..demands.len()).filter(needs_list)), allowance)?;

        let (pinned, others): (Vec<usize>, Vec<usize>) = (0..demands.len()).partition(|&d| demands[d].start.is_some());
        let item = |d: usize| {
            let mut routes = Vec::new();
            for &&ListedRoute { size, span, cost, ref links, .. } in case.candidates(d, allowance)?.iter(allowance)? {
                routes.push(Alternative { size, span, cost, links: links.iter(allowance)?.copied().collect() });
            }
            let paths =
                case.free_ends(d, allowance)?.map(|ends| AnyPath { size: case.units.size(demands[d].slots), ends });
            Ok(Item { routes, paths })
        };
        let pins_fit = pinned.is_empty() || top_of_pins(instance, &pinned)?.is_some_and(|top| top <= capacity);
        let cost_of_pins: u64 = pinned.iter().map(|&d| instance.candidate_cost(d, 0)).sum();
        let question = Question {
            // A demand with no route at all makes the formula false.
            items: if pins_fit { others.into_iter().map(item).collect::<Checked<_>>()? } else { vec![Item::default()] },
            exits: instance.exits(),
            closed: case.band.closed.clone(),
            height: case.height,
            cost: cost.map(|cost| (cost / case.units.cost) as i64 - (cost_of_pins / case.units.cost) as i64),
        };
        let formula = Formula::new(question, MAX_CLAUSES, allowance);
        // The time may be what has run out.
        allowance.spend(0)?;
        Ok(Self { formula: formula.ok_or_else(|| Unconfirmed::beyond_limit(formula_too_large()))?, capacity, cost })
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut count = 0;
        self.formula.clauses(|_| {
            count += 1;
            Some(())
        });
        let cost = self.cost.map_or(String::new(), |cost| format!(" at a cost of at most {cost}"));
        writeln!(f, "c Slotproof: satisfiable exactly when the demands fit {} slots{cost}", self.capacity)?;
        writeln!(f, "p cnf {} {count}", self.formula.variable_count)?;
        let line = |clause: &[i32]| {
            clause.iter().try_for_each(|literal| write!(f, "{literal} ")).and_then(|()| writeln!(f, "0")).ok()
        };
        self.formula.clauses(line).ok_or(fmt::Error)
    }
}

/// The error for a formula that would have more than [`MAX_CLAUSES`].
pub fn formula_too_large() -> Error {
    Error::TooLarge(format!(
        "the instance is too large for clause learning: its formula would exceed the limit of {MAX_CLAUSES} clauses"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MAX_SLOTS;
    use crate::testing::{assert_mentions, drawn, fixed, instance, least_cost, refutation, with};
    use serde_json::json;

    #[test]
    fn the_formula_can_hold_exactly_when_some_allocation_is_within_the_cost() {
        let mut verdicts = [0; 2];
        for seed in 0..500 {
            let instance = drawn(seed);
            let least = least_cost(&instance);
            let edge = least.unwrap_or(instance.ceiling());
            for cost in [edge.saturating_sub(1), edge] {
                let can_hold = refutation(&Cnf::within_cost(&instance, cost).unwrap()).is_none();
                assert_eq!(can_hold, least.is_some_and(|least| least <= cost), "{seed} {cost}");
                verdicts[usize::from(can_hold)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
    }

    /// Stored proofs name clauses by their numbers, so these may never change.
    #[test]
    fn the_clauses_keep_their_order() {
        let listed = json!({"routes": [{"slots": 1, "links": ["x"]}, {"slots": 2, "links": ["y"]}]});
        let file = json!({"band": 3, "objective": "slot-links", "occupied": [{"link": "y", "start": 0, "slots": 1}],
        "demands": [{"slots": 2, "links": ["x"]}, listed]});
        let clauses = |cnf: Cnf| Vec::from_iter(cnf.to_string().lines().skip(1)).join(", ");
        assert_eq!(
            clauses(Cnf::within_cost(&instance(file), 3).unwrap()),
            "p cnf 10 15, -3 2 0, 5 6 0, -5 7 0, -6 4 0, -6 8 0, -7 9 10 0, -9 3 0, -9 -1 0, -10 1 0, -10 -2 0, \
             -10 -4 0, -4 -3 0, -8 2 0, -8 -4 2 0, -6 0"
        );
        // In units of 3 slots, this range closes no start, and so it gets no clause.
        let guarded = json!({"guard_slots": 2, "occupied": [{"link": "x", "start": 1, "slots": 2}]});
        assert_eq!(clauses(Cnf::new(&instance(with(fixed(&[(1, "x")]), guarded)), 4).unwrap()), "p cnf 1 0");
        let twins = instance(fixed(&[(1, "x"), (1, "x"), (2, "x")]));
        assert_eq!(
            clauses(Cnf::new(&twins, 4).unwrap()),
            "p cnf 10 22, -2 1 0, -3 2 0, -5 4 0, -6 5 0, -8 7 0, 4 0, -1 5 0, -2 6 0, -3 0, -9 7 0, -9 -1 8 0, \
             -9 -2 0, 9 2 0, 9 -7 3 0, 9 -8 0, -10 7 0, -10 -4 8 0, -10 -5 0, 10 5 0, 10 -7 6 0, 10 -8 0, -8 0"
        );
    }

    #[test]
    fn a_formula_that_would_be_too_large_is_not_built() {
        let wide = instance(with(fixed(&[(1, "x"), (2, "x")]), json!({"band": MAX_SLOTS})));
        assert_mentions(Cnf::new(&wide, MAX_SLOTS).err().unwrap(), "too large");
    }
}
