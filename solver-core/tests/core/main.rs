//! Tests of `solver-core` through its public API.
#![allow(deprecated, reason = "these tests also show that programs written against the released API keep working")]

mod bands;
#[path = "../../../solver-check/tests/brute_force/mod.rs"]
mod brute_force;
mod checker;
mod choices;
mod evidence;
mod exactness;
mod fixtures;
mod generate;
mod hard_cases;
mod instance_files;
mod layouts;
mod limits;
mod mutations;
mod readers;
mod routing;
mod saved_copies;
mod support;
mod workbooks;
