//! What an instance keeps in its `meta` of the files that it was made from. No solver reads that. It lets a result be
//! written with its nodes, lengths and modulations, or as GNPy's requests.

use super::fibres::Fibres;
use super::paths::{Metric, Paths};
use super::service::{Service, Site};
use super::topology::Network;
use super::{Map, SlotTable};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use solver_check::{Demand, Instance, Meta};
use std::collections::BTreeMap;

/// Of the whole instance.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    /// The network, if the instance does not show the ends or the lengths of its links. [`Map::of`] reads it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub network: Option<Map>,
    /// The slot table, if it names its rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot_table: Option<SlotTable>,
    /// The nodes whose elements GNPy does not call by their usual names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub gnpy_sites: BTreeMap<String, Site>,
    /// For each link that is not the one shortest way between its ends, and each node that it leaves: the uid of an
    /// element on it, if one is known. Without that hop, GNPy would take the shorter way.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub gnpy_hops: BTreeMap<String, BTreeMap<String, Option<String>>>,
}

/// Of one demand.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct DemandProvenance {
    /// The request that it was made from.
    pub gnpy: Option<Service>,
}

/// The user's own data may stand there instead, and then says nothing.
fn read<T: Default + DeserializeOwned>(meta: Option<&Meta>) -> T {
    meta.and_then(|meta| serde_json::from_str(meta.as_json()).ok()).unwrap_or_default()
}

pub(super) fn as_meta<T: Default + PartialEq + Serialize>(provenance: &T) -> Option<Meta> {
    Meta::from_json(&serde_json::to_string(provenance).ok().filter(|_| *provenance != T::default())?).ok()
}

impl Provenance {
    /// What `instance` has kept.
    pub fn of(instance: &Instance) -> Self {
        read(instance.meta())
    }

    /// The names of the elements at `node`.
    pub fn site(&self, node: &str) -> Site {
        self.gnpy_sites.get(node).cloned().unwrap_or_else(|| Site::usual(node))
    }

    pub(super) fn new(network: &Network, fibres: &Fibres, slot_table: &SlotTable) -> Self {
        let mut this = Self { slot_table: slot_table.has_names().then(|| slot_table.clone()), ..Self::default() };
        if network.nodes.iter().all(|node| node.site.is_none()) {
            return this;
        }
        let paths = Paths::new(network.node_count(), &fibres.arcs, Metric::Km);
        for (target, node) in network.nodes.iter().enumerate() {
            let name = network.name(target);
            this.gnpy_sites
                .extend(node.site.clone().filter(|site| *site != Site::usual(name)).map(|site| (name.into(), site)));
            let towards = paths.towards(target);
            for (index, arc) in fibres.arcs.iter().enumerate().filter(|(_, arc)| arc.to == target) {
                let is_as_short = |path: &Vec<usize>| *path != [index] && paths.cost(path) <= paths.cost(&[index]);
                if towards.several(arc.from, 2).iter().any(is_as_short) {
                    let link = this.gnpy_hops.entry(fibres.names[arc.spectrum].as_str().into()).or_default();
                    link.insert(network.name(arc.from).into(), arc.element.clone());
                }
            }
        }
        this
    }
}

impl DemandProvenance {
    /// What `demand` has kept.
    pub fn of(demand: &Demand) -> Self {
        read(demand.meta.as_ref())
    }
}
