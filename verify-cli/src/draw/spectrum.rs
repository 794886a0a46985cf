//! The view of links by slots.

use super::frame::{CHARACTER, Frame, Placed, links_by_name, shortened, text};
use super::page::{Page, font_size};
use super::{Picture, blocks, moves, occupancy};
use solver_core::{Name, Objective};

const DEFAULT_WIDTH: f64 = 900.0;
/// Above these, single demands cannot be told apart.
const MAX_DEMANDS_AS_BLOCKS: usize = 500;
const MAX_BLOCKS: usize = 6_000;

pub(super) fn page(picture: &Picture, width: Option<f64>) -> Page {
    let shown = moves::with_links_left(&picture.served.instance, &picture.moves);
    let placed = Placed { instance: &shown, starts: &picture.starts, picked: &picture.picked };
    let conditions = picture.instance.conditions();
    let bound = (conditions.objective == Objective::Makespan).then_some(picture.bound);
    let in_use = conditions
        .occupied
        .iter()
        .map(|range| range.end())
        .chain(bound)
        .chain(picture.moves.iter().map(|moved| moved.from.start + moved.from.slots))
        .fold(picture.makespan(), u64::max);
    // A band that is mostly empty would leave no room for the demands.
    let band = conditions.band.filter(|&band| band / 2 <= in_use);
    let span = in_use.max(band.unwrap_or(1));
    let width = width.unwrap_or((100.0 + 64.0 * span as f64).clamp(520.0, DEFAULT_WIDTH));
    // The demands of a certificate show its bottleneck better than its links' names would.
    let bottleneck = if picture.backing.is_some() { &[] } else { &picture.bottleneck[..] };
    let (frame, longest_label, as_blocks) = frame(&placed, width, span, !bottleneck.is_empty());

    let (mut marks, shows_picked) = if as_blocks {
        (blocks::draw(&placed, &frame), placed.picked.contains(&true))
    } else {
        occupancy::draw(&placed, &frame)
    };
    let (labels, shows_bottleneck) = link_labels(&placed, &frame, bottleneck, longest_label, as_blocks);
    marks.extend(labels);
    marks.extend(moves::draw(&picture.moves, &shown, &frame));
    marks.extend(picture.fault.iter().flat_map(|_| frame.clash_marks(&placed)));
    marks.extend(frame.axis());
    marks.extend(bound.iter().flat_map(|&bound| frame.limit_line(bound, "bound", true)));
    let has_room = |&band: &u64| bound.is_none_or(|bound| frame.x(band) - frame.x(bound) > 7.0 * frame.font);
    marks.extend(band.filter(has_room).iter().flat_map(|&band| frame.limit_line(band, "band", false)));

    let claimed = if picture.is_claimed { ", as the result claims" } else { "" };
    let mut key = Vec::from_iter(bound.map(|bound| format!("dashed: lower bound {bound}{claimed}")));
    if let Some(backing) = picture.backing.as_ref().filter(|_| shows_picked) {
        key.push(format!("{}: {backing}", if as_blocks { "outlined" } else { "orange" }));
    }
    if !picture.moves.is_empty() {
        key.push("dotted: where they are today".into());
    }
    if shows_bottleneck {
        key.push("bold: links of the bottleneck".into());
    }
    if !conditions.occupied.is_empty() {
        key.push(format!("{}: occupied", if as_blocks { "hatched" } else { "grey" }));
    }
    if !as_blocks {
        key.push(format!("{} demands on {} links, busiest first", placed.starts.len(), frame.links.len()));
    }
    Page { width, height: frame.bottom() + 8.0 + 2.5 * frame.font, marks, key }
}

/// The frame, the characters of a link's label, and whether single demands can be shown.
fn frame(placed: &Placed, width: f64, span: u64, has_bold_labels: bool) -> (Frame, usize, bool) {
    let instance = placed.instance;
    let font = font_size(width);
    let longest = instance.links().iter().map(|link| link.to_string().chars().count()).fold(5, usize::max);
    let longest = longest.min((0.28 * width / (font * CHARACTER)) as usize);
    let left = 8.0 + font * CHARACTER * if has_bold_labels { 1.1 } else { 1.0 } * longest as f64;
    let right = 4.0 + font * CHARACTER * span.to_string().len() as f64 / 2.0;
    let slot = (width - left - right) / span as f64;
    let count = instance.links().len().max(1) as f64;
    let row = (0.62 * width / count).clamp(font + 2.0, 2.4 * font).min(1.4 * width / count);
    let blocks: usize = instance.routes().iter().map(Vec::len).sum();
    let area: f64 = instance.demands().iter().map(|demand| demand.slots as f64 * demand.links.len() as f64).sum();
    let few = instance.demands().len() <= MAX_DEMANDS_AS_BLOCKS
        && blocks + instance.conditions().occupied.len() <= MAX_BLOCKS;
    let as_blocks = few && row >= 4.0 && area * slot >= 3.0 * blocks as f64;
    let mut links = links_by_name(instance);
    if !as_blocks {
        let load = |link: usize| instance.users()[link].iter().map(|&d| instance.demands()[d].slots).sum::<u64>();
        links.sort_by_cached_key(|&link| std::cmp::Reverse(load(link)));
    }
    let row = if as_blocks || row >= font { row } else { 0.62 * width / count };
    (Frame { left, top: 1.6 * font, slot, row, font, span, links }, longest, as_blocks)
}

/// Where rows are too thin for each to have its name, only some do. Also returns whether any is bold.
fn link_labels(
    placed: &Placed,
    frame: &Frame,
    bottleneck: &[Name],
    longest: usize,
    as_blocks: bool,
) -> (Vec<String>, bool) {
    let every = if frame.row >= frame.font { 1 } else { (1.5 * frame.font / frame.row).ceil() as usize };
    let x = frame.left - 4.0;
    let heading = if as_blocks { "link" } else { "links" };
    let mut labels = vec![text(x, frame.top - 0.6 * frame.font, r##"text-anchor="end" fill="#555""##, heading)];
    let mut any_bold = false;
    for (row, &link) in frame.links.iter().enumerate().step_by(every) {
        let name = &placed.instance.links()[link];
        let is_bold = bottleneck.contains(name);
        let style = if is_bold { r#"text-anchor="end" font-weight="bold""# } else { r#"text-anchor="end""# };
        labels.push(text(
            x,
            frame.y(row) + frame.row / 2.0 + frame.font * 0.35,
            style,
            &shortened(&name.to_string(), longest),
        ));
        any_bold |= is_bold;
    }
    (labels, any_bold)
}
