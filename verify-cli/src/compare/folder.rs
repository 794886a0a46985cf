//! The files of a comparison's folder.

use super::report::Report;
use super::table::{self, Table};
use super::{charts, html, journal};
use crate::files::{check_free, write_file};
use crate::{Observer, draw};
use anyhow::{Context, Result};
use std::path::Path;

/// The files that a report is written to, beside the rows and the charts.
const FILES: [&str; 4] = ["results.json", "summary.md", "summary.tex", "report.html"];

/// Makes the folder, and fails if the report would replace something without `force`.
pub(super) fn claim_folder(folder: &Path, force: bool) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("{}: cannot make the folder", folder.display()))?;
    let charts = charts::NAMES.iter().flat_map(|(name, _)| ["svg", "pdf"].map(|ending| format!("{name}.{ending}")));
    for name in FILES.iter().chain([&journal::ROWS_FILE]).map(|&name| name.to_owned()).chain(charts) {
        check_free(&folder.join(name), force)?;
    }
    Ok(())
}

pub(super) fn write(report: &Report, folder: &Path, observer: &dyn Observer) -> Result<()> {
    let charts = charts::all(report)?;
    let legend = report.legend();
    let contents = [
        serde_json::to_string(report)? + "\n",
        format!("{}\n{}\n", report.tables(Table::markdown), table::markdown_text(&legend)),
        format!("% {legend}\n{}", report.tables(Table::latex)),
        html::page(report, &charts),
    ];
    FILES.iter().zip(contents).try_for_each(|(name, content)| write_file(&folder.join(name), content))?;
    for ((name, _), svg) in charts::NAMES.iter().zip(&charts) {
        write_file(&folder.join(format!("{name}.svg")), svg)?;
        write_file(&folder.join(format!("{name}.pdf")), draw::pdf(svg, observer)?)?;
    }
    observer.note(&format!(
        "wrote {}, {} and three charts in {}",
        journal::ROWS_FILE,
        FILES.join(", "),
        folder.display()
    ));
    Ok(())
}
