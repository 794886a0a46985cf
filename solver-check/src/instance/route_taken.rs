//! The route that an entry of an allocation stands for.

use super::{Choice, Demand, Mode, Route, Topology};
use crate::Name;
use std::collections::{HashMap, HashSet};

/// The route that `choice` gives `demand`, or else what is wrong with the choice.
pub(crate) fn route_taken(
    demand: &Demand,
    choice: Option<&Choice>,
    paths: Option<&PathChecker>,
) -> Result<Route, String> {
    if !demand.links.is_empty() {
        return Ok(Route {
            km: demand.km,
            within: demand.within,
            cost: demand.cost,
            ..Route::new(demand.slots, demand.links.clone())
        });
    }
    match (choice, paths) {
        (Some(choice @ (Choice::Path(path) | Choice::PathInMode(path, _))), Some(paths)) if demand.is_free() => {
            let metres = paths.length(demand, path)?;
            let Mode { slots, within, cost, .. } = mode_taken(demand, choice, metres)?;
            Ok(Route { km: Some(metres as f64 / 1000.0), within, cost, ..Route::new(slots, path.clone()) })
        }
        _ if demand.is_free() => {
            Err("it is free, so its entry needs \"links\": a list of link ids, from its source on".into())
        }
        (Some(&Choice::Route(index)), _) if index < demand.routes.len() => Ok(demand.routes[index].clone()),
        _ => Err(format!("its entry needs \"route\": a whole number from 0 to {}", demand.routes.len() - 1)),
    }
}

fn mode_taken(demand: &Demand, choice: &Choice, metres: u64) -> Result<Mode, String> {
    let km = metres as f64 / 1000.0;
    match (choice, demand.chooses_mode()) {
        (&Choice::PathInMode(_, index), true) if index < demand.modes.len() => Some(demand.modes[index])
            .filter(|mode| mode.reaches(metres))
            .ok_or_else(|| format!("its path of {km} km is beyond the reach of mode {index}")),
        (_, true) => Err(format!("its entry needs \"mode\": a whole number from 0 to {}", demand.modes.len() - 1)),
        (Choice::PathInMode(..), false) => {
            Err("it has no \"mode\" to choose: it takes the narrowest that reaches".into())
        }
        (_, false) => {
            let narrowest = demand.modes_over(metres).next().map(|(_, mode)| mode);
            narrowest.ok_or_else(|| format!("its path of {km} km is beyond each reach"))
        }
    }
}

pub(crate) struct PathChecker<'a> {
    topology: &'a Topology,
    position_of: HashMap<&'a Name, usize>,
}

impl<'a> PathChecker<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        Self { topology, position_of: topology.links.iter().map(|[id, ..]| id).zip(0..).collect() }
    }

    /// The metres of `path`, if it leads from the demand's source to its target.
    fn length(&self, demand: &Demand, path: &[Name]) -> Result<u64, String> {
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
        Ok(length)
    }
}
