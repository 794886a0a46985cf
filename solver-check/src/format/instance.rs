//! The instance file.

use super::entry::EntryOut;
use super::json::{self, Object, Whole};
use super::version::{INSTANCE_VERSION, accepted, novelty};
use crate::error::Result;
use crate::numbers::MAX_KM;
use crate::{
    Choice, Conditions, Demand, Error, Instance, Meta, Mode, Name, Now, Objective, Occupied, Route, Topology, Window,
};
use serde::{Deserialize, Serialize, Serializer};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InstanceIn {
    version: Option<Whole>,
    name: Option<Name>,
    guard_slots: Option<Whole>,
    meta: Option<Meta>,
    band: Option<Whole>,
    objective: Option<Objective>,
    network: Option<Object<NetworkIn>>,
    occupied: Option<Vec<Object<OccupiedIn>>>,
    demands: Vec<Object<DemandIn>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NetworkIn {
    #[serde(default)]
    directed: bool,
    links: Vec<Object<Link<Name>>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Link<N> {
    id: N,
    source: N,
    target: N,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    km: Option<f64>,
}

impl NetworkIn {
    fn into_topology(self) -> Result<Topology> {
        let mut lengths = Vec::new();
        for (index, Object(Link { id, km, .. })) in self.links.iter().enumerate() {
            if let Some(km) = km.filter(|km| !(0.0..=MAX_KM).contains(km)) {
                let cause = format!("the length {km} is not within 0 to {MAX_KM} km");
                return Err(Error::input(format!("network.links[{index}] (id \"{id}\")"), cause));
            }
            lengths.push(*km);
        }
        let links = self.links.into_iter().map(|Object(link)| [link.id, link.source, link.target]);
        Ok(Topology::new(self.directed, links).with_km(lengths))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OccupiedIn {
    link: Name,
    start: Whole,
    slots: Whole,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModeIn {
    slots: Whole,
    reach_km: Option<f64>,
    within: Option<Object<WindowIn>>,
    cost: Option<Whole>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WindowIn {
    start: Whole,
    slots: Whole,
}

fn window(stated: Option<Object<WindowIn>>) -> Option<Window> {
    stated.map(|Object(WindowIn { start, slots })| Window::new(start.0, slots.0))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NowIn {
    route: Option<Whole>,
    links: Option<Vec<Name>>,
    mode: Option<Whole>,
    start: Whole,
}

impl NowIn {
    /// `None` if its keys are those of no entry.
    fn into_now(self) -> Option<Now> {
        let index = |Whole(index)| usize::try_from(index).unwrap_or(usize::MAX);
        let choice = match (self.route, self.links, self.mode) {
            (None, None, None) => Choice::Fixed,
            (Some(route), None, None) => Choice::Route(index(route)),
            (None, Some(links), None) => Choice::Path(links),
            (None, Some(links), Some(mode)) => Choice::PathInMode(links, index(mode)),
            _ => return None,
        };
        Some(Now::new(choice, self.start.0))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DemandIn {
    id: Option<Name>,
    slots: Option<Whole>,
    links: Option<Vec<Name>>,
    routes: Option<Vec<Object<RouteIn>>>,
    modes: Option<Vec<Object<ModeIn>>>,
    start: Option<Whole>,
    within: Option<Object<WindowIn>>,
    cost: Option<Whole>,
    now: Option<Object<NowIn>>,
    value: Option<Whole>,
    required: Option<bool>,
    source: Option<Name>,
    target: Option<Name>,
    gbps: Option<f64>,
    km: Option<f64>,
    meta: Option<Meta>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RouteIn {
    slots: Whole,
    links: Vec<Name>,
    km: Option<f64>,
    within: Option<Object<WindowIn>>,
    cost: Option<Whole>,
    meta: Option<Meta>,
}

impl DemandIn {
    fn into_demand(self, index: usize) -> Result<Demand> {
        let Self {
            id,
            slots,
            links,
            routes,
            modes,
            start,
            within,
            cost,
            now,
            value,
            required,
            source,
            target,
            gbps,
            km,
            meta,
        } = self;
        let now = now.map(|Object(now)| now.into_now());
        let id = id.unwrap_or_else(|| index.to_string().into());
        let cause = match (&slots, &links, &routes) {
            (_, Some(_), Some(_)) => "it has links beside routes: a fixed demand has links, and a listed one routes",
            (Some(_), _, Some(_)) => "it has slots beside routes: each route has its own slots",
            (.., Some(routes)) if routes.is_empty() => "routes is empty, but a listed demand has at least one route",
            (Some(_), ..) if modes.is_some() => "it has slots beside modes: each mode has its own slots",
            _ if modes.as_ref().is_some_and(Vec::is_empty) => "modes is empty, but a demand needs a width",
            (None, _, None) if modes.is_none() => "missing key `slots`",
            (_, Some(links), _) if links.is_empty() => "links is empty, but a route has at least one link",
            _ if now == Some(None) => {
                "its now has a start, and beside that either a route, or links and perhaps a mode"
            }
            (_, None, None) if source.is_none() || target.is_none() => {
                "missing key `links`: a demand has links, or routes, or else a source and a target"
            }
            _ => {
                let price = |cost: Option<Whole>| cost.map(|cost| cost.0);
                let route = |Object(RouteIn { slots, links, km, within, cost, meta })| Route {
                    slots: slots.0,
                    links,
                    km,
                    within: window(within),
                    cost: price(cost),
                    meta,
                };
                let mode = |Object(ModeIn { slots, reach_km, within, cost })| Mode {
                    slots: slots.0,
                    reach_km,
                    within: window(within),
                    cost: price(cost),
                };
                return Ok(Demand {
                    id,
                    slots: slots.unwrap_or_default().0,
                    links: links.unwrap_or_default(),
                    routes: routes.into_iter().flatten().map(route).collect(),
                    modes: modes.into_iter().flatten().map(mode).collect(),
                    start: start.map(|start| start.0),
                    within: window(within),
                    cost: price(cost),
                    now: now.flatten(),
                    value: value.map_or(1, |value| value.0),
                    required: required.unwrap_or(false),
                    source,
                    target,
                    gbps,
                    km,
                    meta,
                });
            }
        };
        Err(Error::in_demand(index, &id, cause))
    }
}

impl Instance {
    /// Reads an instance file of any version up to `newest`, which is the latest that the caller understands.
    /// A demand without an id gets its position, counted from 0.
    pub fn from_json_up_to(text: &str, newest: u64) -> Result<Self> {
        let newest = newest.min(INSTANCE_VERSION);
        let text = text.trim_start_matches('\u{feff}');
        let file: InstanceIn = json::parse(text).map_err(|error| {
            // A newer file has keys that are unknown here; its version is the real cause.
            #[derive(Deserialize)]
            struct Versioned {
                version: Option<Whole>,
            }
            json::parse::<Versioned>(text)
                .ok()
                .and_then(|file| accepted(file.version.map(|version| version.0), newest).err())
                .unwrap_or(error)
        })?;
        let version = accepted(file.version.map(|version| version.0), newest)?;
        let demands = file.demands.into_iter().enumerate().map(|(index, Object(demand))| demand.into_demand(index));
        let range = |Object(OccupiedIn { link, start, slots })| Occupied::new(link, start.0, slots.0);
        let conditions = Conditions {
            guard_slots: file.guard_slots.unwrap_or_default().0,
            topology: file.network.map(|Object(network)| network.into_topology()).transpose()?,
            band: file.band.map(|band| band.0),
            occupied: file.occupied.into_iter().flatten().map(range).collect(),
            objective: file.objective.unwrap_or_default(),
        };
        let mut instance = Instance::under(demands.collect::<Result<_>>()?, conditions)?;
        // Each instance of versions 1 and 2 has an allocation, so a demand with no path is a mistake there.
        if file.version.is_none() || version < 3 {
            instance = instance.without_cut_off()?;
        }
        let needed = instance.version();
        if needed > version {
            let cause = format!("it is read as {version}, but {} needs version {needed}", novelty(needed));
            return Err(Error::input("version", cause));
        }
        if let Some(name) = file.name {
            instance = instance.with_name(name.as_str());
        }
        Ok(match file.meta {
            Some(meta) => instance.with_meta(meta),
            None => instance,
        })
    }
}

#[derive(Serialize)]
struct InstanceOut<'a> {
    version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    band: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<Objective>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guard_slots: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a Meta>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<NetworkOut<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    occupied: &'a [Occupied],
    demands: Vec<DemandOut<'a>>,
}

#[derive(Serialize)]
struct NetworkOut<'a> {
    directed: bool,
    links: Vec<Link<&'a Name>>,
}

/// A demand, or one of its routes.
#[derive(Default, Serialize)]
struct DemandOut<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slots: Option<u64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    links: &'a [Name],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    routes: Vec<DemandOut<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    modes: &'a [Mode],
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<Window>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    now: Option<EntryOut<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    required: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<&'a Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gbps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    km: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a Meta>,
}

impl<'a> DemandOut<'a> {
    fn new(demand: &'a Demand) -> Self {
        let route = |Route { slots, links, km, within, cost, meta }: &'a Route| Self {
            slots: Some(*slots),
            links,
            km: *km,
            within: *within,
            cost: *cost,
            meta: meta.as_ref(),
            ..Self::default()
        };
        Self {
            id: Some(&demand.id),
            slots: (demand.routes.is_empty() && demand.modes.is_empty()).then_some(demand.slots),
            modes: &demand.modes,
            start: demand.start,
            within: demand.within,
            cost: demand.cost,
            now: demand.now.as_ref().map(|now| EntryOut::new(None, &now.choice, now.start)),
            value: Some(demand.value).filter(|&value| value != 1),
            required: demand.required,
            links: &demand.links,
            routes: demand.routes.iter().map(route).collect(),
            source: demand.source.as_ref(),
            target: demand.target.as_ref(),
            gbps: demand.gbps,
            km: demand.km,
            meta: demand.meta.as_ref(),
        }
    }
}

/// Writes the instance file.
impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let conditions = self.conditions();
        let network = self.topology().map(|topology| {
            let km = |position| topology.metres_of(position).map(|metres| metres as f64 / 1000.0);
            let links = topology.links.iter().enumerate();
            let links = links.map(|(position, [id, source, target])| Link { id, source, target, km: km(position) });
            NetworkOut { directed: topology.directed, links: links.collect() }
        });
        InstanceOut {
            version: self.version(),
            band: conditions.band,
            objective: Some(conditions.objective).filter(|&objective| objective != Objective::Makespan),
            occupied: &conditions.occupied,
            name: self.name(),
            guard_slots: Some(self.guard_slots()).filter(|&slots| slots > 0),
            meta: self.meta(),
            network,
            demands: self.demands().iter().map(DemandOut::new).collect(),
        }
        .serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mentions, drawn, fixed, instance, least_cost, with};
    use serde_json::json;

    #[test]
    fn an_instance_reads_back_as_it_was_written() {
        for seed in 0..200 {
            let original = drawn(seed);
            let written = serde_json::to_value(&original).unwrap();
            let read = instance(written.clone());
            assert_eq!(serde_json::to_value(&read).unwrap(), written, "{seed}");
            assert_eq!(least_cost(&read), least_cost(&original), "{seed}");
        }
    }

    #[test]
    fn a_program_gets_no_version_that_it_did_not_ask_for() {
        let listed = json!({"demands": [{"routes": [{"slots": 1, "links": ["x"]}]}]});
        let valued = json!({"demands": [{"slots": 1, "links": ["x"], "value": 2}]});
        let with_key = |key: &str, value| json!({"demands": [{"slots": 1, "links": ["x"], key: value}]});
        let of_version_4 = [
            with_key("cost", json!(0)),
            with_key("now", json!({"start": 0})),
            with_key("within", json!({"start": 0, "slots": 1})),
            with(fixed(&[(1, "x")]), json!({"objective": "moves"})),
        ];
        let older = [(listed, 2), (valued, 3), (with(fixed(&[(1, "x")]), json!({"band": 3})), 3)];
        for (file, version) in older.into_iter().chain(of_version_4.map(|file| (file, 4))) {
            let read = |keys, newest| Instance::from_json_up_to(&with(file.clone(), keys).to_string(), newest);
            assert_eq!(read(json!({}), version).unwrap().version(), version);
            assert_mentions(read(json!({}), version - 1).unwrap_err(), &format!("needs version {version}"));
            assert_mentions(
                read(json!({"version": version - 1}), version).unwrap_err(),
                &format!("needs version {version}"),
            );
            assert_mentions(read(json!({"version": version}), version - 1).unwrap_err(), "newer than this program");
            assert_mentions(read(json!({"version": 99, "new": 1}), 99).unwrap_err(), "upgrade");
        }
    }
}
