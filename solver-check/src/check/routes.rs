//! Checks the routes that an allocation chooses.

use crate::numbers::metres;
use crate::{Choice, Conditions, Demand, Instance, Name, Objective, Route, Topology, Violation};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

/// The demands that an allocation serves, each fixed to the route that it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Served<'a> {
    /// Those demands, in input order, in the same band and with the same slots occupied.
    pub instance: Cow<'a, Instance>,
    /// For each of them, its index in the whole instance.
    pub demands: Vec<usize>,
    /// What the routes and the blocked demands cost. It is 0 under the objective `makespan`.
    pub cost: u64,
}

impl<'a> Served<'a> {
    /// Checks one choice for each demand, in input order, and fixes those routes. An instance without choices needs none.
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
            if !instance.has_choices() {
                cost += instance.candidate_cost(d, 0);
                continue;
            }
            let route = route_taken(demand, choices.get(d), paths.as_ref());
            let route = route.map_err(|cause| Violation::BadRoute { demand: demand.id.clone(), cause })?;
            cost += objective.route_cost(route.slots, route.links.len() as u64, route.km.map_or(0, metres));
            fixed.push(Demand {
                start: demand.start,
                km: route.km,
                ..Demand::new(demand.id.clone(), route.slots, route.links)
            });
        }
        if !instance.has_choices() {
            return Ok(Self { instance: Cow::Borrowed(instance), demands, cost });
        }
        let &Conditions { guard_slots, band, ref occupied, .. } = instance.conditions();
        let conditions = Conditions {
            guard_slots,
            band,
            occupied: occupied.clone(),
            topology: None,
            objective: Objective::Makespan,
        };
        let routed = Instance::under(fixed, conditions).expect("checked routes are valid");
        Ok(Self { instance: Cow::Owned(routed), demands, cost })
    }
}

fn route_taken(demand: &Demand, choice: Option<&Choice>, paths: Option<&PathChecker>) -> Result<Route, String> {
    if !demand.links.is_empty() {
        return Ok(Route { km: demand.km, ..Route::new(demand.slots, demand.links.clone()) });
    }
    match (choice, paths) {
        (Some(Choice::Path(path)), Some(paths)) if demand.is_free() => paths.follow(demand, path),
        _ if demand.is_free() => {
            Err("it is free, so its entry needs \"links\": a list of link ids, from its source on".into())
        }
        (Some(&Choice::Route(index)), _) if index < demand.routes.len() => Ok(demand.routes[index].clone()),
        _ => Err(format!("its entry needs \"route\": a whole number from 0 to {}", demand.routes.len() - 1)),
    }
}

struct PathChecker<'a> {
    topology: &'a Topology,
    position_of: HashMap<&'a Name, usize>,
}

impl<'a> PathChecker<'a> {
    fn new(topology: &'a Topology) -> Self {
        Self { topology, position_of: topology.links.iter().map(|[id, ..]| id).zip(0..).collect() }
    }

    fn follow(&self, demand: &Demand, path: &[Name]) -> Result<Route, String> {
        let (Some(mut at), Some(target)) = (demand.source.as_ref(), demand.target.as_ref()) else {
            unreachable!("a free demand has both ends")
        };
        let mut used = HashSet::new();
        let mut length = 0;
        for id in path {
            let &position = self.position_of.get(id).ok_or_else(|| format!("the network has no link \"{id}\""))?;
            at = match &self.topology.links[position] {
                _ if !used.insert(id) => return Err(format!("it uses link \"{id}\" twice")),
                [_, from, to] if from == at => to,
                [_, from, to] if to == at && !self.topology.directed => from,
                _ => return Err(format!("link \"{id}\" does not lead on from node \"{at}\"")),
            };
            length += self.topology.metres_of(position).unwrap_or(0);
        }
        if at != target {
            return Err(format!("it ends at node \"{at}\", not at its target \"{target}\""));
        }
        let km = length as f64 / 1000.0;
        let slots = demand.slots_over(length).ok_or_else(|| format!("its path of {km} km is beyond each reach"))?;
        Ok(Route { km: Some(km), ..Route::new(slots, path.to_vec()) })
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
