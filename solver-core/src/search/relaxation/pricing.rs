//! The cheapest option of each demand, when rows have whole weights. All of it is in integers.

use super::case::{Property, Restrictions};
use super::labels::{Labels, Tally};
use super::price::{NO_OPTION, Price};
use super::start_prices::StartPrices;
use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{Members, RankInequality, Rounding, Row};
use crate::search::engine::reason::WeightedRow;
use crate::search::model::{FreeDemand, Goal, Mode, Model, RouteOption, Span};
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
    fn price(&self, marks: u64, Mode { width, window, .. }: Mode) -> Price {
        let count = match self.inequality.members {
            _ if !self.inequality.span.holds(window) => 0,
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
    window: Span,
    start: Option<i64>,
}

/// The cheapest path that a search has for a demand.
#[derive(Clone, Copy)]
struct Quote {
    price: Price,
    mode: Mode,
    search: PathSearch,
    label: u32,
}

/// The paths of one demand in one mode and one case.
#[derive(Clone, Copy)]
struct PathRequest<'a> {
    demand: usize,
    free: &'a FreeDemand,
    mode: Mode,
    restrictions: &'a Restrictions,
}

pub(crate) struct Pricing<'a> {
    model: &'a Model,
    /// Only the options that fit this height count.
    within: Option<i64>,
    cost_weight: Price,
    /// For each link: the weight of its width, and its rows that have a rounding or a span.
    plain: Vec<i64>,
    other_loads: Vec<Vec<(Rounding, Span, Price)>>,
    by_start: StartPrices<'a>,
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
            other_loads: Vec::new(),
            by_start: StartPrices::new(model, rows),
            sets: Vec::new(),
            marks: None,
            searched_from: None,
            searches: HashMap::new(),
            last_quote: None,
        };
        for WeightedRow { row, weight } in rows {
            match (row, row.only_link()) {
                (Row::Cost, _) => this.cost_weight += Price::from(*weight),
                (Row::Slot { .. } | Row::Clash { .. }, _) => {}
                (Row::Load(RankInequality { span: Span::ALL, .. }, Rounding::NONE), Some(link)) => {
                    this.plain[link as usize] += i64::from(*weight)
                }
                (Row::Load(inequality, rounding), Some(link)) => {
                    this.other_loads.resize(model.link_count, Vec::new());
                    this.other_loads[link as usize].push((*rounding, inequality.span, (*weight).into()));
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
        if model.network.node_count() > 0 {
            this.marks = this.mark_links();
        }
        this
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

    fn of_link(&self, link: u32, width: i64, window: Span) -> Price {
        let rows = self.other_loads.get(link as usize).into_iter().flatten().filter(|(_, span, _)| span.holds(window));
        let of_others: Price = rows.map(|(rounding, _, weight)| weight * Price::from(rounding.of(width))).sum();
        Price::from(self.plain[link as usize]) * Price::from(width) + of_others
    }

    /// What `option` pays wherever it starts.
    fn at_any_start(&self, option: &RouteOption, budget: &mut Budget) -> Price {
        budget.spend(15 + 4 * option.links.len() + 15 * self.sets.len());
        let mut price = self.cost_weight * Price::from(option.cost);
        for &link in option.links.iter() {
            price += self.of_link(link, option.width, option.window);
        }
        for SetRow { inequality, rounding, weight, .. } in &self.sets {
            price += weight * Price::from(inequality.count(option) * rounding.of(option.width));
        }
        price
    }

    /// What demand `d` pays on `option` at `start`.
    pub fn at_start(&self, d: usize, option: &RouteOption, start: i64, budget: &mut Budget) -> Price {
        self.at_any_start(option, budget) + Price::from(self.by_start.at(d, option, start))
    }

    /// What demand `d` pays on `option` at its cheapest start, and that start.
    pub fn at_cheapest_start(&self, d: usize, option: &RouteOption, budget: &mut Budget) -> (Price, i64) {
        if self.within.is_some_and(|height| !option.fits(height)) {
            return (NO_OPTION, 0);
        }
        let (price, start) = self.by_start.cheapest(d, option, self.within.unwrap_or(self.model.band), budget);
        (self.at_any_start(option, budget) + Price::from(price), start)
    }

    /// The price of the cheapest option of demand `d`, or `None` if that is too hard to tell.
    /// Demands of one source are priced fastest one after another.
    pub fn cheapest(&mut self, d: usize, restrictions: &Restrictions, budget: &mut Budget) -> Option<Price> {
        let demand = &self.model.demands[d];
        let mut price = NO_OPTION;
        for option in demand.listed().filter(|option| restrictions.allow(option)) {
            if self.cost_weight * Price::from(option.cost) < price {
                price = price.min(self.at_cheapest_start(d, option, budget).0);
            }
        }
        self.last_quote = None;
        let Some(free) = &demand.free else { return Some(price) };
        let is_own_search = !restrictions.is_empty() || self.by_start.has_clashes(d);
        if self.searched_from != Some(free.source) || is_own_search {
            self.searches.clear();
            self.searched_from = (!is_own_search).then_some(free.source);
        }
        let height = self.within.unwrap_or(self.model.band);
        for &mode in
            free.modes.iter().filter(|&&mode| mode.window.from + mode.width <= height && restrictions.allow_mode(mode))
        {
            if self.cost_weight * Price::from(self.model.mode_cost(mode)) < price {
                self.quote_mode(PathRequest { demand: d, free, mode, restrictions }, budget)?;
            }
        }
        Some(self.last_quote.map_or(price, |quote| price.min(quote.price)))
    }

    /// The cheapest path of the free demand `d`, which [`cheapest`](Self::cheapest) has just priced.
    pub fn cheapest_path(&self, d: usize, restrictions: &Restrictions) -> Option<RouteOption> {
        let quote = self.last_quote?;
        self.model.path_option(self.model.demands[d].free.as_ref()?, quote.mode, self.links_of(quote, restrictions))
    }

    fn links_of(&self, quote: Quote, restrictions: &Restrictions) -> Vec<u32> {
        let mut links = self.searches[&quote.search].path(quote.label);
        links.extend(restrictions.used_links());
        links
    }

    /// Lowers the last quote to that of the cheapest path for `request`.
    fn quote_mode(&mut self, request: PathRequest, budget: &mut Budget) -> Option<()> {
        let model = self.model;
        let mode = request.mode;
        let height = self.within.unwrap_or(self.model.band);
        let is_lower = |quote: &Quote, last: Option<Quote>| last.is_none_or(|last| quote.price < last.price);
        // Closed slots only take paths away. So if the cheapest of all has a start, it is the cheapest that has one.
        let relaxed = self.quote(request, None, budget)?;
        let Some(relaxed) = relaxed.filter(|quote| is_lower(quote, self.last_quote)) else { return Some(()) };
        let has_start = || {
            let first = model
                .closures
                .starts(&self.links_of(relaxed, request.restrictions), mode.width)
                .next_from(mode.window.from);
            first + mode.width <= height.min(mode.window.to)
        };

        if !self.by_start.charges(request.demand) && (model.closures.is_empty() || has_start()) {
            self.last_quote = Some(relaxed);
            return Some(());
        }
        let places = self.by_start.resting_places(request.demand);
        for start in mode.starts_among(&places, height) {
            let quote = self.quote(request, Some(start), budget)?;
            self.last_quote = quote.filter(|quote| is_lower(quote, self.last_quote)).or(self.last_quote);
            if budget.stopped() {
                return None;
            }
            if quote.is_some_and(|quote| quote.price == relaxed.price) {
                break;
            }
        }
        Some(())
    }

    /// The outer `None` says that it is too hard to tell, and the inner one that there is no path.
    fn quote(&mut self, request: PathRequest, start: Option<i64>, budget: &mut Budget) -> Option<Option<Quote>> {
        let mode = request.mode;
        // Where each price is in proportion to the width, one search serves all widths.
        let charges_links = matches!(self.model.goal, Goal::Cost(objective) if objective.charges_links());
        let (factor, searched) = if self.other_loads.is_empty() && !charges_links && start.is_none() {
            (Price::from(mode.width), Mode { width: 1, slots: 0, window: Span::ALL, ..mode })
        } else {
            (1, mode)
        };
        let search = PathSearch {
            width: searched.width,
            slots: searched.slots,
            reach: mode.reach,
            window: searched.window,
            start,
        };
        if !self.searches.contains_key(&search) {
            let labels = self.search(PathRequest { mode: searched, ..request }, start, budget)?;
            self.searches.insert(search, labels);
        }
        budget.spend(50);
        let once = self.cost_weight * Price::from(self.model.mode_cost(mode));
        let quote = |(label, tally): (u32, Tally)| {
            let of_sets: Price = self.sets.iter().map(|row| row.price(tally.marks, mode)).sum();
            Quote { price: once + factor * tally.price + of_sets, mode, search, label }
        };
        Some(
            self.searches[&search]
                .kept_at(request.free.target)
                .map(quote)
                .min_by_key(|quote| (quote.price, quote.label)),
        )
    }

    /// The links that must be used are paid for at once, and may then be crossed freely.
    fn search(&self, request: PathRequest, start: Option<i64>, budget: &mut Budget) -> Option<Labels> {
        let PathRequest { demand, free, mode, restrictions } = request;
        let model = self.model;
        let marks = self.marks.as_ref()?;
        let at_start = start.map_or(Vec::new(), |start| self.by_start.of_links(demand, start, mode.width, budget));
        let toll = |link: u32| {
            let for_cost = self.cost_weight * Price::from(model.link_cost(link, mode));
            let for_start = Price::from(at_start.get(link as usize).copied().unwrap_or(0));
            start.is_none_or(|start| model.closures.is_open(link, start, mode.width)).then(|| Tally {
                price: self.of_link(link, mode.width, mode.window) + for_cost + for_start,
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
        Labels::search(&model.network, free.source, first.unwrap_or_default(), reach, restricted_toll, budget)
    }
}
