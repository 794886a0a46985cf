//! The view of the network: its nodes, each link's load, the bottleneck, and one demand's route.

use super::Picture;
use super::frame::{CHARACTER, shortened, text};
use super::labels::{Labels, Line};
use super::layout::{self, Point};
use super::page::{Page, font_size};
use crate::blocking::slots_taken;
use crate::text::markup;
use anyhow::{Context, Result, bail, ensure};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::Name;
use solver_inputs::Map;
use std::cmp::Reverse;
use std::collections::HashMap;

const DEFAULT_WIDTH: f64 = 720.0;
const MAX_NODES: usize = 1_000;
/// From empty to full. The width of a line grows with its load too.
const SHADES: [&str; 5] = ["#C9D6E2", "#9CC3E0", "#6AA5D0", "#3A7FBA", "#134B86"];
const BOTTLENECK_COLOUR: &str = "#EE7733";
/// What its edge adds to the width of a link, as a share of the font's size.
const BOTTLENECK_EDGE: f64 = 0.35;
const ROUTE_COLOUR: &str = "#CC0077";
/// Names of up to so many characters stand inside their nodes, if there is room for that.
const MAX_CHARACTERS_INSIDE: usize = 3;
/// The square pixels that each link needs for all loads to be written. With fewer, only the bottleneck's are.
const ROOM_FOR_A_LOAD: f64 = 1_600.0;

struct DrawnLink<'a> {
    name: &'a str,
    nodes: [usize; 2],
    ends: [Point; 2],
    load: u64,
    is_bottleneck: bool,
}

impl DrawnLink<'_> {
    fn is_on(&self, route: &[Name]) -> bool {
        route.iter().any(|link| link.as_str() == self.name)
    }
}

struct Sheet<'a> {
    map: &'a Map,
    points: Vec<Point>,
    lines: Vec<DrawnLink<'a>>,
    size: Point,
    font: f64,
    radius: f64,
    has_names_inside: bool,
    /// The load of the widest line, and that line's width.
    full: u64,
    widest: f64,
}

pub(super) fn page(picture: &Picture, width: Option<f64>, demand: Option<&str>) -> Result<Page> {
    let own = picture.map.is_none().then(|| Map::of(picture.instance)).flatten();
    let lacking =
        message!("the instance does not say where its links end: give the network's file with {}", setting("network"));
    let map = picture.map.as_ref().or(own.as_ref()).context(lacking)?;
    ensure!(map.nodes.len() <= MAX_NODES, "the network has {} nodes, and up to {MAX_NODES} are drawn", map.nodes.len());
    let width = width.unwrap_or(DEFAULT_WIDTH);
    let mut key = Vec::new();
    let sheet = Sheet::new(picture, map, width, &mut key)?;

    let mut marks = sheet.links();
    let mut route: &[Name] = &[];
    if let Some(id) = demand {
        let (links, words) = route_of(picture, id)?;
        route = links;
        key.push(words);
    }
    marks.extend(sheet.lines.iter().filter(|line| line.is_on(route)).flat_map(|line| sheet.route_marks(line)));
    marks.extend(sheet.nodes());
    let (labels, has_loads, unnamed) = sheet.labels(route);
    marks.extend(labels);
    marks.extend(sheet.scale());

    let taken =
        if picture.instance.conditions().occupied.is_empty() { "slots in use" } else { "slots in use or occupied" };
    key.insert(0, format!("{} of links: {taken}", if has_loads { "widths and numbers" } else { "widths" }));
    if sheet.lines.iter().any(|line| line.is_bottleneck) {
        key.insert(
            1,
            format!("edged in orange: the {}", if picture.bottleneck.is_empty() { "fullest" } else { "bottleneck" }),
        );
    }
    if unnamed > 0 {
        key.push(format!("{unnamed} names have no room"));
    }
    Ok(Page { width, height: sheet.size[1] + 2.0 * sheet.font, marks, key })
}

/// The links of a demand, and what the caption says of it.
fn route_of<'a>(picture: &'a Picture, id: &str) -> Result<(&'a [Name], String)> {
    let served = picture.served.instance.demands();
    let name = shortened(id, 32);
    match served.iter().position(|demand| demand.id.as_str() == id) {
        Some(d) => {
            let first = picture.starts[d];
            let last = picture.starts[d].saturating_add(served[d].slots - 1);
            Ok((&served[d].links, format!("dashed: demand {name}, in slots {first} to {last}")))
        }
        None if picture.instance.demands().iter().any(|demand| demand.id.as_str() == id) => {
            Ok((&[], format!("demand {name} is blocked, and has no route")))
        }
        None => bail!(message!("{}: the instance has no demand {id:?}", setting("demand"))),
    }
}

impl<'a> Sheet<'a> {
    fn new(picture: &Picture, map: &'a Map, width: f64, key: &mut Vec<String>) -> Result<Self> {
        let mut lines = lines(picture, map)?;
        let (mut points, is_geographic) = layout::places(map, &Vec::from_iter(lines.iter().map(|line| line.nodes)));
        let font = font_size(width);
        let count = map.nodes.len().max(1) as f64;
        let longest = map.nodes.iter().map(|node| node.id.chars().count()).max().unwrap_or(1);
        let inside = 1.5 + font * (0.36 * longest as f64).max(0.62);
        let has_names_inside = longest <= MAX_CHARACTERS_INSIDE && 22.0 * inside * inside * count < width * width;
        let radius = if has_names_inside { inside } else { 0.3 * font };
        let margin = if has_names_inside { [radius + 4.0; 2] } else { [2.5 * font, 2.0 * font] };
        let height = layout::fit(&mut points, width, 1.3 * width, margin).max(2.0 * margin[1] + 4.0 * radius);
        let least = (0.62 * (width * height / count).sqrt()).min(2.0 * radius + 2.2 * font).max(2.0 * radius + 2.0);
        let is_spread = layout::spread(&mut points, least, [margin, [width - margin[0], height - margin[1]]]);
        if is_geographic && is_spread {
            key.push("close nodes are moved apart".into());
        }

        let mut bundles = HashMap::<[usize; 2], Vec<usize>>::new();
        for (index, &DrawnLink { nodes: [a, b], .. }) in lines.iter().enumerate() {
            bundles.entry([a.min(b), a.max(b)]).or_default().push(index);
        }
        let is_bundled = bundles.values().any(|bundle| bundle.len() > 1);
        let widest = font * if is_bundled { 0.3 } else { 0.45 };
        for (&[a, b], bundle) in &bundles {
            // Links between the same nodes lie side by side.
            let normal = layout::normal(points[a], points[b]);
            for (place, &index) in bundle.iter().enumerate() {
                let shift = (place as f64 - (bundle.len() - 1) as f64 / 2.0) * (widest + 2.0);
                lines[index].ends =
                    lines[index].nodes.map(|node| [0, 1].map(|axis| points[node][axis] + shift * normal[axis]));
            }
        }
        if map.directed {
            key.push("arrows: the way of each link".into());
        }
        let highest = lines.iter().map(|line| line.load).max().unwrap_or(0);
        let full = picture.instance.conditions().band.filter(|&band| band / 2 <= highest).unwrap_or(highest).max(1);
        Ok(Self { map, points, lines, size: [width, height], font, radius, has_names_inside, full, widest })
    }

    /// The colour and the width of a line with this load.
    fn look(&self, load: u64) -> (&'static str, f64) {
        let share = (load as f64 / self.full as f64).min(1.0);
        (SHADES[(share * (SHADES.len() - 1) as f64).round() as usize], 0.7 + share * (self.widest - 0.7))
    }

    fn links(&self) -> Vec<String> {
        let mut lightest_first: Vec<&DrawnLink> = self.lines.iter().collect();
        lightest_first.sort_by_key(|line| (line.is_bottleneck, line.load));
        let mut marks = Vec::new();
        for line in lightest_first {
            let (colour, width) = self.look(line.load);
            let path = path(line.ends);
            if line.is_bottleneck {
                marks.push(format!(
                    r#"<path class="bottleneck" d="{path}" stroke="{BOTTLENECK_COLOUR}" stroke-width="{:.1}"/>"#,
                    width + BOTTLENECK_EDGE * self.font
                ));
            }
            let tip = markup(&format!("{}: {} slots", line.name, line.load));
            marks.push(format!(r#"<path class="link" d="{path}" stroke="{colour}" stroke-width="{width:.1}"><title>{tip}</title></path>"#));
            if self.map.directed {
                let [[ax, ay], [bx, by]] = line.ends;
                let angle = (by - ay).atan2(bx - ax).to_degrees();
                let size = 0.5 * width + 0.16 * self.font;
                let place = format!(
                    "translate({bx:.1} {by:.1}) rotate({angle:.0}) translate({:.1} 0)",
                    -self.radius - 2.0 * size
                );
                marks.push(format!(
                    r#"<path d="M0 0l{:.1} {size:.1}v{:.1}z" transform="{place}" fill="{colour}"/>"#,
                    -2.0 * size,
                    -2.0 * size
                ));
            }
        }
        marks
    }

    fn route_marks(&self, line: &DrawnLink) -> [String; 2] {
        let path = path(line.ends);
        let width = 0.2 * self.font;
        [
            format!(r#"<path d="{path}" stroke="white" stroke-width="{width:.1}"/>"#),
            format!(
                r#"<path class="route" d="{path}" stroke="{ROUTE_COLOUR}" stroke-width="{:.1}" stroke-dasharray="{:.1} {width:.1}"/>"#,
                2.0 * width,
                2.5 * width
            ),
        ]
    }

    fn nodes(&self) -> Vec<String> {
        let mut marks = Vec::new();
        for (node, &[x, y]) in self.map.nodes.iter().zip(&self.points) {
            let circle = format!(r#"cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="white" stroke="black""#, self.radius);
            marks.push(format!(r#"<circle class="node" {circle}><title>{}</title></circle>"#, markup(&node.id)));
            if self.has_names_inside {
                marks.push(text(x, y + 0.36 * self.font, r#"text-anchor="middle""#, &node.id));
            }
        }
        marks
    }

    /// The names at the bottleneck and on the route go first. Returns the marks, whether any of them is a load, and how many
    /// nodes have no name.
    fn labels(&self, route: &[Name]) -> (Vec<String>, bool, usize) {
        let drawn = |line: &DrawnLink| {
            let edge = if line.is_bottleneck { BOTTLENECK_EDGE * self.font } else { 0.0 };
            Line { ends: line.ends, half_width: (self.look(line.load).1 + edge) / 2.0, has_route: line.is_on(route) }
        };
        let mut labels =
            Labels::new(self.font, self.size, &self.points, self.radius, self.lines.iter().map(drawn).collect());
        let mut fullest_first = Vec::from_iter(self.lines.iter().enumerate());
        fullest_first.sort_by_key(|(_, line)| Reverse((line.is_bottleneck, line.load)));
        let mut order: Vec<usize> = (0..self.points.len()).filter(|_| !self.has_names_inside).collect();
        order.sort_by_cached_key(|node| {
            let is_on_route = self.lines.iter().any(|line| line.nodes.contains(node) && line.is_on(route));
            let rank = fullest_first.iter().position(|(_, line)| line.nodes.contains(node));
            (!is_on_route, rank.unwrap_or(usize::MAX))
        });
        let mut unnamed = 0;
        for node in order {
            let mut shorter = [16, 9, 5].into_iter().map(|longest| shortened(&self.map.nodes[node].id, longest));
            unnamed += usize::from(!shorter.any(|name| labels.beside(&name, self.points[node], self.radius)));
        }
        let has_room = self.size[0] * self.size[1] >= ROOM_FOR_A_LOAD * self.lines.len() as f64;
        let mut has_loads = false;
        for (index, line) in fullest_first.into_iter().filter(|(_, line)| has_room || line.is_bottleneck) {
            has_loads |= labels.along(&line.load.to_string(), index);
        }
        (labels.marks, has_loads, unnamed)
    }

    /// A line for each of three loads, under the network.
    fn scale(&self) -> Vec<String> {
        let mut marks = Vec::new();
        let mut x = 6.0;
        let y = self.size[1] + self.font;
        let mut loads = vec![0, self.full / 2, self.full];
        loads.dedup();
        for load in loads {
            let (colour, width) = self.look(load);
            let length = 1.6 * self.font;
            let words = if load == self.full { format!("{load} slots") } else { load.to_string() };
            marks
                .push(format!(r#"<path d="M{x:.1} {y:.1}h{length:.1}" stroke="{colour}" stroke-width="{width:.1}"/>"#));
            marks.push(text(x + length + 3.0, y + 0.36 * self.font, "", &words));
            x += length + self.font * (1.2 + CHARACTER * words.len() as f64);
        }
        marks
    }
}

/// The map's links with their loads. Where no certificate names a bottleneck, the fullest links are marked.
fn lines<'a>(picture: &Picture, map: &'a Map) -> Result<Vec<DrawnLink<'a>>> {
    let names = picture.instance.links().iter().map(Name::as_str);
    let mut loads: HashMap<&str, u64> = names.zip(slots_taken(picture.instance, &picture.served.instance)).collect();
    let highest = loads.values().copied().max().unwrap_or(0);
    let numbers: HashMap<&String, usize> = map.nodes.iter().map(|node| &node.id).zip(0..).collect();
    let mut lines = Vec::new();
    for link in &map.links {
        let number = |node| {
            numbers.get(node).copied().with_context(|| format!("link {:?} ends at unknown node {node:?}", link.id))
        };
        let load = loads.remove(link.id.as_str()).unwrap_or(0);
        let is_bottleneck = match &picture.bottleneck[..] {
            [] => load == highest && load > 0,
            blamed => blamed.iter().any(|name| name.as_str() == link.id),
        };
        lines.push(DrawnLink {
            name: &link.id,
            nodes: [number(&link.source)?, number(&link.target)?],
            ends: [[0.0; 2]; 2],
            load,
            is_bottleneck,
        });
    }
    match loads.into_iter().filter(|&(_, load)| load > 0).min() {
        Some((name, _)) => bail!(message!(
            "the network has no link {name:?}, which the allocation uses; is it another network, or does it need {}?",
            setting("directed").on()
        )),
        None => Ok(lines),
    }
}

fn path([[ax, ay], [bx, by]]: [Point; 2]) -> String {
    format!("M{ax:.1} {ay:.1}L{bx:.1} {by:.1}")
}
