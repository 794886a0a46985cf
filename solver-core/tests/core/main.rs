//! Tests of `solver-core` through its public API.

mod checker;
mod exactness;
mod fixtures;
mod generate;
mod instance_files;
mod limits;
mod mutations;
mod readers;
mod routing;
mod saved_copies;
mod support;
