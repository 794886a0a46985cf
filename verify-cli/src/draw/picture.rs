//! The SVG picture. Nothing in it is told by colour alone.

use crate::output::markup;
use solver_core::{Certificate, Claim, Evidence, Instance, Violation};

/// Paul Tol's "light" scheme, which suits colour-blind readers and black labels.
const COLOURS: [&str; 8] = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00"];
const CLASH_COLOUR: &str = "#A50026";
const TOP: f64 = 84.0;
/// The width of a character as a share of the font size, on the wide side.
const CHARACTER: f64 = 0.62;
const LONGEST_LABEL: usize = 32;
const MAX_CLASH_MARKS: usize = 500;

pub struct Picture<'a> {
    instance: &'a Instance,
    starts: &'a [u64],
    makespan: u64,
    bound: u64,
    /// What backs the bound, in words.
    backing: String,
    picked: Vec<bool>,
    pub fault: Option<Violation>,
}

/// Where things go, in pixels.
struct Frame {
    left: f64,
    slot: f64,
    row: f64,
    font: f64,
    span: u64,
    bottom: f64,
}

impl Frame {
    fn x(&self, slot: u64) -> f64 {
        self.left + slot as f64 * self.slot
    }

    fn y(&self, row: usize) -> f64 {
        TOP + row as f64 * self.row
    }
}

fn shortened(text: &str, longest: usize) -> String {
    if text.chars().count() > longest { text.chars().take(longest - 1).chain(['…']).collect() } else { text.into() }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, markup(content))
}

impl<'a> Picture<'a> {
    pub fn new(instance: &'a Instance, claim: &Claim, starts: &'a [u64]) -> Self {
        let load_certificate = Certificate::of_load_bound(instance);
        let claimed = claim.check_allocation(instance).and_then(|makespan| claim.check_consistency(instance, makespan));
        let certificate = claim.certificate.as_ref().unwrap_or(&Certificate::Search);
        let checked = claimed.and_then(|claimed| Ok((claimed, certificate.check(instance, claimed)?)));
        let (bound, certificate, trust) = match checked {
            Ok((_, Evidence::Bound(bound))) => (bound, certificate, ""),
            Ok((claimed, _)) if claimed > instance.load_bound() => (claimed, certificate, ", as the result claims"),
            _ => (instance.load_bound(), &load_certificate, ""),
        };
        let members = certificate.members(instance).unwrap_or_default();
        let backing = match certificate {
            _ if members.is_empty() => trust.into(),
            Certificate::Link { link } => {
                format!("; outlined: the demands on link {}", shortened(link.as_str(), LONGEST_LABEL))
            }
            Certificate::Clique { .. } => format!("; outlined: {} demands that conflict in pairs", members.len()),
            _ => format!("{trust}; outlined: a core of {} demands", members.len()),
        };
        let mut picked = vec![false; starts.len()];
        let fault = checked.err();
        members.into_iter().filter(|_| fault.is_none()).for_each(|d| picked[d] = true);
        let makespan = starts
            .iter()
            .zip(instance.demands())
            .map(|(start, demand)| start.saturating_add(demand.slots))
            .max()
            .unwrap_or(0);
        Self { instance, starts, makespan, bound, backing, picked, fault }
    }

    pub fn svg(&self) -> String {
        let links = super::links_by_name(self.instance);
        let labels: Vec<String> =
            links.iter().map(|&link| shortened(self.instance.links()[link].as_str(), LONGEST_LABEL)).collect();
        let row = (640.0 / links.len() as f64).clamp(11.0, 30.0).floor();
        let font = (row - 2.0).min(13.0);
        let span = self.makespan.max(self.bound).max(1);
        let left =
            24.0 + font * CHARACTER * labels.iter().map(|label| label.chars().count()).fold(4, usize::max) as f64;
        let frame = Frame {
            left,
            slot: (1100.0 / span as f64).min(64.0),
            row,
            font,
            span,
            bottom: TOP + row * links.len() as f64,
        };

        let title =
            format!("{}: makespan {}", shortened(self.instance.name().unwrap_or("allocation"), 60), self.makespan);
        let caption = match &self.fault {
            Some(violation) => format!("INVALID: {}", shortened(&violation.to_string(), 150)),
            None => format!("Dashed: lower bound {}{}", self.bound, self.backing),
        };
        let words = (caption.chars().count() as f64 * 13.0).max(title.chars().count() as f64 * 17.0) * CHARACTER;
        let (width, height) = ((frame.x(span) + 36.0).max(words + 24.0).ceil(), frame.bottom + 52.0);
        let mut svg = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="{font}" role="img">"#
            ),
            format!("<title>{}</title>", markup(&title)),
            r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
            text(12.0, 26.0, r#"font-size="16" font-weight="bold""#, &title),
            text(
                12.0,
                47.0,
                &format!(r#"font-size="13" fill="{}""#, if self.fault.is_some() { CLASH_COLOUR } else { "#333" }),
                &caption,
            ),
            text(left - 8.0, TOP - 8.0, r#"text-anchor="end" font-size="12" font-style="italic""#, "link"),
        ];
        let stacks: Vec<Vec<usize>> = links.iter().map(|&link| self.stack(link)).collect();
        let colours = colours(&stacks, self.starts.len());
        for (index, (stack, label)) in stacks.iter().zip(&labels).enumerate() {
            let y = frame.y(index);
            svg.push(text(left - 8.0, y + row / 2.0 + font * 0.35, r#"text-anchor="end""#, label));
            svg.push(format!(
                r##"<rect x="{left:.1}" y="{:.1}" width="{:.1}" height="{:.1}" fill="#F1F1F1"/>"##,
                y + 1.0,
                frame.x(span) - left,
                row - 2.0
            ));
            // Outlines go last, so that no neighbour covers them.
            for picked in [false, true] {
                svg.extend(
                    stack.iter().filter(|&&d| self.picked[d] == picked).map(|&d| self.block(&frame, d, y, colours[d])),
                );
            }
        }
        svg.extend(
            stacks
                .iter()
                .enumerate()
                .flat_map(|(index, stack)| self.clash_marks(&frame, stack, frame.y(index)))
                .take(MAX_CLASH_MARKS),
        );
        svg.extend(self.axis(&frame));
        svg.join("\n") + "\n</svg>\n"
    }

    /// A link's demands, lowest first.
    fn stack(&self, link: usize) -> Vec<usize> {
        let mut stack = self.instance.users()[link].clone();
        stack.sort_by_key(|&d| self.starts[d]);
        stack
    }

    fn end(&self, d: usize) -> u64 {
        self.starts[d].saturating_add(self.instance.demands()[d].slots)
    }

    fn block(&self, frame: &Frame, d: usize, y: f64, colour: &str) -> String {
        let demand = &self.instance.demands()[d];
        let (x, width) = (frame.x(self.starts[d]), demand.slots as f64 * frame.slot);
        let style = match (self.picked[d], self.picked.len() > 1 && self.fault.is_none() && frame.slot < 8.0) {
            (true, _) => format!(r#"stroke="black" stroke-width="{:.2}""#, (width / 6.0).clamp(0.2, frame.row / 16.0)),
            // Among many small blocks, an outline alone would be lost.
            (false, faded) => format!(
                r#"stroke="white" stroke-width="{:.2}" fill-opacity="{}""#,
                (width / 8.0).min(1.0),
                if faded { 0.55 } else { 1.0 }
            ),
        };
        let tip = markup(&format!("{}: slots {} to {}", demand.id, self.starts[d], self.end(d) - 1));
        let block = format!(
            r#"<rect x="{x:.2}" y="{:.1}" width="{width:.2}" height="{:.1}" fill="{colour}" {style}><title>{tip}</title></rect>"#,
            y + 1.0,
            frame.row - 2.0
        );
        let font = frame.font.min(frame.row - 4.0);
        if demand.id.to_string().chars().count() as f64 * font * CHARACTER + 3.0 > width {
            return block;
        }
        block
            + &text(
                x + width / 2.0,
                y + frame.row / 2.0 + font * 0.35,
                &format!(r#"text-anchor="middle" font-size="{font}""#),
                demand.id.as_str(),
            )
    }

    /// A crossed box on the slots that two demands both use, or that break a guard band.
    fn clash_marks(&self, frame: &Frame, stack: &[usize], y: f64) -> Vec<String> {
        let (mut marks, mut free_from) = (Vec::new(), 0);
        for &d in stack {
            if self.starts[d] < free_from {
                let (from, to) = (frame.x(self.starts[d]), frame.x(free_from.min(self.end(d))));
                let (width, row) = ((to - from).max(frame.row), frame.row);
                let x = (from + to - width) / 2.0;
                let outline = format!(
                    "M{x:.1} {y:.1}h{width:.1}v{row}h-{width:.1}z l{width:.1} {row} m0 -{row} l-{width:.1} {row}"
                );
                marks.push(format!(r#"<path class="clash" d="{outline}" fill="white" fill-opacity="0.5" stroke="{CLASH_COLOUR}" stroke-width="2.5"/>"#));
            }
            free_from = free_from.max(self.end(d).saturating_add(self.instance.guard_slots()));
        }
        marks
    }

    fn axis(&self, frame: &Frame) -> Vec<String> {
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let room = 28.0 + 7.5 * frame.span.to_string().len() as f64;
        let step = steps.into_iter().find(|&step| step as f64 * frame.slot >= room).unwrap_or(u64::MAX);
        let centred = r#"text-anchor="middle" font-size="12""#;
        let mut parts = Vec::new();
        for slot in (0..=frame.span / step).map(|tick| tick * step) {
            parts.push(format!(r#"<path d="M{:.1} {}v5" stroke="black"/>"#, frame.x(slot), frame.bottom));
            parts.push(text(frame.x(slot), frame.bottom + 19.0, centred, &slot.to_string()));
        }
        parts.push(text(
            (frame.left + frame.x(frame.span)) / 2.0,
            frame.bottom + 40.0,
            &format!(r#"{centred} font-style="italic""#),
            "slot",
        ));
        let x = frame.x(self.bound);
        parts.push(format!(
            r#"<path class="bound" d="M{x:.1} {}V{}" stroke="black" stroke-width="2" stroke-dasharray="6 4"/>"#,
            TOP - 20.0,
            frame.bottom + 4.0
        ));
        parts.push(text(x - 6.0, TOP - 8.0, r#"text-anchor="end" font-size="12""#, &format!("bound {}", self.bound)));
        parts
    }
}

/// One colour for each demand, unlike those of the demands next to it as far as the palette allows.
fn colours(stacks: &[Vec<usize>], count: usize) -> Vec<&'static str> {
    let mut earlier_neighbours = vec![Vec::new(); count];
    for pair in stacks.iter().flat_map(|stack| stack.windows(2)) {
        earlier_neighbours[pair[0].max(pair[1])].push(pair[0].min(pair[1]));
    }
    let mut chosen: Vec<&str> = Vec::with_capacity(count);
    for (d, neighbours) in earlier_neighbours.iter().enumerate() {
        let in_turn = COLOURS.into_iter().cycle().skip(d % COLOURS.len()).take(COLOURS.len());
        chosen.push(
            in_turn
                .min_by_key(|&colour| neighbours.iter().filter(|&&other| chosen[other] == colour).count())
                .unwrap_or(COLOURS[0]),
        );
    }
    chosen
}
