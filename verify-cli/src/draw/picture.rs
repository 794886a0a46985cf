//! The picture of an allocation: its words, its layout and its file.

use super::frame::{CHARACTER, CLASH_COLOUR, Frame, Placed, links_by_name, shortened, text};
use super::render::{self, SVG_DPI};
use super::{blocks, occupancy};
use crate::explain::weighted_links;
use crate::files::{Kind, check_replaceable, write_file};
use crate::text::markup;
use anyhow::{Context, Result, bail, ensure};
use solver_core::{Certificate, Claim, Evidence, Instance, Name, Violation, check_routes};
use std::borrow::Cow;
use std::path::Path;

const DEFAULT_WIDTH: f64 = 900.0;
const PRINT_DPI: f64 = 300.0;
/// Above these, single demands cannot be told apart.
const MAX_DEMANDS_AS_BLOCKS: usize = 500;
const MAX_BLOCKS: usize = 6_000;

/// The settings of a picture.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Drawing {
    /// A number with `in`, `cm`, `mm`, `pt` or `px`; without a unit, pixels.
    pub width: Option<String>,
    /// In place of the instance's name and the makespan. An empty one also leaves out the caption.
    pub title: Option<String>,
    /// Lets [`Picture::save`] overwrite a file that is no picture.
    pub force: bool,
}

impl Drawing {
    /// The width in pixels if one is set, and the dots of a PNG for each pixel.
    fn size(&self) -> Result<(Option<f64>, f64)> {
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

/// An allocation as links by slots. Nothing in it is told by colour alone.
pub struct Picture<'a> {
    /// With the allocation's routes fixed.
    routed: Cow<'a, Instance>,
    starts: Vec<u64>,
    title: String,
    bound: u64,
    /// What backs the bound, in words, if that is a set of demands.
    backing: Option<String>,
    /// Whether the bound is only claimed.
    claimed: bool,
    picked: Vec<bool>,
    bottleneck: Vec<Name>,
    fault: Option<Violation>,
}

impl<'a> Picture<'a> {
    /// An allocation that has a clash is drawn too. One that lacks a demand or a route is a [`Violation`].
    pub fn new(instance: &'a Instance, claim: &Claim) -> Result<Self> {
        let starts = claim.starts(instance)?.context("it has no allocation to draw")?;
        let routed = check_routes(instance, &claim.choices(instance)?)?;
        let load_certificate = Certificate::of_load_bound(instance);
        let claimed = claim.check_allocation(instance).and_then(|makespan| claim.check_consistency(instance, makespan));
        let certificate = claim.certificate.as_ref().unwrap_or(&Certificate::Search);
        let checked = claimed.and_then(|claimed| Ok((claimed, certificate.check(instance, claimed)?)));
        let (bound, certificate, claimed) = match checked {
            Ok((_, Evidence::Bound(bound))) => (bound, certificate, false),
            Ok((claimed, _)) if claimed > instance.load_bound() => (claimed, certificate, true),
            _ => (instance.load_bound(), &load_certificate, false),
        };
        let fault = checked.err();
        let members = certificate.members(instance).ok().filter(|_| fault.is_none()).unwrap_or_default();
        let backing = Some(members.len()).filter(|&count| count > 0).map(|count| match certificate {
            Certificate::Link { link } => format!("the demands on link {}", shortened(link.as_str(), 32)),
            Certificate::Clique { .. } if count == 1 => "the widest demand".into(),
            Certificate::Clique { .. } => format!("{count} demands that conflict in pairs"),
            Certificate::Core { .. } => format!("a core of {count} demands"),
            _ => format!("{count} demands of which few can share a slot"),
        });
        let bottleneck =
            if let Certificate::Weights { weights, .. } = certificate { weighted_links(weights) } else { Vec::new() };
        let mut picked = vec![false; starts.len()];
        members.into_iter().for_each(|d| picked[d] = true);
        let title = shortened(instance.name().unwrap_or("allocation"), 60);
        Ok(Self {
            routed,
            starts,
            title,
            bound,
            backing,
            claimed,
            picked,
            bottleneck: bottleneck.into_iter().cloned().collect(),
            fault,
        })
    }

    /// What is wrong with the result, if anything is.
    pub fn fault(&self) -> Option<&Violation> {
        self.fault.as_ref()
    }

    /// Writes PDF or PNG if the name ends so, and otherwise SVG.
    pub fn save(&self, path: &Path, drawing: &Drawing) -> Result<()> {
        check_replaceable(path, Kind::Picture, drawing.force)?;
        let svg = self.svg(drawing)?;
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "pdf" => write_file(path, render::pdf(&svg)?),
            "png" => write_file(path, render::png(&svg, drawing.size()?.1)?),
            "jpg" | "jpeg" | "eps" | "ps" | "gif" | "tif" | "tiff" | "webp" | "bmp" => {
                bail!("{}: a picture's name ends in .svg, .pdf or .png", path.display())
            }
            _ => write_file(path, svg),
        }
    }

    /// The picture as SVG.
    pub fn svg(&self, drawing: &Drawing) -> Result<String> {
        let placed = Placed { instance: &self.routed, starts: &self.starts, picked: &self.picked };
        let makespan = (0..self.starts.len()).map(|d| placed.end(d)).max().unwrap_or(0);
        let span = makespan.max(self.bound).max(1);
        let width = drawing.size()?.0.unwrap_or((100.0 + 64.0 * span as f64).clamp(520.0, DEFAULT_WIDTH));
        // 9.5 px is 7 pt, the least that journals ask for.
        let font = ((width / 75.0).max(9.5) * 2.0).round() / 2.0;
        let (mut frame, longest_label, as_blocks) = self.frame(width, font, span);

        let title = drawing.title.clone().unwrap_or_else(|| format!("{}: makespan {makespan}", self.title));
        let caption =
            Some(self.caption(as_blocks)).filter(|_| !title.is_empty() || self.fault.is_some()).unwrap_or_default();
        let caption_style = format!(r#"fill="{}""#, if self.fault.is_some() { CLASH_COLOUR } else { "#333" });
        let (mut parts, mut y) = (Vec::new(), 2.0);
        for (words, size, style) in [(&title, 1.15 * font, r#"font-weight="bold""#), (&caption, font, &caption_style)] {
            for line in wrapped(words, ((width - 8.0) / (size * if size > font { 0.7 } else { 0.56 })) as usize) {
                y += 1.3 * size;
                parts.push(text(4.0, y - 0.25 * size, &format!(r#"font-size="{size:.1}" {style}"#), &line));
            }
        }
        frame.top = y + 1.6 * font;
        parts.extend(if as_blocks { blocks::draw(&placed, &frame) } else { occupancy::draw(&placed, &frame) });
        parts.extend(self.link_labels(&frame, longest_label, as_blocks));
        parts.extend(self.fault.iter().flat_map(|_| frame.clash_marks(&placed)));
        parts.extend(frame.axis(self.bound));
        let (height, title) = ((frame.bottom() + 8.0 + 2.5 * font).ceil(), markup(&title));
        let head = format!(
            r#"width="{width:.2}" height="{height}" viewBox="0 0 {width:.2} {height}" font-family="sans-serif" font-size="{font}" role="img""#
        );
        let background = r#"<rect width="100%" height="100%" fill="white"/>"#;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {head}>\n<title>{title}</title>\n{background}\n{}\n</svg>\n",
            parts.join("\n")
        ))
    }

    /// The frame without its top, the characters of a link's label, and whether single demands can be shown.
    fn frame(&self, width: f64, font: f64, span: u64) -> (Frame, usize, bool) {
        let instance = &*self.routed;
        let longest = instance.links().iter().map(|link| link.to_string().chars().count()).fold(5, usize::max);
        let longest = longest.min((0.28 * width / (font * CHARACTER)) as usize);
        let left = 8.0 + font * CHARACTER * if self.bottleneck.is_empty() { 1.0 } else { 1.1 } * longest as f64;
        let right = 4.0 + font * CHARACTER * span.to_string().len() as f64 / 2.0;
        let (slot, count) = ((width - left - right) / span as f64, instance.links().len().max(1) as f64);
        let row = (0.62 * width / count).clamp(font + 2.0, 2.4 * font).min(1.4 * width / count);
        let blocks: usize = instance.routes().iter().map(Vec::len).sum();
        let area: f64 = instance.demands().iter().map(|demand| demand.slots as f64 * demand.links.len() as f64).sum();
        let few = instance.demands().len() <= MAX_DEMANDS_AS_BLOCKS && blocks <= MAX_BLOCKS;
        let as_blocks = few && row >= 4.0 && area * slot >= 3.0 * blocks as f64;
        let mut links = links_by_name(instance);
        if !as_blocks {
            let load = |link: usize| instance.users()[link].iter().map(|&d| instance.demands()[d].slots).sum::<u64>();
            links.sort_by_cached_key(|&link| std::cmp::Reverse(load(link)));
        }
        let row = if as_blocks || row >= font { row } else { 0.62 * width / count };
        (Frame { left, top: 0.0, slot, row, font, span, links }, longest, as_blocks)
    }

    fn caption(&self, as_blocks: bool) -> String {
        if let Some(violation) = &self.fault {
            return format!("INVALID: {}", shortened(&violation.to_string(), 150));
        }
        let mut caption =
            format!("Dashed: lower bound {}{}", self.bound, if self.claimed { ", as the result claims" } else { "" });
        caption.extend(
            self.backing
                .iter()
                .map(|backing| format!("; {}: {backing}", if as_blocks { "outlined" } else { "orange" })),
        );
        caption.extend((!self.bottleneck.is_empty()).then_some("; bold: links of the bottleneck"));
        caption.extend(
            (!as_blocks).then(|| {
                format!(". {} demands on {} links, busiest first", self.starts.len(), self.routed.links().len())
            }),
        );
        caption
    }

    /// Where rows are too thin for each to have its name, only some do.
    fn link_labels(&self, frame: &Frame, longest: usize, as_blocks: bool) -> Vec<String> {
        let every = if frame.row >= frame.font { 1 } else { (1.5 * frame.font / frame.row).ceil() as usize };
        let label = |(row, &link): (usize, &usize)| {
            let name = &self.routed.links()[link];
            let style = if self.bottleneck.contains(name) {
                r#"text-anchor="end" font-weight="bold""#
            } else {
                r#"text-anchor="end""#
            };
            text(
                frame.left - 4.0,
                frame.y(row) + frame.row / 2.0 + frame.font * 0.35,
                style,
                &shortened(&name.to_string(), longest),
            )
        };
        let heading = text(
            frame.left - 4.0,
            frame.top - 0.6 * frame.font,
            r##"text-anchor="end" fill="#555""##,
            if as_blocks { "link" } else { "links" },
        );
        frame.links.iter().enumerate().step_by(every).map(label).chain([heading]).collect()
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
