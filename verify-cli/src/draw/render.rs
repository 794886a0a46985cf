//! From SVG to PDF and PNG, with a font of their own so that they look the same on each machine.

use crate::Observer;
use crate::text::listed;
use anyhow::{Context, Result, anyhow};
use resvg::{tiny_skia, usvg};
use solver_inputs::WARNING;
use std::collections::BTreeSet;

/// Pixels in an inch, as SVG counts them.
pub const SVG_DPI: f64 = 96.0;

fn parse(svg: &str, observer: &dyn Observer) -> Result<usvg::Tree> {
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(dejavu::sans::regular().into());
    fonts.load_font_data(dejavu::sans::bold().into());
    // Loading the machine's fonts is slow, and only scripts beyond Latin, Greek and Cyrillic need them.
    if svg.contains(|c| c > '\u{52f}' && c != '…') {
        fonts.load_system_fonts();
    }
    fonts.set_sans_serif_family("DejaVu Sans");
    let tree = usvg::Tree::from_str(svg, &options).context("cannot render the picture")?;
    let mut missing = BTreeSet::new();
    find_missing_glyphs(tree.root(), &mut missing);
    if !missing.is_empty() {
        let characters = listed(missing.into_iter(), " ");
        observer.note(&format!(
            "{WARNING}no font on this machine has {characters}, so the picture shows boxes: install one, or draw SVG"
        ));
    }
    Ok(tree)
}

fn find_missing_glyphs(group: &usvg::Group, missing: &mut BTreeSet<String>) {
    for node in group.children() {
        match node {
            usvg::Node::Group(inner) => find_missing_glyphs(inner, missing),
            usvg::Node::Text(text) => {
                let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                missing.extend(glyphs.filter(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.clone()));
            }
            _ => {}
        }
    }
}

pub fn pdf(svg: &str, observer: &dyn Observer) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: SVG_DPI as f32 };
    svg2pdf::to_pdf(&parse(svg, observer)?, svg2pdf::ConversionOptions::default(), page)
        .map_err(|error| anyhow!("cannot make the PDF: {error}"))
}

/// With `scale` dots for each pixel.
pub fn png(svg: &str, scale: f64, observer: &dyn Observer) -> Result<Vec<u8>> {
    let tree = parse(svg, observer)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (f64::from(length) * scale).round() as u32);
    let mut dots = tiny_skia::Pixmap::new(width, height).context("the picture is too large for PNG")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale as f32, scale as f32), &mut dots.as_mut());
    let mut file = Vec::new();
    let in_a_metre = (scale * SVG_DPI / 0.0254).round() as u32;
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: in_a_metre, yppu: in_a_metre, unit: png::Unit::Meter }));
    // The last row and column may reach beyond the white background.
    let on_white = |dot: &tiny_skia::PremultipliedColorU8| {
        [dot.red(), dot.green(), dot.blue()].map(|part| part + (255 - dot.alpha()))
    };
    let colours: Vec<u8> = dots.pixels().iter().flat_map(on_white).collect();
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&colours)).context("cannot make the PNG")?;
    Ok(file)
}
