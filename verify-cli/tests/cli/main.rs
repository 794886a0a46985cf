//! Tests of the binary, run as a user would.

mod check;
mod compare;
mod dataset;
mod outside;
mod plot;
mod route;
mod sandbox;
mod solve;
#[cfg(feature = "ilp")]
mod verify;
