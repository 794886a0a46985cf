//! Finders of rank inequalities: sets of demands whose widths alone bound the makespan.

pub mod cliques;
pub mod colouring;
pub mod odd_sets;
pub mod ranks;
pub mod sketch;
pub mod triples;
