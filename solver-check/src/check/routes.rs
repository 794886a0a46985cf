//! Checks the routes that an allocation chooses.

use crate::instance::{PathChecker, route_taken};
use crate::numbers::metres;
use crate::{Choice, Demand, Instance, Objective, Violation};
use std::borrow::Cow;

/// The demands that an allocation serves, each fixed to the route that it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Served<'a> {
    /// Those demands, in input order, in the same band and with the same slots occupied.
    pub instance: Cow<'a, Instance>,
    /// For each of them, its index in the whole instance.
    pub demands: Vec<usize>,
    /// What the routes and the blocked demands cost. It is 0 under `makespan` and `moves`, where the starts decide.
    pub cost: u64,
}

impl<'a> Served<'a> {
    /// Checks one choice for each demand, in input order, and fixes each served demand to its chosen route. `choices`
    /// may be empty if the instance has no choices.
    pub fn of(instance: &'a Instance, choices: &[Choice]) -> Result<Self, Violation> {
        let objective = instance.objective();
        let paths = instance.topology().map(PathChecker::new);
        let mut fixed = Vec::new();
        let mut demands = Vec::with_capacity(instance.demands().len());
        let mut cost = 0;
        for (d, demand) in instance.demands().iter().enumerate() {
            if choices.get(d) == Some(&Choice::Blocked) {
                if !instance.may_block(d) {
                    return Err(Violation::Blocked(demand.id.clone()));
                }
                cost += demand.value;
                continue;
            }
            demands.push(d);
            let cost_of = |slots, links: usize, km: Option<f64>, price| match objective {
                Objective::Moves => 0,
                _ => {
                    objective.route_cost(slots, links as u64, km.map_or(0, metres)) + demand.flat_cost(objective, price)
                }
            };
            if !instance.has_choices() {
                cost += cost_of(demand.slots, demand.links.len(), demand.km, demand.cost);
                continue;
            }
            let route = route_taken(demand, choices.get(d), paths.as_ref());
            let route = route.map_err(|cause| Violation::BadRoute { demand: demand.id.clone(), cause })?;
            cost += cost_of(route.slots, route.links.len(), route.km, route.cost);
            fixed.push(Demand {
                start: demand.start,
                km: route.km,
                within: route.within,
                ..Demand::new(demand.id.clone(), route.slots, route.links)
            });
        }
        if !instance.has_choices() {
            return Ok(Self { instance: Cow::Borrowed(instance), demands, cost });
        }
        let routed = Instance::under(fixed, instance.conditions().of_band_alone()).expect("checked routes are valid");
        Ok(Self { instance: Cow::Owned(routed), demands, cost })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mentions, instance, triangle, with};
    use serde_json::{Value, json};

    fn path(links: &str) -> Choice {
        Choice::Path(links.chars().map(|link| link.to_string().into()).collect())
    }

    fn one_of_each_kind(keys: Value) -> Instance {
        let demands = json!([
            {"slots": 2, "links": ["x"], "km": 1.5, "required": true},
            {"routes": [{"slots": 1, "links": ["z"], "km": 7}, {"slots": 3, "links": ["x", "y"], "km": 2}], "value": 5},
            {"source": "A", "target": "C", "value": 7, "modes": [{"slots": 4, "reach_km": 400}, {"slots": 3, "reach_km": 300}]},
        ]);
        instance(with(json!({"band": 20, "network": triangle(), "demands": demands}), keys))
    }

    #[test]
    fn each_objective_has_its_cost() {
        for (objective, cost) in [("makespan", 0), ("blocked", 0), ("hops", 5), ("slot-links", 14), ("length", 303_500)]
        {
            let instance = one_of_each_kind(json!({"objective": objective}));
            assert_eq!(Served::of(&instance, &[Choice::Fixed, Choice::Route(1), path("xy")]).unwrap().cost, cost);
        }
        let all_fixed = instance(
            json!({"objective": "hops", "demands": [{"slots": 1, "links": ["x", "y"]}, {"slots": 1, "links": ["x"]}]}),
        );
        assert_eq!(Served::of(&all_fixed, &[]).unwrap().cost, 3);
    }

    #[test]
    fn only_a_demand_that_may_be_blocked_is_and_it_costs_its_value() {
        let instance = one_of_each_kind(json!({"objective": "blocked"}));
        let served = Served::of(&instance, &[Choice::Fixed, Choice::Blocked, Choice::Blocked]).unwrap();
        assert_eq!((served.demands, served.cost), (vec![0], 12));
        assert_mentions(
            Served::of(&instance, &[Choice::Blocked, Choice::Route(0), path("z")]).unwrap_err(),
            "must be served",
        );
        let by_hops = one_of_each_kind(json!({"objective": "hops"}));
        assert_mentions(
            Served::of(&by_hops, &[Choice::Fixed, Choice::Blocked, path("z")]).unwrap_err(),
            "must be served",
        );
    }

    #[test]
    fn a_path_takes_the_narrowest_mode_that_reaches() {
        let instance = one_of_each_kind(json!({}));
        let width = |links| {
            Served::of(&instance, &[Choice::Fixed, Choice::Route(0), path(links)]).unwrap().instance.demands()[2].slots
        };
        assert_eq!(["xy", "z"].map(width), [3, 4]);
    }

    #[test]
    fn a_wrong_route_or_path_is_refused() {
        let instance = one_of_each_kind(json!({}));
        for (listed, free, cause) in [
            (Choice::Route(2), path("z"), "from 0 to 1"),
            (path("z"), path("z"), "needs \"route\""),
            (Choice::Route(0), Choice::Route(0), "needs \"links\""),
            (Choice::Route(0), path("x"), "ends at node \"B\""),
            (Choice::Route(0), path("y"), "does not lead on from node \"A\""),
            (Choice::Route(0), path("xxz"), "twice"),
            (Choice::Route(0), path("q"), "no link \"q\""),
        ] {
            assert_mentions(Served::of(&instance, &[Choice::Fixed, listed, free]).unwrap_err(), cause);
        }
    }

    #[test]
    fn a_path_keeps_to_the_direction_of_its_links_and_to_its_reach() {
        let follow = |directed: bool, reach: u64| {
            let demand = json!({"source": "A", "target": "B", "modes": [{"slots": 1, "reach_km": reach}]});
            let instance =
                instance(json!({"network": with(triangle(), json!({"directed": directed})), "demands": [demand]}));
            Served::of(&instance, &[path("zy")]).map(|served| served.demands)
        };
        assert_eq!(follow(false, 600), Ok(vec![0]));
        assert_mentions(follow(false, 599).unwrap_err(), "beyond each reach");
        assert_mentions(follow(true, 600).unwrap_err(), "does not lead on");
    }
}
