//! The instance file.

use super::Meta;
use super::json::{self, Object, Whole};
use crate::error::Result;
use crate::{Demand, Error, Instance, Name, Route, Topology};
use serde::{Deserialize, Serialize, Serializer};

/// The first version, which each release reads. Fixed routes are still written in it.
const FIXED: u64 = 1;
const CHOICES: u64 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InstanceIn {
    version: Option<Whole>,
    name: Option<Name>,
    guard_slots: Option<Whole>,
    meta: Option<Meta>,
    network: Option<Object<NetworkIn>>,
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
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DemandIn {
    id: Option<Name>,
    slots: Option<Whole>,
    links: Option<Vec<Name>>,
    routes: Option<Vec<Object<RouteIn>>>,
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
    meta: Option<Meta>,
}

impl DemandIn {
    fn into_demand(self, index: usize) -> Result<Demand> {
        let Self { id, slots, links, routes, source, target, gbps, km, meta } = self;
        let id = id.unwrap_or_else(|| index.to_string().into());
        let cause = match (&slots, &links, &routes) {
            (_, Some(_), Some(_)) => "it has links beside routes: a fixed demand has links, and a listed one routes",
            (Some(_), _, Some(_)) => "it has slots beside routes: each route has its own slots",
            (.., Some(routes)) if routes.is_empty() => "routes is empty, but a listed demand has at least one route",
            (None, _, None) => "missing key `slots`",
            (_, Some(links), _) if links.is_empty() => "links is empty, but a route has at least one link",
            (_, None, None) if source.is_none() || target.is_none() => {
                "missing key `links`: a demand has links, or routes, or else a source and a target"
            }
            _ => {
                let route = |Object(RouteIn { slots, links, km, meta })| Route { slots: slots.0, links, km, meta };
                let routes = routes.into_iter().flatten().map(route).collect();
                let (slots, links) = (slots.unwrap_or_default().0, links.unwrap_or_default());
                return Ok(Demand { id, slots, links, routes, source, target, gbps, km, meta });
            }
        };
        Err(Error::in_demand(index, &id, cause))
    }
}

impl Instance {
    /// Reads an instance file of version 1, whose routes are all fixed. It refuses a choice of routes.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::read(text, FIXED)
    }

    /// Reads an instance file of any version.
    pub fn from_json_with_choices(text: &str) -> Result<Self> {
        Self::read(text, CHOICES)
    }

    /// A demand without an id gets its position, counted from 0.
    fn read(text: &str, newest: u64) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let file: InstanceIn = json::parse(text).map_err(|error| {
            // A newer file has keys that are unknown here; its version is the real cause.
            #[derive(Deserialize)]
            struct Versioned {
                version: Option<Whole>,
            }
            json::parse::<Versioned>(text).ok().and_then(|file| version(file.version, newest).err()).unwrap_or(error)
        })?;
        let version = version(file.version, newest)?;
        let demands = file.demands.into_iter().enumerate().map(|(index, Object(demand))| demand.into_demand(index));
        let topology = file.network.map(|Object(NetworkIn { directed, links })| {
            Topology::new(directed, links.into_iter().map(|Object(Link { id, source, target })| [id, source, target]))
        });
        let guard_slots = file.guard_slots.unwrap_or_default().0;
        let mut instance = Instance::on_topology(demands.collect::<Result<_>>()?, guard_slots, topology)?;
        if version == FIXED && instance.has_choices() {
            return Err(Error::input(
                "version",
                format!("it is read as {FIXED}, but a choice of routes needs version {CHOICES}"),
            ));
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

fn version(stated: Option<Whole>, newest: u64) -> Result<u64> {
    match stated.map_or(newest, |version| version.0) {
        0 => Err(Error::input("version", "versions start at 1")),
        known if known <= newest => Ok(known),
        CHOICES => Err(Error::input(
            "version",
            "version 2 allows a choice of routes, and is newer than this program reads (1)",
        )),
        newer => Err(Error::newer_version(newer, CHOICES)),
    }
}

#[derive(Serialize)]
struct InstanceOut<'a> {
    version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guard_slots: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<&'a Meta>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<NetworkOut<'a>>,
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
        let route = |Route { slots, links, km, meta }: &'a Route| Self {
            slots: Some(*slots),
            links,
            km: *km,
            meta: meta.as_ref(),
            ..Self::default()
        };
        Self {
            id: Some(&demand.id),
            slots: demand.routes.is_empty().then_some(demand.slots),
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
        let network = self.topology().map(|Topology { directed, links }| NetworkOut {
            directed: *directed,
            links: links.iter().map(|[id, source, target]| Link { id, source, target }).collect(),
        });
        InstanceOut {
            version: if self.has_choices() { CHOICES } else { FIXED },
            name: self.name(),
            guard_slots: Some(self.guard_slots()).filter(|&slots| slots > 0),
            meta: self.meta(),
            network,
            demands: self.demands().iter().map(DemandOut::new).collect(),
        }
        .serialize(serializer)
    }
}
