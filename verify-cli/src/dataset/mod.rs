//! Datasets: JSON lines, each an instance with its result and its provenance.

pub mod audit;
pub mod label;
pub mod lines;
pub mod record;
pub mod summary;
pub mod writer;
