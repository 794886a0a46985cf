//! The link-weight bound: each demand pays for its cheapest route, and the band must hold the total.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::{Case, Restrictions};
use super::units::Units;
use crate::{Instance, MAX_SLOTS, Name, Violation};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

/// The most sets in a clique, and the most paths that are kept for one node.
const MAX_SETS: usize = 4_096;
const MAX_LABELS: usize = 4_096;

/// Something of which each slot has only so many lanes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// A link, with one lane.
    Link(Name),
    /// Sets of links, of which each two share a link. A route that holds a whole set takes the one lane.
    Clique(Vec<Vec<Name>>),
    /// 2k + 1 links, with k lanes. A route takes one for each pair of them that it has.
    OddSet(Vec<Name>),
}

/// A mixed-integer rounding: it counts what a resource loses because sizes cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rounding {
    /// Sizes are cut into steps of this length.
    pub step: u64,
    /// The first part of each step, which is not counted. It is less than the step.
    pub skip: u64,
}

/// A resource and its weight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Weighted {
    /// What is weighted.
    #[serde(flatten)]
    pub resource: Resource,
    /// The price of one unit of it.
    pub weight: u32,
    /// How sizes are counted on it, if not as they are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<Rounding>,
}

impl Weighted {
    fn lanes(&self) -> u128 {
        if let Resource::OddSet(links) = &self.resource { links.len() as u128 / 2 } else { 1 }
    }

    /// The price of a size. It never falls as sizes grow, and a sum costs no less than its parts.
    fn price(&self, size: u64) -> u128 {
        let Rounding { step, skip } = self.rounding.unwrap_or(Rounding { step: 1, skip: 0 });
        u128::from(self.weight) * u128::from(size / step * (step - skip) + (size % step).saturating_sub(skip))
    }
}

struct Tariff<'a> {
    by_link: Vec<Vec<&'a Weighted>>,
    cliques: Vec<(&'a Weighted, Vec<BTreeSet<usize>>)>,
    odd_sets: Vec<(&'a Weighted, BTreeSet<usize>)>,
    /// The links that those two name.
    named: BTreeSet<usize>,
    /// About the steps that pricing one link of a route takes.
    size: usize,
}

/// The slots that each allocation of the case needs; `u64::MAX` if some demand has no route in it.
pub(super) fn slots_needed(case: &Case, weights: &[Weighted], allowance: &Allowance) -> Checked<u64> {
    let (instance, units) = (case.instance, Units::of(case.instance));
    let tariff = Tariff::new(instance, weights, allowance)?;
    let size_of = |d: usize| units.size(instance.demands()[d].slots);
    // In this order, demands that can share one search for paths are neighbours.
    let mut order: Vec<usize> = (0..instance.demands().len()).collect();
    order.sort_by_key(|&d| instance.ends(d).map(|[source, _]| (source, size_of(d))));
    let (mut total, mut searched, mut prices) = (0, None, Vec::new());
    for d in order {
        let links: usize = instance.candidates(d).map(|route| route.1.len()).sum();
        allowance.spend(100 + links * tariff.size)?;
        let cheapest = match instance.ends(d) {
            None => case.candidates(d).map(|(slots, links)| tariff.of_route(units.size(slots), links)).min(),
            Some([source, target]) => {
                let restrictions = &case.restrictions[d];
                let question = Some((source, size_of(d), &restrictions.used, &restrictions.avoided));
                if searched != question {
                    (searched, prices) =
                        (question, tariff.of_paths(instance, source, size_of(d), restrictions, allowance)?);
                }
                prices[target]
            }
        };
        let Some(cheapest) = cheapest else { return Ok(u64::MAX) };
        total += cheapest;
    }
    // The least height that is worth the total. Stacking all demands needs no more than `high`.
    let (mut low, mut high) = (0, MAX_SLOTS);
    while low < high {
        let middle = low.midpoint(high);
        let worth: u128 = weights.iter().map(|weighted| weighted.lanes() * weighted.price(middle)).sum();
        (low, high) = if worth < total { (middle + 1, high) } else { (low, middle) };
    }
    Ok(units.slots(low))
}

impl<'a> Tariff<'a> {
    fn new(instance: &Instance, weights: &'a [Weighted], allowance: &Allowance) -> Checked<Self> {
        let refuse = |cause: &str| Err(Unconfirmed::bad(cause));
        let index_of: HashMap<&Name, usize> = instance.links().iter().zip(0..).collect();
        let index = |name: &Name| index_of.get(name).copied().ok_or_else(|| Violation::UnknownLink(name.clone()));
        let by_link = vec![Vec::new(); instance.links().len()];
        let mut tariff =
            Self { by_link, cliques: Vec::new(), odd_sets: Vec::new(), named: BTreeSet::new(), size: weights.len() };
        for weighted in weights {
            if weighted.rounding.is_some_and(|rounding| rounding.skip >= rounding.step) {
                return refuse("a rounding's skip must be less than its step");
            }
            match &weighted.resource {
                Resource::Link(name) => tariff.by_link[index(name)?].push(weighted),
                Resource::Clique(sets) if sets.len() > MAX_SETS => {
                    return Err(Unconfirmed::beyond_limit("a clique has too many sets"));
                }
                Resource::Clique(sets) => {
                    let sets: Vec<BTreeSet<usize>> =
                        sets.iter().map(|set| set.iter().map(index).collect()).collect::<Result<_, _>>()?;
                    for set in &sets {
                        allowance.spend(20 * set.len() * sets.len())?;
                        tariff.size += set.len();
                        if sets.iter().any(|other| set.is_disjoint(other)) {
                            return refuse("two sets of a clique share no link");
                        }
                    }
                    tariff.named.extend(sets.iter().flatten());
                    tariff.cliques.push((weighted, sets));
                }
                Resource::OddSet(links) => {
                    let links: BTreeSet<usize> = links.iter().map(index).collect::<Result<_, _>>()?;
                    tariff.named.extend(&links);
                    tariff.size += links.len();
                    tariff.odd_sets.push((weighted, links));
                }
            }
        }
        Ok(tariff)
    }

    fn of_link(&self, size: u64, link: usize) -> u128 {
        self.by_link[link].iter().map(|weighted| weighted.price(size)).sum()
    }

    fn of_sets(&self, size: u64, links: &[usize]) -> u128 {
        let held = |set: &BTreeSet<usize>| set.iter().all(|link| links.contains(link));
        let cliques = self.cliques.iter().filter(|clique| clique.1.iter().any(held)).map(|clique| clique.0.price(size));
        let pairs = |set: &BTreeSet<usize>| set.iter().filter(|link| links.contains(link)).count() as u128 / 2;
        cliques.chain(self.odd_sets.iter().map(|(weighted, set)| pairs(set) * weighted.price(size))).sum()
    }

    fn of_route(&self, size: u64, links: &[usize]) -> u128 {
        links.iter().map(|&link| self.of_link(size, link)).sum::<u128>() + self.of_sets(size, links)
    }

    /// For each node, a price that no path to it undercuts. The links that must be used are paid for at once.
    ///
    /// This is Dijkstra's search, where a label also holds the path's links that cliques and odd sets name. A label
    /// is dropped if an earlier, and so no dearer, one at its node holds only links that it has too.
    fn of_paths(
        &self,
        instance: &Instance,
        source: usize,
        size: u64,
        Restrictions { used, avoided }: &Restrictions,
        allowance: &Allowance,
    ) -> Checked<Vec<Option<u128>>> {
        let paid: BTreeSet<usize> = used.iter().copied().collect();
        let at_once: u128 = paid.iter().map(|&link| self.of_link(size, link)).sum();
        let mut queue = BinaryHeap::from([Reverse((at_once, 0, Vec::from_iter(paid.iter().copied()), source))]);
        let mut labels = vec![Vec::<Vec<usize>>::new(); instance.exits().len()];
        let mut prices = vec![None; labels.len()];
        while let Some(Reverse((price, _, held, node))) = queue.pop() {
            allowance.spend(100 + (1 + held.len()) * (labels[node].len() + self.size))?;
            if labels[node].iter().any(|earlier| earlier.iter().all(|link| held.contains(link))) {
                continue;
            }
            if labels[node].len() == MAX_LABELS {
                return Err(Unconfirmed::beyond_limit("its cliques leave too many paths to go through"));
            }
            let whole = price + self.of_sets(size, &held);
            prices[node] = Some(prices[node].map_or(whole, |least: u128| least.min(whole)));
            for &(link, next) in instance.exits()[node].iter().filter(|exit| !avoided.contains(&exit.0)) {
                let toll = if paid.contains(&link) { 0 } else { self.of_link(size, link) };
                let mut held = held.clone();
                held.extend((self.named.contains(&link) && !held.contains(&link)).then_some(link));
                queue.push(Reverse((price + toll, held.len(), held, next)));
            }
            labels[node].push(held);
        }
        Ok(prices)
    }
}
