//! What the entries `clash` of a `weights` certificate charge.
//!
//! A demand that stays at its home leaves no other demand room to overlap that. So of the two demands in an entry, at
//! most one pays, and the entry is worth its weight.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::metered::Metered;
use super::route::ListedRoute;
use super::weighted::{Resource, Span, Weighted};
use crate::Violation;
use std::collections::BTreeMap;

/// A home that some demand pays to overlap.
#[derive(Clone)]
pub(super) struct Clash<'a> {
    weight: u128,
    links: Metered<'a, usize>,
    span: Span,
}

#[derive(Default)]
pub(super) struct Clashes<'a> {
    /// For each demand that has any, the homes that it pays to overlap.
    by_demand: BTreeMap<usize, Metered<'a, Clash<'a>>>,
    /// What each demand pays to stay, and where that is.
    of_staying: BTreeMap<usize, Clash<'a>>,
    /// The first slot above each of the homes.
    pub tops: Vec<u64>,
}

impl<'a> Clashes<'a> {
    pub fn new(case: &Case<'a>, weights: &[Weighted]) -> Checked<Self> {
        let instance = case.instance;
        let mut this = Self::default();
        let mut index_by_id = None;
        for weighted in weights {
            let Resource::Clash { demand, stays } = &weighted.resource else { continue };
            let index_by_id = index_by_id.get_or_insert_with(|| instance.index_by_id());
            let index_of = |id| index_by_id.get(id).copied().ok_or_else(|| Violation::UnknownDemand(Clone::clone(id)));
            let staying = index_of(stays)?;
            let Some(home) = instance.home(staying).filter(|_| demand != stays && weighted.is_plain()) else {
                let cause =
                    "a clash has no rounding, slot or span, and is with another demand that can stay where it is";
                return Err(Unconfirmed::bad(cause));
            };
            let span = case.units.span(Some(home.window));
            let clash = Clash { weight: weighted.weight.into(), links: Metered::new(&home.links), span };
            this.of_staying.entry(staying).or_insert(Clash { weight: 0, ..clash.clone() }).weight += clash.weight;
            this.by_demand.entry(index_of(demand)?).or_default().push(clash);
            this.tops.push(span.end());
        }
        Ok(this)
    }

    pub fn worth(&self) -> u128 {
        self.of_staying.values().map(|home| home.weight).sum()
    }

    /// Whether demand `d` pays to overlap any home.
    pub fn charges(&self, d: usize) -> bool {
        self.by_demand.contains_key(&d)
    }

    /// What demand `d` pays on `route` for staying. It stays on each route that has no other place within `height`.
    pub fn of_staying(&self, d: usize, route: &ListedRoute, height: u64, allowance: &Allowance) -> Checked<u128> {
        let Some(home) = self.of_staying.get(&d) else { return Ok(0) };
        let end = route.span.from + route.size;
        let has_its_slots = home.span == Span::new(route.span.from, Some(end)) && route.span.end().min(height) <= end;
        let stays = has_its_slots && home.links.all(allowance, |link| route.links.contains(link, allowance))?;
        Ok(if stays { home.weight } else { 0 })
    }

    /// The clashes of demand `d` whose homes have one of `links`.
    pub fn on_links(&self, d: usize, links: &Metered<usize>, allowance: &Allowance) -> Checked<Metered<'a, Clash<'a>>> {
        let Some(own) = self.by_demand.get(&d) else { return Ok(Metered::default()) };
        own.filtered(allowance, |clash| clash.links.any(allowance, |link| links.contains(link, allowance)))
    }

    /// What a path of demand `d` that is not listed pays on one link. It pays for a home in equal parts on each link of
    /// that home, which adds up along a path, and never comes to more than the weight.
    pub fn of_link(&self, d: usize, link: usize, start: u64, size: u64, allowance: &Allowance) -> Checked<u128> {
        let Some(own) = self.by_demand.get(&d) else { return Ok(0) };
        let mut price = 0;
        for clash in own.iter(allowance)?.filter(|clash| clash.overlaps(start, size)) {
            if clash.links.contains(&link, allowance)? {
                price += clash.weight / clash.links.len() as u128;
            }
        }
        Ok(price)
    }
}

impl Clash<'_> {
    fn overlaps(&self, start: u64, size: u64) -> bool {
        self.span.overlap(start, start + size) > 0
    }

    /// What a route that has a link of the home pays at this start.
    pub fn price(&self, start: u64, size: u64) -> u128 {
        if self.overlaps(start, size) { self.weight } else { 0 }
    }
}
