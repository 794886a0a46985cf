//! From files, text and seeds to instances.

mod corpus;
mod lines;
mod reading;
mod recipe;
mod routes;
mod source;
mod submitted;
mod traffic;

pub(crate) use corpus::Held;
pub use corpus::{Case, Corpus};
pub use lines::{Line, Lines, Origin, is_dataset, is_gzipped};
pub use reading::{Mapped, Reading};
pub use recipe::{Generating, Generator, Recipe};
pub use routes::Routes;
pub use source::{Input, open, read_claim, sha256};
pub use submitted::Submitted;
pub use traffic::{Mix, Traffic, TrafficChoices};

use anyhow::Result;
use solver_core::Instance;

/// An instance file with one demand on each line.
pub fn instance_text(instance: &Instance) -> Result<String> {
    #[derive(serde::Deserialize)]
    struct Demands<'a> {
        #[serde(borrow)]
        demands: Vec<&'a serde_json::value::RawValue>,
    }
    let compact = serde_json::to_string(instance)?;
    let demands: Vec<&str> =
        serde_json::from_str::<Demands>(&compact)?.demands.iter().map(|demand| demand.get()).collect();
    // The demands are the last key.
    Ok(match compact.strip_suffix(&format!("{}]}}", demands.join(","))) {
        Some(head) if !demands.is_empty() => format!("{head}\n{}\n]}}\n", demands.join(",\n")),
        _ => compact + "\n",
    })
}
