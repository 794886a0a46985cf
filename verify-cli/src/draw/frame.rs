//! Where things go in a picture, in pixels, and the marks that both kinds of picture share.

use crate::text::markup;
use solver_core::Instance;

use std::ops::Range;

/// The width of a character as a share of the font size, on the wide side.
pub const CHARACTER: f64 = 0.62;
pub const CLASH_COLOUR: &str = "#A50026";
const MAX_CLASH_MARKS: usize = 500;

/// An allocation whose routes are fixed.
pub struct Placed<'a> {
    pub instance: &'a Instance,
    /// A demand that has none here is not drawn.
    pub starts: &'a [u64],
    /// For each demand, whether it stands out.
    pub picked: &'a [bool],
}

impl Placed<'_> {
    pub fn end(&self, d: usize) -> u64 {
        self.starts[d].saturating_add(self.instance.demands()[d].slots)
    }

    /// A link's demands, lowest first.
    pub fn stack(&self, link: usize) -> Vec<usize> {
        let mut stack = self.instance.users()[link].clone();
        stack.retain(|&d| d < self.starts.len());
        stack.sort_by_key(|&d| self.starts[d]);
        stack
    }
}

pub struct Frame {
    pub left: f64,
    pub top: f64,
    /// The width of a slot, and the height of a link's row.
    pub slot: f64,
    pub row: f64,
    pub font: f64,
    pub span: u64,
    /// The links from top to bottom.
    pub links: Vec<usize>,
}

pub fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, markup(content))
}

pub fn shortened(text: &str, longest: usize) -> String {
    if text.chars().count() > longest { text.chars().take(longest - 1).chain(['…']).collect() } else { text.into() }
}

/// The links in the order of their names, with runs of digits compared as numbers.
pub fn links_by_name(instance: &Instance) -> Vec<usize> {
    let key = |name: &str| -> Vec<(usize, Vec<u8>)> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
    };
    let mut links: Vec<usize> = (0..instance.links().len()).collect();
    links.sort_by_cached_key(|&link| key(instance.links()[link].as_str()));
    links
}

impl Frame {
    pub fn x(&self, slot: u64) -> f64 {
        self.left + slot as f64 * self.slot
    }

    pub fn y(&self, row: usize) -> f64 {
        self.top + row as f64 * self.row
    }

    pub fn bottom(&self) -> f64 {
        self.y(self.links.len())
    }

    /// A crossed box on the slots that two demands both use, that break a guard band, or that are occupied too.
    pub fn clash_marks(&self, placed: &Placed) -> Vec<String> {
        let mut clashes = Vec::new();
        let occupied = placed.instance.occupied_by_link();
        for (row, &link) in self.links.iter().enumerate() {
            let mut free_from = 0;
            for d in placed.stack(link) {
                for range in occupied[link].iter().chain([&(0..free_from)]) {
                    let common = placed.starts[d].max(range.start)..placed.end(d).min(range.end);
                    if !common.is_empty() {
                        clashes.push((row, common));
                    }
                }
                free_from = free_from.max(placed.end(d).saturating_add(placed.instance.guard_slots()));
            }
        }
        let mark = |(row, slots): (usize, Range<u64>)| {
            let from = self.x(slots.start);
            let to = self.x(slots.end);
            let size = self.row.max(8.0);
            let width = (to - from).max(size);
            let x = (from + to - width) / 2.0;
            let y = self.y(row) + (self.row - size) / 2.0;
            let outline = format!(
                "M{x:.1} {y:.1}h{width:.1}v{size:.1}h-{width:.1}z l{width:.1} {size:.1} m0 -{size:.1} l-{width:.1} {size:.1}"
            );
            format!(
                r#"<path class="clash" d="{outline}" fill="white" fill-opacity="0.5" stroke="{CLASH_COLOUR}" stroke-width="2"/>"#
            )
        };
        clashes.into_iter().take(MAX_CLASH_MARKS).map(mark).collect()
    }

    /// The slots' axis under the rows.
    pub fn axis(&self) -> Vec<String> {
        let font = self.font;
        let bottom = self.bottom();
        let centred = r#"text-anchor="middle""#;
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let room = font * CHARACTER * (2.5 + self.span.to_string().len() as f64);
        let step = steps.into_iter().find(|&step| step as f64 * self.slot >= room).unwrap_or(u64::MAX);
        let mut parts = Vec::new();
        for slot in (0..=self.span / step).map(|tick| tick * step) {
            parts.push(format!(r#"<path d="M{:.1} {bottom:.1}v4" stroke="black" stroke-width="0.8"/>"#, self.x(slot)));
            parts.push(text(self.x(slot), bottom + 4.0 + font, centred, &slot.to_string()));
        }
        parts.push(text(self.middle(), bottom + 5.0 + 2.2 * font, centred, "slot"));
        parts
    }

    fn middle(&self) -> f64 {
        (self.left + self.x(self.span)) / 2.0
    }

    /// A line across the rows at `slot`, with its name above.
    pub fn limit_line(&self, slot: u64, name: &str, is_dashed: bool) -> [String; 2] {
        let x = self.x(slot);
        let top = self.top - 1.2 * self.font;
        let bottom = self.bottom() + 3.0;
        let dashes = if is_dashed { r#" stroke-dasharray="5 3""# } else { "" };
        let (side, gap) = if x < self.middle() { ("start", 4.0) } else { ("end", -4.0) };
        [
            format!(
                r#"<path class="{name}" d="M{x:.1} {top:.1}V{bottom:.1}" stroke="black" stroke-width="1.4"{dashes}/>"#
            ),
            text(x + gap, self.top - 0.4 * self.font, &format!(r#"text-anchor="{side}""#), &format!("{name} {slot}")),
        ]
    }
}
