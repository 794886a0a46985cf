//! An allocation as a table for the terminal, and as a picture of links by slots or of the network.

mod blocks;
mod frame;
mod labels;
mod layout;
mod moves;
mod network;
mod occupancy;
mod page;
mod picture;
mod render;
mod save;
mod slot_table;
mod spectrum;

pub use page::{Drawing, View};
pub use picture::Picture;
pub use render::pdf;
pub use slot_table::slot_table;
