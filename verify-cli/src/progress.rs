//! Progress on standard error. It is drawn only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::Duration;

/// A bar over `total` items, or a counter when the total is not known.
pub fn bar(total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(ProgressBar::new(total), "{bar:30} {pos}/{len}, {eta} left {wide_msg}"),
        None => styled(ProgressBar::no_length(), "{spinner} {pos} done, {elapsed} {wide_msg}"),
    }
}

pub fn spinner() -> ProgressBar {
    styled(ProgressBar::new_spinner(), "{spinner} {elapsed} {wide_msg}")
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let bar = bar
        .with_style(ProgressStyle::with_template(template).expect("the templates above are valid"))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}
