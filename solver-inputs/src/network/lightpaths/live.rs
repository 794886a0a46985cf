//! The rows of a table as lightpaths that are up today, and may move.

use super::matcher::{Matcher, only_links};
use super::{DOUBTFUL_ENDS, Lightpath, Lightpaths};
use crate::network::Map;
use crate::network::today::Today;
use crate::network::traffic::{Live, Request, Traffic};
use crate::network::walks::Walks;
use crate::notes::{Notes, Stake, name_them};
use solver_check::internal::Result;
use solver_check::{Choice, Demand, Error, Instance, Now};
use std::collections::HashSet;

impl Lightpaths {
    /// The rows that are served, for [`Traffic::with_live`]. With `by_rate`, a row that has a bit rate gets its widths from
    /// the slot table. Also returns what was passed over, as lines for the user.
    pub fn live(&self, by_rate: bool) -> Result<(Live, Vec<String>)> {
        self.check_ids()?;
        let mut requests = Vec::new();
        for row in &self.rows {
            let Some(start) = row.start else { continue };
            let route = row.route.clone().ok_or_else(|| Error::input(&row.place, NO_ROUTE))?;
            let today = Today { route, start, slots: row.slots, place: row.place.clone() };
            requests.push(Request { today: Some(today), present: None, ..self.request(row, by_rate)? });
        }
        let mut notes = Notes::default();
        name_them(
            &mut notes,
            Stake::MayMatter,
            NOT_LIVE,
            self.rows.iter().filter(|row| row.start.is_none()).map(|row| row.place.clone()),
        );
        Ok((Live(Box::new(Traffic::new(requests, None, "the lightpaths' own"))), notes.lines()))
    }

    /// `instance`, in which each demand that has a row with its id is now where that row says. Each other row that is
    /// served becomes a demand that is fixed to its route. Also returns what was assumed, as lines for the user.
    pub fn live_in(&self, instance: Instance) -> Result<(Instance, Vec<String>)> {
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
        for (row, demand) in self.rows.iter().zip(self.demands_by_id(&instance)) {
            let fault = |cause: String| Error::input(&row.place, cause);
            match (demand, row.start) {
                (Some(d), None) => demands[d].now = None,
                (Some(d), Some(start)) => {
                    let choice = matcher
                        .choice(d, row)
                        .map_err(|cause| fault(format!("it has the id of a demand, but {cause}")))?;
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
        // Beside rows that are demands, the others may be of lightpaths that have left.
        let stake = if added.len() + left_out.len() < self.rows.len() { Stake::MayMatter } else { Stake::Harmless };
        name_them(
            &mut notes,
            stake,
            "these rows have the id of no demand, so each becomes one that keeps its route",
            added,
        );
        name_them(&mut notes, Stake::MayMatter, NOT_LIVE, left_out);
        Ok((instance.changed(|own, _| *own = demands)?, notes.lines()))
    }
}

const NO_ROUTE: &str = "a live lightpath needs its path or its links";
const NOT_LIVE: &str = "these rows are blocked, so they are no live lightpaths, and are left out";

fn fixed_to_its_route(row: &Lightpath, id: String, matcher: &Matcher) -> std::result::Result<Demand, String> {
    let hops = matcher.walks.hops(row.route.as_ref().ok_or(NO_ROUTE)?)?;
    let links = only_links(&hops.ok_or("the instance does not say where its links end, so the row needs its links")?)?;
    if let Some(link) =
        links.iter().find(|link| matcher.instance.topology().is_some() && !matcher.instance.links().contains(link))
    {
        return Err(format!("the network has no link \"{link}\""));
    }
    let slots = row.slots.filter(|&slots| slots > 0).ok_or("the number of slots is missing")?;
    let mut demand = Demand::new(id, slots, links);
    [demand.source, demand.target] = matcher.ends_in(row).map_or([None, None], |ends| ends.map(|end| Some(end.into())));
    demand.km = matcher.walks.km(&demand.links);
    demand.gbps = row.gbps;
    demand.value = row.value.unwrap_or(1);
    Ok(demand)
}
