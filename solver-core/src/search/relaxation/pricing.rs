//! The cheapest option of each demand, when rows have whole weights. All of it is in integers.

use super::case::{Property, Restrictions};
use super::labels::{Labels, Tally};
use super::price::{NO_OPTION, Price};
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{Members, RankInequality, Rounding, Row};
use crate::search::engine::reason::WeightedRow;
use crate::search::model::{FreeDemand, Goal, Mode, Model, RouteOption};
use std::collections::HashMap;

/// A row on a clique of routes or an odd set.
struct SetRow<'a> {
    inequality: &'a RankInequality,
    rounding: Rounding,
    weight: Price,
    /// The marks of each of the clique's sets, or of the odd set's links.
    marks: Vec<u64>,
}

impl SetRow<'_> {
    fn price(&self, marks: u64, width: i64) -> Price {
        let count = match self.inequality.members {
            Members::PairsOf(_) => (self.marks[0] & marks).count_ones() / 2,
            _ => self.marks.iter().any(|set| set & !marks == 0).into(),
        };
        self.weight * Price::from(count) * Price::from(self.rounding.of(width))
    }
}

/// The paths from the present source in one mode: at one start, or with no regard to closed slots.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathSearch {
    width: i64,
    slots: u64,
    reach: Option<u64>,
    start: Option<i64>,
}

/// The cheapest path that a search has for a demand.
#[derive(Clone, Copy)]
struct Quote {
    price: Price,
    search: PathSearch,
    label: u32,
}

pub(crate) struct Pricing<'a> {
    model: &'a Model,
    /// Only the options that fit this height count.
    within: Option<i64>,
    cost_weight: Price,
    /// For each link: the weight of its width, its rounded rows, and the sums of its slots' weights under each slot.
    plain: Vec<i64>,
    rounded: Vec<Vec<(Rounding, Price)>>,
    under_slots: Vec<Vec<i64>>,
    sets: Vec<SetRow<'a>>,
    /// For each link, its bit if one of `sets` names it. `None` if they name too many for the bits.
    marks: Option<Vec<u64>>,
    /// The source that `searches` are from, unless restrictions had a part in them.
    searched_from: Option<u32>,
    searches: HashMap<PathSearch, Labels>,
    last_quote: Option<Quote>,
}

impl<'a> Pricing<'a> {
    pub fn new(model: &'a Model, rows: &'a [WeightedRow], within: Option<i64>) -> Self {
        let mut this = Self {
            model,
            within,
            cost_weight: 0,
            plain: vec![0; model.link_count],
            rounded: Vec::new(),
            under_slots: Vec::new(),
            sets: Vec::new(),
            marks: None,
            searched_from: None,
            searches: HashMap::new(),
            last_quote: None,
        };
        for WeightedRow { row, weight } in rows {
            match (row, row.only_link()) {
                (Row::Cost, _) => this.cost_weight += Price::from(*weight),
                (&Row::Slot { link, slot }, _) => this.weigh_slot(link, slot, (*weight).into()),
                (Row::Load(_, Rounding::NONE), Some(link)) => this.plain[link as usize] += i64::from(*weight),
                (Row::Load(_, rounding), Some(link)) => {
                    this.rounded.resize(model.link_count, Vec::new());
                    this.rounded[link as usize].push((*rounding, (*weight).into()));
                }
                (Row::Load(inequality, rounding), None) => {
                    this.sets.push(SetRow {
                        inequality,
                        rounding: *rounding,
                        weight: (*weight).into(),
                        marks: Vec::new(),
                    });
                }
            }
        }
        for weights in &mut this.under_slots {
            for slot in 1..weights.len() {
                weights[slot] += weights[slot - 1];
            }
        }
        if model.network.node_count() > 0 {
            this.marks = this.mark_links();
        }
        this
    }

    fn weigh_slot(&mut self, link: u32, slot: i64, weight: i64) {
        self.under_slots.resize(self.model.link_count, Vec::new());
        let weights = &mut self.under_slots[link as usize];
        weights.resize(weights.len().max(slot as usize + 2), 0);
        weights[slot as usize + 1] += weight;
    }

    fn mark_links(&mut self) -> Option<Vec<u64>> {
        let mut marks = vec![0_u64; self.model.link_count];
        let mut count = 0;
        for row in &mut self.sets {
            let sets = match &row.inequality.members {
                Members::Holding(sets) => &sets[..],
                Members::PairsOf(links) => std::slice::from_ref(links),
                Members::OnLink(_) | Members::Demands(_) => unreachable!("these rows are on sets of links"),
            };
            for set in sets {
                let mut set_marks = 0;
                for &link in set.iter() {
                    if marks[link as usize] == 0 {
                        marks[link as usize] = 1_u64.checked_shl(count)?;
                        count += 1;
                    }
                    set_marks |= marks[link as usize];
                }
                row.marks.push(set_marks);
            }
        }
        Some(marks)
    }

    fn of_link(&self, link: u32, width: i64) -> Price {
        let rounded = self.rounded.get(link as usize).into_iter().flatten();
        let rounded: Price = rounded.map(|(rounding, weight)| weight * Price::from(rounding.of(width))).sum();
        Price::from(self.plain[link as usize]) * Price::from(width) + rounded
    }

    /// The price of `option` at its cheapest start.
    pub fn of_option(&self, option: &RouteOption, budget: &mut Budget) -> Price {
        if self.within.is_some_and(|height| !option.fits(height)) {
            return NO_OPTION;
        }
        budget.spend(15 + 4 * option.links.len() + 15 * self.sets.len());
        let mut price = self.cost_weight * Price::from(option.cost);
        for &link in option.links.iter() {
            price += self.of_link(link, option.width);
        }
        for SetRow { inequality, rounding, weight, .. } in &self.sets {
            price += weight * Price::from(inequality.count(&option.links) * rounding.of(option.width));
        }
        if self.under_slots.is_empty() || option.is_blocked() {
            return price;
        }
        let mut cheapest = i64::MAX;
        for start in option.starts.up_to(self.within.unwrap_or(self.model.band) - option.width) {
            let on_link = |&link: &u32| {
                let sums = &self.under_slots[link as usize];
                let under = |slot: i64| sums.get(slot as usize).or(sums.last()).copied().unwrap_or(0);
                under(start + option.width) - under(start)
            };
            cheapest = cheapest.min(option.links.iter().map(on_link).sum());
            budget.spend(3 * option.links.len());
        }
        price + Price::from(cheapest)
    }

    /// The price of the cheapest option of demand `d`, or `None` if that is too hard to tell.
    /// Demands of one source are priced fastest one after another.
    pub fn cheapest(&mut self, d: usize, restrictions: &Restrictions, budget: &mut Budget) -> Option<Price> {
        let demand = &self.model.demands[d];
        let listed = demand.options.iter().filter(|option| demand.free.is_none() || option.is_blocked());
        let allowed = listed.filter(|option| restrictions.allow(option));
        let price = allowed.map(|option| self.of_option(option, budget)).fold(NO_OPTION, Price::min);
        self.last_quote = None;
        let Some(free) = demand.free.as_ref().filter(|_| restrictions.says(Property::IsBlocked) != Some(true)) else {
            return Some(price);
        };
        if self.searched_from != Some(free.source) || !restrictions.is_empty() {
            self.searches.clear();
            self.searched_from = restrictions.is_empty().then_some(free.source);
        }
        let height = self.within.unwrap_or(self.model.band);
        for &mode in free.modes.iter().filter(|mode| mode.width <= height) {
            self.quote_mode(free, mode, restrictions, budget)?;
        }
        Some(self.last_quote.map_or(price, |quote| price.min(quote.price)))
    }

    /// The cheapest path of the free demand `d`, which [`cheapest`](Self::cheapest) has just priced.
    pub fn cheapest_path(&self, d: usize, restrictions: &Restrictions) -> Option<RouteOption> {
        self.model.path_option(self.model.demands[d].free.as_ref()?, self.links_of(self.last_quote?, restrictions))
    }

    fn links_of(&self, quote: Quote, restrictions: &Restrictions) -> Vec<u32> {
        let mut links = self.searches[&quote.search].path(quote.label);
        links.extend(restrictions.used_links());
        links
    }

    /// Lowers the last quote to that of the cheapest path in `mode`.
    fn quote_mode(
        &mut self,
        free: &FreeDemand,
        mode: Mode,
        restrictions: &Restrictions,
        budget: &mut Budget,
    ) -> Option<()> {
        let model = self.model;
        let height = self.within.unwrap_or(self.model.band);
        let is_lower = |quote: &Quote, last: Option<Quote>| last.is_none_or(|last| quote.price < last.price);
        // Closed slots only take paths away. So if the cheapest of all has a start, it is the cheapest that has one.
        let relaxed = self.quote(free, mode, None, restrictions, budget)?;
        let Some(relaxed) = relaxed.filter(|quote| is_lower(quote, self.last_quote)) else { return Some(()) };
        let first_start = || model.closures.starts(&self.links_of(relaxed, restrictions), mode.width).next_from(0);
        if model.closures.is_empty() || first_start() + mode.width <= height {
            self.last_quote = Some(relaxed);
            return Some(());
        }
        for &start in model.closures.resting_places().iter().take_while(|&start| start + mode.width <= height) {
            let quote = self.quote(free, mode, Some(start), restrictions, budget)?;
            self.last_quote = quote.filter(|quote| is_lower(quote, self.last_quote)).or(self.last_quote);
            if budget.stopped() {
                return None;
            }
        }
        Some(())
    }

    /// The outer `None` says that it is too hard to tell, and the inner one that there is no path.
    fn quote(
        &mut self,
        free: &FreeDemand,
        mode: Mode,
        start: Option<i64>,
        restrictions: &Restrictions,
        budget: &mut Budget,
    ) -> Option<Option<Quote>> {
        // Where each price is in proportion to the width, one search serves all widths.
        let charges_routes = matches!(self.model.goal, Goal::Cost(objective) if objective.charges_routes());
        let (factor, searched) = if self.rounded.is_empty() && !charges_routes && start.is_none() {
            (Price::from(mode.width), Mode { width: 1, slots: 0, ..mode })
        } else {
            (1, mode)
        };
        let search = PathSearch { width: searched.width, slots: searched.slots, reach: mode.reach, start };
        if !self.searches.contains_key(&search) {
            let labels = self.search(free.source, searched, start, restrictions, budget)?;
            self.searches.insert(search, labels);
        }
        budget.spend(50);
        let quote = |(label, tally): (u32, Tally)| {
            let of_sets: Price = self.sets.iter().map(|row| row.price(tally.marks, mode.width)).sum();
            Quote { price: factor * tally.price + of_sets, search, label }
        };
        Some(self.searches[&search].kept_at(free.target).map(quote).min_by_key(|quote| (quote.price, quote.label)))
    }

    /// The links that must be used are paid for at once, and may then be crossed freely.
    fn search(
        &self,
        source: u32,
        mode: Mode,
        start: Option<i64>,
        restrictions: &Restrictions,
        budget: &mut Budget,
    ) -> Option<Labels> {
        let model = self.model;
        let marks = self.marks.as_ref()?;
        let toll = |link: u32| {
            start.is_none_or(|start| model.closures.is_open(link, start, mode.width)).then(|| Tally {
                price: self.of_link(link, mode.width) + self.cost_weight * Price::from(model.link_cost(link, mode)),
                marks: marks[link as usize],
                metres: if mode.reach.is_some() { model.network.metres[link as usize] } else { 0 },
            })
        };
        let reach = mode.reach.unwrap_or(u64::MAX);
        let first = restrictions.used_links().try_fold(Tally::default(), |sum, link| Some(sum.plus(toll(link)?)));
        let first = first.filter(|first| first.metres <= reach);
        let restricted_toll = |link: u32| match restrictions.says(Property::Uses(link)) {
            _ if first.is_none() => None,
            Some(true) => Some(Tally::default()),
            Some(false) => None,
            None => toll(link),
        };
        Labels::search(&model.network, source, first.unwrap_or_default(), reach, restricted_toll, budget)
    }
}
