//! Where the demands that move are today, and an arrow from there to where they go.

use super::frame::Frame;
use crate::moves::{Move, Place};
use crate::text::markup;
use solver_core::{Demand, Instance, Name};
use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

/// `served` with a row for each link that only the old places use. A last demand, which is never drawn, holds those.
pub(super) fn with_links_left<'a>(served: &'a Instance, moves: &[Move]) -> Cow<'a, Instance> {
    let left = moves.iter().flat_map(|moved| &moved.from.links).filter(|link| !served.links().contains(link));
    let left = BTreeSet::from_iter(left.map(Name::as_str));
    if left.is_empty() {
        return Cow::Borrowed(served);
    }
    let longest_id = served.demands().iter().map(|demand| demand.id.as_str().len()).max().unwrap_or(0);
    let holder = Demand::new("-".repeat(longest_id + 1), 1, left);
    served.clone().changed(|demands, _| demands.push(holder)).map_or(Cow::Borrowed(served), Cow::Owned)
}

/// `shown` is the instance whose links the frame has.
pub(super) fn draw(moves: &[Move], shown: &Instance, frame: &Frame) -> Vec<String> {
    let row_of: HashMap<&Name, usize> = frame.links.iter().map(|&link| &shown.links()[link]).zip(0..).collect();
    let rows = |place: &Place| BTreeSet::from_iter(place.links.iter().filter_map(|link| row_of.get(link).copied()));
    let centre = |place: &Place, row: usize| {
        ((frame.x(place.start) + frame.x(place.start + place.slots)) / 2.0, frame.y(row) + frame.row / 2.0)
    };
    let mut marks = Vec::new();
    for Move { demand, from, to } in moves {
        let old_rows = rows(from);
        let new_rows = rows(to);
        let x = frame.x(from.start);
        let width = from.slots as f64 * frame.slot;
        let outline = |&row: &usize| {
            format!("M{x:.2} {:.1}h{width:.2}v{:.1}h-{width:.2}z", frame.y(row) + 1.5, (frame.row - 3.0).max(0.5))
        };
        let tip = markup(&format!(
            "{} today: slots {} to {}",
            shown.demands()[*demand].id,
            from.start,
            from.start + from.slots - 1
        ));
        marks.push(format!(r#"<path class="today" d="{}" fill="none" stroke="black" stroke-dasharray="2 2"><title>{tip}</title></path>"#, String::from_iter(old_rows.iter().map(outline))));
        let pairs = old_rows.iter().flat_map(|&old| new_rows.iter().map(move |&new| (old, new)));
        marks.extend(
            pairs
                .min_by_key(|&(old, new)| old.abs_diff(new))
                .map(|(old, new)| arrow(centre(from, old), centre(to, new))),
        );
    }
    marks
}

/// It bends, so that it does not run along the labels of a row.
fn arrow((x0, y0): (f64, f64), (x1, y1): (f64, f64)) -> String {
    let bend_x = (x0 + x1) / 2.0;
    let bend_y = (y0 + y1) / 2.0 - ((x1 - x0).abs() / 6.0).clamp(6.0, 24.0);
    let degrees = (y1 - bend_y).atan2(x1 - bend_x).to_degrees();
    format!(
        r#"<g class="move"><path d="M{x0:.1} {y0:.1}Q{bend_x:.1} {bend_y:.1} {x1:.1} {y1:.1}" fill="none" stroke="black" stroke-width="1.2"/><path d="M1 0l-7 3v-6z" transform="translate({x1:.1} {y1:.1}) rotate({degrees:.0})"/></g>"#
    )
}
