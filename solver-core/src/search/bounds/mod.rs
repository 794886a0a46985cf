//! Finders of sets of demands whose widths alone bound the makespan.

pub mod cliques;
pub mod colouring;
pub mod crowds;
pub mod odd_sets;
pub mod sketch;
pub mod triples;
