//! What GNPy knows of a request and of a site, beyond what an instance needs.

use serde::{Deserialize, Serialize};

/// The keys of GNPy's `te-bandwidth` that describe a request's signal, and whether it is wanted both ways.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "they are as GNPy defines them")]
pub struct Service {
    pub trx_type: Option<String>,
    pub trx_mode: Option<String>,
    pub spacing: Option<f64>,
    #[serde(rename = "max-nb-of-channel")]
    pub channels: Option<u64>,
    #[serde(rename = "output-power")]
    pub output_power: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tx_power: Option<f64>,
    pub bidirectional: bool,
}

/// The uids of a node's ROADM and of its transceiver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the type's own line says it")]
pub struct Site {
    pub roadm: String,
    pub transceiver: String,
}

impl Site {
    /// What GNPy calls them if it makes its network from sheets.
    pub fn usual(node: &str) -> Self {
        let city = node.strip_prefix("roadm ").unwrap_or(node);
        Self { roadm: format!("roadm {city}"), transceiver: format!("trx {city}") }
    }
}
