//! The splits that lead to the present case, and how closing it moves on to the next.

use crate::search::engine::budget::Budget;
use crate::search::engine::reason::WeightedRow;
use crate::search::model::Model;
use crate::search::relaxation::{Decision, Pricing, Relaxation, Restrictions, Snapshot, Weights};

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// The solutions that are kept for coming back to take at most this much memory. Without one, a case only takes longer.
const MAX_SAVED_BYTES: usize = 200 << 20;

/// A closed tree, with each split before its two cases: the decision as it is, then its opposite.
pub(crate) enum TreeNode {
    Split(Decision),
    Weights(Vec<WeightedRow>),
    /// These demands do not fit on the links that they are sure to use.
    Core(Vec<u32>),
}

/// Why a case is closed, and the levels on which that rests.
pub(super) struct Closing {
    leaf: TreeNode,
    rests_on: BTreeSet<usize>,
}

impl Closing {
    /// The demand of each split on which it rests.
    pub fn demands(&self, branch: &Branch) -> impl Iterator<Item = usize> {
        self.rests_on.iter().map(|&at| branch.levels[at].decision.demand)
    }

    pub fn by_core(core: Vec<u32>, branch: &Branch) -> Self {
        let is_about_core = |&at: &usize| core.contains(&(branch.levels[at].decision.demand as u32));
        Self { rests_on: (0..branch.levels.len()).filter(is_about_core).collect(), leaf: TreeNode::Core(core) }
    }

    /// It rests on the levels without which `weights` would not refute the case, as far as one pass from the last shows.
    pub fn by_weights(
        mut weights: Weights,
        branch: &Branch,
        model: &Model,
        relaxation: &Relaxation,
        budget: &mut Budget,
    ) -> Self {
        let mut margin = weights.total() - weights.worth(model, relaxation.target());
        assert!(margin > 0, "only weights that refute a case close it");
        let mut pricing = Pricing::new(model, &weights.rows, weights.within);
        let mut eased = HashMap::<usize, Restrictions>::new();
        let mut rests_on = BTreeSet::new();
        for (at, &Level { decision, .. }) in branch.levels.iter().enumerate().rev() {
            let d = decision.demand;
            let restrictions = eased.entry(d).or_insert_with(|| relaxation.restrictions[d].clone());
            restrictions.remove(decision);
            let price = if weights.prices[d] > 0 { pricing.cheapest(d, restrictions, budget).unwrap_or(0) } else { 0 };
            budget.spend(100);
            if weights.prices[d] - price < margin {
                margin -= weights.prices[d] - price;
                weights.prices[d] = price;
            } else {
                restrictions.add(decision);
                rests_on.insert(at);
            }
        }
        Self { leaf: TreeNode::Weights(weights.rows), rests_on }
    }
}

struct Level {
    decision: Decision,
    /// The solution before the split, while its second case is still to come.
    snapshot: Option<Arc<Snapshot>>,
    /// Once the first case is closed, the levels on which that rests.
    first_case: Option<BTreeSet<usize>>,
    /// Where its split is in the record.
    recorded_at: usize,
}

#[derive(Default)]
pub(super) struct Branch {
    levels: Vec<Level>,
    /// Whether the root is closed.
    pub is_closed: bool,
    pub record: Option<Vec<TreeNode>>,
}

impl Branch {
    pub fn is_at_root(&self) -> bool {
        self.levels.is_empty()
    }

    fn record_length(&self) -> usize {
        self.record.as_ref().map_or(0, Vec::len)
    }

    fn note(&mut self, node: TreeNode) {
        if let Some(record) = &mut self.record {
            record.push(node);
        }
    }

    pub fn split(&mut self, decision: Decision, snapshot: Arc<Snapshot>, relaxation: &mut Relaxation) {
        let snapshot = Some(snapshot).filter(|snapshot| snapshot.bytes() * self.levels.len() < MAX_SAVED_BYTES);
        self.levels.push(Level { decision, snapshot, first_case: None, recorded_at: self.record_length() });
        self.note(TreeNode::Split(decision));
        relaxation.decide(decision);
    }

    /// Goes back to the root, and opens it again.
    pub fn abandon(&mut self, relaxation: &mut Relaxation) {
        while let Some(level) = self.levels.pop() {
            relaxation.undo(level.decision);
            if let Some(snapshot) = level.snapshot.filter(|_| self.levels.is_empty()) {
                relaxation.restore(&snapshot);
            }
        }
        self.is_closed = false;
    }

    /// Goes on to the next open case. With `backjump`, what does not rest on a split closes both of its cases.
    pub fn close(&mut self, Closing { leaf, mut rests_on }: Closing, backjump: bool, relaxation: &mut Relaxation) {
        let mut closed_from = self.record_length();
        self.note(leaf);
        while let Some(mut level) = self.levels.pop() {
            relaxation.undo(level.decision);
            let is_needed = rests_on.remove(&self.levels.len()) || !backjump;
            if !is_needed {
                if let Some(record) = &mut self.record {
                    record.drain(level.recorded_at..closed_from);
                }
            } else if let Some(first_case) = level.first_case.take() {
                rests_on.extend(first_case);
            } else {
                if let Some(snapshot) = &level.snapshot {
                    relaxation.restore(snapshot);
                }
                level.decision = level.decision.opposite();
                level.first_case = Some(rests_on);
                relaxation.decide(level.decision);
                self.levels.push(level);
                return;
            }
            closed_from = level.recorded_at;
        }
        self.is_closed = true;
    }
}
