//! What is reported for each method.

use super::runs::Row;
use super::table::Table;
use crate::gap::{MeanGap, mean};
use crate::text::duration;
use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Summary {
    pub method: String,
    pub instances: usize,
    pub at_load_bound: usize,
    pub at_optimum: usize,
    pub proved: usize,
    pub timed_out: usize,
    pub flagged: usize,
    /// The instances for which it has neither a valid allocation nor the proof that there is none.
    pub unanswered: usize,
    /// These four are means over its valid allocations.
    pub mean_gap: Option<f64>,
    pub mean_absolute_gap: Option<f64>,
    pub mean_blocking_by_count: Option<f64>,
    pub mean_blocking_by_value: Option<f64>,
    /// Whether the load bound is a bound on the cost of any instance.
    #[serde(skip)]
    has_load_bound: bool,
    /// Which kind of time the next three are.
    pub timing: &'static str,
    pub median_seconds: f64,
    pub shifted_geometric_mean_seconds: f64,
    pub total_seconds: f64,
}

impl Summary {
    /// `None` for a method with no rows. A time-out or a failure counts as the whole `limit`.
    pub fn new(method: &str, rows: &[Row], limit: f64, shift: f64) -> Option<Self> {
        let rows: Vec<&Row> = rows.iter().filter(|row| row.method == method).collect();
        let count = |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        let has_answer = |row: &&Row| row.makespan.is_some() || row.proved();
        let charged = |row: &&Row| if row.timed_out || row.flagged || !has_answer(row) { limit } else { row.seconds };
        let mut times: Vec<f64> = rows.iter().map(charged).collect();
        times.sort_by(f64::total_cmp);
        let answered = rows.iter().copied().filter(has_answer);
        let timing = match (answered.clone().any(|row| !row.wall_time), answered.clone().any(|row| row.wall_time)) {
            (true, true) => "solving or wall",
            (false, _) if rows.iter().any(|row| row.wall_time) => "wall",
            _ => "solving",
        };
        let gaps = rows.iter().filter_map(|row| Some((row.objective.unwrap_or_default(), row.gap()?)));
        let gap = MeanGap::of(&Vec::from_iter(gaps));
        let ratios = || rows.iter().filter_map(|row| row.blocking_ratio);
        Some(Self {
            method: method.into(),
            instances: rows.len(),
            at_load_bound: count(|row| row.objective.is_none() && row.makespan == Some(row.load_bound)),
            at_optimum: count(|row| row.value() == Some(row.best_bound) || row.proved()),
            proved: count(Row::proved),
            timed_out: count(|row| row.timed_out),
            flagged: count(|row| row.flagged),
            unanswered: rows.len() - answered.count(),
            mean_gap: gap.relative,
            mean_absolute_gap: gap.absolute,
            mean_blocking_by_count: mean(ratios().map(|ratio| ratio.by_count)),
            mean_blocking_by_value: mean(ratios().map(|ratio| ratio.by_value)),
            has_load_bound: rows.iter().any(|row| row.objective.is_none()),
            shifted_geometric_mean_seconds: (mean(times.iter().map(|time| (time + shift).ln()))?.exp() - shift)
                .max(0.0),
            timing,
            median_seconds: (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2.0,
            total_seconds: times.iter().sum(),
        })
    }
}

/// A column's heading, and its cell for one method if that has any.
type Column = (&'static str, fn(&Summary) -> Option<String>);

const COLUMNS: [Column; 15] = [
    ("method", |of| Some(of.method.clone())),
    ("instances", |of| Some(of.instances.to_string())),
    ("at load bound", |of| of.has_load_bound.then(|| of.at_load_bound.to_string())),
    ("at optimum", |of| Some(of.at_optimum.to_string())),
    ("proved", |of| Some(of.proved.to_string())),
    ("time-outs", |of| Some(of.timed_out.to_string())),
    ("flagged", |of| Some(of.flagged.to_string())),
    ("no answer", |of| (of.unanswered > 0).then(|| of.unanswered.to_string())),
    ("blocked % by count", |of| of.mean_blocking_by_count.map(percent)),
    ("blocked % by value", |of| of.mean_blocking_by_value.map(percent)),
    ("absolute gap", |of| of.mean_absolute_gap.map(|gap| format!("{gap:.2}"))),
    ("gap %", |of| of.mean_gap.map(percent)),
    ("median", |of| Some(duration(of.median_seconds))),
    ("shifted geomean", |of| Some(duration(of.shifted_geometric_mean_seconds))),
    ("total", |of| Some(duration(of.total_seconds))),
];

fn percent(share: f64) -> String {
    format!("{:.2}", 100.0 * share)
}

/// It leaves out the columns in which no method has a figure.
pub fn table(summaries: &[Summary]) -> Table {
    let is_filled =
        |(_, cell): &Column| summaries.is_empty() || summaries.iter().any(|summary| cell(summary).is_some());
    let columns: Vec<Column> = COLUMNS.into_iter().filter(is_filled).collect();
    let row = |summary| columns.iter().map(|(_, cell)| cell(summary).unwrap_or_else(|| "-".into())).collect();
    Table::new(&Vec::from_iter(columns.iter().map(|(heading, _)| heading)), summaries.iter().map(row).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_out_counts_as_the_whole_limit() {
        let row = |status: &str, makespan, seconds, timed_out| Row {
            method: "m".into(),
            status: status.into(),
            makespan,
            seconds,
            timed_out,
            load_bound: 8,
            best_bound: 10,
            ..Row::default()
        };
        let rows = [
            row("optimal", Some(10), 1.0, false),
            row("feasible", Some(11), 7.3, true),
            row("optimal", Some(10), 3.0, false),
        ];
        let summary = Summary::new("m", &rows, 7.0, 1.0).unwrap();
        assert_eq!(
            table(&[summary]).rows,
            [["m", "3", "0", "2", "2", "1", "0", "0.33", "3.33", "3.00 s", "3.00 s", "11.0 s"]]
        );
    }
}
