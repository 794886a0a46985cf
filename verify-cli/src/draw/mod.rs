//! An allocation as links by slots: a table for the terminal, and a picture.

mod blocks;
mod frame;
mod occupancy;
mod picture;
mod render;
mod slot_table;

pub use picture::{Drawing, Picture};
pub use render::pdf;
pub use slot_table::slot_table;
