//! An instance as one whole MiniZinc model, and what MiniZinc says of its solutions.

mod data;
mod ways;

use anyhow::Result;
use data::{Data, json_string, set};
use serde_json::json;
use solver_core::{Instance, Method, Name, Objective, Options, Status};
use std::ops::Range;
use ways::{Way, ways};

const MODEL: &str = include_str!("model.mzn");

/// The status that MiniZinc's own last lines state, if `output` ends in them.
pub fn status_in(output: &str) -> Option<Status> {
    // Statistics are comments. One line of equals signs alone could be any solver's ornament.
    let mut lines = output.lines().rev().map(str::trim_end).filter(|line| !line.is_empty() && !line.starts_with('%'));
    match [lines.next()?, lines.next().unwrap_or_default()] {
        ["==========", "----------"] => Some(Status::Optimal),
        ["=====UNSATISFIABLE=====", _] => Some(Status::Infeasible),
        ["=====UNKNOWN=====", _] => Some(Status::Unknown),
        _ => None,
    }
}

pub fn model(instance: &Instance) -> Result<String> {
    let ways = Vec::from_iter((0..instance.demands().len()).map(|d| ways(instance, d)));
    let height = height(instance, &ways)?;
    let mut data = Data::default();
    write_band(&mut data, instance, height);
    write_network(&mut data, instance);
    write_demands(&mut data, instance, &ways);
    write_ways(&mut data, &Vec::from_iter(ways.iter().flatten()), height);
    Ok(format!("{MODEL}\n% ---- The instance.\n\n{}", data.0))
}

/// If there is any allocation, an optimal one ends at this slot or under it.
fn height(instance: &Instance, ways: &[Vec<Way>]) -> Result<u64> {
    if instance.objective() == Objective::Makespan
        && let Some(makespan) = solver_core::solve(instance, Method::Lff, &Options::default())?.makespan
    {
        return Ok(makespan);
    }
    // Pushed down, the demands are at worst stacked on the highest window's start or occupied range.
    let floors = ways.iter().flatten().filter_map(|way| way.window).map(|window| window.start);
    let floor = floors.chain(instance.conditions().occupied.iter().map(|range| range.end())).max().unwrap_or(0);
    let size = |own: &Vec<Way>| own.iter().map(|way| way.slots).max().unwrap_or(0) + instance.guard_slots();
    Ok(instance.conditions().band.unwrap_or(floor + ways.iter().map(size).sum::<u64>()))
}

/// The parts of `ranges` under `height`, ascending, with those that touch joined.
fn joined(mut ranges: Vec<Range<u64>>, height: u64) -> Vec<Range<u64>> {
    ranges.sort_by_key(|range| range.start);
    let mut joined: Vec<Range<u64>> = Vec::new();
    for range in ranges.into_iter().filter(|range| range.start < height) {
        match joined.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end.min(height)),
            _ => joined.push(range.start..range.end.min(height)),
        }
    }
    joined
}

fn name(name: &Name) -> String {
    json_string(&json!(name).to_string())
}

fn write_band(data: &mut Data, instance: &Instance, height: u64) {
    let guard = instance.guard_slots();
    let minimises_makespan = instance.objective() == Objective::Makespan;
    data.value("guard", guard);
    data.value("height", height);
    data.value("load_bound", instance.load_bound().min(height));
    data.value("minimises_makespan", minimises_makespan);

    let occupied = Vec::from_iter(instance.occupied_by_link().into_iter().map(|ranges| joined(ranges, height)));
    // A guard may lie in occupied slots. The makespan may lie under them, and they then take nothing.
    let room_lost = |ranges: &Vec<Range<u64>>| {
        let counted = ranges.iter().filter(|_| !minimises_makespan);
        counted.map(|range| (range.end - range.start).saturating_sub(guard)).sum::<u64>()
    };
    data.indices("LINK", instance.links().len());
    data.array("link_id", instance.links().iter().map(name));
    data.array("metres", (0..instance.links().len()).map(|link| instance.link_metres(link)));
    data.array("room_lost", occupied.iter().map(room_lost));

    let ranges =
        Vec::from_iter(occupied.iter().zip(1..).flat_map(|(own, link)| own.iter().map(move |range| (link, range))));
    data.indices("RANGE", ranges.len());
    data.array("range_link", ranges.iter().map(|(link, _)| link));
    data.array("range_start", ranges.iter().map(|(_, range)| range.start));
    data.array("range_end", ranges.iter().map(|(_, range)| range.end));
}

fn write_network(data: &mut Data, instance: &Instance) {
    let has_paths = instance.demands().iter().any(|demand| demand.is_free());
    let exits = if has_paths { instance.exits() } else { &[] };
    let arcs = Vec::from_iter(
        exits.iter().enumerate().flat_map(|(from, own)| own.iter().map(move |&(link, to)| [link, from, to])),
    );
    data.indices("NODE", exits.len());
    data.indices("ARC", arcs.len());
    for (part, name) in ["arc_link", "arc_from", "arc_to"].into_iter().enumerate() {
        data.array(name, arcs.iter().map(|arc| arc[part] + 1));
    }
}

fn write_demands(data: &mut Data, instance: &Instance, ways: &[Vec<Way>]) {
    let mut count = 0;
    let numbers = |own: &Vec<Way>| {
        count += own.len();
        format!("{}..{count}", count + 1 - own.len())
    };
    data.indices("DEMAND", ways.len());
    data.array("id", instance.demands().iter().map(|demand| name(&demand.id)));
    data.array("ways", ways.iter().map(numbers));
    for (end, name) in ["source", "target"].into_iter().enumerate() {
        data.array(name, (0..ways.len()).map(|d| instance.ends(d).map_or(0, |ends| ends[end] + 1)));
    }
}

fn write_ways(data: &mut Data, ways: &[&Way], height: u64) {
    let paths = || ways.iter().map(|way| way.path.unwrap_or_default());
    data.indices("WAY", ways.len());
    data.array("slots", ways.iter().map(|way| way.slots));
    data.array("links", ways.iter().map(|way| set(&way.links)));
    data.array("window_start", ways.iter().map(|way| way.window.map_or(0, |window| window.start)));
    data.array("window_end", ways.iter().map(|way| way.window.map_or(height, |window| window.end().min(height))));
    data.array("price", ways.iter().map(|way| way.price));
    data.array("is_path", ways.iter().map(|way| way.path.is_some()));
    data.array("price_per_link", paths().map(|path| path.price_per_link));
    data.array("price_per_metre", paths().map(|path| path.price_per_metre));
    data.array("reach", paths().map(|path| path.reach.map_or(-1, i128::from)));
    data.array("entry", ways.iter().map(|way| json_string(&way.entry)));
}
