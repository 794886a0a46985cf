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
<h2>Summary</h2>{summary}<p>{timing}</p>{paper}
<div class="plots">{plots}</div>
<h2>Instances</h2><p>Select a column's heading to sort by it.{cut}</p>{instances}
<h2>Method and machine</h2><ul>{method}</ul>
<script>{script}</script></body></html>
"#,
        style = include_str!("report.css"),
        script = include_str!("report.js"),
        summary = stats::table(&report.summary).html("summary"),
        timing = markup(&report.timing()),
        plots = charts::NAMES.into_iter().zip(charts).map(figure).collect::<String>(),
        instances = instance_table(&rows[..rows.len().min(MAX_ROWS)]).html("instances"),
        method = list(&setup.sentences()),
    )
}

fn instance_table(rows: &[Row]) -> Table {
    let cells = |row: &Row| {
        let optimum = row.best_value().filter(|&best| best == row.best_bound);
        let numbers = [row.value(), row.lower_bound, Some(row.load_bound), optimum].map(optional);
        [row.instance.clone(), row.method.clone(), row.status.clone()]
            .into_iter()
            .chain(numbers)
            .chain([duration(row.seconds), row.note.clone()])
            .collect()
    };
    let measure = if rows.iter().any(|row| row.objective.is_some()) { "cost" } else { "makespan" };
    Table::new(
        &["instance", "method", "status", measure, "lower bound", "load bound", "optimum", "time", "note"],
        rows.iter().map(cells).collect(),
    )
}
