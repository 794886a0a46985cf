//! The symmetries that a formula may break. It decides them for itself, whatever a search believes.

use super::demand::Variables;
use crate::evidence::band::Closed;
use std::collections::{BTreeSet, HashMap};

pub(super) struct Symmetry {
    /// For each demand a number that only its twins share. Empty if there may be none.
    kinds: Vec<usize>,
    /// The demand that is kept in the lower half of the band.
    pub anchor: Option<usize>,
}

impl Symmetry {
    pub fn of(demands: &[Variables], circles: &[BTreeSet<usize>], closed: &[Vec<Closed>]) -> Self {
        // Closed slots and windows stay where they are when demands trade places, or when an allocation is turned upside
        // down. A home is a window too.
        if closed.iter().any(|ranges| !ranges.is_empty()) || demands.iter().any(Variables::has_window) {
            return Self { kinds: Vec::new(), anchor: None };
        }
        // Where each demand has one route, those of equal size and equal circles can trade places in any allocation.
        let mut numbers = HashMap::new();
        let mut kinds = Vec::new();
        if demands.iter().all(Variables::is_fixed) {
            for (own, circle) in demands.iter().zip(circles) {
                let next = numbers.len();
                kinds.push(*numbers.entry((own.least, circle)).or_insert(next));
            }
        }
        // An allocation upside down is one too, at the same cost, so one has the anchor in the lower half.
        // Twins rank alike, so the anchor is the first of its twins: the one that their order keeps lowest.
        let rank = |&d: &usize| (demands[d].least, circles[d].iter().map(|&other| demands[other].least).sum::<i64>());
        Self { kinds, anchor: (0..demands.len()).rev().max_by_key(rank) }
    }

    pub fn are_twins(&self, first: usize, second: usize) -> bool {
        !self.kinds.is_empty() && self.kinds[first] == self.kinds[second]
    }
}
