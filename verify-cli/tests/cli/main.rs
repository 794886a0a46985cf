//! Tests of the binary, run as a user would.

mod bands;
mod check;
mod choices;
mod columns;
mod compare;
mod dataset;
mod evidence;
mod gnpy;
mod help;
mod inputs;
mod leftovers;
mod lightpaths;
mod manual;
mod matrices;
mod minizinc;
mod moves;
mod objectives;
mod outputs;
mod outside;
mod plot;
mod route;
mod sandbox;
mod solve;
mod stored;
mod strategies;
#[cfg(feature = "ilp")]
mod verify;
mod windows;
