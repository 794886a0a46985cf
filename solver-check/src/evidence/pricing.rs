//! What routes and paths cost at given weights, and what the band is worth.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::{Case, Statement};
use super::route::ListedRoute;
use super::weighted::{Resource, Weighted};
use crate::{Name, Objective, Violation};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// The most sets in a clique, and the most paths that are kept for one node.
const MAX_SETS: usize = 4_096;
const MAX_LABELS: usize = 4_096;

/// The paths from one node at one width.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PathQuestion {
    pub source: usize,
    pub slots: u64,
    pub reach: Option<u64>,
}

/// A path from the source. The fields are in the order in which labels are taken up.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    /// Without the cliques and the odd sets, whose prices do not add up along a path.
    price: u128,
    held_count: usize,
    metres: u64,
    /// Its links that a clique or an odd set names.
    held: Vec<usize>,
    node: usize,
}

pub(super) struct Pricing<'a> {
    case: &'a Case<'a>,
    allowance: &'a Allowance,
    pub cost_weight: u128,
    /// For each link its entries: those for all slots, and then those for one slot, ascending.
    by_link: Vec<Vec<&'a Weighted>>,
    weighted_links: Vec<usize>,
    cliques: Vec<(&'a Weighted, Vec<BTreeSet<usize>>)>,
    odd_sets: Vec<(&'a Weighted, BTreeSet<usize>)>,
    /// The links that those two name, and how often they name one.
    named: BTreeSet<usize>,
    namings: usize,
    /// A route is cheapest at one of these: pushed down, it costs no more until it meets a closed or weighted slot.
    starts: Vec<u64>,
}

impl<'a> Pricing<'a> {
    pub fn new(case: &'a Case, weights: &'a [Weighted], allowance: &'a Allowance) -> Checked<Self> {
        let instance = case.instance;
        let numbers = instance.link_numbers();
        let number = |name: &Name| numbers.get(name).copied().ok_or_else(|| Violation::UnknownLink(name.clone()));
        let set_of = |names: &Vec<Name>| names.iter().map(number).collect::<Result<BTreeSet<usize>, _>>();
        let mut pricing = Self {
            case,
            allowance,
            cost_weight: 0,
            by_link: vec![Vec::new(); instance.links().len()],
            weighted_links: Vec::new(),
            cliques: Vec::new(),
            odd_sets: Vec::new(),
            named: BTreeSet::new(),
            namings: 0,
            starts: case.band.resting_places(),
        };
        for weighted in weights {
            if weighted.rounding.is_some_and(|rounding| rounding.skip >= rounding.step || weighted.slot.is_some()) {
                return Err(Unconfirmed::bad("a rounding's skip must be less than its step, and it goes with no slot"));
            }
            pricing.starts.extend(weighted.slot.filter(|&slot| slot < case.height).map(|slot| slot + 1));
            match &weighted.resource {
                Resource::Link(name) => pricing.by_link[number(name)?].push(weighted),
                Resource::Clique(sets) => {
                    pricing.add_clique(weighted, sets.iter().map(set_of).collect::<Result<_, _>>()?)?
                }
                Resource::OddSet(links) => {
                    let links = set_of(links)?;
                    pricing.named.extend(&links);
                    pricing.namings += links.len();
                    pricing.odd_sets.push((weighted, links));
                }
                &Resource::Cost(objective) => {
                    let is_plain = weighted.rounding.is_none() && weighted.slot.is_none();
                    if !is_plain || objective != instance.objective() || objective == Objective::Makespan {
                        return Err(Unconfirmed::bad("a cost is the instance's sum, with no rounding and no slot"));
                    }
                    pricing.cost_weight += u128::from(weighted.weight);
                }
            }
        }
        for (link, entries) in pricing.by_link.iter_mut().enumerate().filter(|(_, entries)| !entries.is_empty()) {
            entries.sort_by_key(|weighted| weighted.slot);
            pricing.weighted_links.push(link);
        }
        pricing.starts.sort_unstable();
        pricing.starts.dedup();
        Ok(pricing)
    }

    fn add_clique(&mut self, weighted: &'a Weighted, sets: Vec<BTreeSet<usize>>) -> Checked<()> {
        if sets.len() > MAX_SETS {
            return Err(Unconfirmed::beyond_limit("a clique has too many sets"));
        }
        for set in &sets {
            self.allowance.spend(20 * set.len() * sets.len())?;
            if sets.iter().any(|other| set.is_disjoint(other)) {
                return Err(Unconfirmed::bad("two sets of a clique share no link"));
            }
            self.named.extend(set);
            self.namings += set.len();
        }
        self.cliques.push((weighted, sets));
        Ok(())
    }

    /// The most that demands within `height` can pay together, without their cost.
    pub fn worth(&self, height: u64) -> Checked<u128> {
        let mut worth = 0;
        for &link in &self.weighted_links {
            let runs = self.case.band.runs(link);
            self.allowance.spend(10 * runs.len() * self.by_link[link].len())?;
            for weighted in &self.by_link[link] {
                worth += match weighted.slot {
                    Some(_) => weighted.price(0, height),
                    None => runs.iter().map(|run| weighted.price(0, run.to.min(height).saturating_sub(run.from))).sum(),
                };
            }
        }
        self.allowance.spend(10 * (self.cliques.len() + self.odd_sets.len()))?;
        for (weighted, _) in &self.cliques {
            worth += weighted.price(0, height);
        }
        for (weighted, links) in &self.odd_sets {
            worth += links.len() as u128 / 2 * weighted.price(0, height);
        }
        Ok(worth)
    }

    fn starts_for(&self, size: u64) -> impl Iterator<Item = u64> {
        self.starts.iter().copied().take_while(move |start| start + size <= self.case.height)
    }

    fn of_link(&self, link: usize, start: u64, size: u64) -> Checked<u128> {
        let entries = &self.by_link[link];
        let from_slot = |slot: u64| entries.partition_point(|weighted| weighted.slot < Some(slot));
        let everywhere = &entries[..from_slot(0)];
        let covered = &entries[from_slot(start)..from_slot(start + size)];
        self.allowance.spend(10 * (1 + everywhere.len() + covered.len()))?;
        Ok(everywhere.iter().chain(covered).map(|weighted| weighted.price(start, size)).sum())
    }

    fn of_sets(&self, links: &[usize], start: u64, size: u64) -> Checked<u128> {
        self.allowance.spend(self.cliques.len() + self.odd_sets.len() + self.namings * (2 + links.len()))?;
        let mut price = 0;
        for (weighted, sets) in &self.cliques {
            if sets.iter().any(|set| set.iter().all(|link| links.contains(link))) {
                price += weighted.price(start, size);
            }
        }
        for (weighted, set) in &self.odd_sets {
            let pairs = set.iter().filter(|link| links.contains(link)).count() / 2;
            price += pairs as u128 * weighted.price(start, size);
        }
        Ok(price)
    }

    /// The price at its cheapest start, if it has one.
    pub fn of_route(&self, &ListedRoute { size, cost, ref links, .. }: &ListedRoute) -> Checked<Option<u128>> {
        let mut cheapest = None;
        for start in self.starts_for(size) {
            self.allowance.spend(10 * links.len())?;
            if links.iter().all(|&link| self.case.band.is_open(link, start, size)) {
                let mut price = self.cost_weight * u128::from(cost) + self.of_sets(links, start, size)?;
                for &link in links.iter() {
                    price += self.of_link(link, start, size)?;
                }
                cheapest = lower(cheapest, Some(price));
            }
        }
        Ok(cheapest)
    }

    /// For each node, a price that no path to it undercuts, under what the case says of demand `d`.
    pub fn of_paths(&self, question: PathQuestion, d: usize) -> Checked<Vec<Option<u128>>> {
        let mut prices = vec![None; self.case.instance.exits().len()];
        for start in self.starts_for(self.case.units.size(question.slots)) {
            self.lower_by_paths(&mut prices, question, d, start)?;
        }
        Ok(prices)
    }

    /// Dijkstra's search on labels. A label is dropped if an earlier, and so no dearer, one at its node is no longer
    /// and holds only links that it has too. The links that must be used are paid for at once, and then crossed freely.
    fn lower_by_paths(&self, prices: &mut [Option<u128>], question: PathQuestion, d: usize, start: u64) -> Checked<()> {
        let instance = self.case.instance;
        let size = self.case.units.size(question.slots);
        let used = self.case.used(d);
        let statements = self.case.statements(d);
        let extended = |label: &Label, link: usize| -> Checked<Option<Label>> {
            let metres = label.metres + if question.reach.is_some() { instance.link_metres(link) } else { 0 };
            if question.reach.is_some_and(|reach| metres > reach) || !self.case.band.is_open(link, start, size) {
                return Ok(None);
            }
            let cost = instance.objective().route_cost(question.slots, 1, instance.link_metres(link));
            let price = label.price + self.cost_weight * u128::from(cost) + self.of_link(link, start, size)?;
            let mut held = label.held.clone();
            if self.named.contains(&link) && !held.contains(&link) {
                held.push(link);
            }
            Ok(Some(Label { price, held_count: held.len(), metres, held, node: label.node }))
        };
        let mut first = Label { price: 0, held_count: 0, metres: 0, held: Vec::new(), node: question.source };
        for &link in &used {
            let Some(paid) = extended(&first, link)? else { return Ok(()) };
            first = paid;
        }

        self.allowance.spend(10 * prices.len())?;
        let mut queue = BinaryHeap::from([Reverse(first)]);
        let mut kept = vec![Vec::<Label>::new(); prices.len()];
        while let Some(Reverse(label)) = queue.pop() {
            let node = label.node;
            let exits = &instance.exits()[label.node];
            self.allowance.spend(100 + (1 + label.held_count.pow(2)) * kept[node].len())?;
            let beats = |earlier: &Label| {
                earlier.metres <= label.metres && earlier.held.iter().all(|link| label.held.contains(link))
            };
            if kept[node].iter().any(beats) {
                continue;
            }
            if kept[node].len() == MAX_LABELS {
                return Err(Unconfirmed::beyond_limit("the weights leave too many paths to go through"));
            }
            prices[node] = lower(prices[node], Some(label.price + self.of_sets(&label.held, start, size)?));
            self.allowance.spend(exits.len() * (50 + statements.len()))?;
            for &(link, next) in exits.iter().filter(|(link, _)| !statements.contains(&Statement::Avoids(*link))) {
                let longer = if used.contains(&link) { Some(label.clone()) } else { extended(&label, link)? };
                queue.extend(longer.map(|longer| Reverse(Label { node: next, ..longer })));
            }
            kept[node].push(label);
        }
        Ok(())
    }
}

/// The lower of two prices, where `None` is no route.
pub(super) fn lower(a: Option<u128>, b: Option<u128>) -> Option<u128> {
    a.into_iter().chain(b).min()
}
