//! The experiment behind Table 6 of Katib (2020).

use super::runs::Row;
use super::table::Table;
use crate::gap::mean;
use crate::input::{Case, Corpus, Generator, Mix, Origin};
use crate::text::duration;
use serde::Serialize;
use solver_inputs::derived_seed;

pub const LEGEND: &str = "Percentages are instances whose makespan meets the load bound. \"Cannot reach\" counts those proved to have no such allocation.";

/// Each mix, and its published LFF rate, RSAP rate and mean RSAP time.
const PUBLISHED: [(&str, Mix, u32, u32, f64); 3] =
    [("uniform", Mix::Uniform, 55, 93, 0.8), ("high", Mix::High, 61, 91, 1.03), ("low", Mix::Low, 81, 93, 0.77)];

/// The mixes take turns, so that an interrupted run covers them alike.
pub fn corpus<'a>(per_mix: u64, seed: u64) -> Corpus<'a> {
    let generators = PUBLISHED.map(|(name, mix, ..)| (name, Generator::paper(mix.sizes())));
    let case = move |index: u64| {
        let (name, generator) = &generators[(index % 3) as usize];
        let seed = derived_seed(seed, index);
        let origin = Some(Origin { index, seed: Some(seed) });
        Case { label: format!("{name}-{seed}"), instance: generator.make(seed, &()), origin }
    };
    Corpus::new(Some(3 * per_mix), (0..3 * per_mix).map(case))
}

#[derive(Serialize)]
pub struct MixResult {
    mix: &'static str,
    instances: usize,
    published_lff_percent: u32,
    published_rsap_percent: u32,
    published_rsap_seconds: f64,
    cannot_reach_load_bound: usize,
    methods: Vec<MethodResult>,
}

#[derive(Serialize)]
struct MethodResult {
    method: String,
    percent_at_load_bound: Option<f64>,
    mean_seconds: Option<f64>,
}

pub fn results(methods: &[String], rows: &[Row]) -> Vec<MixResult> {
    let result = |(mix, _, lff, rsap, rsap_seconds): (&'static str, Mix, u32, u32, f64)| {
        let of = |method: &String| {
            rows.iter().filter(|row| row.instance.starts_with(mix) && row.method == *method).collect::<Vec<_>>()
        };
        let measured = |method: &String| MethodResult {
            method: method.clone(),
            percent_at_load_bound: mean(
                of(method).iter().map(|row| if row.makespan == Some(row.load_bound) { 100.0 } else { 0.0 }),
            ),
            mean_seconds: mean(of(method).iter().map(|row| row.seconds)),
        };
        let instances = methods.first().map(of).unwrap_or_default();
        MixResult {
            mix,
            instances: instances.len(),
            published_lff_percent: lff,
            published_rsap_percent: rsap,
            published_rsap_seconds: rsap_seconds,
            cannot_reach_load_bound: instances.iter().filter(|row| row.best_bound > row.load_bound).count(),
            methods: methods.iter().map(measured).collect(),
        }
    };
    PUBLISHED.map(result).into()
}

pub fn table(results: &[MixResult]) -> Table {
    let names = || results.iter().take(1).flat_map(|result| &result.methods).map(|measured| &measured.method);
    let mut header: Vec<String> = ["mix", "instances", "published LFF %", "published RSAP %"].map(String::from).into();
    header.extend(names().map(|name| format!("{name} %")));
    header.extend(["cannot reach", "published RSAP time"].map(String::from));
    header.extend(names().map(|name| format!("{name} time")));
    let row = |result: &MixResult| {
        let mut row = vec![
            result.mix.into(),
            result.instances.to_string(),
            result.published_lff_percent.to_string(),
            result.published_rsap_percent.to_string(),
        ];
        row.extend(
            result
                .methods
                .iter()
                .map(|measured| measured.percent_at_load_bound.map_or("-".into(), |percent| format!("{percent:.0}"))),
        );
        row.extend([result.cannot_reach_load_bound.to_string(), format!("{} s", result.published_rsap_seconds)]);
        row.extend(result.methods.iter().map(|measured| measured.mean_seconds.map_or("-".into(), duration)));
        row
    };
    Table::new(&header, results.iter().map(row).collect())
}
