//! Which slots are in use on each link, and the lowest place where a demand fits.

use super::problem::Problem;
use std::collections::BTreeMap;

/// Words that are merged at once; the compiler turns a block into vector instructions.
const BLOCK: usize = 8;
const BLOCK_BITS: usize = BLOCK * 64;
const MAX_GRID_BYTES: u128 = 128 << 20;
/// Above this mean width, a list of runs is shorter than a row of bits.
const MAX_MEAN_WIDTH: i64 = 512;

#[derive(Clone, Debug)]
pub(crate) enum Spectrum {
    Grid(Grid),
    /// For each link, the used runs as start → end. Memory does not grow with the widths.
    Runs(Vec<BTreeMap<i64, i64>>),
}

impl Spectrum {
    /// An empty spectrum in which demands may end at `height` or below.
    pub fn new(problem: &Problem, height: i64) -> Self {
        Self::for_widths(&problem.widths, problem.users.len(), height)
    }

    pub fn for_widths(widths: &[i64], links: usize, height: i64) -> Self {
        let narrow = widths.iter().sum::<i64>() <= MAX_MEAN_WIDTH * widths.len() as i64;
        let blocks = height as u128 / BLOCK_BITS as u128 + 1;
        if narrow && blocks * links as u128 * (BLOCK_BITS / 8) as u128 <= MAX_GRID_BYTES {
            let blocks = blocks as usize;
            Self::Grid(Grid { used: vec![[0; BLOCK]; blocks * links], blocks, first_open: vec![0; links] })
        } else {
            Self::Runs(vec![BTreeMap::new(); links])
        }
    }

    pub fn clear(&mut self) {
        match self {
            Self::Grid(grid) => {
                grid.used.fill([0; BLOCK]);
                grid.first_open.fill(0);
            }
            Self::Runs(links) => links.iter_mut().for_each(BTreeMap::clear),
        }
    }

    /// The lowest start of `width` slots that are free on all of `route`. Adds its work to `steps`.
    pub fn lowest_fit(&self, route: &[u32], width: i64, steps: &mut usize) -> i64 {
        match self {
            Self::Grid(grid) => grid.lowest_fit(route, width as u64, steps) as i64,
            Self::Runs(links) => lowest_gap(links, route, width, steps),
        }
    }

    pub fn occupy(&mut self, route: &[u32], start: i64, width: i64) {
        match self {
            Self::Grid(grid) => grid.toggle(route, start as usize, width as usize),
            Self::Runs(links) => {
                for &link in route {
                    let runs = &mut links[link as usize];
                    let end = runs.remove(&(start + width)).unwrap_or(start + width);
                    let joined = runs.range(..start).next_back().filter(|run| *run.1 == start);
                    runs.insert(joined.map_or(start, |run| *run.0), end);
                }
            }
        }
    }

    pub fn release(&mut self, route: &[u32], start: i64, width: i64) {
        match self {
            Self::Grid(grid) => grid.toggle(route, start as usize, width as usize),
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

fn lowest_gap(links: &[BTreeMap<i64, i64>], route: &[u32], width: i64, steps: &mut usize) -> i64 {
    let (mut start, mut clear_links) = (0, 0);
    for &link in route.iter().cycle() {
        while let Some((_, &end)) = links[link as usize].range(..start + width).next_back().filter(|run| *run.1 > start)
        {
            (start, clear_links) = (end, 0);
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
pub(crate) struct Grid {
    used: Vec<[u64; BLOCK]>,
    blocks: usize,
    /// For each link, a block under which each slot is in use.
    first_open: Vec<usize>,
}

impl Grid {
    fn lowest_fit(&self, route: &[u32], width: u64, steps: &mut usize) -> u64 {
        let first = route.iter().map(|&link| self.first_open[link as usize]).max().unwrap_or(0);
        let mut free_below = 0;
        for block in first..self.blocks {
            let mut merged = [0; BLOCK];
            for &link in route {
                let words = &self.used[link as usize * self.blocks + block];
                merged.iter_mut().zip(words).for_each(|(merged, word)| *merged |= word);
            }
            *steps += 2 * route.len() + 2 * BLOCK;
            for (index, used) in merged.into_iter().enumerate() {
                let base = (block * BLOCK_BITS + index * 64) as u64;
                if free_below + u64::from(used.trailing_zeros()) >= width {
                    return base - free_below;
                }
                if let Some(bit) = lowest_run(!used, width) {
                    return base + bit;
                }
                free_below = if used == 0 { free_below + 64 } else { used.leading_zeros().into() };
            }
        }
        (self.blocks * BLOCK_BITS) as u64 - free_below
    }

    fn toggle(&mut self, route: &[u32], start: usize, width: usize) {
        let end = start + width;
        for &link in route {
            let row = &mut self.used[link as usize * self.blocks..][..self.blocks];
            for word in start / 64..end.div_ceil(64) {
                let (low, high) = (start.max(word * 64), end.min(word * 64 + 64));
                row[word / BLOCK][word % BLOCK] ^= (u64::MAX >> (64 - (high - low))) << (low % 64);
            }
            let open = &mut self.first_open[link as usize];
            *open = (*open).min(start / BLOCK_BITS);
            while row.get(*open) == Some(&[u64::MAX; BLOCK]) {
                *open += 1;
            }
        }
    }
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
