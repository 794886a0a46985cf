//! Strong branching: which split a case gets. It decides only the order of the cases, never which exist.

use super::Tree;
use super::branch::Closing;
use crate::search::engine::budget::Budget;
use crate::search::engine::strategy::Aim;
use crate::search::model::{MANY_DEMANDS, RouteOption};
use crate::search::relaxation::{Decision, Grain, Property, Relaxation, Share};

/// Each costs two looks. Beyond the most promising few, a split seldom turns out best.
const SPLITS_TRIED: usize = 10;
/// A split of a far narrower demand may close one case at once, and still leaves all the work in the other. So it is not
/// tried where the most promising demand is more than this many times as wide.
const MOST_WIDTH_RATIO: i64 = 2;
/// Where options differ in width, a demand's narrowest says less of what its split decides.
const MOST_WIDTH_RATIO_WITH_A_CHOICE: i64 = 4;
/// The split of the demand with most blame counts as this much more promising. In the tree at the bound its rises
/// count more too. Splitting on the same few demands in each case keeps a tree small.
const PROMISE_OF_BLAME: f64 = 20.0;
const MERIT_OF_BLAME: f64 = 5.0;
/// The share of a blame that outlives the closing of another case.
const DECAY: f64 = 0.99;

struct Proposal {
    /// Towards the larger share.
    decision: Decision,
    /// The width at stake, and how evenly it is split.
    promise: f64,
    /// The share in the case that has less.
    smaller_share: f64,
}

/// A split between the options among the shares of one demand, if they differ.
fn proposal(shares: &[Share], link_duals: &[f64]) -> Option<Proposal> {
    let main = shares[0].option;
    let others = shares.iter().map(|share| share.option).filter(|&option| option != main);
    let other = others.min_by_key(|option| !option.is_home)?;
    let property = telling_property(main, other, link_duals);
    let decision = Decision::as_in(main, shares[0].demand, property);
    let agreeing = shares.iter().filter(|share| property.holds_for(share.option) == decision.holds);
    let share: f64 = agreeing.map(|share| share.share).sum();
    let smaller_share = share.min(1.0 - share).max(0.0);
    let promise = main.width.max(other.width) as f64 * smaller_share.sqrt().sqrt();
    Some(Proposal { decision: if share < 0.5 { decision.opposite() } else { decision }, promise, smaller_share })
}

/// Something that one of two different options has, and the other has not.
fn telling_property(a: &RouteOption, b: &RouteOption, link_duals: &[f64]) -> Property {
    if a.is_blocked() || b.is_blocked() {
        return Property::IsBlocked;
    }
    if a.window != b.window && (a.is_home || b.is_home || a.links == b.links) {
        return Property::Inside(if a.window.holds(b.window) { b.window } else { a.window });
    }
    let differing = a.links.iter().chain(b.links.iter()).filter(|&&link| a.links.has(link) != b.links.has(link));
    match differing.max_by(|&&x, &&y| link_duals[x as usize].total_cmp(&link_duals[y as usize])) {
        Some(&link) => Property::Uses(link),
        None => Property::HasWidth(a.width.max(b.width)),
    }
}

impl Tree<'_> {
    /// A demand that has helped to close cases is likely to close more.
    pub(super) fn take_note_of_blame(&mut self, closing: &Closing) {
        for blame in &mut self.blames {
            *blame *= DECAY;
        }
        for d in closing.demands(&self.branch) {
            self.blames[d] += 1.0;
        }
    }

    /// Rough shares cannot tell what a split would gain. Whether a demand stays matters most, and a wide one more.
    fn most_even_split(&self, proposals: &[Proposal]) -> Option<Decision> {
        let merit = |&&Proposal { decision, smaller_share, .. }: &&Proposal| {
            let weight = if matches!(decision.property, Property::Inside(_)) { 1.0 } else { 0.5 };
            weight * smaller_share * (self.model.demands[decision.demand].narrowest() as f64).sqrt()
        };
        proposals.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))).map(|proposal| proposal.decision)
    }

    /// Of the demands that the solution splits, it takes some that are wide or have blame, and tries both cases of a split on
    /// each. It returns the one that raises the excess most in both. The case with the lower excess goes first.
    pub(super) fn most_telling_split(&mut self, relaxation: &mut Relaxation, budget: &mut Budget) -> Option<Decision> {
        let mut link_duals = vec![0.0; self.model.link_count];
        for (row, dual) in relaxation.duals().0 {
            if let Some(link) = row.only_link() {
                link_duals[link as usize] += dual;
            }
        }
        let shares = relaxation.shares();
        let by_demand = shares.chunk_by(|a, b| a.demand == b.demand);
        let mut proposals: Vec<Proposal> = by_demand.filter_map(|own| proposal(own, &link_duals)).collect();
        budget.spend(500 + 20 * self.model.len());
        if self.grain == Grain::Homes {
            return self.most_even_split(&proposals);
        }
        let most_blame = self.blames.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let blame = |decision: Decision| self.blames[decision.demand] / most_blame;
        for Proposal { decision, promise, .. } in &mut proposals {
            *promise *= 1.0 + PROMISE_OF_BLAME * blame(*decision);
        }
        proposals.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        let width = |proposal: &Proposal| self.model.demands[proposal.decision.demand].narrowest();
        let first_width = proposals.first().map_or(0, width);
        let ratio = if self.has_choice_of_width { MOST_WIDTH_RATIO_WITH_A_CHOICE } else { MOST_WIDTH_RATIO };
        proposals.retain(|proposal| ratio * width(proposal) >= first_width);
        if proposals.len() < 2 || self.model.len() > MANY_DEMANDS {
            return proposals.first().map(|proposal| proposal.decision);
        }
        let before = relaxation.excess();
        let snapshot = relaxation.save();
        let mut best = proposals[0].decision;
        let mut highest_merit = f64::MIN;
        for &Proposal { decision, promise, .. } in proposals.iter().take(SPLITS_TRIED) {
            let excesses = [decision, decision.opposite()].map(|case| relaxation.excess_after(case, &snapshot, budget));
            let easier = if excesses[1] < excesses[0] { decision.opposite() } else { decision };
            if excesses[0].max(excesses[1]) > relaxation.small_excess() / 100.0 {
                return Some(easier.opposite());
            }
            let bias = match self.aim {
                Aim::Bound => 1.0 + MERIT_OF_BLAME * blame(decision),
                // The tree that restarts is after an allocation, so it settles wide demands first, with noise.
                Aim::Between => promise * promise * (1.0 + 3.0 * self.random.unit()),
            };
            // A case with no rise must not hide the other's.
            let rises = excesses.map(|excess| (excess - before).max(0.0) + relaxation.small_excess());
            let merit = bias * rises[0] * rises[1];
            if merit > highest_merit {
                best = easier;
                highest_merit = merit;
            }
        }
        Some(best)
    }
}
