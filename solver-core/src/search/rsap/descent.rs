//! The state of one depth-first search for an allocation within a target height.
//!
//! Each open demand has a floor (an earliest start), under which it cannot go. A step takes a demand with the
//! lowest floor and branches: it goes next, on its floor, or one of its neighbours goes before it.

mod overload;

use super::constraints::Constraints;
use super::nogoods::{Conflict, Nogoods, Premise};
use crate::Rule;
use crate::search::invariant::invariant;
use solver_check::internal::Rules;
use std::sync::Arc;

#[derive(Clone, Copy)]
enum Cause {
    /// The demand placed at this level lies below.
    Placement,
    /// This twin lies below.
    Twin(u32),
    /// Its floor had come to a gap in its starts.
    Gap,
    /// One of the `lifters` lies below, given the other premises in `reasons[from..to]`.
    NotFirst { from: u32, lifters: u32, to: u32 },
}

#[derive(Clone, Copy)]
struct Rise {
    demand: u32,
    cause: Cause,
    from: i64,
}

struct Level {
    demand: u32,
    trail_len: usize,
    reasons_len: usize,
}

pub(super) struct Descent {
    pub constraints: Arc<Constraints>,
    rules: Rules,
    pub target: i64,
    pub floors: Vec<i64>,
    /// The width of an open demand, 0 for a placed one.
    pub open_widths: Vec<i64>,
    /// For each link, the width of its open demands.
    pub open_loads: Vec<i64>,
    /// The link that the last failure overloaded.
    pub failed_link: Option<usize>,
    pub steps: usize,
    levels: Vec<Level>,
    trail: Vec<Rise>,
    propagated: usize,
    reasons: Vec<Premise>,
    touched_links: Vec<u64>,
    /// The demands that overload a link.
    late: Vec<u32>,
    pub conflict: Conflict,
    pub nogoods: Nogoods,
}

impl Descent {
    pub fn new(constraints: Arc<Constraints>, rules: Rules, target: i64) -> Self {
        let count = constraints.fixed.len();
        let mut descent = Self {
            rules,
            target,
            floors: vec![0; count],
            open_widths: constraints.fixed.widths.clone(),
            open_loads: constraints.fixed.loads.clone(),
            failed_link: None,
            steps: 0,
            levels: Vec::with_capacity(count),
            trail: Vec::new(),
            propagated: 0,
            reasons: Vec::new(),
            touched_links: vec![0; constraints.mask_words],
            late: Vec::with_capacity(count),
            conflict: Conflict::new(count),
            nogoods: Nogoods::new(count),
            constraints,
        };
        // Entering each demand once makes the first propagation look at all of them.
        descent.trail.extend((0..count as u32).map(|demand| Rise { demand, cause: Cause::Placement, from: 0 }));
        descent
    }

    fn raise(&mut self, demand: u32, floor: i64, cause: Cause) {
        let from = std::mem::replace(&mut self.floors[demand as usize], floor);
        self.trail.push(Rise { demand, cause, from });
    }

    /// Fixes `d` on its floor, under all of its open neighbours.
    pub fn place(&mut self, d: usize) {
        self.levels.push(Level { demand: d as u32, trail_len: self.trail.len(), reasons_len: self.reasons.len() });
        let width = std::mem::take(&mut self.open_widths[d]);
        invariant!(width > 0 && self.floors[d] + width <= self.target, "only an open demand that fits is placed");
        for &link in &self.constraints.fixed.routes[d] {
            self.open_loads[link as usize] -= width;
        }
        let top = self.floors[d] + width;
        for &demand in &self.constraints.graph.neighbours[d] {
            let from = self.floors[demand as usize];
            if from < top && self.open_widths[demand as usize] > 0 {
                self.floors[demand as usize] = top;
                self.trail.push(Rise { demand, cause: Cause::Placement, from });
            }
        }
        self.steps += 2 * self.constraints.graph.neighbours[d].len();
    }

    /// Draws the consequences of the floors that rose. On `false`, the conflict says why it fails.
    pub fn propagate(&mut self) -> bool {
        let first = self.propagated;
        let mut highest = 0;
        self.failed_link = None;
        self.touched_links.fill(0);
        while let Some(&Rise { demand, .. }) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let d = demand as usize;
            let floor = self.floors[d];
            let width = self.constraints.fixed.widths[d];

            let room = self.target - width;
            let ceiling = if self.constraints.anchor == Some(d) { room.div_euclid(2) } else { room };
            if floor > ceiling {
                self.conflict.require(demand, ceiling + 1);
                return false;
            }
            if self.constraints.fixed.has_closed_starts() {
                let start = self.constraints.fixed.starts(d).next_from(floor);
                self.steps += 10;
                if start > floor {
                    self.raise(demand, start, Cause::Gap);
                    continue;
                }
            }
            if let Some(twin) = self.constraints.next_twin[d].filter(|&twin| self.floors[twin as usize] < floor + width)
            {
                self.raise(twin, floor + width, Cause::Twin(demand));
            }
            highest = highest.max(floor);
            for (touched, route) in self.touched_links.iter_mut().zip(self.constraints.route_mask(d)) {
                *touched |= route;
            }
        }
        self.steps += 8 * (self.propagated - first);
        if self.rules.has(Rule::Overload) && !self.links_fit(highest) {
            return false;
        }
        if !self.inequalities_hold() {
            return false;
        }
        // A nogood holds for each allocation within the target, so it cuts none.
        for rise in &self.trail[first..] {
            if let Some(premises) = self.nogoods.violated(rise.demand as usize, &self.floors, &mut self.steps) {
                for premise in premises {
                    self.conflict.require(premise.demand, premise.floor);
                }
                return false;
            }
        }
        true
    }

    /// With nothing placed: makes `clique` link number `link`.
    pub fn set_link(&mut self, link: usize, clique: &[u32]) {
        Arc::make_mut(&mut self.constraints).set_link(link, clique);
        self.open_loads.clone_from(&self.constraints.fixed.loads);
        self.touched_links.resize(self.constraints.mask_words, 0);
        self.steps += 60 * self.floors.len();
    }

    /// Undoes placements up to the last one that the conflict rests on, and takes its other
    /// branch. Returns `false` when there is none: nothing fits the target.
    pub fn backtrack(&mut self) -> bool {
        invariant!(
            self.conflict.premises().all(|premise| premise.floor <= self.floors[premise.demand as usize]),
            "each premise of a conflict holds where it arises"
        );
        while let Some(level) = self.levels.pop() {
            let lifters = self.explain_and_undo(&level);
            // With no lifter the conflict holds without this placement, so in its other branch too.
            if lifters > 0 {
                self.postpone(&level, lifters);
                return true;
            }
        }
        false
    }

    /// Rewrites the conflict in terms of the floors just after the level's placement, and undoes
    /// the level. The premises that this placement made true are left at the end of `reasons`.
    fn explain_and_undo(&mut self, level: &Level) -> usize {
        if !self.rules.has(Rule::Backjump) {
            for (d, &floor) in self.floors.iter().enumerate() {
                self.conflict.require(d as u32, floor);
            }
        }
        let mut end = self.trail.len();
        while end > level.trail_len && !matches!(self.trail[end - 1].cause, Cause::Placement) {
            end -= 1;
            self.replace_by_cause(self.trail[end]);
        }
        self.reasons.truncate(level.reasons_len);
        for rise in &self.trail[level.trail_len..end] {
            let floor = self.conflict.floors[rise.demand as usize];
            if floor > rise.from {
                self.reasons.push(Premise { demand: rise.demand, floor });
            }
        }
        self.undo(level);
        self.reasons.len() - level.reasons_len
    }

    fn replace_by_cause(&mut self, rise: Rise) {
        let floor = self.conflict.floors[rise.demand as usize];
        if floor <= rise.from {
            return;
        }
        self.conflict.floors[rise.demand as usize] = 0;
        let widths = &self.constraints.fixed.widths;
        match rise.cause {
            Cause::Placement => unreachable!("a level's placement comes before its deductions"),
            Cause::Twin(twin) => self.conflict.require(twin, floor - widths[twin as usize]),
            Cause::Gap => {
                self.conflict
                    .require(rise.demand, self.constraints.fixed.starts(rise.demand as usize).gap_around(rise.from));
            }
            Cause::NotFirst { from, lifters, to } => {
                let (lifters, others) = self.reasons[from as usize..to as usize].split_at(lifters as usize);
                for lifter in lifters {
                    self.conflict.require(lifter.demand, floor - widths[lifter.demand as usize]);
                    self.conflict.require(rise.demand, lifter.floor - widths[rise.demand as usize]);
                }
                for premise in others {
                    self.conflict.require(premise.demand, premise.floor);
                }
                self.steps += 3 * (to - from) as usize;
            }
        }
    }

    /// The conflict arises whenever the level's demand lies under all the lifters, wherever it
    /// starts. So one of them lies under it, and it starts no lower than the lowest of their tops.
    fn postpone(&mut self, level: &Level, lifters: usize) {
        let from = level.reasons_len;
        let top = |lifter: &Premise| {
            self.floors[lifter.demand as usize] + self.constraints.fixed.widths[lifter.demand as usize]
        };
        let floor = self.reasons[from..].iter().map(top).fold(i64::MAX, i64::min);
        self.reasons
            .extend(self.conflict.premises().filter(|premise| premise.floor <= self.floors[premise.demand as usize]));
        invariant!(floor > self.floors[level.demand as usize], "a postponed demand rises, so the search ends");
        self.conflict.clear();
        self.steps += 6 * (self.reasons.len() - from);
        if self.rules.has(Rule::Nogoods) {
            self.nogoods.add(&self.reasons[from..]);
        }
        self.raise(
            level.demand,
            floor,
            Cause::NotFirst { from: from as u32, lifters: lifters as u32, to: self.reasons.len() as u32 },
        );
    }

    fn undo(&mut self, level: &Level) {
        self.steps += 2 * (self.trail.len() - level.trail_len);
        for rise in self.trail.drain(level.trail_len..).rev() {
            self.floors[rise.demand as usize] = rise.from;
        }
        self.propagated = level.trail_len;
        let d = level.demand as usize;
        let width = self.constraints.fixed.widths[d];
        self.open_widths[d] = width;
        for &link in &self.constraints.fixed.routes[d] {
            self.open_loads[link as usize] += width;
        }
    }

    /// Undoes each placement. What was deduced before the first one stays.
    pub fn restart(&mut self) {
        while let Some(level) = self.levels.pop() {
            self.undo(&level);
            self.reasons.truncate(level.reasons_len);
        }
    }
}
