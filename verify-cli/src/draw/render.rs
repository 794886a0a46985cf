//! From SVG to PDF and PNG, with a font of their own so that they look the same on each machine.

use anyhow::{Context, Result, anyhow};
use resvg::{tiny_skia, usvg};

/// Pixels in an inch, as SVG counts them.
pub const SVG_DPI: f64 = 96.0;

fn parse(svg: &str) -> Result<usvg::Tree> {
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(dejavu::sans::regular().into());
    fonts.load_font_data(dejavu::sans::bold().into());
    // Loading the machine's fonts is slow, and only scripts beyond Latin, Greek and Cyrillic need them.
    if svg.contains(|c| c > '\u{52f}' && c != '…') {
        fonts.load_system_fonts();
    }
    fonts.set_sans_serif_family("DejaVu Sans");
    usvg::Tree::from_str(svg, &options).context("cannot render the picture")
}

pub fn pdf(svg: &str) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: SVG_DPI as f32 };
    svg2pdf::to_pdf(&parse(svg)?, svg2pdf::ConversionOptions::default(), page)
        .map_err(|error| anyhow!("cannot make the PDF: {error}"))
}

/// With `scale` dots for each pixel.
pub fn png(svg: &str, scale: f64) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (f64::from(length) * scale).round() as u32);
    let mut dots = tiny_skia::Pixmap::new(width, height).context("the picture is too large for PNG")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale as f32, scale as f32), &mut dots.as_mut());
    dots.encode_png().context("cannot make the PNG")
}
