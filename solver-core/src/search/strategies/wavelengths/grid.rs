//! Who holds each slot of each link, and the cheapest path through a corridor on all slots at once.

use super::corridor::{Corridor, Leg};
use crate::search::engine::budget::Budget;
use solver_inputs::Random;

/// With 16 bits, one vector instruction works on eight slots. A sum that is too high stays at the highest price.
pub(super) type Price = i16;
/// The low bits of a demand's number. Where two demands have the same, a price is merely too low.
type Tag = u16;

const SLOTS_IN_A_VECTOR: usize = 8;
const NOBODY: u32 = u32::MAX;

/// Rows with a price and a demand's tag for each slot. The two are kept apart, so that a row is worked through in vectors.
#[derive(Default)]
struct SlotRows {
    row_length: usize,
    prices: Vec<Price>,
    tags: Vec<Tag>,
}

#[derive(Clone, Copy)]
struct SlotRow<'a> {
    prices: &'a [Price],
    tags: &'a [Tag],
}

impl SlotRows {
    fn reset(&mut self, rows: usize, row_length: usize, price: Price) {
        self.row_length = row_length;
        self.prices.clear();
        self.prices.resize(rows * row_length, price);
        self.tags.clear();
        self.tags.resize(rows * row_length, 0);
    }

    fn row(&self, row: u32) -> SlotRow<'_> {
        let slots = row as usize * self.row_length..(row as usize + 1) * self.row_length;
        SlotRow { prices: &self.prices[slots.clone()], tags: &self.tags[slots] }
    }
}

/// The price on `slot` of the way to `node`, and on over `link`. A demand that it has just met is paid for already.
fn price_beyond(node: SlotRow, link: SlotRow, toll: Price, slot: usize) -> Price {
    let lifting = link.prices[slot];
    let is_new = Price::from(link.tags[slot] != node.tags[slot]).wrapping_neg();
    node.prices[slot].saturating_add(toll).saturating_add(lifting & is_new)
}

/// Gives the next node the way from `node` over `link`, on each slot on which that is cheaper than what it has.
fn cross(node: SlotRow, link: SlotRow, toll: Price, next_prices: &mut [Price], next_met: &mut [Tag]) {
    let height = next_prices.len();
    let [node, link] = [node, link].map(|row| SlotRow { prices: &row.prices[..height], tags: &row.tags[..height] });
    for (slot, (known, met)) in next_prices.iter_mut().zip(&mut next_met[..height]).enumerate() {
        let price = price_beyond(node, link, toll, slot);
        // With a mask in place of a branch, the compiler makes vectors of this.
        let is_cheaper = Tag::from(price < *known).wrapping_neg();
        *met = link.tags[slot] & is_cheaper | *met & !is_cheaper;
        *known = price.min(*known);
    }
}

#[derive(Default)]
pub(super) struct Grid {
    /// Only the slots under it are in use. It may fall.
    pub height: usize,
    /// For each link and slot: who holds it, and in `links` what lifting that demand out costs.
    holders: Vec<u32>,
    links: SlotRows,
    /// For each node of a corridor: what the cheapest way there costs, and whom that meets on its last link.
    nodes: SlotRows,
}

impl Grid {
    pub fn clear(&mut self, link_count: usize, height: usize) {
        self.height = height;
        let height = height.next_multiple_of(SLOTS_IN_A_VECTOR);
        self.links.reset(link_count, height, 0);
        self.holders = vec![NOBODY; link_count * height];
    }

    pub fn holder(&self, link: u32, slot: usize) -> Option<u32> {
        Some(self.holders[link as usize * self.links.row_length + slot]).filter(|&d| d != NOBODY)
    }

    pub fn vacancies(&self, link: u32) -> usize {
        self.holders[link as usize * self.links.row_length..][..self.height].iter().filter(|&&d| d == NOBODY).count()
    }

    pub fn hold(&mut self, path: &[u32], slot: usize, d: u32, price: Price) {
        for &link in path {
            let at = link as usize * self.links.row_length + slot;
            self.holders[at] = d;
            self.links.tags[at] = d as Tag;
            self.links.prices[at] = price;
        }
    }

    pub fn release(&mut self, path: &[u32], slot: usize) {
        self.hold(path, slot, NOBODY, 0);
    }

    /// The slot on which some path costs least, in tolls and for the demands in its way. It adds that path to `path`.
    pub fn cheapest_place(
        &mut self,
        corridor: &Corridor,
        tolls: &[Price],
        path: &mut Vec<u32>,
        random: &mut Random,
        budget: &mut Budget,
    ) -> usize {
        // Whole vectors are faster than a rest of single slots.
        self.price_nodes(corridor, tolls, self.height.next_multiple_of(SLOTS_IN_A_VECTOR));
        budget.spend(100 + (corridor.legs.len() + corridor.nodes / 2) * (12 + self.height / 4));
        let mut node = corridor.nodes as u32 - 1;
        let prices = &self.nodes.row(node).prices[..self.height];
        let least = prices.iter().copied().fold(Price::MAX, Price::min);
        let first = random.index(self.height);
        let slot = (first..self.height).chain(0..first).find(|&slot| prices[slot] == least).unwrap_or(first);
        for &Leg { link, from, to } in corridor.legs.iter().rev() {
            let price = || price_beyond(self.nodes.row(from), self.links.row(link), tolls[link as usize], slot);
            if to == node && price() == self.nodes.row(to).prices[slot] {
                path.push(link);
                node = from;
            }
        }
        slot
    }

    fn price_nodes(&mut self, corridor: &Corridor, tolls: &[Price], height: usize) {
        self.nodes.reset(corridor.nodes, height, Price::MAX);
        self.nodes.prices[..height].fill(0);
        for &Leg { link, from, to } in &corridor.legs {
            let from = from as usize * height;
            let to = to as usize * height;
            let (prices, next_prices) = self.nodes.prices.split_at_mut(to);
            let (tags, next_met) = self.nodes.tags.split_at_mut(to);
            let node = SlotRow { prices: &prices[from..], tags: &tags[from..] };
            cross(node, self.links.row(link), tolls[link as usize], &mut next_prices[..height], next_met);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_demand_that_is_met_on_two_links_in_a_row_is_paid_for_once() {
        // From node 0 to node 2: over links 0 and 1, or over link 2.
        let legs = [(0, 0, 1), (2, 0, 2), (1, 1, 2)].map(|(link, from, to)| Leg { link, from, to });
        let corridor = Corridor { nodes: 3, legs: legs.into() };
        let mut grid = Grid::default();
        let cheapest = |grid: &mut Grid| {
            let mut path = Vec::new();
            let slot =
                grid.cheapest_place(&corridor, &[1; 3], &mut path, &mut Random::new(0), &mut Budget::unlimited());
            (slot, path)
        };
        grid.clear(3, 2);
        grid.hold(&[0], 0, 10, 3);
        grid.hold(&[1], 0, 11, 3);
        grid.hold(&[2], 0, 12, 9);
        grid.hold(&[0, 1], 1, 13, 5);
        grid.hold(&[2], 1, 14, 9);
        assert_eq!(cheapest(&mut grid), (1, vec![1, 0]));
        grid.release(&[2], 0);
        assert_eq!(cheapest(&mut grid), (0, vec![2]));
    }
}
