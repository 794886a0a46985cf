//! Places labels so that none covers another, or a node.

use super::frame::text;
use super::layout::Point;

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    half: Point,
}

impl Area {
    fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis])
    }
}

pub(super) struct Labels {
    font: f64,
    size: Point,
    taken: Vec<Area>,
    /// Points along the links, which a label had better not hide.
    on_links: Vec<Area>,
    pub marks: Vec<String>,
}

impl Labels {
    pub fn new(font: f64, size: Point, nodes: &[Point], radius: f64, links: impl Iterator<Item = [Point; 2]>) -> Self {
        const POINTS_ON_A_LINK: u8 = 12;
        let taken = nodes.iter().map(|&centre| Area { centre, half: [0.9 * radius; 2] }).collect();
        let along = |ends: [Point; 2]| {
            (1..POINTS_ON_A_LINK).map(move |step| between(ends, f64::from(step) / f64::from(POINTS_ON_A_LINK)))
        };
        let on_links = links.flat_map(along).map(|centre| Area { centre, half: [0.0; 2] }).collect();
        Self { font, size, taken, on_links, marks: Vec::new() }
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

    /// Puts `words` at the free one of `centres` that hides least. Returns whether any is free.
    fn place(&mut self, words: &str, centres: impl Iterator<Item = Point>, style: &str) -> bool {
        let half = self.half(words);
        let is_inside =
            |area: &Area| (0..2).all(|axis| (half[axis]..=self.size[axis] - half[axis]).contains(&area.centre[axis]));
        let free = centres
            .map(|centre| Area { centre, half })
            .filter(|area| is_inside(area) && !self.taken.iter().any(|other| area.meets(other)));
        let Some(area) = free.min_by_key(|area| self.on_links.iter().filter(|point| area.meets(point)).count()) else {
            return false;
        };
        let x = area.centre[0];
        let y = area.centre[1] + 0.36 * self.font;
        // A white edge keeps it legible over a link.
        self.marks.push(text(x, y, r#"text-anchor="middle" fill="white" stroke="white" stroke-width="3" stroke-linejoin="round" aria-hidden="true""#, words));
        self.marks.push(text(x, y, &format!(r#"text-anchor="middle" {style}"#), words));
        self.taken.push(area);
        true
    }

    pub fn beside(&mut self, words: &str, [x, y]: Point, radius: f64) -> bool {
        let [across, down] = self.half(words).map(|half| half + radius + 0.5);
        let ways =
            [(0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (0.7, -1.0), (-0.7, -1.0), (0.7, 1.0), (-0.7, 1.0)];
        self.place(words, ways.into_iter().map(|(right, lower)| [x + right * across, y + lower * down]), "")
    }

    pub fn along(&mut self, words: &str, ends: [Point; 2]) -> bool {
        self.place(
            words,
            [0.5, 0.4, 0.6, 0.3, 0.7].into_iter().map(|share| between(ends, share)),
            r##"fill="#0B3A68""##,
        )
    }
}

fn between([a, b]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}
