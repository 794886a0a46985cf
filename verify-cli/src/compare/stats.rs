//! What is reported for each method.

use super::runs::Row;
use super::table::Table;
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
    /// Over the instances with a valid allocation, as a fraction of the best bound.
    pub mean_gap: Option<f64>,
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
        Some(Self {
            method: method.into(),
            instances: rows.len(),
            at_load_bound: count(|row| row.objective.is_none() && row.makespan == Some(row.load_bound)),
            at_optimum: count(|row| row.value() == Some(row.best_bound)),
            proved: count(Row::proved),
            timed_out: count(|row| row.timed_out),
            flagged: count(|row| row.flagged),
            mean_gap: mean(rows.iter().filter_map(|row| row.gap())),
            shifted_geometric_mean_seconds: (mean(times.iter().map(|time| (time + shift).ln()))?.exp() - shift)
                .max(0.0),
            timing,
            median_seconds: (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2.0,
            total_seconds: times.iter().sum(),
        })
    }
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

pub fn table(summaries: &[Summary]) -> Table {
    let header = [
        "method",
        "instances",
        "at load bound",
        "at optimum",
        "proved",
        "time-outs",
        "flagged",
        "gap %",
        "median",
        "shifted geomean",
        "total",
    ];
    let row = |summary: &Summary| {
        let counts = [
            summary.instances,
            summary.at_load_bound,
            summary.at_optimum,
            summary.proved,
            summary.timed_out,
            summary.flagged,
        ];
        let gap = summary.mean_gap.map_or("-".into(), |gap| format!("{:.2}", 100.0 * gap));
        let times = [summary.median_seconds, summary.shifted_geometric_mean_seconds, summary.total_seconds];
        [summary.method.clone()]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .chain([gap])
            .chain(times.map(duration))
            .collect()
    };
    Table::new(&header, summaries.iter().map(row).collect())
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
        assert_eq!(table(&[summary]).rows, [["m", "3", "0", "2", "2", "1", "0", "3.33", "3.00 s", "3.00 s", "11.0 s"]]);
    }
}
