//! An allocation of some of the demands, kept as their order on each link.
//!
//! As in job-shop scheduling, the order gives each demand an earliest and a latest start. A demand
//! is in a newcomer's way only if it can slide neither under nor over it.

use crate::search::engine::menu::Route;
use crate::search::engine::meter::Meter;
use std::collections::VecDeque;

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

pub(super) struct Plan {
    pub height: i32,
    /// Without this each demand keeps its start, which makes a move far cheaper on a large problem.
    slides: bool,
    pub routes: Vec<Route>,
    /// For each demand, and last for the band's edge.
    pub spans: Vec<Span>,
    /// For each link its demands, lowest first.
    pub users: Vec<Vec<u32>>,
    /// For each demand and each of its links, the next demand below and above.
    neighbours: Vec<Vec<[u32; 2]>>,
    /// The demands whose room below, and above, may have changed.
    queues: [VecDeque<u32>; 2],
    queued: Vec<[bool; 2]>,
}

impl Plan {
    /// The part of an allocation that lies within `height`, and the demands that it leaves out.
    pub fn new(
        routes: Vec<Route>,
        starts: &[i64],
        links: usize,
        height: i32,
        slides: bool,
        meter: &mut Meter,
    ) -> (Self, Vec<u32>) {
        let count = routes.len();
        let mut plan = Self {
            height,
            slides,
            routes,
            spans: vec![Span::default(); count + 1],
            users: vec![Vec::new(); links],
            neighbours: vec![Vec::new(); count],
            queues: Default::default(),
            queued: (0..=count).map(|d| [d == count; 2]).collect(),
        };
        let (mut within, out): (Vec<u32>, _) =
            (0..count as u32).partition(|&d| starts[d as usize] + plan.routes[d as usize].width <= height.into());
        within.sort_by_key(|&d| starts[d as usize]);
        within.iter().for_each(|&d| plan.link(d, starts[d as usize] as i32, false));
        plan.queues[ABOVE] = within.iter().rev().copied().filter(|_| slides).collect();
        meter.spend(200 * count);
        plan.settle(meter);
        (plan, out)
    }

    /// The demands on `link` that cannot leave `start..end` free.
    pub fn in_the_way(&self, link: u32, start: i32, end: i32) -> impl Iterator<Item = u32> {
        let users = &self.users[link as usize];
        let first = users.partition_point(|&d| self.spans[d as usize].earliest_end() <= start);
        users[first..].iter().copied().take_while(move |&d| self.spans[d as usize].latest_start(self.height) < end)
    }

    /// Puts `d` on `route` at `start`, and adds those in its way to `out`. Those that could go either
    /// side go `over` it, or under.
    pub fn place(&mut self, d: u32, route: Route, start: i32, over: bool, out: &mut Vec<u32>, meter: &mut Meter) {
        for &link in &route.links[..] {
            let first = out.len();
            out.extend(self.in_the_way(link, start, start + route.width as i32));
            out[first..].iter().for_each(|&other| self.unlink(other));
        }
        meter.spend(100 + 100 * route.links.len());
        self.routes[d as usize] = route;
        self.link(d, start, over);
        self.settle(meter);
    }

    fn link(&mut self, d: u32, start: i32, over: bool) {
        let width = self.routes[d as usize].width as i32;
        self.spans[d as usize] = Span { room: [start, self.height - start - width], width };
        for at in 0..self.routes[d as usize].links.len() {
            let link = self.routes[d as usize].links[at];
            let goes_under = |&other: &u32| match self.spans[other as usize] {
                span if over => span.latest_start(self.height) < start + width,
                span => span.earliest_end() <= start,
            };
            let users = &mut self.users[link as usize];
            let position = users.partition_point(goes_under);
            let edge = self.routes.len() as u32;
            let pair =
                [position.wrapping_sub(1), position].map(|position| users.get(position).copied().unwrap_or(edge));
            users.insert(position, d);
            if self.slides {
                self.neighbours[d as usize].push(pair);
                [BELOW, ABOVE].into_iter().for_each(|side| self.enqueue(d, side));
                self.point(pair[BELOW], link, ABOVE, d);
                self.point(pair[ABOVE], link, BELOW, d);
            }
        }
    }

    fn unlink(&mut self, d: u32) {
        for at in (0..self.routes[d as usize].links.len()).rev() {
            let link = self.routes[d as usize].links[at];
            let (users, start) = (&mut self.users[link as usize], self.spans[d as usize].earliest_start());
            users.remove(users.partition_point(|&other| self.spans[other as usize].earliest_start() < start));
            if let Some([below, above]) = self.neighbours[d as usize].pop() {
                self.point(below, link, ABOVE, above);
                self.point(above, link, BELOW, below);
            }
        }
    }

    /// Makes `other` the next demand on that side of `d` on `link`.
    fn point(&mut self, d: u32, link: u32, side: usize, other: u32) {
        if let Some(at) = self.routes.get(d as usize).and_then(|route| route.links.iter().position(|&own| own == link))
        {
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
    fn settle(&mut self, meter: &mut Meter) {
        for side in [BELOW, ABOVE] {
            while let Some(d) = self.queues[side].pop_front().map(|d| d as usize) {
                self.queued[d][side] = false;
                let taken = |pair: &[u32; 2]| {
                    self.spans[pair[side] as usize].room[side] + self.spans[pair[side] as usize].width
                };
                let room = self.neighbours[d].iter().map(taken).fold(0, i32::max);
                meter.spend(12 + 2 * self.neighbours[d].len());
                if std::mem::replace(&mut self.spans[d].room[side], room) != room {
                    (0..self.neighbours[d].len()).for_each(|at| self.enqueue(self.neighbours[d][at][1 - side], side));
                }
            }
        }
    }
}
