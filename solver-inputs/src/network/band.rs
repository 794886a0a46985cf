//! Gives demands a band, occupied slots, values and an objective.

use super::occupancy::{Links, Occupancy};
use super::options::{RouteOptions, Valuation};
use super::{Map, Routed};
use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::internal::{Result, setting};
use solver_check::{Conditions, Demand, Error, Instance, Message, Name, Objective, message};

/// Sets the band, the objective and the values that `options` have, on an instance whose demands are routed already.
/// `occupancy` is added to its own occupied slots.
pub fn impose(instance: Instance, options: &RouteOptions, occupancy: Option<&Occupancy>) -> Result<Routed> {
    let map = Map::of(&instance);
    let mut notes = Notes::default();
    let mut outcome = Ok(());
    let mut names: Vec<Name> =
        instance.topology().iter().flat_map(|topology| &topology.links).map(|[id, ..]| id.clone()).collect();
    let known: std::collections::HashSet<Name> = names.iter().cloned().collect();
    names.extend(instance.links().iter().filter(|link| !known.contains(link)).cloned());
    let links = OwnLinks { names, map: map.as_ref() };
    let instance = instance.changed(|demands, conditions| {
        outcome = set_conditions(demands, conditions, options, occupancy.map(|taken| (taken, &links as _)), &mut notes);
    });
    outcome?;
    Ok(Routed::new(instance?, notes, map))
}

pub(super) fn set_conditions(
    demands: &mut [Demand],
    conditions: &mut Conditions,
    options: &RouteOptions,
    occupancy: Option<(&Occupancy, &dyn Links)>,
    notes: &mut Notes,
) -> Result<()> {
    conditions.band = options.band.or(conditions.band);
    conditions.objective = options.objective.unwrap_or(conditions.objective);
    let is_blocking = conditions.objective == Objective::Blocked;
    let is_of_moves = conditions.objective == Objective::Moves;
    if conditions.band == Some(0) {
        return Err(Error::Settings(message!("{} is 0, but a band has at least 1 slot", setting("band"))));
    } else if is_blocking && conditions.band.is_none() {
        return Err(Error::Settings(message!(
            "{} needs {}: in a band of any height, nothing is blocked",
            setting("objective").word("blocked"),
            setting("band")
        )));
    } else if options.value.is_some() && !is_blocking && !is_of_moves {
        return Err(Error::Settings(message!(
            "{} says what blocking or moving a demand costs, so it goes with {} or {}",
            setting("value"),
            setting("objective").word("blocked"),
            setting("objective").word("moves")
        )));
    } else if conditions.objective == Objective::Cost
        && !demands.is_empty()
        && demands.iter().all(|demand| demand.prices().next().is_none())
    {
        return Err(Error::Settings(message!(
            "{} needs prices, and no demand has one: give its rate, and a column cost in {}",
            setting("objective").word("cost"),
            setting("slot-table")
        )));
    }
    let live = demands.iter().filter(|demand| demand.now.is_some()).count();
    if is_of_moves && live == 0 {
        notes.warn(message!("no demand is live, so nothing can move (see {})", setting("live")));
    } else if is_of_moves && conditions.band.is_none() && demands.iter().all(|demand| demand.windows().next().is_none())
    {
        notes.warn(message!(
            "the band has no end, so each new demand fits above the live ones (see {})",
            setting("band")
        ));
    } else if !is_of_moves && live > 0 {
        notes.warn(message!(
            "where the {live} live demands are today counts only under {}",
            setting("objective").word("moves")
        ));
    }
    if let Some((occupancy, links)) = occupancy {
        let occupied = occupancy.resolve(links, conditions, notes)?;
        conditions.occupied.extend(occupied);
        let slots: u64 = conditions.occupied.iter().map(|range| range.slots).fold(0, u64::saturating_add);
        notes.push(format!("occupied: {} ranges of {slots} slots in all", conditions.occupied.len()));
    }
    options.value.map_or(Ok(()), |valuation| set_values(demands, valuation, notes))
}

fn set_values(demands: &mut [Demand], valuation: Valuation, notes: &mut Notes) -> Result<()> {
    let mut rounded = Vec::new();
    for demand in demands {
        demand.value = match (valuation, demand.gbps) {
            (Valuation::Count, _) => 1,
            (Valuation::Slots, _) => demand.widths().min().unwrap_or(1),
            (Valuation::Gbps, Some(gbps)) => {
                // 0.1 times 3,000 is 300, and not a little more.
                let whole = (gbps * (1.0 - 1e-12)).ceil().max(1.0);
                if whole - gbps > 1e-9 * whole {
                    rounded.push(quoted(demand.id.as_str()));
                }
                whole as u64
            }
            (Valuation::Gbps, None) => {
                let cause = message!(
                    "it has a width and no bit rate, so {} cannot weigh it; {} can",
                    setting("value").word("gbps"),
                    setting("value").word("slots")
                );
                let id = quoted(demand.id.as_str());
                return Err(if demand.now.is_some() {
                    Error::in_live(format!("lightpath {id}"), cause)
                } else {
                    Error::in_route(id, cause)
                });
            }
        };
    }
    name_them(notes, Stake::MayMatter, "values are whole, so the rates of these demands are rounded up", rounded);
    Ok(())
}

/// An instance's links: those of its topology first, in that order.
struct OwnLinks<'a> {
    names: Vec<Name>,
    map: Option<&'a Map>,
}

impl Links for OwnLinks<'_> {
    fn names(&self) -> &[Name] {
        &self.names
    }

    fn named(&self, name: &str) -> Vec<usize> {
        Vec::from_iter(self.names.iter().position(|own| own.as_str() == name))
    }

    fn between(&self, [a, b]: &[String; 2]) -> std::result::Result<Vec<usize>, Message> {
        let map = self.map.ok_or("the instance does not say where its links end: name the link by its id")?;
        let joins = |link: &&super::MapLink| {
            (link.source == *a && link.target == *b) || (!map.directed && link.source == *b && link.target == *a)
        };
        Ok(map.links.iter().filter(joins).flat_map(|link| self.named(&link.id)).collect())
    }
}
