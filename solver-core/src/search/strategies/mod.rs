//! Ways to improve a board, among which a thread divides its time.

pub mod beam;
pub mod cores;
pub mod counting;
pub mod ejection;
pub mod probe;
pub mod reorder;
