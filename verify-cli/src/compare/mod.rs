//! Comparing methods: the runs, their statistics, and the tables and report made of them.

mod charts;
mod html;
pub mod paper;
pub mod report;
pub mod runs;
mod stats;
mod table;
