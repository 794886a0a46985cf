//! An allocation as links by slots: a table for the terminal, and an SVG picture.

mod picture;
mod slot_table;

pub use picture::Picture;
pub use slot_table::slot_table;

use solver_core::Instance;

/// The links in the order of their names, with runs of digits compared as numbers.
fn links_by_name(instance: &Instance) -> Vec<usize> {
    let key = |name: &str| -> Vec<(usize, Vec<u8>)> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
    };
    let mut links: Vec<usize> = (0..instance.links().len()).collect();
    links.sort_by_cached_key(|&link| key(instance.links()[link].as_str()));
    links
}
