//! The instance file.

use super::Meta;
use super::json::{self, Object, Whole};
use crate::error::Result;
use crate::{Demand, Error, Instance, Name};
use serde::{Deserialize, Serialize, Serializer};

const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InstanceIn {
    version: Option<Whole>,
    name: Option<Name>,
    guard_slots: Option<Whole>,
    meta: Option<Meta>,
    demands: Vec<Object<DemandIn>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DemandIn {
    id: Option<Name>,
    slots: Whole,
    links: Vec<Name>,
    source: Option<Name>,
    target: Option<Name>,
    gbps: Option<f64>,
    km: Option<f64>,
    meta: Option<Meta>,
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
    demands: Vec<DemandOut<'a>>,
}

#[derive(Serialize)]
struct DemandOut<'a> {
    id: &'a Name,
    slots: u64,
    links: &'a [Name],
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

impl Instance {
    /// Reads an instance file. A demand without an id gets its position, counted from 0.
    pub fn from_json(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let file: InstanceIn = json::parse(text).map_err(|error| {
            // A newer file has keys that are unknown here; its version is the real cause.
            #[derive(Deserialize)]
            struct Versioned {
                version: Option<Whole>,
            }
            json::parse::<Versioned>(text).ok().and_then(|file| check_version(file.version).err()).unwrap_or(error)
        })?;
        check_version(file.version)?;
        let demands = file.demands.into_iter().enumerate().map(|(index, Object(demand))| {
            let DemandIn { id, slots, links, source, target, gbps, km, meta } = demand;
            let id = id.unwrap_or_else(|| index.to_string().into());
            Demand { id, slots: slots.0, links, source, target, gbps, km, meta }
        });
        let mut instance = Instance::new(demands.collect(), file.guard_slots.unwrap_or_default().0)?;
        if let Some(name) = file.name {
            instance = instance.with_name(name.as_str());
        }
        Ok(match file.meta {
            Some(meta) => instance.with_meta(meta),
            None => instance,
        })
    }
}

fn check_version(version: Option<Whole>) -> Result<()> {
    match version.map_or(VERSION, |version| version.0) {
        VERSION => Ok(()),
        0 => Err(Error::input("version", "versions start at 1")),
        newer => Err(Error::input(
            "version",
            format!("version {newer} is newer than this release reads ({VERSION}): upgrade"),
        )),
    }
}

/// Writes the instance file.
impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let demands = self.demands().iter().map(|demand| DemandOut {
            id: &demand.id,
            slots: demand.slots,
            links: &demand.links,
            source: demand.source.as_ref(),
            target: demand.target.as_ref(),
            gbps: demand.gbps,
            km: demand.km,
            meta: demand.meta.as_ref(),
        });
        let guard_slots = Some(self.guard_slots()).filter(|&slots| slots > 0);
        InstanceOut { version: VERSION, name: self.name(), guard_slots, meta: self.meta(), demands: demands.collect() }
            .serialize(serializer)
    }
}
