//! An allocation of some of the demands, kept as their order on each link.
//!
//! As in job-shop scheduling, the order gives each demand an earliest and a latest start. A demand
//! is in a newcomer's way only if it can slide neither under nor over it.

use crate::search::engine::budget::Budget;
use crate::search::model::{Allocation, RouteOption};
use std::collections::VecDeque;

/// Up to this many demands, those in the way may slide. That makes better moves, but dearer ones.
pub(crate) const MAX_SLIDING: usize = 1_500;

const BELOW: usize = 0;
const ABOVE: usize = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    /// The least room that must stay below it, and above it.
    room: [i32; 2],
    width: i32,
}

impl Span {
    pub fn earliest_start(self) -> i32 {
        self.room[BELOW]
    }

    pub fn earliest_end(self) -> i32 {
        self.room[BELOW] + self.width
    }

    pub fn latest_start(self, height: i32) -> i32 {
        height - self.room[ABOVE] - self.width
    }
}

/// Where a demand that could slide to either side of a newcomer goes.
#[derive(Clone, Copy)]
pub(super) enum Bystanders {
    GoUnder,
    GoOver,
}

#[derive(Default)]
pub(super) struct Schedule {
    pub height: i32,
    /// Without this each demand keeps its start, which makes a move far cheaper on a large model.
    pub slides: bool,
    /// For each demand the option that it has, or had last.
    pub options: Vec<RouteOption>,
    /// For each demand, and last for the band's edge.
    pub spans: Vec<Span>,
    /// For each demand, the room below and above the interval of starts that it is in.
    margins: Vec<[i32; 2]>,
    /// For each link its demands, lowest first.
    pub users: Vec<Vec<u32>>,
    /// For each demand and each of its links, the next demand below and above.
    neighbours: Vec<Vec<[u32; 2]>>,
    /// The demands whose room below, and above, may have changed.
    queues: [VecDeque<u32>; 2],
    queued: Vec<[bool; 2]>,
}

impl Schedule {
    /// The part of an allocation that lies within `height`, and the demands that it leaves out.
    pub fn new(
        allocation: Allocation,
        links: usize,
        height: i32,
        slides: bool,
        budget: &mut Budget,
    ) -> (Self, Vec<u32>) {
        let Allocation { options, starts } = allocation;
        let count = options.len();
        let is_within = |&d: &u32| starts[d as usize] + options[d as usize].width <= height.into();
        let (mut within, out): (Vec<u32>, _) = (0..count as u32).partition(is_within);
        let mut this = Self {
            height,
            slides,
            options,
            spans: vec![Span::default(); count + 1],
            margins: vec![[0; 2]; count],
            users: vec![Vec::new(); links],
            neighbours: vec![Vec::new(); count],
            queues: Default::default(),
            queued: (0..=count).map(|d| [d == count; 2]).collect(),
        };
        within.sort_by_key(|&d| starts[d as usize]);
        for &d in &within {
            this.link(d, starts[d as usize] as i32, Bystanders::GoUnder);
        }
        if slides {
            // From the top down, the room above each demand is worked out only once.
            this.queues[ABOVE].make_contiguous().sort_by_key(|&d| std::cmp::Reverse(starts[d as usize]));
        }
        budget.spend(200 * count);
        this.settle(budget);
        (this, out)
    }

    pub fn allocation(&self) -> Allocation {
        let starts = self.spans[..self.options.len()].iter().map(|span| span.earliest_start().into()).collect();
        Allocation { options: self.options.clone(), starts }
    }

    /// The demands on `link` that cannot leave `start..end` free.
    pub fn in_the_way(&self, link: u32, start: i32, end: i32) -> impl Iterator<Item = u32> {
        let users = &self.users[link as usize];
        let first = users.partition_point(|&d| self.spans[d as usize].earliest_end() <= start);
        users[first..].iter().copied().take_while(move |&d| self.spans[d as usize].latest_start(self.height) < end)
    }

    /// Puts `d` on `option` at `start`, and adds those in its way to `out`.
    pub fn place(
        &mut self,
        d: u32,
        option: RouteOption,
        start: i32,
        bystanders: Bystanders,
        out: &mut Vec<u32>,
        budget: &mut Budget,
    ) {
        for &link in option.links.iter() {
            let first = out.len();
            out.extend(self.in_the_way(link, start, start + option.width as i32));
            for &other in &out[first..] {
                self.unlink(other);
            }
        }
        budget.spend(100 + 100 * option.links.len());
        self.options[d as usize] = option;
        self.link(d, start, bystanders);
        self.settle(budget);
    }

    pub fn lift(&mut self, d: u32, budget: &mut Budget) {
        self.unlink(d);
        self.settle(budget);
    }

    fn link(&mut self, d: u32, start: i32, bystanders: Bystanders) {
        let option = &self.options[d as usize];
        let width = option.width as i32;
        let interval = option.starts.interval_from(start.into());
        self.spans[d as usize] = Span { room: [start, self.height - start - width], width };
        self.margins[d as usize] =
            [interval.first as i32, (i64::from(self.height - width) - interval.last).max(0) as i32];
        let edge = self.options.len() as u32;
        for at in 0..option.links.len() {
            let link = self.options[d as usize].links[at];
            let goes_under = |&other: &u32| match bystanders {
                Bystanders::GoOver => self.spans[other as usize].latest_start(self.height) < start + width,
                Bystanders::GoUnder => self.spans[other as usize].earliest_end() <= start,
            };
            let users = &mut self.users[link as usize];
            let position = users.partition_point(goes_under);
            let below = position.checked_sub(1).map_or(edge, |under| users[under]);
            let above = users.get(position).copied().unwrap_or(edge);
            users.insert(position, d);
            if self.slides {
                self.neighbours[d as usize].push([below, above]);
                self.enqueue(d, BELOW);
                self.enqueue(d, ABOVE);
                self.point(below, link, ABOVE, d);
                self.point(above, link, BELOW, d);
            }
        }
    }

    fn unlink(&mut self, d: u32) {
        for at in (0..self.options[d as usize].links.len()).rev() {
            let link = self.options[d as usize].links[at];
            let users = &mut self.users[link as usize];
            let start = self.spans[d as usize].earliest_start();
            users.remove(users.partition_point(|&other| self.spans[other as usize].earliest_start() < start));
            if let Some([below, above]) = self.neighbours[d as usize].pop() {
                self.point(below, link, ABOVE, above);
                self.point(above, link, BELOW, below);
            }
        }
    }

    /// Makes `other` the next demand on that side of `d` on `link`.
    fn point(&mut self, d: u32, link: u32, side: usize, other: u32) {
        let Some(option) = self.options.get(d as usize) else { return };
        if let Some(at) = option.links.iter().position(|&own| own == link) {
            self.neighbours[d as usize][at][side] = other;
            self.enqueue(d, side);
        }
    }

    fn enqueue(&mut self, d: u32, side: usize) {
        if !std::mem::replace(&mut self.queued[d as usize][side], true) {
            self.queues[side].push_back(d);
        }
    }

    /// Passes each change of room on to the neighbours on the other side.
    fn settle(&mut self, budget: &mut Budget) {
        for side in [BELOW, ABOVE] {
            while let Some(d) = self.queues[side].pop_front().map(|d| d as usize) {
                self.queued[d][side] = false;
                let taken = |pair: &[u32; 2]| {
                    self.spans[pair[side] as usize].room[side] + self.spans[pair[side] as usize].width
                };
                let room = self.neighbours[d].iter().map(taken).fold(self.margins[d][side], i32::max);
                budget.spend(12 + 2 * self.neighbours[d].len());
                if room != self.spans[d].room[side] {
                    self.spans[d].room[side] = room;
                    for at in 0..self.neighbours[d].len() {
                        self.enqueue(self.neighbours[d][at][1 - side], side);
                    }
                }
            }
        }
    }
}
