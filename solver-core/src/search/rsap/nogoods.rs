//! Failures that are remembered, and the one that is being explained.

use std::ops::Range;

/// "`demand` starts at `floor` or above."
#[derive(Clone, Copy, Debug)]
pub(super) struct Premise {
    pub demand: u32,
    pub floor: i64,
}

/// Premises that cannot all hold in an allocation within the target, one for each demand.
pub(super) struct Conflict {
    /// 0 where there is no premise: each start is at 0 or above anyway.
    pub floors: Vec<i64>,
    listed: Vec<bool>,
    demands: Vec<u32>,
}

impl Conflict {
    pub fn new(count: usize) -> Self {
        Self { floors: vec![0; count], listed: vec![false; count], demands: Vec::with_capacity(count) }
    }

    pub fn require(&mut self, demand: u32, floor: i64) {
        let d = demand as usize;
        if floor > self.floors[d] {
            self.floors[d] = floor;
            if !std::mem::replace(&mut self.listed[d], true) {
                self.demands.push(demand);
            }
        }
    }

    pub fn premises(&self) -> impl Iterator<Item = Premise> {
        self.demands
            .iter()
            .map(|&demand| Premise { demand, floor: self.floors[demand as usize] })
            .filter(|premise| premise.floor > 0)
    }

    pub fn clear(&mut self) {
        for d in self.demands.drain(..) {
            self.floors[d as usize] = 0;
            self.listed[d as usize] = false;
        }
    }
}

#[derive(Clone, Copy)]
struct Watch {
    floor: i64,
    from: u32,
    to: u32,
}

/// Past conflicts. Each is watched through one premise that does not hold yet, so that it costs
/// nothing until that demand rises, and nothing on backtracking.
pub(super) struct Nogoods {
    premises: Vec<Premise>,
    watches: Vec<Vec<Watch>>,
}

impl Nogoods {
    pub fn new(count: usize) -> Self {
        Self { premises: Vec::new(), watches: vec![Vec::new(); count] }
    }

    pub fn size(&self) -> usize {
        self.premises.len()
    }

    pub fn clear(&mut self) {
        self.premises.clear();
        for watches in &mut self.watches {
            watches.clear();
        }
    }

    /// Stores a nogood whose first premise does not hold at present.
    pub fn add(&mut self, premises: &[Premise]) {
        let from = self.premises.len() as u32;
        self.premises.extend_from_slice(premises);
        self.watches[premises[0].demand as usize].push(Watch {
            floor: premises[0].floor,
            from,
            to: self.premises.len() as u32,
        });
    }

    /// After `d` has risen: a nogood whose premises now all hold, if there is one.
    pub fn violated(&mut self, d: usize, floors: &[i64], steps: &mut usize) -> Option<&[Premise]> {
        let mut index = 0;
        *steps += self.watches[d].len();
        while let Some(&watch) = self.watches[d].get(index) {
            if watch.floor > floors[d] {
                index += 1;
                continue;
            }
            let range: Range<usize> = watch.from as usize..watch.to as usize;
            // The premise that is furthest from holding will wake the nogood least often.
            let distance = |premise: &&Premise| premise.floor - floors[premise.demand as usize];
            let open = self.premises[range.clone()].iter().max_by_key(distance).filter(|premise| distance(premise) > 0);
            *steps += 10 + range.len();
            let Some(open) = open else { return Some(&self.premises[range]) };
            self.watches[open.demand as usize].push(Watch { floor: open.floor, ..watch });
            self.watches[d].swap_remove(index);
        }
        None
    }
}
