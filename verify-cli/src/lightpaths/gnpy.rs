//! Lightpaths as GNPy's service requests, each held to its path and its slots.

use super::{LightpathTable, Row};
use crate::Observer;
use crate::text::listed;
use anyhow::{Context, Result};
use serde_json::{Value, json};
use solver_core::Demand;
use solver_inputs::WARNING;
use solver_inputs::internal::{DemandProvenance, Provenance};

const SLOT_HZ: f64 = 12.5e9;

impl LightpathTable<'_> {
    /// GNPy's service file for the demands that are served. It warns of what GNPy will need and the instance lacks.
    pub fn gnpy_services(&self, observer: &dyn Observer) -> Result<String> {
        let provenance = Provenance::of(self.instance);
        let mut requests = Vec::new();
        let mut blocked = Vec::new();
        let mut untyped = Vec::new();
        let mut unheld = Vec::new();
        for (row, demand) in self.rows.iter().zip(self.instance.demands()) {
            let id = format!("\"{}\"", row.id);
            let Some(links) = &row.links else {
                blocked.push(id);
                continue;
            };
            let nodes = row.path.as_ref().with_context(|| {
                format!("demand {id}: GNPy needs its nodes, and the instance does not say where its links end")
            })?;
            let mut hops = Vec::new();
            for (at, node) in nodes.iter().enumerate() {
                hops.push(provenance.site(node).roadm);
                match links.get(at).and_then(|link| provenance.gnpy_hops.get(link)?.get(node)) {
                    Some(Some(element)) => hops.push(element.clone()),
                    Some(None) => unheld.push(id.clone()),
                    None => {}
                }
            }
            let ends = [&nodes[0], &nodes[links.len()]].map(|node| provenance.site(node).transceiver);
            let request = request(row, demand, ends, &hops);
            if request["path-constraints"]["te-bandwidth"]["trx_type"].is_null() {
                untyped.push(id);
            }
            requests.push(request);
        }
        unheld.dedup();
        for (ids, what) in [
            (blocked, "these demands are blocked, and get no request"),
            (
                untyped,
                "GNPy needs a trx_type for each request; fill it in for these demands, which did not come from a GNPy request",
            ),
            (unheld, "GNPy may take a shorter way between two ROADMs of these; add a hop on the longer link"),
        ] {
            if !ids.is_empty() {
                observer.note(&format!("{WARNING}{what}: {}", listed(ids.into_iter(), ", ")));
            }
        }
        Ok(serde_json::to_string_pretty(&json!({"path-request": requests}))? + "\n")
    }
}

fn request(row: &Row, demand: &Demand, [source, target]: [String; 2], hops: &[String]) -> Value {
    let service = DemandProvenance::of(demand).gnpy.unwrap_or_default();
    let mut bandwidth = json!({
        "technology": "flexi-grid",
        "trx_type": service.trx_type,
        "trx_mode": service.trx_mode,
        "effective-freq-slot": [{"N": row.n, "M": row.m}],
        "spacing": service.spacing.or(row.slots.map(|slots| slots as f64 * SLOT_HZ)),
        "max-nb-of-channel": service.channels,
        "output-power": service.output_power,
        "path_bandwidth": row.gbps.unwrap_or(0.0) * 1e9,
    });
    if let Some(power) = service.tx_power {
        bandwidth["tx_power"] = power.into();
    }
    let hop = |(index, uid): (usize, &String)| {
        let element = json!({"node-id": uid, "link-tp-id": "link-tp-id is not used", "hop-type": "STRICT"});
        json!({"index": index, "explicit-route-usage": "route-include-ero", "num-unnum-hop": element})
    };
    json!({
        "request-id": row.id.as_str(),
        "source": source,
        "destination": target,
        "src-tp-id": source,
        "dst-tp-id": target,
        "bidirectional": service.bidirectional,
        "path-constraints": {"te-bandwidth": bandwidth},
        "explicit-route-objects": {"route-object-include-exclude": Vec::from_iter(hops.iter().enumerate().map(hop))},
    })
}
