//! Ways to improve the incumbent or its bound. The portfolio divides each thread's time among them.

pub mod beam;
pub mod colouring;
pub mod cores;
pub mod ejection;
pub mod reorder;
pub mod rerouting;
pub mod rsap_probe;
pub mod slices;
pub mod strata;
pub mod wavelengths;
