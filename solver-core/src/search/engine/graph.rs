//! The conflict graph.

use super::budget::Budget;
use crate::search::model::{FixedRoutes, Lists};

/// The most demands for which conflicts are stored pair by pair. It caps that memory at 40 MB.
pub(crate) const MAX_GRAPH_DEMANDS: usize = 3_000;

/// Which demands share a link.
pub(crate) struct ConflictGraph {
    words: usize,
    matrix: Vec<u64>,
    pub neighbours: Lists,
}

impl ConflictGraph {
    pub fn new(fixed: &FixedRoutes, budget: &mut Budget) -> Self {
        let words = fixed.len().div_ceil(64);
        let mut matrix = vec![0; words * fixed.len()];
        let mut on_link = vec![0_u64; words];
        for users in fixed.users.iter() {
            on_link.fill(0);
            for &d in users {
                on_link[d as usize / 64] |= 1 << (d % 64);
            }
            for &d in users {
                for (row, link) in matrix[d as usize * words..].iter_mut().zip(&on_link) {
                    *row |= link;
                }
            }
        }
        let mut neighbours = Lists::default();
        for d in 0..fixed.len() {
            neighbours.push(set_bits(&matrix[d * words..][..words]).filter(|&other| other as usize != d));
            budget.spend(100 + 2 * neighbours[d].len());
        }
        Self { words, matrix, neighbours }
    }

    /// One bit for `d`, and one for each demand that conflicts with it.
    pub fn circle(&self, d: usize) -> &[u64] {
        &self.matrix[d * self.words..][..self.words]
    }

    pub fn conflicts_with_all(&self, d: usize, others: &[u32]) -> bool {
        others.iter().all(|&other| self.conflict(d, other as usize))
    }

    pub fn conflict(&self, a: usize, b: usize) -> bool {
        a != b && self.matrix[a * self.words + b / 64] >> (b % 64) & 1 == 1
    }
}

pub(crate) fn set_bits(words: &[u64]) -> impl Iterator<Item = u32> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros())?;
            rest &= rest - 1;
            Some(index as u32 * 64 + bit)
        })
    })
}
