//! Each demand as a block on each of its links.

use super::frame::{CHARACTER, Frame, Placed, text};
use crate::text::markup;
use std::collections::BTreeSet;

/// Paul Tol's "light" scheme, which suits colour-blind readers and black labels, and then some of his "muted" one.
const COLOURS: [&str; 11] = [
    "#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33", "#AAAA00", "#CC6677", "#B49BDB",
    "#BFA58A",
];

pub fn draw(placed: &Placed, frame: &Frame) -> Vec<String> {
    let stacks: Vec<Vec<usize>> = frame.links.iter().map(|&link| placed.stack(link)).collect();
    let colours = colours(placed, &stacks);
    let width = frame.x(frame.span) - frame.left;
    let height = frame.row - 1.0;
    let background = |row| {
        format!(
            r##"<rect x="{:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}" fill="#F1F1F1"/>"##,
            frame.left,
            frame.y(row) + 0.5
        )
    };
    let mut parts: Vec<String> = (0..stacks.len()).map(background).collect();
    parts.extend(occupied(placed, frame));
    // Outlines go last, so that no neighbour covers them.
    for picked in [false, true] {
        for (row, stack) in stacks.iter().enumerate() {
            parts.extend(
                stack
                    .iter()
                    .filter(|&&d| placed.picked[d] == picked)
                    .map(|&d| block(placed, frame, d, frame.y(row), &colours[d])),
            );
        }
    }
    parts
}

fn occupied(placed: &Placed, frame: &Frame) -> Option<String> {
    let by_link = placed.instance.occupied_by_link();
    let mut outline = String::new();
    for (row, &link) in frame.links.iter().enumerate() {
        for range in &by_link[link] {
            let from = frame.x(range.start);
            let to = frame.x(range.end);
            let y = frame.y(row) + 0.5;
            outline += &format!("M{from:.2} {y:.1}H{to:.2}v{:.1}H{from:.2}z", frame.row - 1.0);
        }
    }
    let hatching = r##"<pattern id="slotproof-hatching" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="4" height="4" fill="#D4D4D4"/><rect width="1.2" height="4" fill="#707070"/></pattern>"##;
    (!outline.is_empty())
        .then(|| format!(r#"{hatching}<path class="occupied" d="{outline}" fill="url(#slotproof-hatching)"/>"#))
}

fn block(placed: &Placed, frame: &Frame, d: usize, y: f64, colour: &str) -> String {
    let demand = &placed.instance.demands()[d];
    let x = frame.x(placed.starts[d]);
    let width = demand.slots as f64 * frame.slot;
    let (stroke, thickness) = if placed.picked[d] {
        ("black", (width / 4.0).clamp(0.3, (frame.row / 12.0).max(0.3)))
    } else {
        ("white", (width / 10.0).min(0.6))
    };
    let tip = markup(&format!("{}: slots {} to {}", demand.id, placed.starts[d], placed.end(d) - 1));
    let block = format!(
        r#"<rect x="{x:.2}" y="{:.1}" width="{width:.2}" height="{:.1}" fill="{colour}" stroke="{stroke}" stroke-width="{thickness:.2}"><title>{tip}</title></rect>"#,
        y + 0.5,
        frame.row - 1.0
    );
    if frame.row < frame.font + 1.0
        || demand.id.to_string().chars().count() as f64 * frame.font * CHARACTER + 3.0 > width
    {
        return block;
    }
    block
        + &text(x + width / 2.0, y + frame.row / 2.0 + frame.font * 0.35, r#"text-anchor="middle""#, demand.id.as_str())
}

/// One colour for each demand, unlike that of each demand which it touches: beside it in a row, or in the next row.
fn colours(placed: &Placed, stacks: &[Vec<usize>]) -> Vec<String> {
    let mut touching = vec![BTreeSet::new(); placed.starts.len()];
    let beside = stacks.iter().flat_map(|stack| stack.windows(2)).map(|pair| (pair[0], pair[1]));
    let across = stacks.windows(2).flat_map(|rows| rows[0].iter().flat_map(|&a| rows[1].iter().map(move |&b| (a, b))));
    let across =
        across.filter(|&(a, b)| a != b && placed.starts[a] <= placed.end(b) && placed.starts[b] <= placed.end(a));
    for (a, b) in beside.chain(across) {
        touching[a].insert(b);
        touching[b].insert(a);
    }
    // DSATUR: next is the demand whose neighbours have the most colours already.
    let mut chosen = vec![None; touching.len()];
    let mut around = vec![BTreeSet::new(); touching.len()];
    while let Some(d) =
        (0..chosen.len()).filter(|&d| chosen[d].is_none()).max_by_key(|&d| (around[d].len(), touching[d].len()))
    {
        // The first eight take turns, so that a sparse picture is not of two colours.
        let colour = (0..8).map(|turn| (d + turn) % 8).chain(8..).find(|colour| !around[d].contains(colour));
        chosen[d] = colour;
        for &other in touching[d].iter() {
            around[other].extend(colour);
        }
    }
    let name = |colour: usize| {
        COLOURS.get(colour).map_or_else(|| format!("hsl({},55%,70%)", colour * 137 % 360), |&name| name.into())
    };
    chosen.into_iter().flatten().map(name).collect()
}
