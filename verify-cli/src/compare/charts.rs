//! The charts as SVG, at a size whose text is still legible in one journal column.

use super::report::Report;
use super::runs::Row;
use crate::text::{duration, printable};
use anyhow::Result;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use std::collections::HashMap;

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
/// The marks on one line. Each method has them at other places, so that lines which coincide both show.
const MARKS_ON_A_LINE: i32 = 3;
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
    let percent = |row: &Row| row.gap().filter(|_| !row.flagged).map(|gap| 100.0 * gap);
    let x_range = 0.0..1.05 * report.rows.iter().filter_map(percent).fold(1.0, f64::max);
    let axes = Axes {
        x_name: "% above the best proved bound",
        y_name: "% of instances within",
        x_range: x_range.clone(),
        y_top: 100.0,
    };
    axes.draw(report, x_range, &|gap| trimmed(&format!("{gap:.2}")).into(), percent)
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
            let points = self.steps(values, self.y_top / report.instances.max(1) as f64);
            let pixels: Vec<(i32, i32)> = points.iter().map(|point| chart.backend_coord(point)).collect();
            chart.draw_series(DashedLineSeries::new(points, dash, gap, style))?;
            let mark = |(x, y): (i32, i32)| {
                Polygon::new(
                    Vec::from_iter(MARKS[index % MARKS.len()].iter().map(|(dx, dy)| (x + dx, y + dy))),
                    style.filled(),
                )
            };
            let left = pixels[0].0;
            let right = pixels[pixels.len() - 1].0;
            let count = methods.len() as i32;
            for turn in 0..MARKS_ON_A_LINE {
                let x = left + (right - left) * (turn * count + index as i32 + 1) / (MARKS_ON_A_LINE * count + 1);
                area.draw(&mark((x, pixels.iter().rfind(|pixel| pixel.0 <= x).unwrap_or(&pixels[0]).1)))?;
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

    /// `each` is what one instance adds to a line.
    fn steps(&self, mut values: Vec<f64>, each: f64) -> Vec<(f64, f64)> {
        values.sort_by(f64::total_cmp);
        let mut points = vec![(self.x_range.start, 0.0)];
        let mut height = 0.0;
        for chunk in values.chunks(values.len().div_ceil(MAX_STEPS).max(1)) {
            let x = chunk[chunk.len() - 1];
            points.push((x, height));
            height += each * chunk.len() as f64;
            points.push((x, height));
        }
        points.push((self.x_range.end, height));
        points
    }
}
