//! The rows of a table as lightpaths that are up today, and may move.

use super::matcher::{Matcher, only_links};
use super::{DOUBTFUL_ENDS, Lightpath, Lightpaths};
use crate::network::Map;
use crate::network::today::{TAKEN_AS_LIVE, Today};
use crate::network::traffic::{Live, Request, Traffic};
use crate::network::walks::Walks;
use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::internal::Result;
use solver_check::{Choice, Demand, Error, Instance, Message, Now};
use std::collections::HashSet;

impl Lightpaths {
    /// The rows that are served, for [`Traffic::with_live`]. With `by_rate`, a row that has a bit rate gets its widths from
    /// the slot table. Also returns what was passed over, as lines for the user.
    pub fn live(&self, by_rate: bool) -> Result<(Live, Vec<Message>)> {
        self.check_ids()?;
        let mut requests = Vec::new();
        for row in &self.rows {
            let Some(start) = row.start else { continue };
            let route = row.route.clone().ok_or_else(|| Error::input(&row.place, NO_ROUTE))?;
            let today = Today { route, start, slots: row.slots, place: row.place.clone() };
            requests.push(Request { today: Some(today), row_route: None, ..self.request(row, by_rate)? });
        }
        let mut notes = Notes::default();
        name_them(
            &mut notes,
            Stake::MayMatter,
            NOT_LIVE,
            self.rows.iter().filter(|row| row.start.is_none()).map(|row| row.place.clone()),
        );
        Ok((Live(Box::new(Traffic::new(requests, None, "the lightpaths' own"))), notes.0))
    }

    /// `instance`, in which each demand that has a row with its id is now where that row says. Each other row that is
    /// served becomes a demand that is fixed to its route. A demand without a row stays as it is. Also returns what was
    /// assumed, as lines for the user.
    pub fn live_in(&self, instance: Instance) -> Result<(Instance, Vec<Message>)> {
        self.check_ids()?;
        let map = Map::of(&instance);
        let matcher = Matcher { instance: &instance, walks: Walks::new(map.as_ref()), excess: 0 };
        let mut demands = instance.demands().to_vec();
        let mut ids: HashSet<String> = demands
            .iter()
            .map(|demand| demand.id.to_string())
            .chain(self.rows.iter().filter_map(|row| row.id.clone()))
            .collect();
        let mut added = Vec::new();
        let mut left_out = Vec::new();
        let mut newly_live = Vec::new();
        let mut has_row = vec![false; demands.len()];
        for (row, demand) in self.rows.iter().zip(self.demands_by_id(&instance)) {
            let fault = |cause: String| Error::input(&row.place, cause);
            let value = row.value()?;
            if let Some(d) = demand {
                has_row[d] = true;
                demands[d].value = value_of(&demands[d], value).map_err(fault)?;
            }
            match (demand, row.start) {
                (Some(d), None) => demands[d].now = None,
                (Some(d), Some(start)) => {
                    let choice = matcher
                        .choice(d, row)
                        .map_err(|cause| fault(format!("it has the id of a demand, which it does not fit: {cause}")))?;
                    if demands[d].now.is_none() {
                        newly_live.push(quoted(demands[d].id.as_str()));
                    }
                    match demands[d].start {
                        None => demands[d].now = Some(Now::new(choice, start)),
                        Some(pin) if pin == start => {}
                        Some(pin) => {
                            return Err(fault(format!("it starts at {start}, but its demand is pinned at {pin}")));
                        }
                    }
                }
                (None, None) => left_out.push(row.place.clone()),
                (None, Some(_)) if self.has_doubtful_ends => return Err(fault(DOUBTFUL_ENDS.into())),
                (None, Some(start)) => {
                    let id = row.id.clone().or_else(|| {
                        (demands.len()..).map(|number| format!("d{number}")).find(|id| ids.insert(id.clone()))
                    });
                    let mut demand = fixed_to_its_route(row, id.unwrap_or_default(), &matcher).map_err(fault)?;
                    demand.now = Some(Now::new(Choice::Fixed, start));
                    demands.push(demand);
                    added.push(row.place.clone());
                }
            }
        }
        let mut notes = Notes::default();
        // Beside rows that are no demands, an id may be a demand's by chance.
        let stake_of_ids = if added.is_empty() { Stake::Harmless } else { Stake::MayMatter };
        // Beside rows that are demands, the others may be of lightpaths that have left.
        let stake = if added.len() + left_out.len() < self.rows.len() { Stake::MayMatter } else { Stake::Harmless };
        name_them(
            &mut notes,
            stake,
            "these rows have the id of no demand, so each becomes one that keeps its route",
            added,
        );
        name_them(&mut notes, stake_of_ids, TAKEN_AS_LIVE, newly_live);
        name_them(&mut notes, Stake::MayMatter, NOT_LIVE, left_out);
        let rowless =
            instance.demands().iter().zip(has_row).filter(|(demand, has_row)| demand.now.is_some() && !has_row);
        name_them(
            &mut notes,
            Stake::MayMatter,
            "these demands have no row, and stay live where the instance has them",
            rowless.map(|(demand, _)| quoted(demand.id.as_str())),
        );
        Ok((instance.changed(|own, _| *own = demands)?, notes.0))
    }
}

const NO_ROUTE: &str = "a live lightpath needs its path or its links";
const NOT_LIVE: &str = "these rows are blocked, so they are no live lightpaths, and are left out";

/// A row's value counts, unless its demand has another of its own.
fn value_of(demand: &Demand, stated: Option<u64>) -> std::result::Result<u64, String> {
    match stated {
        Some(value) if demand.value != 1 && demand.value != value => {
            Err(format!("its value is {value}, but that of its demand is {}", demand.value))
        }
        _ => Ok(stated.unwrap_or(demand.value)),
    }
}

fn fixed_to_its_route(row: &Lightpath, id: String, matcher: &Matcher) -> std::result::Result<Demand, String> {
    let hops = matcher.walks.hops(row.route.as_ref().ok_or(NO_ROUTE)?)?;
    let links = only_links(&hops.ok_or("the instance does not say where its links end, so the row needs its links")?)?;
    if let Some(link) =
        links.iter().find(|link| matcher.instance.topology().is_some() && !matcher.instance.links().contains(link))
    {
        return Err(format!("the network has no link \"{link}\""));
    }
    let slots = row.slots.filter(|&slots| slots > 0).ok_or("the row needs a width of at least 1 slot")?;
    let mut demand = Demand::new(id, slots, links);
    [demand.source, demand.target] = matcher.ends_in(row).map_or([None, None], |ends| ends.map(|end| Some(end.into())));
    demand.km = matcher.walks.km(&demand.links);
    demand.gbps = row.gbps;
    demand.value = row.value.unwrap_or(1);
    Ok(demand)
}
