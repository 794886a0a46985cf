//! Finds rows that a solution of the relaxation breaks: on cliques of routes, odd sets, roundings and single slots.

use super::Share;
use crate::Rule;
use crate::search::bounds::cliques::heavy_cliques;
use crate::search::bounds::odd_sets::heavy_odd_set;
use crate::search::bounds::triples::heavy_triples;
use crate::search::engine::budget::Budget;
use crate::search::engine::graph::{ConflictGraph, MAX_GRAPH_DEMANDS};
use crate::search::engine::inequality::{Members, RankInequality, Rounding, Row};
use crate::search::model::{FixedRoutes, LinkSet, Model, RouteOption, Span, Target};
use solver_check::internal::Rules;
use solver_inputs::Random;
use std::cmp::Reverse;

/// Shares of a width are counted in these parts of a height.
const RESOLUTION: f64 = 1e6;
/// An excess under this share of a limit is not worth a row.
pub(crate) const LEAST_EXCESS: f64 = 2e-4;
/// The heaviest cliques are much alike, so more at once add little.
const CLIQUES_AT_ONCE: usize = 4;
const CLIQUE_MOVES: usize = 30;
/// The rank of each try at an odd set.
const ODD_SET_TRIES: [i64; 8] = [2, 2, 2, 2, 2, 3, 3, 4];
/// A clique of more sets makes pricing slow and a certificate long.
const MAX_SETS: usize = 512;
/// The steps of roundings that are tried on one inequality.
const MAX_STEPS_TRIED: usize = 40;

/// A clique that holds each of `members`, which conflict in pairs, and as many other routes as it can.
pub(crate) fn clique_around<'a>(
    model: &'a Model,
    members: impl Iterator<Item = &'a RouteOption>,
    budget: &mut Budget,
) -> Option<RankInequality> {
    let mut members: Vec<&RouteOption> = members.collect();
    members.sort_by_key(|option| option.links.len());
    let options = model.demands.iter().flat_map(|demand| &demand.options);
    let mut others: Vec<&RouteOption> = options.filter(|option| !option.is_blocked()).collect();
    others.sort_by_key(|option| (Reverse(option.width), option.links.len()));
    let mut sets: Vec<LinkSet> = Vec::new();
    for RouteOption { links, .. } in members.into_iter().chain(others) {
        if sets.iter().all(|set| links.meets(set)) && !sets.iter().any(|set| links.holds(set)) {
            sets.push(links.clone());
        }
        budget.spend(40 + sets.len());
        if sets.len() > MAX_SETS {
            return None;
        }
    }
    // A smaller set is held by more routes.
    let mut uses = vec![0; model.link_count];
    for &link in sets.iter().flat_map(|set| set.iter()) {
        uses[link as usize] += 1;
    }
    for at in 0..sets.len() {
        let mut rarest_first = sets[at].to_vec();
        rarest_first.sort_by_key(|&link| uses[link as usize]);
        for link in rarest_first {
            let rest: LinkSet = sets[at].iter().copied().filter(|&other| other != link).collect();
            if sets.iter().all(|set| set.meets(&rest)) {
                sets[at] = rest;
            }
            budget.spend(80 + 2 * sets.len());
        }
    }
    sets.sort();
    sets.dedup();
    let minimal = sets.iter().filter(|&set| !sets.iter().any(|other| other != set && set.holds(other)));
    Some(RankInequality { members: Members::Holding(minimal.cloned().collect()), rank: 1, span: Span::ALL })
}

/// Cliques, or else an odd set, that the shares within `span` fill beyond what it has of `height`.
pub(crate) fn overfull_inequalities(
    model: &Model,
    shares: &[Share],
    span: Span,
    height: i64,
    rules: Rules,
    random: &mut Random,
    budget: &mut Budget,
) -> Vec<RankInequality> {
    let served: Vec<&Share> =
        shares.iter().filter(|share| !share.option.is_blocked() && span.holds(share.option.window)).collect();
    let height = span.overlap(0, height).max(1);
    let part = |&&Share { option, share, .. }: &&Share| RouteOption {
        width: (option.width as f64 * share * RESOLUTION / height as f64) as i64,
        ..option.clone()
    };
    let fixed = FixedRoutes::of(Vec::from_iter(served.iter().map(part)).iter(), model.link_count);
    let full = (RESOLUTION * (1.0 + LEAST_EXCESS)) as i64;
    budget.spend(200 * served.len());
    let mut cliques =
        if rules.has(Rule::Cliques) { heavy_triples(&fixed, full, CLIQUES_AT_ONCE, budget) } else { Vec::new() };
    if cliques.is_empty() && (1..=MAX_GRAPH_DEMANDS).contains(&served.len()) {
        let graph = ConflictGraph::new(&fixed, budget);
        cliques = heavy_cliques(&fixed, &graph, rules, CLIQUE_MOVES.min(served.len()), random, budget);
    }
    let mut found = Vec::new();
    for clique in cliques.iter().filter(|clique| fixed.weight(clique) > full).take(CLIQUES_AT_ONCE) {
        found.extend(clique_around(model, clique.iter().map(|&at| served[at as usize].option), budget));
    }
    if found.is_empty() && rules.has(Rule::Crowds) {
        let odd_sets = ODD_SET_TRIES.into_iter().filter_map(|rank| heavy_odd_set(&fixed, rank, random, budget));
        let highest = odd_sets.map(|odd_set| (odd_set.height(&fixed), odd_set)).max();
        found.extend(highest.filter(|&(height, _)| height > full).map(|(_, odd_set)| odd_set));
    }
    found.into_iter().map(|inequality| inequality.within(span)).collect()
}

/// The shares that count in one inequality.
pub(crate) struct Usage {
    pub inequality: RankInequality,
    /// Each width, and its share times how often it counts.
    users: Vec<(i64, f64)>,
}

impl Usage {
    pub fn of_links(model: &Model, shares: &[Share]) -> Vec<Self> {
        let unused = |link| Self { inequality: RankInequality::link(link), users: Vec::new() };
        let mut usages: Vec<Self> = (0..model.link_count as u32).map(unused).collect();
        for &Share { option, share, .. } in shares {
            for &link in option.links.iter() {
                usages[link as usize].users.push((option.width, share));
            }
        }
        usages
    }

    pub fn of(inequality: &RankInequality, shares: &[Share]) -> Self {
        let user = |&Share { option, share, .. }: &Share| (option.width, share * inequality.count(option) as f64);
        Self {
            inequality: inequality.clone(),
            users: shares.iter().map(user).filter(|&(_, share)| share > 0.0).collect(),
        }
    }

    /// Its row with this rounding and the share by which that is exceeded, if it is.
    pub fn broken_row(&self, rounding: Rounding, model: &Model, target: Target) -> Option<(Row, f64)> {
        let load: f64 = self.users.iter().map(|&(width, share)| rounding.of(width) as f64 * share).sum();
        let row = Row::Load(self.inequality.clone(), rounding);
        let limit = row.limit(target, &model.closures) as f64;
        let excess = (load - limit) / limit.max(1.0);
        (excess > LEAST_EXCESS).then_some((row, excess))
    }

    /// The rounding that its users exceed most, if they exceed one.
    pub fn broken_rounding(&self, model: &Model, target: Target, budget: &mut Budget) -> Option<Row> {
        // Rounding cuts nothing off where each user is whole and the link is in one piece.
        if model.closures.is_empty() && self.users.iter().all(|(_, share)| (share - share.round()).abs() < 1e-6) {
            return None;
        }
        let mut steps: Vec<i64> =
            self.users.iter().flat_map(|&(width, _)| [width, width / 2]).filter(|&step| step > 1).collect();
        steps.sort_unstable_by_key(|&step| Reverse(step));
        steps.dedup();
        steps.truncate(MAX_STEPS_TRIED);
        budget.spend((20 + 6 * steps.len()) * self.users.len());
        // Each run of a broken-up link has its own remainder, and the largest suits them all.
        let skip = |step: i64| {
            if model.closures.is_empty() { self.inequality.span.overlap(0, target.height) % step } else { step - 1 }
        };
        let roundings =
            steps.into_iter().map(|step| Rounding { step, skip: skip(step) }).filter(|rounding| rounding.skip > 0);
        let broken = roundings.filter_map(|rounding| self.broken_row(rounding, model, target));
        broken.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(row, _)| row)
    }
}

/// Of each stretch of slots that the shares use more than once, by over `least_excess`, the slot that they use most.
pub(crate) fn overfull_slots(model: &Model, shares: &[Share], least_excess: f64, budget: &mut Budget) -> Vec<Row> {
    let mut changes = vec![Vec::new(); model.link_count];
    for &Share { option, start, share, .. } in shares {
        for &link in option.links.iter() {
            changes[link as usize].extend([(start, share), (start + option.width, -share)]);
        }
        budget.spend(60 * option.links.len());
    }
    let mut rows = Vec::new();
    for (changes, link) in changes.iter_mut().zip(0..) {
        changes.sort_unstable_by_key(|&(slot, _)| slot);
        let mut load = 0.0;
        let mut has_risen = false;
        for at_one_slot in changes.chunk_by(|(a, _), (b, _)| a == b) {
            let (slot, _) = at_one_slot[0];
            let change = at_one_slot.iter().map(|(_, change)| change).sum::<f64>();
            if change < 0.0 && has_risen && load > 1.0 + least_excess {
                rows.push(Row::Slot { link, slot: slot - 1 });
            }
            load += change;
            has_risen = change >= 0.0;
        }
    }
    rows
}
