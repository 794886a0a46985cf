//! The report's plots, as inline SVG.

use super::runs::Row;
use crate::output::printable;
use anyhow::Result;
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use std::collections::HashMap;

/// Okabe and Ito's colours, for colour-blind readers. Dashes tell the lines apart as well.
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
/// The clock cannot tell shorter times apart, and a logarithmic axis cannot show 0.
const SHORTEST: f64 = 1e-6;
/// More steps than this would not show.
const MAX_STEPS: usize = 500;

fn proof_time(row: &Row) -> Option<f64> {
    row.proved().then_some(row.seconds.max(SHORTEST))
}

pub fn solved_against_time(methods: &[String], rows: &[Row], instances: usize, limit: f64) -> Result<String> {
    let fastest = rows.iter().filter_map(proof_time).fold(limit.max(SHORTEST) / 10.0, f64::min);
    let slowest = rows.iter().filter_map(proof_time).fold(limit.max(SHORTEST), f64::max);
    let axes = Axes {
        x_name: "seconds",
        y_name: "instances proved",
        x_range: fastest / 1.5..slowest * 1.1,
        y_top: instances as f64,
        each: 1.0,
    };
    axes.draw(methods, rows, proof_time)
}

/// Dolan and Moré's profile: the share of instances proved within a factor of the fastest proof.
pub fn performance_profile(methods: &[String], rows: &[Row], instances: usize) -> Result<String> {
    let mut fastest: HashMap<&str, f64> = HashMap::new();
    for (row, time) in rows.iter().filter_map(|row| Some((row, proof_time(row)?))) {
        fastest.entry(&row.instance).and_modify(|best| *best = best.min(time)).or_insert(time);
    }
    let ratio = |row: &Row| Some(proof_time(row)? / fastest[row.instance.as_str()]);
    let x_range = 1.0..2.0 * rows.iter().filter_map(ratio).fold(5.0, f64::max);
    let axes = Axes {
        x_name: "times the fastest proof",
        y_name: "% of instances proved",
        x_range,
        y_top: 100.0,
        each: 100.0 / instances.max(1) as f64,
    };
    axes.draw(methods, rows, ratio)
}

struct Axes {
    x_name: &'static str,
    y_name: &'static str,
    x_range: std::ops::Range<f64>,
    y_top: f64,
    /// What one instance adds to a line.
    each: f64,
}

impl Axes {
    /// For each method, a line that steps up at each of its rows' values.
    fn draw(&self, methods: &[String], rows: &[Row], value: impl Fn(&Row) -> Option<f64>) -> Result<String> {
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (720, 400)).into_drawing_area();
        let (plot, key) = area.split_horizontally(540);
        let mut chart = ChartBuilder::on(&plot)
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(58)
            .build_cartesian_2d(self.x_range.clone().log_scale(), 0.0..self.y_top.max(1.0) * 1.03)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(8)
            .y_labels((self.y_top as usize + 1).clamp(2, 8))
            .x_label_formatter(&|&x| {
                if (1e-3..1e4).contains(&x) { format!("{}", x as f32) } else { format!("{x:.0e}") }
            })
            .y_label_formatter(&|y| format!("{y:.0}"))
            .label_style(("sans-serif", 16))
            .x_desc(self.x_name)
            .y_desc(self.y_name)
            .draw()?;
        for (index, method) in methods.iter().enumerate() {
            let values = rows.iter().filter(|row| row.method == *method).filter_map(&value).collect();
            let (style, (dash, gap)) = (COLOURS[index % COLOURS.len()].stroke_width(2), DASHES[index % DASHES.len()]);
            chart.draw_series(DashedLineSeries::new(self.steps(values), dash, gap, style))?;
            let y = 30 + 22 * index as i32;
            key.draw(&plotters::element::DashedPathElement::new([(0, y), (36, y)], dash, gap, style))?;
            key.draw(&Text::new(printable(method), (44, y - 6), ("sans-serif", 16)))?;
        }
        area.present()?;
        drop((chart, plot, key));
        drop(area);
        Ok(svg)
    }

    fn steps(&self, mut values: Vec<f64>) -> Vec<(f64, f64)> {
        values.sort_by(f64::total_cmp);
        let (mut points, mut height) = (vec![(self.x_range.start, 0.0)], 0.0);
        for chunk in values.chunks(values.len().div_ceil(MAX_STEPS).max(1)) {
            let x = chunk[chunk.len() - 1];
            points.push((x, height));
            height += self.each * chunk.len() as f64;
            points.push((x, height));
        }
        points.push((self.x_range.end, height));
        points
    }
}
