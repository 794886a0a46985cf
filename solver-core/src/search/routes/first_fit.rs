//! First fit with a choice of routes.

use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::spectrum::Spectrum;

/// Gives each demand in `order` the route on which it ends lowest, the earliest of equals.
/// If the meter stops, the rest are stacked on top, which is valid but not first fit.
pub(crate) fn first_fit(menu: &Menu, order: &[u32], meter: &mut Meter) -> (Vec<Route>, Vec<i64>) {
    let mut routes: Vec<Route> = menu.routes.iter().map(|routes| routes[0].clone()).collect();
    let widths: Vec<i64> = routes.iter().map(|route| route.width).collect();
    let (mut starts, mut tops) = (vec![0; menu.len()], vec![0; menu.link_count]);
    let (mut room, mut spectrum) = (0, Spectrum::for_widths(&widths, menu.link_count, 0));
    for (placed, d) in order.iter().map(|&d| d as usize).enumerate() {
        let (hurried, mut steps) = (meter.stopped(), 50);
        let mut start_of = |route: &Route| match hurried {
            true => route.links.iter().map(|&link| tops[link as usize]).fold(0, i64::max),
            false => spectrum.lowest_fit(&route.links, route.width, &mut steps),
        };
        let ends = menu.routes[d].iter().map(|route| (start_of(route) + route.width, route));
        let (end, route) = ends.min_by_key(|end| end.0).expect("each demand has a route");
        (starts[d], routes[d]) = (end - route.width, route.clone());
        route.links.iter().for_each(|&link| tops[link as usize] = end.max(tops[link as usize]));
        meter.spend(steps);
        if !hurried {
            let mut first_new = placed;
            if end > room {
                (room, first_new) = (2 * end, 0);
                spectrum = Spectrum::for_widths(&widths, menu.link_count, room);
            }
            for d in order[first_new..=placed].iter().map(|&d| d as usize) {
                spectrum.occupy(&routes[d].links, starts[d], routes[d].width);
            }
        }
    }
    (routes, starts)
}
