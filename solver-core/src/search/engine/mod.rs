//! What all searches work with: the problem, the spectrum, the clock and the shared results.

pub mod board;
pub mod first_fit;
pub mod graph;
pub mod menu;
pub mod meter;
pub mod network;
pub mod problem;
pub mod reason;
pub mod simplex;
pub mod spectrum;
pub mod worker;
