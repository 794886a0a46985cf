//! An instance with fixed routes, as the searches see it.

use crate::Instance;
use std::cmp::Reverse;

/// Lists of indices in one block of memory.
#[derive(Clone, Debug)]
pub(crate) struct Lists {
    offsets: Vec<usize>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.offsets.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|index| &self[index])
    }

    /// For each of `count` items, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        let mut offsets = vec![0; count + 2];
        self.items.iter().for_each(|&item| offsets[item as usize + 2] += 1);
        (2..offsets.len()).for_each(|index| offsets[index] += offsets[index - 1]);
        let mut items = vec![0; self.items.len()];
        for (index, list) in self.iter().enumerate() {
            for &item in list {
                let next = &mut offsets[item as usize + 1];
                items[*next] = index as u32;
                *next += 1;
            }
        }
        offsets.pop();
        Self { offsets, items }
    }
}

impl<'a> FromIterator<&'a [u32]> for Lists {
    fn from_iter<I: IntoIterator<Item = &'a [u32]>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list.iter().copied()));
        all
    }
}

impl std::ops::Index<usize> for Lists {
    type Output = [u32];

    fn index(&self, index: usize) -> &[u32] {
        &self.items[self.offsets[index]..self.offsets[index + 1]]
    }
}

/// Converts between an instance's slots and the units in which the searches work.
///
/// Each width takes its guard on top, which adds one guard to any makespan. Widths are then
/// divided by their common factor: first fit starts each demand at a sum of widths, so no
/// optimum needs a start between two multiples of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    unit: u64,
    guard: u64,
}

impl Scale {
    pub fn of(instance: &Instance) -> Self {
        let guard = instance.guard_slots();
        let demands = instance.demands().iter();
        let widths = demands.flat_map(|demand| demand.routes.iter().map(|route| route.slots).chain([demand.slots]));
        let unit = widths.fold(0, |unit, slots| if unit == 1 { 1 } else { gcd(unit, slots + guard) });
        Self { unit: unit.max(1), guard }
    }

    pub fn width(self, slots: u64) -> i64 {
        ((slots + self.guard) / self.unit) as i64
    }

    pub fn makespan_in_slots(self, height: i64) -> u64 {
        (height as u64 * self.unit).saturating_sub(self.guard)
    }

    pub fn start_in_slots(self, start: i64) -> u64 {
        start as u64 * self.unit
    }

    /// The greatest height whose makespan is within `slots`.
    pub fn height_within(self, slots: u64) -> i64 {
        ((slots.min(crate::MAX_SLOTS) + self.guard) / self.unit) as i64
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// An instance as the searches see it: no names, no guards, widths in units of a [`Scale`].
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub widths: Vec<i64>,
    /// For each demand its links, ascending.
    pub routes: Lists,
    /// For each link its demands, ascending.
    pub users: Lists,
    pub loads: Vec<i64>,
}

impl Problem {
    pub fn new(widths: Vec<i64>, users: Lists) -> Self {
        let loads = users.iter().map(|users| users.iter().map(|&d| widths[d as usize]).sum()).collect();
        Self { routes: users.transposed(widths.len()), widths, users, loads }
    }

    pub fn of(instance: &Instance, scale: Scale) -> Self {
        let widths = instance.demands().iter().map(|demand| scale.width(demand.slots));
        let mut users = Lists::default();
        instance.users().iter().for_each(|list| users.push(list.iter().map(|&d| d as u32)));
        Self::new(widths.collect(), users)
    }

    /// The links that these demands use, ascending.
    pub fn links_of(&self, demands: &[u32]) -> Vec<u32> {
        let mut links: Vec<u32> = demands.iter().flat_map(|&d| &self.routes[d as usize]).copied().collect();
        links.sort_unstable();
        links.dedup();
        links
    }

    /// The problem of these demands alone, numbered in the order given.
    pub fn restricted_to(&self, demands: &[u32]) -> Self {
        let mut routes = Lists::default();
        let links = self.links_of(demands);
        for &d in demands {
            routes.push(self.routes[d as usize].iter().map(|link| links.partition_point(|other| other < link) as u32));
        }
        Self::new(demands.iter().map(|&d| self.widths[d as usize]).collect(), routes.transposed(links.len()))
    }

    pub fn len(&self) -> usize {
        self.widths.len()
    }

    pub fn load_bound(&self) -> i64 {
        self.loads.iter().copied().max().unwrap_or(0)
    }

    pub fn weight(&self, demands: &[u32]) -> i64 {
        demands.iter().map(|&d| self.widths[d as usize]).sum()
    }

    pub fn height(&self, starts: &[i64]) -> i64 {
        starts.iter().zip(&self.widths).map(|(start, width)| start + width).max().unwrap_or(0)
    }

    pub fn input_order(&self) -> Vec<u32> {
        (0..self.len() as u32).collect()
    }

    /// First fit in this order places no demand higher than `starts` does.
    pub fn lowest_first(&self, starts: &[i64]) -> Vec<u32> {
        let mut order = self.input_order();
        order.sort_by_key(|&d| starts[d as usize]);
        order
    }

    /// The links by falling load, ties in input order.
    pub fn busiest_links(&self) -> Vec<usize> {
        let mut links: Vec<usize> = (0..self.users.len()).collect();
        links.sort_by_key(|&link| Reverse(self.loads[link]));
        links
    }

    /// LFF's order: widest first, ties in input order.
    pub fn widest_first(&self) -> Vec<u32> {
        let mut order = self.input_order();
        order.sort_by_key(|&d| Reverse(self.widths[d as usize]));
        order
    }
}
