//! What each picture has: its settings, a title and a caption above its marks.

use super::frame::{CLASH_COLOUR, shortened, text};
use super::render::SVG_DPI;
use crate::text::markup;
use anyhow::{Context, Result, ensure};

const PRINT_DPI: f64 = 300.0;

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum View {
    /// Links by slots.
    #[default]
    Spectrum,
    /// The nodes and links, with each link's load.
    Network,
}

/// The settings of a picture.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Drawing {
    /// A number with `in`, `cm`, `mm`, `pt` or `px`; without a unit, pixels.
    pub width: Option<String>,
    /// A title that replaces the instance's name and the cost. An empty title also leaves out the key, but the picture
    /// still names the blocked demands.
    pub title: Option<String>,
    /// Lets [`Picture::save`](super::Picture::save) overwrite a file that is no picture.
    pub force: bool,
    /// What it shows.
    pub view: View,
    /// The id of a demand whose route the view of the network shows.
    pub demand: Option<String>,
}

impl Drawing {
    /// The width in pixels if one is set, and the dots of a PNG for each pixel.
    pub(super) fn size(&self) -> Result<(Option<f64>, f64)> {
        let Some(width) = &self.width else { return Ok((None, 2.0)) };
        let units = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", 72.0), ("px", SVG_DPI), ("", SVG_DPI)];
        let measure =
            |(unit, in_an_inch): (&str, f64)| Some((width.strip_suffix(unit)?.trim().parse::<f64>().ok()?, in_an_inch));
        let (number, in_an_inch) = units
            .into_iter()
            .find_map(measure)
            .with_context(|| format!("the width is {width:?}, but one such as 3.5in, 88mm or 800px is needed"))?;
        let pixels = number / in_an_inch * SVG_DPI;
        ensure!(
            (190.0..=4_000.0).contains(&pixels),
            "the width is {width:?}, but it must be from 2in to 40in, which is 190px to 4000px"
        );
        Ok((Some(pixels), if in_an_inch == SVG_DPI { 1.0 } else { PRINT_DPI / SVG_DPI }))
    }
}

/// The marks of a view, from 0 down to `height`.
pub(super) struct Page {
    pub width: f64,
    pub height: f64,
    pub marks: Vec<String>,
    /// What each kind of mark means, for those that are there.
    pub key: Vec<String>,
}

/// 9.5 px is 7 pt, the least that journals ask for.
pub(super) fn font_size(width: f64) -> f64 {
    ((width / 75.0).max(9.5) * 2.0).round() / 2.0
}

impl Page {
    /// The key is left out with the title. What is `blocked` has no mark, so it is always named. A `fault` stands in place
    /// of both.
    pub fn svg(&self, title: &str, blocked: Option<String>, fault: Option<String>) -> String {
        let width = self.width;
        let font = font_size(self.width);
        let style = format!(r#"fill="{}""#, if fault.is_some() { CLASH_COLOUR } else { "#333" });
        let key = self.key.iter().filter(|_| !title.is_empty()).cloned();
        let mut caption = fault.unwrap_or_else(|| Vec::from_iter(key.chain(blocked)).join("; "));
        if let Some(first) = caption.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        let mut lines = Vec::new();
        let mut y = 2.0;
        for (words, size, style) in [(title, 1.15 * font, r#"font-weight="bold""#), (&caption, font, &style)] {
            for line in wrapped(words, ((width - 8.0) / (size * if size > font { 0.68 } else { 0.56 })) as usize) {
                y += 1.3 * size;
                lines.push(text(4.0, y - 0.25 * size, &format!(r#"font-size="{size:.1}" {style}"#), &line));
            }
        }
        let height = (y + self.height).ceil();
        let head = format!(
            r#"width="{width:.2}" height="{height}" viewBox="0 0 {width:.2} {height}" font-family="sans-serif" font-size="{font}" role="img""#
        );
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {head}>\n<title>{}</title>\n{}\n{}\n<g transform=\"translate(0 {y:.1})\">\n{}\n</g>\n</svg>\n",
            markup(title),
            r#"<rect width="100%" height="100%" fill="white"/>"#,
            lines.join("\n"),
            self.marks.join("\n")
        )
    }
}

fn wrapped(words: &str, longest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= longest) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(shortened(word, longest)),
        }
    }
    lines
}
