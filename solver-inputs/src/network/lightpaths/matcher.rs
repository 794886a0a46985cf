//! Which route of its demand a row means, and which demand a row without an id means.

use super::row::Lightpath;
use crate::network::topology::folded;
use crate::network::walks::Walks;
use solver_check::{Choice, Demand, Instance, Mode, Name, Objective, Window};
use std::cmp::Reverse;
use std::collections::HashMap;

/// A way for a demand to take the route in a row.
pub(super) struct Fit<'a> {
    choice: Choice,
    pub slots: u64,
    /// Empty for a free demand.
    links: &'a [usize],
    within: Option<Window>,
    cost: u64,
}

/// The one link that each step of a route means.
pub(super) fn only_links(hops: &[Vec<&str>]) -> Result<Vec<Name>, String> {
    let only = |links: &Vec<&str>| match links[..] {
        [link] => Ok(Name::from(link)),
        _ => Err(format!("parallel fibres such as {:?} are on its path: give the route as links", links[0])),
    };
    hops.iter().map(only).collect()
}

/// Holds rows against the demands of an instance.
pub(super) struct Matcher<'a> {
    pub instance: &'a Instance,
    pub walks: Walks<'a>,
    /// The slots that each row has beyond its demand's width.
    pub excess: u64,
}

impl Matcher<'_> {
    pub fn ends_of(&self, d: usize) -> Option<[String; 2]> {
        let demand = &self.instance.demands()[d];
        Some([demand.source.as_ref()?, demand.target.as_ref()?].map(|end| self.walks.node(end.as_str())))
    }

    pub fn ends_in(&self, row: &Lightpath) -> Option<[String; 2]> {
        Some([row.ends[0].as_ref()?, row.ends[1].as_ref()?].map(|end| self.walks.node(end)))
    }

    /// Of the demands with these ends: one that the row fits, and of those one that it would cost most to leave out.
    pub fn take_likeliest(
        &self,
        waiting: &mut HashMap<[String; 2], Vec<usize>>,
        ends: [String; 2],
        row: &Lightpath,
    ) -> Option<usize> {
        // Looking at each of very many demands with the same ends would take quadratic time.
        const MAX_LOOKS: usize = 1_000;
        let backwards = [ends[1].clone(), ends[0].clone()];
        let ways = [ends, backwards];
        let ways = &ways[..if self.walks.is_directed() { 1 } else { 2 }];
        let demands = ways.iter().enumerate().flat_map(|(way, ends)| {
            waiting.get(ends).into_iter().flatten().take(MAX_LOOKS).enumerate().map(move |(at, &d)| (way, at, d))
        });
        let (way, at, _) = demands.min_by_key(|&(way, _, d)| {
            let demand = &self.instance.demands()[d];
            let is_elsewhere = demand.start.is_some() && demand.start != row.start;
            let stake = (demand.start.is_some(), demand.required, demand.value);
            (row.start.is_some() && self.choice(d, row).is_err(), is_elsewhere, way, Reverse(stake))
        })?;
        Some(waiting.get_mut(&ways[way])?.remove(at))
    }

    /// The route that the row gives demand `d`, or why it gives none.
    pub fn choice(&self, d: usize, row: &Lightpath) -> Result<Choice, String> {
        let mut fits = self.fits(d, row)?;
        if let Some(slots) = row.slots {
            let needed = fits[0].slots;
            fits.retain(|fit| fit.slots + self.excess == slots);
            if fits.is_empty() {
                return Err(format!("it takes {slots} slots, but on this route the demand has {needed}"));
            }
        }
        let start = row.start.unwrap_or(0);
        let is_inside = |fit: &Fit| fit.within.is_none_or(|window| window.holds(start, fit.slots));
        if fits.iter().any(is_inside) {
            fits.retain(is_inside);
        }
        if row.route.is_none() && fits.iter().any(|fit| fit.links != fits[0].links) {
            return Err("the demand has a choice of routes, so its row needs a path or links".into());
        } else if fits.iter().any(|fit| fit.slots != fits[0].slots) {
            return Err("the demand has a choice of widths on this route, so its row needs its slots".into());
        }
        // A table cannot tell apart routes that have the same links and width, so it means the cheapest.
        let demand = &self.instance.demands()[d];
        let counts_moves = self.instance.objective() == Objective::Moves;
        fits.sort_by_key(|fit| (counts_moves && demand.is_moved_by(&fit.choice, start), fit.cost));
        Ok(fits.swap_remove(0).choice)
    }

    /// Each way for demand `d` to take the route in the row. There is at least one.
    pub fn fits(&self, d: usize, row: &Lightpath) -> Result<Vec<Fit<'_>>, String> {
        let demand = &self.instance.demands()[d];
        let ends = self.ends_of(d);
        let mut is_backwards = false;
        if let Some(([source, target], [from, to])) = ends.as_ref().zip(self.ends_in(row)) {
            let same = |a: &str, b: &str| folded(a) == folded(b);
            is_backwards =
                !same(source, &from) && same(source, &to) && same(target, &from) && !self.walks.is_directed();
            let is_forwards = same(source, &from) && same(target, &to);
            if !is_forwards && !is_backwards {
                return Err(format!("it leads from {from:?} to {to:?}, but the demand from {source:?} to {target:?}"));
            }
        }
        let hops = row.route.as_ref().map(|route| self.walks.hops(route)).transpose()?.flatten();
        if demand.is_free() {
            let mut hops = hops.ok_or("the demand is free, so its row needs a path or links")?;
            if is_backwards {
                hops.reverse();
            }
            return self.fits_on_a_path(demand, only_links(&hops)?);
        }
        let mut fits = Vec::new();
        for (index, (slots, links)) in self.instance.candidates(d).enumerate() {
            let is_on = |hop: &Vec<&str>| links.iter().any(|&link| hop.contains(&self.instance.links()[link].as_str()));
            let is_within = |hops: &[Vec<&str>], link: usize| {
                hops.iter().any(|hop| hop.contains(&self.instance.links()[link].as_str()))
            };
            let is_same = |hops: &Vec<Vec<&str>>| {
                hops.len() == links.len() && hops.iter().all(is_on) && links.iter().all(|&link| is_within(hops, link))
            };
            if hops.as_ref().is_none_or(is_same) {
                let choice = if demand.routes.is_empty() { Choice::Fixed } else { Choice::Route(index) };
                let within = self.instance.candidate_window(d, index);
                fits.push(Fit { choice, slots, links, within, cost: self.instance.candidate_cost(d, index) });
            }
        }
        match (fits.len(), &row.route, &hops) {
            (0, ..) if demand.routes.is_empty() => {
                Err("its route is not the one to which the instance fixes the demand".into())
            }
            (0, ..) => Err("its route is none of those that the demand lists".into()),
            (2.., Some(_), None) if fits.iter().any(|fit| fit.links != fits[0].links) => {
                Err("the instance does not say where its links end, so the row needs its links".into())
            }
            _ => Ok(fits),
        }
    }

    fn fits_on_a_path(&self, demand: &Demand, path: Vec<Name>) -> Result<Vec<Fit<'_>>, String> {
        let metres = self.walks.metres(&path);
        let fit = |(index, mode): (usize, Mode)| Fit {
            choice: Choice::of_path(demand, path.clone(), index),
            slots: mode.slots,
            links: &[],
            within: mode.within,
            cost: demand.flat_cost(self.instance.objective(), mode.cost),
        };
        let fits = Vec::from_iter(demand.modes_over(metres).map(fit));
        if fits.is_empty() { Err("its path is beyond each reach of the demand".into()) } else { Ok(fits) }
    }
}
