//! The charts as SVG, at a size whose text is still legible in one journal column.

use super::report::Report;
use super::runs::Row;
use crate::text::{duration, printable};
use anyhow::Result;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use solver_core::Objective;
use std::collections::{BTreeSet, HashMap};

/// Okabe and Ito's colours, for colour-blind readers. Dashes and marks tell the lines apart as well.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// Dash and gap, in pixels.
const DASHES: [(i32, i32); 4] = [(1000, 0), (10, 4), (3, 3), (16, 6)];
/// The corners of a mark. Their number has no factor in common with that of the dashes or the colours, so 20 methods
/// differ even in grey, and 140 in colour.
const MARKS: [&[(i32, i32)]; 5] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, 6), (5, -4), (-5, -4)],
    &[(-5, -5), (5, -5), (-5, 5), (5, 5)],
];
/// The most marks on one line. Each stands on a data point, and each method takes others, so that lines which coincide
/// both show.
const MARKS_ON_A_LINE: usize = 3;
/// The clock cannot tell shorter times apart, and a logarithmic axis cannot show 0.
const SHORTEST: f64 = 1e-6;
/// More steps than this would not show.
const MAX_STEPS: usize = 500;
const PLOT_SIZE: (u32, u32) = (480, 320);
const FONT: (&str, i32) = ("sans-serif", 18);
const KEY_ROW: u32 = 20;

/// Each chart's file name and title.
pub const NAMES: [(&str, &str); 3] =
    [("solved", "Solved against time"), ("profile", "Performance profile"), ("gaps", "Gap to the best bound")];

pub fn all(report: &Report) -> Result<[String; 3]> {
    Ok([solved_against_time(report)?, performance_profile(report)?, gaps(report)?])
}

fn proof_time(row: &Row) -> Option<f64> {
    row.proved().then_some(row.seconds.max(SHORTEST))
}

/// Without the zeros after a point.
fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

fn solved_against_time(report: &Report) -> Result<String> {
    let times = report.rows.iter().filter_map(proof_time);
    let limit = report.setup.time_limit.max(SHORTEST);
    let x_range = times.clone().fold(limit / 10.0, f64::min) / 1.5..times.fold(limit, f64::max) * 1.1;
    let label = |&seconds: &f64| duration(seconds).split(' ').map(trimmed).collect::<Vec<_>>().join(" ");
    let axes =
        Axes { x_name: "time", y_name: "instances proved", x_range: x_range.clone(), y_top: report.instances as f64 };
    axes.draw(report, x_range.log_scale(), &label, proof_time)
}

/// Dolan and Moré's profile: the share of instances proved within a factor of the fastest proof.
fn performance_profile(report: &Report) -> Result<String> {
    let mut fastest: HashMap<&str, f64> = HashMap::new();
    for (row, time) in report.rows.iter().filter_map(|row| Some((row, proof_time(row)?))) {
        fastest.entry(&row.instance).and_modify(|best| *best = best.min(time)).or_insert(time);
    }
    let ratio = |row: &Row| Some(proof_time(row)? / fastest[row.instance.as_str()]);
    let x_range = 1.0..2.0 * report.rows.iter().filter_map(ratio).fold(5.0, f64::max);
    let label = |&factor: &f64| if factor < 1e5 { format!("{factor:.0}") } else { format!("{factor:.0e}") };
    let axes = Axes {
        x_name: "times the fastest proof",
        y_name: "% of instances proved",
        x_range: x_range.clone(),
        y_top: 100.0,
    };
    axes.draw(report, x_range.log_scale(), &label, ratio)
}

/// The share of instances allocated within a gap. A heuristic that proves nothing shows here.
fn gaps(report: &Report) -> Result<String> {
    // Most optima block nothing, so the field counts what is blocked beyond them.
    let is_absolute = matches!(report.objective(), Some(Objective::Blocked | Objective::Moves));
    let gap = |row: &Row| {
        let gap = row.gap().filter(|_| !row.flagged)?;
        if is_absolute { Some(gap.absolute as f64) } else { gap.relative.map(|share| 100.0 * share) }
    };
    let x_range = 0.0..1.05 * report.rows.iter().filter_map(gap).fold(1.0, f64::max);
    let x_name = if is_absolute { "blocked value above the best bound" } else { "% above the best proved bound" };
    let axes = Axes { x_name, y_name: "% of instances within", x_range: x_range.clone(), y_top: 100.0 };
    axes.draw(report, x_range, &|gap| trimmed(&format!("{gap:.2}")).into(), gap)
}

struct Axes {
    x_name: &'static str,
    y_name: &'static str,
    x_range: std::ops::Range<f64>,
    /// The height of a line that counts each instance.
    y_top: f64,
}

impl Axes {
    /// For each method, a line that steps up at each of its rows' values.
    fn draw<X>(
        &self,
        report: &Report,
        scale: X,
        label: &dyn Fn(&f64) -> String,
        value: impl Fn(&Row) -> Option<f64>,
    ) -> Result<String>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut svg = String::new();
        let methods = &report.setup.methods;
        let key_columns = if methods.iter().all(|method| method.chars().count() <= 18) { 2 } else { 1 };
        let height = PLOT_SIZE.1 + KEY_ROW * methods.len().div_ceil(key_columns) as u32 + 4;
        let area = SVGBackend::with_string(&mut svg, (PLOT_SIZE.0, height)).into_drawing_area();
        area.fill(&WHITE)?;
        let (plot, key) = area.split_vertically(PLOT_SIZE.1);
        let mut chart = ChartBuilder::on(&plot)
            .margin(8)
            .margin_right(24)
            .x_label_area_size(48)
            .y_label_area_size(36 + 9 * (self.y_top as u64).to_string().len() as u32)
            .build_cartesian_2d(scale, 0.0..self.y_top.max(1.0) * 1.03)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .x_labels(6)
            .y_labels((self.y_top as usize + 1).clamp(2, 7))
            .x_label_formatter(label)
            .y_label_formatter(&|y| format!("{y:.0}"))
            .label_style(FONT)
            .x_desc(self.x_name)
            .y_desc(self.y_name)
            .draw()?;
        for (index, method) in methods.iter().enumerate() {
            let values = report.rows.iter().filter(|row| row.method == *method).filter_map(&value).collect();
            let style = COLOURS[index % COLOURS.len()].stroke_width(2);
            let (dash, gap) = DASHES[index % DASHES.len()];
            let points = data_points(values, self.y_top / report.instances.max(1) as f64);
            chart.draw_series(DashedLineSeries::new(self.steps(&points), dash, gap, style))?;
            let mark = |(x, y): (i32, i32)| {
                Polygon::new(
                    Vec::from_iter(MARKS[index % MARKS.len()].iter().map(|(dx, dy)| (x + dx, y + dy))),
                    style.filled(),
                )
            };
            for point in marked(&points, index, methods.len()) {
                area.draw(&mark(chart.backend_coord(point)))?;
            }
            let x = 40 + 220 * (index % key_columns) as i32;
            let y = 10 + (KEY_ROW as usize * (index / key_columns)) as i32;
            key.draw(&plotters::element::DashedPathElement::new([(x, y), (x + 36, y)], dash, gap, style))?;
            key.draw(&mark((x + 18, y)))?;
            key.draw(&Text::new(printable(method), (x + 44, y - 6), FONT))?;
        }
        area.present()?;
        drop((chart, plot, key));
        drop(area);
        Ok(svg)
    }

    /// The corners of the line that steps up to each of `points`.
    fn steps(&self, points: &[Point]) -> Vec<Point> {
        let mut corners = vec![(self.x_range.start, 0.0)];
        let mut height = 0.0;
        for &(x, y) in points {
            corners.extend([(x, height), (x, y)]);
            height = y;
        }
        corners.push((self.x_range.end, height));
        corners
    }
}

type Point = (f64, f64);

/// Each different value, with the height of all those that are no greater. `each` is what one instance adds to that.
fn data_points(mut values: Vec<f64>, each: f64) -> Vec<Point> {
    values.sort_by(f64::total_cmp);
    let stride = values.len().div_ceil(MAX_STEPS).max(1);
    let mut points: Vec<Point> = Vec::new();
    for &x in values.chunks(stride).filter_map(<[f64]>::last) {
        points.push((x, each * values.partition_point(|&value| value <= x) as f64));
    }
    points.dedup();
    points
}

/// The points that carry the marks of the method at `index`.
fn marked(points: &[Point], index: usize, methods: usize) -> impl Iterator<Item = &Point> {
    let places = (0..MARKS_ON_A_LINE).map(|turn| (turn * methods + index) * points.len() / (MARKS_ON_A_LINE * methods));
    BTreeSet::from_iter(places).into_iter().filter_map(|place| points.get(place))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_stand_only_on_measured_values() {
        let points = data_points(vec![0.0, 7.0, 0.0, 0.0, 2.0], 20.0);
        assert_eq!(points, [(0.0, 60.0), (2.0, 80.0), (7.0, 100.0)]);
        assert!(marked(&points, 1, 2).eq(&points));
        assert_eq!(marked(&points[..1], 0, 2).count(), 1);
        assert_eq!(marked(&[], 0, 2).count(), 0);
    }
}
