//! The clauses that can all hold exactly when the demands fit a height and a cost. `docs/checker.md` defines them.
//!
//! This is the one piece that the proof checker shares with a search.

mod demand;
mod literal;
mod sums;
mod symmetry;

use super::Allowance;
pub use super::band::Closed;
pub use demand::{Alternative, AnyPath, Item, Variables};
pub use literal::{Literal, TRUE, Take};

use literal::SizeCounter;
use std::collections::{BTreeMap, BTreeSet};
use sums::Sums;
use symmetry::Symmetry;

/// The most clauses in a formula. CaDiCaL needs about 100 bytes for each.
pub const MAX_CLAUSES: u64 = 10_000_000;

/// What a formula asks, in units.
pub struct Question<'a> {
    pub items: Vec<Item>,
    pub exits: &'a [Vec<(usize, usize)>],
    /// For each link. Empty if no link has any.
    pub closed: Vec<Vec<Closed>>,
    pub height: u64,
    pub cost: Option<i64>,
}

/// Two demands that may share a link.
struct Pair {
    first: usize,
    second: usize,
    /// That the first lies below the second, and the reverse.
    below: Literal,
    above: Literal,
}

pub struct Formula {
    pub demands: Vec<Variables>,
    closed: Vec<Vec<Closed>>,
    height: i64,
    pairs: Vec<Pair>,
    /// The demand that is kept in the lower half of the band.
    anchor: Option<usize>,
    sums: Option<Sums>,
    pub variable_count: Literal,
    /// At least the number of clauses.
    pub size: u64,
}

impl Formula {
    /// `None` if it may have more than `most_clauses`, which it tells before it has made any, or if the time is up.
    pub fn new(
        Question { items, exits, closed, height, cost }: Question,
        most_clauses: u64,
        allowance: &Allowance,
    ) -> Option<Self> {
        let height = height.min(crate::MAX_SLOTS) as i64;
        let mut counter = SizeCounter { variables: 0, clauses: 0, most_clauses, allowance };
        let mut demands = Vec::new();
        let mut users = BTreeMap::<usize, Vec<usize>>::new();
        for (d, item) in items.into_iter().enumerate() {
            let own = Variables::new(item, exits, height, &mut counter)?;
            for &link in own.links.keys() {
                users.entry(link).or_default().push(d);
                counter.expect_clauses((own.sizes.len() * closed.get(link).map_or(0, Vec::len)) as u64)?;
            }
            demands.push(own);
        }
        // For each demand: itself, and those that may share a link with it.
        let mut circles = Vec::new();
        for Variables { links, sizes, .. } in &demands {
            counter.expect_clauses(links.keys().map(|link| users[link].len() as u64).sum::<u64>() / 2)?;
            let circle: BTreeSet<usize> = links.keys().flat_map(|link| &users[link]).copied().collect();
            let for_each_pair = (sizes.len() as u64).saturating_mul(height as u64 + 1);
            counter.expect_clauses(for_each_pair.saturating_mul(circle.len() as u64))?;
            circles.push(circle);
        }
        let symmetry = Symmetry::of(&demands, &circles, &closed);
        let mut pairs = Vec::new();
        for (first, circle) in circles.iter().enumerate() {
            for &second in circle.range(first + 1..) {
                let below = if symmetry.are_twins(first, second) { TRUE } else { counter.fresh() };
                let surely_meet = demands[first].shared_with(&demands[second]).any(|uses| uses == [TRUE; 2]);
                pairs.push(Pair { first, second, below, above: if surely_meet { -below } else { counter.fresh() } });
            }
        }
        let sums = match cost {
            Some(cost) => Some(Sums::new(&demands, cost, &mut counter)?),
            None => None,
        };
        let anchor = symmetry.anchor;
        let variable_count = counter.variables;
        let size = counter.clauses;
        Some(Self { demands, closed, height, pairs, anchor, sums, variable_count, size })
    }

    /// Hands each clause to `take`, in order, until that returns `None`.
    pub fn clauses(&self, take: impl Take) -> Option<()> {
        let add = &mut without_facts(take);
        for own in &self.demands {
            own.clauses(add)?;
        }
        for pair in &self.pairs {
            self.pair_clauses(pair, add)?;
        }
        self.ceiling_clauses(self.height, &mut *add)?;
        for own in &self.demands {
            own.closed_clauses(&self.closed, add)?;
        }
        self.sums.as_ref().map_or(Some(()), |sums| sums.clauses(add))
    }

    fn pair_clauses(&self, &Pair { first, second, below, above }: &Pair, add: &mut impl Take) -> Option<()> {
        let first = &self.demands[first];
        let second = &self.demands[second];
        if above != -below {
            for [first_uses, second_uses] in first.shared_with(second) {
                add(&[-first_uses, -second_uses, below, above])?;
            }
        }
        for (lower, upper, order) in [(first, second, below), (second, first, above)] {
            for (&size, &has) in &lower.sizes {
                for slot in 0..=(self.height - size - upper.least + 1).max(0) {
                    add(&[-order, -has, -lower.starts_from(slot), upper.starts_from(slot + size)])?;
                }
            }
        }
        Some(())
    }

    /// The clauses that keep the demands within `height`. A search adds them again for a lower one.
    pub fn ceiling_clauses(&self, height: i64, take: impl Take) -> Option<()> {
        let add = &mut without_facts(take);
        for own in &self.demands {
            for (size, has) in &own.sizes {
                add(&[-has, -own.starts_from(height - size + 1)])?;
            }
        }
        let Some(anchor) = self.anchor.map(|d| &self.demands[d]) else { return Some(()) };
        add(&[-anchor.starts_from((height - anchor.least).div_euclid(2) + 1)])
    }

    /// The clauses that a search adds for a lower cost than the formula's own. `None` too if it has none.
    pub fn lower_cost_clauses(&self, cost: i64, take: impl Take) -> Option<()> {
        self.sums.as_ref()?.lower_clauses(cost, &mut without_facts(take))
    }
}

fn without_facts(mut take: impl Take) -> impl Take {
    let mut kept = Vec::new();
    move |clause: &[Literal]| {
        kept.clear();
        kept.extend(clause.iter().filter(|&&literal| literal != -TRUE));
        if kept.contains(&TRUE) { Some(()) } else { take(&kept) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Demands of these sizes that may take link 0 for nothing, or else link 1 at a cost of 2.
    fn formula(sizes: &[u64], height: u64, cost: Option<i64>) -> Formula {
        let item = |&size: &u64| Item {
            routes: [0, 1]
                .map(|link| Alternative { size, span: crate::Span::ALL, cost: 2 * link as u64, links: vec![link] })
                .into(),
            paths: None,
        };
        let items = sizes.iter().map(item).collect();
        Formula::new(
            Question { items, exits: &[], closed: Vec::new(), height, cost },
            MAX_CLAUSES,
            &Allowance::default(),
        )
        .unwrap()
    }

    fn collected(write: impl FnOnce(&mut dyn Take) -> Option<()>) -> Vec<Vec<Literal>> {
        let mut clauses = Vec::new();
        write(&mut |clause: &[Literal]| {
            clauses.push(clause.to_vec());
            Some(())
        })
        .unwrap();
        clauses
    }

    #[test]
    fn its_size_and_its_count_of_variables_cover_its_clauses() {
        let formula = formula(&[1, 2, 3], 5, Some(2));
        let clauses = collected(|take| formula.clauses(take));
        assert!(clauses.len() as u64 <= formula.size);
        assert_eq!(clauses.iter().flatten().map(|literal| literal.abs()).max(), Some(formula.variable_count));
    }

    #[test]
    fn a_lower_height_forbids_the_starts_above_it_and_moves_the_anchor_down() {
        let formula = formula(&[1, 2], 6, None);
        let not_from = |d: usize, slot| vec![-formula.demands[d].starts_from(slot)];
        assert_eq!(
            collected(|take| formula.ceiling_clauses(4, take)),
            [not_from(0, 4), not_from(1, 3), not_from(1, 2)]
        );
    }

    #[test]
    fn a_lower_cost_forbids_the_sums_above_it() {
        let formula = formula(&[1, 1, 1], 3, Some(4));
        let lowered = |cost| collected(|take| formula.lower_cost_clauses(cost, take));
        let sum_of_4 = formula.variable_count;
        assert!(lowered(4).is_empty());
        assert_eq!(lowered(2), [[-sum_of_4]]);
        assert_eq!(lowered(0), [[-(sum_of_4 - 1)], [-sum_of_4]]);
        assert_eq!(lowered(-1), [[0; 0]]);
    }
}
