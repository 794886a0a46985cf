//! Datasets: JSON lines, each an instance with its result and its provenance.

mod audit;
mod label;
mod merge;
mod record;
mod summary;
mod writer;

pub use audit::DatasetAudit;
pub use label::{Labelling, Records};
pub use merge::merge;
pub use record::Filter;
pub use writer::Writing;
