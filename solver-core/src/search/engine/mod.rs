//! What all searches work with: the budget, the incumbent, first fit, and the reasons for a bound.

mod any_path;
pub mod budget;
pub mod first_fit;
pub mod graph;
pub mod incumbent;
pub mod inequality;
pub mod make_room;
pub mod reason;
pub mod spectrum;
pub mod stats;
pub mod strategy;
