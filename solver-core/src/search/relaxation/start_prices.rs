//! The part of a price that depends on the start: that for single slots, and that for clashes with homes.

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::Row;
use crate::search::engine::reason::WeightedRow;
use crate::search::model::{Model, RouteOption};

#[derive(Clone, Default)]
struct Clashes<'a> {
    /// What the demand pays to stay.
    of_staying: i64,
    /// The homes that it pays to overlap, each with its weight.
    homes: Vec<(&'a RouteOption, i64)>,
}

pub(super) struct StartPrices<'a> {
    model: &'a Model,
    /// For each link, the sums of its slots' weights under each slot. Empty if no slot has a weight.
    under_slots: Vec<Vec<i64>>,
    /// For each demand. Empty if no clash has a weight.
    clashes: Vec<Clashes<'a>>,
}

impl<'a> StartPrices<'a> {
    pub fn new(model: &'a Model, rows: &'a [WeightedRow]) -> Self {
        let mut this = Self { model, under_slots: Vec::new(), clashes: Vec::new() };
        for WeightedRow { row, weight } in rows {
            let weight = i64::from(*weight);
            match row {
                &Row::Slot { link, slot } => {
                    this.under_slots.resize(model.link_count, Vec::new());
                    let weights = &mut this.under_slots[link as usize];
                    weights.resize(weights.len().max(slot as usize + 2), 0);
                    weights[slot as usize + 1] += weight;
                }
                Row::Clash { demand, stays, home } => {
                    this.clashes.resize(model.len(), Clashes::default());
                    this.clashes[*stays as usize].of_staying += weight;
                    this.clashes[*demand as usize].homes.push((home, weight));
                }
                Row::Load(..) | Row::Cost => {}
            }
        }
        for weights in &mut this.under_slots {
            for slot in 1..weights.len() {
                weights[slot] += weights[slot - 1];
            }
        }
        this
    }

    fn homes_against(&self, d: usize) -> &[(&'a RouteOption, i64)] {
        self.clashes.get(d).map_or(&[], |clashes| &clashes.homes)
    }

    pub fn has_clashes(&self, d: usize) -> bool {
        !self.homes_against(d).is_empty()
    }

    /// Whether one start can cost demand `d` more than another.
    pub fn charges(&self, d: usize) -> bool {
        !self.under_slots.is_empty() || self.has_clashes(d)
    }

    fn of_slots(&self, link: u32, start: i64, width: i64) -> i64 {
        let Some(sums) = self.under_slots.get(link as usize) else { return 0 };
        let under = |slot: i64| sums.get(slot as usize).or(sums.last()).copied().unwrap_or(0);
        under(start + width) - under(start)
    }

    pub fn at(&self, d: usize, option: &RouteOption, start: i64) -> i64 {
        let of_staying = self.clashes.get(d).filter(|_| option.is_home).map_or(0, |clashes| clashes.of_staying);
        let displaced = self.homes_against(d).iter().filter(|(home, _)| option.displaces(start, home));
        let of_slots = option.links.iter().map(|&link| self.of_slots(link, start, option.width));
        of_staying + displaced.map(|(_, weight)| weight).sum::<i64>() + of_slots.sum::<i64>()
    }

    /// The least that demand `d` pays on `option` within `height`, and the lowest start at which it does.
    pub fn cheapest(&self, d: usize, option: &RouteOption, height: i64, budget: &mut Budget) -> (i64, i64) {
        let first = option.starts.next_from(0);
        if !self.charges(d) || option.is_blocked() || option.is_home {
            return (self.at(d, option, first), first);
        }
        // Where the price of the homes changes, highest first.
        let mut changes = Vec::new();
        for &(home, weight) in self.homes_against(d).iter().filter(|(home, _)| option.links.meets(&home.links)) {
            changes.extend([(home.window.from - option.width + 1, weight), (home.window.from + home.width, -weight)]);
        }
        changes.sort_unstable_by_key(|&(start, _)| std::cmp::Reverse(start));
        budget.spend(5 * self.homes_against(d).len() + 15 * changes.len());
        let mut of_homes = 0;
        let mut cheapest = (i64::MAX, first);
        let mut start = first;
        while start + option.width <= height && cheapest.0 > 0 {
            while let Some((_, change)) = changes.pop_if(|&mut (from, _)| from <= start) {
                of_homes += change;
            }
            let of_slots: i64 = option.links.iter().map(|&link| self.of_slots(link, start, option.width)).sum();
            cheapest = cheapest.min((of_homes + of_slots, start));
            budget.spend(3 * option.links.len());
            let next =
                if self.under_slots.is_empty() { changes.last().map_or(height, |&(from, _)| from) } else { start + 1 };
            start = option.starts.next_from(next);
        }
        cheapest
    }

    /// For each link, what a path of demand `d` that is not listed pays there. It pays for a home in equal parts on each
    /// link of that home, which adds up along a path, and never comes to more than the weight.
    pub fn of_links(&self, d: usize, start: i64, width: i64, budget: &mut Budget) -> Vec<i64> {
        let links = (0..self.model.link_count as u32).filter(|_| self.charges(d));
        let mut prices: Vec<i64> = links.map(|link| self.of_slots(link, start, width)).collect();
        for (home, weight) in self.homes_against(d) {
            if start < home.window.from + home.width && home.window.from < start + width {
                for &link in home.links.iter() {
                    prices[link as usize] += weight / home.links.len() as i64;
                }
            }
        }
        budget.spend(3 * (prices.len() + self.homes_against(d).len()));
        prices
    }

    /// Pushed down, a path of demand `d` costs no more until it comes to one of these, which ascend.
    pub fn resting_places(&self, d: usize) -> Vec<i64> {
        let mut places = self.model.closures.resting_places().to_vec();
        places.extend(self.homes_against(d).iter().map(|(home, _)| home.window.from + home.width));
        for sums in &self.under_slots {
            places.extend((1..sums.len()).filter(|&slot| sums[slot] > sums[slot - 1]).map(|slot| slot as i64));
        }
        places.sort_unstable();
        places.dedup();
        places
    }
}
