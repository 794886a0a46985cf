//! What routes and paths cost at given weights, and what the band is worth.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::band::starts_in;
use super::case::{Case, LinkStatements};
use super::clashes::Clashes;
use super::metered::Metered;
use super::route::ListedRoute;
use super::weighted::{Resource, Span, Weighted};
use crate::{Name, Objective, Violation};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// The most sets in a clique, and the most paths that are kept for one node.
const MAX_SETS: usize = 4_096;
const MAX_LABELS: usize = 4_096;

type Links = Metered<'static, usize>;

/// The paths from one node in one mode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PathQuestion {
    pub source: usize,
    pub slots: u64,
    pub reach: Option<u64>,
    pub window: Span,
    /// The demand that asks, if it has clashes of its own.
    pub clashing: Option<usize>,
}

/// A path from the source. The fields are in the order in which labels are taken up.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    /// Without the cliques and the odd sets, whose prices do not add up along a path.
    price: u128,
    held_count: usize,
    metres: u64,
    /// Its links that a clique or an odd set names.
    held: Links,
    node: usize,
}

pub(super) struct Pricing<'a, 'c> {
    case: &'a Case<'c>,
    allowance: &'a Allowance,
    pub cost_weight: u128,
    /// For each link its entries: those for all slots, and then those for one slot, ascending.
    by_link: Vec<Metered<'a, &'a Weighted>>,
    weighted_links: Links,
    cliques: Metered<'a, (&'a Weighted, Metered<'a, Links>)>,
    odd_sets: Metered<'a, (&'a Weighted, Links)>,
    /// For each link, whether one of those two names it.
    is_named: Vec<bool>,
    pub clashes: Clashes<'c>,
    /// A route is cheapest at one of these, or at the start of its window: pushed down, it costs no more until it meets
    /// a closed or weighted slot, or a home.
    starts: Metered<'a, u64>,
}

impl<'a, 'c> Pricing<'a, 'c> {
    pub fn new(case: &'a Case<'c>, weights: &'a [Weighted], allowance: &'a Allowance) -> Checked<Self> {
        let instance = case.instance;
        let numbers = instance.link_numbers();
        let number = |name: &Name| numbers.get(name).copied().ok_or_else(|| Violation::UnknownLink(name.clone()));
        let mut is_named = vec![false; instance.links().len()];
        let mut set_of = |names: &Vec<Name>| -> Checked<Links> {
            let links = names.iter().map(number).collect::<Result<BTreeSet<usize>, _>>()?;
            for &link in &links {
                is_named[link] = true;
            }
            Ok(links.into_iter().collect())
        };
        let mut cost_weight = 0;
        let mut by_link = vec![Vec::new(); instance.links().len()];
        let mut cliques = Metered::default();
        let mut odd_sets = Metered::default();
        let clashes = Clashes::new(case, weights)?;
        let mut where_a_price_ends = clashes.tops.clone();
        for weighted in weights {
            if weighted.rounding.is_some_and(|rounding| rounding.skip >= rounding.step || weighted.slot.is_some()) {
                return Err(Unconfirmed::bad("a rounding's skip must be less than its step, and it goes with no slot"));
            }
            if weighted.slot.is_some() && weighted.span.is_some() {
                return Err(Unconfirmed::bad("an entry has a slot or a span, and not both"));
            }
            where_a_price_ends.extend(weighted.slot.filter(|&slot| slot < case.height).map(|slot| slot + 1));
            match &weighted.resource {
                Resource::Link(name) => by_link[number(name)?].push(weighted),
                Resource::Clique(sets) => {
                    let sets = sets.iter().map(&mut set_of).collect::<Checked<_>>()?;
                    check_clique(&sets, allowance)?;
                    cliques.push((weighted, sets));
                }
                Resource::OddSet(links) => odd_sets.push((weighted, set_of(links)?)),
                &Resource::Cost(objective) => {
                    if !weighted.is_plain() || objective != instance.objective() || objective == Objective::Makespan {
                        return Err(Unconfirmed::bad(
                            "a cost is the instance's sum, with no rounding, no span and no slot",
                        ));
                    }
                    cost_weight += u128::from(weighted.weight);
                }
                Resource::Clash { .. } => {}
            }
        }
        for entries in &mut by_link {
            entries.sort_by_key(|weighted| weighted.slot);
        }
        Ok(Self {
            case,
            allowance,
            cost_weight,
            weighted_links: (0..by_link.len()).filter(|&link| !by_link[link].is_empty()).collect(),
            by_link: by_link.into_iter().map(Metered::new).collect(),
            cliques,
            odd_sets,
            is_named,
            clashes,
            starts: case.band.resting_places(where_a_price_ends),
        })
    }

    /// The most that demands within `height` can pay together, without their cost.
    pub fn worth(&self, height: u64) -> Checked<u128> {
        let allowance = self.allowance;
        let mut worth = self.clashes.worth();
        for &link in self.weighted_links.iter(allowance)? {
            let runs = self.case.band.runs(link);
            for weighted in self.by_link[link].iter(allowance)? {
                worth += match weighted.slot {
                    Some(_) => weighted.worth(0, height),
                    None => runs.iter(allowance)?.map(|run| weighted.worth(run.from, run.to.min(height))).sum(),
                };
            }
        }
        for (weighted, _) in self.cliques.iter(allowance)? {
            worth += weighted.worth(0, height);
        }
        for (weighted, links) in self.odd_sets.iter(allowance)? {
            worth += links.len() as u128 / 2 * weighted.worth(0, height);
        }
        Ok(worth)
    }

    fn of_link(&self, link: usize, window: Span, start: u64, size: u64) -> Checked<u128> {
        let mut price = 0;
        for slots in [None..Some(0), Some(start)..Some(start + size)] {
            let entries = self.by_link[link].within(slots, |weighted| weighted.slot);
            price += entries.iter(self.allowance)?.map(|weighted| weighted.price(window, start, size)).sum::<u128>();
        }
        Ok(price)
    }

    fn of_sets(&self, links: &Metered<usize>, window: Span, start: u64, size: u64) -> Checked<u128> {
        let allowance = self.allowance;
        let is_held = |link: &usize| links.contains(link, allowance);
        let mut price = 0;
        for (weighted, sets) in self.cliques.iter(allowance)? {
            if sets.any(allowance, |set| set.all(allowance, is_held))? {
                price += weighted.price(window, start, size);
            }
        }
        for (weighted, set) in self.odd_sets.iter(allowance)? {
            let pairs = set.filtered(allowance, is_held)?.len() / 2;
            price += pairs as u128 * weighted.price(window, start, size);
        }
        Ok(price)
    }

    /// What demand `d` pays on `route` at its cheapest start, if it has one.
    pub fn of_route(&self, d: usize, route: &ListedRoute) -> Checked<Option<u128>> {
        let allowance = self.allowance;
        let &ListedRoute { span, size, .. } = route;
        let at_any_start = self.cost_weight * u128::from(route.cost)
            + self.clashes.of_staying(d, route, self.case.height, allowance)?;
        let clashes = self.clashes.on_links(d, &route.links, allowance)?;
        let mut cheapest = None;
        for start in starts_in(span, &self.starts, allowance)? {
            if self.case.band.fits(route, start, self.case.height, allowance)? {
                let mut price = at_any_start + self.of_sets(&route.links, span, start, size)?;
                for &link in route.links.iter(allowance)? {
                    price += self.of_link(link, span, start, size)?;
                }
                price += clashes.iter(allowance)?.map(|clash| clash.price(start, size)).sum::<u128>();
                cheapest = lower(cheapest, Some(price));
            }
        }
        Ok(cheapest)
    }

    /// For each node, a price that no path to it undercuts if it keeps to the `statements`.
    pub fn of_paths(&self, question: PathQuestion, statements: &LinkStatements) -> Checked<Vec<Option<u128>>> {
        let nodes = self.case.instance.exits().len();
        self.allowance.spend(10 * nodes)?;
        let mut prices = vec![None; nodes];
        let size = self.case.units.size(question.slots);
        let top = question.window.end().min(self.case.height);
        for start in starts_in(question.window, &self.starts, self.allowance)?.take_while(|&start| start + size <= top)
        {
            self.lower_by_paths(&mut prices, question, statements, start)?;
        }
        Ok(prices)
    }

    /// Dijkstra's search on labels. A label is dropped if an earlier, and so no dearer, one at its node is no longer
    /// and holds only links that it has too. The links that must be used are paid for at once, and then crossed freely.
    fn lower_by_paths(
        &self,
        prices: &mut [Option<u128>],
        question: PathQuestion,
        LinkStatements { used, avoided }: &LinkStatements,
        start: u64,
    ) -> Checked<()> {
        let instance = self.case.instance;
        let allowance = self.allowance;
        let size = self.case.units.size(question.slots);
        let extended = |label: &Label, link: usize| -> Checked<Option<Label>> {
            let metres = label.metres + if question.reach.is_some() { instance.link_metres(link) } else { 0 };
            if question.reach.is_some_and(|reach| metres > reach) || !self.case.band.is_open(link, start, size) {
                return Ok(None);
            }
            let cost = instance.objective().route_cost(question.slots, 1, instance.link_metres(link));
            let mut price =
                label.price + self.cost_weight * u128::from(cost) + self.of_link(link, question.window, start, size)?;
            if let Some(d) = question.clashing {
                price += self.clashes.of_link(d, link, start, size, allowance)?;
            }
            let mut held = label.held.clone();
            if !held.contains(&link, allowance)? && self.is_named[link] {
                held.push(link);
            }
            Ok(Some(Label { price, held_count: held.len(), metres, held, node: label.node }))
        };
        let mut first = Label { price: 0, held_count: 0, metres: 0, held: Links::default(), node: question.source };
        for &link in used.iter(allowance)? {
            let Some(paid) = extended(&first, link)? else { return Ok(()) };
            first = paid;
        }
        allowance.spend(10 * prices.len())?;
        let mut queue = BinaryHeap::from([Reverse(first)]);
        let mut kept = vec![Metered::<Label>::default(); prices.len()];
        while let Some(Reverse(label)) = queue.pop() {
            let node = label.node;
            let beats = |earlier: &Label| {
                Ok(earlier.metres <= label.metres
                    && earlier.held.all(allowance, |link| label.held.contains(link, allowance))?)
            };
            if kept[node].any(allowance, beats)? {
                continue;
            }
            if kept[node].len() == MAX_LABELS {
                return Err(Unconfirmed::beyond_limit("the weights leave too many paths to go through"));
            }
            prices[node] =
                lower(prices[node], Some(label.price + self.of_sets(&label.held, question.window, start, size)?));
            for &(link, next) in &instance.exits()[node] {
                if !avoided.contains(&link, allowance)? {
                    let longer =
                        if used.contains(&link, allowance)? { Some(label.clone()) } else { extended(&label, link)? };
                    queue.extend(longer.map(|longer| Reverse(Label { node: next, ..longer })));
                }
            }
            kept[node].push(label);
        }
        Ok(())
    }
}

fn check_clique(sets: &Metered<Links>, allowance: &Allowance) -> Checked<()> {
    if sets.len() > MAX_SETS {
        return Err(Unconfirmed::beyond_limit("a clique has too many sets"));
    }
    for set in sets.iter(allowance)? {
        if !sets.all(allowance, |other| set.any(allowance, |link| other.contains(link, allowance)))? {
            return Err(Unconfirmed::bad("two sets of a clique share no link"));
        }
    }
    Ok(())
}

/// The lower of two prices, where `None` is no route.
pub(super) fn lower(a: Option<u128>, b: Option<u128>) -> Option<u128> {
    a.into_iter().chain(b).min()
}
