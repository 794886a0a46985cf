//! `report.html`: one file that needs no network.

use super::report::Report;
use super::runs::Row;
use super::table::Table;
use super::{charts, stats};
use crate::text::{duration, markup, optional};

/// A browser slows to a halt on a much longer table.
const MAX_ROWS: usize = 20_000;

pub fn page(report: &Report, charts: &[String]) -> String {
    let Report { setup, rows, .. } = report;
    let list = |lines: &[String]| lines.iter().map(|line| format!("<li>{}</li>", markup(line))).collect::<String>();
    let warnings = report.warnings();
    let warnings =
        if warnings.is_empty() { String::new() } else { format!("<ul class=\"warnings\">{}</ul>", list(&warnings)) };
    let paper = report.paper.as_ref().map_or(String::new(), |paper| {
        format!(
            "<h2>Beside the paper's Table 6</h2><p>{}</p>{}",
            markup(super::paper::LEGEND),
            super::paper::table(paper).html("paper")
        )
    });
    let cut = if rows.len() > MAX_ROWS {
        format!(" These are the first {MAX_ROWS} rows; results.csv has all {}.", rows.len())
    } else {
        String::new()
    };
    let figure = |((_, title), svg)| format!("<figure><h2>{title}</h2>{svg}</figure>");
    format!(
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Slotproof comparison</title><link rel="icon" href="data:,"><style>{style}</style></head><body>
<h1>Slotproof comparison</h1>{warnings}
<h2>Summary</h2>{summary}<p>{legend}</p>{paper}
<div class="plots">{plots}</div>
<h2>Instances</h2><p>Select a column's heading to sort by it.{cut}</p>{instances}
<h2>Method and machine</h2><ul>{method}</ul>
<script>{script}</script></body></html>
"#,
        style = include_str!("report.css"),
        script = include_str!("report.js"),
        summary = stats::table(&report.summary).html("summary"),
        legend = markup(&report.legend()),
        plots = charts::NAMES.into_iter().zip(charts).map(figure).collect::<String>(),
        instances = instance_table(&rows[..rows.len().min(MAX_ROWS)]).html("instances"),
        method = list(&setup.sentences()),
    )
}

/// A heading, and what a row shows under it.
type Column<'a> = (&'a str, &'a dyn Fn(&Row) -> String);

fn instance_table(rows: &[Row]) -> Table {
    let measure = if rows.iter().any(|row| row.objective.is_some()) { "cost" } else { "makespan" };
    let percent = |share: f64| format!("{:.2}", 100.0 * share);
    let columns: [Column; 12] = [
        ("instance", &|row| row.instance.clone()),
        ("method", &|row| row.method.clone()),
        ("status", &|row| row.status.clone()),
        (measure, &|row| optional(row.value())),
        ("lower bound", &|row| optional(row.lower_bound)),
        ("load bound", &|row| optional(row.objective.is_none().then_some(row.load_bound))),
        ("optimum", &|row| optional(row.best_value().filter(|&best| best == row.best_bound))),
        ("absolute gap", &|row| optional(row.gap().map(|gap| gap.absolute))),
        ("blocked % by count", &|row| optional(row.blocking_ratio.map(|ratio| percent(ratio.by_count)))),
        ("blocked % by value", &|row| optional(row.blocking_ratio.map(|ratio| percent(ratio.by_value)))),
        ("time", &|row| duration(row.seconds)),
        ("note", &|row| row.note.clone()),
    ];
    // The style sheet takes the last column for the notes.
    let is_filled =
        columns.iter().filter(|(heading, cell)| *heading == "note" || rows.iter().any(|row| !cell(row).is_empty()));
    let (headings, cells): (Vec<&str>, Vec<_>) = is_filled.copied().unzip();
    Table::new(&headings, rows.iter().map(|row| cells.iter().map(|cell| cell(row)).collect()).collect())
}
