//! Levels the load of many demands by rerouting each at prices that rise steeply with the load.
//!
//! On a large problem the simplex method needs such a start, and the mean prices give a first bound.

use super::case::Restrictions;
use super::pricing::Pricing;
use super::weights::Weights;
use crate::search::engine::board::Board;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Reason, Row, Stack};

const MOST_SQUARINGS: usize = 6;
const PASSES: usize = 4;

pub(super) fn balance(menu: &Menu, routes: &mut [Route], board: &Board, meter: &mut Meter) {
    let rows: Vec<Row> = (0..menu.link_count as u32).map(|link| Row::plain(Stack::Link(link))).collect();
    let unrestricted = vec![Restrictions::default(); menu.len()];
    let mut loads = menu.routed(routes).loads;
    // In each stage the price is the load to a power that is twice the last one's.
    for squarings in 2..=MOST_SQUARINGS {
        let mut mean = vec![0.0; menu.link_count];
        for _ in 0..PASSES {
            let highest = loads.iter().copied().fold(1, i64::max) as f64;
            let price = |load: i64| (0..squarings).fold((load as f64 / highest).min(2.0), |power, _| power * power);
            for group in
                menu.by_source.chunk_by(|&a, &b| menu.ends[a].map(|ends| ends[0]) == menu.ends[b].map(|ends| ends[0]))
            {
                let prices = loads.iter().map(|&load| price(load));
                mean.iter_mut().zip(prices.clone()).for_each(|(mean, price)| *mean += price);
                let mut pricing = Pricing::new(menu, rows.iter().zip(prices));
                meter.spend(12 * rows.len());
                for &d in group {
                    if meter.stopped() {
                        return;
                    }
                    let free = menu.ends[d].and_then(|_| pricing.cheapest(d, &unrestricted[d], meter));
                    let path = free.and_then(|_| pricing.path(d, &unrestricted[d]));
                    let listed = menu.routes[d].iter().filter(|_| free.is_none());
                    routes[d].links.iter().for_each(|&link| loads[link as usize] -= routes[d].width);
                    let cost = |route: &&Route| {
                        let added = route.links.iter().map(|&link| price(loads[link as usize] + route.width));
                        (route.width as f64 * added.sum::<f64>()).to_bits()
                    };
                    routes[d] = [&routes[d]]
                        .into_iter()
                        .chain(&path)
                        .chain(listed)
                        .min_by_key(cost)
                        .unwrap_or(&routes[d])
                        .clone();
                    routes[d].links.iter().for_each(|&link| loads[link as usize] += routes[d].width);
                    meter.spend(250);
                }
            }
        }
        let weights = rows.iter().zip(mean.iter().copied());
        if let Some(weights) = Weights::against(board.bound(), weights, menu, &unrestricted, true, meter) {
            board.raise_bound(weights.bound(), Reason::Weights(weights.rows));
        }
    }
}
