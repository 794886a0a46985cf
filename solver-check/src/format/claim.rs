//! The result file, as it is read from any solver.

use super::entry::EntryOut;
use super::json::{self, Object, Whole};
use crate::{
    Bound, Certificate, Choice, Demand, Error, Figures, Instance, Name, Objective, Start, Status, Violation,
    check_solution,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::collections::HashSet;

/// A key that only some instances give a meaning. For the others it is unknown, and may hold anything.
type Unread = Option<Box<RawValue>>;

fn read<T: DeserializeOwned>(value: &Unread) -> Option<T> {
    serde_json::from_str(value.as_ref()?.get()).ok()
}

fn unread(value: &impl Serialize) -> Unread {
    serde_json::value::to_raw_value(value).ok()
}

#[derive(Clone, Debug, Deserialize)]
struct Entry {
    id: Name,
    route: Unread,
    links: Unread,
    mode: Unread,
    start: serde_json::Number,
}

impl Entry {
    fn new(id: Name, choice: &Choice, start: u64) -> Self {
        let EntryOut { route, links, mode, .. } = EntryOut::new(None, choice, start);
        Self { id, route: unread(&route), links: unread(&links), mode: unread(&mode), start: start.into() }
    }

    fn choice(&self, demand: &Demand) -> Choice {
        let index = |stated: &Unread| read(stated).and_then(|Whole(index)| usize::try_from(index).ok());
        let stated = if demand.is_free() {
            read(&self.links).map(|links| match index(&self.mode) {
                Some(mode) => Choice::of_path(demand, links, mode),
                None => Choice::Path(links),
            })
        } else if demand.routes.is_empty() {
            None
        } else {
            index(&self.route).map(Choice::Route)
        };
        stated.unwrap_or(Choice::Fixed)
    }
}

#[derive(Deserialize)]
struct ClaimIn {
    method: Unread,
    status: Option<String>,
    makespan: Option<Whole>,
    lower_bound: Option<f64>,
    load_bound: Option<Whole>,
    capacity: Option<Whole>,
    seconds: Option<f64>,
    certificate: Option<Certificate>,
    allocation: Option<Vec<Object<Entry>>>,
    objective: Unread,
    cost: Unread,
    blocked: Unread,
    moved: Unread,
}

/// What a result file says. None of it is trusted until it is checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The method that it names.
    pub method: Option<String>,
    /// The status, if it gives one of the four.
    pub status: Option<Status>,
    /// The stated makespan.
    pub makespan: Option<u64>,
    /// The stated bound, rounded up if it is fractional.
    pub lower_bound: Option<u64>,
    /// The stated load bound.
    pub load_bound: Option<u64>,
    /// The capacity that the run was given.
    pub capacity: Option<u64>,
    /// The stated solving time.
    pub seconds: Option<f64>,
    /// What is said to back the bound.
    pub certificate: Option<Certificate>,
    allocation: Option<Vec<Entry>>,
    objective: Option<Objective>,
    cost: Unread,
    blocked: Unread,
    moved: Unread,
    /// Of a table: the id and the place of each row, and what is wrong with the first row that does not fit its demand.
    places: Vec<(Name, String)>,
    unfit_row: Option<Violation>,
}

/// One row of a table that stands for a result.
pub struct StatedRow {
    /// The id of the row's demand.
    pub id: Name,
    /// What the row says of its demand.
    pub stated: Stated,
    /// Where the row stands in its table, such as "line 3".
    pub place: String,
}

/// What a row says of its demand.
pub enum Stated {
    /// The demand takes this route and this start.
    Served(Choice, u64),
    /// The demand is left out.
    Blocked,
    /// The row does not fit its demand, for this reason.
    Wrong(String),
}

impl Claim {
    /// Makes a claim that has only an allocation, with an entry for each row. Its violations name the rows at fault.
    #[doc(hidden)]
    pub fn of_rows(rows: Vec<StatedRow>) -> Self {
        let mut allocation = Vec::new();
        let mut blocked = Vec::new();
        let mut places = Vec::new();
        let mut unfit_row = None;
        for StatedRow { id, stated, place } in rows {
            match stated {
                Stated::Served(choice, start) => allocation.push(Entry::new(id.clone(), &choice, start)),
                Stated::Blocked => blocked.push(id.clone()),
                Stated::Wrong(cause) => {
                    _ = unfit_row.get_or_insert(Violation::UnfitRow { place: place.clone(), cause })
                }
            }
            places.push((id, place));
        }
        Self {
            method: None,
            status: None,
            makespan: None,
            lower_bound: None,
            load_bound: None,
            capacity: None,
            seconds: None,
            certificate: None,
            allocation: Some(allocation),
            objective: None,
            cost: None,
            blocked: unread(&blocked),
            moved: None,
            places,
            unfit_row,
        }
    }

    /// Whether it was read from a table, which can state no bound.
    #[doc(hidden)]
    pub fn is_table(&self) -> bool {
        !self.places.is_empty()
    }

    /// `violation` with the rows of the demands that it names, if the result is a table.
    #[doc(hidden)]
    pub fn with_rows(&self, violation: Violation) -> Violation {
        let named = violation.demands();
        let places = self.places.iter().filter(|(id, _)| named.contains(&id)).map(|(_, place)| place.as_str());
        match Vec::from_iter(places.take(3)).join(" and ") {
            places if places.is_empty() => violation,
            places => Violation::InRows { places, violation: Box::new(violation) },
        }
    }

    /// Reads a result file. Unknown keys are ignored.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let file: ClaimIn = json::parse(text.trim_start_matches('\u{feff}'))?;
        let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
        let status = file
            .status
            .and_then(|word| statuses.into_iter().find(|status| word.trim().eq_ignore_ascii_case(status.name())));
        if file.allocation.is_none() && !matches!(status, Some(Status::Infeasible | Status::Unknown)) {
            return Err(Error::input("allocation", "missing: a result lists an id and a start for each demand"));
        }
        let number = |value: Option<Whole>| value.map(|whole| whole.0);
        Ok(Self {
            method: read(&file.method),
            status,
            makespan: number(file.makespan),
            // MIP solvers report bounds such as 6.0000001.
            lower_bound: file.lower_bound.map(|bound| (bound - 1e-4).ceil() as u64),
            load_bound: number(file.load_bound),
            capacity: number(file.capacity),
            seconds: file.seconds,
            certificate: file.certificate,
            allocation: file.allocation.map(|list| list.into_iter().map(|object| object.0).collect()),
            objective: read(&file.objective),
            cost: file.cost,
            blocked: file.blocked,
            moved: file.moved,
            places: Vec::new(),
            unfit_row: None,
        })
    }

    /// For each demand its entry, or `None` if it is blocked. `None` for all if there is no allocation.
    fn entries(&self, instance: &Instance) -> Result<Option<Vec<Option<&Entry>>>, Violation> {
        if let Some(violation) = &self.unfit_row {
            return Err(violation.clone());
        }
        let Some(allocation) = &self.allocation else { return Ok(None) };
        if allocation.is_empty() && matches!(self.status, Some(Status::Infeasible | Status::Unknown)) {
            return Ok(None);
        }
        let blocked: Vec<Name> = match &self.blocked {
            Some(_) if instance.results_state_cost() => {
                read(&self.blocked).ok_or(Violation::Malformed("blocked", "a list of ids"))?
            }
            _ => Vec::new(),
        };
        let indices = instance.indices_of(allocation.iter().map(|entry| &entry.id).chain(&blocked))?;
        let mut entries = vec![None; instance.demands().len()];
        for (position, d) in indices.into_iter().enumerate() {
            entries[d] = Some(allocation.get(position));
        }
        if let Some(missing) = entries.iter().position(Option::is_none) {
            return Err(Violation::MissingDemand(instance.demands()[missing].id.clone()));
        }
        Ok(Some(entries.into_iter().flatten().collect()))
    }

    /// Returns the starts in the order of the instance's demands, with 0 for a blocked demand. It fails if a demand is
    /// missing from the result, or is listed twice. It does not check whether the demands clash.
    pub fn starts(&self, instance: &Instance) -> Result<Option<Vec<u64>>, Violation> {
        let Some(entries) = self.entries(instance)? else { return Ok(None) };
        let mut starts = Vec::with_capacity(entries.len());
        for entry in entries {
            starts.push(match entry {
                Some(Entry { id, start, .. }) => json::whole(start)
                    .ok_or_else(|| Violation::BadStart { demand: id.clone(), start: start.to_string() })?,
                None => 0,
            });
        }
        Ok(Some(starts))
    }

    /// Returns the routes that the result states, in the order of the instance's demands. Use
    /// [`Served::of`](crate::Served::of) to check them.
    pub fn choices(&self, instance: &Instance) -> Result<Vec<Choice>, Violation> {
        if instance.version() == 1 {
            return Ok(Vec::new());
        }
        let entries = self.entries(instance)?.unwrap_or_default();
        let choice = |(entry, demand): (Option<&Entry>, _)| entry.map_or(Choice::Blocked, |entry| entry.choice(demand));
        Ok(entries.into_iter().zip(instance.demands()).map(choice).collect())
    }

    /// Returns the routes and starts that the result gives the demands of `instance`, so that a search can begin from
    /// them. Demands are matched by id, so the result may belong to another instance.
    pub fn start_for(&self, instance: &Instance) -> Start {
        let index_by_id = instance.index_by_id();
        let mut start = Start::default();
        for entry in self.allocation.iter().flatten() {
            if let (Some(&d), Some(slot)) = (index_by_id.get(&entry.id), json::whole(&entry.start)) {
                start.suggest(d, entry.choice(&instance.demands()[d]), slot);
            }
        }
        start
    }

    /// Checks the allocation and its routes, if there is one, and the makespan and the cost stated for it.
    pub fn check_solution(&self, instance: &Instance) -> Result<Option<Figures>, Violation> {
        if let Some(stated) = self.objective.filter(|&stated| stated != instance.objective()) {
            return Err(Violation::WrongObjective { claimed: stated.name(), actual: instance.objective().name() });
        }
        let with_rows = |violation| self.with_rows(violation);
        let Some(starts) = self.starts(instance).map_err(with_rows)? else { return Ok(None) };
        let choices = self.choices(instance)?;
        let actual = check_solution(instance, &choices, &starts).map_err(with_rows)?;
        if self.moved.is_some() && instance.objective() == Objective::Moves {
            self.check_moved(instance, &choices, &starts)?;
        }
        if let Some(claimed) = self.makespan.filter(|&claimed| claimed != actual.makespan) {
            return Err(Violation::WrongMakespan { claimed, actual: actual.makespan });
        }
        if self.cost.is_some() && instance.results_state_cost() {
            let claimed: f64 = read(&self.cost).ok_or(Violation::Malformed("cost", "a number"))?;
            if claimed.round() != actual.cost as f64 {
                return Err(Violation::WrongCost { claimed: claimed.round() as u64, actual: actual.cost });
            }
        }
        Ok(Some(actual))
    }

    fn check_moved(&self, instance: &Instance, choices: &[Choice], starts: &[u64]) -> Result<(), Violation> {
        let claimed: Vec<Name> = read(&self.moved).ok_or(Violation::Malformed("moved", "a list of ids"))?;
        instance.indices_of(&claimed)?;
        let claimed: HashSet<&Name> = claimed.iter().collect();
        let actual: HashSet<&Name> = instance.moved(choices, starts).map(|demand| &demand.id).collect();
        let mut ids = instance.demands().iter().map(|demand| &demand.id);
        ids.find(|id| claimed.contains(id) != actual.contains(id))
            .map_or(Ok(()), |id| Err(Violation::WrongMoved(id.clone())))
    }

    /// Checks that the status and the bounds fit each other and the checked `cost`, which by default is the makespan.
    /// Returns the bound that the result asserts, either as a number or through its status.
    pub fn check_consistency(&self, instance: &Instance, cost: Option<u64>) -> Result<u64, Violation> {
        let wrong_status = |why: String| Err(Violation::WrongStatus(why));
        // A lower figure is still a bound: another solver may leave the guards out of it.
        // Beyond fixed routes in an empty band the word has no one meaning, so another solver's figure is let be.
        let actual = instance.load_bound();
        if let Some(claimed) = self.load_bound.filter(|&claimed| claimed > actual && instance.version() == 1) {
            return Err(Violation::WrongLoadBound { claimed, actual });
        }
        let measure = if instance.objective() == Objective::Makespan { "makespan" } else { "cost" };
        let capacity = self.capacity.filter(|_| instance.objective() == Objective::Makespan);
        if let Some(cost) = cost {
            return match (self.status, self.lower_bound, capacity) {
                (_, Some(bound), _) if bound > cost => Err(Violation::bound_above(instance, bound, cost)),
                (Some(Status::Optimal), Some(bound), _) if bound < cost => {
                    wrong_status(format!("optimal, with bound {bound} under {measure} {cost}"))
                }
                (.., Some(capacity)) if cost > capacity => {
                    wrong_status(format!("makespan {cost} exceeds capacity {capacity}"))
                }
                (Some(Status::Optimal), ..) => Ok(cost),
                (Some(Status::Infeasible), ..) => wrong_status("infeasible, with a valid allocation".into()),
                (_, bound, _) => Ok(bound.unwrap_or(0)),
            };
        }
        if self.status != Some(Status::Infeasible) {
            return Ok(self.lower_bound.unwrap_or(0));
        }
        match (capacity.filter(|&capacity| instance.version() < 3 || capacity < instance.ceiling()), self.lower_bound) {
            (None, _) if instance.version() < 3 => wrong_status("infeasible, with no capacity".into()),
            (None, _) => Ok(Bound::Infeasible.to_number(instance)),
            (Some(capacity), Some(bound)) if bound <= capacity => {
                wrong_status(format!("infeasible, with bound {bound} within capacity {capacity}"))
            }
            (Some(capacity), bound) => Ok(bound.unwrap_or(capacity.saturating_add(1))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mentions, fixed, instance, with};
    use serde_json::{Value, json};

    /// The bound that `result` asserts, if all else in it holds.
    fn asserted(file: &Value, result: Value) -> Result<u64, Violation> {
        let instance = instance(file.clone());
        let claim = Claim::from_json(&result.to_string()).unwrap();
        let figures = claim.check_solution(&instance)?;
        claim.check_consistency(&instance, figures.map(|figures| figures.cost))
    }

    fn stacked(keys: Value) -> Value {
        with(json!({"allocation": [{"id": 1, "start": 2}, {"id": 0, "start": 0}]}), keys)
    }

    #[test]
    fn a_result_asserts_a_bound_outright_or_through_its_status() {
        let file = fixed(&[(2, "x"), (3, "x")]);
        for (result, bound) in [
            (stacked(json!({})), 0),
            (stacked(json!({"status": "optimal", "makespan": 5, "load_bound": 5, "capacity": 5})), 5),
            (stacked(json!({"status": "optimal", "lower_bound": 5})), 5),
            (stacked(json!({"lower_bound": 4.00001})), 4),
            (stacked(json!({"lower_bound": 4.01})), 5),
            (json!({"status": "unknown", "lower_bound": 3, "allocation": []}), 3),
            (json!({"status": "infeasible", "capacity": 3}), 4),
            (json!({"status": "infeasible", "capacity": 3, "lower_bound": 5}), 5),
        ] {
            assert_eq!(asserted(&file, result.clone()), Ok(bound), "{result}");
        }
        let banded = with(file, json!({"band": 4}));
        let infeasible =
            |capacity: Option<u64>| asserted(&banded, json!({"status": "infeasible", "capacity": capacity}));
        assert_eq!([None, Some(9), Some(2)].map(infeasible), [Ok(5), Ok(5), Ok(3)]);
    }

    #[test]
    fn a_result_that_contradicts_itself_or_its_instance_is_refused() {
        let file = fixed(&[(2, "x"), (3, "x")]);
        for (result, cause) in [
            (stacked(json!({"makespan": 6})), "says makespan 6"),
            (stacked(json!({"load_bound": 6})), "says load bound 6"),
            (stacked(json!({"lower_bound": 6})), "above the makespan 5"),
            (stacked(json!({"status": "optimal", "lower_bound": 4})), "optimal, with bound 4 under makespan 5"),
            (stacked(json!({"capacity": 4})), "exceeds capacity 4"),
            (stacked(json!({"status": "infeasible"})), "with a valid allocation"),
            (stacked(json!({"objective": "hops"})), "for the objective hops"),
            (json!({"status": "infeasible"}), "no capacity"),
            (json!({"status": "infeasible", "capacity": 3, "lower_bound": 3}), "within capacity 3"),
            (json!({"allocation": []}), "leaves out demand \"0\""),
            (json!({"allocation": [{"id": 0, "start": 0}, {"id": 0, "start": 2}]}), "twice"),
            (json!({"allocation": [{"id": 0, "start": 0}, {"id": 1, "start": 2.5}]}), "2.5, which is no slot"),
        ] {
            assert_mentions(asserted(&file, result).unwrap_err(), cause);
        }
        assert_mentions(Claim::from_json(r#"{"status": "optimal"}"#).unwrap_err(), "allocation: missing");
    }

    #[test]
    fn an_instance_that_knows_no_blocking_needs_an_entry_for_each_demand() {
        let result = json!({"allocation": [{"id": 1, "start": 2}], "blocked": [0]});
        assert_mentions(asserted(&fixed(&[(2, "x"), (3, "x")]), result).unwrap_err(), "leaves out demand \"0\"");
    }

    #[test]
    fn the_blocked_demands_and_their_cost_are_checked() {
        let file = with(fixed(&[(2, "x"), (3, "x")]), json!({"band": 3, "objective": "blocked"}));
        let one_served = |keys| with(json!({"status": "optimal", "allocation": [{"id": 1, "start": 0}]}), keys);
        assert_eq!(asserted(&file, one_served(json!({"blocked": [0], "cost": 1.0}))), Ok(1));
        for (keys, cause) in [
            (json!({}), "leaves out demand \"0\""),
            (json!({"blocked": [0, 1]}), "twice"),
            (json!({"blocked": 1}), "a list of ids"),
            (json!({"blocked": [0], "cost": 0}), "says cost 0"),
            (json!({"blocked": [0], "cost": "one"}), "a number"),
            (json!({"blocked": [0], "lower_bound": 2}), "above the cost 1"),
        ] {
            assert_mentions(asserted(&file, one_served(keys)).unwrap_err(), cause);
        }
    }
}
