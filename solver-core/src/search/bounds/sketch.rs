//! A sketch (an aggregated relaxation): a small stand-in for a problem that is too large to list its
//! conflicts, in which to find bounds.
//!
//! It keeps the busiest links, and merges the demands that use the same ones into a group.
//! A group's members conflict with each other, and with those of each group that shares a link
//! with it. So a rank inequality of groups is one of demands too.

use crate::search::engine::budget::Budget;
use crate::search::engine::inequality::{Members, RankInequality};
use crate::search::engine::reason::Reason;
use crate::search::model::{FixedRoutes, Lists};
use std::collections::HashMap;

pub(crate) struct Sketch {
    pub fixed: FixedRoutes,
    /// For each group, its demands.
    groups: Lists,
    /// For each of its links, that link's number in the whole.
    links: Vec<u32>,
}

impl Sketch {
    /// Takes links, busiest first, while they make at most `max_groups` groups.
    pub fn new(whole: &FixedRoutes, max_groups: usize, budget: &mut Budget) -> Self {
        let links = whole.busiest_links();
        // A demand on none of the links taken so far is in no group.
        let mut group_of: Vec<Option<u32>> = vec![None; whole.len()];
        let mut sizes: Vec<usize> = Vec::new();
        let mut taken = 0;
        for &link in &links {
            let users = &whole.users[link];
            budget.spend(100 + 40 * users.len());
            let mut on_link: HashMap<Option<u32>, usize> = HashMap::new();
            for &d in users {
                *on_link.entry(group_of[d as usize]).or_default() += 1;
            }
            on_link.retain(|group, count| group.is_none_or(|group| *count < sizes[group as usize]));
            if sizes.len() + on_link.len() > max_groups || budget.stopped() {
                break;
            }
            // The part of each such group that uses the link becomes a new group.
            let mut split_off = HashMap::new();
            for &d in users {
                let old = group_of[d as usize];
                let Some(&count) = on_link.get(&old) else { continue };
                group_of[d as usize] = Some(*split_off.entry(old).or_insert_with(|| {
                    if let Some(old) = old {
                        sizes[old as usize] -= count;
                    }
                    sizes.push(count);
                    sizes.len() as u32 - 1
                }));
            }
            taken += 1;
        }

        let groups = group_of.iter().map(Option::as_slice).collect::<Lists>().transposed(sizes.len());
        let mut users = Lists::default();
        for &link in &links[..taken] {
            let mut on_link: Vec<u32> = whole.users[link].iter().filter_map(|&d| group_of[d as usize]).collect();
            on_link.sort_unstable();
            on_link.dedup();
            users.push(on_link);
        }
        let fixed = FixedRoutes::of_users(groups.iter().map(|group| whole.weight(group)).collect(), users);
        Self { fixed, groups, links: links[..taken].iter().map(|&link| link as u32).collect() }
    }

    /// An inequality of groups as one of demands.
    pub fn reason_of(&self, inequality: &RankInequality) -> Reason {
        let inequality = match &inequality.members {
            Members::Demands(groups) => RankInequality::of_demands(self.demands_of(groups), inequality.rank),
            _ => inequality.renumbered(&[], &self.links),
        };
        Reason::Rank { inequality, shown_on: self.links.clone() }
    }

    /// The demands of these groups, ascending.
    pub fn demands_of(&self, groups: &[u32]) -> Vec<u32> {
        let mut demands: Vec<u32> = groups.iter().flat_map(|&group| &self.groups[group as usize]).copied().collect();
        demands.sort_unstable();
        demands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_that_share_a_link_hold_only_demands_that_conflict() {
        for seed in 0..500 {
            let instance = crate::network::adversarial_instance(30, 0, seed);
            let (model, _) = crate::search::model::Model::of(&instance, &[], &mut Budget::unlimited());
            let whole = model.fixed_routes();
            let max_groups = 1 + seed as usize % 12;
            let sketch = Sketch::new(&whole, max_groups, &mut Budget::unlimited());
            assert!(sketch.fixed.len() <= max_groups);
            assert_eq!(sketch.fixed.load_bound(), whole.load_bound());
            for (groups, &load) in sketch.fixed.users.iter().zip(&sketch.fixed.loads) {
                let demands = sketch.demands_of(groups);
                assert!(whole.users.iter().any(|users| users == demands) && whole.weight(&demands) == load, "{seed}");
            }
        }
    }
}
