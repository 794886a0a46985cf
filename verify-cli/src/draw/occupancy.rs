//! A large allocation as a grid of bounded size, each cell as dark as it is full.

use super::frame::{CHARACTER, Frame, Placed, text};

const MAX_COLUMNS: u64 = 360;
const MAX_ROWS: usize = 160;
/// From a quarter full to full: for most cells, for those that the certificate's demands fill, and for occupied ones.
const SHADES: [[&str; 4]; 3] = [
    ["#C6DBEF", "#8DBBDD", "#4F92C4", "#1B5E9E"],
    ["#FDD0A2", "#FDAE6B", "#F16913", "#C44400"],
    ["#DDDDDD", "#CCCCCC", "#BBBBBB", "#AAAAAA"],
];
const PICKED: usize = 1;
const OCCUPIED: usize = 2;
const EMPTY: &str = "#F6F6F6";

/// Also returns whether any cell has the certificate's colour.
pub fn draw(placed: &Placed, frame: &Frame) -> (Vec<String>, bool) {
    let columns = frame.span.min(MAX_COLUMNS) as usize;
    let rows = frame.links.len().min(MAX_ROWS);
    let slots_in_a_cell = frame.span as f64 / columns as f64;
    let mut paths: [[String; 4]; 3] = Default::default();
    let occupied = placed.instance.occupied_by_link();
    for row in 0..rows {
        let links = &frame.links[row * frame.links.len() / rows..(row + 1) * frame.links.len() / rows];
        // For each cell, the share that each kind fills.
        let mut filled = vec![[0.0; 3]; columns];
        let users = links.iter().flat_map(|&link| placed.stack(link));
        let of_demands = users.map(|d| (usize::from(placed.picked[d]), placed.starts[d]..placed.end(d)));
        for (kind, slots) in
            of_demands.chain(links.iter().flat_map(|&link| &occupied[link]).map(|range| (OCCUPIED, range.clone())))
        {
            let [from, to] = [slots.start, slots.end].map(|slot| slot as f64 / slots_in_a_cell);
            for (cell, column) in filled.iter_mut().zip(0..).take(to.ceil() as usize).skip(from as usize) {
                cell[kind] += (to.min(f64::from(column + 1)) - from.max(column.into())) / links.len() as f64;
            }
        }
        let shade = |shares: &[f64; 3]| {
            let most = (0..shares.len()).rev().max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0);
            (most, (4.0 * shares.iter().sum::<f64>()).round().min(4.0) as usize)
        };
        let mut column = 0;
        for run in filled.iter().map(shade).collect::<Vec<_>>().chunk_by(|a, b| a == b) {
            if let (kind, level @ 1..) = run[0] {
                paths[kind][level - 1] += &format!("M{column} {row}h{0}v1h-{0}z", run.len());
            }
            column += run.len();
        }
    }
    let across = (frame.x(frame.span) - frame.left) / columns as f64;
    let down = (frame.bottom() - frame.top) / rows.max(1) as f64;
    let mut parts = vec![
        format!(
            r#"<g class="occupancy" transform="translate({:.1} {:.1}) scale({across:.5} {down:.5})" shape-rendering="crispEdges">"#,
            frame.left, frame.top
        ),
        format!(r#"<rect width="{columns}" height="{rows}" fill="{EMPTY}"/>"#),
    ];
    let filled = paths.as_flattened().iter().zip(SHADES.as_flattened()).filter(|(path, _)| !path.is_empty());
    parts.extend(filled.map(|(path, shade)| format!(r#"<path d="{path}" fill="{shade}"/>"#)));
    parts.push("</g>".into());
    parts.extend(key(frame));
    (parts, paths[PICKED].iter().any(|path| !path.is_empty()))
}

/// The shades, at the left of the axis's name.
fn key(frame: &Frame) -> Vec<String> {
    let size = frame.font;
    let y = frame.bottom() + 5.0 + 2.2 * frame.font;
    let first = 4.0 + 5.0 * size * CHARACTER;
    let swatch = |(shade, at): (&&str, u8)| {
        let x = first + f64::from(at) * size;
        format!(
            r##"<rect x="{x:.1}" y="{:.1}" width="{size}" height="{size}" fill="{shade}" stroke="#999" stroke-width="0.4"/>"##,
            y - 0.85 * size
        )
    };
    let swatches = [EMPTY].iter().chain(&SHADES[0]).zip(0..).map(swatch);
    swatches
        .chain([text(first - 3.0, y, r#"text-anchor="end""#, "free"), text(first + 5.0 * size + 3.0, y, "", "full")])
        .collect()
}
