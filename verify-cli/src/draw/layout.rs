//! Where the nodes of a network go: at their coordinates, or else where distances on the page are most like hops.

use solver_inputs::internal::nsfnet_places;
use solver_inputs::{Map, derived_seed};

pub(super) type Point = [f64; 2];

/// Rounds of stress majorisation. The picture hardly changes after them.
const ROUNDS: usize = 150;
/// A small network is laid out from this many starts, and the one with fewest crossings is kept.
const STARTS: u64 = 12;
const MAX_NODES_FOR_SEVERAL_STARTS: usize = 100;

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The direction at a right angle to the line from `a` to `b`, with a length of 1.
pub(super) fn normal(a: Point, b: Point) -> Point {
    let length = distance(a, b).max(1e-6);
    [(a[1] - b[1]) / length, (b[0] - a[0]) / length]
}

/// The places of the nodes, with y downwards, and whether the map gives them.
pub(super) fn places(map: &Map, links: &[[usize; 2]]) -> (Vec<Point>, bool) {
    let given = coordinates(map);
    let count = map.nodes.len();
    let known = given.iter().flatten().count();
    if 2 * known > count {
        return (between_neighbours(&given, links), true);
    }
    if let Some(usual) = nsfnet_places(map) {
        return (usual.into_iter().map(|(x, y)| [x, -y]).collect(), false);
    }
    let hops = hops(count, links);
    let starts = if count <= MAX_NODES_FOR_SEVERAL_STARTS { STARTS } else { 1 };
    let best = (0..starts).map(|seed| by_stress(&hops, seed)).min_by_key(|points| crossings(points, links));
    (lying_flat(best.unwrap_or_default()), false)
}

fn coordinates(map: &Map) -> Vec<Option<Point>> {
    let latitudes: Vec<f64> = map.nodes.iter().filter_map(|node| Some(node.lon_lat?.1)).collect();
    let shrink = (latitudes.iter().sum::<f64>() / latitudes.len().max(1) as f64).to_radians().cos().abs().max(0.1);
    let place = |node: &solver_inputs::MapNode| {
        if latitudes.is_empty() {
            node.xy.map(|(x, y)| [x, -y])
        } else {
            node.lon_lat.map(|(longitude, latitude)| [longitude * shrink, -latitude])
        }
    };
    let places: Vec<Option<Point>> = map.nodes.iter().map(place).collect();
    // Some files put each node at 0, 0.
    let first = places.iter().flatten().next();
    if places.iter().flatten().all(|place| Some(place) == first) { vec![None; places.len()] } else { places }
}

/// A node without coordinates goes to the middle of its neighbours.
fn between_neighbours(given: &[Option<Point>], links: &[[usize; 2]]) -> Vec<Point> {
    let middle = mean(given.iter().flatten().copied());
    let mut points: Vec<Point> = given.iter().map(|place| place.unwrap_or(middle)).collect();
    for _ in 0..20 {
        for node in (0..given.len()).filter(|&node| given[node].is_none()) {
            let others = links.iter().filter(|ends| ends.contains(&node)).map(|&[a, b]| points[a + b - node]);
            points[node] = mean(others.chain([points[node]]));
        }
    }
    points
}

fn mean(points: impl Iterator<Item = Point>) -> Point {
    let (sum, count) = points.fold(([0.0; 2], 0.0), |(sum, count), [x, y]| ([sum[0] + x, sum[1] + y], count + 1.0));
    sum.map(|total: f64| total / f64::max(count, 1.0))
}

/// Between each two nodes. Those that no path joins are a little further apart than any others.
fn hops(count: usize, links: &[[usize; 2]]) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); count];
    for &[a, b] in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut table = vec![vec![f64::INFINITY; count]; count];
    for (source, hops) in table.iter_mut().enumerate() {
        hops[source] = 0.0;
        let mut queue = std::collections::VecDeque::from([source]);
        while let Some(node) = queue.pop_front() {
            for &next in &neighbours[node] {
                if hops[next].is_infinite() {
                    hops[next] = hops[node] + 1.0;
                    queue.push_back(next);
                }
            }
        }
    }
    let furthest = table.iter().flatten().copied().filter(|hops| hops.is_finite()).fold(0.0, f64::max);
    table.into_iter().map(|row| row.into_iter().map(|hops| hops.min(furthest + 1.0)).collect()).collect()
}

/// The first rounds weigh all pairs alike, which unfolds the network. The later ones favour near pairs.
fn by_stress(hops: &[Vec<f64>], seed: u64) -> Vec<Point> {
    let draw = |index: usize| (derived_seed(seed, index as u64) % 1_000) as f64 / 250.0;
    let mut points: Vec<Point> = (0..hops.len()).map(|node| [draw(2 * node), draw(2 * node + 1)]).collect();
    for round in 0..ROUNDS {
        for node in 0..points.len() {
            let mut sum = [0.0; 2];
            let mut total = 0.0;
            for (&other, &wanted) in points.iter().zip(&hops[node]).filter(|&(_, &wanted)| wanted > 0.0) {
                let weight = if 3 * round < ROUNDS { 1.0 } else { wanted.powi(-2) };
                let stretch = wanted / distance(points[node], other).max(1e-6);
                for axis in 0..2 {
                    sum[axis] += weight * (other[axis] + stretch * (points[node][axis] - other[axis]));
                }
                total += weight;
            }
            if total > 0.0 {
                points[node] = sum.map(|sum| sum / total);
            }
        }
    }
    points
}

/// A link that passes close by a node misleads more than one that crosses another.
fn crossings(points: &[Point], links: &[[usize; 2]]) -> usize {
    let side = |[a, b]: [usize; 2], node: usize| {
        let [ax, ay] = points[a];
        let [bx, by] = points[b];
        let [x, y] = points[node];
        (bx - ax) * (y - ay) - (by - ay) * (x - ax)
    };
    let separates = |link: [usize; 2], [c, d]: [usize; 2]| side(link, c) * side(link, d) < 0.0;
    let mut count = 0;
    for &link @ [a, b] in links {
        count += links.iter().filter(|&&other| separates(link, other) && separates(other, link)).count();
        let detour = |node: usize| {
            distance(points[a], points[node]) + distance(points[node], points[b]) - distance(points[a], points[b])
        };
        count += 8 * (0..points.len()).filter(|&node| !link.contains(&node) && detour(node) < 0.06).count();
    }
    count
}

/// Turned so that it is widest from left to right.
fn lying_flat(points: Vec<Point>) -> Vec<Point> {
    let [cx, cy] = mean(points.iter().copied());
    let moment = |term: fn(f64, f64) -> f64| points.iter().map(|[x, y]| term(x - cx, y - cy)).sum::<f64>();
    let (sin, cos) = (0.5 * moment(|x, y| 2.0 * x * y).atan2(moment(|x, y| x * x - y * y))).sin_cos();
    points.iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

/// Scales the points into `width` less a margin, at most `tallest` high. Returns the height with the margins.
pub(super) fn fit(points: &mut [Point], width: f64, tallest: f64, [side, top]: Point) -> f64 {
    let extent = |axis: usize| {
        let low = points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min);
        (low, points.iter().map(|point| point[axis] - low).fold(1e-9, f64::max))
    };
    let (left, across) = extent(0);
    let (upper, down) = extent(1);
    let scale = ((width - 2.0 * side) / across).min((tallest - 2.0 * top) / down);
    for point in points.iter_mut() {
        *point = [(width - scale * across) / 2.0 + scale * (point[0] - left), top + scale * (point[1] - upper)];
    }
    (scale * down).max(0.0) + 2.0 * top
}

/// Pushes nodes apart that are under `least` from each other, within a box. Returns whether any were.
pub(super) fn spread(points: &mut [Point], least: f64, [low, high]: [Point; 2]) -> bool {
    let mut has_moved = false;
    for _ in 0..60 {
        let mut is_settled = true;
        for a in 0..points.len() {
            for b in 0..a {
                let apart = distance(points[a], points[b]);
                if apart >= 0.99 * least {
                    continue;
                }
                let (sin, cos) = (a as f64).sin_cos();
                let away = if apart > 1e-6 {
                    [0, 1].map(|axis| (points[a][axis] - points[b][axis]) / apart)
                } else {
                    [cos, sin]
                };
                for axis in 0..2 {
                    let push = away[axis] * (least - apart) / 2.0;
                    points[a][axis] = (points[a][axis] + push).min(high[axis]).max(low[axis]);
                    points[b][axis] = (points[b][axis] - push).min(high[axis]).max(low[axis]);
                }
                is_settled = false;
            }
        }
        if is_settled {
            break;
        }
        has_moved = true;
    }
    has_moved
}
