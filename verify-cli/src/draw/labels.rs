//! Places labels so that none covers another or a node, and each load plainly belongs to one link.

use super::frame::text;
use super::layout::{Point, normal};

/// Where along its link a load may stand, the best first.
const SHARES_OF_A_LINK: [f64; 13] = [0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74, 0.2, 0.8, 0.14, 0.86];

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    half: Point,
}

impl Area {
    fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis])
    }

    /// A box and a line are apart if one of the box's axes, or the line's normal, separates them.
    fn is_on(&self, line: &Line) -> bool {
        let [a, b] = line.ends;
        let half = [0, 1].map(|axis| (a[axis] - b[axis]).abs() / 2.0 + line.half_width);
        let normal = line.normal();
        let offset = normal[0] * (self.centre[0] - a[0]) + normal[1] * (self.centre[1] - a[1]);
        self.meets(&Area { centre: line.at(0.5), half }) && offset.abs() < line.clearance(self.half)
    }
}

/// A link as it is drawn.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub ends: [Point; 2],
    pub half_width: f64,
    /// Whether a route is drawn on it, which its load must not hide.
    pub has_route: bool,
}

impl Line {
    fn at(&self, share: f64) -> Point {
        let [a, b] = self.ends;
        [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
    }

    fn normal(&self) -> Point {
        normal(self.ends[0], self.ends[1])
    }

    /// How far from its middle the centre of a box must be, for the two not to touch.
    fn clearance(&self, half: Point) -> f64 {
        let normal = self.normal();
        self.half_width + half[0] * normal[0].abs() + half[1] * normal[1].abs()
    }
}

pub(super) struct Labels {
    font: f64,
    size: Point,
    taken: Vec<Area>,
    lines: Vec<Line>,
    pub marks: Vec<String>,
}

impl Labels {
    pub fn new(font: f64, size: Point, nodes: &[Point], radius: f64, lines: Vec<Line>) -> Self {
        let taken = nodes.iter().map(|&centre| Area { centre, half: [0.9 * radius; 2] }).collect();
        Self { font, size, taken, lines, marks: Vec::new() }
    }

    /// Half of the width and the height that `words` take.
    fn half(&self, words: &str) -> Point {
        let width = |c: char| match c {
            'i' | 'l' | 'j' | 'I' | '.' | ' ' | '-' => 0.33,
            'r' | 't' | 'f' => 0.41,
            'm' | 'w' | 'M' | 'W' | '\u{2e80}'.. => 1.0,
            _ if c.is_uppercase() => 0.72,
            _ => 0.63,
        };
        [words.chars().map(width).sum::<f64>() * self.font / 2.0 + 1.0, 0.52 * self.font]
    }

    fn is_free(&self, area: &Area) -> bool {
        let is_inside =
            |axis: usize| (area.half[axis]..=self.size[axis] - area.half[axis]).contains(&area.centre[axis]);
        (0..2).all(is_inside) && !self.taken.iter().any(|other| area.meets(other))
    }

    fn write(&mut self, words: &str, area: Area, style: &str) {
        let x = area.centre[0];
        let y = area.centre[1] + 0.36 * self.font;
        // A white edge keeps it legible over a link.
        self.marks.push(text(x, y, r#"text-anchor="middle" fill="white" stroke="white" stroke-width="3" stroke-linejoin="round" aria-hidden="true""#, words));
        self.marks.push(text(x, y, &format!(r#"text-anchor="middle" {style}"#), words));
        self.taken.push(area);
    }

    /// Puts a name beside its node, where it hides the fewest links. Returns whether there is room.
    pub fn beside(&mut self, words: &str, [x, y]: Point, radius: f64) -> bool {
        let half = self.half(words);
        let [across, down] = half.map(|half| half + radius + 0.5);
        let ways =
            [(0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (0.7, -1.0), (-0.7, -1.0), (0.7, 1.0), (-0.7, 1.0)];
        let areas = ways.map(|(right, lower)| Area { centre: [x + right * across, y + lower * down], half });
        let hidden = |area: &Area| self.lines.iter().filter(|line| area.is_on(line)).count();
        let best = areas.into_iter().filter(|area| self.is_free(area)).min_by_key(hidden);
        best.map(|area| self.write(words, area, "")).is_some()
    }

    /// Puts a load on the line with this index, or else next to it, where it touches no other line. Returns whether there
    /// is room.
    pub fn along(&mut self, words: &str, index: usize) -> bool {
        let own = self.lines[index];
        let half = self.half(words);
        let area = |share: f64, side: f64| {
            let shift = side * (own.clearance(half) + 0.5);
            Area { centre: [0, 1].map(|axis| own.at(share)[axis] + shift * own.normal()[axis]), half }
        };
        let on_it = SHARES_OF_A_LINK.into_iter().filter(|_| !own.has_route).map(|share| area(share, 0.0));
        let next_to_it = SHARES_OF_A_LINK.into_iter().flat_map(|share| [area(share, -1.0), area(share, 1.0)]);
        let mut free = on_it.chain(next_to_it).filter(|area| self.is_free(area));
        let is_clear = |area: &Area, margin: f64| {
            let around = Area { half: half.map(|half| half + margin), ..*area };
            self.lines.iter().enumerate().all(|(other, line)| other == index || !around.is_on(line))
        };
        // Close to a crossing, two loads could be taken for each other.
        let best =
            free.clone().find(|area| is_clear(area, self.font)).or_else(|| free.find(|area| is_clear(area, 0.0)));
        best.map(|area| self.write(words, area, r##"fill="#0B3A68""##)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where the load of a level line goes, when an upright one crosses its middle.
    fn place_of_a_load(has_route: bool) -> Point {
        let line = |ends| Line { ends, half_width: 2.0, has_route };
        let lines = vec![line([[0.0, 50.0], [100.0, 50.0]]), line([[50.0, 0.0], [50.0, 100.0]])];
        let mut labels = Labels::new(10.0, [100.0; 2], &[], 0.0, lines);
        assert!(labels.along("42", 0));
        labels.taken[0].centre
    }

    #[test]
    fn a_load_keeps_off_a_crossing_and_off_a_route() {
        let [x, y] = place_of_a_load(false);
        assert!((x - 50.0).abs() > 9.0 && y == 50.0, "{x} {y}");
        let [x, y] = place_of_a_load(true);
        assert!((x - 50.0).abs() > 9.0 && (y - 50.0).abs() > 7.0, "{x} {y}");
    }
}
