//! Lightpaths as a table states them, and what they claim of an instance.

mod live;
mod matcher;
mod row;

use super::Map;
use super::given_route::GivenRoute;
use super::ids::Ids;
use super::traffic::{Request, Size, Traffic};
use super::walks::Walks;
use crate::notes::{Notes, Stake, name_them, quoted};
use matcher::Matcher;
pub(crate) use row::Lightpath;
use solver_check::internal::{Result, Stated, StatedRow, setting};
use solver_check::{Choice, Claim, Error, Instance, Message, Name, Objective, message};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// The rows of a lightpath table.
#[derive(Clone, Debug)]
pub struct Lightpaths {
    pub(crate) rows: Vec<Lightpath>,
    /// Whether each width may be one less, since its table does not show that its ends are last slots.
    pub(crate) has_doubtful_ends: bool,
}

pub(crate) const DOUBTFUL_ENDS: &str = "the table does not show whether an end is the last slot or the first one above it: \
    name the column last_slot if it is the last, or else give the slots";

impl Lightpaths {
    /// Makes a demand of each row. Where routes are fixed, the demand keeps the route of its row, and otherwise it may
    /// take other routes too. With `by_rate`, a row that has a bit rate gets its widths from the slot table.
    pub fn traffic(&self, by_rate: bool) -> Result<Traffic> {
        if self.rows.is_empty() {
            return Err(Error::at_line(1, "the table has no rows, so it states no demands"));
        }
        self.check_ids()?;
        let requests = self.rows.iter().map(|row| self.request(row, by_rate)).collect::<Result<_>>()?;
        let mut traffic = Traffic::new(requests, None, "the lightpaths' slots, or else their rates in Gb/s");
        let unrouted =
            self.rows.iter().filter(|row| row.start.is_some() && row.route.is_none()).map(|row| row.place.clone());
        name_them(
            &mut traffic.doubts,
            Stake::MayMatter,
            "these rows have no path and no links, so we guess their routes",
            unrouted,
        );
        Ok(traffic)
    }

    fn check_ids(&self) -> Result<()> {
        let mut first_of = HashMap::new();
        for row in &self.rows {
            if let Some(first) = row.id.as_ref().and_then(|id| first_of.insert(id, &row.place)) {
                let cause = format!("the id is repeated: {first} has it too; if that column holds no ids, rename it");
                return Err(Error::input(&row.place, cause));
            }
        }
        Ok(())
    }

    fn request(&self, row: &Lightpath, by_rate: bool) -> Result<Request> {
        let fault = |cause| Error::input(&row.place, cause);
        if self.has_doubtful_ends {
            return Err(fault(DOUBTFUL_ENDS));
        }
        let [Some(source), Some(target)] = &row.ends else {
            return Err(fault("the source or the target is missing"));
        };
        let size = match (row.slots.filter(|&slots| slots > 0), row.gbps) {
            (Some(slots), gbps) if gbps.is_none() || !by_rate => Size::Slots(slots),
            (_, Some(gbps)) if gbps > 0.0 => Size::Gbps(gbps),
            _ => return Err(fault("the row has no width and no bit rate")),
        };
        let row_route = row.route.clone().filter(|_| row.start.is_some());
        let request = Request::new(source.nfc(), target.nfc(), size).at(&row.place);
        Ok(Request { id: row.id.clone(), rate: row.gbps, value: row.value()?, row_route, ..request })
    }

    /// The result that the table stands for. `map` is the instance's network, if more of it is known than the instance
    /// shows. A row that does not fit its demand makes the result invalid, and the violation names that row.
    /// Also returns what was assumed, as lines for the user.
    pub fn claim(&self, instance: &Instance, map: Option<&Map>) -> Result<(Claim, Vec<Message>)> {
        let own_map = if map.is_none() { Map::of(instance) } else { None };
        let mut matcher = Matcher { instance, walks: Walks::new(map.or(own_map.as_ref())), excess: 0 };
        let mut notes = Notes::default();
        let demands = self.demands(&matcher, &mut notes)?;
        matcher.excess = self.excess(&matcher, &demands, &mut notes);
        let mut rows = Vec::new();
        let mut is_listed = vec![false; instance.demands().len()];
        for (row, &demand) in self.rows.iter().zip(&demands) {
            let stated = match (demand, row.start) {
                (None, _) if row.id.is_none() => Stated::Wrong("no demand with these ends is left for it".into()),
                (Some(d), Some(start)) => {
                    matcher.choice(d, row).map_or_else(Stated::Wrong, |choice| Stated::Served(choice, start))
                }
                (None, Some(start)) => Stated::Served(Choice::Fixed, start),
                (_, None) => Stated::Blocked,
            };
            let unknown = || row.id.clone().unwrap_or_else(|| row.place.clone()).into();
            let id = demand.map_or_else(unknown, |d| instance.demands()[d].id.clone());
            rows.push(StatedRow { id, stated, place: row.place.clone() });
            if let Some(d) = demand {
                is_listed[d] = true;
            }
        }
        if instance.objective() == Objective::Blocked {
            let absent = Vec::from_iter(instance.demands().iter().zip(is_listed).filter(|(_, is_listed)| !is_listed));
            let names = absent.iter().map(|(demand, _)| quoted(demand.id.as_str()));
            name_them(&mut notes, Stake::MayMatter, "these demands have no row, and are taken as blocked", names);
            let blocked = |id: &Name| StatedRow { id: id.clone(), stated: Stated::Blocked, place: "no row".into() };
            rows.extend(absent.iter().map(|(demand, _)| blocked(&demand.id)));
        } else if self.rows.iter().any(|row| row.start.is_none()) {
            notes.push(message!(
                "a row may be blocked only under {}, with {}",
                setting("objective").word("blocked"),
                setting("band")
            ));
        }
        if !matcher.walks.knows_nodes() && self.rows.iter().any(|row| matches!(row.route, Some(GivenRoute::Nodes(_)))) {
            notes.warn("the instance does not say where its links end, so the nodes of the paths cannot be checked");
        }
        Ok((Claim::of_rows(rows), notes.0))
    }

    /// For each row, the demand that has its id.
    fn demands_by_id(&self, instance: &Instance) -> Vec<Option<usize>> {
        let ids = Ids::new(instance.demands().iter().map(|demand| demand.id.as_str()));
        self.rows.iter().map(|row| ids.position(row.id.as_ref()?)).collect()
    }

    /// For each row its demand: by its id, or else by its ends.
    fn demands(&self, matcher: &Matcher, notes: &mut Notes) -> Result<Vec<Option<usize>>> {
        let demands = matcher.instance.demands();
        let mut found = self.demands_by_id(matcher.instance);
        let has_ends = |row: &Lightpath| row.ends.iter().all(Option::is_some);
        let has_foreign_ids = found.iter().all(Option::is_none) && self.rows.iter().all(has_ends);
        if has_foreign_ids && self.rows.iter().any(|row| row.id.is_some()) {
            notes.warn("no row has the id of a demand, so the rows are matched by their ends");
        }
        let mut waiting = HashMap::<[String; 2], Vec<usize>>::new();
        let mut is_found = vec![false; demands.len()];
        for &d in found.iter().flatten() {
            is_found[d] = true;
        }
        for d in (0..demands.len()).filter(|&d| !is_found[d]) {
            if let Some(ends) = matcher.ends_of(d) {
                waiting.entry(ends).or_default().push(d);
            }
        }
        // Served rows choose first, so that a blocked row does not take the one demand that fits another.
        let mut order =
            Vec::from_iter((0..self.rows.len()).filter(|&at| has_foreign_ids || self.rows[at].id.is_none()));
        order.sort_by_key(|&at| self.rows[at].start.is_none());
        for at in order {
            let row = &self.rows[at];
            let ends = matcher
                .ends_in(row)
                .ok_or_else(|| Error::input(&row.place, "the row needs an id, or a source and a target"))?;
            found[at] = matcher.take_likeliest(&mut waiting, ends, row);
        }
        Ok(found)
    }

    /// How many slots each row has beyond its demand's width, if there is a reason for that and all rows agree.
    fn excess(&self, matcher: &Matcher, demands: &[Option<usize>], notes: &mut Notes) -> u64 {
        let guard = matcher.instance.guard_slots();
        let served = || {
            self.rows
                .iter()
                .zip(demands)
                .filter_map(|(row, d)| Some((row, (*d)?, row.slots.filter(|_| row.start.is_some())?)))
        };
        let all_have = |excess: u64| {
            served().next().is_some()
                && served().all(|(row, d, slots)| {
                    matcher.fits(d, row).is_ok_and(|fits| fits.iter().any(|fit| fit.slots + excess == slots))
                })
        };
        if all_have(0) {
            0
        } else if self.has_doubtful_ends && all_have(1) {
            notes.push("each end is taken as the first slot above its lightpath");
            1
        } else if guard > 0 && all_have(guard) {
            notes.push("each width is taken to include the guard slots above its lightpath");
            guard
        } else {
            0
        }
    }
}
