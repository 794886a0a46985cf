//! `rsap` and `auto` on fixed routes.

mod components;
mod portfolio;

pub(crate) use components::search;
pub(crate) use portfolio::count;
