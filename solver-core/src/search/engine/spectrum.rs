//! Which slots are in use on each link, and the lowest place where a demand fits.

use super::budget::Budget;
use super::graph::set_bits;
use crate::search::model::Shape;
use std::collections::BTreeMap;

/// Words that are merged at once; the compiler turns a block into vector instructions.
const BLOCK: usize = 8;
const BLOCK_BITS: usize = BLOCK * 64;
const MAX_GRID_BYTES: u128 = 128 << 20;
/// Above this mean width, a list of runs is shorter than a row of bits.
const MAX_MEAN_WIDTH: i64 = 512;

#[derive(Clone, Debug)]
pub(crate) enum Spectrum {
    BitRows(BitRows),
    /// For each link, the used runs as start → end. Memory does not grow with the widths.
    Runs(Vec<BTreeMap<i64, i64>>),
}

impl Spectrum {
    /// An empty spectrum that suits demands of these widths. It grows as they are placed.
    pub fn new(widths: impl ExactSizeIterator<Item = i64>, links: usize) -> Self {
        let count = widths.len() as i64;
        if widths.sum::<i64>() <= MAX_MEAN_WIDTH * count {
            Self::BitRows(BitRows { used: Vec::new(), blocks: 0, first_open: vec![0; links] })
        } else {
            Self::Runs(vec![BTreeMap::new(); links])
        }
    }

    pub fn clear(&mut self) {
        match self {
            Self::BitRows(grid) => {
                grid.used.fill([0; BLOCK]);
                grid.first_open.fill(0);
            }
            Self::Runs(links) => links.fill(BTreeMap::new()),
        }
    }

    /// The lowest start, `from` or above, of `width` slots that are free on all of `route`. Adds its work to `steps`.
    pub fn lowest_fit(&self, route: &[u32], width: i64, from: i64, steps: &mut usize) -> i64 {
        match self {
            Self::BitRows(grid) => grid.lowest_fit(route, width as u64, from as u64, steps) as i64,
            Self::Runs(links) => lowest_gap(links, route, width, from, steps),
        }
    }

    /// The lowest of its starts at which `shape` is free.
    pub fn lowest_start(&self, Shape { links, width, starts }: Shape, budget: &mut Budget) -> i64 {
        let mut start = starts.next_from(0);
        let mut steps = 8 * links.len();
        loop {
            let free = self.lowest_fit(links, width, start, &mut steps);
            start = starts.next_from(free);
            if start == free {
                budget.spend(steps);
                return start;
            }
        }
    }

    pub fn is_free(&self, route: &[u32], start: i64, width: i64) -> bool {
        match self {
            Self::BitRows(grid) => route.iter().all(|&link| grid.is_free(link, start as usize, width as usize)),
            Self::Runs(links) => {
                route.iter().all(|&link| run_in_the_way(&links[link as usize], start, width).is_none())
            }
        }
    }

    /// Those of the `asked` starts at which `width` slots are free on `link`. Bit 0 stands for the start `64 * word`.
    pub fn free_starts(&self, link: u32, word: i64, asked: u64, width: i64) -> u64 {
        match self {
            _ if asked == 0 => 0,
            Self::BitRows(grid) if width <= 64 => asked & grid.free_starts(link, word as usize, width as u32),
            _ => {
                let is_free = |&bit: &u32| self.is_free(&[link], 64 * word + i64::from(bit), width);
                set_bits(&[asked]).filter(is_free).fold(0, |bits, bit| bits | 1 << bit)
            }
        }
    }

    pub fn occupy(&mut self, route: &[u32], start: i64, width: i64) {
        if let Self::BitRows(grid) = self
            && !grid.make_room(start + width)
        {
            *self = Self::Runs(grid.runs());
        }
        match self {
            Self::BitRows(grid) => grid.toggle(route, start as usize, width as usize),
            Self::Runs(links) => {
                for &link in route {
                    add_run(&mut links[link as usize], start, start + width);
                }
            }
        }
    }

    pub fn release(&mut self, route: &[u32], start: i64, width: i64) {
        match self {
            Self::BitRows(grid) => grid.toggle(route, start as usize, width as usize),
            Self::Runs(links) => {
                for &link in route {
                    let runs = &mut links[link as usize];
                    let (&low, &high) = runs.range(..=start).next_back().expect("only used slots are released");
                    runs.remove(&low);
                    runs.extend([(low, start), (start + width, high)].into_iter().filter(|(from, to)| from < to));
                }
            }
        }
    }
}

fn add_run(runs: &mut BTreeMap<i64, i64>, start: i64, end: i64) {
    let end = runs.remove(&end).unwrap_or(end);
    let joined = runs.range(..start).next_back().filter(|&(_, &below)| below == start);
    runs.insert(joined.map_or(start, |(&from, _)| from), end);
}

/// The end of the highest run that meets these slots.
fn run_in_the_way(runs: &BTreeMap<i64, i64>, start: i64, width: i64) -> Option<i64> {
    runs.range(..start + width).next_back().map(|(_, &end)| end).filter(|&end| end > start)
}

fn lowest_gap(links: &[BTreeMap<i64, i64>], route: &[u32], width: i64, mut start: i64, steps: &mut usize) -> i64 {
    let mut clear_links = 0;
    for &link in route.iter().cycle() {
        while let Some(end) = run_in_the_way(&links[link as usize], start, width) {
            start = end;
            clear_links = 0;
            *steps += 40;
        }
        *steps += 40;
        clear_links += 1;
        if clear_links == route.len() {
            break;
        }
    }
    start
}

/// One bit for each link and slot.
#[derive(Clone, Debug)]
pub(crate) struct BitRows {
    used: Vec<[u64; BLOCK]>,
    blocks: usize,
    /// For each link, a block under which each slot is in use.
    first_open: Vec<usize>,
}

impl BitRows {
    fn row(&self, link: usize) -> &[u64] {
        self.used[link * self.blocks..][..self.blocks].as_flattened()
    }

    /// Returns `false` if slots up to `end` would take too much memory.
    fn make_room(&mut self, end: i64) -> bool {
        if end as usize <= self.blocks * BLOCK_BITS {
            return true;
        }
        let links = self.first_open.len();
        let blocks = (end as usize + end as usize / 2) / BLOCK_BITS + 1;
        if blocks as u128 * links as u128 * (BLOCK_BITS / 8) as u128 > MAX_GRID_BYTES {
            return false;
        }
        let mut used = vec![[0; BLOCK]; blocks * links];
        for link in 0..links {
            used[link * blocks..][..self.blocks].copy_from_slice(&self.used[link * self.blocks..][..self.blocks]);
        }
        self.used = used;
        self.blocks = blocks;
        true
    }

    fn runs(&self) -> Vec<BTreeMap<i64, i64>> {
        let mut links = vec![BTreeMap::new(); self.first_open.len()];
        for (link, runs) in links.iter_mut().enumerate() {
            for (&word, base) in self.row(link).iter().zip((0_i64..).step_by(64)) {
                let mut rest = word;
                while rest != 0 {
                    let first = rest.trailing_zeros();
                    let length = (rest >> rest.trailing_zeros()).trailing_ones();
                    add_run(runs, base + i64::from(first), base + i64::from(first + length));
                    rest &= u64::MAX.checked_shl(first + length).unwrap_or(0);
                }
            }
        }
        links
    }

    fn free_starts(&self, link: u32, word: usize, width: u32) -> u64 {
        let used = |word: usize| u128::from(self.row(link as usize).get(word).copied().unwrap_or(0));
        let mut free = !(used(word) | used(word + 1) << 64);
        let mut length = 1;
        while length < width {
            let shift = length.min(width - length);
            free &= free >> shift;
            length += shift;
        }
        free as u64
    }

    fn lowest_fit(&self, route: &[u32], width: u64, from: u64, steps: &mut usize) -> u64 {
        let open =
            route.iter().map(|&link| self.first_open[link as usize]).fold(from as usize / BLOCK_BITS, usize::max);
        let mut free_below = 0;
        for block in open..self.blocks {
            let mut merged = [0; BLOCK];
            for &link in route {
                let words = &self.used[link as usize * self.blocks + block];
                for (merged, word) in merged.iter_mut().zip(words) {
                    *merged |= word;
                }
            }
            *steps += 2 * route.len() + 2 * BLOCK;
            if is_full(&merged) {
                free_below = 0;
                continue;
            }
            for (index, mut used) in merged.into_iter().enumerate() {
                let base = (block * BLOCK_BITS + index * 64) as u64;
                if base < from {
                    used |= u64::MAX >> 64_u64.saturating_sub(from - base);
                }
                if free_below + u64::from(used.trailing_zeros()) >= width {
                    return base - free_below;
                }
                if let Some(bit) = lowest_run(!used, width) {
                    return base + bit;
                }
                free_below = if used == 0 { free_below + 64 } else { used.leading_zeros().into() };
            }
        }
        from.max((self.blocks * BLOCK_BITS) as u64 - free_below)
    }

    fn is_free(&self, link: u32, start: usize, width: usize) -> bool {
        let row = self.row(link as usize);
        words_of(start, width).take_while(|&(word, _)| word < row.len()).all(|(word, bits)| row[word] & bits == 0)
    }

    fn toggle(&mut self, route: &[u32], start: usize, width: usize) {
        for &link in route {
            let row = &mut self.used[link as usize * self.blocks..][..self.blocks];
            for (word, bits) in words_of(start, width) {
                row[word / BLOCK][word % BLOCK] ^= bits;
            }
            let open = &mut self.first_open[link as usize];
            *open = (*open).min(start / BLOCK_BITS);
            while row.get(*open).is_some_and(is_full) {
                *open += 1;
            }
        }
    }
}

fn is_full(block: &[u64; BLOCK]) -> bool {
    block.iter().fold(u64::MAX, |all, word| all & word) == u64::MAX
}

/// Each word that holds some of these slots, with their bits in it.
fn words_of(start: usize, width: usize) -> impl Iterator<Item = (usize, u64)> {
    let end = start + width;
    (start / 64..end.div_ceil(64)).map(move |word| {
        let low = start.max(word * 64);
        let high = end.min(word * 64 + 64);
        (word, (u64::MAX >> (64 - (high - low))) << (low % 64))
    })
}

/// The lowest bit of `width` adjacent set bits. Each shift doubles the length that a bit stands for.
fn lowest_run(mut free: u64, width: u64) -> Option<u64> {
    let mut length = 1;
    while length < width && free != 0 {
        let shift = length.min(width - length).min(63);
        free &= free >> shift;
        length += shift;
    }
    (free != 0).then(|| free.trailing_zeros().into())
}
